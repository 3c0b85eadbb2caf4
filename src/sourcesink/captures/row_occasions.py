"""The occasions of long records, and the interval in which each dead animal was found."""

from dataclasses import replace

import numpy as np

from sourcesink import limits
from sourcesink.captures import columns
from sourcesink.captures.calendars import Calendar, with_given_intervals
from sourcesink.captures.design_findings import OccasionsAdded
from sourcesink.captures.model import Label
from sourcesink.captures.moments import Moments, moments_of
from sourcesink.captures.occasions import natural_calendar
from sourcesink.captures.options import Reading
from sourcesink.captures.sessions import FIRST_NUMPY_YEAR
from sourcesink.captures.strays import check_strays, in_main_cluster
from sourcesink.captures.timing import TimeColumns
from sourcesink.files import values
from sourcesink.files.tables import Table, read_table
from sourcesink.ledger import Array
from sourcesink.timescale import DAYS_IN_A_YEAR

_DAYS_IN = {"week": 7.0, "month": DAYS_IN_A_YEAR / 12, "year": DAYS_IN_A_YEAR}


def calendar_of_rows(table: Table, time: TimeColumns, is_dead: Array, options: Reading) -> Calendar:
    """The occasions of the live rows. A dead row's `index` is its interval, or -1 if before all."""
    moments = moments_of(table, time.occasion, options.get("date_order"), dated=time.dated)
    strays = check_strays(table, time.occasion, moments)
    live = moments.times[~is_dead]
    sampled = np.concatenate([live, _times_with_effort(moments, options)])
    calendar = natural_calendar(replace(moments, times=sampled), table.name, options)
    calendar = replace(calendar, index=calendar.index[: len(live)])
    if is_dead.any():
        calendar = _with_deaths(calendar, moments, is_dead, options, table.name)
    calendar = with_given_intervals(calendar, options)
    return replace(calendar, notes=calendar.notes + strays)


def _times_with_effort(moments: Moments, options: Reading) -> Array:
    """The numbered occasions, or the years, in which the table of effort has some.

    A last year in which nothing was caught leaves no row, yet says much about survival.
    """
    none = moments.times[:0]
    source = options.get("effort")
    by_year = moments.dated and str(options.get("sessions")).casefold() == "year"
    by_number = not moments.dated and not moments.names
    # A filter, or a list of intervals, has already settled how far the study runs.
    is_settled = bool(options.get("where")) or options.get("intervals") is not None
    if source is None or is_settled or not (by_year or by_number):
        return none
    table = read_table(source, [*columns.OCCASION, *columns.SITE, "effort"])
    column = columns.of_side_table(table, (*columns.OCCASION, "year"), options.get("occasion"))
    amount = table.find("effort")
    if column is None or amount is None:
        return none
    if not (values.looks_numeric(table, column) and values.looks_numeric(table, amount)):
        return none
    numbers = values.numbers(table, column)[values.numbers(table, amount) > 0]
    own = moments.times
    if by_year:
        own = own.astype("datetime64[Y]").astype(int) + FIRST_NUMPY_YEAR
    # Effort that is numbered in another way, or is of another spell of work, extends nothing.
    if not np.isin(numbers, own).any():
        return none
    numbers = numbers[in_main_cluster(np.concatenate([numbers, own]))[: len(numbers)]]
    if by_year:
        return (numbers.astype(int) - FIRST_NUMPY_YEAR).astype("datetime64[Y]").astype(none.dtype)
    return np.asarray(numbers)


def _with_deaths(
    calendar: Calendar, moments: Moments, is_dead: Array, options: Reading, name: str
) -> Calendar:
    """A death belongs to the last occasion that had begun by then.

    Deaths may be reported for years after the last capture. Occasions without sampling are added
    to reach them.
    """
    times = moments.times.astype(float)
    clock = np.append(0, np.cumsum(calendar.intervals))
    starts = np.full(len(clock), np.inf)
    np.minimum.at(starts, calendar.index, times[~is_dead])
    step = _length_of_step(calendar, moments, options)
    later = 0
    if np.isfinite(step):
        # An occasion without rows would have begun as far into its step as its neighbours did.
        has_rows = np.isfinite(starts)
        delay = np.interp(clock, clock[has_rows], (starts - step * clock)[has_rows])
        starts = np.where(has_rows, starts, step * clock + delay)
        later = max(0, int((times[is_dead].max() - starts[-1]) // step))
    limits.OCCASIONS.check(len(clock) + later, name)
    offsets = step * np.arange(1, later + 1)
    starts = np.append(starts, starts[-1] + offsets)

    index = np.empty(len(times), int)
    index[~is_dead] = calendar.index
    index[is_dead] = np.searchsorted(starts, times[is_dead], side="right") - 1
    spans = calendar.dates
    if spans is not None:
        spans = np.vstack([spans, spans[-1] + offsets.round().astype(int)[:, None]])
    notes = list(calendar.notes)
    if later:
        notes.append(OccasionsAdded(later))
    return Calendar(
        labels=calendar.labels + _later_labels(calendar, moments, later),
        intervals=np.append(calendar.intervals, np.ones(later)),
        sampled=np.append(calendar.sampled, np.zeros(later, bool)),
        index=index,
        dates=spans,
        notes=notes,
    )


def _length_of_step(calendar: Calendar, moments: Moments, options: Reading) -> float:
    """In the unit of the times: days, or the occasions' own. Infinite if nothing shows it."""
    if calendar.dates is None:
        return 1.0
    period = moments.period or str(options.get("sessions")).casefold()
    if period in _DAYS_IN:
        return _DAYS_IN[period]
    if len(calendar.intervals) == 0:
        return np.inf
    middles = calendar.dates.astype(int).mean(axis=1)
    return float((middles[-1] - middles[0]) / calendar.intervals.sum())


def _later_labels(calendar: Calendar, moments: Moments, later: int) -> tuple[Label, ...]:
    last = calendar.labels[-1]
    steps = range(1, later + 1)
    if not isinstance(last, str):
        return tuple(last + step for step in steps)
    number = next(number for number, name in moments.names.items() if name == last)
    return tuple(moments.names.get(number + step, f"{number + step:g}") for step in steps)
