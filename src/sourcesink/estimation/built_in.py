"""The variables that formulas have without a column in the user's files.

To add one, write the function that gives its value in each cell, and declare it in `BUILT_IN`.
Designs, fixed values, tables of estimates and predictions all follow from that.
"""

import string
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sourcesink.audience import option
from sourcesink.captures.model import Captures
from sourcesink.estimation.setting import Animals, Setting
from sourcesink.files.cells import fold
from sourcesink.ledger import Array
from sourcesink.likelihood.parameters import Axis, Experience, Parameter, Timing
from sourcesink.likelihood.schedule import is_before_maturity

_AGE_DECIMALS = 9
"""Sums of uneven intervals differ by rounding error, which must not split one age into two."""
_MOST_SEASONS = 12
"""Weeks or days would have more rates than a study can estimate."""


class Cells(NamedTuple):
    """Every combination of a design's axes. An axis that is not needed is 0 throughout."""

    setting: Setting
    parameter: Parameter
    animals: Animals
    time: Array
    """The visit, for capture; otherwise the interval."""
    site: Array
    hidden: Array
    condition: Array
    destination: Array

    @property
    def captures(self) -> Captures:
        return self.setting.captures

    @property
    def marking(self) -> Array:
        return self.animals.marking

    @property
    def occasion(self) -> Array:
        """That of the visit, or the one that starts the interval."""
        if self.parameter.timing is Timing.VISIT:
            return np.asarray(self.setting.schedule.occasion[self.time])
        return self.time


class Restriction(NamedTuple):
    """The one parameter that has a variable, and what to tell a user who gives it to another."""

    parameter: str
    meaning: str
    instead: str


class Requirement(NamedTuple):
    """A variable exists only with its option, so that a column of its name otherwise works."""

    is_met: Callable[[Setting], bool]
    option: str
    """As a message spells it."""


@dataclass(frozen=True)
class Variable:
    name: str
    axes: Axis
    """The axes along which it changes."""
    values: Callable[[Cells], Array]
    """Its number in each cell; for a category, its place in `levels`."""
    levels: Callable[[Setting], Iterable[object]] | None = None
    """The labels of a category. None for a number."""
    only: Restriction | None = None
    requires: Requirement | None = None
    pools: bool = False
    """Whether numbers that a formula treats alike, as `I(age > 0)` does, share one estimate."""
    has_own_column: bool = False
    """Whether it is usually read from a column of the same name, which it then does not hide."""

    def exists_in(self, setting: Setting) -> bool:
        return self.requires is None or self.requires.is_met(setting)

    def labelled(self, values: Array, setting: Setting) -> Array:
        """Its values as formulas and users see them."""
        if self.levels is None:
            return values
        return np.array(self.levels(setting), dtype=object)[values]


def is_young(captures: Captures, animals: Animals, occasion: Array | int) -> Array:
    """Whether each animal is still young on this occasion, and so in the interval that follows."""
    return np.asarray(animals.young & is_before_maturity(captures, animals.marking, occasion))


def is_adult(captures: Captures) -> Array:
    """For each capture, whether the animal was old enough to breed, as far as is known."""
    animals = Animals.of(captures).take(captures.record)
    return ~is_young(captures, animals, captures.occasion)


def _time_since_marking(cells: Cells) -> Array:
    captures = cells.captures
    age = captures.clock[cells.occasion] - captures.clock[cells.marking]
    if cells.parameter.timing is Timing.VISIT and captures.visits is None:
        # No recapture has age 0, yet abundance needs the chance of capture at marking. It is
        # taken from the earliest age that the data can speak for, one interval on.
        lengths = cells.setting.schedule.lengths
        first_interval = lengths[np.minimum(cells.marking, len(lengths) - 1)]
        age = np.where(cells.occasion == cells.marking, first_interval, age)
    return np.round(age, _AGE_DECIMALS)


def _visit_labels(setting: Setting) -> list[object]:
    """Each once: occasions that use the same label share its effect."""
    assert setting.captures.visits is not None
    return list(dict.fromkeys(setting.captures.visits.labels))


def _visit_label(cells: Cells) -> Array:
    assert cells.captures.visits is not None
    place = {label: number for number, label in enumerate(_visit_labels(cells.setting))}
    return np.asarray(
        np.array([place[label] for label in cells.captures.visits.labels])[cells.time]
    )


