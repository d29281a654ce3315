"""One-day variance of each portfolio's modelled positions, exponentially and evenly weighted.

Today's market values are applied to each past day's returns, which gives the portfolio's own history of
profits. The weighted mean of their squares is v′Σv for the covariance Σ with those weights and zero means,
so Σ is never formed. The last axis of every result is (exponential, even).
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ficcmodel.base.arrays import Floats
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import snapshot_rows
from ficcmodel.parameters import Rulebook
from ficcmodel.risk.equity.exposure import modelled_unit_values, modelled_values
from ficcmodel.risk.equity.holdings import LEDGERS, Ledger, blocks, family_issued, netted
from ficcmodel.risk.equity.prices import history, trailing_sum, universe

EXPONENTIAL, EVEN = 0, 1
_LARGEST_DENSE = 4_000_000
_SPARSEST_DENSE = 0.05
_DAYS_AT_ONCE = 32
_ALL: Ledger = "all"


def estimate_weights(rules: Rulebook, estimate: int) -> Floats:
    """The weight of each day of the look-back, oldest first. They sum to one."""
    decay = rules["nscc.var.decay"] if estimate == EXPONENTIAL else 1.0
    weights = decay ** np.arange(rules["nscc.var.lookback_days"], dtype=float)[::-1]
    return np.asarray(weights / weights.sum())


def observed_variance(run: Run, ledger: Ledger) -> Floats:
    """Days × portfolios × 2, in squared dollars, at the correlations in the data."""
    return _variances(run)[ledger]


@stage
def _variances(run: Run) -> dict[Ledger, Floats]:
    """Profits add up, so those of the ledgers also serve the books that net them.

    Netting changes only which Family-Issued Securities are long, and that `rest` is added.
    """
    parts = [_modelled(run, ledger) for ledger in LEDGERS]
    rest = _modelled(run, "all") - sum(parts[1:], parts[0])
    variances = {ledger: np.zeros((*run.shape, 2)) for ledger in (*LEDGERS, _ALL)}
    for days, rules in run.regimes("nscc.var.decay", "nscc.var.lookback_days"):
        weights = np.column_stack([estimate_weights(rules, estimate) for estimate in (EXPONENTIAL, EVEN)])
        histories = [_profit_histories(run, held, days, len(weights)) for held in (*parts, rest)]
        for day, profits in enumerate(zip(*histories, strict=True), days.start):
            for variance, own in zip(variances.values(), (*profits[:-1], sum(profits)), strict=True):
                variance[day] = np.square(own) @ weights
    combines = np.zeros((run.shape[1], 1), dtype=bool)
    combines[run.book.snapshot_portfolio[np.diff(netted(run, "combined").offsets) > 0]] = True
    return {**variances, "combined": variances[_ALL] * combines}


def _modelled(run: Run, ledger: Ledger) -> sparse.csr_array:
    """A ledger's net quantities without the long Family-Issued ones, snapshots × securities."""
    net = netted(run, ledger)
    entries = (np.where(family_issued(run, ledger), 0.0, net.quantity), net.security, net.offsets)
    return sparse.csr_array(entries, shape=(len(net.offsets) - 1, len(universe(run))))


def _profit_histories(run: Run, held: sparse.csr_array, days: slice, window: int) -> Iterator[Floats]:
    """For each of `days`, what its positions would have made on each look-back day; portfolios × `window`."""
    returns, unit, snapshots = history(run).returns, modelled_unit_values(run), run.book.snapshots(run.days)
    first, width = len(returns) - len(run.days) + 1 - window, held.shape[1]
    since, by_security = -_DAYS_AT_ONCE, returns[:0]
    for day in range(days.start, days.stop):
        if day == days.start or not np.array_equal(snapshots[day], snapshots[day - 1]):
            rows, counts = snapshot_rows(held.indptr, snapshots[day])
            holders, security, quantity = np.flatnonzero(counts), held.indices[rows], held.data[rows]
            room, dense = len(holders) * width, None
            if 0 < room <= _LARGEST_DENSE and len(rows) >= _SPARSEST_DENSE * room:
                dense = np.zeros((len(holders), width))
                dense.ravel()[np.repeat(np.arange(0, room, width), counts[holders]) + security] = quantity
            elif len(rows):
                entries = (quantity, security, np.append(0, np.cumsum(counts)))
                thin = sparse.csr_array(entries, (len(counts), width)).tocsc()  # so returns are read in order
        profits = np.zeros((len(counts), window))
        if dense is not None:
            profits[holders] = (dense * unit[day]) @ returns[first + day : first + day + window].T
        elif len(rows):
            # A sparse product needs each security's returns side by side. One such copy serves several days.
            if day >= since + _DAYS_AT_ONCE:
                since = day
                by_security = np.ascontiguousarray(returns[first + day :][: window + _DAYS_AT_ONCE - 1].T)
            values = thin.copy()
            values.data *= np.repeat(unit[day], np.diff(thin.indptr))
            profits = (values @ by_security)[:, day - since : day - since + window]
        yield profits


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
