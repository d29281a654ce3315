"""One-day variance of each portfolio's modelled positions, exponentially and evenly weighted.

Today's market values are applied to each past day's returns, which gives the portfolio's own history of
profits. The weighted mean of their squares is v′Σv for the covariance Σ with those weights and zero means,
so Σ is never formed. The last axis of every result is (exponential, even).
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np
from scipy import sparse

from ficcmodel.base.arrays import Floats, Ints
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import snapshot_rows
from ficcmodel.parameters import Rulebook
from ficcmodel.risk.equity.exposure import modelled_unit_values, modelled_values
from ficcmodel.risk.equity.holdings import (
    LEDGERS,
    Ledger,
    as_matrix,
    blocks,
    ever_holds_sfts,
    family_issued,
    netted,
)
from ficcmodel.risk.equity.prices import history, trailing_sum, universe

EXPONENTIAL, EVEN = 0, 1
_DAYS_AT_ONCE = 64
_LARGEST_BATCH = 50
_BATCH_CELLS = 2_000  # portfolios × the securities that they hold between them
_ALL: Ledger = "all"


def estimate_weights(rules: Rulebook, estimate: int) -> Floats:
    """The weight of each day of the look-back, oldest first. They sum to one."""
    decay = rules["nscc.var.decay"] if estimate == EXPONENTIAL else 1.0
    weights = decay ** np.arange(rules["nscc.var.lookback_days"], dtype=float)[::-1]
    return np.asarray(weights / weights.sum())


def observed_variance(run: Run, ledger: Ledger) -> Floats:
    """Days × portfolios × 2, in squared dollars, at the correlations in the data."""
    return np.asarray(_variances(run)[ledger])


@stage
def _variances(run: Run) -> dict[Ledger, Floats]:
    """Profits add up, so those of the ledgers also serve the books that net them.

    Netting changes only which Family-Issued Securities are long, and that rest is added.
    """
    parts = {ledger: _modelled(run, ledger) for ledger in LEDGERS}
    if any(family_issued(run, ledger).any() for ledger in LEDGERS):
        parts[_ALL] = _modelled(run, _ALL) - reduce(add, parts.values())
    parts = {ledger: held for ledger, held in parts.items() if held.nnz}
    variances = {ledger: np.zeros((*run.shape, 2)) for ledger in (*LEDGERS, _ALL)}
    snapshots, batches = run.book.snapshots(run.days), _batches(run)
    for days, returns, weights in _spans(run) if parts else ():
        unit = np.ascontiguousarray(modelled_unit_values(run)[days].T)
        for batch in batches:
            profits = {
                name: _profits(held, snapshots[days, batch], unit, returns) for name, held in parts.items()
            }
            profits[_ALL] = reduce(add, profits.values())
            for ledger, own in profits.items():
                variances[ledger][days, batch] = np.square(own) @ weights
    return {**variances, "combined": variances[_ALL] * ever_holds_sfts(run)[:, None]}


def _modelled(run: Run, ledger: Ledger) -> sparse.csr_array:
    """A ledger's net quantities without the long Family-Issued ones, snapshots × securities."""
    net, family = netted(run, ledger), family_issued(run, ledger)
    return as_matrix(run, replace(net, quantity=np.where(family, 0.0, net.quantity)) if family.any() else net)


