"""The charges that turn on a trade's own terms: mark-to-market, fails and Non-Returned SFTs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ficcmodel.base.arrays import Days, Dollars, Flags, Floats, Ints, cents
from ficcmodel.base.notes import Note, Severity
from ficcmodel.base.wording import first_few
from ficcmodel.charges import mark_to_market as mark_to_market_rule
from ficcmodel.charges.common import credit_rating
from ficcmodel.charges.fails import age_band, fails_charge
from ficcmodel.charges.non_returned_sft import non_returned_charge
from ficcmodel.deposits.nscc.ledgers import by_ledger
from ficcmodel.deposits.nscc.var_charge import daily_rates
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.calendars import business_days, is_open
from ficcmodel.risk.equity.classification import require_prices
from ficcmodel.risk.equity.holdings import Ledger, PositionBlock, blocks, ledger_rows, lines, row_counts
from ficcmodel.risk.equity.prices import history, unit_values, universe

AGE_BANDS = ("1", "2", "3", "4")


def note_portfolios(
    run: Run, which: Flags, code: str, text: str, remedy: str, severity: Severity = "warning"
) -> None:
    """Note the portfolios flagged, days × portfolios, on any day of the results."""
    found = np.flatnonzero(which[run.first :].any(axis=0))
    if len(found):
        run.note(
            Note(severity, code, f"NSCC: {text}: {first_few(run.book.portfolios.index[found])}.", remedy)
        )


def _term(run: Run, name: str, blank: Any) -> NDArray[Any]:
    return run.book.terms.get(name, np.broadcast_to(blank, run.book.quantity.shape))


def _trades(run: Run, chosen: Flags) -> Iterator[tuple[PositionBlock, Ints]]:
    """The chosen rows of the book day by day, not netted, with their row numbers."""
    require_prices(run)
    rows = np.flatnonzero(chosen)
    for block in blocks(run, lines(run, chosen)):
        yield block, rows[block.source]


@stage
def holds(run: Run, ledger: Ledger) -> Flags:
    """Whether a portfolio has any position in a ledger, even one that nets to nothing."""
    found = row_counts(run, ledger_rows(run, ledger) & (run.book.quantity != 0)) > 0
    return np.asarray(np.append(found, False)[run.book.snapshots(run.days)])


@stage
def contract_and_market(run: Run, ledger: Ledger) -> tuple[Dollars, Dollars]:
    """Signed contract value and clean market value of the rows that have a contract price.

    A bond with no price is left out: par would give it a gain or loss that nobody observed.
    """
    prices, contract, market = _term(run, "contract_price", np.nan), run.zeros(), run.zeros()
    mine = ledger_rows(run, ledger)
    if (mine & np.isnan(prices)).any():
        message = (
            "NSCC: positions with no contract price count as struck at the close, with no mark-to-market."
        )
        run.note(Note("info", "no_contract_price", message, "Supply `contract_price` in `positions`."))
    require_prices(run)
    if (priced := mine & ~np.isnan(prices)).any():
        held, (unit, close) = lines(run, priced), _marks(run)
        struck = held.quantity * prices[priced]
        for block in blocks(run, held):
            contract[block.days] = block.total(struck[block.source], unit)
            market[block.days] = block.total(block.quantity, close)
    return cents(contract), cents(market)


@stage
def _marks(run: Run) -> tuple[Floats, Floats]:
    """Dollars per unit of quantity and of price, and per unit at the close: days × securities, 0 with no price."""
    close = history(run).price[-len(run.days) :]
    unit = np.where(np.isnan(close), 0.0, universe(run)["unit"].to_numpy())
    return unit, np.fmax(unit * close, 0.0)


@by_ledger
def mark_to_market(run: Run, ledger: Ledger) -> Dollars:
    """Section I.(A)(1)(b): what the ledger has lost since its trades were struck."""
    return cents(mark_to_market_rule.mark_to_market(*contract_and_market(run, ledger)))


def rating_rates(run: Run, prefix: str) -> Floats:
    """The rate for each member's credit rating, days × portfolios."""
    rates = daily_rates(run, prefix, credit_rating.RATING_BANDS)[:, 0]
    return np.take_along_axis(rates, rating_bands(run), axis=1)


