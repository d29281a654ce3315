"""Proposed trades: reading them against the user's data, and adding them to one day's books."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.base.wording import first_few
from ficcmodel.inputs.accounts.structure import refuse_conflicts
from ficcmodel.inputs.assembly import ReadInputs, TablesRead, assemble
from ficcmodel.inputs.book import BLANK_TERMS, Book, snapshot_rows
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.divisions import make_books
from ficcmodel.inputs.frames import blanks
from ficcmodel.inputs.log import Log, Unreadable
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.inputs.positions import Positions
from ficcmodel.inputs.reading.columnar import open_frame
from ficcmodel.inputs.reading.reader import Reader
from ficcmodel.inputs.tables.core import POSITIONS, TRADE_TYPES
from ficcmodel.instruments.registry import CLEARED_TYPES

_DATA: dict[str, Any] = {"file": "the data", "row": 0}


def read_trades(
    source: str | Path | pd.DataFrame,
    inputs: Inputs,
    division: str | None = None,
    options: ReadOptions | None = None,
) -> Inputs:
    """The trades alone, as constant books. Terms and owners that they leave out come from `inputs`."""
    log, found, options = Log(), TablesRead(), options or ReadOptions()
    owners = _owners(inputs)
    with log.catching():
        if isinstance(source, pd.DataFrame):
            reader = Reader(replace(options, rate_unit=options.rate_unit or "percent"), log)
            sheet = open_frame(source, "trades")
        else:
            reader = Reader(options, log)
            sheet = reader.choose(reader.open(Path(source)), POSITIONS)
        for batch in reader.batches(sheet, POSITIONS):
            if "portfolio" not in batch and len(owners) > 1:
                message = "The trades name no portfolio, and the data has several."
                raise Unreadable("missing_column", message, "Add a `portfolio` column.", sheet.label)
            if "date" in batch:
                message = "The trades' dates are not used: every row is added on the as-of date."
                log.add(
                    "warning" if batch["date"].nunique() > 1 else "info", "dates", message, "", sheet.label
                )
            found.positions.add(
                batch.drop(columns="date", errors="ignore"), sheet.label, log, owners.index[0]
            )
        if not found.positions.chunks and not log.failed:
            raise Unreadable("empty", "There are no trades.", "Give a header and rows.", sheet.label)
    log.raise_errors()
    for name, place in zip(
        found.positions.portfolios.numbers, found.positions.portfolios.places, strict=True
    ):
        if name not in owners.index:
            message = f"{name} is a new portfolio, with no margin before.{suggestion(name, owners.index)}"
            log.add("warning", "new_portfolio", message, "", *place)
    if (trades := _in_known_names(found.positions, inputs, owners, division, log)) is not None:
        return trades
    found.tables["securities"] = [inputs.securities.reset_index().assign(**_DATA)]
    found.tables["portfolios"] = [owners.reset_index().assign(**_DATA)]
    if isinstance(inputs, ReadInputs):
        found.masters += inputs.masters
        found.tables["portfolios"] += [idle.reset_index() for idle in inputs.idle_portfolios]
    trades = assemble(inputs.market, found, division, log)
    log.raise_errors()
    assert trades is not None  # there are rows
    _refuse_new_terms(trades.securities, inputs.securities)
    for book in trades.books.values():
        _refuse_new_terms(book.portfolios.drop(columns="division"), owners)
    return replace(trades, notes=tuple(note for note in trades.notes if note.code != "unlisted_portfolio"))


def _in_known_names(
    positions: Positions, inputs: Inputs, owners: pd.DataFrame, division: str | None, log: Log
) -> Inputs | None:
    """The trades, if they only name portfolios and securities of the data, and so leave nothing to identify."""
    names = sorted(positions.securities.numbers), sorted(positions.portfolios.numbers)
    rows, whose = (
        inputs.securities.index.get_indexer(pd.Index(names[0])),
        owners.index.get_indexer(pd.Index(names[1])),
    )
    securities = inputs.securities.iloc[rows]
    says_more = positions.inline or positions.stated or positions.own_dates or log.left_out
    if says_more or min(*rows, *whose) < 0 or not set(securities["type"]) <= set(CLEARED_TYPES):
        return None
    books = make_books(positions, securities, owners.iloc[whose], division, log)
    log.raise_errors()
    return Inputs(inputs.market, securities, books, notes=log.notes, left_out=inputs.left_out[:0])


def _owners(inputs: Inputs) -> pd.DataFrame:
    """Every portfolio, with its division if it has only one."""
    if len(inputs.books) == 1:
        return next(iter(inputs.books.values())).portfolios
    table = pd.concat([book.portfolios for book in inputs.books.values()])
    table["division"] = table["division"].mask(table.index.duplicated(keep=False), "")
    return table[~table.index.duplicated()]


def _refuse_new_terms(traded: pd.DataFrame, known: pd.DataFrame) -> None:
    """A term added to something already held would change the margin before the trades too."""
    both = traded.index.intersection(known.index)
    traded, known = traded.loc[both], known.loc[both]
    for name in traded.columns.difference(["cusip", "description"], sort=False):
        if (given := ~blanks(traded[name])).any() and len(added := both[given & blanks(known[name])]):
            raise InputError(
                f"The trades give a `{name}` for {first_few(added)}, which has none in the data. "
                "Put it in the data, or leave it out of the trades."
            )


def with_trades(inputs: Inputs, trades: Inputs, division: str, day: np.datetime64) -> Inputs:
    """`inputs` with one division's trades added to its books of `day`. Earlier books stay as they are."""
    proposed = trades.books[division]
    traded = trades.securities.iloc[np.unique(proposed.security)]
    if len(matured := traded.index[traded["maturity"] <= day]):
        raise InputError(f"The trades are in {first_few(matured)}, matured by {day}. Check the maturity.")
    new = traded[~traded.index.isin(inputs.securities.index)]
    securities = pd.concat([inputs.securities, new]).sort_index()

    def renumbered(book: Book, own: pd.DataFrame) -> Book:
        number = securities.index.get_indexer(own.index).astype(book.security.dtype)
        return replace(book, security=number[book.security], security_count=len(securities))

    books = {name: renumbered(book, inputs.securities) for name, book in inputs.books.items()}
    proposed = renumbered(proposed, trades.securities)
    owners, portfolios = _owners(inputs), proposed.portfolios
    families = portfolios["member"].map(dict(zip(owners["member"], owners["family"], strict=True)))
    proposed = replace(
        proposed,
        portfolios=portfolios.assign(family=families.fillna(portfolios["family"]).astype(str)),
        snapshot_date=np.full(len(proposed.snapshot_date), day),
    )
    books[division] = _joined(books[division], proposed, day) if division in books else proposed
    refuse_conflicts(books[division].portfolios)
    return replace(inputs, securities=securities, books=books, notes=(*inputs.notes, *trades.notes))


