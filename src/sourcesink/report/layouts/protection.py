"""The report of `protect`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sourcesink.answers.protection import Protection
from sourcesink.report import style
from sourcesink.report.maps.content import content_of
from sourcesink.report.maps.figure import map_figure
from sourcesink.report.section import FEW_ROWS, Layout, Section
from sourcesink.report.style import BLUE, GREY, INK, MOST_INTERVALS, ORANGE, short

_LABELS = {
    "growth": "Long-run growth",
    "abundance": "Final abundance",
    "risk": "Risk of extinction",
}
_BESIDE = 0.22
"""How far below its row a plan's value under the second fate is drawn."""


def shopping_list(answer: Protection) -> Figure:
    """What each patch holds now and at the end, and how often it is chosen if that is known."""
    rows = answer.patches.head(MOST_INTERVALS)
    has_shares = "chosen_share" in rows
    y = np.arange(len(rows))
    colours = np.where(rows["protected"], BLUE, GREY)
    figure, panels = style.panels(2 if has_shares else 1, 1.1 + 0.24 * len(rows), sharey=True)
    animals = panels[0]
    animals.barh(y, rows["animals_now"], color=style.PALE, label="now")
    animals.barh(y, rows["animals_at_end"], height=0.4, color=colours)
    style.legend_entry(animals, "at the end, protected", color=BLUE, lw=4)
    if rows["animals_at_end"][~rows["protected"]].any():
        style.legend_entry(animals, "at the end, degraded", color=GREY, lw=4)
    animals.set_yticks(y, [short(name) for name in rows["patch"]])
    for label, is_protected in zip(animals.get_yticklabels(), rows["protected"], strict=True):
        label.set(color=BLUE if is_protected else GREY, weight="bold" if is_protected else "normal")
    animals.set(xlabel="Animals", ylim=(len(rows) - 0.4, -0.6))
    if has_shares:
        panels[1].barh(y, rows["chosen_share"], color=colours)
        panels[1].set(xlabel="Draws of the rates in which it is chosen", xlim=(0, 1))
        style.percentages(panels[1].xaxis)
    style.legend(figure, animals)
    return figure


def plans(answer: Protection) -> Figure:
    table = answer.plans
    colours = np.select(
        [table["plan"] == "best set", table["plan"] == "fullest patches"], [BLUE, ORANGE], GREY
    )
    figure, panels = style.panels(3, 1.2 + 0.4 * len(table), columns=3, sharey=True)
    for axes, (measure, label) in zip(panels, _LABELS.items(), strict=True):
        style.intervals(axes, list(table["plan"]), _with_bounds(table, measure), measure, colours)
        if f"{measure}_if_die" in table:
            style.hollow_intervals(axes, table, f"{measure}_if_die", colours, below=_BESIDE)
        axes.set_xlabel(label)
    growth, abundance, risk = panels
    style.vertical_reference(growth)
    abundance.set_xlim(left=0)
    risk.set_xlim(-0.05, 1.05)
    style.percentages(risk.xaxis)
    if "risk_if_die" in table:
        style.legend_of_fates(figure, risk)
    return figure


def gain(answer: Protection) -> Figure:
    """The chosen measure against the budget, for the best sets and for the fullest patches."""
    table = answer.budgets
    figure, axes = style.panel()
    _draw_gain(axes, table, "best", "best set", BLUE)
    _draw_gain(axes, table, "fullest", "fullest patches", ORANGE)
    if "best_if_die" in table:
        style.legend_entry(axes, "if blocked animals die", ":", color=INK)
    whole = answer.plans[answer.by].iloc[-1]
    axes.axhline(whole, color=GREY, lw=0.8, ls="--", label="whole landscape")
    style.star(axes, answer.budget, answer.value[answer.by], zorder=4, clip_on=False)
    axes.set(xlabel="Budget", ylabel=_LABELS[answer.by])
    axes.set_xlim(left=0)
    if answer.by == "risk":
        style.percentages(axes.yaxis)
    style.legend(figure, axes)
    return figure


def _draw_gain(axes: Axes, table: pd.DataFrame, column: str, label: str, colour: str) -> None:
    rows = _with_bounds(table, column)
    style.line_with_band(
        axes, table["budget"], rows, column, color=colour, label=label, marker="o", ms=3
    )
    if f"{column}_if_die" in table:
        axes.plot(table["budget"], table[f"{column}_if_die"], ":", color=colour)


def _with_bounds(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table.assign(lower=table[f"{column}_lower"], upper=table[f"{column}_upper"])


def plan_map(answer: Protection) -> Figure:
    return map_figure(content_of(answer), "Animals there now")


PROTECT = Layout(
    Protection,
    [
        Section(
            "patches",
            "The shopping list",
            "The protected patches come first. What a patch holds now need not be what it keeps "
            "once its neighbours are gone.",
            draw=shopping_list,
            most_rows=FEW_ROWS,
        ),
        Section(
            "map",
            "The map",
            "A symbol's area shows the animals there now, and arrows the main flows under the "
            "plan. To add it to a map of your own, open map.geojson in a GIS such as QGIS.",
            draw=plan_map,
            folded=True,
            most_rows=FEW_ROWS,
        ),
        Section(
            "plans",
            "Against other plans",
            "Long-run growth when rare, final abundance and the risk of extinction, with 95% "
            "intervals. The fullest patches are bought in the order of the animals that they hold "
            "now, for the same budget.",
            draw=plans,
        ),
        Section(
            "budgets",
            "The gain against the budget",
            "The star is the budget given. The others get a shorter search and fewer runs.",
            draw=gain,
            folded=True,
        ),
    ],
)
