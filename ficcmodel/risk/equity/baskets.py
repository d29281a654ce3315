"""ETF baskets: which one applies on each day, whether it can be trusted, and positions split by it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ficcmodel.base.arrays import Flags, Floats, Ints, as_days
from ficcmodel.base.errors import InputError
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import UNDATED
from ficcmodel.risk.equity.holdings import PositionBlock
from ficcmodel.risk.equity.prices import history, unit_values, universe


@dataclass(frozen=True)
class Baskets:
    """shares: constituents per fund share, baskets × securities, sparse.

    in_use: the row of `shares` for each of days × securities, or -1 with no reliable basket.
    doubted: days × securities on which there is a basket, but an unreliable one.
    """

    shares: sparse.csr_array
    in_use: Ints
    doubted: Flags


@stage
def baskets(run: Run) -> Baskets:
    """A basket is unreliable if so flagged, too old, short of a current price, or worth more or less than
    the fund by over the tolerance."""
    names = universe(run).index
    in_use = np.full((len(run.days), len(names)), -1, dtype=np.int32)
    doubted = np.zeros(in_use.shape, dtype=bool)
    table = run.inputs.tables.get("baskets")
    if table is None or table.empty:
        return Baskets(sparse.csr_array((0, len(names))), in_use, doubted)
    table = table.assign(
        fund=names.get_indexer(pd.Index(table["etf"])), column=names.get_indexer(pd.Index(table["security"]))
    )
    table = table[table["fund"] >= 0].fillna({"date": pd.Timestamp(UNDATED)})
    _require_funds(table, universe(run)["type"].to_numpy(str))
    table = table.assign(unreliable=table["unreliable"] | (table["column"] < 0))
    grouped = table.groupby(["fund", "date"], sort=True)
    heads, number = grouped["unreliable"].any().reset_index(), grouped.ngroup().to_numpy()
    entries = (table["shares"].to_numpy(float), (number, table["column"].clip(lower=0).to_numpy()))
    shares = sparse.csr_array(entries, shape=(len(heads), len(names)))
    values, quoted = unit_values(run), history(run).quoted[-len(run.days) :]
    tolerance = run.daily("nscc.mla.basket.tolerance")[:, 0]
    oldest = run.daily("nscc.mla.basket.oldest_days")[:, 0]
    for _, dated in heads.groupby("fund"):
        dates, rows = as_days(dated["date"]), dated.index.to_numpy()
        at = np.searchsorted(dates, run.days, "right") - 1
        days = np.flatnonzero(at >= 0)
        at, column = at[days], int(dated["fund"].iloc[0])
        held = shares[rows[at]].tocoo()
        worth = np.bincount(held.row, held.data * values[days[held.row], held.col], len(days))
        unpriced = np.bincount(held.row, ~quoted[days[held.row], held.col], len(days)) > 0
        stale = (dates[at] != UNDATED) & ((run.days[days] - dates[at]).astype(int) > oldest[days])
        astray = np.abs(worth - values[days, column]) > tolerance[days] * values[days, column]
        doubted[days, column] = dated["unreliable"].to_numpy()[at] | unpriced | stale | astray
        in_use[days, column] = np.where(doubted[days, column], -1, rows[at])
    return Baskets(shares, in_use, doubted)


def _require_funds(table: pd.DataFrame, types: np.typing.NDArray[np.str_]) -> None:
    wrong = table[types[table["fund"].to_numpy()] != "etf"]
    if len(wrong):
        row = wrong.iloc[0]
        raise InputError(
            f"{row['file']}, row {row['row']}: {row['etf']} has a basket, but its `type` is not etf."
        )


def decomposed(known: Baskets, block: PositionBlock, quantity: Floats, split: Flags) -> PositionBlock:
    """The block with the positions flagged in `split` replaced by their constituents, netted with the rest.

    `quantity` stands for the block's own. The result has no `source`.
    """
    width = known.in_use.shape[1]
    shape = (len(block.bounds) - 1, block.shape[0] * width)
    funds, place = np.unique(block.slot[split], return_inverse=True)
    parts = known.shares[known.in_use[block.days].ravel()[funds]]
    slots = parts.indices + np.repeat(funds - funds % width, np.diff(parts.indptr))
    contents = sparse.csr_array((parts.data, slots, parts.indptr), shape=(len(funds), shape[1]))
    held = sparse.csr_array((quantity[split], (block.only(split).cell, place)), shape=(shape[0], len(funds)))
    added = held @ contents
    added.sort_indices()  # sorted rows are added by merging, which is much quicker
    net = sparse.csr_array((np.where(split, 0.0, quantity), block.slot, block.bounds), shape) + added
    return PositionBlock(block.days, block.shape, net.indptr, net.indices, slice(0), net.data)
