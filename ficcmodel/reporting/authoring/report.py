"""What a notebook writes its report with. docs/reports.md describes each call."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.base.notes import Note
from ficcmodel.deposits.accounts.tables import given_portfolios
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.reporting.authoring import appendices, charts, data_quality, notice
from ficcmodel.reporting.authoring.session import STANDARD, current_session, plain, study_of
from ficcmodel.reporting.authoring.shared_runs import share
from ficcmodel.reporting.authoring.writer import Writer
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.common.blocks import emit


def open_report(cell: Mapping[str, Any], division: str | None = None) -> "Report":
    """Open a notebook's report from its parameters cell: `report = open_report(globals())`.

    `division` narrows a report that is about one division only.
    """
    if absent := [name for name in STANDARD if name not in cell]:
        raise InputError(f"The parameters cell lacks {', '.join(absent)}; docs/reports.md shows the cell.")
    charts.use_house_style()
    if (found := current_session()) is None:
        return Report(study_of(cell), division)
    session, folder = found
    if changed := [name for name in STANDARD if plain(cell[name]) != session.cell[name]]:
        raise InputError(
            f"The notebook changes {', '.join(changed)} after its parameters cell, so the pack's manifest "
            "would be untrue. Set it for the whole pack, or open a second study for the comparison."
        )
    report = Report(session.open(), division, folder, session.pack_id)
    share(report.study, report.divisions)
    return report


class Report(Writer):
    """One report: a `Writer`, with the sections that every report shares."""

    def worked_portfolio(self, division: str, portfolio: str | None = None) -> int:
        """The index of `portfolio`; if the division has no such one, of its largest as-of deposit."""
        run = self.study.run(division)
        books = self.study.inputs.books.values()
        known = [str(name) for book in (*books, run.book) for name in book.portfolios.index]
        if portfolio is not None and str(portfolio) not in known:
            raise InputError(f"There is no portfolio {portfolio!r}.{suggestion(str(portfolio), known)}")
        names = list(run.book.portfolios.index)
        if (
            portfolio is not None
            and (name := given_portfolios(run)["margin_portfolio"].get(str(portfolio), str(portfolio)))
            in names
        ):
            return names.index(name)
        return int(np.argmax(amount(run, "required_fund_deposit")[-1]))

    def reperformance(self, division: str, portfolio: int | str | None = None) -> None:
        """Add a sheet that re-performs one portfolio's as-of deposit in live formulas, by index or name."""
        run = self.study.run(division)
        at = (
            portfolio
            if isinstance(portfolio, int | np.integer)
            else self.worked_portfolio(division, portfolio)
        )
        step = division_named(division).explain(run, len(run.days) - 1, int(at))
        title = (
            f"{division.upper()} deposit of {run.book.portfolios.index[at]} on {formats.day(run.days[-1])}"
        )
        self._workbook.add_reperformance(f"{division.upper()} re-performance", title, step)

    def data_quality(
        self, notes: Iterable[Note] = (), *, level: int = 2, divisions: Iterable[str] | None = None
    ) -> None:
        """A section on what the checks of the inputs found, the fallbacks used, and any further `notes`.

        It covers the report's divisions, unless fewer are named. In a pack of several reports it stands once, in
        the pack's appendix, as do the parameters and the glossary.
        """
        emit({"kind": "data_quality"})
        self.heading("Data quality", level)
        found = data_quality.section(self, notes, self.divisions if divisions is None else divisions)
        emit({"kind": "data_quality_end", "observations": found})

    def close(self, *, parameters: Iterable[str] = (), glossary: Mapping[str, str] | None = None) -> None:
        """End the report with its parameter appendix and glossary, and write its workbook.

        The appendix lists the parameters cited, those changed for this run, and those whose names start
        with one of `parameters`. The glossary has the house terms that the report uses, and `glossary`.
        """
        emit({"kind": "appendices"})
        appendices.parameter_appendix(
            self, self._cited, (parameters,) if isinstance(parameters, str) else parameters
        )
        emit({"kind": "close", "glossary": dict(glossary or {})})
        if self._folder is not None:
            about = [f"Pack {self.pack_id}, as of {formats.day(self.as_of)}", notice.basis(self.study)]
            self._workbook.save(self._path("tables.xlsx"), about)
