"""The sections of a field analysis that follow each site from occasion to occasion."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sourcesink.answers.analysis import Analysis
from sourcesink.diagnosis.uncertainty import SIGNIFICANT
from sourcesink.report import style
from sourcesink.report.layouts.sites import (
    about_rates,
    by_site,
    occasion_axis,
    per,
    positions,
    sites_left_out,
)
from sourcesink.report.section import Section

_LOWEST_GROWTH = 0.01
"""An interval is cut off here, since a log axis cannot reach 0."""

# Beyond these numbers of points, markers would run together.
_MARKED_OCCASIONS = 40
_INTERVALS_IN_HALF_A_PAGE = 30
_WINDOWS_WITH_LARGE_POINTS = 200


def abundance(analysis: Analysis) -> Figure:
    figure, axes = _lines(analysis, analysis.abundance, "abundance", "Animals")
    # One very wide interval must not flatten the lines.
    highest = 2.5 * analysis.abundance["abundance"].max() + 5
    _, top = axes.get_ylim()
    axes.set_ylim(0, min(top, highest))
    return figure


def survival(analysis: Analysis) -> Figure:
    unit = analysis._timescale.interval_unit
    table = per(unit, analysis.survival, "survival")
    figure, axes = _lines(analysis, table, "survival", f"Apparent survival per {unit.name}")
    axes.set_ylim(0, 1.02)
    return figure


def _lines(analysis: Analysis, table: pd.DataFrame, column: str, label: str) -> tuple[Figure, Axes]:
    """A line with its interval for each site."""
    figure, axes = style.panel()
    for site in by_site(analysis, table):
        x = positions(analysis, site.rows)
        marker = "o" if len(site.rows) < _MARKED_OCCASIONS else None
        style.line_with_band(
            axes, x, site.rows, column, color=site.colour, label=site.label, marker=marker, ms=3
        )
    occasion_axis(analysis, axes)
    axes.set_ylabel(label)
    style.legend(figure, axes)
    return figure, axes


def growth(analysis: Analysis) -> Figure:
    """Growth in each interval, with a panel for each site."""
    unit = analysis._timescale.interval_unit
    sites = by_site(analysis, per(unit, analysis.growth, "growth"))
    if len(sites[0].rows) > _INTERVALS_IN_HALF_A_PAGE:
        figure, grid = style.panels(len(sites), height=2.2, columns=1, sharey=True)
        point_size = 9
    else:
        figure, grid = style.panels(len(sites), height=2.8, columns=2, sharey=True)
        point_size = 20
    for axes, site in zip(grid, sites, strict=True):
        rows = site.rows
        x = positions(analysis, rows)
        lower = rows["lower"].clip(lower=_LOWEST_GROWTH)
        axes.vlines(x, lower, rows["upper"], color=site.colour, lw=0.9, alpha=0.6)
        fills = np.where(rows["p_adjusted"] < SIGNIFICANT, site.colour, "white")
        axes.scatter(x, rows["growth"], s=point_size, c=fills, edgecolors=site.colour, zorder=3)
        style.reference(axes)
        occasion_axis(analysis, axes)
        axes.set(title=site.label, ylabel=f"Local growth per {unit.name}")
    style.log_scale(grid[0])
    return figure


def windows(analysis: Analysis) -> Figure:
    """Growth over each run of consecutive intervals, against the run's length."""
    unit = analysis._timescale.interval_unit
    sites = by_site(analysis, per(unit, analysis.windows, "growth"))
    figure, grid = style.panels(len(sites), height=2.8, sharey=True)
    for axes, site in zip(grid, sites, strict=True):
        rows = site.rows
        tick, lengths = pd.factorize(rows["length"])
        x = tick + _spread(rows["length"])
        differs_from_1 = (rows["lower"] > 1) | (rows["upper"] < 1)
        fills = np.where(differs_from_1, site.colour, "white")
        point_size = 5 if len(rows) > _WINDOWS_WITH_LARGE_POINTS else 16
        axes.scatter(x, rows["growth"], s=point_size, c=fills, edgecolors=site.colour, lw=0.6)
        style.reference(axes)
        axes.set_xticks(range(len(lengths)), [str(length) for length in lengths])
        axes.set(
            title=site.label,
            xlabel="Length of window, in intervals",
            ylabel=f"Growth per {unit.name}",
        )
    style.log_scale(grid[0])
    return figure


def _spread(lengths: pd.Series) -> pd.Series:
    """Offsets that set the windows of one length side by side about their tick, in time order."""
    alike = lengths.groupby(lengths)
    place = (alike.cumcount() + 0.5) / alike.transform("size")
    return 0.6 * (place - 0.5)


SECTIONS: list[Section[Analysis]] = [
    Section(
        "abundance",
        "Abundance",
        "Estimated animals at each occasion, with 95% intervals.",
        draw=abundance,
        remark=sites_left_out,
        folded=True,
    ),
    Section(
        "survival",
        "Survival",
        "Of the average animal present, with 95% intervals. A flat line means that the data gave "
        "no reason to let it vary.",
        draw=survival,
        remark=about_rates,
        folded=True,
    ),
    Section(
        "growth",
        "Growth in each interval",
        "With 95% intervals. A filled point differs from 1 after the correction for the number of "
        "tests.",
        draw=growth,
        remark=about_rates,
        folded=True,
    ),
    Section(
        "windows",
        "How the answer depends on the time scale",
        "Each point is the growth over one run of consecutive intervals. A filled point differs "
        "from 1 beyond sampling error: a study of just that window would have seen a source or a "
        "sink.",
        draw=windows,
        remark=about_rates,
        folded=True,
    ),
    Section(
        "budget",
        "The budget",
        "Where each interval's animals went and came from. Survivors, recruits, immigrants and "
        "any from outside sum to the next abundance.",
        folded=True,
    ),
]
