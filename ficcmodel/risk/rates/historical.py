"""FICC's VaR model: historical simulation on sensitivities (GSD and MBSD Rule 1, "VaR Charge").

A factor's history may cover only part of the window. A portfolio exposed to such a factor gets the greater
of two figures: the VaR over the scenarios in which its factors all have data, and the VaR over the whole
window with the missing moves held still. The first is not diluted by moves that nobody observed; the second
keeps the stressed period for the factors that have it.
"""

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ficcmodel.base.arrays import Days, Dollars, Flags, Floats, Ints
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.progress import track
from ficcmodel.base.threads import in_threads
from ficcmodel.engine.run import Run, stage
from ficcmodel.parameters import Rulebook
from ficcmodel.risk.rates.exposures import exposures, factor_model, factor_moves, unit_exposures
from ficcmodel.risk.rates.holdings import TradeTypes, is_wide, named
from ficcmodel.risk.rates.scenarios import scenario_windows, shift_correlations
from ficcmodel.risk.rates.valuation import by_haircut, unit_values
from ficcmodel.risk.tail import TailFinder, tail_rank

_WHAT_IFS = ("what_if.volatility_multiplier", "what_if.correlation_shift")


@dataclass(frozen=True, eq=False)
class HistoricalVar:
    """Days × portfolios: the VaR, the day on which its scenario ended (NaT if the VaR is 0), the number of
    scenarios ranked, and its rank among them.
    """

    amount: Dollars
    scenario_date: Days
    scenarios: Ints
    rank: Ints


@dataclass(frozen=True, eq=False)
class VarScenarios:
    """One day, by portfolio. `terms` is the scenario behind the loss, blended if the rule interpolates."""

    loss: Floats
    terms: Floats
    row: Ints
    scenarios: Ints
    rank: Ints


