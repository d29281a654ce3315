"""What margin and coverage owe to each parameter and market input."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import drawn
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import percent
from ficcmodel.inputs.calendars import business_days

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ficcmodel.validation.sensitivity.analysis import PeriodEffects, Sensitivity

_LATEST = "latest"
_IN_TORNADO = 15
_BASE = ("margin", "observations", "deficiencies", "coverage", "portfolios_below", "misses", "p_value")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SensitivityResult(Judged):
    """The effect of each parameter, changed alone. Changes in margin and coverage are fractions.

    Attributes
    ----------
    periods
        One row a division and period (`latest`, `calmest`, `most volatile`), with no change. `margin` is the total
        on the average day, in dollars: the whole deposit in the latest period, and else the VaR and MLA Charges.
        Where coverage `misses` the target, `p_value` is that of the backtest's coverage test. `volatility` is a
        multiple of the usual, and `left_out` the share of gross value with no history then. A period is `too_short`
        if a portfolio on target would not expect one deficiency in it. `uncharged_coverage` leaves out the
        Backtesting Charge, and `has_mla` says whether the last day's rules have an MLA Charge.
    years
        The backtest with no change in each calendar year of the study's period, most of which no change is tested on.
    ranking
        One row a division and parameter, most influential first, whatever its `status`. `reverses` is the
        smallest change that takes coverage across the target, and `rejects` the smallest that takes it below by more
        than chance explains. `margin_low` to `coverage_high` bound the effects on the whole deposit. The `uncharged`
        columns bound those on the deposit without the Backtesting Charge, which makes up for a lower VaR Charge.
    effects
        One row a division, period, parameter and change. No figure is estimated. A change that was
        not run has NaN figures and a `note`. The `uncharged` columns leave out the Backtesting Charge.
    grids
        Two changes together: one row a division, period, `row_value` of `row` and `column_value` of `column`.
    hypothetical, hypothetical_effects
        Each hypothetical portfolio's backtest in each period; and its `margin_change` under each change in the latest.
    screened
        The parameters of FICC's pricing and simulation that a screen did not put forward. They have no figures.
    not_varied
        The parameters that the results read but that were not changed, each with the `reason`.
    not_read
        The parameters that no backtest here reads.
    conclusions
        Each division's verdict in words.
    """

    title: ClassVar = "Sensitivity analysis"
    formats: ClassVar = {
        **dict.fromkeys(("margin_low", "margin_high", "uncharged_low", "uncharged_high"), "signed_percent"),
        **dict.fromkeys(("coverage", "coverage_low", "coverage_high"), "percent2"),
        **dict.fromkeys(("uncharged_coverage", "uncharged_coverage_low"), "percent2"),
        "influence": "percent",
    }
    in_view: ClassVar = ("periods", "ranking")

    periods: pd.DataFrame
    years: pd.DataFrame
    ranking: pd.DataFrame
    effects: pd.DataFrame
    grids: pd.DataFrame
    hypothetical: pd.DataFrame
    hypothetical_effects: pd.DataFrame
    screened: pd.DataFrame
    not_varied: pd.DataFrame
    not_read: pd.DataFrame
    conclusions: dict[str, str]

    def plot(self, division: str | None = None) -> "Axes":
        """Draw the widest swings in one division's margin, by default the first's, and return the axes."""
        from ficcmodel.reporting.exhibits.sensitivity.figures import tornado

        name = next(iter(self.verdicts)) if division is None else str(division).lower()
        if name not in self.verdicts:
            raise InputError(
                f"This result has no division {division!r}; it covers {', '.join(self.verdicts)}."
            )
        effects, base = (
            table[(table["division"] == name) & (table["period"] == _LATEST)]
            for table in (self.effects, self.periods)
        )
        swing = effects["margin_change"].abs().groupby(effects["parameter"]).max()
        names = list(swing[swing > 0].nlargest(_IN_TORNADO).index)
        if not names:
            raise InputError(f"No change moves {name.upper()}'s margin, so there is nothing to draw.")

        def chart() -> Any:
            axes = tornado(effects, names, base["coverage"].iloc[0])
            axes[0].set_ylabel(f"{name.upper()} parameter or input")
            return axes

        return drawn(chart)


@checked
def sensitivity(
    study: Loaded, *, division: Divisions = None, start: Day = None, end: Day = None
) -> SensitivityResult:
    """Change each risk parameter that the backtest reads, one at a time, and rank them by their effect.

    A number is divided and multiplied by `sensitivity.moderate.factor` and by `sensitivity.extreme.factor`, and a
    switch or choice takes each alternative. Parameters that take coverage across the target come first, and then
    those that most move margin without the Backtesting Charge. Ties go by `influence`, which is max(|Δ margin| /
    margin, |Δ deficiencies| / those that the target allows).

    Each effect is that of a whole backtest. Parameters that force FICC to reprice
    are screened, and only the leading ones measured. For any parameter at values that you choose, use `sweep`.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's. Its last `sensitivity.review_months` are analysed, and the as-of portfolios
        are also margined in the calmest and the most volatile days of the market history.

    References
    ----------
    17 CFR 240.17Ad-22(e)(6)(vi)(B) and (C).

    Examples
    --------
    >>> study.sensitivity().ranking.query("status == 'assumed'")
    """
    from ficcmodel.validation.sensitivity.analysis import sensitivity as analysed
    from ficcmodel.validation.sensitivity.wording import verdict_text

    study = study.over(start, end)
    found = {name: study.shared(analysed, name) for name in chosen(study, division)}
    periods = {name: {_LATEST: result.recent, **result.periods} for name, result in found.items()}
    conclusions = {name: verdict_text(result) for name, result in found.items()}
    unread = [name for name in study.parameters if not any(name in result.reads for result in found.values())]

    def by_period(table: Callable[["Sensitivity", "PeriodEffects"], pd.DataFrame]) -> pd.DataFrame:
        return stacked(
            {
                name: stacked({label: table(found[name], period) for label, period in own.items()}, "period")
                for name, own in periods.items()
            }
        )

    def listed(pairs: Callable[["Sensitivity"], dict[str, str]], column: str) -> pd.DataFrame:
        return stacked(
            {name: pd.DataFrame(pairs(r).items(), columns=["parameter", column]) for name, r in found.items()}
        )

    return SensitivityResult(
        verdicts={name: result.status for name, result in found.items()},
        conclusions=conclusions,
        summary=tuple(verdict_line(name, result.status, conclusions[name]) for name, result in found.items()),
        notes=notes_on(study, found, [note for result in found.values() for note in _cautions(result)]),
        periods=by_period(_base_case),
        years=stacked({name: _years(study, name) for name in found}),
        ranking=stacked({name: result.parameters for name, result in found.items()}),
        effects=by_period(lambda _, period: period.effects).drop(columns="by_hypothetical"),
        grids=by_period(lambda _, period: _grid(period)),
        hypothetical=by_period(_hypothetical),
        hypothetical_effects=stacked(
            {name: _by_hypothetical(result.recent) for name, result in found.items()}
        ),
        screened=listed(lambda result: result.screened, "status"),
        not_varied=listed(lambda result: result.not_varied, "reason"),
        not_read=pd.DataFrame(
            {"parameter": unread, "meaning": [study.parameters[name].description for name in unread]}
        ),
    )


def _base_case(result: "Sensitivity", period: "PeriodEffects") -> pd.DataFrame:
    from ficcmodel.validation.statistics.sample import too_short

    first, last = map(pd.Timestamp, period.days)
    about = {"portfolios": result.portfolios, "volatility": period.volatility, "left_out": period.left_out}
    about["too_short"] = too_short(len(business_days(*period.days)), result.target)
    about |= {
        "uncharged_coverage": period.base.get("uncharged_coverage", float("nan")),
        "has_mla": result.has_mla,
    }
    return pd.DataFrame([{"start": first, "end": last} | {name: period.base[name] for name in _BASE} | about])


def _years(study: Loaded, division: str) -> pd.DataFrame:
    from ficcmodel.validation.backtest.breakdowns import by_year
    from ficcmodel.validation.backtest.review import run_sample
    from ficcmodel.validation.statistics.sample import Criteria

    run = study.run(division)
    return by_year(run_sample(run), Criteria.on(study.parameters, run.days[-1]))


def _grid(period: "PeriodEffects") -> pd.DataFrame:
    columns = ["row", "column", "row_value", "column_value", "margin_change", "coverage"]
    if (grid := period.grid) is None:
        return pd.DataFrame(columns=columns)
    cells = [
        (
            grid.row,
            grid.column,
            down,
            across,
            grid.margin_change.at[down, across],
            grid.coverage.at[down, across],
        )
        for down in grid.coverage.index
        for across in grid.coverage.columns
    ]
    return pd.DataFrame(cells, columns=columns)


def _hypothetical(result: "Sensitivity", period: "PeriodEffects") -> pd.DataFrame:
    from ficcmodel.validation.sensitivity.hypothetical import definitions

    described = definitions(result.division)
    table = period.hypothetical.loc[[name for name in described if name in period.hypothetical.index]]
    return table.assign(description=[described[name]["description"] for name in table.index])


def _by_hypothetical(period: "PeriodEffects") -> pd.DataFrame:
    rows = [
        (row["parameter"], row["move"], row["value"], name, change)
        for _, row in period.effects.dropna(subset="hypothetical_change").iterrows()
        for name, change in zip(period.hypothetical.index, row["by_hypothetical"], strict=True)
    ]
    return pd.DataFrame(rows, columns=["parameter", "move", "value", "portfolio", "margin_change"])


def _cautions(result: "Sensitivity") -> list[Note]:
    title = result.division.upper()
    notes = [
        Note("warning", "period_skipped", f"{title}: the {label} period was not analysed. {reason}")
        for label, reason in result.skipped.items()
    ]
    for label, period in result.periods.items():
        notes += [replace(note, message=f"In the {label} period: {note.message}") for note in period.notes]
        if period.left_out:
            share = percent(period.left_out)
            message = (
                f"{title}: {share} of gross value has no history in the {label} period, and is left out."
            )
            notes.append(Note("warning", "left_out", message))
    return notes
