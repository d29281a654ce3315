"""Prices, total returns and traded values of the securities that NSCC clears, and NSCC's calendar."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Flags, Floats, Ints, as_days
from ficcmodel.base.errors import InputError
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.calendars import is_open
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.market_needs import benchmark_series
from ficcmodel.inputs.tables.core import NSCC_TYPES
from ficcmodel.instruments.registry import priced_by
from ficcmodel.parameters import Parameters

BOND_TYPES = priced_by("bond_price")
PAR = 100.0
_SERIES_AT_ONCE = 500
_calendars: WeakKeyDictionary[Inputs, dict[tuple[float, frozenset[str]], Days]] = WeakKeyDictionary()


def cleared(inputs: Inputs) -> pd.DataFrame:
    """The rows of `securities` that NSCC clears. Every securities axis in equity risk is in this order."""
    return inputs.securities[inputs.securities["type"].isin(NSCC_TYPES)]


@stage
def universe(run: Run) -> pd.DataFrame:
    """`cleared`, with `is_bond`, and `unit`: dollars per unit of quantity and of price."""
    securities = cleared(run.inputs)
    is_bond = securities["type"].isin(BOND_TYPES)
    return securities.assign(is_bond=is_bond, unit=np.where(is_bond, 1 / PAR, 1.0))


def equity_calendar(inputs: Inputs, parameters: Parameters) -> Days:
    """The trading days with prices, up to the last complete one.

    A day is judged against the last complete day before it, never against later data. It is complete if
    enough of the series quoted then are quoted again, or if all of those that members hold are. So a
    delisting leaves the calendar running, and the end of most of the files ends it. FICC's mortgage
    benchmarks have no say, nor has any other series that is not known to be a listed security's.
    """
    share = float(parameters.value("nscc.calendar.complete_share", "9999-12-31"))
    unlisted = getattr(inputs.market, "unlisted", ())
    others = frozenset({*benchmark_series(parameters), *unlisted, *inputs.securities.index})
    known = _calendars.setdefault(inputs, {})
    if (share, others) not in known:
        known[share, others] = _complete_days(inputs, share, others)
    return known[share, others]


def _complete_days(inputs: Inputs, share: float, others: frozenset[str]) -> Days:
    dates, names, quoted = _quoted(inputs, others)
    if not len(dates):
        raise InputError(
            "NSCC needs daily prices, and there are none. Add a file for each security, such as GME.csv, "
            "to the market folder, or a `prices` table to the data folder."
        )
    trading, book = is_open(dates, "equity"), inputs.books.get("nscc")
    column = names.get_indexer(inputs.securities.index)
    last = 0
    for day in range(1, len(dates)):
        expected = quoted[last]
        enough = np.count_nonzero(expected & quoted[day]) >= share * np.count_nonzero(expected)
        if not enough and book is not None:
            held = column[book.security[book.rows_on(max(dates[day], book.snapshot_date[0]))[0]]]
            held = held[held >= 0]
            # If none of them had a price then, the first day on which one has restarts the calendar.
            held = held[
                expected[held]
                if expected[held].any()
                else quoted[day, held] & ~quoted[:day, held].any(axis=0)
            ]
            enough = np.bool_(len(held) > 0 and quoted[day, held].all())
        if enough:
            last, trading[day] = day, True
    return dates[: last + 1][trading[: last + 1]]


def _quoted(inputs: Inputs, others: frozenset[str]) -> tuple[Days, "pd.Index[str]", Flags]:
    """The weekdays with any price, the price series, and which has a price on which day."""
    closes, observed = inputs.market.closes, _observed(inputs)
    dates = np.union1d(as_days(closes.index), as_days(observed["date"]))
    names = closes.columns.union(pd.Index(observed["security"].unique()), sort=False)
    quoted = np.zeros((len(dates), len(names)), dtype=bool)
    quoted[np.ix_(np.searchsorted(dates, as_days(closes.index)), names.get_indexer(closes.columns))] = (
        closes > 0
    )
    quoted[
        np.searchsorted(dates, as_days(observed["date"])), names.get_indexer(pd.Index(observed["security"]))
    ] = True
    quoted[:, names.isin(others) & ~names.isin(cleared(inputs).index)] = False
    keep = quoted.any(axis=1) & np.is_busday(dates)
    return dates[keep], names, quoted[keep]


def _observed(inputs: Inputs) -> pd.DataFrame:
    """The usable rows of the `prices` table for NSCC's securities."""
    table = inputs.tables.get("prices")
    if table is None:
        return pd.DataFrame({"date": pd.DatetimeIndex([]), "security": [], "price": [], "volume": []})
    return table[table["security"].isin(cleared(inputs).index) & (table["price"] > 0)]


@dataclass(frozen=True)
class Quotes:
    """Days × securities.

    price: the latest price so far, clean and per 100 for bonds; NaN before the first.
    quoted: whether that price is the day's own.
    returns: the day's total return. It is 0 with no quote, and the next quote makes up the move.
    traded: dollars traded; NaN where the volume is not known.
    listed: for each security, the row of its first price, negative if that came before the first row.
    """

    price: Floats
    quoted: Flags
    returns: Floats
    traded: Floats
    listed: Ints


