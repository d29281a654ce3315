"""What every file format is opened as: rows that may be the header, and batches of cells under one."""

import datetime as dt
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ficcmodel.base.arrays import Ints

Cells: TypeAlias = Any
"""One column of a batch, as an Arrow array: text, or numbers or dates where the format has types."""

TYPED = "\0"
"""Leads a cell that was stored as a number, so that no decimal mark has to be guessed for it."""
MISSING = frozenset(
    {"", ".", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "nat", "nd", "null", "none"}
    | {"#n/a n/a", "#n/a history", "#n/a field not applicable", "#n/a invalid security"}  # Bloomberg's
)


class BadCell(ValueError):
    """A cell that cannot be read. `problem` continues a sentence that starts with the cell."""

    def __init__(self, problem: str, remedy: str = "", code: str = "bad_value") -> None:
        super().__init__(problem)
        self.problem, self.remedy, self.code = problem, remedy, code

    def detached(self) -> "BadCell":
        """A copy to store. The one that was raised keeps its callers' frames alive, and so a whole batch."""
        return BadCell(self.problem, self.remedy, self.code)


@dataclass(frozen=True)
class Batch:
    """Rows, numbered as a spreadsheet shows them. `overlong` indexes those wider than the header."""

    rows: Ints
    columns: Sequence[Cells]
    overlong: Sequence[int] = ()


@dataclass(frozen=True)
class Header:
    """A row taken as the header. `body(positions)` reads those columns below it, and may be called again."""

    names: Sequence[str]
    body: Callable[[Sequence[int]], Iterator[Batch]]
    row: int = 1
    titles: Sequence[str] = ()
    delimiter: str = ""


@dataclass(frozen=True)
class Sheet:
    """A text or Parquet file, a worksheet or a frame. `label` cites it; `tab` is a worksheet's name.

    `is_large` marks a text file of several blocks, which is a system's export and not somebody's statement.
    """

    label: str
    stem: str
    headers: Callable[[], Iterator[Header]] = field(repr=False)
    tab: str = ""
    is_large: bool = False


def cell_text(value: Any) -> str:
    """A stored value as text that reads back to the same value."""
    if value is None or isinstance(value, str):
        return (value or "").replace(TYPED, "")
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, int | float | Decimal | np.number):
        number = float(value)
        if math.isnan(number):
            return ""
        return TYPED + (str(int(value)) if number.is_integer() and abs(number) < 2**63 else repr(number))
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def shown(text: str) -> str:
    """A cell as a message quotes it."""
    text = text.removeprefix(TYPED).strip()
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
