"""Market values by bucket, and the largest positions. No rate enters, so a change of one reuses it all."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints
from ficcmodel.engine.run import Run, stage
from ficcmodel.risk.equity.classification import BUCKETS, MODELLED, buckets, is_modelled, require_prices
from ficcmodel.risk.equity.holdings import Ledger, PositionBlock, blocks, family_issued, netted
from ficcmodel.risk.equity.prices import unit_values, universe


@dataclass(frozen=True)
class Exposure:
    """gross: absolute value, days × portfolios × `BUCKETS`. long, short: of modelled positions only."""

    gross: Dollars
    long: Dollars
    short: Dollars


def position_buckets(run: Run, ledger: Ledger, block: PositionBlock) -> Ints:
    """Each position's place in `BUCKETS`, long Family-Issued Securities apart."""
    bucket, family = block.take(buckets(run)), family_issued(run, ledger)
    if family.any():
        own = family[block.source]
        is_bond = universe(run)["is_bond"].to_numpy()[netted(run, ledger).security[block.source][own]]
        bucket[own] = BUCKETS.index("family_equity") + is_bond
    return bucket


def modelled_values(run: Run, ledger: Ledger, block: PositionBlock, unit: Floats) -> Floats:
    """Each position's quantity times `unit` (days × securities), and 0 if it is long Family-Issued."""
    values, family = block.quantity * block.take(unit), family_issued(run, ledger)
    if family.any():
        values[family[block.source]] = 0.0
    return np.asarray(values)


@stage
def modelled_unit_values(run: Run) -> Floats:
    """`unit_values`, and 0 for the securities that take a haircut."""
    return np.where(is_modelled(run), unit_values(run), 0.0)


@stage
def exposure(run: Run, ledger: Ledger) -> Exposure:
    """A ledger's market values."""
    require_prices(run)
    count, modelled = len(BUCKETS), len(MODELLED)
    result = Exposure(np.zeros((*run.shape, count)), run.zeros(), run.zeros())
    for block in blocks(run, netted(run, ledger), label="NSCC market values"):
        values = block.quantity * block.take(unit_values(run))
        side = position_buckets(run, ledger, block) + np.int8(count) * (values < 0)
        sums = np.abs(block.by_group(values, side, 2 * count))
        result.gross[block.days] = sums[..., :count] + sums[..., count:]
        result.long[block.days] = sums[..., :modelled].sum(axis=-1)
        result.short[block.days] = sums[..., count : count + modelled].sum(axis=-1)
    return result


def bears_gap_risk(run: Run) -> Flags:
    """All securities but the diversified ETFs."""
    securities = universe(run)
    return np.asarray(~(securities["diversified"] & (securities["type"] == "etf")), dtype=bool)


@stage
def two_largest(run: Run, ledger: Ledger) -> Dollars:
    """The absolute values of the two largest non-diversified modelled positions, days × portfolios × 2."""
    largest, bears = np.zeros((*run.shape, 2)), bears_gap_risk(run)
    unit = modelled_unit_values(run) if bears.all() else modelled_unit_values(run) * bears
    for block in blocks(run, netted(run, ledger), label="NSCC concentration"):
        sizes = np.abs(modelled_values(run, ledger, block, unit))
        counts = np.diff(block.bounds)
        filled = counts > 0
        starts, found = block.bounds[:-1][filled], largest[block.days].reshape(-1, 2)
        found[filled, 0] = np.maximum.reduceat(sizes, starts)
        tops = np.flatnonzero(sizes == np.repeat(found[:, 0], counts))
        sizes[tops[np.searchsorted(tops, starts)]] = 0.0
        found[filled, 1] = np.maximum.reduceat(sizes, starts)
    return largest


def positions(run: Run, ledger: Ledger, day: int, portfolio: int) -> pd.DataFrame:
    """One portfolio's net positions on one day, largest first: `column`, `quantity`, `value` and `bucket`."""
    column, quantity, bucket = np.zeros(0, np.intp), np.zeros(0), np.zeros(0, np.intp)
    for block in blocks(run, netted(run, ledger), slice(day, day + 1)):
        mine = slice(block.bounds[portfolio], block.bounds[portfolio + 1])
        column, quantity = block.slot[mine].astype(np.intp), block.quantity[mine]
        bucket = position_buckets(run, ledger, block)[mine].astype(np.intp)
    value = quantity * unit_values(run)[day, column]
    columns = {"column": column, "quantity": quantity, "value": value, "bucket": np.array(BUCKETS)[bucket]}
    table = pd.DataFrame(columns, index=universe(run).index[column])
    return table.iloc[np.argsort(-np.abs(value), kind="stable")]
