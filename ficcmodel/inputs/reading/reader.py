"""The reader of one load: its options, the user's own names, and its log."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from ficcmodel.base.errors import suggestion
from ficcmodel.base.wording import first_few
from ficcmodel.inputs.frames import complete
from ficcmodel.inputs.holdings.defaults import AS_CELLS, with_default_cells, with_defaults
from ficcmodel.inputs.holdings.headers import with_holdings_headers
from ficcmodel.inputs.holdings.layout import layout_of
from ficcmodel.inputs.holdings.rows import HoldingsRows
from ficcmodel.inputs.holdings.sections import OneTable, open_positions, stacked
from ficcmodel.inputs.log import Log, Unreadable
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.inputs.reading.columnar import open_frame
from ficcmodel.inputs.reading.files import open_sheets
from ficcmodel.inputs.reading.header import Bound, Match, best_match, require
from ficcmodel.inputs.reading.mapping import OwnNames, read_mapping
from ficcmodel.inputs.reading.rows import RowReader
from ficcmodel.inputs.reading.sheet import Sheet, cell_text
from ficcmodel.inputs.reading.words import plain
from ficcmodel.inputs.repo.blotter import read_blotter, with_blotter_headers
from ficcmodel.inputs.repo.headers import REPO_NAMES
from ficcmodel.inputs.schema import Column, Table
from ficcmodel.inputs.tables.core import PORTFOLIO, PORTFOLIOS, POSITIONS, SECURITIES, SIDE, SYNONYMS
from ficcmodel.inputs.tables.repo import REPO_COLUMNS

_A_DATE = re.compile(r"\s*\d{1,4}([-/.])(\d\d?|[A-Za-z]{3})\1\d{1,4}")
_OF_THE_SECURITY = re.compile(
    "accrual|effective|maturity|issue|call|reset|coupon|acquired|purchase|open", re.IGNORECASE
)


class Reader:
    """Reads any table from any sheet."""

    def __init__(self, options: ReadOptions | None, log: Log) -> None:
        self.options = options or ReadOptions()
        self.log = log
        self.names = OwnNames()
        if self.options.mapping is not None:
            self.names = read_mapping(Path(self.options.mapping))
            log.files.append(Path(self.options.mapping))

    def open(self, path: Path, label: str | None = None) -> list[Sheet]:
        """The sheets of a file."""
        return open_sheets(path, label or str(path), self.options.encoding, self.log)

    def find(self, sheet: Sheet, table: Table) -> Match | None:
        """The row that best serves as the table's header."""
        columns, own = columns_of(table), self.names.columns_of(table.name)

        def refine(found: Match) -> Match:
            found = with_blotter_headers(found, columns, own)
            return with_holdings_headers(found, columns, own) if table is POSITIONS else found

        return best_match(open_positions(sheet, Log()) if table is POSITIONS else sheet, columns, own, refine)

    def fits(self, sheet: Sheet, table: Table) -> bool:
        """Whether the sheet has every column that the table needs."""
        found = self.find(sheet, table)
        return found is not None and not found.missing

    def choose(self, sheets: Sequence[Sheet], table: Table) -> Sheet:
        """The table's sheet: the one asked for, the one named for it, or the only one that fits."""
        asked = self.options.sheet
        if asked is not None and (named := [s for s in sheets if plain(s.tab) == plain(asked)]):
            return named[0]
        if len(sheets) == 1:
            return sheets[0]
        if not sheets:
            raise Unreadable("empty", "The workbook has no worksheet.")
        named = [sheet for sheet in sheets if plain(sheet.tab) == plain(table.name)]
        fitting = named or [sheet for sheet in sheets if self.fits(sheet, table)]
        if len(fitting) > 1:
            tabs = [sheet.tab for sheet in fitting]
            message = f"Sheets {first_few(map(repr, tabs))} could each be `{table.name}`."
            remedy = (
                f"There is no sheet {asked!r}.{suggestion(asked, tabs)}" if asked else "Choose with --sheet."
            )
            raise Unreadable("ambiguous", message, remedy, fitting[0].label)
        if fitting:
            return fitting[0]
        return max(sheets, key=lambda sheet: len(found.bound) if (found := self.find(sheet, table)) else -1)

    def batches(self, sheet: Sheet, table: Table) -> Iterable[pd.DataFrame]:
        """The table's checked rows, with the columns that the sheet has and text as categories."""
        sheet, one_table = self._as_one_table(sheet) if table is POSITIONS else (sheet, None)
        found, columns, blotter, layout = self.find(sheet, table), columns_of(table), None, None
        if found is not None and REPO_COLUMNS[0] in table.columns:
            own = self.names.columns_of(table.name)
            blotter = read_blotter(found, columns, own, self.names.values, sheet.label, self.log)
            columns = [column for column in columns if column.name not in REPO_NAMES]
        if found is not None and table is POSITIONS:
            holds_repos = blotter is not None and (blotter.headers.are_a_blotters or bool(blotter.worded))
            layout = layout_of(found, self.names, holds_repos, sheet.label, self.log)
            found, columns = layout.found, layout.lacking(columns)
        found = require(found, columns, table.name, sheet.label, self.log)
        if "date" not in found.bound and any(column.name == "date" for column in table.columns):
            self._seek_dates(found, table, sheet.label)
        if table is POSITIONS and "portfolio" in found.bound:
            # The file may leave the column out, but no row may leave it blank.
            found.bound["portfolio"] = replace(found.bound["portfolio"], column=PORTFOLIO)
        rows = self.rows(found, sheet.label)
        if layout is not None:
            reading = (found.header, list(found.bound.values()), sheet.label, self.options, self.log)
            rows = HoldingsRows(
                *reading, self.names.values, layout=layout, stem=sheet.stem, one_table=one_table
            )
        rows = rows if blotter is None else blotter.trades(rows)
        later = {name: cell for name, cell in self.names.defaults.items() if name not in AS_CELLS}
        return map(partial(with_defaults, self._parsed(later)), rows) if layout and later else rows

    def _as_one_table(self, sheet: Sheet) -> tuple[Sheet, OneTable | None]:
        """A statement's sections of positions under one header, with a mapping file's default cells.

        A sheet that is too long to be joined comes with the check that it has only one section.
        """
        sheet = open_positions(sheet, self.log)
        found = self.find(sheet, POSITIONS)
        if found is None or found.missing:
            return sheet, None
        joined = stacked(sheet, found, self.log)
        one_table = OneTable(found.header, sheet.label) if joined is None else None
        if joined is not None and joined is not sheet:
            sheet, found = joined, self.find(joined, POSITIONS) or found
        return with_default_cells(sheet, found, self.names.defaults), one_table

    def _parsed(self, defaults: dict[str, str]) -> pd.DataFrame:
        """A mapping file's defaults, read as one row of a file would be. Rates are percent."""
        label = str(self.options.mapping)
        sheet = open_frame(pd.DataFrame([defaults], dtype=object), label)
        found = best_match(sheet, [replace(c, required=False) for c in columns_of(POSITIONS)], {})
        assert found is not None  # there is a default
        return next(iter(self.rows(found, label, "percent"))).drop(columns="row")

    def _seek_dates(self, found: Match, table: Table, label: str) -> None:
        """Without their dates, the books of many days would be added up into one.

        A saved DataFrame leaves its index unnamed, so an unnamed column of dates is taken as `date`.
        """
        names, taken = found.header.names, {bound.position for bound in found.bound.values()}
        unnamed = [
            at
            for at, name in enumerate(names)
            if name == "__index_level_0__" or (at == 0 and not name.strip())
        ]
        others = [at for at, name in enumerate(names) if name.strip() in found.unused and at not in taken]
        wanted = list(dict.fromkeys([*unnamed, *others]))
        try:
            first = next(found.header.body(wanted), None) if wanted else None
        except Unreadable:  # if it matters, reading the rows reports it
            return
        for at, cells in zip(wanted, first.columns if first else (), strict=False):
            if _OF_THE_SECURITY.search(names[at]) or not any(
                _A_DATE.match(cell_text(cell)) for cell in cells[:5].to_pylist()
            ):
                continue
            if at in unnamed:
                found.bound["date"] = Bound(next(c for c in table.columns if c.name == "date"), at)
                self.log.add("info", "unnamed_column", "The unnamed column is read as `date`.", "", label)
                return
            message = (
                f"Column {names[at].strip()!r} holds dates and is not read, so all rows count as one day's."
            )
            remedy = "If it dates the rows, rename it `date`; if not, mark it `ignore` in a --mapping file."
            self.log.add("warning", "unused_column", message, remedy, label)

    def rows(self, found: Match, label: str, rate_unit: str | None = None) -> Iterable[pd.DataFrame]:
        """The checked rows under a header. `rate_unit` is for a layout whose unit is known."""
        options = replace(self.options, rate_unit=rate_unit or self.options.rate_unit)
        return RowReader(
            found.header, list(found.bound.values()), label, options, self.log, self.names.values
        )

    def table(self, sheet: Sheet, table: Table) -> pd.DataFrame:
        """The whole table, with every declared column, `file` and `row`."""
        parts = [complete(batch.assign(file=sheet.label), table) for batch in self.batches(sheet, table)]
        if not any(map(len, parts)) and not self.log.failed:
            self.log.add("warning", "empty", f"`{table.name}` has no rows.", "Check the export.", sheet.label)
        return pd.concat(parts or [complete(pd.DataFrame(), table)], ignore_index=True)


def columns_of(table: Table) -> list[Column]:
    """The columns that a file of this table may have, with the synonyms that all tables share."""
    columns = list(table.columns)
    if table is POSITIONS:
        columns = [replace(column, required=False) if column is PORTFOLIO else column for column in columns]
        columns += [
            replace(c, required=False) for other in (SECURITIES, PORTFOLIOS) for c in other.columns[1:]
        ]
    if any(column.name == "quantity" for column in columns) and SIDE not in columns:
        columns.append(SIDE)
    return [replace(column, synonyms=column.synonyms + SYNONYMS.get(column.name, ())) for column in columns]
