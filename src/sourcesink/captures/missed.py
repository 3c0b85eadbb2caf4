"""Sessions that are missing from a regular rhythm of dates, such as a year without fieldwork.

Animals move once in each interval, so a missed year must be a gap and not one long interval.
"""

import numpy as np

from sourcesink.captures.calendars import Calendar
from sourcesink.captures.model import Label
from sourcesink.captures.occasion_findings import DatesJoined, SessionsMissed
from sourcesink.ledger import Array
from sourcesink.timescale import DAYS_IN_A_YEAR

_SHORTEST_RHYTHM = 7
"""Days. Any pause in daily work is a whole number of days, which shows no rhythm."""
_SLACK = 0.25
"""How far, in steps, an interval may be from a whole number of them."""
_MOST_STEPS_FOR_EACH_SESSION = 3
"""Sparser sessions have long pauses, such as winters, and not a few gaps."""


def with_missed_sessions(calendar: Calendar, longest_gap: int) -> Calendar:
    """Add an occasion that was not sampled for each missed session.

    The others keep their numbers, by which covariates and counts name them. So a gap between
    sessions 3 and 4 is called 3.5.
    """
    spans = calendar.dates
    if spans is None or len(spans) < 3:
        return calendar
    days_between = np.diff(spans.astype(int).mean(axis=1))
    steps = _whole_steps(days_between)
    if steps is None:
        return calendar

    labels: list[Label] = []
    for number, parts in enumerate(steps.tolist(), start=1):
        labels.append(number)
        labels += [round(number + part / parts, 3) for part in range(1, parts)]
    labels.append(len(spans))
    place = np.append(0, np.cumsum(steps))
    every = np.arange(len(labels))
    sampled = np.isin(every, place)
    days = [np.interp(every, place, ends) for ends in spans.astype(int).T]
    days_in_a_step = float(np.median(days_between / steps))
    missed = tuple(labels[gap] for gap in every[~sampled])
    return Calendar(
        labels=tuple(labels),
        intervals=np.repeat(days_between / steps, steps) / days_in_a_step,
        sampled=sampled,
        index=place[calendar.index],
        dates=np.stack(days, axis=1).round().astype(int).astype("datetime64[D]"),
        notes=[DatesJoined(longest_gap, len(spans), days_in_a_step), SessionsMissed(missed)],
    )


def is_missed_session(labels: tuple[Label, ...]) -> Array:
    """For each occasion, whether `with_missed_sessions` added it."""
    is_fraction = np.array([isinstance(label, float) for label in labels])
    if is_fraction.all():  # these are the user's own times
        return ~is_fraction
    return is_fraction


def _whole_steps(days_between: Array) -> Array | None:
    """The steps in each interval, if there is a rhythm and some session is missing from it."""
    for rhythm in (DAYS_IN_A_YEAR, float(np.median(days_between))):
        steps = np.round(days_between / rhythm).astype(int)
        is_regular = (abs(days_between / rhythm - steps) <= _SLACK).all() and steps.min() == 1
        has_a_few_gaps = len(steps) < steps.sum() < _MOST_STEPS_FOR_EACH_SESSION * (len(steps) + 1)
        if rhythm >= _SHORTEST_RHYTHM and is_regular and has_a_few_gaps:
            return np.asarray(steps)
    return None
