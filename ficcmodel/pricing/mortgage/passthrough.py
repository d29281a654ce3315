"""Prices and sensitivities of mortgage pass-throughs.

A pass-through with coupon c, surviving balance B, discount factor D and forward rate f is worth

    P = 1 + E[ ∫ B(t) D(t) (c − f(t)) dt ]

per unit of current face, without accrued interest. The mean is over a weighted fan of rate paths,
shifted so that it prices the Treasury curve exactly. Balances run off faster on the low paths, which
gives negative convexity and a cost of volatility.

Prices are computed on a grid of cohorts and remaining terms (`Grid`), and pools are interpolated on it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ficcmodel.base.arrays import Flags, Floats, Ints
from ficcmodel.base.threads import in_threads
from ficcmodel.inputs.tables.core import PROGRAMS
from ficcmodel.pricing.curves import KEY_TENORS, par_rate, weights
from ficcmodel.pricing.mortgage.prepayment import TERM_YEARS, Cohorts, MortgageModel, scheduled_balance

TIMES = np.array([0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8.5, 10, 12.5, 15, 17.5, 20, 25, 30, 40])
"""The edges of the time steps, in years. They are also the remaining terms of the grid."""
COUPON_STEP = 0.0025
REFERENCE_TENOR = 10.0
"""Mortgage rates follow the Treasury par yield of this tenor."""
SLOPE_TENOR = 2.0
"""The curve's slope is the reference yield less the par yield of this tenor."""
REFERENCE_KEY = int(np.searchsorted(KEY_TENORS, REFERENCE_TENOR))
KEY_RATES, BASIS, VOLATILITY, CONVEXITY = slice(0, len(KEY_TENORS)), -3, -2, -1

_STEPS = np.diff(TIMES)
_MIDDLES = TIMES[:-1] + _STEPS / 2
_FORWARD_WEIGHTS = np.diff(TIMES[:, None] * weights(TIMES), axis=0) / _STEPS[:, None]
_BACK_FROM_MIDDLE = np.eye(len(_STEPS)) / 2 - np.tri(len(_STEPS)).T  # minus the sum up to each middle
_RATE_BUMP = 0.0025
_NUDGE = 1e-6
_FAN_WIDTH = 1.3  # affects only how fast the mean over paths converges
_THREADED_ROWS = 100
_BLOCK = 100_000  # numbers in one block of markets: small enough to stay in the processor's cache


@dataclass(frozen=True)
class MortgageMarkets:
    """A row is one day or one scenario.

    forwards: continuous Treasury forward rates, rows × time steps. reference_yield: the Treasury yield that
    mortgage rates follow. volatility: yearly standard deviation of that yield. basis: the change in each
    program's spread, rows × programs. slope: see `SLOPE_TENOR`. excess_spread: how far the current-coupon
    spread stands above its normal level.
    """

    forwards: Floats
    reference_yield: Floats
    volatility: Floats
    basis: Floats
    slope: Floats
    excess_spread: Floats

    @property
    def level(self) -> Floats:
        """What mortgage rates follow: the reference yield plus the excess spread."""
        return self.reference_yield + self.excess_spread

    def __getitem__(self, rows: slice) -> "MortgageMarkets":
        return MortgageMarkets(*(values[rows] for values in vars(self).values()))

    def shifted(self, **moves: float) -> "MortgageMarkets":
        """These markets with the named fields moved."""
        return replace(self, **{name: getattr(self, name) + move for name, move in moves.items()})


def curve_state(zeros: Floats) -> tuple[Floats, Floats]:
    """The reference yield and the slope of each curve of ... × key tenors."""
    reference = par_rate(zeros, REFERENCE_TENOR)
    return reference, reference - par_rate(zeros, SLOPE_TENOR)


def markets_from(
    zeros: Floats, volatility: Floats, basis: Floats | None = None, excess_spread: Floats | float = 0.0
) -> MortgageMarkets:
    """Markets from key zero rates, rows × key tenors."""
    basis = np.zeros((len(zeros), len(PROGRAMS))) if basis is None else basis
    (reference, slope), excess = curve_state(zeros), np.broadcast_to(excess_spread, len(zeros))
    return MortgageMarkets(zeros @ _FORWARD_WEIGHTS.T, reference, volatility, basis, slope, excess)


