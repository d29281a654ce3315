"""What a change of parameters or rules costs, and what it buys."""

from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, lines_by_division, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Day, Divisions, Files, Overrides
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChangeImpactResult(Judged):
    """The same days and portfolios before and after a change. `plot()` draws the total deposit on both sides.

    Amounts are dollars. `margin` is the Required Fund Deposit on the average day, and `backtesting` the part of it
    that is Backtesting Charges. Outside `totals`, columns come in pairs such as `margin_before` and `margin_after`.

    Attributes
    ----------
    differences
        One row a division and parameter that differs and that either side reads.
    totals
        One row a division and `side`. `latest` is the deposit on the last day. After the change, `p_value` is that of
        the backtest's coverage test.
    members, charges, years
        One row a division and member, margin column or year, with the `change` and `relative_change` in margin.
    terms
        The rows of `charges` that add up: each term that changes, with credits negative; the others; and the deposit.
    daily
        One row a division and day.
    deficiencies
        One row a portfolio and day that is deficient on either side, largest change first.
    noon
        One row a GSD portfolio whose noon deposit changes, on the average day with snapshots.
    noon_totals
        GSD's noon cycle, one row a `side`: the mean deposit and VaR Charge on the `days` with snapshots, and their
        backtest.
    origin
        `given`; or, with `fallback`, `proposal`, `remedy` or `example`. An example's verdicts are all `info`.
    remedies
        By division, the name of the remedy that the findings advise, where that is the change.
    rulebooks
        By side, the day whose rules apply throughout; None if each day has its own.
    conclusions
        By division, what the change does, in words.
    run_notes
        The fallbacks and proxies of both sides, as a report's section on data quality takes them.
    """

    title: ClassVar = "Change impact, in dollars"
    formats: ClassVar = {"coverage": "percent2"}
    in_view: ClassVar = ("differences", "totals")

    differences: pd.DataFrame
    totals: pd.DataFrame
    members: pd.DataFrame
    charges: pd.DataFrame
    years: pd.DataFrame
    daily: pd.DataFrame
    deficiencies: pd.DataFrame
    noon: pd.DataFrame
    terms: pd.DataFrame
    noon_totals: pd.DataFrame
    origin: str
    remedies: dict[str, str]
    rulebooks: dict[str, date | None]
    conclusions: dict[str, str]
    run_notes: tuple[Note, ...]

    def _chart(self) -> Any:
        return lines_by_division(
            self.daily, {"margin_before": "Before", "margin_after": "After"}, "total deposit"
        )


@checked
def change_impact(
    study: Loaded,
    overrides: Overrides = (),
    *,
    params: Files = (),
    rules_as_of: Day = None,
    division: Divisions = None,
    start: Day = None,
    end: Day = None,
    fallback: bool = False,
) -> ChangeImpactResult:
    """Backtest the period twice: under the study's parameters, and with a change on top of them.

    Both sides are exact, and cover the days that both can margin. change = after − before. Positions are the same
    on both sides, so any trading that the change would have prompted is left out.

    Parameters
    ----------
    overrides
        New values by parameter name, as `0.995`, `"99.5%"` or `"10bp"`.
    params
        An overlay file, the name of a shipped change such as `"sr-ficc-2026-003"`, or a list of them.
        A value dated after the period is applied to all of it, with a warning.
    rules_as_of
        The day whose rulebook applies to every day after the change.
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's.
    fallback
        With no change given, compare the parameter review's proposal, or else the remedy that the findings advise, or
        else an example.

    Examples
    --------
    >>> study.change_impact({"gsd.var.confidence": "99.5%"}).members
    >>> study.with_rules_as_of("2020-06-30").change_impact(rules_as_of="2025-12-31").plot()
    """
    from ficcmodel.reporting.authoring.session import as_list
    from ficcmodel.reporting.exhibits.change_impact import verdict_text
    from ficcmodel.validation.change_studied import impacts_of

    if not (overrides or params or rules_as_of or fallback):
        raise InputError("There is no change to measure. Give `overrides`, `params` or `rules_as_of`.")
    study = study.over(start, end)
    names = chosen(study, division)
    change, found = impacts_of(study, tuple(names), as_list(params), overrides or (), rules_as_of)
    notes = [
        Note(
            "warning",
            "brought_forward",
            f"{name} changes on {day}, after the period, so it is applied to every day.",
        )
        for name, day in change.brought_forward
    ]
    tables: dict[str, Any] = {
        table: stacked({name: getattr(result, table) for name, result in found.items()})
        for table in ("differences", "totals", "members", "charges", "years", "daily", "deficiencies")
    }
    tables["years"] = tables["years"].drop(
        columns=["latest_before", "latest_after"]
    )  # 0 but in the last year
    p_values = {name: result.p_value for name, result in found.items()}
    tables["totals"]["p_value"] = tables["totals"].query("side == 'after'")["division"].map(p_values)
    tables["terms"] = stacked({name: result.by_term for name, result in found.items()})
    noon = found["gsd"].noon if "gsd" in found else None
    tables["noon_totals"] = (
        pd.DataFrame(columns=["side"]) if noon is None else noon.totals.assign(days=noon.days).reset_index()
    )
    tables["noon"] = (
        pd.DataFrame(columns=["portfolio", "change"]) if noon is None else noon.portfolios.reset_index()
    )
    notes += [note for result in found.values() for note in result.notes]
    conclusions = {name: verdict_text(result) for name, result in found.items()}
    origins = {"example": change.is_example, "proposal": change.is_proposal, "remedy": bool(change.remedies)}
    return ChangeImpactResult(
        verdicts={name: result.status for name, result in found.items()},
        summary=tuple(verdict_line(name, found[name].status, text) for name, text in conclusions.items()),
        notes=notes_on(study, names, notes),
        origin=next((name for name, holds in origins.items() if holds), "given"),
        remedies={name: remedy.title for name, remedy in change.remedies.items()},
        rulebooks={"before": change.before.rules_as_of, "after": change.after.rules_as_of},
        conclusions=conclusions,
        run_notes=tuple(notes),
        **tables,
    )
