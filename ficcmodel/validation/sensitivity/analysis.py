"""The whole sensitivity analysis of one division, as one small result."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.engine.run import Run
from ficcmodel.inputs.calendars import business_days
from ficcmodel.validation.parallel import run_tasks
from ficcmodel.validation.sensitivity import effects, periods
from ficcmodel.validation.sensitivity.effects import BaseCaseComparison, TwoWayGrid
from ficcmodel.validation.sensitivity.ranking import ranked
from ficcmodel.validation.sensitivity.runner import BacktestMetrics, SensitivityRunner, latest_run
from ficcmodel.validation.sensitivity.shocks import (
    CORRELATION,
    MARKET_INPUTS,
    VOLATILITY,
    why_no_assumption,
    why_not_varied,
)
from ficcmodel.validation.statistics.sample import too_short
from ficcmodel.validation.study import Study
from ficcmodel.validation.sweep import Period, reported_days

_IN_OUTAGES = ".margin_proxy."
"""Names a parameter that acts on the days of a vendor outage alone, and so makes a poor axis of a grid."""
_runners: WeakKeyDictionary[Study, dict[str, SensitivityRunner]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class PeriodEffects:
    """Some days, and what changes do on them.

    base: the figures of `effects` with no change, and `margin`: the actual portfolios' total on the average day.
    hypothetical: by name, each one's `margin`, `deficiencies` and `observations` with no change.
    effects: a row a shock, with the columns that `effects.BaseCaseComparison` describes.
    volatility: that of the days as a multiple of the usual; left_out: the share of gross value with no history then.
    notes: the warnings of an earlier period's margin run.
    """

    days: Period
    base: dict[str, Any]
    hypothetical: pd.DataFrame
    effects: pd.DataFrame
    grid: TwoWayGrid | None = None
    volatility: float = float("nan")
    left_out: float = 0.0
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """One division's analysis.

    recent: the last months. Every figure of its `effects` is that of a whole backtest under the change.
    parameters: the table of `ranking.ranked`, without the market inputs.
    screened: the status of each parameter that was screened and not measured. It has no figure and no rank.
    periods: the calmest and the most volatile period, by name; skipped: why any is missing.
    not_varied: the reason for each parameter that the results read but that is not changed.
    has_mla: whether the rules of the last day have an MLA Charge.
    """

    division: str
    target: float
    portfolios: int
    recent: PeriodEffects
    parameters: pd.DataFrame
    screened: dict[str, str]
    periods: dict[str, PeriodEffects]
    skipped: dict[str, str]
    reads: frozenset[str]
    not_varied: dict[str, str]
    has_mla: bool = True

    @property
    def charges(self) -> str:
        """What the earlier periods and the hypothetical portfolios pay, in words."""
        return "the VaR and MLA Charges" if self.has_mla else "the VaR Charge"

    @property
    def ranking(self) -> pd.DataFrame:
        """The `assumed` parameters, those on which the conclusions depend most first."""
        return self.parameters[self.parameters["status"] == "assumed"]

    @property
    def is_short(self) -> bool:
        """Whether the period is too short for coverage on target to mean anything."""
        return too_short(len(business_days(*self.recent.days)), self.target)

    @property
    def status(self) -> str:
        """`fail` if coverage is below the target as it stands, by more than chance explains. `watch` if it is below
        at all: as it stands, after a moderate change to an assumption, or in the most volatile period. Else `pass`,
        or `info` where there is too little backtest to say that the target is met."""
        base = self.recent.base
        if base["rejected"]:
            return "fail"
        stressed = periods.VOLATILE in self.periods and self.periods[periods.VOLATILE].base["misses"]
        if stressed or (self.ranking["rejects"] == "moderate").any():
            return "watch"
        if self.is_short or not base["observations"]:
            return "info"
        return "watch" if base["misses"] or (self.ranking["reverses"] == "moderate").any() else "pass"


def sensitivity(study: Study, division: str) -> Sensitivity:
    """Change every risk parameter that the division's backtest reads. Call it through `study.shared`."""
    runner = _runner(study, division)
    run, day = runner.run, runner.days[1]
    settings, comparison = study.parameters.on(day), _comparison(runner)
    reasons = {name: _why_left_out(runner, name) for name in sorted(runner.reads)}
    names = [name for name, reason in reasons.items() if not reason]
    tasks = [(division, name) for name in names]
    found = run_tasks(study, _first_pass, tasks, f"Sensitivity of {division.upper()}")
    rows = dict(zip(names, found, strict=True))
    screened = {name for name in names if _is_screened(runner, name)}
    while name := _next_to_measure(runner, rows, screened):
        rows[name] = comparison.rows(name, settings["sensitivity.negligible"])
        screened.remove(name)
    table = effects.table([row for name in names if name not in screened for row in rows[name]])
    ranking = _ranking(runner, table)
    numbers = [
        name
        for name in ranking.index[ranking["influence"] > 0]
        if study.parameters[name].is_number and name in runner.daily
    ]
    assumed = [
        name
        for name in numbers
        if ranking.at[name, "status"] == "assumed" and name not in runner.slow and _IN_OUTAGES not in name
        if ranking.at[name, "influence"] >= settings["sensitivity.material"]
    ]
    grid = comparison.grid(assumed[0], assumed[1], moderate=False) if len(assumed) > 1 else None
    earlier, skipped = _periods(run, numbers[: settings["sensitivity.period.parameters"]])
    result = Sensitivity(
        division,
        settings["backtest.coverage_target"],
        run.shape[1],
        PeriodEffects(runner.days, *_base_case(comparison, runner.base, runner.hypothetical), table, grid),
        ranking,
        {name: study.parameters.dated(name, day).status for name in sorted(screened)},
        earlier,
        skipped,
        runner.reads,
        {name: reason for name, reason in reasons.items() if reason},
        settings[f"{division}.mla.in_force"],
    )
    _runners[study].pop(division, None)
    return result


