"""One look for every figure, in colours that colour-blind readers can tell apart (Okabe–Ito)."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

COLOURS = ("#0072B2", "#E69F00", "#CC79A7", "#56B4E9", "#009E73", "#D55E00", "#999933", "#332288")
STATUS = {"source": "#009E73", "sink": "#D55E00"}
INK, GREY, PALE = "#222222", "#777777", "#E6E6E6"
WIDTH = 7.2
"""Inches: a journal's full page width."""
MOST_SERIES = len(COLOURS)

_SETTINGS: dict[Any, Any] = {
    "font.size": 9, "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "sans-serif"],
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "axes.titlesize": 10, "axes.titlelocation": "left", "axes.formatter.useoffset": False,
    "legend.frameon": False, "lines.linewidth": 1.6, "xtick.color": GREY, "ytick.color": GREY,
    "xtick.labelcolor": INK, "ytick.labelcolor": INK, "axes.prop_cycle": cycler(color=COLOURS),
    "svg.fonttype": "none", "svg.hashsalt": "sourcesink",
    "text.parse_math": False, "text.usetex": False,  # a $ in a site's name is a $
}  # fmt: skip
_lock = threading.RLock()  # Matplotlib's settings are global


@contextmanager
def styled() -> Iterator[None]:
    with _lock, mpl.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def render(figure: Figure, form: str, dpi: int = 300) -> bytes:
    buffer = io.BytesIO()
    with styled():
        metadata = {"Date": None} if form == "svg" else None
        figure.savefig(buffer, format=form, dpi=dpi, metadata=metadata)
        figure.set_layout_engine("none")  # laid out once, for every format
    return buffer.getvalue()


def panels(
    count: int = 1, height: float = 3.0, columns: int = 2, **share: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, each row `height` inches tall."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(WIDTH, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **share).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def short(name: object, most: int = 28) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    return " " * text.startswith("_") + (text if len(text) <= most else text[: most - 1] + "…")


def line_with_band(axes: Axes, x: Any, rows: pd.DataFrame, value: str, **style: Any) -> None:
    """A line, shaded between the columns `lower` and `upper` if they differ."""
    (line,) = axes.plot(x, rows[value], **style)
    if "lower" in rows and (rows["lower"] != rows["upper"]).any():
        axes.fill_between(x, rows["lower"], rows["upper"], color=line.get_color(), alpha=0.18, lw=0)


def reference(axes: Axes, level: float = 1.0) -> None:
    axes.axhline(level, color=GREY, lw=0.8, ls="--", zorder=1.5)


def legend(figure: Figure, axes: Axes, columns: int = 4) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside upper right", ncols=min(len(labels), columns))


def log_scale(axes: Axes, which: str = "y") -> None:
    """A log axis with plain numbers on it."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    if high / low < 4:
        axis.set_major_locator(MaxNLocator(6))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 1000 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("e+", "e")))
    axis.set_minor_formatter(NullFormatter())


def whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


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