class Grid:
    """The cells (cohort and remaining term) that surround some pools while their terms stay in a range."""

    def __init__(
        self, program: Ints, coupon: Floats, is_tba: Flags, shortest: Floats, longest: Floats
    ) -> None:
        steps = np.round(coupon / COUPON_STEP, 9)
        self._upper_share = steps - np.floor(steps)
        sides = np.stack([np.floor(steps), np.ceil(steps)]).astype(int)
        keys = np.stack(np.broadcast_arrays(program, sides, is_tba), axis=-1).reshape(-1, 3)
        unique, cohort = np.unique(keys, axis=0, return_inverse=True)
        self.cohorts = Cohorts(unique[:, 0], unique[:, 1] * COUPON_STEP, unique[:, 2].astype(bool))
        self._cohort = cohort.reshape(2, -1)
        nodes = np.arange(len(TIMES))
        spanned = (nodes >= _locate(shortest)[0][:, None]) & (nodes <= _locate(longest)[0][:, None] + 1)
        used = np.zeros((len(unique), len(TIMES)), dtype=bool)
        for side in self._cohort:
            np.logical_or.at(used, side, spanned)
        self.cell_cohort, term_node = np.nonzero(used)
        self.cell_term = TIMES[term_node]
        self._cell = (np.cumsum(used) - 1).reshape(used.shape)

    def interpolate(self, by_cell: Floats, term: Floats, which: Ints | slice = slice(None)) -> Floats:
        """Rows × pools × ... from rows × cells × ..., for the pools `which` with terms of rows × pools."""
        cells, shares = self._corners(term, which, len(by_cell))
        matrix = sparse.csr_array(
            (shares.ravel(), cells.ravel(), np.arange(0, cells.size + 1, cells.shape[-1])),
            shape=(cells.size // cells.shape[-1], len(by_cell) * len(self.cell_term)),
        )
        values = matrix @ by_cell.reshape(matrix.shape[1], *by_cell.shape[2:])
        return np.asarray(values).reshape(*cells.shape[:2], *by_cell.shape[2:])

    def spread(self, amounts: Floats, term: Floats) -> Floats:
        """Rows × cells from amounts of rows × pools: each pool's amount, shared among the cells around it."""
        cells, shares = self._corners(term, slice(None), len(amounts))
        size = len(amounts) * len(self.cell_term)
        return (
            np.bincount(cells.ravel(), (shares * amounts[..., None]).ravel(), size)
            .reshape(len(amounts), -1)
            .astype(float)
        )

    def _corners(self, term: Floats, which: Ints | slice, rows: int) -> tuple[Ints, Floats]:
        """Places in a flat rows × cells array, and their weights; both rows × pools × corners."""
        node, later = _locate(term)
        upper, start = self._upper_share[which], np.arange(rows)[:, None] * len(self.cell_term)
        sides = (1 - upper, upper) if upper.any() else (1 - upper,)
        shape = (rows, len(upper), 2 * len(sides))
        cells, shares = np.empty(shape, dtype=np.intp), np.empty(shape)
        for side, share in enumerate(sides):
            cell = start + self._cell[self._cohort[side, which], node]
            cells[..., 2 * side], cells[..., 2 * side + 1] = cell, cell + 1
            shares[..., 2 * side], shares[..., 2 * side + 1] = share * (1 - later), share * later
        return cells, shares


def tba_grid(program: Ints | int, coupons: Floats) -> tuple[Grid, Floats]:
    """The grid of some TBAs, and their terms as the one row that `Grid.interpolate` takes."""
    programs = np.broadcast_to(program, len(coupons))
    term = TERM_YEARS[programs]
    return Grid(programs, coupons, np.ones(len(coupons), dtype=bool), term, term), term[None]


def _locate(term: Floats) -> tuple[Ints, Floats]:
    """The node at or below each term, and how far the term lies toward the next."""
    place = np.interp(term, TIMES, np.arange(len(TIMES)))
    node = np.minimum(place.astype(np.intp), len(TIMES) - 2)
    return node, place - node


@dataclass(frozen=True)
class CellRisk:
    """The price per unit face and its derivatives, rows × cells.

    key_rates (rows × cells × key tenors): by each zero rate, through discounting and prepayments. basis: by
    the spread, which leaves prepayments alone. convexity: the second derivative for a parallel move of all
    rates. volatility: by volatility.
    """

    price: Floats
    key_rates: Floats
    basis: Floats
    convexity: Floats
    volatility: Floats

    @property
    def table(self) -> Floats:
        """The derivatives side by side, in the columns `KEY_RATES`, `BASIS`, `VOLATILITY` and `CONVEXITY`."""
        return np.dstack([self.key_rates, self.basis, self.volatility, self.convexity])


def clean_prices(model: MortgageModel, grid: Grid, markets: MortgageMarkets) -> Floats:
    """Price per unit of current face, rows × cells."""
    balance = _mean_balance(model, grid)
    prices = np.empty((len(markets.volatility), len(balance)))
    for rows in _blocks(model, grid, markets):
        _, excess = _path_means(model, grid.cohorts, markets[rows])
        prices[rows] = 1 + np.einsum("rct,ct->rc", excess.take(grid.cell_cohort, axis=1), balance)
    return prices


def cell_risk(
    model: MortgageModel, grid: Grid, zeros: Floats, volatility: Floats, excess_spread: Floats | float = 0.0
) -> CellRisk:
    """Exact derivatives for discounting, and finite differences for what works through prepayments or the slope.

    The excess spread stays still: its moves are the basis.
    """
    markets = markets_from(zeros, volatility, excess_spread=excess_spread)
    balance = _mean_balance(model, grid)
    prices = np.empty((len(markets.volatility), len(balance)))
    forwards = np.empty((*prices.shape, len(_STEPS)))
    for rows in _blocks(model, grid, markets):
        means = _path_means(model, grid.cohorts, markets[rows])
        annuity, excess = (mean.take(grid.cell_cohort, axis=1) * balance for mean in means)
        from_here = np.cumsum(excess[..., ::-1], axis=-1)[..., ::-1]
        prices[rows] = 1 + from_here[..., 0]
        forwards[rows] = -annuity - _STEPS * (from_here - excess / 2)
    bump = _RATE_BUMP
    repricings = (
        partial(clean_prices, model, grid, moved)
        for moved in (
            markets.shifted(forwards=bump, reference_yield=bump),
            markets.shifted(forwards=-bump, reference_yield=-bump),
            markets.shifted(volatility=_NUDGE),
            markets.shifted(slope=_NUDGE),
        )
    )
    up, down, wilder, steeper = in_threads(repricings, pays=len(prices) >= _THREADED_ROWS)
    basis = forwards.sum(axis=-1)
    through_prepayments = (up - down) / (2 * bump) - basis
    reference, slope = curve_state(zeros[:, None] + np.eye(len(KEY_TENORS)) * _NUDGE)
    by_reference = through_prepayments[..., None] * (reference - markets.reference_yield[:, None])[:, None]
    by_slope = (steeper - prices)[..., None] / _NUDGE * (slope - markets.slope[:, None])[:, None]
    return CellRisk(
        price=prices,
        key_rates=forwards @ _FORWARD_WEIGHTS + (by_reference + by_slope) / _NUDGE,
        basis=basis,
        convexity=(up + down - 2 * prices) / bump**2,
        volatility=(wilder - prices) / _NUDGE,
    )


@cache
def _fan(paths: int) -> tuple[Floats, Floats]:
    """Values and probabilities that stand for a standard normal variable, with its variance exactly.

    They are the quantiles of a wider normal, weighted by the ratio of the densities. Equally likely values miss
    the tails, and Gauss-Hermite nodes are too sparse where the prepayment curve is steep.
    """
    values = _FAN_WIDTH * ndtri((np.arange(paths) + 0.5) / paths)
    chances = np.exp(-(values**2) / 2 * (1 - _FAN_WIDTH**-2))
    chances /= chances.sum()
    return values / np.sqrt(chances @ values**2), chances


def _blocks(model: MortgageModel, grid: Grid, markets: MortgageMarkets) -> Iterator[slice]:
    size = max(1, _BLOCK // (model.paths * len(_STEPS) * max(1, len(grid.cohorts.coupon))))
    return (slice(start, start + size) for start in range(0, len(markets.volatility), size))


def _mean_balance(model: MortgageModel, grid: Grid) -> Floats:
    """The scheduled balance over each time step by Simpson's rule, cells × time steps."""
    note_rate = grid.cohorts.coupon[grid.cell_cohort, None] + model.note_rate_spread
    start, middle, end = (
        scheduled_balance(note_rate, grid.cell_term[:, None], at) for at in (TIMES[:-1], _MIDDLES, TIMES[1:])
    )
    return (start + 4 * middle + end) / 6


def _path_means(model: MortgageModel, cohorts: Cohorts, markets: MortgageMarkets) -> tuple[Floats, Floats]:
    """∫ S D dt and ∫ S D (c − f) dt over each time step, rows × cohorts × time steps. S is survival."""
    reversion = 2 * model.mean_reversion
    deviation = np.sqrt(-np.expm1(-reversion * _MIDDLES) / reversion)
    values, chances = _fan(model.paths)
    shifts = markets.volatility[:, None, None] * values[:, None] * deviation
    mispricing = np.log(chances @ np.exp(-np.cumsum(shifts * _STEPS, axis=-1)))
    drift = np.diff(mispricing, axis=-1, prepend=0) / _STEPS
    level_spread = (
        model.option_adjusted_spread
        + model.spread_discounting * markets.excess_spread
        + model.slope_discounting * markets.slope
    )
    spread = level_spread[:, None] + markets.basis[:, cohorts.program]
    # Rows × cohorts × (paths × time steps): NumPy is quick only along a long last axis.
    rows, steps = len(shifts), len(_STEPS)
    rate = (shifts + (markets.forwards + drift)[:, None]).reshape(rows, 1, -1)
    column = Cohorts(cohorts.program[:, None], cohorts.coupon[:, None], cohorts.is_tba[:, None])
    incentive = model.incentive(cohorts, markets.level)[..., None]
    decay = model.hazard(column, incentive, shifts.reshape(rate.shape))
    decay += spread[..., None]
    decay += rate
    decay *= np.tile(_STEPS, len(chances))
    # The mean of exp(−x) over a step is its middle value times sinh(h) / h, with h half the step's decay.
    surviving = (decay.reshape(-1, steps) @ _BACK_FROM_MIDDLE).reshape(decay.shape)
    np.exp(surviving, out=surviving)
    decay *= decay
    decay += 24
    surviving *= decay
    by_path, weight = (rows, len(cohorts.coupon), len(chances), steps), chances / 24
    annuity = weight @ surviving.reshape(by_path) * _STEPS
    surviving *= rate
    funding = weight @ surviving.reshape(by_path) * _STEPS
    return annuity, annuity * (12 * np.log1p(cohorts.coupon / 12) - spread)[..., None] - funding
