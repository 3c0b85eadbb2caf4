"""The year of a study: how long it is, and which counts lie whole years apart."""

import numpy as np

from sourcesink.captures.model import Captures
from sourcesink.ledger import Array
from sourcesink.timescale import DAYS_IN_A_YEAR, Timescale

_NEARLY_WHOLE = 0.02
"""Months differ in length, and field dates slip. Within this share, 11.9 steps a year are 12."""
_CALENDAR_YEARS = (1800, 2200)
"""Occasions that are all numbered within this range are years."""
_SAME_SEASON = (1 / 24, 1 / 8)
"""Counts are of one season if they agree to half an interval, within these shares of a year."""
_MOST_SERIES = 12
"""One for each month. More would repeat nearly the same counts."""
_MOST_YEARS = 40
"""Few studies have run for longer, so more occasions than this are seldom a year apart."""


def timescale_of(captures: Captures) -> Timescale:
    year = _steps_in_a_year(captures)
    is_untold = year is None and captures.cycle is None
    hides_seasons = is_untold and len(captures.occasions) > _MOST_YEARS
    return Timescale(_ordinary_interval(captures), year=year, hides_seasons=hides_seasons)


def _ordinary_interval(captures: Captures) -> float:
    if len(captures.intervals) == 0:
        return 1.0
    return float(np.median(captures.intervals))


def _steps_in_a_year(captures: Captures) -> float | None:
    if captures.cycle == "none":
        return None
    if captures.cycle is not None:
        return float(captures.cycle)
    if captures.dates is not None and len(captures.occasions) > 1:
        days = captures.dates.astype("datetime64[D]").astype(int).mean(axis=1)
        return _rounded(DAYS_IN_A_YEAR * captures.clock[-1] / (days[-1] - days[0]))
    if are_calendar_years(captures.occasions):
        years = float(captures.occasions[-1]) - float(captures.occasions[0])
        return _rounded(captures.clock[-1] / years)
    return None


def _rounded(steps: float) -> float:
    # A year of days or weeks is no whole number of them, and the error would add up.
    is_months_or_longer = round(steps) <= _MOST_SERIES
    if is_months_or_longer and abs(steps - round(steps)) < _NEARLY_WHOLE * steps:
        return float(round(steps))
    return float(steps)


def are_calendar_years(labels: tuple[int | float | str, ...]) -> bool:
    first, last = _CALENDAR_YEARS
    are_years = all(not isinstance(label, str) and first < label < last for label in labels)
    return are_years and len(labels) > 1


def yearly_series(clock: Array, timescale: Timescale) -> list[Array]:
    """The longest series of counts that lie whole years apart, as places in `clock`.

    Growth over part of a year mostly tells the season. Over whole years the seasons cancel,
    whatever their shape. The list is empty if no two counts lie whole years apart.
    """
    assert timescale.year is not None
    years = clock / timescale.year
    tolerance = float(np.clip(timescale.interval / timescale.year / 2, *_SAME_SEASON))
    every = [_anniversaries(years, start, tolerance) for start in range(len(clock))]
    spanned = [round(years[series[-1]] - years[series[0]]) for series in every]
    most = max(spanned, default=0)
    if most == 0:
        return []
    longest = [series for series, span in zip(every, spanned, strict=True) if span == most]
    spread_out = np.linspace(0, len(longest) - 1, min(len(longest), _MOST_SERIES))
    return [longest[place] for place in spread_out.round().astype(int)]


def _anniversaries(years: Array, start: int, tolerance: float) -> Array:
    """The count at `start`, and in each later year the one nearest its date, if near enough."""
    since = years - years[start]
    wanted = np.arange(int(since[-1] + tolerance) + 1)
    distance = abs(since - wanted[:, None])
    return np.asarray(distance.argmin(axis=1)[distance.min(axis=1) <= tolerance])
