"""Box-and-arrow diagrams."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ficcmodel.reporting.authoring.chart_style import GREY, NAVY, WIDTH, panels

_GAP, _SPACE, _LINE, _PADDING, _TITLE = 0.34, 0.08, 0.145, 0.13, 0.26
"""Inches: between columns, between boxes, a line of text, within a box, and above the boxes."""
_LETTERS_AN_INCH = 17


def flow(columns: Sequence[Sequence[str]], titles: Sequence[str] = ()) -> Axes:
    """Columns of boxes from left to right, each column feeding the next. `titles` stand above the columns."""
    width = (WIDTH - 0.1 - _GAP * (len(columns) - 1)) / len(columns)
    texts = [[textwrap.fill(box, int(_LETTERS_AN_INCH * width)) for box in column] for column in columns]
    heights = [[_PADDING + _LINE * (text.count("\n") + 1) for text in column] for column in texts]
    totals = [sum(column) + _SPACE * (len(column) - 1) for column in heights]
    half, above = max(totals) / 2 + 0.04, _TITLE * bool(titles)
    ax = panels(height=2 * half + above + 0.1)[0]
    ax.set(xlim=(-0.02, WIDTH - 0.08), ylim=(-half, half + above))
    ax.set_axis_off()
    for at, (column, sizes, total) in enumerate(zip(texts, heights, totals, strict=True)):
        left, top, is_last = at * (width + _GAP), total / 2, at == len(columns) - 1
        look = {"facecolor": NAVY if is_last else "#e9eff5", "edgecolor": NAVY, "linewidth": 0.5}
        for text, height in zip(column, sizes, strict=True):
            box = FancyBboxPatch((left, top - height), width, height, "round,pad=0,rounding_size=0.04")
            ax.add_patch(box).set(**look)
            colour = "white" if is_last else "black"
            ax.text(
                left + width / 2, top - height / 2, text, ha="center", va="center", size=8.3, color=colour
            )
            top -= height + _SPACE
        if at < len(titles):
            ax.text(left + width / 2, half + above / 2, titles[at], ha="center", va="center", weight=600)
        if not is_last:
            _connect(ax, left + width, sizes)
    return ax


def _connect(ax: Axes, edge: float, heights: Sequence[float]) -> None:
    """Gather a column's boxes into one arrow toward the next."""
    top, middles = (sum(heights) + _SPACE * (len(heights) - 1)) / 2, []
    for height in heights:
        middles.append(top - height / 2)
        top -= height + _SPACE
    joint = edge + _GAP / 3
    ax.hlines(middles, edge, joint, color=GREY, linewidth=0.9, linestyle="-")
    ax.vlines(joint, min(*middles, 0), max(*middles, 0), color=GREY, linewidth=0.9, linestyle="-")
    arrow = {"arrowstyle": "-|>", "color": GREY, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (edge + _GAP, 0), (joint, 0), arrowprops=arrow)
