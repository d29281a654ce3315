"""NSCC's net positions day by day, in blocks small enough that memory does not grow with the period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from ficcmodel.base.arrays import Dollars, Flags, Floats, Ints
from ficcmodel.base.errors import InputError
from ficcmodel.base.progress import track
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import snapshot_rows
from ficcmodel.risk.equity.prices import universe

Ledger = Literal["cns", "balance_order", "sft", "combined", "all"]
"""The positions that net with each other. `combined` is all three, for portfolios that ever hold an SFT."""
LEDGERS: tuple[Ledger, ...] = ("cns", "balance_order", "sft")
_BLOCK_SIZE = 200_000


@dataclass(frozen=True)
class PositionBlock:
    """The positions of some days, sorted by day and portfolio.

    bounds: where each day's portfolio starts among the positions. cell: day × portfolios + portfolio.
    slot: day × securities + security. Days count from the block's first. source: the row in `Lines`.
    """

    days: slice
    shape: tuple[int, int]
    bounds: Ints
    cell: Ints
    slot: Ints
    source: Ints
    quantity: Floats

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each position's entry in an array of the run's days × securities."""
        return np.asarray(values[self.days].ravel().take(self.slot))

    def total(self, amounts: Floats) -> Dollars:
        """The sum of `amounts` over each day's portfolio."""
        count = len(self.bounds) - 1  # a sparse product adds in order as `bincount` does, in half the time
        by_cell = sparse.csr_array((amounts, self.cell, self.bounds), shape=(count, count))
        return np.asarray(by_cell @ np.ones(count)).reshape(self.shape)

    def by_group(self, amounts: Floats, group: Ints, count: int) -> Dollars:
        """The same by group: days × portfolios × `count`."""
        sums = np.bincount(self.cell * count + group, amounts, (len(self.bounds) - 1) * count)
        return np.asarray(sums, float).reshape(*self.shape, count)


@dataclass(frozen=True)
class Lines:
    """Positions by snapshot: snapshot i has rows `offsets[i]:offsets[i + 1]`."""

    offsets: Ints
    security: Ints
    quantity: Floats


@stage
def securities_held(run: Run) -> Ints:
    """For each row of the book, its security's place in `universe`."""
    column = universe(run).index.get_indexer(run.inputs.securities.index)[run.book.security]
    if (column < 0).any():
        name = run.inputs.securities.index[run.book.security[np.argmin(column)]]
        raise InputError(f"An NSCC portfolio holds {name}, which NSCC does not clear. Check its `type`.")
    return column.astype(np.int32)


def ledger_rows(run: Run, ledger: Ledger) -> Flags:
    """Which rows of the book belong to a ledger. Whatever is neither a Balance Order nor an SFT is CNS."""
    book = run.book
    if ledger == "cns":
        return ~book.of_type("balance_order", "sft")
    if ledger == "all":
        return np.ones(len(book.quantity), dtype=bool)
    if ledger == "combined":
        owner = np.repeat(book.snapshot_portfolio, np.diff(book.offsets))
        return np.isin(owner, np.unique(owner[book.of_type("sft")]))
    return book.of_type(ledger)


def lines(run: Run, chosen: Flags) -> Lines:
    """The chosen rows of the book as they stand, not netted."""
    rows = np.flatnonzero(chosen)
    return Lines(np.searchsorted(rows, run.book.offsets), securities_held(run)[rows], run.book.quantity[rows])


@stage
def netted(run: Run, ledger: Ledger) -> Lines:
    """A ledger's net position in each security."""
    gross = lines(run, ledger_rows(run, ledger))
    shape = (len(gross.offsets) - 1, len(universe(run)))
    matrix = sparse.csr_array((gross.quantity, gross.security, gross.offsets), shape=shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return Lines(matrix.indptr, matrix.indices, matrix.data)


@stage
def family_issued(run: Run, ledger: Ledger) -> Flags:
    """Which of a ledger's net positions are long in a security of the member's own Affiliated Family."""
    net, families = netted(run, ledger), run.book.portfolios["family"]
    known = pd.Index(families.unique())
    issuer = known.get_indexer(universe(run)["issuer_family"])
    if (issuer < 0).all():
        return np.zeros(len(net.quantity), dtype=bool)
    owner = np.repeat(known.get_indexer(families)[run.book.snapshot_portfolio], np.diff(net.offsets))
    return np.asarray((net.quantity > 0) & (issuer[net.security] == owner))


def blocks(
    run: Run, held: Lines, days: slice = slice(None), label: str = "NSCC positions"
) -> Iterator[PositionBlock]:
    """The positions on `days`, a few days at a time. A block with no positions is left out.

    Where no book has changed since the block before, the two share their arrays.
    """
    if not len(held.quantity):
        return
    first, last, _ = days.indices(len(run.days))
    snapshots, width = run.book.snapshots(run.days[first:last]), len(universe(run))
    counts = np.where(snapshots >= 0, np.diff(held.offsets)[snapshots], 0)
    step = max(1, _BLOCK_SIZE // max(int(counts.sum(axis=1).max()), width, counts.shape[1]))
    edges = range(0, last - first, step)
    block = None
    for start in track(edges, label, len(edges)) if len(edges) > 50 else edges:
        part = slice(start, min(start + step, last - first))
        span, size = slice(first + part.start, first + part.stop), counts[part]
        if block is not None and np.array_equal(snapshots[part], snapshots[start - step : start]):
            block = replace(block, days=span)
        else:
            bounds = np.r_[0, np.cumsum(size)]
            source, _ = snapshot_rows(held.offsets, snapshots[part].ravel())
            cell = np.repeat(np.arange(size.size), size.ravel())
            slot = np.repeat(np.arange(len(size)) * width, size.sum(axis=1)) + held.security[source]
            block = PositionBlock(span, size.shape, bounds, cell, slot, source, held.quantity[source])
        if len(block.cell):
            yield block


@stage
def is_held(run: Run) -> Flags:
    """Whether anybody has a position in each security, days × securities."""
    held = np.zeros((len(run.days), len(universe(run))), dtype=bool)
    last = None
    for block in blocks(run, lines(run, run.book.quantity != 0)):
        if last is not None and block.slot is last.slot:
            held[block.days] = held[last.days]
        else:
            held[block.days].ravel()[block.slot] = True
        last = block
    return held
