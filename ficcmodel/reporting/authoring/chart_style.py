"""The house style for charts. Its colours differ in lightness too, so that they survive greyscale."""

import io
import logging
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import dates, font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ficcmodel.reporting.authoring.tables import require_words
from ficcmodel.reporting.common import fonts, formats

NAVY, AMBER, TEAL, GREY, RED, SKY = "#14304f", "#d9912b", "#2a7f83", "#8a949e", "#a32a2a", "#a9c4de"
COLOURS = (NAVY, AMBER, TEAL, GREY, RED, SKY)
FILLS = (NAVY, SKY, TEAL, "#f0c987", GREY, "#cfe3d4", RED, AMBER, "#5b3f8c", "#e3c9e6")
DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.5, 2.5)), "-")
MARKERS = ("o", "s", "^", "D", "v", "X")
WIDTH = 6.7
"""Inches between the page's margins."""

_DATE_OFFSETS = ["", "%Y", "%B %Y", "%d %B %Y", "%d %B %Y", "%d %B %Y"]
_STYLE = {
    "font.family": list(fonts.FAMILIES), "font.size": 9, "text.parse_math": False, "text.color": "#1c2530",
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": "#6b7682", "axes.linewidth": 0.6,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e3e7eb", "grid.linewidth": 0.5,
    "axes.titlesize": 9.5, "axes.titleweight": 600, "axes.titlelocation": "left", "axes.xmargin": 0.02,
    "axes.labelpad": 6,
    "axes.formatter.useoffset": False, "axes.formatter.limits": (-9, 15),
    "xtick.labelsize": 8.5, "ytick.labelsize": 8.5, "xtick.major.width": 0.6, "ytick.major.width": 0.6,
    "lines.linewidth": 1.2, "lines.markersize": 4, "hatch.linewidth": 0.4, "patch.linewidth": 0.4,
    "legend.frameon": False, "legend.fontsize": 8.5, "legend.handlelength": 2.4, "date.converter": "concise",
    "svg.hashsalt": "ficcmodel", "svg.fonttype": "path", "path.simplify_threshold": 0.3, "timezone": "UTC",
}  # fmt: skip


@cache
def use_house_style() -> None:
    """Replace any personal matplotlib settings, for the rest of this process."""
    for path in fonts.font_files():
        font_manager.fontManager.addfont(path)
    mpl.rcdefaults()
    logging.getLogger(font_manager.__name__).setLevel(logging.ERROR)  # the fallback font has no semibold
    mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]


def panels(rows: int = 1, columns: int = 1, *, height: float = 2.7, **shared: Any) -> list[Axes]:
    """The axes, row by row, of a new page-wide figure `height` inches tall. Takes `sharex` and `sharey`."""
    use_house_style()
    figure = Figure(figsize=(WIDTH, min(height, 8.0)), layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def axis(ax: Axes, which: Literal["x", "y"], title: str, style: str | None = None) -> None:
    """Label an axis and format its ticks: `date`, `money`, `percent`, `bp`, `count` or `number`."""
    target = ax.xaxis if which == "x" else ax.yaxis
    target.set_label_text(title)
    if style in ("date", "day", "month"):
        locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
        target.set_major_locator(locator)
        target.set_major_formatter(dates.ConciseDateFormatter(locator, offset_formats=_DATE_OFFSETS))  # type: ignore[no-untyped-call]
    elif style is not None:
        formats.show(0, style)
        if style == "count" and target.get_scale() == "linear":
            target.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        target.set_major_formatter(ticker.FuncFormatter(lambda value, _: tick(value, style)))


def tick(value: float, style: str) -> str:
    """As many digits as the tick has, so that no two ticks read alike."""

    def digits(scaled: float) -> str:
        return formats.number(scaled, 6).rstrip("0").rstrip(".")

    if style.removeprefix("signed_") in ("money", "dollars", "cents", "millions"):
        scales = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))
        scale, suffix = next((pair for pair in scales if abs(value) >= pair[0]), (1, ""))
        return f"${digits(value / scale)}{suffix}".replace("$−", "−$")
    if "percent" in style:
        return f"{digits(value * 100)}%"
    return f"{digits(value * 1e4)}bp" if "bp" in style else digits(value) + "×" * ("multiple" in style)


def legend(ax: Axes, columns: int = 4) -> None:
    """A legend above the axes, of everything drawn with a label. Call it again after drawing more."""
    drawn: list[Any] = [*ax.containers, *ax.lines, *ax.collections, *ax.patches]
    named = [
        item for item in drawn if not str(item.get_label() or "_no").startswith(("_no", "_child", "_co"))
    ]
    if not named:
        return
    names = [str(item.get_label()) for item in named]
    room = WIDTH * 72 * ax.get_position().width
    columns = max(1, min(columns, int(room // (8.5 * max(map(fonts.width, names)) + 40))))
    columns = -(-len(names) // -(-len(names) // columns))  # rows of equal length
    ax.legend(named, names, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)


def _require_labels(figure: Figure) -> None:
    for ax in figure.axes:
        if not ax.axison or ax.get_label() == "<colorbar>":
            continue
        groups: Sequence[tuple[str, list[str]]] = (
            (
                "x",
                [figure.get_supxlabel(), *(a.get_xlabel() for a in ax.get_shared_x_axes().get_siblings(ax))],
            ),
            (
                "y",
                [figure.get_supylabel(), *(a.get_ylabel() for a in ax.get_shared_y_axes().get_siblings(ax))],
            ),
        )
        for which, titles in groups:
            require_words(max(titles, key=len), f"The {which} axis")


def to_svg(chart: Figure | Axes | Sequence[Axes]) -> str:
    """A chart as SVG that is the same on every run. Refused if an axis has no label."""
    figure = chart if isinstance(chart, Figure) else np.ravel(np.array(chart, dtype=object))[0].figure
    _require_labels(figure)
    for ax in figure.axes:
        if (key := ax.get_legend()) and ax.get_title("left"):
            rows = -(-len(key.get_texts()) // getattr(key, "_ncols", 1))
            ax.set_title(ax.get_title("left"), pad=9 + 12.5 * rows)
    for text in figure.findobj(Text):
        text.set_text(fonts.printable(text.get_text()))
    buffer = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(
            buffer, format="svg", dpi=200, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    drawing = buffer.getvalue()
    return drawing[drawing.index("<svg") :]
