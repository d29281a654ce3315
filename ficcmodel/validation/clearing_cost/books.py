"""One account as every type side by side, and the same books held at constant maturity through the past."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Ints, as_days, spans
from ficcmodel.deposits.gsd.hedges import WHOLE, as_treasuries, hedges
from ficcmodel.engine.run import Run
from ficcmodel.inputs.accounts.owners import as_account_type
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.inputs.assembly import ReadInputs
from ficcmodel.inputs.book import Book
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.frames import complete
from ficcmodel.inputs.market import Market
from ficcmodel.inputs.repo.generic import with_stand_ins
from ficcmodel.inputs.subset import with_only
from ficcmodel.inputs.tables.accounts import ACCOUNT_TYPES
from ficcmodel.inputs.tables.gsd import CROSS_MARGINING
from ficcmodel.risk.rates.bonds import TipsPricer
from ficcmodel.risk.rates.curves import cpi_on
from ficcmodel.risk.rates.holdings import held_rows
from ficcmodel.validation.sensitivity.books import carried_terms

_FIRMS = ("member", "family", "sponsor", "account")
_MARKET_TABLES = ("volumes", "volatility_events")
_YEAR, _WEEK = 365.25, 7


def side_by_side(inputs: Inputs, account: str) -> Inputs:
    """`inputs` with a copy of one GSD account for each type, and nothing else. One run then margins them all.

    Every name in a copy ends in its type, so no charge sees two of them together.
    """
    everyone = inputs.books["gsd"].portfolios
    own = (account_structure(everyone)["account"] == account).to_numpy()
    typed = {kind: as_account_type(inputs, kind).books["gsd"].portfolios[own] for kind in ACCOUNT_TYPES}
    others = [everyone[~own], *(book.portfolios for name, book in inputs.books.items() if name != "gsd")]
    alone = with_only(inputs, "gsd", own)
    book, count = alone.books["gsd"], len(ACCOUNT_TYPES)
    portfolios = pd.concat([_as_copy(table, kind) for kind, table in typed.items()])
    order = portfolios.index.argsort()
    owner = np.argsort(order).reshape(count, -1)[:, book.snapshot_portfolio].ravel()
    dates = np.tile(book.snapshot_date, count)
    by_date = np.lexsort((owner, dates))
    source = by_date % len(book.snapshot_date)
    sizes = np.diff(book.offsets)[source]
    rows = spans(book.offsets[source], sizes)
    copies = Book(
        portfolios.iloc[order],
        dates[by_date],
        owner[by_date],
        np.r_[0, np.cumsum(sizes)],
        book.security[rows],
        book.quantity[rows],
        book.security_count,
        {name: values[rows] for name, values in book.terms.items()},
    )
    tables = {}
    for name, table in alone.tables.items():
        if name == "adjustments" and own.sum() > 1:
            table = table[table["action"] == "add"]  # a customer's waiver means nothing in a net account
        if "portfolio" in table:
            table = table[table["portfolio"].isin([*book.portfolios.index, account, ""])]
            named = table["portfolio"] != ""
            parts = [
                table[named].assign(portfolio=table["portfolio"][named] + f" ({kind})") for kind in typed
            ]
            table = pd.concat([table[~named], *parts], ignore_index=True)
        tables[name] = table
    result = replace(alone, books={"gsd": copies}, tables=tables)
    if isinstance(result, ReadInputs):  # the member's capital may stand in the row of another portfolio
        idle = (_as_copy(table, kind) for table in (*others, *result.idle_portfolios) for kind in typed)
        return replace(result, idle_portfolios=tuple(idle))
    return result


def _as_copy(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    firms = {name: table[name].where(table[name] == "", table[name] + f" ({kind})") for name in _FIRMS}
    return table.assign(**firms).set_axis(table.index + f" ({kind})")


def at_constant_maturity(inputs: Inputs, today: Run, days: Days, warm_up: int = 0) -> Inputs:
    """The books that `inputs` hold on the last day of `today`, a run of them, held instead through `days`.

    On the first day of each week every security is replaced by one with today's coupon and remaining life, as
    `carried_terms` does. Repos keep their remaining terms. Futures are held as today's Treasury equivalents,
    renewed in the same way, with today's saving at the other clearing house.

    The rules sort securities by whole years of remaining life. One that would cross such a line within a week is
    replaced every day after the first `warm_up`, or its margin would jump each week and pass for a call.
    """
    now = today.days[-1]
    book = with_stand_ins(inputs, today.parameters, today.calendar[-1]).books["gsd"]
    rows, owner = book.rows_on(now)
    rows, owner = (values[book.quantity_on(rows, now) != 0] for values in (rows, owner))
    hedge, deliverables = _futures(today)
    used, number = np.unique(np.r_[book.security[rows], hedge["security"]].astype(int), return_inverse=True)
    terms = pd.concat([_with_base_cpi(today), deliverables]).iloc[used].assign(cusip="", description="")
    struck = np.zeros((len(days), len(used)), bool)
    struck[np.unique((days.astype(np.int64) + 3) // 7, return_index=True)[1]] = True
    struck[warm_up:] |= ((terms["maturity"] - now).dt.days + 1).mod(_YEAR).lt(_WEEK).to_numpy()
    resets, struck = days[struck.any(axis=1)], struck[struck.any(axis=1)]
    securities = pd.concat(
        carried_terms(terms[new], inputs.market, now, day).set_axis(terms.index[new] + f" of {day}")
        for day, new in zip(resets, struck, strict=True)
    )
    renewed: Ints = np.maximum.accumulate(struck * (struck.cumsum().reshape(struck.shape) - 1))[:, number]
    count, held = len(book.portfolios), len(rows)
    weekly = Book(
        book.portfolios,
        np.repeat(resets, count),
        np.tile(np.arange(count), len(resets)),
        np.r_[0, np.cumsum(np.tile(np.bincount(owner, minlength=count), len(resets)))],
        renewed[:, :held].ravel(),
        np.tile(book.quantity[rows], len(resets)),
        len(securities),
        {name: np.tile(values, len(resets)) for name, values in book.frozen_terms(rows, now).items()},
    )
    tables = {name: table for name, table in inputs.tables.items() if name in _MARKET_TABLES}
    if len(hedge):
        reports = pd.concat([hedge] * len(resets)).assign(
            security=securities.index[renewed[:, held:].ravel()], date=np.repeat(resets, len(hedge))
        )
        tables["cross_margining"] = complete(reports.assign(end_date=as_days([days[-1]])[0]), CROSS_MARGINING)
    market = replace(inputs.market, bond_prices=Market().bond_prices)
    return replace(inputs, market=market, securities=securities, books={"gsd": weekly}, tables=tables)


def _futures(today: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The last day's hedges as rows of `cross_margining`, with `security` a number, and the securities added."""
    found = hedges(today)
    if found is None:
        return pd.DataFrame({"security": []}), today.inputs.securities[:0]
    contracts, deliverables = as_treasuries(today)
    entry, security, quantity = (
        np.r_[getattr(contracts, name), getattr(found.equivalents, name)]
        for name in ("book", "security", "quantity")
    )
    names = today.book.portfolios.index[found.portfolio].to_numpy()
    if today.inputs.customers is not None:
        names = np.where(found.customer == WHOLE, names, today.inputs.customers.index[found.customer])
    table = pd.DataFrame(
        {
            "portfolio": names[entry],
            "security": security,
            "quantity": quantity,
            "other_saving": found.other_saving[entry],
        }
    )
    return table[found.day[entry] == len(today.days) - 1], deliverables


def _with_base_cpi(today: Run) -> pd.DataFrame:
    """The securities with each TIPS's base CPI, which could not be inferred from a maturity that has been moved."""
    securities, pricer = today.inputs.securities.copy(), TipsPricer()
    if len(rows := held_rows(today, pricer.types)):
        base = cpi_on(today, today.days[-1:]) / pricer.index_ratio(today)[-1]
        securities.loc[securities.index[rows], "base_cpi"] = base
    return securities
