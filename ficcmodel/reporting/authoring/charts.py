"""The charts that a report draws. Each returns matplotlib axes, to draw further on."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ficcmodel.reporting.authoring.chart_marks import annotate, clip
from ficcmodel.reporting.authoring.chart_style import (
    AMBER,
    COLOURS,
    DASHES,
    FILLS,
    GREY,
    MARKERS,
    NAVY,
    RED,
    SKY,
    TEAL,
    WIDTH,
    axis,
    legend,
    panels,
    tick,
    to_svg,
    use_house_style,
)
from ficcmodel.reporting.authoring.diagrams import flow
from ficcmodel.reporting.common import formats

__all__ = [
    "AMBER", "COLOURS", "DASHES", "FILLS", "GREY", "MARKERS", "NAVY", "RED", "SKY", "TEAL", "WIDTH", "annotate",
    "areas", "axis", "bars", "clip", "fill", "flow", "heatmap", "histogram", "legend", "lines", "panels",
    "reference", "scatter", "to_svg", "use_house_style",
]  # fmt: skip

_DASHED_POINTS = 80
"""Dashes blur in a line of more points than this."""


def _series(data: Any) -> pd.DataFrame:
    frame = data.to_frame() if isinstance(data, pd.Series) else pd.DataFrame(data)
    return frame.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame


def _finish(ax: Axes, x: tuple[str, str | None], y: tuple[str, str | None], series: int) -> Axes:
    axis(ax, "x", *x)
    axis(ax, "y", *y)
    if series > 1:
        legend(ax)
    return ax


def lines(
    data: pd.DataFrame | pd.Series,
    y: str,
    y_format: str = "money",
    x: str = "Date",
    x_format: str = "date",
    *,
    markers: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """One line a column, against the index. Column names are the legend."""
    ax, frame = ax or panels()[0], _series(data)
    for i, (name, values) in enumerate(frame.items()):
        marker = MARKERS[i % len(MARKERS)] if markers or len(frame) == 1 else None
        label = str(name) if frame.shape[1] > 1 else None
        (line,) = ax.plot(frame.index, values, label=label, marker=marker)
        if len(frame) > _DASHED_POINTS:
            line.set(linestyle="-", linewidth=1.0)
    return _finish(ax, (x, x_format), (y, y_format), frame.shape[1])


def fill(index: int) -> dict[str, Any]:
    """The look of the `index`-th filled series, as keywords for matplotlib. Hatching starts when colours run out."""
    hatch = "//" * (index // len(FILLS))
    return {"facecolor": FILLS[index % len(FILLS)], "hatch": hatch, "edgecolor": NAVY, "linewidth": 0.3}


def areas(data: pd.DataFrame, y: str, y_format: str = "money", *, ax: Axes | None = None) -> Axes:
    """Columns stacked through time; negative amounts stack downward."""
    ax, frame = ax or panels(height=3.1)[0], _series(data)
    above, below = np.zeros(len(frame)), np.zeros(len(frame))
    for i, (name, values) in enumerate(frame.items()):
        gain, loss = np.maximum(values.to_numpy(float), 0), np.minimum(values.to_numpy(float), 0)
        above, below = above + gain, below + loss
        # Each band is filled from zero, behind the one before: an empty band between two edges prints as a hairline.
        look = fill(i) | {"linewidth": 0, "zorder": 1.5 - i / 100}
        ax.fill_between(frame.index, 0, above, label=str(name), **look)
        if loss.any():
            ax.fill_between(frame.index, 0, below, **look)
    return _finish(ax, ("Date", "date"), (y, y_format), frame.shape[1])


def bars(
    data: pd.DataFrame | pd.Series,
    value: str,
    value_format: str,
    category: str,
    *,
    stacked: bool = False,
    horizontal: bool = True,
    looks: Sequence[int] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One bar a row and column; the index names the categories, first at the top or the left.

    `looks` gives each column's `fill`, so that a series can look the same in several charts.
    """
    frame = pd.DataFrame(data)
    across = 1 if stacked else max(1, frame.shape[1])
    ax = ax or panels(height=max(1.7, 1 + len(frame) * (0.1 + 0.1 * across)) if horizontal else 2.7)[0]
    at, thickness = np.arange(len(frame)), 0.75 / across
    above, below = np.zeros(len(frame)), np.zeros(len(frame))
    for i, (name, column) in enumerate(frame.items()):
        values = column.to_numpy(float)
        place = at if stacked else at + (i - (across - 1) / 2) * thickness
        base = np.where(values < 0, below, above) if stacked else 0
        draw = ax.barh if horizontal else ax.bar
        named = str(name) if frame.shape[1] > 1 else None
        draw(place, values, thickness, base, label=named, **fill(i if looks is None else looks[i]))
        above, below = above + np.fmax(values, 0), below + np.fmin(values, 0)
    names = [_short(formats.text(name)) for name in frame.index]
    ax.grid(False, axis="y" if horizontal else "x")
    if horizontal:
        ax.set_yticks(at, names)
        ax.set_ylim(max(len(frame), 1) - 0.4, -0.6)
        return _finish(ax, (value, value_format), (category, None), frame.shape[1])
    step = len(frame) // 24 + 1
    crowded = sum(map(len, names[::step])) > 90 * ax.get_position().width
    ax.set_xticks(at[::step], names[::step], rotation=40 * crowded, ha="right" if crowded else "center")
    return _finish(ax, (category, None), (value, value_format), frame.shape[1])


