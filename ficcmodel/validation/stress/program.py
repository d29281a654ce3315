"""The whole stress testing program of one division, over a study's period."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Dollars, Floats, ratio
from ficcmodel.base.notes import Note
from ficcmodel.base.progress import track
from ficcmodel.validation.dislocation import with_cover_as_quoted
from ficcmodel.validation.stress import identification, records, tables
from ficcmodel.validation.stress.definitions import Hypothetical, Source, load_library
from ficcmodel.validation.stress.history import History
from ficcmodel.validation.stress.measurement import StressDay, StressTest
from ficcmodel.validation.stress.outage import Method
from ficcmodel.validation.stress.replay import HistoricalReplay, replay
from ficcmodel.validation.stress.reverse import linear_reverse, repriced_reverse
from ficcmodel.validation.stress.waterfall import waterfall
from ficcmodel.validation.stress.wrong_way import written_off
from ficcmodel.validation.study import Study

_FAMILIES_REPRICED = 3
_FACTORS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class ReverseStress:
    """The exhausting move: whose default, its distance, and the loss beside history's worst on the same book.

    `moves` has the factors that cause most of the loss: `label`, `kind`, `move`, `record` and `share`.
    A record leaves out the moves that the data checks question.
    `at_zero` says that some price would fall by more than all of it, and is held at zero.
    """

    family: str
    deviations: float
    loss: float
    worst_historical_loss: float
    moves: pd.DataFrame
    worst_date: np.datetime64
    at_zero: bool

    @property
    def multiple(self) -> float:
        """The loss as a multiple of the worst in history."""
        return self.loss / self.worst_historical_loss if self.worst_historical_loss > 0 else np.inf


@dataclass(frozen=True, eq=False)
class StressProgram:
    """`daily` has a row for each day of the period; all else is of the last day.

    status: `fail` if one family's default exhausts the fund on any day, `watch` if one takes more of what is left
    than `stress.watch_ratio`, `info` if there is never a second family to make a fund, else `pass`.
    repricing_gap: the absolute gaps between sensitivities and full repricing over the repriced amounts.
    since: the end of the first past move that has data on every kind of factor held.
    hypothetical: the definitions of the hypothetical scenarios that move something in this division.
    on_vendor: whether any position takes a vendor's sensitivities.
    waterfall: `waterfall.waterfall` of the day on which one default takes most of the fund.
    fund: each portfolio's part of the Clearing Fund, by name.
    """

    status: str
    daily: pd.DataFrame
    results: pd.DataFrame
    scenarios: pd.DataFrame
    unavailable: pd.DataFrame
    heat: pd.DataFrame
    members: pd.DataFrame
    drivers: pd.DataFrame
    explained: Floats
    loadings: pd.DataFrame
    repricing: pd.DataFrame
    repricing_gap: float
    backup: pd.DataFrame | None
    reverse: ReverseStress | None
    notes: tuple[Note, ...]
    watch_ratio: float
    since: np.datetime64 | None
    replay: HistoricalReplay | None
    hypothetical: tuple[Hypothetical, ...]
    on_vendor: bool = False
    waterfall: dict[str, Any] = field(default_factory=dict)
    fund: dict[str, float] = field(default_factory=dict)

    @property
    def latest(self) -> "pd.Series[Any]":
        """The last day's row of `daily`."""
        return self.daily.iloc[-1]

    @property
    def explained_share(self) -> float:
        """The share of the standardized moves' variance that the principal components explain together."""
        return float(self.explained.sum())

    def reprices_within(self, tolerance: float) -> bool:
        """Whether `repricing_gap` is at most that fraction."""
        return self.repricing_gap <= tolerance

    @property
    def peak(self) -> "pd.Series[Any]":
        """The row of `daily` with the highest Cover 1 ratio."""
        return self.daily.iloc[int(self.daily["ratio_1"].fillna(-1).argmax())]

    @property
    def tightest(self) -> "pd.Series[Any]":
        """The row of `daily` in which one default, of any family, takes most of what is left of the fund."""
        return self.daily.iloc[_worst_day(self.daily)]

    @property
    def beyond_cover_one(self) -> bool:
        """Whether that share is above every Cover 1 ratio, as when a family holds much of the fund itself."""
        return bool(self.tightest["highest_ratio"] > self.peak["ratio_1"])


def _worst_day(daily: pd.DataFrame) -> int:
    """Where one default takes most of the fund or, with no fund to take, has the largest deficiency."""
    shares = daily["highest_ratio"]
    return int((shares.fillna(-1) if shares.notna().any() else daily["cover_1"]).argmax())


def daily_cover(test: StressTest) -> pd.DataFrame:
    """Cover 1 and Cover 2 on each day of the run, each with the scenarios known on that day."""
    days = track(range(test.run.first, len(test.run.days)), f"{test.run.division.upper()} stress tests")
    return pd.DataFrame([tables.cover_row(test, day, test.on(day)) for day in days])


