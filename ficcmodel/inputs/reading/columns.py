"""One column of a batch, from cells to values.

A column of plain numbers or ISO dates is converted by Arrow at once. In any other, each distinct cell is
parsed once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ficcmodel.base.arrays import Flags, Ints
from ficcmodel.inputs.frames import DATE_TYPE
from ficcmodel.inputs.reading import dates, numbers, words
from ficcmodel.inputs.reading.conventions import Convention
from ficcmodel.inputs.reading.sheet import BadCell, Cells, cell_text
from ficcmodel.inputs.schema import Column

NUMERIC = ("number", "whole", "percent", "price")
_GAPS = pa.array(["", ".", "ND", "null", "N/A", "NA", "#N/A N/A"])
_EITHER_MARK = r"^[+-]?[1-9]\d{0,2}\.\d{3}$"


@dataclass
class Parsed:
    """Values by row. `faults` pairs the rows that cannot be used with the reason, by row."""

    values: Any
    blank: Flags
    faults: list[tuple[Flags, Callable[[int], BadCell]]] = field(default_factory=list)
    has_unit: Flags | None = None

    def refuse(self, rows: Flags, problem: str, remedy: str = "", code: str = "bad_value") -> None:
        """Mark rows that share one fault."""
        if rows.any():
            self.faults.append((rows, lambda _: BadCell(problem, remedy, code)))


class Reading:
    """A column's cells, read as far as is possible before the file's conventions are settled."""

    def __init__(self, cells: Cells, column: Column, convention: Convention | None) -> None:
        self.column, self.convention = column, convention
        self.direct: Any = None
        self.texts: list[str] = []
        self.codes: Ints = np.empty(0, dtype=np.intp)
        self.meanings: list[Mapping[str, Any] | BadCell] = []
        self.units: list[bool] = []
        if convention is not None:
            self.direct = _plain_dates(cells) if column.kind == "date" else _plain_numbers(cells)
        self.cells = cells
        if self.direct is None:
            self._by_distinct()

    def _by_distinct(self) -> None:
        self.direct = None
        self.texts, self.codes = distinct(self.cells)
        if self.convention is None:
            return
        is_maturity = self.column.name == "maturity"
        pivot = dates.MATURITY_PIVOT if is_maturity else dates.PIVOT
        for text in self.texts:
            meaning: Mapping[str, Any] | BadCell
            has_unit = False
            try:
                if self.column.kind == "date":
                    meaning = dates.readings(
                        dates.last_of(text) if is_maturity else text, pivot, self.convention.chosen == "ymd"
                    )
                else:
                    meaning, has_unit = numbers.readings(text, self.column.kind)
                self.convention.observe(text, meaning)
            except BadCell as fault:
                meaning = fault.detached()
            self.meanings.append(meaning)
            self.units.append(has_unit)

    def weigh_points(self, are_usual: bool) -> None:
        """Let a column of plain numbers bear on the decimal mark, or give up its quick reading."""
        mark = self.convention
        if self.direct is None or mark is None or self.column.kind == "date" or not _is_text(self.cells):
            return
        if mark.possible == {"point"}:
            return
        cells = self.cells.dictionary_decode() if pa.types.is_dictionary(self.cells.type) else self.cells
        pointed = cells.filter(pc.and_(pc.match_substring(cells, "."), pc.not_equal(cells, ".")))
        if not len(pointed):
            return
        if "point" in mark.possible:
            for sample in (pointed[:100], pointed):
                sure = sample.filter(pc.invert(pc.match_substring_regex(sample, _EITHER_MARK)))
                if len(sure) or self.column.kind == "percent":
                    mark.observe((sure if len(sure) else sample)[0].as_py(), {"point": None})
                    return
            if are_usual:
                return
        self._by_distinct()

    @property
    def is_open(self) -> bool:
        """Whether some cell still has more than one meaning."""
        settled = self.convention is None or len(self.convention.possible) == 1
        return not settled and any(
            self.convention is not None
            and not isinstance(meaning, BadCell)
            and self.convention.is_open(meaning)
            for meaning in self.meanings
        )

    def parsed(self, own_words: Mapping[str, str], known: dict[str, Any]) -> Parsed:
        """The values, under the conventions as they now stand. `known` keeps words from batch to batch."""
        kind = self.column.kind
        if self.direct is not None:
            return Parsed(self.direct, np.isnat(self.direct) if kind == "date" else np.isnan(self.direct))
        blank = {"date": None, "flag": False}.get(kind, np.nan if kind in NUMERIC else "")
        values, faults = [], {}
        for code, text in enumerate(self.texts):
            try:
                if self.convention is not None:
                    values.append(self._settled(self.convention, code))
                    continue
                if text not in known:
                    known[text] = self._word(text, own_words)
                values.append(known[text])
            except BadCell as fault:
                values.append(blank)
                faults[code] = fault.detached()
        result = self._spread(values)
        if faults:
            result.faults.append(
                (np.isin(self.codes, list(faults)), lambda row: faults[int(self.codes[row])])
            )
        if any(self.units):
            result.has_unit = np.array(self.units)[self.codes]
        return result

    def _settled(self, convention: Convention, code: int) -> Any:
        if isinstance(meaning := self.meanings[code], BadCell):
            raise meaning.detached()
        return convention.value(self.texts[code], meaning)

    def _word(self, text: str, own_words: Mapping[str, str]) -> Any:
        if self.column.kind == "text":
            return words.text(text, self.column)
        if self.column.kind == "choice":
            return words.choice(text, self.column, own_words)
        return words.flag(text) if self.column.kind == "flag" else dates.time_of_day(text)

    def _spread(self, values: list[Any]) -> Parsed:
        kind = self.column.kind
        if kind in ("text", "choice", "time"):
            merged, names = pd.factorize(pd.Index(values, dtype=str))
            codes = merged.astype(np.int32)[self.codes]
            spread = pd.Categorical.from_codes(codes, categories=names, validate=False)
            return Parsed(spread, codes == (names.get_loc("") if "" in names else -1))
        array = np.array(values, dtype={"date": DATE_TYPE, "flag": "bool"}.get(kind, "float"))[self.codes]
        return Parsed(
            array, ~array if kind == "flag" else np.isnat(array) if kind == "date" else np.isnan(array)
        )


def distinct(cells: Cells) -> tuple[list[str], Ints]:
    """The distinct cells as text, and which of them each row has."""
    if pa.types.is_null(cells.type):
        return [""], np.zeros(len(cells), dtype=np.intp)
    if not pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_encode()
    texts = cells.dictionary.to_pylist()
    if not _is_text(cells):
        texts = list(map(cell_text, texts))
    codes = cells.indices.cast(pa.int32()).fill_null(len(texts)).to_numpy()
    texts = [text or "" for text in texts] + [""]
    # A dictionary may list values that no row has, and those must not settle anything.
    used = np.zeros(len(texts), dtype=bool)
    used[codes] = True
    if used[:-1].all():
        return texts[: len(texts) - (not used[-1])], codes
    return [texts[at] for at in np.flatnonzero(used)], (np.cumsum(used) - 1)[codes]


def _is_text(cells: Cells) -> bool:
    kind = cells.type.value_type if pa.types.is_dictionary(cells.type) else cells.type
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def _cast(cells: Cells, to: Any) -> Cells | None:
    """Text cast by Arrow with the usual gaps as nulls, or None if any other cell does not fit."""
    try:
        cells[:50].filter(pc.invert(pc.is_in(cells[:50], _GAPS))).cast(to)  # a failing cast is slow
        gaps = pc.is_in(cells, _GAPS)
        return (pc.if_else(gaps, None, cells) if gaps.true_count else cells).cast(to)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def _plain_numbers(cells: Cells) -> Any:
    kind = cells.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        return cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if pa.types.is_decimal(kind):
        return cells.cast(pa.string()).cast(pa.float64()).to_numpy(zero_copy_only=False)
    if (
        _is_text(cells)
        and not pa.types.is_dictionary(kind)
        and (cast := _cast(cells, pa.float64())) is not None
    ):
        return cast.to_numpy(zero_copy_only=False)
    return None


def _whole_days(cells: Cells) -> Any:
    """Arrow does this several times faster than NumPy's change of unit."""
    if not pa.types.is_date32(cells.type):
        cells = cells.cast(pa.date32(), safe=False)
    return cells.cast(pa.timestamp("s")).to_numpy(zero_copy_only=False)


def _plain_dates(cells: Cells) -> Any:
    if pa.types.is_timestamp(cells.type):
        cells = pc.local_timestamp(cells) if cells.type.tz else cells
    elif _is_text(cells) and not pa.types.is_dictionary(cells.type):
        cells = _cast(cells, pa.date32())
    elif not pa.types.is_date(cells.type):
        return None
    return None if cells is None else _whole_days(cells)