def _short(name: str) -> str:
    return name if len(name) <= 52 else f"{name[:25]}…{name[-25:]}"


def histogram(
    values: Any, x: str, x_format: str, y: str = "Observations", *, bins: Any = 40, ax: Axes | None = None
) -> Axes:
    """The distribution of `values`."""
    ax = ax or panels()[0]
    numbers = np.asarray(values, dtype=float)
    distinct = np.unique(numbers[np.isfinite(numbers)])
    alike = len(distinct) == 1 and isinstance(bins, int)
    # One value gives no scale: it gets one bar centred on it, and the only tick.
    edges = distinct[0] + (abs(distinct[0]) or 1) * np.array([-5, -1, 1, 5]) / 1000 if alike else bins
    ax.hist(numbers, bins=edges, **fill(1))
    if alike:
        ax.set_xticks(distinct)
    return _finish(ax, (x, x_format), (y, "count"), 1)


def scatter(
    groups: Mapping[str, tuple[Any, Any]],
    x: str,
    x_format: str,
    y: str,
    y_format: str,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Named groups of (x, y) points. A group of thousands is drawn as a picture, to keep files small."""
    ax = ax or panels(height=3.1)[0]
    for i, (name, (xs, ys)) in enumerate(groups.items()):
        dense = len(xs) > 2000
        look: dict[str, Any] = {"marker": MARKERS[i % len(MARKERS)], "ms": 1.5 if dense else 4, "mew": 0}
        ax.plot(xs, ys, linestyle="none", label=name, rasterized=dense, **look)
    return _finish(ax, (x, x_format), (y, y_format), len(groups))


def heatmap(
    data: pd.DataFrame,
    value_format: str,
    x: str,
    y: str,
    *,
    centre: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A grid with each value printed in its cell, darker where it is higher.

    With a `centre`, such as zero or the coverage target, cells below it are red and the others blue, darker with
    distance, and a line runs between the two. Values of both signs are centred on zero unless told otherwise.
    """
    ax = ax or panels(height=max(1.8, 0.9 + 0.27 * len(data)))[0]
    values = data.to_numpy(float)
    if centre is None and (values < 0).any() and (values > 0).any():
        centre = 0
    known = values[np.isfinite(values)]
    origin = known.min(initial=np.inf) if centre is None else centre
    distance = np.abs(values - origin) / (np.abs(known - origin).max(initial=0) or 1)
    below = values < origin
    shade = np.where(below, -0.15, 0.05) + np.where(below, -0.75, 0.85) * distance
    ax.pcolormesh(np.ma.masked_invalid(shade), cmap="RdBu", vmin=-1, vmax=1, edgecolors="white", lw=0.5)
    for (row, column), value in np.ndenumerate(values):
        colour = "white" if abs(shade[row, column]) > 0.62 else "black"
        shown = formats.show(value, value_format)
        ax.text(column + 0.5, row + 0.5, shown, ha="center", va="center", color=colour, size=8)
    if centre:
        _boundary(ax, np.where(np.isfinite(values), below, np.nan))
        ax.fill([], [], facecolor="#f4a582", edgecolor=RED, label=f"Below {tick(centre, value_format)}")
        legend(ax)
    ax.set_xticks(np.arange(data.shape[1]) + 0.5, [str(name) for name in data.columns])
    ax.set_yticks(np.arange(len(data)) + 0.5, [_short(str(name)) for name in data.index])
    ax.invert_yaxis()
    ax.grid(False)
    return _finish(ax, (x, None), (y, None), 1)


def _boundary(ax: Axes, side: Any) -> None:
    """A line along each edge between cells on different sides."""
    rows, columns = np.nonzero(np.abs(np.diff(side, axis=0)) == 1)
    ax.hlines(rows + 1, columns, columns + 1, color=RED, linewidth=1.6, linestyle="-")
    rows, columns = np.nonzero(np.abs(np.diff(side, axis=1)) == 1)
    ax.vlines(columns + 1, rows, rows + 1, color=RED, linewidth=1.6, linestyle="-")


def reference(ax: Axes, value: Any, name: str, which: Literal["x", "y"] = "y") -> None:
    """A named line at a target or threshold."""
    draw = ax.axhline if which == "y" else ax.axvline
    earlier = sum(line.get_gid() == "reference" for line in ax.lines)
    dashes = (0, ((3, 2), (1, 1.5), (7, 2, 1, 2))[earlier % 3])
    draw(value, color=RED, linewidth=0.9, linestyle=dashes, label=name, gid="reference")
    legend(ax)