def stress_program(study: Study, division: str, scenario_files: tuple[Source, ...] = ()) -> StressProgram:
    """Everything that the stress testing report shows. Use it through `study.shared`."""
    library = load_library(scenario_files)
    test = StressTest(study.run(division), library)
    day = len(test.run.days) - 1
    daily, found, primary = daily_cover(test), test.on(day), test.on(day, Method())
    suspect = records.suspect_moves(test)
    record = records.on_record(test.history, suspect, found.rows)
    repriced = test.repriced(day, primary.scenarios)
    usable = test.picker.usable(primary.rows, primary.exposed, primary.own_exposed)
    past, dates = np.nan_to_num(test.history.moves[usable]), test.history.dates[usable]
    past_pnl = test.past_profit(day, primary, usable)
    imagined = {scenario.name for scenario in primary.scenarios if scenario.kind == "hypothetical"}
    deltas, factors = test.own_deltas(day), test.history.factors
    past[:, factors["kind"] == "vendor"] = 0  # Drivers and reverse stress rest on the project's own factors.
    explained, loadings = identification.principal_components(past, factors)
    return StressProgram(
        status=_status(daily, test.rules["stress.watch_ratio"]),
        daily=with_cover_as_quoted(daily, test.run, lambda run: daily_cover(StressTest(run, library))),
        results=tables.results_table(test, day, found),
        scenarios=tables.scenario_table(test, found, record, suspect),
        unavailable=pd.DataFrame(
            [(s.title, s.unavailable) for s in found.unavailable], columns=["title", "reason"]
        ),
        heat=pd.DataFrame(found.family_deficiencies, [s.title for s in found.scenarios], test.families),
        members=tables.member_table(test, found),
        drivers=identification.principal_drivers(past, deltas, factors, test.run.book.portfolios.index),
        explained=explained,
        loadings=loadings,
        repricing=tables.departure_table(test, primary.pnl, repriced, primary.at_risk),
        repricing_gap=float(ratio(np.abs(repriced - primary.pnl).sum(), np.abs(repriced).sum())),
        backup=_backup_departure(test, day, primary) if test.division.stress_backup else None,
        reverse=_reverse_stress(test, day, primary, past, past_pnl, dates, record),
        notes=tuple(tables.stress_notes(test, day, found)),
        watch_ratio=test.rules["stress.watch_ratio"],
        since=dates[0] if len(dates) else None,
        replay=replay(primary, past_pnl, dates, past, deltas, factors) if len(dates) else None,
        hypothetical=tuple(entry for entry in library.hypothetical if entry.name in imagined),
        on_vendor=primary.own_exposed is not None,
        waterfall=waterfall(test, test.run.first + _worst_day(daily)),
        fund=dict(
            zip(test.run.book.portfolios.index, (found.deposits * found.in_fund).tolist(), strict=True)
        ),
    )


def _status(daily: pd.DataFrame, watch_ratio: float) -> str:
    if daily["families"].max() < 2:
        return "info"
    if daily["exhausted"].any():
        return "fail"
    return "watch" if daily["highest_ratio"].max() > watch_ratio else "pass"


def _backup_departure(test: StressTest, day: int, primary: StressDay) -> pd.DataFrame | None:
    backup = test.backup(day, primary.scenarios)
    both = ~np.isnan(backup).any(axis=1)
    return (
        tables.departure_table(test, primary.pnl[both], backup[both], primary.at_risk) if both.any() else None
    )


def _reverse_stress(
    test: StressTest,
    day: int,
    found: StressDay,
    past: Floats,
    past_pnl: Dollars,
    dates: Days,
    record: History,
) -> ReverseStress | None:
    if (found.family_deposits > 0).sum() < 2:
        return None
    view, factors = test.view, test.history.factors
    deltas, lowest = test.own_deltas(day), np.where(factors["kind"] == "price", -1.0, -np.inf)
    others = found.family_deposits.sum() - found.family_deposits
    cushion = found.at_risk - written_off(view, day)
    refined = [
        repriced_reverse(
            linear, lambda moves: view.reprice(day, moves), found.at_risk, found.family, others, lowest
        )
        for linear in linear_reverse(past, deltas, cushion, found.family, others)[:_FAMILIES_REPRICED]
    ]
    nearest = min(filter(None, refined), key=lambda reverse: reverse.deviations, default=None)
    if nearest is None:
        return None
    own = nearest.portfolios
    caused = -deltas[own].sum(axis=0) * nearest.move
    seen = np.where(record.observed, record.moves, np.nan)
    losses, sign = -past_pnl[:, own].sum(axis=1), np.sign(nearest.move)
    moves = factors[["label", "kind"]].assign(
        move=nearest.move,
        record=sign * np.fmax.reduce(sign * seen),
        share=ratio(caused, caused.sum()),
    )
    return ReverseStress(
        str(test.families[nearest.family]),
        nearest.deviations,
        float(-view.reprice(day, nearest.move[None])[0, own].sum()),
        float(losses.max()),
        moves[caused != 0]
        .sort_values("share", key=np.abs, ascending=False, kind="stable")
        .head(_FACTORS_SHOWN),
        dates[losses.argmax()],
        bool((nearest.move <= lowest).any()),
    )
