"""The reports of `rank`, `compare` and `optimize`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sourcesink.answers.allocation import Allocation
from sourcesink.answers.comparison import Comparison
from sourcesink.answers.ranking import Ranking
from sourcesink.experiments.management.measures import Change, Effect, Levels, Measure, effect_of
from sourcesink.ledger import Array
from sourcesink.report import style
from sourcesink.report.layouts import maps
from sourcesink.report.section import FEW_ROWS, Layout, Section
from sourcesink.report.style import GREY, INK, MOST_INTERVALS, STATUS, short

_LABELS = {
    Measure.GROWTH: "Change in growth",
    Measure.ABUNDANCE: "Change in animals",
    Measure.RISK: "Change in risk",
}
_FROM_THE_END = 5
"""A long ranking shows so many of its last rows, where any gains from a loss are."""
_BESIDE = 0.3
"""How far below its row the change under the second fate is drawn."""


def ranking(answer: Ranking) -> Figure:
    return _changes(answer.ranking.drop(columns="rank", errors="ignore"), Levels(**answer.baseline))


def alternatives(answer: Comparison) -> Figure:
    return _changes(answer.alternatives, Levels(**answer.baseline))


def _changes(table: pd.DataFrame, baseline: Levels) -> Figure:
    """What each action does to growth, abundance and risk. The first column names the action."""
    rows = table
    if "runs" in table and (table["runs"] == 0).any():
        rows = table[table["runs"] > 0]  # the screened have no intervals
    if len(rows) > MOST_INTERVALS:
        rows = rows.drop(rows.index[MOST_INTERVALS - _FROM_THE_END : -_FROM_THE_END])
    names = [short(name, 24) for name in rows.iloc[:, 0]]
    height = 1.3 + 0.32 * len(rows)
    figure, panels = style.panels(3, height, columns=3, sharey=True)
    for axes, measure in zip(panels, Measure, strict=True):
        _draw_change(axes, names, rows, measure, baseline)
    risk = panels[-1]
    style.percentages(risk.xaxis)
    if "growth_if_die" in rows:
        style.legend_of_fates(figure, risk)
    if len(rows) < len(table):
        figure.supxlabel(f"{len(rows)} of {len(table):,}, from both ends of the ranking", size=8)
    return figure


def _draw_change(
    axes: Axes, names: list[str], table: pd.DataFrame, measure: Measure, baseline: Levels
) -> None:
    """Red where it harms, and green where it helps under both fates. Grey if slight or unclear."""
    column = measure.value
    if_die = f"{column}_if_die"
    effects = _effects(table, column, measure, baseline)
    effects_if_die = _effects(table, if_die, measure, baseline) if if_die in table else effects
    helps = (effects == Effect.HELPS) & (effects_if_die == Effect.HELPS)

    rows = table.assign(lower=table[f"{column}_lower"], upper=table[f"{column}_upper"])
    style.intervals(axes, names, rows, column, _colours(helps, harms=effects == Effect.HARMS))
    if if_die in table:
        colours = _colours(helps, harms=effects_if_die == Effect.HARMS)
        style.hollow_intervals(axes, table, if_die, colours, below=_BESIDE)
    style.vertical_reference(axes, 0)
    axes.set_xlabel(_LABELS[measure])
    axes.xaxis.set_major_locator(MaxNLocator(3))


def _effects(table: pd.DataFrame, column: str, measure: Measure, baseline: Levels) -> Array:
    changes = table[[column, f"{column}_lower", f"{column}_upper"]].to_numpy()
    return np.array([effect_of(Change(*row), measure, baseline) for row in changes])


def _colours(helps: Array, harms: Array) -> Array:
    return np.select([helps, harms], [STATUS["source"], STATUS["sink"]], default=GREY)


def allocation(answer: Allocation) -> Figure:
    """Long-run growth against each patch's share, with the chosen share starred."""
    patches = list(answer.curves.groupby("patch", sort=False))
    if len(answer.allocation) == 2:
        patches = patches[:1]  # the second curve is the first in a mirror
    figure, axes = style.panel()
    for index, (patch, rows) in enumerate(patches):
        axes.plot(rows["share"], rows["growth"], color=style.colour(index), label=short(patch))
        share = answer.allocation[patch]
        growth = np.interp(share, rows["share"], rows["growth"])
        style.star(axes, share, growth, clip_on=False)
    chosen = "ideal free" if answer.ideal_free else "best"
    style.legend_entry(axes, chosen, "*", color=INK, ms=11)
    style.reference(axes)
    style.percentages(axes.xaxis)
    axes.set(xlabel="The patch's share of the offspring", ylabel="Long-run growth per step")
    style.legend(figure, axes)
    return figure


_ABOUT_CHANGES = (
    "Changes from the baseline in long-run growth when rare, final abundance and the risk of "
    "extinction, with 95% intervals. A change in growth below 0.005, in abundance below 5% or in "
    "risk below 0.01 is too slight to act on."
)

RANK = Layout(
    Ranking,
    [
        maps.RANKING,
        Section(
            "ranking",
            "The ranking",
            f"{_ABOUT_CHANGES} Local growth and contribution describe the patch as it is now, and "
            "need not agree with what it is worth.",
            draw=ranking,
        ),
    ],
)

COMPARE = Layout(
    Comparison, [Section("alternatives", "The alternatives", _ABOUT_CHANGES, draw=alternatives)]
)

OPTIMIZE = Layout(
    Allocation,
    [
        Section(
            "patches",
            "The best shares",
            "With the range of each share over which the population persists.",
            most_rows=FEW_ROWS,
            highest="share",
        ),
        Section(
            "curves",
            "Growth against allocation",
            "As one patch's share varies, the others keep their best proportions.",
            draw=allocation,
            folded=True,
        ),
    ],
)
