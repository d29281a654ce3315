"""Numbers, dates and our own codes as people read them. Findings and reports share these, so that they agree."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from typing import Any

import pandas as pd

from ficcmodel.base.bundled import params_file
from ficcmodel.base.yaml_file import read_yaml

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)
_CAPITALS = "cpi cusip etf etp frn gcf gsd mbs mbsd mla nscc sft tba tips uit conv15 conv30 gnma15 gnma30"
_SPELLINGS = {word: word.upper() for word in _CAPITALS.split()} | {
    "var": "VaR",
    "pnl": "P&L",
    "lookback": "look-back",
    "ginnie": "Ginnie",
}
_DIVISION = re.compile(r"^(gsd|mbsd|nscc|ficc)\.")
_UNIT = re.compile(r"(?:(?<=horizon)|(?<=lookback)|(?<=window))_[a-z]+$")


def number(value: float, places: int = 2) -> str:
    """`1,234.57`, with a true minus sign and halves rounded away from zero, as spreadsheets do."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    rounded = _EXACT.quantize(Decimal(f"{value:.15g}"), Decimal(1).scaleb(-places))
    return f"{'−' if rounded < 0 else ''}{rounded.copy_abs():,f}"


def percent(value: float, places: int = 1) -> str:
    """A fraction as `12.3%`. A share short of the whole never reads 100%.

    Nor does coverage, which has two places, read as a target that it misses: 98.996% gets its third.
    """
    shown = number(value * 100, places)
    if value < 1 - 1e-12 and shown == number(100, places):
        return f">{number(100 - 10.0**-places, places)}%"
    if places == 2 and shown in ("99.00", "99.50") and value * 100 < float(shown) - 1e-10:
        return f"{number(math.floor(value * 1e5) / 1e3, 3)}%"
    return f"{shown}%"


def counted(count: int, one: str, many: str = "") -> str:
    """`1 day`, `1,250 days`."""
    return f"{number(count, 0)} {one if count == 1 else many or one + 's'}"


def first_few(
    items: Iterable[object], shown: int = 5, separator: str = ", ", more: str = " and {} more"
) -> str:
    """`a, b, c and 4 more`."""
    texts = [str(item) for item in items]
    return separator.join(texts[:shown]) + (
        more.format(f"{len(texts) - shown:,}") if len(texts) > shown else ""
    )


def tally(deficiencies: int, observations: int) -> str:
    """`1 deficiency in 250 observations`."""
    return f"{counted(deficiencies, 'deficiency', 'deficiencies')} in {counted(observations, 'observation')}"


def day(value: Any) -> str:
    """`30 June 2020`, for prose."""
    stamp = pd.Timestamp(value)
    return f"{stamp.day} {MONTHS[stamp.month - 1]} {stamp.year}"


def dollars(value: float, places: int = 0) -> str:
    """`$1,234,567`."""
    return f"${number(value, places)}".replace("$−", "−$")


def money(value: float) -> str:
    """`$1.2bn`, `$34.5m`, or whole dollars below a million."""
    for scale, suffix in _SCALES:
        if math.isfinite(value) and abs(value) >= scale * (0.99995 if scale > 1e6 else 1):
            return dollars(value / scale, 1) + suffix
    return dollars(value)


def month(value: Any) -> str:
    """`June 2020`."""
    stamp = value if isinstance(value, pd.Period) else pd.Timestamp(value)
    return f"{MONTHS[stamp.month - 1]} {stamp.year}"


def span(first: Any, last: Any) -> str:
    """`from 3 July 2017 to 30 June 2020`, or `on 30 June 2020`."""
    return f"on {day(last)}" if first == last else f"from {day(first)} to {day(last)}"


def listing(items: Iterable[object], last: str = "and") -> str:
    """`a, b and c`, or `none`."""
    names = [str(item) for item in items]
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "none"


def words(code: str) -> str:
    """`sft_special_charge` as `SFT special charge`."""
    return " ".join(_SPELLINGS.get(word, word) for word in code.replace("_", " ").split(" "))


@cache
def parameter_titles() -> dict[str, str]:
    """The shipped titles, by a parameter's name without its division, and a switch's without `.in_force`."""
    return dict(read_yaml(params_file("wording/titles.yaml")))


def parameter_words(name: str) -> str:
    """`gsd.var.stressed_period.end` as `end of the stressed period`, for where the division is known.

    A parameter with no title is called by the words of its name.
    """
    if name.endswith(".in_force"):
        return f"use of the {parameter_words(name.removesuffix('.in_force'))}"
    key = _DIVISION.sub("", name)
    return parameter_titles().get(key) or words(_UNIT.sub("", key).replace(".", " "))
