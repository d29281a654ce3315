"""Inputs cut down to some of a division's portfolios, or to one day."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ficcmodel.base.arrays import Flags, Ints
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.inputs.dataset import Inputs


def with_members_of(inputs: Inputs, division: str, portfolios: Collection[str]) -> Inputs:
    """`inputs` with only these portfolios of the division, and those linked to them.

    Securities and other divisions stay as they are.
    """
    table = inputs.books[division].portfolios
    linked = linked_groups(table)
    return with_only(inputs, division, np.isin(linked, linked[table.index.isin(list(portfolios))]))


def linked_groups(portfolios: pd.DataFrame) -> Ints:
    """A number for each portfolio, shared by those linked by a member, a clearing member or a customer.

    No charge on closing positions looks further, so a group keeps its deposits without the others.
    """
    from scipy.sparse.csgraph import connected_components  # it loads scipy.linalg, which no margin needs

    members = portfolios["member"]
    ends, firms = pd.factorize(pd.concat([members, account_structure(portfolios)["clearing_member"]]))
    links = sparse.coo_array((np.ones(len(members)), tuple(ends.reshape(2, -1))), shape=(len(firms),) * 2)
    return np.asarray(connected_components(links, directed=False)[1][ends[: len(members)]])


def at_close(inputs: Inputs, day: np.datetime64) -> Inputs:
    """`inputs` with only the books held at the close of `day`, and no intraday snapshots."""
    books = {}
    for name, book in inputs.books.items():
        [held] = book.snapshots(np.array([day]))
        books[name] = book.excerpt(np.sort(held[held >= 0]))
    tables = {name: table for name, table in inputs.tables.items() if "time" not in table}
    return replace(inputs, books=books, tables=tables)


def with_held_securities(inputs: Inputs, division: str) -> Inputs:
    """`inputs` with only that division's book, the securities in it, and those in the baskets of its funds."""
    book, names = inputs.books[division], inputs.securities.index
    kept = np.bincount(book.security, minlength=len(names)) > 0
    if (baskets := inputs.tables.get("baskets")) is not None:
        fund, part = (names.get_indexer(pd.Index(baskets[column])) for column in ("etf", "security"))
        kept[part[(fund >= 0) & kept[fund] & (part >= 0)]] = True
    number = (np.cumsum(kept) - 1).astype(book.security.dtype)
    smaller = replace(book, security=number[book.security], security_count=int(kept.sum()))
    return replace(inputs, securities=inputs.securities[kept], books={division: smaller})


def with_only(inputs: Inputs, division: str, kept: Flags) -> Inputs:
    """`inputs` with only the flagged portfolios of the division, and their rows of other tables."""
    book = inputs.books[division]
    if kept.all():
        return inputs
    own = book.excerpt(np.flatnonzero(kept[book.snapshot_portfolio]))
    owners = (np.cumsum(kept) - 1)[own.snapshot_portfolio]
    smaller = replace(own, portfolios=book.portfolios[kept], snapshot_portfolio=owners)
    tables = {
        name: table[~table["portfolio"].isin(book.portfolios.index[~kept])] if "portfolio" in table else table
        for name, table in inputs.tables.items()
    }
    return replace(inputs, books={**inputs.books, division: smaller}, tables=tables)
