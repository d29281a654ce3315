"""Column widths for the PDF. A table that cannot fit the page at a readable size is printed in parts."""

import re
from typing import Any

from ficcmodel.reporting.common import fonts
from ficcmodel.reporting.common.blocks import Block

PAGE_WIDTH = 482.0
SIZES = (8.5, 8.0, 7.5)
_PADDING = 8.5
_MOST_SPARE = 55.0
"""Points added to a column at most, so that a figure stays near its label."""
_NARROWEST_PROSE = 9.0
"""Ems: wrapped text in a narrower column is hard to read."""
_GAP = 0.95
"""Ems before text that follows a number."""
_BLANK = 14.0
"""Ems for a blank column, which is there to be written in."""
_BOLD = 1.07
# report.typ breaks long words in the same way.
_LONG_WORD = 26
_WORD_PART = re.compile(r"[^._/]{1,20}[._/]?|[._/]")


def _longest_word(text: str) -> float:
    parts = [
        p
        for word in text.split(" ")
        for p in (_WORD_PART.findall(word) if len(word) >= _LONG_WORD else [word])
    ]
    return max(map(fonts.width, parts), default=0)


def _needs(table: Block, at: int) -> tuple[float, float]:
    """The least and the preferred width of a column, in ems."""
    cells, title = [row[at] for row in table["rows"]], table["titles"][at]
    heading = _BOLD * max(_longest_word(title), min(fonts.width(title) / 3.2, _NARROWEST_PROSE))
    if cells and not any(cells) and table["kinds"][at] == "text":
        return max(heading, _NARROWEST_PROSE), max(heading, _BLANK)
    if table["kinds"][at] == "tex":
        symbols = [re.sub(r"\\(text|mathrm|left|right)|[{}_^]", "", cell["text"]) for cell in cells if cell]
        whole = max((0.55 * len(re.sub(r"\\[a-z]+", "xx", cell)) for cell in symbols), default=0)
        return max(heading, min(whole, 22)), max(heading, whole)
    scale = _BOLD if table["total"] or table.get("strong") else 1
    whole = scale * max(map(fonts.width, cells), default=0)
    least = max(scale * max(map(_longest_word, cells), default=0), min(whole, _NARROWEST_PROSE))
    return max(heading, least), max(heading, whole, min(_BOLD * fonts.width(title), 7))


def _share(needs: list[tuple[float, float]], bulk: list[float], size: float) -> list[float]:
    """Fill the page: first the columns that need little more, then the rest by the `bulk` of their text."""
    widths = [least * size + _PADDING for least, _ in needs]
    lack = [(preferred - least) * size for least, preferred in needs]
    for _ in needs:
        pulls = [text * (gap > 0) for text, gap in zip(bulk, lack, strict=True)]
        spare, weight = PAGE_WIDTH - sum(widths), sum(pulls)
        if spare <= 0 or not weight:
            break
        gains = [min(gap, spare * pull / weight) for gap, pull in zip(lack, pulls, strict=True)]
        widths = [width + gain for width, gain in zip(widths, gains, strict=True)]
        lack = [gap - gain for gap, gain in zip(lack, gains, strict=True)]
    spare = PAGE_WIDTH - sum(widths)
    return [round(width + min(spare / len(widths), _MOST_SPARE), 2) for width in widths]


def layout(table: Block) -> dict[str, Any]:
    """The font `size` and the `parts`, each with its `columns` and their `widths` in points.

    A `form` has a blank column, and gets rows high enough to sign in.
    """
    kinds = table["kinds"]
    gaps = [_GAP * (at > 0 and kinds[at - 1] == "number" != kind) for at, kind in enumerate(kinds)]
    needs = [(least + gap, most + gap) for at, gap in enumerate(gaps) for least, most in [_needs(table, at)]]

    bulk = [1.0 + sum(len(str(row[at])) for row in table["rows"]) for at in range(len(kinds))]

    def fits(columns: list[int], size: float) -> bool:
        return sum(needs[at][0] * size + _PADDING for at in columns) <= PAGE_WIDTH

    every = list(range(len(needs)))
    size = next((size for size in SIZES if fits(every, size)), None)
    parts = [every]
    if size is None:
        size, keys, rest = SIZES[1], every[: table["keys"]], every[table["keys"] :]
        for count in range(2, len(rest) + 1):
            edges = [-(-len(rest) * part // count) for part in range(count + 1)]
            parts = [keys + rest[edges[part] : edges[part + 1]] for part in range(count)]
            if all(fits(part, size) for part in parts):
                break
    return {
        "size": size,
        "form": any(
            kind == "text" and not any(row[at] for row in table["rows"]) for at, kind in enumerate(kinds)
        ),
        "parts": [
            {"columns": part, "widths": _share([needs[at] for at in part], [bulk[at] for at in part], size)}
            for part in parts
        ],
    }
