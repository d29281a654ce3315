"""Array types and the units they carry.

Amounts are dollars, profit is positive and a charge is positive. Rates are fractions (0.0425), except in
files, where coupons and yields are percent.
"""

import datetime as dt
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Days: TypeAlias = NDArray[np.datetime64]
"""Ascending dates of dtype `datetime64[D]`."""
Dollars: TypeAlias = NDArray[np.float64]
"""Amounts, days × portfolios unless a docstring says otherwise."""
DateLike: TypeAlias = str | dt.date | np.datetime64


def as_day(value: DateLike) -> np.datetime64:
    """The calendar day of a date, a timestamp or ISO text."""
    if isinstance(value, dt.datetime):
        value = value.date()
    return cast(np.datetime64, np.datetime64(value).astype("datetime64[D]"))


def as_date(value: DateLike) -> dt.date:
    """The same day as a Python date."""
    return cast(dt.date, as_day(value).item())


def as_days(values: Any) -> Days:
    """The calendar days of an index, a column or a list of dates."""
    return np.asarray(values, dtype="datetime64[D]")


def sorted_distinct(keys: Ints) -> Ints:
    """As `np.unique`, whose hash table is many times slower where there are very many distinct keys."""
    ordered = np.sort(keys)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def spans(starts: Ints, counts: Ints) -> Ints:
    """The ranges `start, ..., start + count − 1`, one after another."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def cents(amount: Dollars) -> Dollars:
    """Round to the cent, so that charges add up exactly as printed. Never gives -0.0."""
    return np.round(amount, 2) + 0.0


def ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """`numerator / denominator`, and 0 where the denominator is 0."""
    out = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    np.divide(numerator, denominator, out=out, where=denominator != 0)
    return out
