"""How sharply margin rises with the market."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from ficcmodel.api.analyses.common import chosen, lines_by_division, notes_on, stacked
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import Result
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.dates import typed_day
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import number, percent

if TYPE_CHECKING:
    from ficcmodel.validation.procyclicality import Procyclicality


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProcyclicalityResult(Result):
    """Margin on a fixed portfolio, as a fraction of its value. `plot()` draws it under each tool.

    Attributes
    ----------
    measures
        One row a division and tool: `model` (the VaR Charge as it is), `buffer`, `stress_weight` or `floor`.
        `cost` is the rise in `mean_margin` over the model's. `rise_1`, `rise_5` and `rise_30` are the largest
        relative rises within so many business days.
    responses
        One row a division and span of `days`: the largest relative rise in volatility, and margin's beside it.
    daily
        One row a division and day: margin under each tool, `volatility` over the horizon, and `pnl`.
    portfolios
        One row a division: what its fixed `portfolio` holds, or why it is `unavailable`.
    crises
        `measures` for each division and `crisis` asked for that the market history spans. The notes name any other.
    minimum_margin
        The same measures with the Minimum Margin Amount, for a FICC division at which it is not in force. `crisis` is
        blank for the study's period, and `daily` has that margin too.
    checks
        The validation's check of the largest rise.
    """

    title: ClassVar = "Procyclicality of the VaR Charge"
    formats: ClassVar = {
        **dict.fromkeys(("mean_margin", "coverage"), "percent2"),
        **dict.fromkeys(
            ("cost", "rise_1", "rise_5", "rise_30", "volatility_change", "margin_change"), "percent1"
        ),
        "peak_to_trough": "multiple",
    }
    in_view: ClassVar = ("measures", "responses")

    measures: pd.DataFrame
    responses: pd.DataFrame
    daily: pd.DataFrame
    portfolios: pd.DataFrame
    crises: pd.DataFrame
    minimum_margin: pd.DataFrame
    checks: pd.DataFrame

    def _chart(self) -> Any:
        from ficcmodel.validation.procyclicality import TOOLS

        return lines_by_division(self.daily, TOOLS, "margin, share of value", "percent")


@checked
def procyclicality(
    study: Loaded,
    *,
    division: Divisions = None,
    start: Day = None,
    end: Day = None,
    crises: Mapping[str, tuple[Day, Day]] | None = None,
) -> ProcyclicalityResult:
    """Measure how the VaR Charge follows the market, and what three standard remedies would cost.

    It margins a hypothetical long portfolio under the last day's rules, and not the study's positions, so that
    only the market moves the margin m. Peak-to-trough is max m / min m. The remedies are:

    - a buffer b that absorbs rises: M(t) = max(m(t), min(M(t − 1), (1 + b) m(t)));
    - a weight w on the VaR s of the most volatile stretch so far: m + w max(s − m, 0);
    - a floor at the VaR of a long look-back.

    Their sizes are the `procyclicality.*` parameters, which `with_overrides` changes.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's.
    crises
        Further periods by name, each a first and a last day. They may lie before the study's positions.

    References
    ----------
    Murphy, Vasios and Vause (2014), Bank of England Financial Stability Paper 29. EMIR RTS 153/2013, Article 28,
    which does not bind these clearing agencies.

    Examples
    --------
    >>> study.procyclicality().plot()
    """
    from ficcmodel.validation.findings import by_report
    from ficcmodel.validation.procyclicality import procyclicality as measured
    from ficcmodel.validation.procyclicality.analysis import in_crisis

    study = study.over(start, end)
    results = {name: study.shared(measured, name) for name in chosen(study, division)}
    summary = tuple(
        f"{name.upper()}: {result.unavailable or _text(result)}" for name, result in results.items()
    )
    found = {name: result for name, result in results.items() if not result.unavailable}
    if not found:
        raise InputError(" ".join(summary))
    short = [
        Note(
            "warning",
            "short_floor",
            f"{name.upper()}: the long-run floor starts with only {number(r.floor_years, 1)} years of history.",
        )
        for name, r in found.items()
        if r.floor_years < study.parameters.value("procyclicality.floor_years", r.daily.index[-1])
    ]
    stressed, minimums = {}, {}
    for name, result in results.items():
        tables, floored = {}, {"": result.minimum_measures.rename_axis("tool")}
        for title, days in (crises or {}).items():
            if len(days) != 2 or None in days:
                raise InputError(f"The crisis {title!r} needs a first and a last day.")
            own = study.shared(in_crisis, name, *(str(typed_day(day, "day of a crisis")) for day in days))
            if own.unavailable:
                short.append(
                    Note("info", "crisis", f"{name.upper()}, {title}: not measured. {own.unavailable}")
                )
            else:
                tables[title] = own.measures.rename_axis("tool")
                floored[title] = own.minimum_measures.rename_axis("tool")
        stressed[name], minimums[name] = stacked(tables, "crisis"), stacked(floored, "crisis")
    described = [(name, r.portfolio, r.unavailable, r.floor_years) for name, r in results.items()]
    checks = [
        by_report.judged(study, name, by_report.PROCYCLICALITY, cycle=r)[0] for name, r in results.items()
    ]
    return ProcyclicalityResult(
        portfolios=pd.DataFrame(described, columns=["division", "portfolio", "unavailable", "floor_years"]),
        crises=stacked(stressed),
        minimum_margin=stacked(minimums),
        checks=by_report.checks_table(checks),
        summary=summary,
        notes=notes_on(study, results, short),
        measures=stacked({name: result.measures.rename_axis("tool") for name, result in found.items()}),
        responses=stacked({name: result.responses for name, result in found.items()}),
        daily=stacked({name: _daily(result) for name, result in found.items()}),
    )


def _daily(result: "Procyclicality") -> pd.DataFrame:
    minimum = result.with_minimum
    return result.daily if minimum is None else result.daily.assign(minimum_margin=minimum)


def _text(result: "Procyclicality") -> str:
    rise, swing = (result.measures[name]["model"] for name in ("rise_30", "peak_to_trough"))
    text = f"The portfolio is hypothetical: {result.portfolio}."
    if np.isnan(rise):
        return f"{text} The period has too few days with margin to measure a 30-day rise."
    text += f" Its largest 30-day rise in margin is {percent(rise)},"
    return f"{text} and the peak is {number(swing)} times the trough."