def quotes(inputs: Inputs, calendar: Days, start: int, stop: int) -> Quotes:
    """The quotes on `calendar[start:stop]`. Rows before the calendar, if `start` is negative, have none.

    Adjusted closes enter only through their day-to-day ratio to the close, which later dividends and
    splits leave unchanged. Prices in the `prices` table take the place of the market's.
    """
    names, days, market = cleared(inputs).index, calendar[:stop], inputs.market
    shape, kept = (stop - start, len(names)), slice(max(start, 0), stop)
    rows = slice(kept.start - start, None)
    blank = np.full(shape, np.nan)
    out = Quotes(blank, np.zeros(shape, bool), np.zeros(shape), blank.copy(), np.zeros(len(names), np.int64))
    observed = _observed(inputs)
    at_day = pd.DatetimeIndex(days).get_indexer(pd.DatetimeIndex(observed["date"]))
    at_name = names.get_indexer(pd.Index(observed["security"]))
    given_price, given_volume = (observed[name].to_numpy(float) for name in ("price", "volume"))
    for first in range(0, len(names), _SERIES_AT_ONCE):
        part = slice(first, first + _SERIES_AT_ONCE)
        close, adjusted, volume = (
            _aligned(frame, days, names[part])
            for frame in (market.closes, market.adjusted_closes, market.volumes)
        )
        close[close <= 0] = np.nan
        dividends = _growth(_carried(np.where(adjusted > 0, adjusted, np.nan) / close))
        given = np.flatnonzero((at_day >= 0) & (at_name >= first) & (at_name < part.stop))
        cells = at_day[given], at_name[given] - first
        close[cells] = given_price[given]
        volume[cells] = np.where(np.isnan(given_volume[given]), volume[cells], given_volume[given])
        price, quoted = _carried(close), ~np.isnan(close)
        out.price[rows, part], out.quoted[rows, part] = price[kept], quoted[kept]
        out.returns[rows, part] = _growth(price)[kept] * dividends[kept] - 1
        out.traded[rows, part] = close[kept] * volume[kept]
        out.listed[part] = np.where(quoted.any(axis=0), quoted.argmax(axis=0), stop) - start
    return out


def _aligned(frame: pd.DataFrame, days: Days, names: "pd.Index[str]") -> Floats:
    picked = frame.reindex(columns=names).reindex(index=pd.DatetimeIndex(days))
    return np.array(picked.to_numpy(float))


def _carried(values: Floats) -> Floats:
    return pd.DataFrame(values, copy=False).ffill().to_numpy()


def _growth(levels: Floats) -> Floats:
    growth = np.ones_like(levels)
    np.divide(levels[1:], levels[:-1], out=growth[1:], where=~np.isnan(levels[:-1]))
    return growth


@stage
def history(run: Run) -> Quotes:
    """The quotes of the run's days, after those of the look-back. It holds nothing later."""
    lookback = int(run.daily("nscc.var.lookback_days").max())
    return quotes(run.inputs, run.calendar, run.offset - lookback, run.offset + len(run.days))


@stage
def closing_prices(run: Run) -> Floats:
    """Days × securities, as quoted. A bond that has had no price yet is at par; anything else is NaN."""
    price = history(run).price[-len(run.days) :]
    is_bond = universe(run)["is_bond"].to_numpy()
    return np.where(np.isnan(price) & is_bond, PAR, price) if is_bond.any() else price


@stage
def unit_values(run: Run) -> Floats:
    """Dollars per share or per dollar of par, with accrued interest; 0 before a security's first price."""
    securities = universe(run)
    values = np.nan_to_num(closing_prices(run)) * securities["unit"].to_numpy()
    paying = (
        securities["is_bond"] & securities["coupon"].notna() & securities["maturity"].notna()
    ).to_numpy()
    bonds = securities[paying]
    values[:, paying] += bonds["coupon"].to_numpy(float) * accrued_years(run.days, as_days(bonds["maturity"]))
    return np.asarray(values)


def accrued_years(days: Days, maturities: Days) -> Floats:
    """Years since the last half-yearly coupon on a 30E/360 count, days × bonds; 0 once matured."""

    def serial(dates: Days) -> Ints:
        months = dates.astype("datetime64[M]")
        return np.asarray(30 * months.astype(int) + np.minimum((dates - months).astype(int), 29))

    elapsed = (serial(days)[:, None] - serial(maturities)) % 180
    return np.where(days[:, None] < maturities, elapsed / 360, 0.0)


def trailing_count(flags: Flags, window: int, count: int) -> Ints:
    """For each of the last `count` rows, how many of the `window` rows up to it are flagged."""
    first = len(flags) - count
    counts = np.empty((count, flags.shape[1]), dtype=np.int32)
    counts[0] = flags[first + 1 - window : first + 1].sum(axis=0)
    for row in range(1, count):
        counts[row] = counts[row - 1] + flags[first + row] - flags[first + row - window]
    return counts


def trailing_sum(values: Floats | Flags, weights: Floats, count: int) -> Floats:
    """For each of the last `count` rows, the weighted sum of the rows up to it. Weights are oldest first."""
    window, out = len(weights), np.empty((count, values.shape[1]))
    first = len(values) - count - window + 1
    for start in range(0, count, 128):
        size = min(128, count - start)
        band = np.zeros((size, size + window - 1))
        band[np.arange(size)[:, None], np.arange(size)[:, None] + np.arange(window)] = weights
        out[start : start + size] = band @ values[first + start : first + start + band.shape[1]]
    return out