def _joined(book: Book, trades: Book, day: np.datetime64) -> Book:
    """`book` with a snapshot on `day` for each portfolio that trades: what it held, then its trades."""
    new = trades.portfolios[~trades.portfolios.index.isin(book.portfolios.index)]
    portfolios = pd.concat([book.portfolios, new]).sort_index()
    owner = portfolios.index.get_indexer(book.portfolios.index)[book.snapshot_portfolio]
    traders = portfolios.index.get_indexer(trades.portfolios.index)[trades.snapshot_portfolio]
    held = np.full(len(portfolios), -1)
    held[portfolios.index.get_indexer(book.portfolios.index)] = book.snapshots(np.array([day]))[0]
    kept = np.flatnonzero(~((book.snapshot_date == day) & np.isin(owner, traders)))
    dates, owners = np.append(book.snapshot_date[kept], trades.snapshot_date), np.append(owner[kept], traders)
    order = np.lexsort((owners, dates))
    # Each snapshot is one of the book's and then one of the trades', either of which may be -1.
    own = np.append(kept, held[traders])[order]
    added = np.append(np.full(len(kept), -1), np.arange(len(traders)))[order]
    offsets = np.append(book.offsets, len(book.quantity) + trades.offsets)
    rows, counts = snapshot_rows(
        offsets, np.c_[own, np.where(added < 0, -1, len(book.offsets) + added)].ravel()
    )
    blank = BLANK_TERMS | {"trade_type": np.int8(TRADE_TYPES.index("cash"))}

    def term(source: Book, name: str) -> NDArray[Any]:
        return source.terms[name] if name in source.terms else np.full(len(source.quantity), blank[name])

    return Book(
        portfolios,
        dates[order],
        owners[order],
        np.append(0, np.cumsum(counts)[1::2]),
        np.append(book.security, trades.security)[rows],
        np.append(book.quantity, trades.quantity)[rows],
        book.security_count,
        {
            name: np.append(term(book, name), term(trades, name))[rows]
            for name in {**book.terms, **trades.terms}
        },
    )
