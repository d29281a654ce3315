"""Net Unsettled Positions, a few days at a time, in a form that sums over them with one sparse product."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ficcmodel.base.arrays import Days, Flags, Floats, Ints
from ficcmodel.base.progress import track
from ficcmodel.base.threads import in_threads
from ficcmodel.base.wording import first_few
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import Book, snapshot_rows

TradeTypes = tuple[str, ...] | None

_BLOCK_DAYS = 32
_BLOCK_POSITIONS = 500_000
_BLOCK_SECURITY_DAYS = 50_000
_KEPT_POSITIONS = 25_000_000  # About 300 MB. Larger histories are netted again on each pass.
_NAMED = 3
_WIDE = 50


@dataclass(frozen=True, eq=False)
class Block:
    """Net quantities on some consecutive days.

    securities: the rows of `Inputs.securities` that occur.
    quantities: (days × portfolios) × (days × `securities`), block-diagonal by day.
    """

    days: slice
    securities: Ints
    quantities: sparse.csr_array

    @property
    def length(self) -> int:
        """The number of days."""
        return int(self.days.stop - self.days.start)

    def take(self, table: NDArray[Any]) -> NDArray[Any]:
        """This block's part of an array of all days × all securities."""
        return table[self.days][:, self.securities]

    def net(self, per_unit: Floats) -> Floats:
        """Quantity times days × `securities` × ..., summed to days × portfolios × ...."""
        return self._sum(self.quantities, per_unit)

    def gross(self, per_unit: Floats) -> Floats:
        """As `net`, with absolute quantities."""
        net = self.quantities
        return self._sum(sparse.csr_array((np.abs(net.data), net.indices, net.indptr), net.shape), per_unit)

    def each(self, table: NDArray[Any]) -> NDArray[Any]:
        """The entry of days × `securities` for each position, in the order of `quantities.data`."""
        return np.asarray(table.ravel()[self.quantities.indices])

    def by_group(self, codes: Ints, count: int, *amounts: Floats) -> list[Floats]:
        """Amounts of `each` position, summed to days × portfolios × groups.

        `codes` gives the group, days × `securities`; -1 leaves a position out.
        """
        rows, code = self.quantities.shape[0], self.each(codes)
        cell = np.repeat(np.arange(rows) * count, np.diff(self.quantities.indptr)) + code
        cell[code < 0] = rows * count
        sums = (np.bincount(cell, amount, rows * count + 1)[:-1].astype(float) for amount in amounts)
        return [summed.reshape(self.length, -1, count) for summed in sums]

    def merged(self, membership: sparse.csr_array) -> "Block":
        """The books that net several portfolios each; `membership` is books × portfolios."""
        each_day = sparse.kron(sparse.eye_array(self.length), membership, format="csr")
        return Block(self.days, self.securities, sparse.csr_array(each_day @ self.quantities))

    def _sum(self, quantities: sparse.csr_array, per_unit: Floats) -> Floats:
        rest = per_unit.shape[2:]
        summed = quantities @ per_unit.reshape(quantities.shape[1], *rest)
        return np.asarray(summed).reshape(self.length, quantities.shape[0] // self.length, *rest)


def blocks(run: Run, trade_types: TradeTypes = None, label: str = "", since: int = 0) -> Iterator[Block]:
    """`run.days` in order, from the block that holds day `since`, with all positions or some trade types'."""
    only = None if trade_types is None else run.book.of_type(*trade_types)
    wanted = [(number, span) for number, span in enumerate(block_days(run)) if span.stop > since]
    for number, span in track(wanted, label, len(wanted)) if label else wanted:
        yield numbered_block(run, number) if only is None else _block(run.book, run.days, span, only)


def is_wide(run: Run) -> bool:
    """Whether the run has enough portfolios for threads to pay."""
    return run.shape[1] >= _WIDE


def block_days(run: Run) -> list[slice]:
    """The days of each block."""
    return _spans(run)[0]


def numbered_block(run: Run, number: int) -> Block:
    """All positions on `block_days(run)[number]`."""
    spans, positions = _spans(run)
    if positions <= _KEPT_POSITIONS:
        return _kept_blocks(run)[number]
    return _block(run.book, run.days, spans[number], None)


def block_on(run: Run, day: int) -> Block:
    """All positions on `run.days[day]` alone."""
    return _block(run.book, run.days, slice(day, day + 1), None)


@stage
def held(run: Run) -> Flags:
    """Whether any portfolio has a net position, days × securities."""
    flags = np.zeros((len(run.days), run.book.security_count), dtype=bool)
    for block in blocks(run):
        present = np.zeros(block.quantities.shape[1], dtype=bool)
        present[block.quantities.indices] = True
        flags[block.days, block.securities] = present.reshape(block.length, len(block.securities))
    return flags


@stage
def held_rows(run: Run, types: tuple[str, ...]) -> Ints:
    """The rows of `Inputs.securities` of these types that the division's book or any snapshot names."""
    return np.flatnonzero(_named(run) & run.inputs.securities["type"].isin(types).to_numpy())


def named(run: Run, rows: Ints) -> str:
    """A few of these securities by name, for a message."""
    return first_few(run.inputs.securities.index[rows], _NAMED)


def held_where(run: Run, rows: Ints, condition: Flags) -> Ints:
    """Those of `rows` that are held on a day when `condition` (days × rows, or broadcast to it) is true."""
    return rows[(held(run)[:, rows] & condition).any(axis=0)]


@stage
def _named(run: Run) -> Flags:
    flags = np.zeros(run.book.security_count, dtype=bool)
    flags[run.book.security] = True
    for table in run.inputs.tables.values():
        if {"portfolio", "security"} <= set(table.columns):
            own = table["portfolio"].isin(run.book.portfolios.index)
            flags |= run.inputs.securities.index.isin(table.loc[own, "security"].unique())
    return flags


@stage
def _spans(run: Run) -> tuple[list[slice], int]:
    """The days of each block, and the number of positions on all days."""
    snapshots = run.book.snapshots(run.days)
    daily = np.where(snapshots >= 0, np.diff(run.book.offsets)[snapshots], 0).sum(axis=1)
    busiest = max(int(daily.max()), 1)
    securities = max(min(int(_named(run).sum()), busiest), 1)
    step = max(min(_BLOCK_DAYS, _BLOCK_POSITIONS // busiest, _BLOCK_SECURITY_DAYS // securities), 1)
    return [slice(at, min(at + step, len(daily))) for at in range(0, len(daily), step)], int(daily.sum())


@stage
def _kept_blocks(run: Run) -> list[Block]:
    tasks = (partial(_block, run.book, run.days, span, None) for span in _spans(run)[0])
    return list(in_threads(tasks, pays=is_wide(run)))


def _block(book: Book, dates: Days, days: slice, only: Flags | None) -> Block:
    snapshots = book.snapshots(dates[days])
    length, snapshot = len(snapshots), snapshots.ravel()
    rows, counts = snapshot_rows(book.offsets, snapshot)
    bounds = np.r_[0, np.cumsum(counts)]
    if only is not None:
        keep = only[rows]
        rows, bounds = rows[keep], np.concatenate([[0], np.cumsum(keep)])[bounds]
    security = book.security[rows]
    occurs = np.zeros(book.security_count, dtype=bool)
    occurs[security] = True
    securities = np.flatnonzero(occurs)
    column = (np.cumsum(occurs, dtype=np.int32) - 1)[security]
    first_column = np.arange(length, dtype=np.int32) * len(securities)
    rows_a_day = np.diff(bounds[:: snapshots.shape[1]])
    column += np.repeat(first_column, rows_a_day)
    quantity = book.quantity_on(rows, np.repeat(dates[days], rows_a_day))
    shape = (len(snapshot), length * len(securities))
    quantities = sparse.csr_array((quantity, column, bounds.astype(np.int32)), shape=shape)
    if not quantities.has_sorted_indices:
        quantities = quantities.tocsc().tocsr()  # sorts by counting, in linear time
    quantities.sum_duplicates()
    quantities.eliminate_zeros()
    return Block(days, securities, quantities)