class _Simulation:
    """The model under one rulebook."""

    def __init__(self, run: Run, rules: Rulebook, days: Days) -> None:
        prefix = f"{run.division}.var."
        self.calendar = run.calendar
        self.model = factor_model(run)
        self.windows = scenario_windows(run, rules, days)
        self.confidence, self.rule = rules[prefix + "confidence"], rules[prefix + "quantile_rule"]
        self.fewest = rules[prefix + "minimum_scenarios"]
        multiplier, self.shift = (rules[name] for name in _WHAT_IFS)
        self.moves = multiplier * factor_moves(run, rules[prefix + "horizon_days"])
        self._finder: tuple[int, TailFinder] | None = None

        # Factors that lack data on the same days form one family.
        families: dict[bytes, list[int]] = {}
        for factor, missing in enumerate(np.isnan(self.moves).T):
            if missing[self.windows.rows].any():
                families.setdefault(missing.tobytes(), []).append(factor)
        self.families = [(factors, ~np.isnan(self.moves[:, factors[0]])) for factors in families.values()]
        self.partial: set[int] = set()
        self.unmeasured: set[int] = set()

    def outcome(self, exposure: Floats, row: int) -> VarScenarios:
        """The VaR scenario of each of portfolios × terms, on one calendar row."""
        window, finder = self.windows.on(row), self._finder_on(row)
        best = self._ranked(finder, exposure, window)
        for portfolios, complete in self._complete_windows(exposure, window):
            other = self._ranked(finder, exposure[portfolios], complete)
            worse = other.loss > best.loss[portfolios]
            for field in fields(best):
                getattr(best, field.name)[portfolios[worse]] = getattr(other, field.name)[worse]
        return best

    def profits(self, exposure: Floats, row: int) -> tuple[Ints, Floats]:
        """The window on one calendar row, and its scenarios × portfolios. A missing move is held still."""
        window = self.windows.on(row)
        return window, self._finder_on(row).scenarios[window] @ exposure.T

    def _ranked(self, finder: TailFinder, exposure: Floats, window: Ints) -> VarScenarios:
        rank, weight = tail_rank(len(window), self.confidence, self.rule)
        rows = finder.find(exposure, window, rank)
        terms = finder.scenarios[rows]
        if weight:
            terms += weight * (finder.scenarios[finder.find(exposure, window, rank + 1)] - terms)
        loss = -np.einsum("pt,pt->p", exposure, terms)
        return VarScenarios(loss, terms, rows, np.full(len(rows), len(window)), np.full(len(rows), rank))

    def _complete_windows(self, exposure: Floats, window: Ints) -> list[tuple[Ints, Ints]]:
        """Portfolios exposed to factors with gaps in `window`, each set with the scenarios that have none."""
        gaps: list[tuple[Flags, Flags]] = []
        for factors, has_data in self.families:
            known = has_data[window]
            if known.all():
                continue
            exposed = exposure[:, factors] != 0
            enough = known.sum() >= self.fewest
            (self.partial if enough else self.unmeasured).update(
                np.array(factors)[exposed.any(axis=0)].tolist()
            )
            if enough and exposed.any():
                gaps.append((exposed.any(axis=1), known))
        alike: dict[bytes, tuple[list[Ints], Flags]] = {}
        if gaps:
            exposed, known = np.array([gap[0] for gap in gaps]).T, np.array([gap[1] for gap in gaps])
            waiting = exposed.any(axis=1)
            while waiting.any():
                pattern = exposed[waiting.argmax()]
                same = (exposed == pattern).all(axis=1)
                complete = known[pattern].all(axis=0)
                alike.setdefault(complete.tobytes(), ([], complete))[0].append(np.flatnonzero(same))
                waiting &= ~same
        return [
            (np.concatenate(sets), window[complete]) for sets, complete in alike.values() if complete.any()
        ]

    def _finder_on(self, row: int) -> TailFinder:
        """A shift of correlations is fitted once a year, on the window of the year before's last day."""
        anchor = -1
        if self.shift:
            new_year = int(np.searchsorted(self.calendar, self.calendar[row].astype("datetime64[Y]")))
            earliest = self.windows.rows[min(self.fewest, len(self.windows.rows)) - 1]
            anchor = min(max(new_year - 1, int(earliest)), row)
        kept = self._finder  # read once: another thread may be on another year
        if kept is None or kept[0] != anchor:
            moves = (
                shift_correlations(self.moves, self.windows.on(anchor), self.shift)
                if self.shift
                else self.moves
            )
            kept = self._finder = anchor, TailFinder(self.model.terms(moves))
        return kept[1]


@stage
def _historical_var(run: Run, trade_types: TradeTypes) -> HistoricalVar:
    exposure = exposures(run, trade_types)
    loss = run.zeros()
    rows, scenarios, rank = np.zeros((3, *run.shape), dtype=np.int32)
    for span, rules in run.regimes(f"{run.division}.var.", *_WHAT_IFS):
        simulation = _Simulation(run, rules, run.days[span])
        days = range(span.start, span.stop)
        tasks = (partial(simulation.outcome, exposure[day], run.offset + day) for day in days)
        outcomes = track(in_threads(tasks, pays=is_wide(run)), "Historical VaR", len(days))
        for day, found in zip(days, outcomes, strict=True):
            loss[day], rows[day] = found.loss, found.row
            scenarios[day], rank[day] = found.scenarios, found.rank
        _note_gaps(run, simulation)
    if not np.isfinite(exposure.sum()):
        day, portfolio = np.argwhere(~np.isfinite(exposure).all(axis=2))[0]
        raise InputError(
            f"{run.book.portfolios.index[portfolio]} holds a security with no sensitivities on "
            f"{run.days[day]}."
        )
    dates = np.where(loss > 0, run.calendar[rows], np.datetime64("NaT", "D"))
    return HistoricalVar(np.maximum(loss, 0) + 0.0, dates, scenarios, rank)


def historical_var(run: Run, trade_types: TradeTypes = None) -> HistoricalVar:
    """The simulation of every day and portfolio, on all positions or those of some trade types."""
    return _historical_var(run, trade_types)


