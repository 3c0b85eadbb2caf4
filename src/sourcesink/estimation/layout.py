"""The rows of a design: one for each distinct probability, never one per animal and occasion."""

from typing import NamedTuple

import numpy as np

from sourcesink import limits
from sourcesink.estimation.built_in import Cells
from sourcesink.estimation.formula import Formula
from sourcesink.estimation.setting import Animals, Setting
from sourcesink.estimation.variables import Variables
from sourcesink.ledger import Array
from sourcesink.likelihood.distinct import distinct
from sourcesink.likelihood.parameters import Axis, Experience, Parameter, Timing

_ARRAYS_PER_CELL = 10.0
"""About so many arrays with an entry for each cell are held at once, while rows are found."""


class Layout(NamedTuple):
    """The distinct rows of one parameter, and which of them applies to whom."""

    rows: dict[str, Array]
    """Each variable's value in each row."""
    fitted: Array
    """For each row, whether the likelihood uses it."""
    profile: Array
    """For each animal, its kind: those of one kind agree in all that the parameter depends on."""
    row_of_cell: Array
    """As `RateIndex.rows`."""


def lay_out(
    setting: Setting,
    parameter: Parameter,
    variables: Variables,
    formula: Formula,
    fixed_by: set[str],
) -> Layout:
    """Find the distinct rows. `fixed_by` names the variables by which fixed values are picked."""
    animals = Animals.of(setting.captures)
    if Axis.MARKING not in variables.axes:
        animals = animals._replace(marking=np.zeros_like(animals.marking))
    if "young" not in variables.names:
        animals = animals._replace(young=np.zeros_like(animals.young))
    traits = [trait[animals.record] for trait in variables.traits.values()]
    profiles = distinct([animals.marking, animals.young, *traits], len(animals.record))
    shape = (len(profiles.first), *_axis_lengths(setting, parameter, variables.axes))
    limits.DESIGN_CELLS.check(_ARRAYS_PER_CELL * np.prod(shape), f"The {parameter.name} formula")

    profile, *places = (axis.ravel() for axis in np.indices(shape, np.int32))
    cells = Cells(setting, parameter, animals.take(profiles.first[profile]), *places)
    exists, in_likelihood = _presence(cells, variables.axes)
    values = {variable.name: variable.values(cells)[exists] for variable in variables.built_in}
    record = cells.animals.record[exists]
    values |= {name: trait[record] for name, trait in variables.traits.items()}

    pooled = {variable.name for variable in variables.built_in if variable.pools} - fixed_by
    kinds = distinct(_what_sets_rows_apart(values, formula, pooled), exists.sum())
    index = np.full(len(exists), -1, np.int32)
    index[exists] = kinds.number

    rows = {name: column[kinds.first] for name, column in values.items()}
    for variable in variables.built_in:
        rows[variable.name] = variable.labelled(rows[variable.name], setting)
    first = np.flatnonzero(exists)[kinds.first]
    for name, grid in variables.covariates.items():
        place = (cells.occasion[first], cells.site[first], cells.destination[first])
        rows[name] = grid[place[: grid.ndim]]
    fitted = np.bincount(index[in_likelihood], minlength=len(first)) > 0
    return Layout(rows, fitted, profiles.number, index.reshape(shape))


def _axis_lengths(setting: Setting, parameter: Parameter, needed: Axis) -> list[int]:
    schedule = setting.schedule
    times = schedule.occasion if parameter.timing is Timing.VISIT else schedule.lengths
    lengths = {
        Axis.OCCASION: len(times),
        Axis.SITE: setting.states.sites,
        Axis.HIDDEN: setting.states.classes,
        Axis.CONDITION: parameter.conditions,
        Axis.DESTINATION: setting.states.sites,
    }
    return [length if axis in needed else 1 for axis, length in lengths.items()]


class _Presence(NamedTuple):
    exists: Array
    """For each cell, whether the parameter has a value there."""
    in_likelihood: Array


def _presence(cells: Cells, axes: Axis) -> _Presence:
    if cells.parameter.timing is Timing.VISIT:
        return _presence_of_capture(cells, axes)
    exists = cells.occasion >= cells.marking
    if cells.parameter.timing is Timing.BETWEEN_OCCASIONS:
        # After the last occasion nobody looks for the living, so where they go cannot be known.
        return _Presence(exists, exists & (cells.occasion < len(cells.captures.intervals)))
    return _Presence(exists, exists)


def _presence_of_capture(cells: Cells, axes: Axis) -> _Presence:
    schedule = cells.setting.schedule
    looked = np.asarray(schedule.looked.any(axis=0))

    def in_each_cell(holds: Array) -> Array:
        """From `visit × site × experience`. A cell stands for all of an axis that it lacks."""
        for place, axis in enumerate([Axis.OCCASION, Axis.SITE, Axis.CONDITION]):
            if axis not in axes:
                holds = np.asarray(holds.any(axis=place, keepdims=True))
        return np.asarray(holds[cells.time, cells.site, cells.condition])

    is_looked = np.repeat(looked[:, :, None], len(Experience), axis=2)
    exists = in_each_cell(is_looked) & (cells.occasion >= cells.marking)
    can_occur = is_looked & _possible_experiences(cells.setting, looked)
    if Axis.MARKING not in axes:
        return _Presence(exists, in_each_cell(can_occur))

    # At marking there is no recapture, but abundance needs a capture probability all the same.
    at_marking = in_each_cell(can_occur & _all_but(Experience.MARKED)) & schedule.has_visits
    later = in_each_cell(can_occur & _all_but(Experience.UNMARKED))
    return _Presence(exists, exists & np.where(cells.occasion == cells.marking, at_marking, later))


def _possible_experiences(setting: Setting, looked: Array) -> Array:
    """`visit × site × experience`: whether the likelihood can hold such an animal then."""
    schedule = setting.schedule
    possible = np.zeros((*looked.shape, len(Experience)), bool)
    possible[schedule.occasion > 0, :, Experience.MARKED] = True
    if schedule.has_visits:
        possible[:, :, Experience.UNMARKED] = True
        earlier_looks = np.cumsum(looked, axis=0) - looked
        opening_visit = np.arange(len(looked)) - schedule.turn
        possible[:, :, Experience.JUST_CAUGHT] = earlier_looks > earlier_looks[opening_visit]
    return possible


def _all_but(experience: Experience) -> Array:
    return np.asarray(np.arange(len(Experience)) != experience)


def _what_sets_rows_apart(
    values: dict[str, Array], formula: Formula, pooled: set[str]
) -> list[Array]:
    """Each variable's values; for a pooled one, only what the formula makes of them."""
    columns = []
    for name, column in values.items():
        factors = [factor for factor in formula.factors if name in factor.variables]
        stands_alone = all(set(factor.variables) == {name} for factor in factors)
        if name in pooled and stands_alone:
            columns += [factor.values({name: column}) for factor in factors]
        else:
            columns.append(column)
    return columns
