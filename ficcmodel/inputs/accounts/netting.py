"""GSD's book as it is margined: the portfolios of a net account become one."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Ints, as_days, sorted_distinct, spans
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.inputs.accounts.owners import with_clearing_members
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.inputs.book import Book
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.tables.core import TRADE_TYPES

_SNAPSHOTS = "ficc_intraday_positions"
_netted: WeakKeyDictionary[Book, tuple[Ints, Book]] = WeakKeyDictionary()
"""The last merger of each book. It copies every position, so all runs on the book share it."""


def margin_portfolios(inputs: Inputs) -> Inputs:
    """`inputs` with one GSD portfolio for each margin portfolio, and with the tables that name them to match.

    No row is added up: the term `customer` says whose each row is, as a row of `Inputs.customers`, and a
    table's column `customer` keeps the name that it gave. Inputs that have been through this come back as they are.
    """
    if inputs.customers is not None:
        return inputs
    book, table = inputs.books["gsd"], with_clearing_members(inputs)
    found = account_structure(table)
    netted = found["margin_portfolio"].duplicated(keep=False)
    if not netted.any():
        if table is book.portfolios:
            return inputs
        return replace(inputs, books={**inputs.books, "gsd": replace(book, portfolios=table)})
    first_date = pd.Series(book.snapshot_date).groupby(book.snapshot_portfolio).min()
    customers = found.assign(first_date=first_date.reindex(range(len(found))).to_numpy())
    portfolios = pd.concat([table[~netted], _account_rows(table[netted], found[netted])]).sort_index()
    into, known = portfolios.index.get_indexer(pd.Index(found["margin_portfolio"])), _netted.get(book)
    if known is None or not np.array_equal(known[0], into):
        known = _netted[book] = into, _merged(book, portfolios, into)
    merged = replace(known[1], portfolios=portfolios)
    account_of = found["margin_portfolio"][netted]
    tables, notes = dict(inputs.tables), list(inputs.notes)
    for name, rows in inputs.tables.items():
        if name in ("reported_margin", "series") or "portfolio" not in rows:
            continue
        if name == _SNAPSHOTS:
            rows = _whole_snapshots(inputs, rows, account_of, notes)
        if name == "adjustments":
            _check_adjustments(rows, account_of)
        tables[name] = rows.assign(customer=rows["portfolio"]).assign(
            portfolio=rows["portfolio"].map(account_of).fillna(rows["portfolio"])
        )
    books = {**inputs.books, "gsd": merged}
    return replace(inputs, books=books, tables=tables, notes=tuple(notes), customers=customers)


def _account_rows(table: pd.DataFrame, found: pd.DataFrame) -> pd.DataFrame:
    """The row of `portfolios` that stands for each net account."""
    name = found["margin_portfolio"].rename("portfolio")
    is_house = found["account_type"] == "house"
    rows = table.assign(
        member=found["clearing_member"],
        sponsor="",
        member_type=table["member_type"].where(is_house, ""),
        account=found["account"],
        account_type=found["account_type"],
    ).groupby(name.to_numpy())
    worst = rows.agg({"capital": "min", "credit_rating": "max", "watch_list": "any", "member_type": "max"})
    return rows.first().assign(**{str(column): worst[column] for column in worst}).rename_axis("portfolio")


def _merged(book: Book, portfolios: pd.DataFrame, into: Ints) -> Book:
    """Each of `portfolios` has a snapshot whenever one of its own does, with what they all hold by then."""
    dates, date = np.unique(book.snapshot_date, return_inverse=True)
    held = book.snapshots(dates)
    keys = sorted_distinct(date * len(portfolios) + into[book.snapshot_portfolio])
    date, owner = np.divmod(keys, len(portfolios))
    sizes = np.bincount(into, minlength=len(portfolios))
    customer = np.argsort(into, kind="stable")[spans((np.cumsum(sizes) - sizes)[owner], sizes[owner])]
    snapshot = held[np.repeat(date, sizes[owner]), customer]
    counts = np.where(snapshot >= 0, np.diff(book.offsets)[snapshot], 0)
    rows = spans(book.offsets[snapshot], counts)
    terms = {name: values[rows] for name, values in book.terms.items()}
    return Book(
        portfolios,
        dates[date],
        owner,
        np.r_[0, np.cumsum(counts)[np.cumsum(sizes[owner]) - 1]],
        book.security[rows],
        book.quantity[rows],
        book.security_count,
        terms | {"customer": np.repeat(customer.astype(np.int32), counts)},
    )


def _whole_snapshots(
    inputs: Inputs, table: pd.DataFrame, account_of: "pd.Series[str]", notes: list[Note]
) -> pd.DataFrame:
    """A snapshot of some of an account's customers, with what the others held when last seen.

    That is their latest snapshot of the day, or else their book at the previous close.
    """
    ours = table[table["portfolio"].isin(account_of.index)]
    added = []
    for (account, date), day in ours.groupby([ours["portfolio"].map(account_of), "date"]):
        latest = _closing_rows(inputs, account_of.index[account_of == account], as_days([date])[0] - 1)
        for _, rows in day.groupby("time"):
            latest = latest[~latest["portfolio"].isin(rows["portfolio"])]
            added.append(
                latest.assign(**{name: rows[name].iloc[0] for name in ("date", "time", "file", "row")})
            )
            latest = pd.concat([latest, rows[latest.columns.intersection(rows.columns)]])
    if not any(map(len, added)):
        return table
    message = "GSD: a net account's customers that have no intraday snapshot are taken as last seen."
    notes.append(Note("info", "snapshot_carried", message))
    whole = pd.concat([table, *added], ignore_index=True)[table.columns]
    return whole.fillna({name: "" for name in table if table[name].dtype == "str"}).astype(table.dtypes)


def _closing_rows(inputs: Inputs, customers: "pd.Index[str]", day: np.datetime64) -> pd.DataFrame:
    """Their books of `day`, as rows of a table."""
    book = inputs.books["gsd"]
    rows, portfolio = book.rows_on(day)
    wanted = book.portfolios.index.isin(customers)[portfolio]
    rows, portfolio = rows[wanted], portfolio[wanted]
    terms = ("contract_price", "settle_date", "start_date", "end_date", "trade_date", "repo_rate", "haircut")
    return pd.DataFrame(
        {
            "portfolio": book.portfolios.index[portfolio],
            "security": inputs.securities.index[book.security[rows]],
            "quantity": book.quantity[rows],
            "trade_type": np.array([*TRADE_TYPES, ""])[book.term("trade_type")[rows]],
            **{name: book.term(name)[rows] for name in terms},
        }
    )


def _check_adjustments(table: pd.DataFrame, account_of: "pd.Series[str]") -> None:
    """Refuse a customer's adjustment that would mean something else as its account's."""
    ours = table[table["portfolio"].isin(account_of.index)]
    account = ours["portfolio"].map(account_of)
    wrong = ours["action"].isin(["override", "waive"]) & (ours["portfolio"] != account)
    for row in ours[wrong][:1].to_dict("records"):
        raise InputError(
            f"{row['file']}, row {row['row']}: {row['portfolio']} is margined net in account "
            f"{account_of[row['portfolio']]}, so it has no charge of its own to override or waive. Name the account."
        )
