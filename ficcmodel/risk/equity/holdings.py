"""NSCC's net positions day by day, in blocks small enough that memory does not grow with the period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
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

    bounds: where each day's portfolio starts among the positions. slot: day × securities + security.
    Days count from the block's first. source: the rows in `Lines`.
    """

    days: slice
    shape: tuple[int, int]
    bounds: Ints
    slot: Ints
    source: Ints | slice
    quantity: Floats

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each position's entry in an array of the run's days × securities."""
        return np.asarray(values[self.days].ravel().take(self.slot))

    @property
    def cell(self) -> Ints:
        """Each position's day × portfolios + portfolio."""
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))

    def only(self, chosen: Flags) -> "PositionBlock":
        """The chosen positions, with no `source`."""
        rows = np.flatnonzero(chosen)
        bounds = np.searchsorted(rows, self.bounds)
        return PositionBlock(self.days, self.shape, bounds, self.slot[rows], slice(0), self.quantity[rows])

    def total(self, amounts: Floats, per_unit: Floats | None = None) -> Dollars:
        """The sum over each day's portfolio of `amounts`, times any `per_unit` of the run's days × securities."""
        if per_unit is None:
            return self.by_group(amounts, np.zeros(len(amounts), np.int32), 1)[..., 0]
        factors = per_unit[self.days].ravel()
        held = sparse.csr_array((amounts, self.slot, self.bounds), (len(self.bounds) - 1, len(factors)))
        return np.asarray(held @ factors).reshape(self.shape)

    def by_group(self, amounts: Floats, group: Ints, count: int) -> Dollars:
        """The sum of `amounts` by group: days × portfolios × `count`."""
        # Making a sparse array dense adds the entries of one cell in order, as `bincount` does, in half the time.
        entries = (amounts, group.astype(np.int32), self.bounds.astype(np.int32))
        sums = sparse.csr_array(entries, (len(self.bounds) - 1, count)).toarray()
        return np.asarray(sums).reshape(*self.shape, count)


@dataclass(frozen=True)
class Lines:
    """Positions by snapshot: snapshot i has rows `offsets[i]:offsets[i + 1]`."""

    offsets: Ints
    security: Ints
    quantity: Floats


@stage
def securities_held(run: Run) -> Ints:
    """For each row of the book, its security's place in `universe`."""
    column = universe(run).index.get_indexer(run.inputs.securities.index).astype(np.int32)[run.book.security]
    if (column < 0).any():
        name = run.inputs.securities.index[run.book.security[np.argmin(column)]]
        raise InputError(f"An NSCC portfolio holds {name}, which NSCC does not clear. Check its `type`.")
    return np.asarray(column)


@stage
def ledger_rows(run: Run, ledger: Ledger) -> Flags:
    """Which rows of the book belong to one of `LEDGERS`. Whatever is neither a Balance Order nor an SFT is CNS."""
    if ledger == "cns":
        return ~(ledger_rows(run, "balance_order") | ledger_rows(run, "sft"))
    return run.book.of_type(ledger)


def row_counts(run: Run, chosen: Flags) -> Ints:
    """How many of the chosen rows of the book each snapshot has."""
    sizes = np.diff(run.book.offsets)
    return np.add.reduceat(np.append(chosen, False), run.book.offsets[:-1], dtype=np.int32) * (sizes > 0)


@stage
def ever_holds_sfts(run: Run) -> Flags:
    """The portfolios that have a `combined` ledger."""
    holders = run.book.snapshot_portfolio[row_counts(run, ledger_rows(run, "sft")) > 0]
    return np.bincount(holders, minlength=run.shape[1]) > 0


def lines(run: Run, chosen: Flags) -> Lines:
    """The chosen rows of the book as they stand, not netted."""
    offsets = np.append(0, np.cumsum(row_counts(run, chosen)))
    return Lines(offsets, securities_held(run)[chosen], run.book.quantity[chosen])


def as_matrix(run: Run, held: Lines) -> sparse.csr_array:
    """Quantities, snapshots × securities. It shares the arrays of `held`."""
    offsets = held.offsets.astype(np.int32 if len(held.quantity) < 2**31 else np.int64)
    return sparse.csr_array((held.quantity, held.security, offsets), (len(offsets) - 1, len(universe(run))))


@stage
def netted(run: Run, ledger: Ledger) -> Lines:
    """A ledger's net position in each security."""
    if ledger not in LEDGERS:
        kept = ever_holds_sfts(run)[run.book.snapshot_portfolio] | (ledger == "all")
        parts = [as_matrix(run, netted(run, each)) for each in LEDGERS]
        matrix = reduce(add, (part if kept.all() else part[kept] for part in parts))
        return Lines(matrix.indptr[np.append(0, np.cumsum(kept))], matrix.indices, matrix.data)
    matrix = as_matrix(run, lines(run, ledger_rows(run, ledger)))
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
            source = _rows(held, snapshots[part].ravel())
            slot = held.security[source].astype(np.intp)
            if len(size) > 1:
                slot += np.repeat(np.arange(len(size)) * width, size.sum(axis=1))
            block = PositionBlock(span, size.shape, bounds, slot, source, held.quantity[source])
        if len(block.slot):
            yield block


def _rows(held: Lines, snapshots: Ints) -> Ints | slice:
    """The rows of these snapshots. Books that all change daily follow one another, and need no copying."""
    if snapshots[0] >= 0 and (np.diff(snapshots) == 1).all():
        return slice(held.offsets[snapshots[0]], held.offsets[snapshots[-1] + 1])
    return snapshot_rows(held.offsets, snapshots)[0]


@stage
def is_held(run: Run) -> Flags:
    """Whether anybody has a position in each security, days × securities."""
    held = np.zeros((len(run.days), len(universe(run))), dtype=bool)
    last = None
    for block in blocks(run, Lines(run.book.offsets, securities_held(run), run.book.quantity)):
        if last is not None and block.slot is last.slot:
            held[block.days] = held[last.days]
        else:
            held[block.days].ravel()[block.slot[block.quantity != 0]] = True
        last = block
    return held
