"""Margin on books other than the portfolios' own: intraday snapshots, consolidated accounts, hedges.

They go through the very stages that margin the portfolios, in a second run on the same market.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ficcmodel.base.arrays import Days, Dollars, Floats, Ints
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.book import BLANK_TERMS, Book, snapshot_rows
from ficcmodel.inputs.subset import with_held_securities
from ficcmodel.inputs.tables.core import TRADE_TYPES

_BLANKS = BLANK_TERMS | {"trade_type": np.int8(TRADE_TYPES.index("cash"))}
_TABLE_TERMS = ("contract_price", "settle_date", "start_date", "end_date", "repo_rate", "haircut")
_VARIED: WeakKeyDictionary[Run, dict[Run, Run]] = WeakKeyDictionary()
_LONGEST_GAP = 40
"""Books further apart than this many days get separate runs, which saves pricing the days between."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Positions in no order. Row i belongs to pro forma book `book[i]`; the columns are as in `Book`."""

    book: Ints
    security: Ints
    quantity: Floats
    terms: dict[str, NDArray[Any]]

    def take(self, which: NDArray[Any]) -> "Rows":
        """Some of the rows."""
        terms = {name: values[which] for name, values in self.terms.items()}
        return Rows(self.book[which], self.security[which], self.quantity[which], terms)

    def running(self, days: Days) -> "Rows":
        """These rows without the repos that have ended, or not started, by the close of `days[i]` in book i."""
        start, end = (self.terms.get(name, _BLANKS[name]) for name in ("start_date", "end_date"))
        return self.take(~((start > days[self.book]) | (end <= days[self.book])))

    def into(self, books: Ints) -> "Rows":
        """These rows, with those of book i moved to `books[i]`."""
        return replace(self, book=books[self.book])


@dataclass(frozen=True, eq=False)
class ProFormaPortfolios:
    """Book i is valued on the market of `run.days[day[i]]`. `parts` together hold the books' rows.

    `securities` are any that the run does not have. They are numbered after its own.
    """

    day: Ints
    parts: Sequence[Rows]
    securities: pd.DataFrame | None = None


def held_rows(run: Run, day: Ints, portfolio: Ints) -> Rows:
    """What `portfolio[i]` holds on `run.days[day[i]]`, as book i."""
    book = run.book
    rows, counts = snapshot_rows(book.offsets, book.snapshots(run.days)[day, portfolio])
    terms = {name: values[rows] for name, values in book.terms.items() if name in _BLANKS}
    return Rows(np.repeat(np.arange(len(day)), counts), book.security[rows], book.quantity[rows], terms)


def table_rows(run: Run, table: pd.DataFrame, book: Ints) -> Rows:
    """The positions in an input table, row i going to `book[i]`."""
    terms: dict[str, NDArray[Any]] = {}
    if "trade_type" in table:
        kinds = pd.Index(TRADE_TYPES).get_indexer(pd.Index(table["trade_type"].replace("", "cash")))
        terms = {name: table[name].to_numpy(_BLANKS[name].dtype) for name in _TABLE_TERMS}
        # A snapshot is valued on the previous close, but holds the repos that start on its own day.
        has_legs = ~np.isnat(terms["start_date"]) | ~np.isnat(terms["end_date"])
        terms["as_of"] = np.where(has_legs, table["date"].to_numpy("datetime64[D]"), _BLANKS["as_of"])
        terms["trade_type"] = kinds.astype(np.int8)
    if "customer" in table and (customers := run.inputs.customers) is not None:
        terms["customer"] = customers.index.get_indexer(pd.Index(table["customer"])).astype(np.int32)
    security = run.inputs.securities.index.get_indexer(pd.Index(table["security"]))
    return Rows(book, security, table["quantity"].to_numpy(float), terms)


def margin_pro_forma(
    run: Run, books: Callable[[Run], ProFormaPortfolios], amount: Callable[[Run], Dollars]
) -> Floats:
    """The stage `amount` for each of the books that the stage `books` lists. Call it inside a stage."""
    result, sides = np.zeros(len(books(run).day)), _pro_forma_runs(run, books)
    amounts = on_side_runs(run, [side for side, *_ in sides], amount)
    for (_, which, day, slot), found in zip(sides, amounts, strict=True):
        result[which] = found[day, slot]
    return result


