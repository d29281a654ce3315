"""A document's PDF, laid out so that it leaves no large gap before a figure and no last page of a few lines."""

import datetime as dt
import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typst

from ficcmodel.base.errors import InputError
from ficcmodel.reporting.common import fonts
from ficcmodel.reporting.common.blocks import Block
from ficcmodel.reporting.common.temporary import writing_temporary_files
from ficcmodel.reporting.typesetting import appendix, table_layout
from ficcmodel.reporting.typesetting.markup import TEMPLATES

_ROWS_KEPT_TOGETHER = 12
_LARGE_GAP_FROM, _FEW_LINES_TO = 590, 200
"""Points from the top of a page."""


def _printable(value: Any) -> Any:
    """PDF/A refuses a character that no font has."""
    if isinstance(value, Mapping):
        return {key: _printable(item) for key, item in value.items() if key not in ("html", "content")}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return fonts.printable(value) if isinstance(value, str) else value


def _laid_out(table: Block) -> Block:
    lengths = [sum(len(cell) for cell in row) for row in table["rows"]]
    table = table | table_layout.layout(table)
    table["long"] = len(lengths) > _ROWS_KEPT_TOGETHER or sum(lengths) > 1200
    table["tall_rows"] = max(lengths, default=0) > 900
    return appendix.compact(table)


def typeset(content: Mapping[str, Any], created: dt.datetime) -> bytes:
    """The PDF/A of a document's front matter and `blocks`."""
    data = _printable(content) | {"fonts": fonts.FAMILIES, "tight": False}
    blocks = data["blocks"]
    with writing_temporary_files(), tempfile.TemporaryDirectory(prefix="ficcmodel-") as folder:
        root = Path(folder)
        for at, (block, original) in enumerate(zip(blocks, content["blocks"], strict=True)):
            if block["kind"] == "figure":
                kinds = [other["kind"] for other in blocks[max(at - 1, 0) : at + 2]]
                may_float = (
                    len(kinds) == 3 and kinds[0] != "heading" and kinds[2] not in ("figure", "appendices")
                )
                block |= {"file": f"{at}.{block['ending']}", "may_float": may_float, "floats": False}
                (root / block["file"]).write_bytes(original["content"])
            elif block["kind"] == "table":
                block |= _laid_out(block)
        shutil.copyfile(TEMPLATES / "report.typ", root / "report.typ")
        (root / "fonts").mkdir()
        for path in fonts.font_files():
            shutil.copyfile(path, root / "fonts" / path.name)
        try:
            compiler = typst.Compiler(
                str(root / "report.typ"),
                root=folder,
                font_paths=[str(root / "fonts")],
                ignore_system_fonts=True,
            )
            page, height = _settled(compiler, data, root)
            if height < _FEW_LINES_TO and _settled(compiler, data | {"tight": True}, root)[0] >= page:
                _settled(compiler, data, root)
            pdf = compiler.compile(format="pdf", pdf_standards=["a-2b"], timestamp=int(created.timestamp()))
        except (typst.TypstError, RuntimeError) as error:
            raise InputError(f"its PDF could not be typeset: {error}") from None
    assert isinstance(pdf, bytes)
    return pdf


def _settled(compiler: typst.Compiler, data: Mapping[str, Any], root: Path) -> tuple[int, float]:
    """Let the text run ahead of each figure that would leave a large gap. Returns the page and height of the end."""
    figures = [block for block in data["blocks"] if block.get("may_float")]
    for figure in figures:
        figure["floats"] = False
    while True:
        (root / "document.json").write_text(json.dumps(data), encoding="utf-8")
        places = {name: place for name, *place in json.loads(compiler.query("<place>", field="value"))}
        while figures:
            figure = figures.pop(0)
            page, height = places[f"before {figure['id']}"]
            if places[figure["id"]][0] > page and height < _LARGE_GAP_FROM:
                figure["floats"] = True
                break
        else:
            return places["end"][0], places["end"][1]
