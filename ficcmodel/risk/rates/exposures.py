"""The risk factors of all of a division's pricers together, and each portfolio's exposure to them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Floats, Ints
from ficcmodel.base.threads import in_threads
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.rates.holdings import TradeTypes, block_days, blocks, held_rows, is_wide
from ficcmodel.risk.rates.pricer import Pricer
from ficcmodel.risk.rates.valuation import by_haircut, pricers, unit_values


@dataclass(frozen=True, eq=False)
class PricerFactorIndex:
    """A pricer, and where its factors and its convexity stand among the terms."""

    pricer: Pricer
    factors: Ints
    convexity: Ints


@dataclass(frozen=True, eq=False)
class FactorModel:
    """Profit is linear in the *terms*: each factor's move, then half the squared move in each direction."""

    factors: pd.DataFrame
    directions: Floats
    placed: tuple[PricerFactorIndex, ...]

    @property
    def size(self) -> int:
        """The number of terms."""
        return len(self.factors) + len(self.directions)

    def terms(self, moves: Floats) -> Floats:
        """Scenarios × terms from scenarios × factors. A factor with no data (NaN) is held still."""
        moves = np.nan_to_num(moves)
        return np.hstack([moves, (moves @ self.directions.T) ** 2 / 2])


@stage
def factor_model(run: Run) -> FactorModel:
    """The factors and directions of every pricer, each listed once."""
    own = [pricer.factors(run) for pricer in pricers(run)]
    factors = pd.concat(own)
    factors = factors[~factors.index.duplicated()].rename_axis("factor")
    directions: dict[tuple[float, ...], int] = {}
    placed = []
    for pricer, table in zip(pricers(run), own, strict=True):
        columns = factors.index.get_indexer(table.index)
        local = pricer.directions(run)
        widened = np.zeros((len(local), len(factors)))
        widened[:, columns] = local
        at = [directions.setdefault(tuple(row), len(directions)) for row in widened]
        placed.append(PricerFactorIndex(pricer, columns, len(factors) + np.array(at, dtype=np.int64)))
    return FactorModel(factors, np.array(list(directions)).reshape(-1, len(factors)), tuple(placed))


@stage
def factor_moves(run: Run, horizon: int) -> Floats:
    """Overlapping moves that end on each day, calendar × factors; NaN where a factor has no data."""
    model = factor_model(run)
    moves = np.full((len(run.calendar), len(model.factors)), np.nan)
    for part in model.placed:
        moves[:, part.factors] = part.pricer.moves(run, horizon)
    return moves


def by_pricer(run: Run, securities: Ints) -> Iterator[tuple[PricerFactorIndex, Ints, Ints]]:
    """Each pricer with the places, in ascending `securities` and in its own list, of those that it prices."""
    for part in factor_model(run).placed:
        own = held_rows(run, part.pricer.types)
        _, here, there = np.intersect1d(securities, own, assume_unique=True, return_indices=True)
        if len(here):
            yield part, here, there


def unit_exposures(run: Run, days: slice, securities: Ints, *, simulated_only: bool) -> Floats:
    """Profit per unit of each term and unit held, days × `securities` (ascending rows) × terms."""
    unit_values(run)
    exposures = np.zeros((len(run.days[days]), len(securities), factor_model(run).size))
    for part, here, there in by_pricer(run, securities):
        found = part.pricer.sensitivities(run, days, there)
        own = np.concatenate([found.deltas, found.gammas], axis=2)
        exposures[:, here] = own @ np.eye(exposures.shape[2])[np.r_[part.factors, part.convexity]]
    if simulated_only:
        exposures[by_haircut(run)[days][:, securities]] = 0
    return exposures


@stage
def exposures(run: Run, trade_types: TradeTypes, *, simulated_only: bool = True) -> Floats:
    """Profit per unit of each term, days × portfolios × terms, of the simulated positions or of all."""
    summed = np.empty((*run.shape, factor_model(run).size))
    tasks = (
        partial(block.net, unit_exposures(run, block.days, block.securities, simulated_only=simulated_only))
        for block in blocks(run, trade_types, "Sensitivities")
    )
    for days, own in zip(block_days(run), in_threads(tasks, pays=is_wide(run)), strict=True):
        summed[days] = own
    return summed
