"""Who is cross-margined on each day, and with which futures.

Futures come as contracts in the positions, or as Treasury equivalents in the `cross_margining` table, which also
gives the other clearing house's saving.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Floats, Ints, as_day, spans
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.common.levels import of_type
from ficcmodel.deposits.common.pro_forma import Rows, held_rows
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.frames import complete
from ficcmodel.inputs.tables.core import SECURITIES
from ficcmodel.inputs.tables.gsd import CROSS_MARGINING
from ficcmodel.instruments.registry import CROSS_MARGINED_TYPES
from ficcmodel.risk.rates.futures import futures

DEFAULT_SAVING, FOR_CUSTOMERS = "gsd.cross_margining.other_saving", "gsd.cross_margining.customers"
WHOLE = -1
"""In place of a customer: the whole portfolio."""
_KEY = ["day", "portfolio", "customer"]


@dataclass(frozen=True, eq=False)
class Hedges:
    """Entry i is the futures of `portfolio[i]` on `run.days[day[i]]`: in an agent account, those of `customer[i]`.

    `contracts` (whose quantity is contracts) and `equivalents` (par, from the table) hold them as book i.
    Where a house account's portfolios report different savings, the lowest counts. `grounds` is blank
    where the other house's saving is the default.
    """

    day: Ints
    portfolio: Ints
    customer: Ints
    other_saving: Floats
    grounds: tuple[str, ...]
    contracts: Rows
    equivalents: Rows


@stage
def hedges(run: Run) -> Hedges | None:
    """The hedges that count: live contracts or the table's equivalents, and a customer's only once allowed."""
    table = run.inputs.tables.get("cross_margining")
    is_reported = table is not None and table["portfolio"].isin(run.book.portfolios.index).any()
    if not (is_reported or np.any(run.book.terms.get("contracts", 0.0))):
        return None
    contracts, reported = _contracts(run), _reported(run)
    equivalents = reported[reported["security"] >= 0]
    contracts = contracts[~_superseded(run, contracts, equivalents)]
    entries = pd.concat([contracts[_KEY], equivalents[_KEY]]).drop_duplicates().sort_values(_KEY)
    entries = entries[_allowed(run, entries)]
    if entries.empty:
        return None
    reports = (
        reported.sort_values("other_saving")
        .drop_duplicates(_KEY)
        .set_index(_KEY)[["other_saving", "grounds"]]
    )
    index = pd.MultiIndex.from_frame(entries)
    of_account = reports.reindex(pd.MultiIndex.from_frame(entries.assign(customer=WHOLE))).set_axis(index)
    given = reports.reindex(index).fillna(of_account)
    day, portfolio, customer = (entries[name].to_numpy(np.int64) for name in _KEY)
    saving = given["other_saving"].to_numpy(float)
    if (assumed := np.isnan(saving)).any():
        saving = np.where(assumed, run.daily(DEFAULT_SAVING)[day, 0], saving)
        message = (
            f"GSD: CME's own saving is not given for {_names(run, portfolio[assumed])}, and is taken as "
            f"{100 * saving[assumed][-1]:g}%. A lower one would lower the Cross-Margining Reduction."
        )
        remedy = f"Give `other_saving` in `cross_margining`, or set `{DEFAULT_SAVING}`."
        run.note(Note("warning", "other_saving_assumed", message, remedy))

    def rows_of(table: pd.DataFrame) -> Rows:
        book = index.get_indexer(pd.MultiIndex.from_frame(table[_KEY]))
        return Rows(book, table["security"].to_numpy(np.int64), table["quantity"].to_numpy(float), {}).take(
            book >= 0
        )

    grounds = tuple(given["grounds"].fillna(""))
    return Hedges(day, portfolio, customer, saving, grounds, rows_of(contracts), rows_of(equivalents))


def own_rows(run: Run, day: Ints, portfolio: Ints, customer: Ints) -> Rows:
    """What `customer[i]` of `portfolio[i]` holds on `run.days[day[i]]`, as book i."""
    held = held_rows(run, day, portfolio)
    wanted = customer[held.book]
    return held.take((wanted == WHOLE) | (wanted == held.terms.get("customer", WHOLE)))


@stage
def as_treasuries(run: Run) -> tuple[Rows, pd.DataFrame]:
    """The contracts of `hedges` as par of their cheapest to deliver, and the terms of those securities.

    The securities are numbered after the run's own, so that none nets with a position in the same note.
    """
    found, securities = hedges(run), run.inputs.securities
    assert found is not None
    if not len((rows := found.contracts).book):
        return rows, securities[:0]
    priced = futures(run)
    at = found.day[rows.book], priced.column(rows.security)
    pairs, number = np.unique(
        np.column_stack([priced.basket[at], priced.cheapest[at]]), axis=0, return_inverse=True
    )
    terms = pd.DataFrame(
        {
            "security": f"{basket.title(place)} for {basket.contract.symbol}",
            "type": "note" if basket.is_note[place] else "bond",
            "coupon": basket.coupon[place],
            "maturity": basket.maturity[place],
        }
        for basket, place in ((priced.baskets[which], place) for which, place in pairs)
    )
    terms = complete(terms, SECURITIES).set_index("security").assign(cusip="")[securities.columns]
    par = rows.quantity * priced.equivalent[at]
    return replace(rows, security=len(securities) + number.ravel(), quantity=par), terms


def _contracts(run: Run) -> pd.DataFrame:
    """The net contracts that are live, by `_KEY` and `security`."""
    book = run.book
    rows = np.flatnonzero(book.term("contracts"))
    bounds = np.searchsorted(rows, book.offsets)
    snapshot = book.snapshots(run.days)
    counts = np.where(snapshot >= 0, np.diff(bounds)[snapshot], 0).ravel()
    rows = rows[spans(bounds[snapshot].ravel(), counts)]
    day, portfolio = np.divmod(np.repeat(np.arange(len(counts)), counts), run.shape[1])
    table = pd.DataFrame(
        {
            "day": day,
            "portfolio": portfolio,
            "customer": np.where(of_type(run, "agent")[portfolio], book.term("customer")[rows], WHOLE),
            "security": book.security[rows],
            "quantity": book.term("contracts")[rows],
        }
    )
    if len(table):
        table = table[futures(run).basket[day, futures(run).column(book.security[rows])] >= 0]
    table = table.groupby([*_KEY, "security"], as_index=False).sum()
    return table[table["quantity"] != 0]


def _reported(run: Run) -> pd.DataFrame:
    """The rows of the `cross_margining` table on each day when they are in force. A blank `security` is -1."""
    names, customers = run.book.portfolios.index, run.inputs.customers
    table = run.inputs.tables.get("cross_margining", complete(pd.DataFrame(), CROSS_MARGINING))
    table = table[table["portfolio"].isin(names)]
    portfolio, customer = names.get_indexer(pd.Index(table["portfolio"])), np.full(len(table), WHOLE)
    table = table.assign(reporter=table.get("customer", table["portfolio"]))  # as named, before any netting
    if customers is not None:
        given = customers.index.get_indexer(pd.Index(table["reporter"]))
        customer = np.where(of_type(run, "agent")[portfolio], given, WHOLE)
    table = table.assign(
        portfolio=portfolio, customer=customer, end_date=table["end_date"].fillna(table["date"])
    )
    table = table.sort_values(["reporter", "date", "security"])
    _check(run, table)
    starts = np.flatnonzero(~table.duplicated(["reporter", "date"]))
    owner = table.groupby("reporter").ngroup().to_numpy()[starts]
    in_force = np.full((len(run.days), owner.max(initial=-1) + 1), -1)
    for number, (first, last) in enumerate(table[["date", "end_date"]].to_numpy()[starts]):
        days = run.days >= as_day(first)
        in_force[days, owner[number]] = np.where(run.days[days] <= as_day(last), number, -1)
    which = in_force[in_force >= 0]
    sizes = np.diff(starts, append=len(table))[which]
    table = table.assign(
        security=run.inputs.securities.index.get_indexer(pd.Index(table["security"])),
        grounds=table["reason"] + " (approved by " + table["approver"] + ")",
    )
    return table.iloc[spans(starts[which], sizes)].assign(day=np.repeat(np.nonzero(in_force >= 0)[0], sizes))


def _superseded(run: Run, contracts: pd.DataFrame, equivalents: pd.DataFrame) -> np.ndarray:
    """The contracts that the table gives as equivalents too. They must not count twice."""
    given = pd.MultiIndex.from_frame(equivalents[_KEY])
    own, whole = (
        pd.MultiIndex.from_frame(rows[_KEY]) for rows in (contracts, contracts.assign(customer=WHOLE))
    )
    twice = own.isin(given) | whole.isin(given)
    if twice.any():
        message = (
            f"GSD: {_names(run, contracts['portfolio'].to_numpy()[twice])} has futures both as contracts and as "
            "Treasury equivalents in `cross_margining`. On those days only the equivalents count."
        )
        run.note(
            Note("warning", "futures_twice", message, "Leave `security` and `quantity` blank in that table.")
        )
    return np.asarray(twice)


def _allowed(run: Run, entries: pd.DataFrame) -> np.ndarray:
    day, portfolio = (entries[name].to_numpy(np.int64) for name in _KEY[:2])
    allowed = of_type(run, "house")[portfolio]
    if not allowed.all():
        allowed = allowed | run.daily(FOR_CUSTOMERS)[day, 0]
    if (refused := ~allowed & (day >= run.first)).any():
        message = (
            f"GSD: the futures of {_names(run, portfolio[refused])} earn no Cross-Margining Reduction up to "
            f"{run.days[day[refused].max()]}, since customer accounts were not yet cross-margined."
        )
        run.note(Note("info", "customer_cross_margining", message, "--rules-as-of applies a later rulebook."))
    return np.asarray(allowed)


def _names(run: Run, portfolio: Ints) -> str:
    return first_few(run.book.portfolios.index[np.unique(portfolio)])


def _check(run: Run, table: pd.DataFrame) -> None:
    terms = table.groupby(["reporter", "date"])[["end_date", "other_saving"]]
    is_named = table["security"] != ""
    problems = (
        (
            is_named & ~table["security"].map(run.inputs.securities["type"]).isin(CROSS_MARGINED_TYPES),
            "futures must be given as a Treasury note or bond. Contracts belong in `positions`",
        ),
        (is_named == table["quantity"].isna(), "give both `security` and `quantity`, or neither"),
        (table["end_date"] < table["date"], "`end_date` is before `date`"),
        (
            (terms.transform("min") != terms.transform("max")).any(axis=1),
            "the rows of one portfolio and date must agree on `end_date` and `other_saving`",
        ),
    )
    for wrong, cause in problems:
        if wrong.any():
            row = table[wrong].iloc[0]
            raise InputError(f"{row['file']}, row {row['row']}: {cause}.")
