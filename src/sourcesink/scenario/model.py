"""`Scenario`: settings that have passed every check."""

import copy
import re
import typing
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from sourcesink import limits
from sourcesink.errors import InputError
from sourcesink.files.toml import toml_text
from sourcesink.scenario import keys
from sourcesink.scenario.checks import problems
from sourcesink.scenario.schema import FORMAT, Part, Settings
from sourcesink.words import suggestion

_AT_THE_START = ("initial", "trait", "start_full")


class Scenario(Settings):
    """A validated scenario. Its keyword arguments are the keys of the TOML file.

    `Scenario(steps=20, patches={"fen": {"initial": 10, "growth": 1.2}})`
    """

    def __init__(self, /, **data: Any) -> None:
        if data.get("format", FORMAT) != FORMAT:
            raise InputError(
                f"format is {data['format']!r:.20}, and this version reads format = {FORMAT}. "
                "Correct it, or upgrade sourcesink."
            )
        try:
            super().__init__(**_normalised(data))
        except ValidationError as error:
            worst = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
            raise InputError(_explained(worst)) from None
        limits.STEPS.check(self.steps, "steps")
        limits.REPLICATES.check(self.replicates, "replicates")
        limits.PATCHES.check(len(self.patches), "patches")
        for key, problem in problems(self):
            raise InputError(f"{key} {problem}")
        self._check_timetable()

    def _check_timetable(self) -> None:
        """Every value that a key takes over time must be valid in its place."""
        tables = {"environment.seasons": self.environment.seasons}
        tables["environment.resample"] = self.environment.resample
        tables |= {f"changes.{n}": {c.key: [c.value]} for n, c in enumerate(self.changes)}
        if not any(tables.values()):
            return
        constant: dict[str, Any] = self.to_dict() | {
            "changes": [],
            "environment": {},
            "uncertainty": {},
        }
        for place, table in tables.items():
            for key, values in table.items():
                try:
                    parts = keys.resolve(key, self.patches)[0]
                    if parts[0] == "patches" and set(parts[2:3]) & set(_AT_THE_START):
                        raise InputError(f"{key} counts only at time 0, so it cannot change.")
                    for value in {min(values), max(values)}:
                        _with(constant, {key: value}, self.types, balance=True)
                except InputError as error:
                    raise InputError(f"{place}: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | self.model_dump(exclude_unset=True, exclude_none=True)

    def to_toml(self) -> str:
        """The text of a scenario file that needs no other file."""
        return toml_text(self.to_dict())

    def updated(self, values: keys.Assignments, *, balance: bool = False) -> "Scenario":
        """A copy with new values for dotted keys, as `--set` gives.

        With `balance`, the allocation shares that are not set make up the remainder.
        """
        values = keys.parse_assignments(values)
        return _with(self.to_dict(), values, self.types, balance) if values else self

    def value(self, key: str) -> Any:
        """The value at a dotted key, with defaults filled in; None if it has none."""
        return keys.value_at(self.model_dump(), keys.resolve(key, self.patches)[0])

    def __repr__(self) -> str:
        return self.to_toml()

    __str__ = __repr__


def _with(
    data: dict[str, Any], values: Mapping[str, Any], types: list[str], balance: bool
) -> Scenario:
    data = copy.deepcopy(data)
    before = dict(data.get("dispersal", {}).get("shares", {}))
    for key, value in values.items():
        keys.assign(data, key, _bare(value), types)
    if balance and (shares := keys.value_at(data, ("dispersal", "shares"))):
        rest = [name for name in data["patches"] if shares.get(name) == before.get(name)]
        left = max(1 - sum(share for name, share in shares.items() if name not in rest), 0)
        weight = {name: before.get(name, 0) + 1e-300 for name in rest}
        shares |= {name: left * (weight[name] / sum(weight.values())) for name in rest}
    return Scenario(**data)


def _bare(value: Any) -> Any:
    """A copy in plain Python types."""
    if isinstance(value, Mapping):
        return {str(name): _bare(item) for name, item in value.items() if item is not None}
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_bare(item) for item in value] if isinstance(value, list | tuple) else value


def _normalised(data: dict[str, Any]) -> dict[str, Any]:
    """In plain Python types, with `defaults` given to each patch and dotted keys made flat."""

    data = _bare(data)
    defaults = data.pop("defaults", {})
    if not isinstance(defaults, dict):
        raise InputError("defaults should be a table of the keys that all patches share.")
    if isinstance(patches := data.get("patches"), dict):
        for name, patch in patches.items():
            if isinstance(patch, dict):
                patches[name] = patch = _merged(defaults, patch)
                if type(patch.get("closed")) in (int, float) and patch["closed"] in (0, 1):
                    patch["closed"] = bool(patch["closed"])
    for table in (data.get("dispersal"), data.get("genetics")):
        if isinstance(table, dict) and isinstance(table.get("kind"), str):
            table["kind"] = table["kind"].strip().casefold()
    for name in ("steps", "replicates", "seed"):
        if isinstance(data.get(name), float) and data[name].is_integer():
            data[name] = int(data[name])
    holders = [
        (data, "uncertainty"),
        *((data.get("environment"), k) for k in ("seasons", "resample")),
    ]
    if isinstance(alternatives := data.get("alternatives"), dict):
        holders += [(alternatives, name) for name in alternatives]
    for holder, name in holders:
        if isinstance(holder, dict) and name in holder:
            holder[name] = keys.flattened(holder[name])
    return data


def _merged(defaults: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = {
        name: defaults[name] | value
        for name, value in own.items()
        if isinstance(value, dict) and isinstance(defaults.get(name), dict)
    }
    return defaults | own | both


def _explained(problem: Any) -> str:
    place = problem["loc"]
    key = keys.dotted(place)
    if problem["type"] == "extra_forbidden":
        known = list(_part_at(place[:-1]).model_fields)
        known += ["defaults", "patch_table"] if len(place) == 1 else []
        return f"{key} is not a known key. {suggestion(place[-1], known)}"
    if problem["type"] == "missing":
        about = _part_at(place[:-1]).model_fields[place[-1]].description
        return f"{key} is missing. Add it. {about}"
    if problem["type"] == "value_error":
        return f"{key} {problem['ctx']['error']}."
    if problem["type"] == "model_type":
        return f"{key} should be a table of keys, not {problem['input']!r:.40}."
    message = problem["msg"].partition(" ")[2].replace("a valid dictionary", "a table")
    message = re.sub(r"\d{10,}", lambda digits: f"{float(digits[0]):g}", message)
    return f"{key} {message}, not {problem['input']!r:.40}."


def _part_at(place: tuple[Any, ...]) -> type[Part]:
    """The model of the table at a place."""
    kind: Any = Settings
    for step in place:
        if typing.get_origin(kind) in (dict, list):
            kind = typing.get_args(kind)[-1]
        else:
            kind = kind.model_fields[step].annotation
            if type(None) in typing.get_args(kind):
                kind = typing.get_args(kind)[0]
    return kind
