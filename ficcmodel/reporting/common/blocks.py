"""What a notebook hands to the documents: each output carries a block of data beside its JupyterLab view."""

from html import escape
from typing import Any

Block = dict[str, Any]
BLOCK_TYPE = "application/vnd.ficcmodel.block+json"
STATUSES = {"fail": "Fail", "watch": "Watch", "pass": "Pass", "info": "For information"}
"""Verdicts, worst first."""
SEVERITIES = ("high", "medium", "low")

TONES = {
    **dict.fromkeys(("High", "Red", "Fail", "Not fit", "Not fit for use", "Not adequate"), "fail"),
    **dict.fromkeys(("Medium", "Amber", "Watch", "Fit with conditions", "Adequate with conditions"), "watch"),
    **dict.fromkeys(("Green", "Clear", "Pass", "Fit for use", "Adequate", "No exception"), "pass"),
    **dict.fromkeys(("Low", "Not assessed"), "info"),
}
"""The verdict whose colour a word takes when it has a table cell to itself."""


class NotApplicable(Exception):
    """The report has nothing to say on these inputs. The pack leaves it out and gives the reason."""


def emit(block: Block, view: dict[str, str] | None = None) -> None:
    """Add `block` to the running cell's output, shown in JupyterLab as `view` (by media type)."""
    from IPython.display import publish_display_data  # slow to load, and only notebooks need it

    publish_display_data({BLOCK_TYPE: block, **(view or {"text/plain": ""})})  # type: ignore[no-untyped-call]


def tag(name: str, text: str) -> str:
    """An HTML element for JupyterLab, in which dollar signs never start a formula."""
    return f"<{name}>{escape(text).replace('$', '<span>$</span>')}</{name}>"


def table_view(block: Block) -> str:
    """A table block as JupyterLab shows it."""
    rows = ["".join(tag("th", title) for title in block["titles"])]
    for row in block["rows"]:
        cells = zip(row, block["kinds"], strict=True)
        rows.append(
            "".join(f"<td>${escape(c)}$</td>" if k == "tex" and c else tag("td", c) for c, k in cells)
        )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"{tag('b', block['caption'])}<table>{body}</table>{tag('small', block['note'])}"
