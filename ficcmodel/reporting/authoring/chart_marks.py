"""What makes a chart's point: named episodes, and an axis that one spike does not flatten."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.patches import Rectangle

from ficcmodel.base.arrays import Floats
from ficcmodel.reporting.authoring.chart_style import GREY, RED, WIDTH
from ficcmodel.reporting.common import fonts, formats

_USUAL = 0.95
_SPIKE = 3.0
_HEADROOM = 1.6
_LONG_SERIES = 40
_SIZE = 7.8
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}


def _drawn(ax: Axes) -> Iterator[Floats]:
    """The points × (x, y) of each series. Reference lines are not in data coordinates, and are left out."""
    for line in ax.lines:
        if line.get_transform() == ax.transData:
            yield np.asarray(line.get_xydata(), float)
    for group in ax.collections:
        if isinstance(group, PathCollection):
            yield np.asarray(group.get_offsets(), float)
        elif group.get_transform() == ax.transData and group.get_paths():
            yield np.concatenate([np.asarray(path.vertices, float) for path in group.get_paths()])
    for bars in ax.containers:
        tops = [(b.get_center()[0], b.get_y() + b.get_height()) for b in bars if isinstance(b, Rectangle)]
        yield np.reshape(tops, (-1, 2))


def clip(ax: Axes, at: float | None = None, style: str = "money") -> Axes:
    """End the y axis short of a spike, above or below zero, and print the peak in `style` where it leaves the chart.

    A spike is more than three times the 95th percentile of every long series drawn. Without one, nothing changes.
    `at` sets the limit instead. Call it after drawing.
    """
    series = [kept for points in _drawn(ax) if len(kept := points[np.isfinite(points).all(axis=1)])]
    if not series:
        return ax
    points = np.concatenate(series)
    long = [own for own in series if len(own) >= _LONG_SERIES] or [points]
    usual = max(float(np.quantile(np.abs(own[:, 1]), _USUAL, method="lower")) for own in long)
    for sign in (1, -1):
        x, peak = points[np.argmax(sign * points[:, 1])]
        limit = _HEADROOM * usual if at is None else abs(at)
        if not limit or sign * peak <= (_SPIKE * usual if at is None else limit):
            continue
        other = min((sign * points[:, 1]).min(), 0) * sign * 1.05
        ax.set_ylim(
            *((max(other, ax.get_ylim()[0]), limit) if sign > 0 else (-limit, min(other, ax.get_ylim()[1])))
        )
        on_right = x > np.mean(ax.get_xlim())
        ax.annotate(
            f"Off the scale: {formats.show(peak, style)}",
            (x, sign * limit),
            xytext=(-6 if on_right else 6, -2 * sign),
            textcoords="offset points",
            ha="right" if on_right else "left",
            va="top" if sign > 0 else "bottom",
            size=_SIZE,
            color=RED,
            bbox=_BACKING,
            gid="peak",
        )
    return ax


def annotate(ax: Axes, episodes: Mapping[Any, str], *, below: bool = False) -> Axes:
    """Name days, or spans given as (first, last), on a chart through time. Call it after drawing.

    Names stand at the top, or with `below` at the bottom, and step aside where they would overlap.
    Episodes outside the chart are left out.
    """
    left, right = ax.get_xlim()
    points_across = WIDTH * 72 * ax.get_position().width
    spans = sorted((_span(when), formats.text(name)) for when, name in episodes.items())
    first_row = int(not below and any(text.get_gid() == "peak" for text in ax.texts))
    taken: list[tuple[int, float, float]] = []
    for (first, last), name in spans:
        if last < left or first > right:
            continue
        if last - first > (right - left) / 200:
            ax.axvspan(first, last, color=GREY, alpha=0.18, linewidth=0, zorder=0)
        else:
            ax.axvline(first, color=GREY, linewidth=0.6, linestyle=(0, (1, 2)), zorder=0)
        width = (_SIZE * fonts.width(name) + 6) / points_across
        start = (max(first, left) - left) / (right - left) + 0.004
        start = start if start + width <= 1 else max(0.0, min(start, 1) - width)
        clashes = {row for row, a, b in taken if start < b and a < start + width}
        row = next(row for row in range(first_row, len(taken) + 2) if row not in clashes)
        taken.append((row, start, start + width))
        ax.annotate(
            name,
            (start, 0 if below else 1),
            xycoords="axes fraction",
            xytext=(0, (2 + 11 * row) * (1 if below else -1)),
            textcoords="offset points",
            va="bottom" if below else "top",
            size=_SIZE,
            bbox=_BACKING,
        )
    ax.set_xlim(left, right)
    if taken and not first_row:
        _make_room(ax, 1 + max(row for row, _, _ in taken), below)
    return ax


def _make_room(ax: Axes, rows: int, below: bool) -> None:
    """Extend the y axis, so that `rows` of names stand clear of the data. Ticks are not added."""
    low, high = ax.get_ylim()
    share = min(0.4, 11 * rows / (ax.get_position().height * ax.figure.bbox.height * 72 / ax.figure.dpi))
    if ax.get_yscale() == "linear":
        ax.set_yticks([at for at in ax.get_yticks() if low <= at <= high])
        extra = (high - low) * share / (1 - share)
        ax.set_ylim(*((low - extra, high) if below else (low, high + extra)))


def _span(when: Any) -> tuple[float, float]:
    days = when if isinstance(when, tuple) else (when, when)
    first, last = (float(dates.date2num(pd.Timestamp(day))) for day in days)  # type: ignore[no-untyped-call]
    return first, last
