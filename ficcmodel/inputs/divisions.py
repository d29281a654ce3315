"""Which division clears each position, and the book that each division gets."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ficcmodel.base.arrays import Flags, Ints, sorted_distinct
from ficcmodel.base.wording import first_few
from ficcmodel.inputs.book import BLANK_TERMS, UNDATED, Book
from ficcmodel.inputs.log import MAX_ALIKE, Log
from ficcmodel.inputs.positions import PORTFOLIO_BITS, Chunk, Positions
from ficcmodel.inputs.tables.core import DIVISIONS, RATES_TYPES, TRADE_TYPES
from ficcmodel.instruments.futures import FUTURE
from ficcmodel.instruments.registry import CLEARED_TYPES, INSTRUMENTS, cleared_by

GSD, MBSD, NSCC = range(3)
_TYPES = CLEARED_TYPES
_POOL, _TBA = _TYPES.index("pool"), _TYPES.index("tba")
_CLEARS = np.array([np.isin(_TYPES, cleared_by(division)) for division in DIVISIONS])
_HOME = np.array([DIVISIONS.index(INSTRUMENTS[name].divisions[0]) for name in _TYPES], np.int8)
_IS_RATES = np.isin(_TYPES, RATES_TYPES)
_CASH, _CNS, _SFT = (TRADE_TYPES.index(name) for name in ("cash", "cns", "sft"))
_FINANCED = [TRADE_TYPES.index(name) for name in ("repo", "gcf")]
_TRADES = np.array(
    [
        np.isin(TRADE_TYPES, kinds)
        for kinds in (
            ("cash", "repo", "gcf", "stipulated", "fail"),
            ("cash", "stipulated", "fail"),
            ("cns", "balance_order", "sft", "fail"),
        )
    ]
)


@dataclass
class _Piece:
    """A chunk with its snapshots numbered over all files, and then its rows' divisions."""

    chunk: Chunk
    snapshots: Ints
    division: Ints | int = 0

    def by_row(self, by_snapshot: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(by_snapshot[self.snapshots], self.chunk.counts)

    def count(self, flags: Flags) -> Ints:
        """How many flagged rows each of its snapshots has."""
        return np.add.reduceat(flags, np.cumsum(self.chunk.counts) - self.chunk.counts, dtype=np.int64)

    def counts_in(self, division: int) -> Ints:
        if isinstance(self.division, int):
            return self.chunk.counts * (self.division == division)
        return self.count(self.division == division)


def make_books(
    positions: Positions, securities: pd.DataFrame, portfolios: pd.DataFrame, asked: str | None, log: Log
) -> dict[str, Book]:
    """Sort the rows into books. `positions` is emptied on the way, so that no row is held twice."""
    portfolio_of = portfolios.index.get_indexer(pd.Index(list(positions.portfolios.numbers)))
    security_of = securities.index.get_indexer(pd.Index(list(positions.securities.numbers))).astype(np.int32)
    mask = (1 << PORTFOLIO_BITS) - 1
    for chunk in positions.chunks:
        chunk.keys = (chunk.keys & ~mask) + portfolio_of[chunk.keys & mask]
        chunk.columns["security"] = security_of[chunk.columns["security"]]
    keys = sorted_distinct(np.concatenate([chunk.keys for chunk in positions.chunks]))
    pieces = [_Piece(chunk, np.searchsorted(keys, chunk.keys)) for chunk in positions.chunks]
    positions.chunks.clear()
    dates, owners = (keys >> PORTFOLIO_BITS).astype("datetime64[D]"), keys & mask
    if dates[0] == UNDATED != dates[-1]:
        log.add("error", "blank", "Some positions have dates and some have none.", "Date every row, or none.")
    _refuse_overlaps(pieces, dates, portfolios.index[owners], log)
    _assign(pieces, securities, portfolios, owners, asked, log)

    counts = np.zeros((len(DIVISIONS), len(keys)), dtype=np.int64)
    for piece in pieces:
        for division in range(len(DIVISIONS)):
            counts[division, piece.snapshots] += piece.counts_in(division)
    present = [division for division in range(len(DIVISIONS)) if counts[division].any()]
    columns = _gather(pieces, {division: counts[division] for division in present})
    books = {}
    for division in present:
        # From its first position here, each of a portfolio's dates is a snapshot, even an empty one.
        first = np.full(len(portfolios), len(keys))
        held = np.flatnonzero(counts[division])
        np.minimum.at(first, owners[held], held)
        kept, members = np.arange(len(keys)) >= first[owners], first < len(keys)
        terms = columns[division]
        books[DIVISIONS[division]] = Book(
            portfolios[members].assign(division=DIVISIONS[division]),
            dates[kept],
            (np.cumsum(members) - 1)[owners[kept]],
            np.r_[0, np.cumsum(counts[division][kept])],
            terms.pop("security"),
            terms.pop("quantity"),
            len(securities),
            terms,
        )
    names = pd.Index([name for book in books.values() for name in book.portfolios.index])
    if len(mixed := names[names.duplicated()].unique()) and (securities["type"] != "").all():
        message = (
            f"The positions of {first_few(mixed)} clear in more than one division; each margins its own part."
        )
        log.add("warning", "mixed_portfolio", message, "Set `division` in `portfolios` to choose one.")
    return books


def _refuse_overlaps(pieces: list[_Piece], dates: NDArray[Any], names: "pd.Index[Any]", log: Log) -> None:
    """A book that two files both give would be counted twice."""
    files = list(dict.fromkeys(piece.chunk.file for piece in pieces))
    source = np.full(len(dates), -1)
    for piece in pieces:
        number, earlier = files.index(piece.chunk.file), source[piece.snapshots]
        for snapshot in piece.snapshots[(earlier >= 0) & (earlier != number)][:1]:
            when = "" if dates[snapshot] == UNDATED else f" on {dates[snapshot]}"
            message = f"The book of {names[snapshot]}{when} is also in {files[source[snapshot]]}."
            remedy = "Keep each portfolio's book for a date in one file."
            log.add("error", "book_twice", message, remedy, piece.chunk.file)
        source[piece.snapshots] = number


def _assign(
    pieces: list[_Piece],
    securities: pd.DataFrame,
    portfolios: pd.DataFrame,
    owners: Ints,
    asked: str | None,
    log: Log,
) -> None:
    kinds = pd.Index(_TYPES).get_indexer(pd.Index(securities["type"])).astype(np.int8)
    kinds[securities["type"] == FUTURE] = _TYPES.index("note")  # it goes with the notes that it hedges
    stated = pd.Index(DIVISIONS).get_indexer(pd.Index(portfolios["division"])).astype(np.int8)[owners]
    pools_at_gsd = np.full(len(owners), asked == "gsd")
    has_pools = bool((kinds == _POOL).any() and (stated < 0).any())
    if has_pools and asked not in ("gsd", "mbsd"):
        # Decided date by date, so that a later trade cannot move an earlier position.
        rates, tbas = np.zeros((2, len(owners)), dtype=bool)
        for piece in pieces:
            kind = kinds[piece.chunk.columns["security"]]
            rates[piece.snapshots] |= piece.count(_IS_RATES[kind]) > 0
            tbas[piece.snapshots] |= piece.count(kind == _TBA) > 0
        pools_at_gsd = rates & ~tbas
    moved: set[str] = set()
    for piece in pieces:
        columns = piece.chunk.columns
        kind = kinds[columns["security"]]
        division = _HOME[kind]
        if has_pools:
            financed = (kind == _POOL) & np.isin(columns.get("trade_type", _CASH), _FINANCED)
            inferred = (kind == _POOL) & ~financed & piece.by_row(pools_at_gsd & (stated < 0))
            moved.update(portfolios.index[np.unique(owners[piece.snapshots[piece.count(inferred) > 0]])])
            division[inferred | financed] = GSD
        if (stated >= 0).any():
            given = piece.by_row(stated)
            wrong = _first_of_each((given >= 0) & ~_CLEARS[given, kind], columns["security"], given)
            for at, owner in zip(
                wrong[: MAX_ALIKE + 1], piece.by_row(owners)[wrong] if wrong else (), strict=False
            ):
                message = (
                    f"{portfolios.index[owner]} is a portfolio of {DIVISIONS[given[at]].upper()}, which does "
                    f"not clear {securities.index[columns['security'][at]]} ({_TYPES[kind[at]]})."
                )
                remedy = "Move the position, or leave the portfolio's `division` blank."
                if kind[at] >= 0:
                    log.add(
                        "error", "wrong_division", message, remedy, piece.chunk.file, piece.chunk.rows[at]
                    )
            division = np.where(given >= 0, given, division)
        _settle_trade_types(piece.chunk, division, log if (kinds >= 0).all() else Log())
        piece.division = int(division[0]) if division.min() == division.max() else division
    if moved:
        message = f"The mortgage pools of {first_few(sorted(moved))} are taken to clear at GSD, not MBSD."
        log.add("warning", "pools_at_gsd", message, "Set `division` in `portfolios` to say which.")


def _first_of_each(flagged: Flags, *labels: Ints) -> list[int]:
    """The first flagged row of each combination of labels."""
    rows = np.flatnonzero(flagged)
    repeats = pd.DataFrame({number: label[rows] for number, label in enumerate(labels)}).duplicated()
    return list(rows[~repeats.to_numpy()])


def _settle_trade_types(chunk: Chunk, division: Ints, log: Log) -> None:
    """Fill in blank trade types, and refuse those that the row's division does not have."""
    at_nscc = division == NSCC
    if not ({"trade_type", "non_returned"} & chunk.columns.keys() or at_nscc.any()):
        return
    trade = chunk.columns.setdefault("trade_type", np.full(len(division), BLANK_TERMS["trade_type"]))
    if (non_returned := chunk.columns.get("non_returned")) is not None:
        trade[non_returned & at_nscc & (trade < 0)] = _SFT
        for at in np.flatnonzero(non_returned & (trade != _SFT))[: MAX_ALIKE + 1]:
            message = "`non_returned` is set on a position that is not an SFT."
            log.add("error", "trade_type", message, "Clear it, or write `sft`.", chunk.file, chunk.rows[at])
    trade[trade < 0] = _CASH
    trade[at_nscc & (trade == _CASH)] = _CNS
    for at in _first_of_each(~_TRADES[division, trade], division, trade):
        message = f"{DIVISIONS[division[at]].upper()} has no `{TRADE_TYPES[trade[at]]}` trades."
        remedy = f"Its trade types are {', '.join(np.array(TRADE_TYPES)[_TRADES[division[at]]])}."
        log.add("error", "trade_type", message, remedy, chunk.file, chunk.rows[at])


def _gather(pieces: list[_Piece], counts: dict[int, Ints]) -> dict[int, dict[str, NDArray[Any]]]:
    """A counting sort of all rows by division and snapshot. Each piece is let go once it is placed."""
    kinds = {name: values.dtype for piece in pieces for name, values in piece.chunk.columns.items()}
    blanks = {**BLANK_TERMS, "trade_type": _CASH}
    out = {d: {name: np.empty(n.sum(), kind) for name, kind in kinds.items()} for d, n in counts.items()}
    cursors = {division: np.cumsum(sizes) - sizes for division, sizes in counts.items()}
    while pieces:
        piece = pieces.pop(0)
        for division, cursor in cursors.items():
            sizes = piece.counts_in(division)
            if not (total := int(sizes.sum())):
                continue
            shifts = cursor[piece.snapshots] - (np.cumsum(sizes) - sizes)
            to: Any = slice(shifts[0], shifts[0] + total)
            if (shifts != shifts[0]).any():
                to = np.repeat(shifts, sizes) + np.arange(total)
            source = slice(None) if isinstance(piece.division, int) else piece.division == division
            for name, target in out[division].items():
                target[to] = (
                    piece.chunk.columns[name][source] if name in piece.chunk.columns else blanks[name]
                )
            cursor[piece.snapshots] += sizes
    return out