def on_side_runs(run: Run, sides: Sequence[Run], amount: Callable[[Run], Dollars]) -> Iterator[Dollars]:
    """The stage `amount` on each of `sides`, under the run's parameters. Exhaust it inside a stage.

    That stage comes to depend on whatever the sides read, and takes those of their warnings that are new.
    """
    known, rules, own = run.reads(amount), run.rules(0), run.with_parameters(run.parameters)
    amount(run)
    amount(own)
    reported = {note.code for note in own.notes}
    for side in sides:
        if side.parameters is not run.parameters:
            side = _varied(run, side)
        yield amount(side)
        for name in side.reads(amount) - known:
            rules[name]  # looking it up makes the calling stage depend on it
        for note in side.notes:
            if note.severity == "warning" and note.code not in reported:
                reported.add(note.code)
                run.note(replace(note, message=f"In intraday, hedge or consolidated books: {note.message}"))


def _varied(run: Run, side: Run) -> Run:
    """`side` under the run's parameters. It reuses the results of that of the run's nearest ancestor."""
    ancestor: Run | None = run
    while ancestor is not None and side not in _VARIED.get(ancestor, {}):
        ancestor = ancestor._parent
    if ancestor is not run:
        nearest = side if ancestor is None else _VARIED[ancestor][side]
        _VARIED.setdefault(run, {})[side] = nearest.with_parameters(run.parameters)
    return _VARIED[run][side]


@stage
def _pro_forma_runs(
    run: Run, books: Callable[[Run], ProFormaPortfolios]
) -> tuple[tuple[Run, Ints, Ints, Ints], ...]:
    """Runs that hold the books, each with which books it holds, and their days and portfolios in it."""
    listed, securities = books(run), run.inputs.securities
    if listed.securities is not None and len(listed.securities):
        securities = pd.concat([securities, listed.securities])
    runs = []
    for which in clusters(listed.day):
        first, last = listed.day[which[[0, -1]]]
        day, days = listed.day[which] - first, run.days[first : last + 1]
        slot = np.arange(len(day)) - np.searchsorted(day, day)
        width = int(slot.max()) + 1
        snapshot = np.full(len(listed.day), -1)
        snapshot[which] = day * width + slot
        parts = [part.take(snapshot[part.book] >= 0).into(snapshot) for part in listed.parts]
        book = replace(book_of(run, parts, days, width), security_count=len(securities))
        inputs = replace(run.inputs, securities=securities, books={run.division: book})
        if len(book.security):  # many of a run's arrays have a column for each security
            inputs = with_held_securities(inputs, run.division)
        side = Run(inputs, run.parameters, run.division, run.calendar, days, stand_ins=run.stand_ins)
        runs.append((side, which, day, slot))
    return tuple(runs)


def clusters(day: Ints) -> Iterator[Ints]:
    """The places in `day`, in order of day, in groups that are close enough to share a run."""
    order = np.argsort(day, kind="stable")
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff(day[order]) > _LONGEST_GAP) + 1)


def book_of(run: Run, parts: Sequence[Rows], days: NDArray[Any], width: int) -> Book:
    """A book of `width` nameless portfolios with a snapshot on every day. `Rows.book` is the snapshot."""
    snapshot = np.concatenate([part.book for part in parts])
    order = np.argsort(snapshot, kind="stable")
    terms = {
        name: np.concatenate([part.terms.get(name, np.full(len(part.book), blank)) for part in parts])[order]
        for name, blank in _BLANKS.items()
        if any(name in part.terms for part in parts)
    }
    names = pd.Index([f"(side book {slot + 1:05d})" for slot in range(width)], name="portfolio")
    return Book(
        run.book.portfolios.iloc[[0] * width].set_axis(names),
        np.repeat(days, width),
        np.tile(np.arange(width), len(days)),
        np.r_[0, np.cumsum(np.bincount(snapshot, minlength=len(days) * width))],
        np.concatenate([part.security for part in parts])[order],
        np.concatenate([part.quantity for part in parts])[order],
        run.book.security_count,
        terms,
    )