def rating_bands(run: Run) -> Ints:
    """Each member's place in `RATING_BANDS`, days × portfolios."""
    ends = (run.daily(f"nscc.credit_rating.{band}_up_to") for band in credit_rating.RATING_BANDS[:-1])
    return credit_rating.rating_band(run.book.portfolios["credit_rating"].to_numpy(float), *ends)


def _note_unrated(run: Run, charged: Flags, charge: str) -> None:
    unrated = charged & run.book.portfolios["credit_rating"].isna().to_numpy()
    text = f"the {charge} takes the worst credit rating, 7, for want of one"
    note_portfolios(run, unrated, "no_credit_rating", text, "Supply `credit_rating` in `portfolios`.")


@stage
def failed_values(run: Run) -> tuple[Dollars, Dollars]:
    """Absolute value of all CNS fails, and of the short ones by age: days × portfolios × `AGE_BANDS`.

    A fail is a row so typed, or a CNS row in a book dated after its settlement date. A constant book has no
    date of its own, so there the day of the margin decides.
    """
    book, due = run.book, _term(run, "settle_date", np.datetime64("NaT", "D"))
    declared, every, short = book.of_type("fail"), run.zeros(), np.zeros((*run.shape, len(AGE_BANDS)))
    dated = run.days[-1] if book.is_constant else np.repeat(book.snapshot_date, np.diff(book.offsets))
    ends, by_age = (
        daily_rates(run, "nscc.fails.age_days", AGE_BANDS[:-1])[:, 0],
        run.daily("nscc.fails.by_age.in_force"),
    )
    chosen, undated = declared | (ledger_rows(run, "cns") & (due < dated)), run.zeros()
    settling = _settlement_days(due[chosen], run.days)
    for block, rows in _trades(run, chosen):
        day = block.days.start + block.cell // block.shape[1]
        value = (
            np.abs(block.quantity)
            * block.take(unit_values(run))
            * (declared[rows] | (due[rows] < run.days[day]))
        )
        passed = np.searchsorted(settling, run.days[day], "right") - np.searchsorted(
            settling, due[rows], "right"
        )
        band = age_band(np.where(np.isnat(due[rows]), np.nan, passed), ends[day])
        every[block.days] = block.total(value)
        short[block.days] = block.by_group(value * (block.quantity < 0), band, len(AGE_BANDS))
        undated[block.days] = block.total(value * (block.quantity < 0) * np.isnat(due[rows]))
    text = "fails with no settlement date take the rate for the oldest"
    note_portfolios(run, (undated > 0) & by_age, "no_fail_date", text, "Supply `settle_date` in `positions`.")
    return every, short


def _settlement_days(due: Days, days: Days) -> Days:
    """The days on which both the exchange and the Federal Reserve are open, from the earliest of `due`."""
    trading = business_days(due[~np.isnat(due)].min(initial=days[0]), days[-1], "equity")
    return trading[is_open(trading, "fed")]


@stage
def fails(run: Run) -> Dollars:
    """Section I.(A)(1)(d): by credit rating, or on short positions by age."""
    (every, short), by_age = failed_values(run), run.daily("nscc.fails.by_age.in_force")
    _note_unrated(run, (every > 0) & ~by_age, "fails charge")
    aged = fails_charge(short, daily_rates(run, "nscc.fails.age_rate", AGE_BANDS))
    rated = fails_charge(every[..., None], rating_rates(run, "nscc.fails.rate")[..., None])
    return cents(np.where(by_age, aged, rated))


@stage
def non_returned_value(run: Run) -> Dollars:
    """Current market value of the securities in Non-Returned SFTs, whichever side the member is on."""
    value = run.zeros()
    for block, _ in _trades(run, _term(run, "non_returned", False)):
        value[block.days] = block.total(np.abs(block.quantity) * block.take(unit_values(run)))
    return value


@stage
def non_returned(run: Run) -> Dollars:
    """Rule 56, Section 12(c): the additional charge on Non-Returned SFTs."""
    _note_unrated(run, non_returned_value(run) > 0, "Non-Returned SFT charge")
    return cents(non_returned_charge(non_returned_value(run), rating_rates(run, "nscc.sft.non_returned")))
