"""Parameters that an experiment varies: how they are written, and their checks."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from sourcesink import limits
from sourcesink.errors import InputError
from sourcesink.ledger import Array
from sourcesink.scenario import keys
from sourcesink.scenario.model import Scenario
from sourcesink.simulation.parameters import Parameters, parameters_of

Varied: TypeAlias = Mapping[str, Any] | Sequence[str] | str
"""Keys with their values or ranges: a mapping, or texts such as `patches.a.growth=1:3`."""

_DEFAULT_REPLICATES = 500


def _pairs(varied: Varied | None) -> list[tuple[str, Any]]:
    if isinstance(varied, Mapping):
        return list(varied.items())
    texts = [varied] if isinstance(varied, str) else varied or []
    pairs = [(key, value or None) for key, value in map(keys.split_assignment, texts)]
    _once(key for key, _ in pairs)
    return pairs


def _once(names: Iterable[str]) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"{name} is varied twice. Give all its values in one place.")


def _numbers(key: str, values: Any, form: str) -> Array:
    try:
        numbers = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if numbers.ndim > 1 or not len(numbers) or not np.isfinite(numbers).all():
        raise InputError(f"{key}: give its values as {key}={form}.")
    return numbers


def parse_grids(varied: Varied) -> dict[str, Array]:
    """`1,2,5` lists values, `1:5:9` gives 9 evenly from 1 to 5, and `1:100:9:log` by ratio."""
    grids, form = {}, "1,2,5 or LOW:HIGH:COUNT or LOW:HIGH:COUNT:log"
    for key, given in _pairs(varied):
        if isinstance(given, str) and ":" in given:
            log = given.endswith(":log")
            low, high, count, *_ = [
                *_numbers(key, given.removesuffix(":log").split(":"), form),
                21,
                0,
            ]
            limits.GRID.check(count, key)
            if count < 2 or (log and min(low, high) <= 0) or given.count(":") > 2 + log:
                raise InputError(f"{key}={given}: needs a count of 2 or more, and for log no 0.")
            given = (np.geomspace if log else np.linspace)(low, high, int(count))
        values = _numbers(key, given.split(",") if isinstance(given, str) else given, form)
        grids[key] = np.unique(values)
    if not grids:
        raise InputError("Name a parameter to vary, as in --vary patches.sink.death=0.1:0.9:9.")
    return grids


def checked_range(key: str, given: Any) -> Array:
    ends = _numbers(key, given.split(":") if isinstance(given, str) else given, "LOW:HIGH")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{key}: a range is two numbers, the lower first.")
    return ends


def parse_ranges(varied: Varied | None) -> dict[str, Array | None]:
    """Keys with `LOW:HIGH`, or None where no range is given."""
    return {k: None if given is None else checked_range(k, given) for k, given in _pairs(varied)}


def prepared(scenario: Scenario, values: Mapping[str, Array], full: bool = False) -> Parameters:
    """Parameters in which these keys can take these values, each checked at its extremes.

    With `full`, a patch whose capacity varies starts at that capacity.
    """
    first: dict[str, Any] = {key: column.min() for key, column in values.items()}
    parts = [part for key in values for part in keys.resolve(key, scenario.patches)]
    _once(map(keys.dotted, parts))
    if full:
        capacities = [part for part in parts if part[2:] == ("capacity",)]
        if not capacities:
            raise InputError("--full keeps a patch full as its capacity varies, but none does.")
        first |= {keys.dotted((*part[:2], "start_full")): True for part in capacities}
    for key, column in values.items():
        scenario.updated(first | {key: column.max()}, balance=True)
    parameters = parameters_of(scenario.updated(first, balance=True))
    timed = [slot for slot, _ in (*parameters.seasons, *parameters.resample)]
    for key in values:
        if any(slot in timed for slot in parameters.slots(key)):
            raise InputError(f"{key} is set each step by [environment]. Vary quality instead.")
    return parameters


def replicated(parameters: Parameters, scenario: Scenario) -> Parameters:
    """With enough replicates to measure a risk, unless the scenario sets their number."""
    if "replicates" in scenario.model_fields_set:
        return parameters
    return replace(parameters, replicates=_DEFAULT_REPLICATES)