def var_model(run: Run, trade_types: TradeTypes = None) -> Dollars:
    """The VaR of the simulated positions, before haircuts, the bid-ask charge and floors."""
    return _historical_var(run, trade_types).amount


def var_of(run: Run, day: int, quantities: Any, as_of: int | None = None) -> Floats:
    """The VaR on `run.days[day]` of any books, given as quantities of books × securities.

    `as_of` is the calendar row at which the scenarios stop, if not that day's own.
    """
    day %= len(run.days)
    books = sparse.csr_array(quantities)
    securities = np.unique(books.indices[books.data != 0])
    if len(unpriced := securities[np.isnan(unit_values(run)[day, securities])]):
        raise InputError(f"{run.division.upper()} cannot value {named(run, unpriced)} on {run.days[day]}.")
    exposure = (
        books[:, securities] @ unit_exposures(run, slice(day, day + 1), securities, simulated_only=True)[0]
    )
    row = run.offset + day if as_of is None else min(as_of, run.offset + day)
    return np.maximum(var_scenarios(run, day, exposure, row).loss, 0) + 0.0


def var_scenarios(run: Run, day: int, exposure: Floats, row: int) -> VarScenarios:
    """The scenario that sets the VaR of each of portfolios × terms, among those known on a calendar row."""
    return _simulation_on(run, day).outcome(exposure, row)


def scenario_profits(run: Run, day: int, exposure: Floats, row: int) -> tuple[Ints, Floats]:
    """The calendar rows of the scenarios known on `row`, and their profits in dollars, scenarios × portfolios."""
    return _simulation_on(run, day).profits(exposure, row)


def var_contributions(run: Run, day: int, portfolio: int) -> pd.DataFrame:
    """Each simulated position's loss in the scenario behind the VaR, largest first. They sum to the VaR."""
    day %= len(run.days)
    book = run.book.net(run.days[day])[[portfolio]]
    simulated = ~by_haircut(run)[day, book.indices]
    securities, quantity = book.indices[simulated], book.data[simulated]
    exposure = (
        quantity[:, None] * unit_exposures(run, slice(day, day + 1), securities, simulated_only=True)[0]
    )
    found = _simulation_on(run, day).outcome(exposure.sum(axis=0)[None], run.offset + day)
    table = pd.DataFrame(
        {
            "security": run.inputs.securities.index[securities],
            "quantity": quantity,
            "market_value": quantity * unit_values(run)[day, securities],
            "contribution": -exposure @ found.terms[0] * (found.loss[0] > 0) + 0.0,
        }
    )
    return table.sort_values("contribution", ascending=False, kind="stable", ignore_index=True)


def _simulation_on(run: Run, day: int) -> _Simulation:
    spans = run.regimes(f"{run.division}.var.", *_WHAT_IFS)
    span = next(span for span, _ in spans if day < span.stop)
    return _kept_simulation(run, span.start)


@stage
def _kept_simulation(run: Run, day: int) -> _Simulation:
    return _Simulation(run, run.rules(day), run.days[day:])


def _note_gaps(run: Run, simulation: _Simulation) -> None:
    def listed(factors: set[int]) -> str:
        table = simulation.model.factors.iloc[sorted(factors)]
        kinds = table.groupby("kind", sort=False)["label"]
        return ", ".join(
            labels.iloc[0] if len(labels) == 1 else str(kind).replace("_", " ") for kind, labels in kinds
        )

    if simulation.partial:
        message = (
            f"Part of {run.division.upper()}'s scenario window has no data for: "
            f"{listed(simulation.partial)}. A portfolio exposed to these gets the greater of its VaR over "
            "the complete scenarios, and its VaR over all scenarios with the missing moves held still."
        )
        run.note(Note("warning", "partial_factor_history", message))
    if simulation.unmeasured:
        message = (
            f"{run.division.upper()}'s VaR omits or understates the risk of: "
            f"{listed(simulation.unmeasured)}. With too little history, a factor is held still where it "
            "has none."
        )
        run.note(Note("warning", "factor_not_measured", message))
