"""The periods over which a site's contribution is measured: single steps, or else whole years."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sourcesink.analysis.seasons import yearly_series
from sourcesink.captures.model import Captures
from sourcesink.ledger import Array
from sourcesink.likelihood.schedule import is_before_maturity
from sourcesink.timescale import Timescale

_MOST_SEASONS = 12
"""Occasions within about a month of each other are of one season."""


@dataclass(frozen=True)
class Timetable:
    """A *step* is an ordinary interval, and a longer interval has several.

    The *cohort* of an interval is the young that were there at its start.
    """

    occasions: Array
    """The places of the study's occasions, from the first with a marked animal."""
    step: float
    """Its length, in the study's unit of time."""
    lengths: Array
    """Of each interval, in that unit."""
    steps: Array
    """The whole number of steps in each interval."""
    maturity: int
    """In steps."""
    comes_of_age: Array
    """For each cohort, the place in `occasions` where it is adult; or past their end."""
    periods: list[Array]
    """The intervals of each. Without seasons, that is one."""
    season: Array | None
    """For each interval, the time of year at its start. None without seasons."""
    steps_in_a_cycle: float
    """From one breeding season to the next: a year's steps if there are seasons, otherwise 1."""

    @property
    def starts(self) -> Array:
        """The occasion of the study at which each interval starts."""
        return self.occasions[:-1]

    @property
    def cycle(self) -> float:
        """The time from one breeding season to the next."""
        return self.step * self.steps_in_a_cycle

    @property
    def cycles_to_maturity(self) -> int:
        return max(round(self.maturity / self.steps_in_a_cycle), 1)

    @property
    def step_of_occasion(self) -> Array:
        return np.append(0, self.steps.cumsum())

    @property
    def in_period(self) -> Array:
        """`interval × period`, as 0 or 1. A product with it sums by period."""
        member = np.zeros((len(self.steps), len(self.periods)))
        for period, intervals in enumerate(self.periods):
            member[intervals, period] = 1
        return member

    @property
    def share_measured(self) -> Array:
        """Of each period. Without seasons, only the first step of a long interval shows births."""
        if self.season is not None:
            return np.ones(len(self.periods))
        return np.asarray(1 / self.steps)

    @property
    def durations(self) -> Array:
        """The time that each period's measurement stands for."""
        return np.asarray(self.lengths @ self.in_period * self.share_measured)


def timetable_of(captures: Captures, timescale: Timescale) -> Timetable:
    occasions = np.arange(captures.occasion.min(), len(captures.occasions))
    clock = captures.clock[occasions]
    lengths = np.diff(clock)
    # Animals breed in the years when nobody comes, too.
    step = min(captures.step, timescale.year or np.inf)
    is_immature = is_before_maturity(captures, occasions[:-1, None], occasions[None, :])
    next_occasion = np.arange(1, len(occasions))

    periods = [np.array([interval]) for interval in range(len(lengths))]
    season = None
    steps_in_a_cycle = 1.0
    if timescale.has_seasons:
        year = timescale.unit.steps
        periods = _whole_years(clock, timescale)
        seasons = min(round(year / timescale.interval), _MOST_SEASONS)
        season = np.round(clock[:-1] / year * seasons).astype(int) % seasons
        steps_in_a_cycle = year / step
    return Timetable(
        occasions=occasions,
        step=step,
        lengths=lengths,
        steps=np.round(lengths / step).clip(1).astype(int),
        maturity=max(round(captures.maturity / step), 1),
        comes_of_age=np.maximum(is_immature.sum(axis=1), next_occasion),
        periods=periods,
        season=season,
        steps_in_a_cycle=steps_in_a_cycle,
    )


def _whole_years(clock: Array, timescale: Timescale) -> list[Array]:
    """From the earliest start, since the fates of the latest cohorts are the least known."""
    series = yearly_series(clock, timescale)
    if not series:
        return []
    anniversaries = series[0]
    return [np.arange(*ends) for ends in pairwise(anniversaries)]
