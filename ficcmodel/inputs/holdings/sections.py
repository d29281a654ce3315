"""Statements that stack several tables on one sheet, read as one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pyarrow as pa

from ficcmodel.base.arrays import Ints
from ficcmodel.base.wording import first_few
from ficcmodel.inputs.holdings.headers import FACES, role_of
from ficcmodel.inputs.log import Log, Unreadable
from ficcmodel.inputs.reading.columns import distinct
from ficcmodel.inputs.reading.header import Match
from ficcmodel.inputs.reading.sheet import Batch, Header, Sheet
from ficcmodel.inputs.reading.words import plain

_WIDEST = 80
_MOST_ROWS = 200_000
_OF_TRADES = {"tradedate", "transactiontype", "transactiondate", "action", "proceeds", "netamount"}
Row = tuple[int, Sequence[str]]


@dataclass
class _Section:
    names: Sequence[str]
    row: int
    rows: list[Row] = field(default_factory=list)


def open_positions(sheet: Sheet, log: Log) -> Sheet:
    """The open positions of an Interactive Brokers statement; any other sheet as it is.

    Each row of such a statement starts with the name of its section and with `Header`, `Data` or `Total`.
    """
    first = next(sheet.headers(), None)
    if first is None or list(first.names[1:2]) != ["Header"] or not _is_text(sheet, first):
        return sheet
    sections: list[_Section] = []
    heading = ""
    titles: list[str] = []
    others: dict[str, None] = {}
    for number, cells in [(first.row, list(first.names)), *_grid(first)]:
        if cells[1] == "Header":
            heading = cells[0]
        if not plain(heading).endswith("openpositions") or (cells[0] in others and cells[1] != "Header"):
            others[cells[0]] = None
            if list(cells[:3]) == ["Statement", "Data", "Period"]:
                titles.append(f"Period {cells[3]}")
        elif cells[1] == "Header":
            sections.append(_Section(["", "Row Type", *cells[2:]], number))
        elif sections and cells[1] != "Notes":
            sections[-1].rows.append((number, cells))
    if not sections:
        message = "This statement has no section of open positions."
        raise Unreadable("empty", message, "Export it with that section.", sheet.label)
    if unread := list(filter(None, others)):
        message = f"Only the statement's open positions are read, not {first_few(unread)}."
        log.add("info", "other_sections", message, "", sheet.label)
    return replace(sheet, headers=partial(iter, [_as_one(sections, titles, first.delimiter)]))


def stacked(sheet: Sheet, found: Match, log: Log) -> Sheet | None:
    """A sheet with other headers below the first, as one table that has the columns of all.

    None if the sheet is too long to be joined. It must then be `OneTable`.
    """
    header = found.header
    if sheet.is_large:
        return None
    wanted = sorted({*range(min(3, len(header.names))), found.bound["security"].position})
    batch = next(header.body(wanted), None) if _is_text(sheet, header) else None
    if batch is None:
        return sheet
    if len(batch.rows) > _MOST_ROWS:
        return None
    if not any(map(_is_header_word, (text for cells in batch.columns for text in distinct(cells)[0]))):
        return sheet
    sections = [_Section(header.names, header.row)]
    for number, cells in _grid(header):
        if _is_header(cells):
            sections.append(_Section(cells, number))
        else:
            sections[-1].rows.append((number, cells))
    if all(_words(section) == _words(sections[0]) for section in sections):
        return sheet
    for section in sections[1:]:
        roles = {known[0] for known in map(role_of, section.names) if known}
        is_trades = _OF_TRADES.intersection(_words(section)).difference(_words(sections[0]))
        if is_trades or not roles & {*FACES, "last_resort", "market_value"}:
            message = (
                f"The table that starts here ({first_few(filter(None, section.names), 3)}) is not one of "
                f"positions, and its {len(section.rows):,} rows are not read."
            )
            log.add("warning", "other_sections", message, "", sheet.label, section.row)
            sections.remove(section)
    return replace(sheet, headers=partial(iter, [_as_one(sections, header.titles, header.delimiter)]))


class OneTable:
    """The check that a sheet has no header but its first and copies of it. It reads only as far as it is asked."""

    def __init__(self, header: Header, label: str) -> None:
        self._names, self._label = list(map(plain, header.names)), label
        self._batches = header.body(range(len(header.names)))

    def refuse_headers(self, rows: Ints) -> None:
        """Stop if any of these rows starts another table. Each call gives rows of a later batch."""
        for batch in self._batches if len(rows) else ():
            places = np.flatnonzero(np.isin(batch.rows, rows))
            texts = zip(*(cells.take(places).to_pylist() for cells in batch.columns), strict=True)
            for row, cells in zip(batch.rows[places].tolist(), texts, strict=True):
                if _is_header(cells) and list(map(plain, cells)) != self._names:
                    message = (
                        f"A second table starts here ({first_few(filter(None, cells), 3)}), and the sheet is "
                        "too long for its tables to be joined."
                    )
                    remedy = "Save each table as a file of its own."
                    raise Unreadable("other_sections", message, remedy, self._label, row)
            if rows[-1] in batch.rows:
                return


def _is_text(sheet: Sheet, header: Header) -> bool:
    """Whether rows may differ in width, as they cannot in a Parquet file or a DataFrame."""
    return bool(header.delimiter or sheet.tab)


def _is_header(cells: Sequence[str]) -> bool:
    return sum(map(_is_header_word, cells)) >= 2 and not any(map(_is_number, cells))


def _is_header_word(text: str) -> bool:
    is_code = text[-1:].isdigit() and text.isalnum()
    return text[:1].isalpha() and len(text) < 40 and not is_code and role_of(text) is not None


def _is_number(text: str) -> bool:
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))


def _words(section: _Section) -> list[str]:
    return [plain(name) for name in section.names if name.strip()]


def _grid(header: Header) -> Iterator[Row]:
    for batch in header.body(range(max(_WIDEST, len(header.names)))):
        yield from zip(
            batch.rows, zip(*(cells.to_pylist() for cells in batch.columns), strict=True), strict=True
        )


def _as_one(sections: Sequence[_Section], titles: Sequence[str], delimiter: str) -> Header:
    """One header over the rows of all sections. Columns are aligned by name; an unnamed first one stays."""
    names: dict[str, str] = {}
    rows: list[tuple[int, dict[str, str]]] = []
    for section in sections:
        keys = {at: plain(name) for at, name in enumerate(section.names) if name.strip() or at == 0}
        for at, key in keys.items():
            names.setdefault(key, section.names[at])
        rows += [(number, {key: cells[at] for at, key in keys.items()}) for number, cells in section.rows]
    order = list(names)

    def body(wanted: Sequence[int]) -> Iterator[Batch]:
        if rows:
            keys = [order[at] if at < len(order) else "?" for at in wanted]
            columns = [pa.array([row.get(key, "") for _, row in rows], pa.string()) for key in keys]
            yield Batch(np.array([number for number, _ in rows]), columns)

    return Header(list(names.values()), body, sections[0].row, tuple(titles), delimiter)
