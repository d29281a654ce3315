"""From an executed notebook to the numbered blocks that both the HTML and the PDF print."""

import base64
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from nbformat import NotebookNode

from ficcmodel.base.errors import InputError
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.common.blocks import BLOCK_TYPE, SEVERITIES, STATUSES, Block
from ficcmodel.reporting.typesetting import glossary, markup

_PICTURES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}
_BARE_OBJECT = re.compile(r"<([\w.]+)(?: object)?(?: at 0x\w+)?>")
_MARKS = ("data_quality", "data_quality_end", "appendices")
_COMMENTARY = "The commentary below was supplied with the review. It is not computed from the results."


@dataclass
class Outcome:
    """What a report concluded and wrote, for the index and the manifest."""

    verdicts: list[Block] = field(default_factory=list)
    key_figures: list[Block] = field(default_factory=list)
    findings: list[Block] = field(default_factory=list)
    attachments: list[Block] = field(default_factory=list)


def read_blocks(notebook: NotebookNode) -> list[Block]:
    """Markdown cells and outputs, in order. Code, warnings and cells tagged `hide` are left out."""
    cells = [cell for cell in notebook.cells if "hide" not in cell.metadata.get("tags", ())]
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    kinds = {output.get("data", {}).get(BLOCK_TYPE, {}).get("kind") for output in outputs}
    if "open" in kinds and "close" not in kinds:
        raise InputError("it opens a report but never calls report.close().")
    blocks: list[Block] = []
    for cell in cells:
        if cell.cell_type == "markdown":
            blocks.append({"kind": "markdown", "markdown": cell.source})
        for output in cell.get("outputs", ()):
            blocks += _from_output(output, keep_text="open" not in kinds)
    return blocks


def _from_output(output: NotebookNode, keep_text: bool) -> Iterator[Block]:
    data = output.get("data", {})
    block = dict(data.get(BLOCK_TYPE, {}))
    if media := next((media for media in _PICTURES if media in data), None):
        content = data[media].encode() if "svg" in media else base64.b64decode(data[media])
        block = block or {"kind": "figure", "name": "", "caption": "", "note": ""}
        yield block | {"media": media, "ending": _PICTURES[media], "content": content}
    elif block:
        yield block
    elif "text/markdown" in data:
        yield {"kind": "markdown", "markdown": data["text/markdown"]}
    elif bare := _BARE_OBJECT.fullmatch(data.get("text/plain", "")):
        if "text/latex" in data:
            yield {"kind": "markdown", "markdown": data["text/latex"]}
        elif len(data) > 1:
            yield {"kind": "unprintable", "type": bare[1].rpartition(".")[2]}
    elif keep_text or "text/html" in data:
        text = output.text if output.get("name") == "stdout" else data.get("text/plain", "")
        yield {"kind": "markdown", "markdown": "".join(f"    {formats.text(s)}\n" for s in text.splitlines())}


def _of(blocks: Sequence[Block], kind: str) -> list[Block]:
    return [block for block in blocks if block["kind"] == kind]


def outcome(blocks: Sequence[Block]) -> Outcome:
    """The conclusions among `blocks`; findings come gravest first."""

    def bare(kind: str) -> list[Block]:
        return [{k: v for k, v in b.items() if k not in ("kind", "show")} for b in _of(blocks, kind)]

    findings = sorted(bare("finding"), key=lambda finding: SEVERITIES.index(finding["severity"]))
    return Outcome(bare("verdict"), bare("key_figure"), findings, bare("attachment"))


def _heading(text: str, level: int = 1) -> Block:
    return {"kind": "heading", "level": level, "text": text}


def _table(
    name: str, caption: str, titles: list[str], rows: list[list[str]], numbers_from: int = 99
) -> Block:
    kinds = ["number" if at >= numbers_from else "text" for at in range(len(titles))]
    table = {"kind": "table", "name": f"-{name}", "caption": caption, "titles": titles, "kinds": kinds}
    return table | {"rows": rows, "csv": False, "note": "", "total": False, "keys": 1, "empty": ""}


def _executive_summary(blocks: Sequence[Block], commentary: str) -> list[Block]:
    result = outcome(blocks)
    body = [
        *(block | {"kind": "markdown", "summary": True} for block in _of(blocks, "summary")),
        *map(dict, _of(blocks, "verdict")),
    ]
    if figures := result.key_figures:
        divisions = list(dict.fromkeys(figure["division"] for figure in figures))
        values = {(figure["label"], figure["division"]): figure["value"] for figure in figures}
        labels = dict.fromkeys(figure["label"] for figure in figures)
        rows = [[label, *(values.get((label, name), "") for name in divisions)] for label in labels]
        titles = [name.upper() or ("Overall" if len(divisions) > 1 else "Value") for name in divisions]
        body.append(_table("key-figures", "Key figures", ["Measure", *titles], rows, 1))
    if result.findings:
        rows = [[f["severity"].title(), f["division"].upper() or "All", f["title"]] for f in result.findings]
        body.append(_table("findings", "Open findings", ["Severity", "Division", "Finding"], rows))
    if commentary.strip():
        body += [_heading("Commentary", 2), {"kind": "markdown", "markdown": f"*{_COMMENTARY}*"}]
        body.append({"kind": "markdown", "markdown": commentary, "under": 2})
    return [_heading("Executive summary"), *body] if body else []


