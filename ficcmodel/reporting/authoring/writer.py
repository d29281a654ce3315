"""The calls that add prose, tables, figures and conclusions to a report."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ficcmodel.base.encodings import csv_bytes
from ficcmodel.inputs.writing import csv_text
from ficcmodel.reporting.authoring import charts, notice, prose, tables
from ficcmodel.reporting.authoring.session import periods, plain
from ficcmodel.reporting.authoring.workbook import Workbook
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.common.blocks import SEVERITIES, STATUSES, NotApplicable, emit, table_view, tag
from ficcmodel.reporting.common.formats import Format
from ficcmodel.validation.study import Study

_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,79}")


class Writer:
    """Writes one report's blocks. Only templates are Markdown: every other text is shown exactly as given.

    `folder` receives tables and attachments; a notebook run by hand has none, and writes nothing.
    """

    def __init__(
        self, study: Study, division: str | None = None, folder: Path | None = None, pack_id: str = ""
    ) -> None:
        if division is not None and division not in study.divisions:
            self.skip(f"The review does not cover {division.upper()}.")
        self.study = study
        self.divisions = study.divisions if division is None else (division,)
        self.pack_id = pack_id
        spans = {name: span for name, span in periods(study).items() if division in (None, name)}
        self.start: np.datetime64 = min(first for first, _ in spans.values())
        self.as_of: np.datetime64 = max(last for _, last in spans.values())
        self._period = notice.period(spans)
        self._folder = folder
        self._names: set[str] = set()
        self._cited: set[str] = set()
        self._workbook = Workbook()
        emit({"kind": "open", "periods": plain(spans)}, {"text/html": tag("i", notice.basis(study))})

    def covers(self, spans: Mapping[str, tuple[Any, Any]]) -> None:
        """State on the cover the divisions, with first and last days, of a report that covers less than the pack."""
        days = {name: [formats.show(day, "date") for day in span] for name, span in spans.items()}
        emit({"kind": "open", "periods": days})

    def parameter(self, name: str) -> str:
        """A parameter's value on the as-of date, in words. It is then listed in the appendix."""
        self._cited.add(name)
        return self.study.parameters.show(name, self.as_of)

    def heading(self, title: str, level: int = 2) -> None:
        """A numbered heading; `level` counts the `#` signs of Markdown, so 2 is a section."""
        block = {"kind": "heading", "level": max(1, level - 1), "text": formats.text(title)}
        emit(block, {"text/html": tag(f"h{level}", title)})

    def text(self, template: str, /, **values: Any) -> None:
        """Prose from a Markdown template with `{{ value | format }}` fields."""
        self._prose("markdown", template, values)

    def summary(self, template: str, /, **values: Any) -> None:
        """Like `text`, but printed in the executive summary wherever the call stands."""
        self._prose("summary", template, values)

    def _prose(self, kind: str, template: str, values: Mapping[str, Any]) -> None:
        known = {"p": self.parameter, "as_of": self.as_of, "start": self.start, "period": self._period}
        markdown, view = prose.render(template, {**known, **values})
        emit({"kind": kind, "markdown": markdown}, {"text/markdown": view})

    def table(
        self,
        name: str,
        caption: str,
        frame: pd.DataFrame,
        columns: tables.Columns,
        *,
        note: str = "",
        top: int | None = 60,
        total: bool = False,
        strong: str | None = None,
        keys: int = 1,
        empty: str = "There is nothing to list.",
        nil: bool = True,
    ) -> None:
        """A numbered table of the first `top` rows. All rows go to CSV and xlsx at full precision.

        `total` marks the last row as a total, and `strong` names a column of flags that marks subtotals. A table too
        wide for the page is printed in parts, each of which repeats the first `keys` columns. Without `nil`, a
        column that is zero or missing in every row shown is left off the page.
        """
        frame, declared = self._export(name, caption, frame, columns)
        shown = frame
        if top is not None and len(frame) - total > top:
            shown = frame.iloc[[*range(top), *[-1] * total]]
            note += f" The first {top:,} of {len(frame) - total:,} rows are shown; the workbook has them all."
        if not nil and len(shown):
            declared = [own for own in declared if not (shown[own.name].isna() | shown[own.name].eq(0)).all()]
        block = tables.printed(shown, declared) | self._exhibit("table", name, caption, note)
        block |= {"total": total, "keys": keys, "empty": formats.text(empty)}
        if strong is not None:
            block["strong"] = np.flatnonzero(shown[strong].fillna(False).to_numpy(bool)).tolist()
        emit(block, {"text/html": table_view(block)})

    def data(self, name: str, caption: str, frame: pd.DataFrame, columns: tables.Columns) -> None:
        """A table for CSV and xlsx only, such as the figures behind a chart."""
        self._export(name, caption, frame, columns)

    def _export(
        self, name: str, caption: str, frame: pd.DataFrame, columns: tables.Columns
    ) -> tuple[pd.DataFrame, list[tables.TableColumn]]:
        self._claim("table", name)
        frame, declared = tables.declare(frame, columns)
        if self._folder is not None:
            self._path(f"{name}.csv").write_bytes(csv_bytes(csv_text(frame[list(columns)])))
            self._workbook.add_table(name, caption, frame, declared)
        return frame, declared

    def figure(
        self, name: str, caption: str, chart: Figure | Axes | Sequence[Axes], *, note: str = ""
    ) -> None:
        """A numbered vector figure, from what a function of `charts` returns."""
        self._claim("figure", name)
        block = self._exhibit("figure", name, caption, note)
        emit(block, {"image/svg+xml": charts.to_svg(chart)})
        emit({"kind": "view"}, {"text/html": tag("b", block["caption"]) + " " + tag("small", block["note"])})

    @staticmethod
    def _exhibit(kind: str, name: str, caption: str, note: str) -> dict[str, Any]:
        caption = tables.require_words(caption, f"The {kind} {name!r}")
        return {"kind": kind, "name": name, "caption": caption, "note": formats.text(note).strip()}

    def _claim(self, kind: str, name: str) -> None:
        if not _NAME.fullmatch(name):
            raise ValueError(f"{name!r} names a file or link: use lower-case letters, digits and `_`.")
        if self._folder is not None and f"{kind} {name}" in self._names:  # by hand, cells may be run again
            raise ValueError(
                f"There are two {kind}s named {name!r}. In a loop, put the division in the name."
            )
        self._names.add(f"{kind} {name}")

    def _path(self, filename: str) -> Path:
        assert self._folder is not None
        return self._folder / filename

    def verdict(self, division: str | None, status: str, text: str, *, show: bool = True) -> None:
        """A conclusion (`pass`, `watch`, `fail` or `info`), for the summary and the index, and here if `show`."""
        _require(status, STATUSES)
        block = {"kind": "verdict", "division": division or "", "status": status, "text": formats.text(text)}
        emit(
            block | {"show": show},
            {"text/html": tag("b", f"{(division or '').upper()} {STATUSES[status]}: ") + tag("span", text)},
        )

    def key_figure(
        self, division: str | None, label: str, value: Any, style: Format = "text", *, headline: bool = False
    ) -> None:
        """A figure for the executive summary. A `headline` one also stands on the pack's index."""
        shown = formats.show(value, style)
        block = {"kind": "key_figure", "division": division or "", "label": formats.text(label)}
        view = tag("span", f"{(division or '').upper()} {label}: ") + tag("b", shown)
        emit(block | {"value": shown, "headline": headline}, {"text/html": view})

    def finding(
        self,
        division: str | None,
        severity: str,
        title: str,
        detail: str = "",
        recommendation: str = "",
        *,
        show: bool = True,
    ) -> None:
        """An open finding (`high`, `medium` or `low`), for the summary and the index, and here if `show`."""
        _require(severity, SEVERITIES)
        texts = {"title": title, "detail": detail, "recommendation": recommendation}
        block = {"kind": "finding", "division": division or "", "severity": severity, "show": show}
        view = tag("b", f"Finding ({severity}): {title} ") + tag("span", f"{detail} {recommendation}")
        emit(block | {key: formats.text(text) for key, text in texts.items()}, {"text/html": view})

    def attach(self, filename: str, content: str | Mapping[str, Any] | list[Any], description: str) -> None:
        """Add a file to the pack, in this report's folder: text as it is, other data as JSON."""
        stem, _, ending = filename.rpartition(".")
        if ending not in ("csv", "json", "md", "txt", "yaml"):
            raise ValueError(f"{filename!r} must end in .csv, .json, .md, .txt or .yaml.")
        self._claim("table" if ending == "csv" else f"{ending} file", stem)
        if not isinstance(content, str):
            content = json.dumps(plain(content), indent=1, ensure_ascii=False, allow_nan=False) + "\n"
        if self._folder is not None:
            self._path(filename).write_bytes(csv_bytes(content) if ending == "csv" else content.encode())
        block = {"kind": "attachment", "file": filename, "description": formats.text(description)}
        emit(block, {"text/html": tag("i", f"In a pack, {filename}: {description}")})

    @staticmethod
    def skip(reason: str) -> NoReturn:
        """Leave this report out of the pack, whose index then gives `reason`."""
        raise NotApplicable(reason)


def _require(choice: str, choices: Iterable[str]) -> None:
    if choice not in choices:
        raise ValueError(f"{choice!r} is not one of {', '.join(choices)}.")
