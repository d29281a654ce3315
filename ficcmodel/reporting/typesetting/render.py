"""One report's HTML and PDF, from its executed notebook."""

import base64
import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbconvert.exporters.templateexporter import TemplateExporter
from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from ficcmodel.reporting.common import formats
from ficcmodel.reporting.common.blocks import TONES, Block
from ficcmodel.reporting.typesetting import appendix, document, pdf
from ficcmodel.reporting.typesetting.markup import TEMPLATES
from ficcmodel.version import __version__

DISCLAIMER = (
    "The rules are implemented from public filings. Where those leave a value open, the value used is this "
    "project’s assumption or calibration and is marked so. The figures are not the margin that FICC or NSCC "
    "would call, and DTCC has neither reviewed nor endorsed them."
)
_DOWNLOADS = {"pdf": "PDF", "xlsx": "Workbook", "ipynb": "Notebook"}
_BYLINE = ("owner", "status", "classification")


@dataclass(frozen=True)
class DocumentControl:
    """What every document of a pack says of it. `control` has the title, owner and so on."""

    pack_id: str
    created: dt.datetime
    notice: str
    control: Mapping[str, str]
    periods: Mapping[str, Sequence[str]]
    rulebook: str
    changes: str
    inputs: str


@dataclass(frozen=True)
class Cover:
    """What one document says of itself. `name` names its files, and `origin` a notebook that is not shipped.

    A `brief` one starts on its cover, and has no contents list or appendices.
    """

    name: str
    title: str
    description: str
    origin: str = ""
    brief: bool = False


def downloads(name: str, has_workbook: bool) -> list[tuple[str, str]]:
    """The label and file of each other form of a report."""
    return [(label, f"{name}.{end}") for end, label in _DOWNLOADS.items() if has_workbook or end != "xlsx"]


def as_of(periods: Mapping[str, Sequence[str]]) -> str:
    """The latest day of any division, in words."""
    return formats.day(max(last for _, last in periods.values()))


def _period(periods: Mapping[str, Sequence[str]]) -> str:
    spans = {name: f"{formats.day(first)} to {formats.day(last)}" for name, (first, last) in periods.items()}
    if len(set(spans.values())) == 1:
        return next(iter(spans.values()))
    return "; ".join(f"{name.upper()}: {span}" for name, span in spans.items())


def _front_matter(
    cover: Cover, imprint: DocumentControl, blocks: Sequence[Block], alone: bool
) -> dict[str, Any]:
    """With `alone`, it says which of owner, reviewer and approver are not recorded."""
    periods = next((block["periods"] for block in blocks[::-1] if block["kind"] == "open"), imprint.periods)
    control = imprint.control
    scope = formats.listing(
        name.upper() if name != "series" else "Supplied margin series" for name in periods
    )
    people = [key for key in ("owner", "reviewer", "approver") if alone or key in control]
    details = [
        ("Scope", scope),
        ("Period", _period(periods)),
        ("Rulebook", imprint.rulebook),
        ("Parameters changed", imprint.changes),
        ("Inputs", imprint.inputs),
        *[("Notebook", cover.origin)] * bool(cover.origin),
        ("Produced", f"{formats.day(imprint.created)}, by ficcmodel {__version__}"),
        *((key.title(), control.get(key, "Not recorded")) for key in people),
        *((key.title(), control[key]) for key in ("version", "status", "classification") if key in control),
    ]
    return {
        "name": cover.name,
        "title": cover.title,
        "description": cover.description,
        "brief": cover.brief,
        "pack_title": control["title"],
        "author": control.get("owner", "ficcmodel"),
        "pack_id": imprint.pack_id,
        "notice": imprint.notice,
        "disclaimer": DISCLAIMER,
        "as_of": as_of(periods),
        "byline": " · ".join([scope, _period(periods), *(control[key] for key in _BYLINE if key in control)]),
        "control": details,
        "tones": TONES,
        "pointer": "",
    }


@dataclass(frozen=True)
class Typeset:
    """A written document: its printed `blocks`, what it left to the pack's appendix, and flaws in its prose."""

    blocks: list[Block]
    parts: appendix.Split | None
    problems: list[str]


def write_documents(
    cover: Cover,
    notebook: NotebookNode,
    imprint: DocumentControl,
    commentary: str,
    pack: Path,
    appendix_name: str | None = None,
) -> Typeset:
    """Write the report's `.html` and `.pdf` into `pack`. With no `appendix_name`, it has appendices of its own."""
    blocks = document.read_blocks(notebook)
    body = document.arranged(blocks, imprint.notice, commentary, cover.brief)
    parts = appendix.split(body) if appendix_name else None
    body, problems = document.compose(parts.own, parts.links) if parts else document.compose(body)
    content = _front_matter(cover, imprint, blocks, alone=parts is None) | {
        "blocks": body,
        "downloads": downloads(cover.name, (pack / f"{cover.name}.xlsx").exists()),
        "appendix": appendix_name,
        "pointer": parts.pointer if parts else "",
    }
    _write(content, notebook, imprint, pack)
    return Typeset(body, parts, problems + document.unprintable(blocks))


def write_appendix(
    name: str, reports: Sequence[appendix.Split], imprint: DocumentControl, pack: Path
) -> bool:
    """Write the appendix of a pack's reports, and say whether they left anything to it."""
    if not (body := appendix.merged(reports)):
        return False
    content = _front_matter(Cover(name, appendix.TITLE, appendix.DESCRIPTION), imprint, (), alone=True)
    content |= {"blocks": document.compose(body)[0], "downloads": [("PDF", f"{name}.pdf")]}
    _write(content, new_notebook(), imprint, pack)  # type: ignore[no-untyped-call]
    return True


def _write(content: Mapping[str, Any], notebook: NotebookNode, imprint: DocumentControl, pack: Path) -> None:
    (pack / f"{content['name']}.html").write_bytes(_html(notebook, content).encode(errors="replace"))
    (pack / f"{content['name']}.pdf").write_bytes(pdf.typeset(content, imprint.created))


class _Exporter(TemplateExporter):
    """Sees only the house templates, whatever Jupyter's folders on this machine hold."""

    def _template_paths(self, prune: bool = True, root_dirs: Any = None) -> list[str]:
        return [str(TEMPLATES)]

    def get_template_names(self) -> list[str]:
        return []


def _html(notebook: NotebookNode, content: Mapping[str, Any]) -> str:
    exporter = _Exporter(template_file="report.html.j2", template_paths=[str(TEMPLATES)])  # type: ignore[no-untyped-call]
    exporter.register_filter("base64", lambda data: base64.b64encode(data).decode())  # type: ignore[no-untyped-call]
    page: str = exporter.from_notebook_node(notebook, {"document": content})[0]
    return page
