"""The times of a field study in a reader's terms: dates, and years, months or days."""

import math
from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from sourcesink.analysis.facts import days_in_a_step
from sourcesink.analysis.seasons import are_calendar_years
from sourcesink.answers.analysis import Analysis
from sourcesink.diagnosis.growth import durations
from sourcesink.estimation.facts import Fieldwork
from sourcesink.provenance import facts_in
from sourcesink.timescale import DAYS_IN_A_YEAR, Timescale
from sourcesink.words import counted

_MONTH = DAYS_IN_A_YEAR / 12
_UNITS = (("year", DAYS_IN_A_YEAR), ("month", _MONTH), ("week", 7.0))
"""Each with its days, the longest first."""
_NEARLY = 0.06
"""Field dates slip, so a time within this share of a whole number of units is that many."""
_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
"""`strftime` would follow the computer's language, and the report is in English."""


def period_of(fieldwork: Fieldwork) -> str:
    """Such as "from 2015 to 2019". Empty if the occasions are mere numbers or names."""
    if fieldwork.first_day and fieldwork.last_day:
        first = _in_words(fieldwork.first_day)
        last = _in_words(fieldwork.last_day)
        return f"({first})" if first == last else f"from {first} to {last}"
    if are_calendar_years(tuple(fieldwork.occasions)):
        return f"from {fieldwork.occasions[0]} to {fieldwork.occasions[-1]}"
    return ""


def _in_words(day: str) -> str:
    """From 2019-06-30, 2019-06 or 2019."""
    year, *month_and_day = day.split("-")
    words = [year]
    if month_and_day:
        words.insert(0, _MONTHS[int(month_and_day[0]) - 1])
    if len(month_and_day) == 2:
        words.insert(0, month_and_day[1].lstrip("0"))
    return " ".join(words)


def length_of(days: float) -> str:
    """Such as "1 year", "6 months" or "10 days"."""
    if days > 2 * DAYS_IN_A_YEAR:
        years = days / DAYS_IN_A_YEAR
        return f"{round(years, 1 if years < 10 else 0):,g} years"
    for unit, length in _UNITS:
        number = round(days / length)
        is_nearly_whole = abs(days / length - number) <= _NEARLY * number
        if number >= 1 and is_nearly_whole:
            return counted(number, unit)
    if days > 3 * _MONTH:
        return counted(round(days / _MONTH), "month")
    return counted(max(round(days), 1), "day")


def once_every(days: float) -> str:
    """Such as "a year" or "every 6 months"."""
    length = length_of(days)
    if length.startswith("1 "):
        return f"a {length.removeprefix('1 ')}"
    return f"every {length}"


@dataclass(frozen=True)
class Clock:
    """Words for a time that is given in steps. Without dates or a cycle, it counts occasions."""

    timescale: Timescale
    fieldwork: Fieldwork | None

    @property
    def days_in_a_step(self) -> float | None:
        return days_in_a_step(self.timescale, self.fieldwork)

    @property
    def usual_steps(self) -> float:
        """The time over which rates are told: a year if one is known, and else an interval."""
        return self.timescale.year or self.timescale.interval

    def each(self, steps: float) -> str:
        """For a rate over so many steps."""
        if self.days_in_a_step is None:
            return "from one occasion to the next"
        return once_every(steps * self.days_in_a_step)

    def length(self, steps: float) -> str:
        if self.days_in_a_step is None:
            return counted(round(steps / self.timescale.interval), "interval")
        return length_of(steps * self.days_in_a_step)

    def longer_by(self, steps: float) -> str:
        """Such as "3 more years, until 2022", rounded up, from the end of the study."""
        if self.timescale.year is not None:
            years = math.ceil(steps / self.timescale.year)
            return counted(years, "more year") + self._until(years * DAYS_IN_A_YEAR)
        occasions = math.ceil(steps / self.timescale.interval)
        more = counted(occasions, "more occasion")
        if self.days_in_a_step is None:
            return more
        return more + self._until(occasions * self.timescale.interval * self.days_in_a_step)

    def _until(self, days: float) -> str:
        if self.fieldwork is None:
            return ""
        if self.fieldwork.last_day:
            last = self.fieldwork.last_day
            # From the middle of a year or month that is all that is known of the date.
            period = pd.Period(last)
            middle = period.start_time + (period.end_time - period.start_time) / 2
            end = middle.date() + timedelta(days)
            return f", until {_in_words(end.isoformat()[: min(len(last), len('2019-06'))])}"
        if are_calendar_years(tuple(self.fieldwork.occasions)):
            return f", until {float(self.fieldwork.occasions[-1]) + days / DAYS_IN_A_YEAR:.0f}"
        return ""


def clock_of(analysis: Analysis) -> Clock:
    return Clock(analysis._timescale, facts_in(analysis.provenance, Fieldwork))


def mean_interval(analysis: Analysis) -> float:
    """The steps between counts, for which flows are given. Gaps make it longer than the usual."""
    if "ledger" not in analysis.datasets:
        return analysis._timescale.interval
    return float(durations(analysis.ledger).mean())