def _opinion(blocks: Sequence[Block], commentary: str) -> list[Block]:
    """A brief report's summary: its own words and any commentary, with no tables added."""
    return _executive_summary(_of(blocks, "summary"), commentary)[1:]


def _words(blocks: Sequence[Block]) -> str:
    texts = [
        str(b.get(key, "")) for b in blocks for key in ("markdown", "text", "caption", "titles", "title")
    ]
    return " ".join(texts)


def arranged(blocks: Sequence[Block], notice: str, commentary: str = "", brief: bool = False) -> list[Block]:
    """The blocks that a report prints, in order, from its summary to its glossary."""
    shown = ("markdown", "heading", "table", "figure", "verdict", "finding", *_MARKS)
    body = [dict(block) for block in blocks if block["kind"] in shown and block.get("show", True)]
    body = [*(_opinion if brief else _executive_summary)(blocks, commentary), *body]
    for closing in _of(blocks, "close"):
        terms = glossary.used_in(f"{notice} {_words(body)}", closing["glossary"])
        body += [_heading("Glossary"), _table("glossary", "Terms used", ["Term", "Meaning"], terms)]
    return body


def unprintable(blocks: Sequence[Block]) -> list[str]:
    """A problem for each output that cannot be printed."""
    return [
        f"An output of type {block['type']} is not printed. Show a plain DataFrame, Markdown or a picture."
        for block in _of(blocks, "unprintable")
    ]


def compose(
    body: Sequence[Block], elsewhere: Mapping[str, str] | None = None
) -> tuple[list[Block], list[str]]:
    """`body` numbered and converted, and any problems met. `elsewhere` words links into another document."""
    body = [dict(block) for block in body]
    counts: Counter[str] = Counter()
    for block in (*_of(body, "table"), *_of(body, "figure")):
        counts[block["kind"]] += 1
        block["label"] = f"{block['kind'].title()}\u00a0{counts[block['kind']]}"
        block["id"] = f"{block['kind']}-{block['name'] or f'-{counts.total()}'}"
    body, problems = _converted(body, elsewhere)
    _number_headings(body)
    for block in body:
        if block["kind"] == "verdict":
            block["word"] = STATUSES[block["status"]]
    return body, problems


def _converted(body: list[Block], elsewhere: Mapping[str, str] | None) -> tuple[list[Block], list[str]]:
    """Replace Markdown by prose and headings, and formulas in tables by their typeset forms."""
    formulas = [
        (row, at)
        for table in _of(body, "table")
        for row in _own_rows(table)
        for at, kind in enumerate(table["kinds"])
        if kind == "tex" and row[at].strip()
    ]
    sources = _of(body, "markdown")
    chunks = [*(block["markdown"] for block in sources), *(f"${row[at].strip()}$" for row, at in formulas)]
    converted, problems = markup.convert(chunks, {b["id"]: b["label"] for b in body if "id" in b}, elsewhere)
    for (row, at), pieces in zip(formulas, converted[len(sources) :], strict=True):
        row[at] = pieces[0]
    written = [
        p for block, pieces in zip(sources, converted, strict=False) if "under" not in block for p in pieces
    ]
    titles = [piece for piece in written if piece.get("level") == 1]
    shift = int(len(titles) <= 1)  # a lone `#` heading is the title, which stands on the cover
    result: list[Block] = []
    remaining = iter(converted)
    for block in body:
        if block["kind"] != "markdown":
            result.append(block | {"html": escape(block["text"])} if block["kind"] == "heading" else block)
            continue
        for piece in next(remaining):
            if "level" not in piece:
                result.append(piece | {"kind": "prose", "summary": "summary" in block})
            elif level := block["under"] + 1 if "under" in block else int(piece["level"]) - shift:
                result.append(piece | {"kind": "heading", "level": level})
    return result, problems


def _own_rows(table: Block) -> list[list[Any]]:
    """Give `table` rows of its own, so that the notebook's stay as they are."""
    rows: list[list[Any]] = [list(row) for row in table["rows"]]
    table["rows"] = rows
    return rows


def _number_headings(body: Sequence[Block]) -> None:
    """1, 1.1, 1.1.1; then A, A.1 in the appendices. No level is skipped."""
    counters: list[int] = []
    lettered = False
    for block in body:
        if block["kind"] == "appendices":
            counters, lettered = [], True
        elif block["kind"] == "heading":
            level = block["level"] = min(block["level"], len(counters) + 1, 4)
            counters = [*counters, 0][:level]
            counters[-1] += 1
            first = chr(ord("A") + (counters[0] - 1) % 26) if lettered else counters[0]
            block["number"] = ".".join(map(str, (first, *counters[1:])))
            block["id"] = f"section-{block['number']}"
