"""Inputs cut down to some of a division's portfolios."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ficcmodel.base.arrays import Flags
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.inputs.dataset import Inputs


def with_members_of(inputs: Inputs, division: str, portfolios: Collection[str]) -> Inputs:
    """`inputs` with only these portfolios of the division, and those linked to them.

    Portfolios are linked by a member, a clearing member or a customer in common. No charge looks further, so
    each keeps its margin. Securities and other divisions stay as they are.
    """
    from scipy.sparse.csgraph import connected_components  # it loads scipy.linalg, which no margin needs

    book = inputs.books[division]
    members = book.portfolios["member"]
    ends, firms = pd.factorize(pd.concat([members, account_structure(book.portfolios)["clearing_member"]]))
    links = sparse.coo_array((np.ones(len(members)), tuple(ends.reshape(2, -1))), shape=(len(firms),) * 2)
    linked = connected_components(links, directed=False)[1][ends[: len(members)]]
    return with_only(inputs, division, np.isin(linked, linked[members.index.isin(list(portfolios))]))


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