def _batches(run: Run) -> list[slice]:
    """The portfolios that are multiplied together: many if they hold few securities between them, else one."""
    count, each = run.shape[1], max(float(np.diff(run.book.offsets).mean()), 1.0)
    size = min(max(1, int(np.sqrt(_BATCH_CELLS / each)), _BATCH_CELLS // len(universe(run))), _LARGEST_BATCH)
    return [slice(start, start + size) for start in range(0, count, size)]


def _spans(run: Run) -> Iterator[tuple[slice, Floats, Floats]]:
    """A few days at a time, with the returns of all their look-backs and the weight that each day gives to each.

    The returns are securities × past days, and the weights are days × past days × 2.
    """
    returns = history(run).returns
    for regime, rules in run.regimes("nscc.var.decay", "nscc.var.lookback_days"):
        weights = np.column_stack([estimate_weights(rules, estimate) for estimate in (EXPONENTIAL, EVEN)])
        window, lead = len(weights), len(returns) - len(run.days)
        by_security = np.ascontiguousarray(returns[lead + regime.start + 1 - window : lead + regime.stop].T)
        for start in range(regime.start, regime.stop, _DAYS_AT_ONCE):
            count = min(_DAYS_AT_ONCE, regime.stop - start)
            band, day = np.zeros((count, count + window - 1, 2)), np.arange(count)[:, None]
            band[day, day + np.arange(window)] = weights
            yield (
                slice(start, start + count),
                by_security[:, start - regime.start :][:, : band.shape[1]],
                band,
            )


def _profits(held: sparse.csr_array, snapshots: Ints, unit: Floats, returns: Floats) -> Floats:
    """What each day's positions would have made on each past day: days × portfolios × past days.

    `snapshots` is days × portfolios, `unit` securities × days and `returns` securities × past days. Only the
    securities that occur in these snapshots are multiplied.
    """
    distinct, which = np.unique(snapshots, return_inverse=True)
    rows, counts = snapshot_rows(held.indptr, distinct)
    security, occurs = held.indices[rows], np.zeros(len(unit), dtype=bool)
    occurs[security] = True
    own = np.flatnonzero(occurs)
    place = np.empty(len(unit), dtype=np.intp)
    place[own] = np.arange(len(own))
    entries = (held.data[rows], place.take(security), np.append(0, np.cumsum(counts)))
    values = sparse.csr_array(entries, (len(distinct), len(own))).toarray()[which.reshape(snapshots.shape)]
    values *= unit[own].T[:, None]
    return np.asarray(values.reshape(snapshots.size, len(own)) @ returns[own]).reshape(*snapshots.shape, -1)


@stage
def security_volatility(run: Run, estimate: int) -> Floats:
    """One-day volatility of each security's return, days × securities."""
    squares = np.square(history(run).returns)
    lead, variance = len(squares) - len(run.days), np.empty((len(run.days), squares.shape[1]))
    changing = ("nscc.var.decay",) if estimate == EXPONENTIAL else ()
    for days, rules in run.regimes("nscc.var.lookback_days", *changing):
        weights = estimate_weights(rules, estimate)
        variance[days] = trailing_sum(squares[: lead + days.stop], weights, days.stop - days.start)
    return np.sqrt(variance, out=variance)


@stage
def limiting_variances(run: Run, ledger: Ledger) -> tuple[Floats, Floats]:
    """The variance if all correlations were one, and if all were zero."""
    together, apart = np.zeros((*run.shape, 2)), np.zeros((*run.shape, 2))
    for block in blocks(run, netted(run, ledger)):
        values = modelled_values(run, ledger, block, modelled_unit_values(run))
        for estimate in (EXPONENTIAL, EVEN):
            risks = values * block.take(security_volatility(run, estimate))
            together[block.days, :, estimate] = np.square(block.total(risks))
            apart[block.days, :, estimate] = block.total(np.square(risks))
    return together, apart


@stage
def portfolio_volatility(run: Run, ledger: Ledger) -> Floats:
    """One-day standard deviation in dollars, days × portfolios × 2, after the what-if changes."""
    variance, shift = observed_variance(run, ledger), run.daily("what_if.correlation_shift")[..., None]
    if shift.any():
        together, apart = limiting_variances(run, ledger)
        variance = (1 - np.abs(shift)) * variance + np.abs(shift) * np.where(shift > 0, together, apart)
    return np.asarray(np.sqrt(variance) * run.daily("what_if.volatility_multiplier")[..., None])
