"""The headers that a blotter uses in two senses: Maturity, Rate, Settlement Date and Date.

Each is settled by the other headers and by the cells, and a note says how. Where they cannot tell, the file
is refused.
"""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Flags
from ficcmodel.inputs.repo.headers import COLLATERAL_MATURITY
from ficcmodel.inputs.repo.trades import Trades
from ficcmodel.inputs.repo.vocabulary import generic_collateral

_LONGEST_USUAL_TERM = np.timedelta64(370, "D")
_USUAL_SETTLEMENT = np.timedelta64(4, "D")
_COUPON_STEP = 0.00125


def settle_headers(trades: Trades, is_repo: Flags) -> None:
    """Move the repos' values to the columns that they mean."""
    ends_in_maturity = "maturity" in trades and _maturity_is_the_end(trades, is_repo)
    if ends_in_maturity:
        _read_as(
            trades, is_repo, "maturity", "end_date", "the day each repo ends, not the collateral's maturity"
        )
    if "coupon" in trades and "repo_rate" not in trades:
        _settle_rate(trades, is_repo)
    if "settle_date" in trades:
        _settle_settlement(trades, is_repo, ends_in_maturity or "end_date" in trades or "term" in trades)
    if "date" in trades and trades.headers.name_of("date").casefold() == "date":
        _settle_date(trades, is_repo)


def _read_as(trades: Trades, rows: Flags, source: str, target: str, sense: str, sure: bool = False) -> None:
    trades.move(rows, source, target)
    message = f"Column {trades.headers.name_of(source)!r} is read as {sense}."
    remedy = "" if sure else f"Rename it `{target}` to confirm this, or `{source}` if it is wrong."
    trades.say("info" if sure else "warning", "repo_header", message, remedy)


def _refuse(trades: Trades, column: str, senses: str, names: str) -> None:
    message = f"Column {trades.headers.name_of(column)!r} could be {senses}."
    trades.say("error", "ambiguous", message, f"Rename it {names}, or name it in a --mapping file.")


def _varies_by_security(trades: Trades, rows: Flags, column: str) -> bool:
    """Whether the column cannot be a term of the collateral: it differs within one, or is set for GC."""
    given = trades.frame.loc[rows, ["security", column]].dropna().drop_duplicates()
    is_generic = given["security"].astype(str).map(generic_collateral).notna()
    described = {"coupon", "maturity"} <= set(trades.frame.columns)
    return bool(given["security"].duplicated().any() or (is_generic.any() and not described))


def _first_given(trades: Trades, *columns: str) -> Days:
    days = trades.days(columns[0])
    for column in columns[1:]:
        days = np.where(np.isnat(days), trades.days(column), days)
    return days


def _maturity_is_the_end(trades: Trades, is_repo: Flags) -> bool:
    headers = trades.headers
    is_plainly_collateral = headers.words[headers.found.bound["maturity"].position] in COLLATERAL_MATURITY
    if "end_date" in trades or headers.is_stated("maturity") or is_plainly_collateral:
        return False
    if trades.each("maturity_words", bool).any() or _varies_by_security(trades, is_repo, "maturity"):
        return True
    maturity, settles = trades.days("maturity")[is_repo], trades.days("settle_date")[is_repo]
    began = _first_given(trades, "start_date", "date", "trade_date", "settle_date")[is_repo]
    if np.isnat(maturity).all() or (maturity - began > _LONGEST_USUAL_TERM).any() or (settles > began).any():
        return False
    has_coupon = "coupon" in trades and not _may_be_the_repo_rate(trades)
    if not has_coupon and "type" not in trades and not np.isnat(began).all():
        return True
    if "term" not in trades and (headers.are_a_blotters or "start_date" in trades):
        _refuse(trades, "maturity", "the repo's end or the collateral's maturity", "`end_date` or `maturity`")
    return False


def _may_be_the_repo_rate(trades: Trades) -> bool:
    header = trades.headers.name_of("coupon").casefold()
    return "rate" in header and "coupon" not in header and not trades.headers.is_stated("coupon")


def _settle_rate(trades: Trades, is_repo: Flags) -> None:
    rates = trades.numbers("coupon")[is_repo]
    if not _may_be_the_repo_rate(trades) or np.isnan(rates).all():
        return
    steps = rates[~np.isnan(rates)] / _COUPON_STEP
    undescribed = np.isnat(trades.days("maturity")[is_repo]).all()
    if undescribed or _varies_by_security(trades, is_repo, "coupon") or not np.allclose(steps, steps.round()):
        _read_as(
            trades, is_repo, "coupon", "repo_rate", "the repo rate, not a coupon", sure=bool(undescribed)
        )
    else:
        message = f"Column {trades.headers.name_of('coupon')!r} is read as the coupon, not the repo rate."
        trades.say("warning", "repo_header", message, "Rename it `coupon` or `repo_rate` to say which it is.")


def _settle_settlement(trades: Trades, is_repo: Flags, has_end: bool) -> None:
    """A repo settles twice. `settle_date` is left holding only ends, and only where no column gives them."""
    settles, start = trades.days("settle_date"), "the day each repo starts"
    given = is_repo & ~np.isnat(settles)
    is_stated = trades.headers.is_stated("settle_date")
    if not given.any():
        return
    if "start_date" in trades:
        is_end = given & ~(settles <= trades.days("start_date")) & (is_stated or not has_end)
        trades.move(is_end, "settle_date", "end_date")
        trades.move(given & ~is_end, "settle_date", "start_date")
    elif has_end and (not is_stated or (settles < trades.days("end_date"))[given].any()):
        _read_as(trades, given, "settle_date", "start_date", start, sure=True)
    elif not is_stated:
        is_past = (settles <= trades.days("date")) | (
            (settles - trades.days("trade_date") <= _USUAL_SETTLEMENT) & ("date" not in trades)
        )
        if is_past[given].all():
            _read_as(trades, given, "settle_date", "start_date", f"{start}, so the repos have no end date")
        elif is_past[given].any():
            _refuse(trades, "settle_date", "the day a repo starts or ends", "`start_date` or `end_date`")
        else:
            message = f"Column {trades.headers.name_of('settle_date')!r} is read as the day each repo ends."
            trades.say(
                "warning", "repo_header", message, "If it is the day it starts, rename it `start_date`."
            )


def _settle_date(trades: Trades, is_repo: Flags) -> None:
    """Books of several dates repeat a term trade on each; a list of trades by trade date has it once."""
    date, start, end = (trades.days(column) for column in ("date", "start_date", "end_date"))
    if trades.headers.is_stated("date") or "trade_date" in trades or (date > start).any():
        return
    if len(dates := np.unique(date)) < 2:
        return
    following = np.append(dates[1:], np.datetime64("NaT"))[np.searchsorted(dates, date)]
    outlasts = is_repo & ((end > following) | (np.isnat(end) & ~np.isnat(start) & ~np.isnat(following)))
    terms = trades.frame.columns.intersection(["portfolio", "security", "start_date", "end_date"])
    recurs = pd.Series(date).groupby([trades.frame[c].to_numpy() for c in terms], dropna=False).nunique() > 1
    if not outlasts.any() or recurs.any():
        return
    if "start_date" in trades and is_repo.all():
        _read_as(
            trades, is_repo, "date", "trade_date", "the day each repo was agreed, not the date of a book"
        )
        del trades.frame["date"]
    else:
        _refuse(trades, "date", "the trade date or the date of a whole book", "`trade_date` or `date`")