def _effort(cells: Cells) -> Array:
    assert cells.captures.effort is not None
    return np.asarray(cells.captures.effort[cells.time, cells.site], float)


def has_column(captures: Captures, name: str) -> bool:
    """Whether the user's files have a trait or covariate of this name."""
    columns = [*captures.traits.columns, *captures.covariates, *captures.pair_covariates]
    return any(fold(column) == name for column in columns)


def _seasons(captures: Captures) -> int:
    """One for each occasion of a year, up to twelve."""
    assert isinstance(captures.cycle, float)
    ordinary_interval = np.median(captures.intervals) if len(captures.intervals) else 1
    return int(np.clip(round(captures.cycle / ordinary_interval), 1, _MOST_SEASONS))


def _season(cells: Cells) -> Array:
    """The nearest, counted from that of the first occasion."""
    captures = cells.captures
    assert isinstance(captures.cycle, float)
    seasons = _seasons(captures)
    years = captures.clock[cells.occasion] / captures.cycle
    return np.asarray(np.round(years * seasons).astype(int) % seasons)


_VISITS = Requirement(lambda setting: setting.schedule.has_visits, option("visit"))

BUILT_IN = (
    Variable(
        "site",
        axes=Axis.SITE,
        values=lambda cells: cells.site,
        levels=lambda setting: setting.captures.sites,
    ),
    Variable(
        "to",
        axes=Axis.DESTINATION,
        values=lambda cells: cells.destination,
        levels=lambda setting: setting.captures.sites,
        only=Restriction("movement", meaning="the destination", instead="site"),
    ),
    Variable(
        "time",
        axes=Axis.OCCASION,
        values=lambda cells: cells.occasion,
        levels=lambda setting: setting.captures.occasions,
    ),
    Variable(
        "season",
        axes=Axis.OCCASION,
        values=_season,
        levels=lambda setting: range(1, _seasons(setting.captures) + 1),
        requires=Requirement(
            lambda setting: isinstance(setting.captures.cycle, float), option("cycle", 12)
        ),
    ),
    Variable(
        "trend",
        axes=Axis.OCCASION,
        values=lambda cells: cells.captures.clock[cells.occasion],
        requires=Requirement(
            lambda setting: not has_column(setting.captures, "trend"), "no column of that name"
        ),
    ),
    Variable(
        "visit",
        axes=Axis.OCCASION,
        values=_visit_label,
        levels=_visit_labels,
        only=Restriction("capture", meaning="the visit within an occasion", instead="time"),
        requires=_VISITS,
        has_own_column=True,
    ),
    Variable("age", axes=Axis.MARKING | Axis.OCCASION, values=_time_since_marking, pools=True),
    Variable(
        "young",
        axes=Axis.MARKING | Axis.OCCASION,
        values=lambda cells: is_young(cells.captures, cells.animals, cells.occasion).astype(float),
        requires=Requirement(lambda setting: setting.captures.young is not None, option("young")),
        has_own_column=True,
    ),
    Variable(
        "mixture",
        axes=Axis.HIDDEN,
        values=lambda cells: cells.hidden,
        levels=lambda setting: list(string.ascii_lowercase[: setting.states.classes]),
        requires=Requirement(lambda setting: setting.states.classes > 1, option("mixture", 2)),
    ),
    Variable(
        "marked",
        axes=Axis.CONDITION,
        values=lambda cells: (cells.condition != Experience.UNMARKED).astype(float),
        only=Restriction("capture", meaning="a response to traps", instead="age"),
        requires=_VISITS,
    ),
    Variable(
        "recapture",
        axes=Axis.CONDITION,
        values=lambda cells: (cells.condition == Experience.JUST_CAUGHT).astype(float),
        only=Restriction("capture", meaning="a response to traps", instead="age"),
        requires=_VISITS,
    ),
    Variable(
        "away",
        axes=Axis.CONDITION,
        values=lambda cells: cells.condition.astype(float),
        only=Restriction("absence", meaning="whether an animal is away", instead="another name"),
        requires=Requirement(lambda setting: setting.states.absence, option("absence")),
    ),
    Variable(
        "effort",
        axes=Axis.OCCASION | Axis.SITE,
        values=_effort,
        only=Restriction("capture", meaning="the effort of sampling", instead="a covariate"),
        requires=Requirement(lambda setting: setting.captures.effort_given, option("effort")),
        has_own_column=True,
    ),
)
"""In the order of their columns in a table of estimates."""
