"""One look for every figure, in colours that colour-blind readers can tell apart (Okabe–Ito)."""

import io
import math
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import (
    FuncFormatter,
    Locator,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    PercentFormatter,
)

BLUE = "#0072B2"
ORANGE = "#E69F00"
PINK = "#CC79A7"
SKY = "#56B4E9"
GREEN = "#009E73"
VERMILION = "#D55E00"
OLIVE = "#999933"
INDIGO = "#332288"
INK = "#222222"
GREY = "#777777"
PALE = "#E6E6E6"

COLOURS = (BLUE, ORANGE, PINK, SKY, GREEN, VERMILION, OLIVE, INDIGO)
MOST_SERIES = len(COLOURS)
STATUS = {"source": GREEN, "sink": VERMILION}

WIDTH = 7.2
"""Inches: a journal's full page width."""
LETTERS_ACROSS = 104
"""Of ordinary text, in that width."""
_LETTERS_IN_A_SYMBOL = 8
"""The room that a legend's symbol takes, with its margins."""
MOST_PANELS = 4
MOST_INTERVALS = 25
"""The rows of a figure of intervals that fit on a page."""

_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "sans-serif"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    # Text stays text, which the browser can draw in any script.
    "svg.fonttype": "none",
    # Equal figures give equal files.
    "svg.hashsalt": "sourcesink",
    # A $ in a site's name is a $.
    "text.parse_math": False,
    "text.usetex": False,
}
_lock = threading.RLock()
"""Matplotlib's settings are global, and the app draws in several threads."""


@contextmanager
def styled() -> Iterator[None]:
    """Draw in this look, and leave the user's own settings as they were."""
    with _lock, mpl.rc_context(_SETTINGS), warnings.catch_warnings():
        # A name may be in a script that the font lacks.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def render(figure: Figure, form: str, dpi: int = 300) -> bytes:
    """The figure as a file of the format `form`, such as "png" or "svg"."""
    buffer = io.BytesIO()
    undated = {"Date": None} if form == "svg" else None
    with styled():
        figure.savefig(buffer, format=form, dpi=dpi, metadata=undated)
        # Laying out is slow, and once serves every format.
        figure.set_layout_engine("none")
    return buffer.getvalue()


def panels(
    count: int = 1, height: float = 3.0, columns: int = 2, **share: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, each row `height` inches tall."""
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, height * rows), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **share).ravel())
    for spare in grid[count:]:
        spare.remove()
    return figure, grid[:count]


def panel(height: float = 3.0) -> tuple[Figure, Axes]:
    """A figure with one panel, `height` inches tall."""
    figure, grid = panels(1, height)
    return figure, grid[0]


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def short(name: object, most: int = 28) -> str:
    """A user's name for something, as a label of one line and at most `most` characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    if len(text) > most:
        text = text[: most - 1] + "…"
    if text.startswith("_"):
        # Matplotlib leaves a label that starts with an underscore out of the legend.
        return " " + text
    return text


def line_with_band(axes: Axes, x: Any, rows: pd.DataFrame, value: str, **style: Any) -> None:
    """A line, shaded between the columns `lower` and `upper` if they differ."""
    (line,) = axes.plot(x, rows[value], **style)
    if "lower" in rows and (rows["lower"] != rows["upper"]).any():
        axes.fill_between(x, rows["lower"], rows["upper"], color=line.get_color(), alpha=0.18, lw=0)


def intervals(
    axes: Axes, names: Sequence[object], rows: pd.DataFrame, value: str, colours: Any
) -> None:
    """A point and its interval for each name, the first at the top."""
    y = np.arange(len(rows))
    axes.hlines(y, rows["lower"], rows["upper"], colors=colours, lw=2.2)
    axes.scatter(rows[value], y, c=colours, s=36, zorder=3)
    axes.set_yticks(y, [short(name, 38) for name in names])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def hollow_intervals(
    axes: Axes, rows: pd.DataFrame, value: str, colours: Any, below: float
) -> None:
    """A second value for each row of `intervals`, whose own interval is `…_lower` to `…_upper`."""
    y = np.arange(len(rows)) + below
    axes.hlines(y, rows[f"{value}_lower"], rows[f"{value}_upper"], colors=colours, lw=1)
    axes.scatter(rows[value], y, c="white", edgecolors=colours, s=22, zorder=3)


def reference(axes: Axes, level: float = 1.0) -> None:
    """A dashed horizontal line, above shading and below the data."""
    axes.axhline(level, color=GREY, lw=0.8, ls="--", zorder=1.5)


def vertical_reference(axes: Axes, level: float = 1.0, **style: Any) -> None:
    axes.axvline(level, color=GREY, lw=0.8, ls="--", **style)


def star(axes: Axes, x: Any, y: Any, **style: Any) -> None:
    """Mark a special point, such as an optimum."""
    axes.plot(x, y, "*", color=INK, ms=11, **style)


def legend_entry(axes: Axes, label: str, symbol: str = "-", **style: Any) -> None:
    """Explain in the legend a symbol that is drawn in several colours, or without a label."""
    axes.plot([], [], symbol, label=label, **style)


def legend(figure: Figure, axes: Axes, columns: int = 4) -> None:
    """The legend of one panel, above the whole figure."""
    handles, labels = axes.get_legend_handles_labels()
    if not handles:
        return
    columns = min(len(labels), columns)
    while columns > 1 and _letters_across(labels, columns) > LETTERS_ACROSS:
        columns -= 1
    figure.legend(handles, labels, loc="outside upper right", ncols=columns)


def legend_of_fates(figure: Figure, axes: Axes) -> None:
    """What the full and the hollow points mean, where both fates of blocked animals are drawn."""
    legend_entry(axes, "blocked animals are redirected", "o", color=INK)
    legend_entry(axes, "they die", "o", color=INK, mfc="white", ms=5)
    legend(figure, axes)


def _letters_across(labels: Sequence[str], columns: int) -> int:
    """A legend fills its columns one after another."""
    lengths = np.array([len(label) for label in labels])
    return sum(column.max() + _LETTERS_IN_A_SYMBOL for column in np.array_split(lengths, columns))


def log_scale(axes: Axes, which: Literal["x", "y"] = "y") -> None:
    """A log axis with plain numbers on it."""
    axis: Axis
    if which == "x":
        axes.set_xscale("log")
        axis = axes.xaxis
    else:
        axes.set_yscale("log")
        axis = axes.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_locator(_log_ticks(high / low))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("e+", "e")))
    axis.set_minor_formatter(NullFormatter())


def _log_ticks(ratio: float) -> Locator:
    """Enough ticks to read an axis whose ends are in this ratio, and not so many as to crowd."""
    if ratio < 4:
        return MaxNLocator(6)
    if ratio < 1000:
        return LogLocator(subs=(1, 2, 5))
    return LogLocator(subs=(1,))


def whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


def percentages(axis: Axis, decimals: int | None = None) -> None:
    """Label shares between 0 and 1 as percentages."""
    axis.set_major_formatter(PercentFormatter(1, decimals=decimals))
