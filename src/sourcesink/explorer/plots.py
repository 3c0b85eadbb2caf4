"""The explorer's figures: small, with fixed margins, so that they redraw as a slider moves."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

import sourcesink
from sourcesink.errors import InputError
from sourcesink.explorer.controls import Control
from sourcesink.files.toml import parse_toml
from sourcesink.report import simulation, style
from sourcesink.report.experiments import phase_mesh
from sourcesink.result import Result
from sourcesink.scenario.keys import dotted
from sourcesink.scenario.model import Scenario

_MOST_STEPS = 2000
"""A longer run has no phase diagram, which takes a thousand runs."""


class Plot(NamedTuple):
    name: str
    title: str
    svg: bytes


def _plot(name: str, title: str, draw: Callable[[Axes], None]) -> Plot:
    with style.styled():
        figure = Figure(figsize=(3.7, 2.35))
        axes = figure.add_axes((0.175, 0.175, 0.775, 0.79))
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.xaxis.set_label_coords(0.5, -0.14)
        axes.yaxis.set_label_coords(-0.175, 0.5)
        draw(axes)
        return Plot(name, title, style.render(figure, "svg", 100))


def _lines(
    run: Result, pinned: Result | None, table: str, column: str, label: str
) -> Callable[[Axes], None]:
    def draw(axes: Axes) -> None:
        for result in (pinned, run):
            if result is None or column not in (rows := result.tables.get(table, ())):
                continue
            if "type" in rows:
                rows = rows[
                    (rows["type"] == rows["type"].iloc[0]) & (rows["patch"] != "all patches")
                ]
            for number, (_, own, colour) in enumerate(simulation.by_patch(rows)):
                colour = style.INK if table == "eta" else colour
                if result is run:
                    width = 3.6 if table == "types" and number == 0 else 1.8  # often hidden behind
                    style.line_with_band(axes, own["time"], own, column, color=colour, lw=width)
                else:
                    axes.plot(own["time"], own[column], color=colour, lw=1.2, ls=(0, (3, 1.5)))
        axes.set(xlabel="Time", ylabel=label)
        if table in ("growth", "eta"):
            style.reference(axes)
        if table in ("abundance", "eta"):
            simulation.fitting_scale(
                axes, pd.Series(np.concatenate([line.get_ydata() for line in axes.lines]))
            )
        if column == "frequency":
            axes.set_ylim(-0.02, 1.02)

    return draw


@lru_cache(8)
def _phases(text: str, ranges: tuple[tuple[str, float, float], ...]) -> Result:
    vary = {key: np.geomspace(low, high, 36) for key, low, high in ranges}
    return sourcesink.sweep(parse_toml(text, "the scenario"), vary=vary, output="eta")


def _phase_diagram(scenario: Scenario, controls: Mapping[str, Control]) -> Plot | None:
    """Over the first patch's capacity, and the growth there of the first type."""
    patch, kind = next(iter(scenario.patches)), scenario.types[0]
    axis_keys = [dotted(("patches", patch, *end)) for end in (("capacity",), ("growth", kind))]
    point = [scenario.value(key) for key in axis_keys]
    if not controls.keys() >= {*axis_keys} or None in point or scenario.steps > _MOST_STEPS:
        return None
    spans = [
        (controls[key].high / fold, controls[key].high)
        for key, fold in zip(axis_keys, (25, 10), strict=True)
    ]
    ranges = tuple(
        (key, min(low, value or low), max(high, value))
        for key, (low, high), value in zip(axis_keys, spans, point, strict=True)
    )
    rest = scenario.updated(dict.fromkeys(axis_keys, 1)).to_toml()  # so moving the point is free
    eta = _phases(rest, ranges).datasets["grid"]["eta"]
    names = [style.short(name, 14) for name in scenario.patches]

    def draw(axes: Axes) -> None:
        phase_mesh(axes, eta[axis_keys[0]].values, eta[axis_keys[1]].values, eta.values.T)
        style.log_scale(axes, "x")
        style.log_scale(axes, "y")
        axes.set(xlim=ranges[0][1:], ylim=ranges[1][1:])
        axes.minorticks_off()
        axes.plot(*point, "o", ms=9, mfc="white", mec=style.INK, mew=2, clip_on=False, zorder=5)
        axes.set(xlabel=f"Capacity of {names[0]}", ylabel=f"Growth of {style.short(kind, 8)} there")

    return _plot("phase", f"Blue: {names[0]} ends as the source", draw)


def _allocation_curve(scenario: Scenario) -> Plot:
    patch = next(iter(scenario.patches))
    best = sourcesink.optimize(scenario)
    curve = best.tables["curves"][best.tables["curves"]["patch"] == patch]
    now = scenario.dispersal.shares.get(patch, 0), sourcesink.growth(scenario).summary["growth"]

    def draw(axes: Axes) -> None:
        axes.plot(curve["share"], curve["growth"], color=style.INK)
        axes.plot(
            best.summary["allocation"][patch], best.summary["growth"], "*", ms=11, color=style.INK
        )
        axes.plot(*now, "o", ms=9, mfc="none", mec=style.colour(0), mew=2, clip_on=False)
        style.reference(axes)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.set(xlabel=f"Offspring placed in {style.short(patch, 14)}", ylabel="Long-run growth")

    return _plot("allocation", "Growth against allocation (★ best, ○ yours)", draw)


def _overview(scenario: Scenario, run: Result, controls: Mapping[str, Control]) -> Plot | None:
    """Where the scenario lies among its neighbours, for the two models that have such a map."""
    if scenario.changes or scenario.uncertainty:
        return None
    try:
        if scenario.types and "eta" in run.tables and run.summary["outcome"] != "random":
            return _phase_diagram(scenario, controls)
        if scenario.dispersal.kind == "allocation" and not scenario.genetics:
            return (
                _allocation_curve(scenario)
                if run.summary["outcome"] == "random" and len(scenario.patches) == 2
                else None
            )
    except InputError:  # some neighbour has no result, though this run has one
        return None
    return None


def plots(
    scenario: Scenario, run: Result, pinned: Result | None, controls: Mapping[str, Control]
) -> Iterator[Plot]:
    yield _plot("abundance", "Abundance", _lines(run, pinned, "abundance", "median", "Animals"))
    growth = _lines(run, pinned, "growth", "local_growth", "Growth per step")
    yield _plot("growth", "Local growth: above 1, a source", growth)
    if overview := _overview(scenario, run, controls):
        yield overview
    if eta := run.summary.get("eta"):
        title = f"η of {eta['patch']} against {eta['against']}"
        yield _plot("eta", title, _lines(run, pinned, "eta", "eta", "η"))
    if (types := run.tables.get("types")) is not None:
        column = types.columns[-1]
        label = "Mean of the trait" if column == "mean" else f"Frequency of {types['type'][0]}"
        yield _plot("types", "Adaptation", _lines(run, pinned, "types", column, style.short(label)))
    if "flows" in run.tables:
        with style.styled():
            figure = simulation.flows(run)
            figure.set_layout_engine(None)
            figure.set_size_inches(3.7, 2.35)
            figure.axes[0].set(position=(0, 0, 1, 1), xlim=(-1.95, 1.95))
            yield Plot("flows", "Animals moving in a mean step", style.render(figure, "svg"))
