"""The steps, intervals and years of a study, and the unit in which its growth is told."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

DAYS_IN_A_YEAR = 365.25
_FEWEST_SEASONS = 1.5
"""With fewer intervals in a year, the study returns at about the same season each time."""
_NEARLY_A_STEP = (0.5, 2)
"""Intervals of about one step need no unit of their own."""


class Unit(NamedTuple):
    """The time over which growth is told to a reader."""

    name: Literal["step", "interval", "year"]
    steps: float

    def growth(self, per_step: float) -> float:
        with np.errstate(over="ignore"):  # a study that says nothing has no upper limit
            return float(np.float64(per_step) ** self.steps)


@dataclass(frozen=True)
class Timescale:
    """Lengths of time, in the steps that survival and growth are given for."""

    interval: float
    """That of an ordinary interval."""
    year: float | None = None
    """None if nothing says how long a step is, or the user says that there are no seasons."""
    hides_seasons: bool = False
    """Nothing says how long a step is, but the occasions are too many to be years."""

    @property
    def has_seasons(self) -> bool:
        """Whether the counts fall in different parts of the year."""
        return self.year is not None and self.year >= _FEWEST_SEASONS * self.interval

    @property
    def interval_unit(self) -> Unit:
        """For the rates of single intervals."""
        shortest, longest = _NEARLY_A_STEP
        if not shortest < self.interval < longest:
            return Unit("interval", self.interval)
        if self.year == 1:
            return Unit("year", 1.0)
        return Unit("step", 1.0)

    @property
    def unit(self) -> Unit:
        """For long-run growth."""
        if self.year is None:
            return self.interval_unit
        return Unit("year", self.year)
