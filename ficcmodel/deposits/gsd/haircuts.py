"""GSD's haircut method, for short bonds and securities with no sensitivities (SR-FICC-2026-002).

Positions net within a bucket. Buckets that have an index combine through the correlations of its returns, and
those with a set rate are added outright. Rates and correlations use only the returns that have ended by each day.
"""

import numpy as np

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints, cents, ratio
from ficcmodel.charges import haircut
from ficcmodel.deposits.gsd import benchmarks
from ficcmodel.deposits.gsd.groups import HAIRCUT_BUCKETS, groups_of
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.rates import stages as ficc
from ficcmodel.risk.rates.holdings import block_days, held_rows

HAS_INDEX = np.array([bool(bucket.index) for bucket in HAIRCUT_BUCKETS])
_SHORT = np.array([bucket.short for bucket in HAIRCUT_BUCKETS])
_DIAGONAL = np.eye(len(HAIRCUT_BUCKETS), dtype=bool)


@stage
def haircut_charge(run: Run) -> Dollars:
    """Haircuts on the positions that the simulation leaves out."""
    values = haircut_values(run)
    return cents(np.concatenate([charge_on(run, values[days], days) for days in block_days(run)]))


def charge_on(run: Run, values: Dollars, days: slice) -> Dollars:
    """The haircuts of any books on some days, from their values by bucket, days × books × `HAIRCUT_BUCKETS`."""
    return np.asarray(np.einsum("...b,...b->...", values, marginal_rates(run, values, days)))


def marginal_rates(run: Run, values: Dollars, days: slice) -> Floats:
    """What a further dollar in each bucket adds to the haircuts of those books; shaped like `values`."""
    offset = HAS_INDEX & ~is_gross(run)[days]
    return haircut.marginal_rates(
        values, haircut_rates(run)[days, None], correlations(run)[days], offset[:, None]
    )


def is_gross(run: Run) -> Flags:
    """A column: the days on which no position offsets another."""
    return np.asarray(run.daily("gsd.haircut.base") == "gross")


@stage
def bucket_codes(run: Run) -> Ints:
    """Each security's place in `HAIRCUT_BUCKETS`, days × securities; -1 where it is simulated."""
    return np.where(ficc.by_haircut(run), ficc.group_codes(run, groups_of(HAIRCUT_BUCKETS)), -1)


def haircut_values(run: Run) -> Dollars:
    """What the haircuts multiply, days × portfolios × `HAIRCUT_BUCKETS`."""
    return ficc.net_or_gross(run, groups_of(HAIRCUT_BUCKETS), is_gross(run), "haircut")


@stage
def haircut_rates(run: Run) -> Floats:
    """Fractions of value, days × `HAIRCUT_BUCKETS`; 0 for the index of a product that nobody holds."""
    moves = benchmarks.tail_moves(run, lambda horizon: _index_returns(run, horizon))
    rates = benchmarks.checked(run, moves, "Treasury")
    for column, bucket in enumerate(HAIRCUT_BUCKETS):
        if bucket.set_rate:
            rates[:, [column]] = run.daily(bucket.set_rate)
        elif bucket.unmodelled:
            rates[:, [column]] *= run.daily("gsd.haircut.unmodelled_multiplier")
    return np.asarray(rates * run.daily("gsd.haircut.multiplier"))


@stage
def correlations(run: Run) -> Floats:
    """Between the buckets' index returns, days × `HAIRCUT_BUCKETS` × `HAIRCUT_BUCKETS`.

    Those of the short buckets are zero until `gsd.haircut.short_buckets_correlated` is set.
    """
    parts = []
    for days, rules in run.regimes("gsd.var.horizon", "gsd.haircut.lookback"):
        history = _index_returns(run, rules["gsd.var.horizon_days"])
        rows = run.offset + np.arange(days.start, days.stop)
        window = round(rules["gsd.haircut.lookback_years"] * benchmarks.DAYS_A_YEAR)
        parts.append(_trailing_correlations(history, rows, window))
    matrix, shift = np.concatenate(parts), run.daily("what_if.correlation_shift")[..., None]
    matrix += np.abs(shift) * ((shift > 0) - matrix)
    counted = ~_SHORT | run.daily("gsd.haircut.short_buckets_correlated")
    return np.where(_DIAGONAL, 1.0, matrix * counted[:, :, None] * counted[:, None, :])


def _trailing_correlations(history: Floats, rows: Ints, window: int) -> Floats:
    """Pearson's, over the complete rows among the `window` that end at each of `rows`; 0 for a still series."""
    history = history[: rows[-1] + 1]
    known = ~np.isnan(history).any(axis=1, keepdims=True)
    series = np.vstack([np.zeros(history.shape[1] + 1), np.hstack([known, np.where(known, history, 0.0)])])
    totals = np.cumsum(series[:, :, None] * series[:, None, :], axis=0)
    sums = totals[rows + 1] - totals[np.maximum(rows + 1 - window, 0)]
    covariance = sums[:, 1:, 1:] - ratio(sums[:, 1:, :1] * sums[:, :1, 1:], sums[:, :1, :1])
    deviation = np.sqrt(np.maximum(np.diagonal(covariance, axis1=1, axis2=2), 0))
    return np.clip(ratio(covariance, deviation[:, :, None] * deviation[:, None, :]), -1, 1)


@stage
def _index_returns(run: Run, horizon: int) -> Floats:
    """Calendar × `HAIRCUT_BUCKETS`: the mean return of each index's par bonds."""
    returns = np.zeros((len(run.calendar), len(HAIRCUT_BUCKETS)))
    for column, bucket in enumerate(HAIRCUT_BUCKETS):
        if bucket.index and len(held_rows(run, bucket.group.types)):
            tenors = np.isin(bucket.product.points, bucket.index)
            returns[:, column] = benchmarks.returns(run, bucket.product, horizon)[:, tenors].mean(axis=1)
    return returns