def _runner(study: Study, division: str) -> SensitivityRunner:
    """Kept while the analysis lasts, so that the tasks of one process share it."""
    known = _runners.setdefault(study, {})
    if division not in known:
        known[division] = SensitivityRunner(latest_run(study, division), study.run(division))
    return known[division]


def _comparison(runner: SensitivityRunner, screen: bool = False) -> BaseCaseComparison:
    metrics = runner.screen if screen else runner.metrics
    return BaseCaseComparison(
        metrics, runner.base, runner.run.shape[1], runner.run.parameters, runner.days[1]
    )


def _why_left_out(runner: SensitivityRunner, name: str) -> str:
    parameters = runner.run.parameters
    if name in runner.slow and parameters.dated(name, runner.days[1]).status == "calibrated":
        return "Fitted to market prices together with the rest of the pricing model, and so no assumption"
    return why_no_assumption(name) or why_not_varied(parameters, name)


def _is_screened(runner: SensitivityRunner, name: str) -> bool:
    return name in runner.slow and name not in MARKET_INPUTS


def _first_pass(study: Study, task: tuple[str, str]) -> list[dict[str, Any]]:
    """A parameter's effects, or if it is slow the screen's guess at those of its extreme changes."""
    runner, name = _runner(study, task[0]), task[1]
    if _is_screened(runner, name):
        return _comparison(runner, screen=True).rows(name, moderate=False)
    return _comparison(runner).rows(name, study.parameters.value("sensitivity.negligible", runner.days[1]))


def _ranking(runner: SensitivityRunner, table: pd.DataFrame) -> pd.DataFrame:
    target = runner.run.parameters.value("backtest.coverage_target", runner.days[1])
    return ranked(table[~table["parameter"].isin(MARKET_INPUTS)], _comparison(runner).figures({}), target)


def _next_to_measure(
    runner: SensitivityRunner, rows: dict[str, list[dict[str, Any]]], screened: set[str]
) -> str | None:
    """A screened parameter among the leading assumptions, or among the most adverse parameters of any status.

    A measured effect takes the place of the guess, so one that proves small makes room for the next.
    """
    settings = runner.run.parameters.on(runner.days[1])
    ranking = _ranking(runner, effects.table([row for own in rows.values() for row in own]))
    leading = ranking.query("status == 'assumed' and influence > 0").head(settings["sensitivity.refined"])
    worst = ranking.query("margin_low < 0").sort_values(["coverage_low", "margin_low"])
    adverse = worst.head(settings["sensitivity.confirmations"])
    return next((name for name in (*leading.index, *adverse.index) if name in screened), None)


def _base_case(
    comparison: BaseCaseComparison, base: BacktestMetrics, names: list[str]
) -> tuple[dict[str, Any], pd.DataFrame]:
    count = len(base.margin) - len(names)
    hypothetical = pd.DataFrame(base[count:].by_portfolio, pd.Index(names, name="portfolio"))
    return comparison.figures({}) | {"margin": float(base.margin[:count].sum())}, hypothetical


def _later_floor(run: Run) -> list[str]:
    """The switch of FICC's Minimum Margin Amount, if the last day's rules lack it. It was made for volatile markets."""
    name = f"{run.division}.minimum_margin.in_force"
    return [name] if name in run.parameters and not run.parameters.value(name, run.days[-1]) else []


def _periods(run: Run, names: list[str]) -> tuple[dict[str, PeriodEffects], dict[str, str]]:
    episodes = periods.episodes(run)
    if not episodes:
        return {}, dict.fromkeys(
            (periods.CALM, periods.VOLATILE), "The market history is too short to hold one."
        )
    found, skipped = {}, {}
    for label, episode in episodes.items():
        try:
            window, left_out = periods.window_of(run, episode)
        except InputError as error:
            skipped[label] = (
                f"The portfolios cannot be margined from {run.calendar[episode.rows[0]]}: {error}"
            )
            continue
        base = window.metrics({})
        warnings = tuple(note for note in window.run.notes if note.severity != "info")
        comparison = BaseCaseComparison(
            window.metrics, base, run.shape[1], window.run.parameters, run.days[-1]
        )
        later = _later_floor(run) if label == periods.VOLATILE else []
        rows = [
            row
            for name in (*MARKET_INPUTS, *names, *later)
            for row in comparison.rows(name, moderate=name in MARKET_INPUTS)
        ]
        found[label] = PeriodEffects(
            reported_days(window.run),
            *_base_case(comparison, base, window.hypothetical),
            effects.table(rows),
            comparison.grid(VOLATILITY, CORRELATION) if label == periods.VOLATILE else None,
            episode.volatility,
            left_out,
            warnings,
        )
    return found, skipped
