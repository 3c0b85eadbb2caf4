"""A scenario's numbers as sliders, with the meanings and ranges that its schema gives them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from shiny import ui

import sourcesink
from sourcesink.errors import InputError
from sourcesink.explorer.parts import problem
from sourcesink.scenario import keys
from sourcesink.scenario.model import Scenario

_MOST_PATCHES = 6
_FIXED = {"format", "uncertainty", "alternatives", "seasons", "resample", "x", "y", "area"}
_FIXED |= {"start_full", "closed", "regulation"}
_OPTIONAL_LIMITS = ("capacity", "sites")


class Control(NamedTuple):
    key: str
    group: str
    label: str
    about: str
    value: float | bool | None
    low: float
    high: float
    step: float
    given: bool
    """Whether the scenario sets it. The others are folded away."""


@cache
def _schema() -> dict[str, Any]:
    return sourcesink.schema()


def _forms(node: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if "$ref" in node:
        node = _schema()["$defs"][node["$ref"].rpartition("/")[2]]
    yield node
    for form in node.get("anyOf", ()):
        yield from _forms(form)


def _entry(parts: keys.Parts) -> tuple[str, list[dict[str, Any]]]:
    """A key's description, and the forms that its value may take."""
    about, forms = "", [_schema()]
    for part in parts:
        inner = [
            form.get("properties", {}).get(part)
            or form.get("additionalProperties")
            or form.get("items")
            for form in forms
        ]
        about = next(
            (node["description"] for node in inner if node and "description" in node), about
        )
        forms = [form for node in inner if node for form in _forms(node)]
    return about.split(": ", 1)[-1] if about[:1].islower() else about, forms


def _unset(scenario: Scenario, patches: Sequence[str]) -> Iterator[tuple[keys.Parts, Any]]:
    """The keys that are at their defaults, and would mean something in this scenario."""
    tables: list[tuple[keys.Parts, Any]] = [(("patches", p), scenario.patches[p]) for p in patches]
    tables += [(("dispersal",), scenario.dispersal), (("genetics",), scenario.genetics)]
    usable: dict[str, bool] = {}
    for place, part in [*tables, ((), scenario)]:
        for name, value in part or ():
            numeric = isinstance(value, int | float) or name in _OPTIONAL_LIMITS
            if numeric and name not in {*part.model_fields_set, *_FIXED}:
                if name not in usable:
                    probe = not value if isinstance(value, bool) else 1 - (value == 1) / 2
                    usable[name] = not place or _accepts(scenario, (*place, name), probe)
                if usable[name]:
                    yield (*place, name), value


def _accepts(scenario: Scenario, parts: keys.Parts, value: float) -> bool:
    try:
        scenario.updated({keys.dotted(parts): value})
    except InputError:
        return False
    return True


def _rounded_up(size: float) -> float:
    power = 10.0 ** math.floor(math.log10(size))
    return next(n * power for n in (1, 2, 3, 5, 10) if n * power >= size * (1 - 1e-9))


def _control(
    scenario: Scenario, parts: keys.Parts, value: Any, size: float, given: bool
) -> Control:
    group, words = "the run", parts
    if parts[0] in ("patches", "changes"):
        group, words = parts[1], parts[2:]
    elif len(parts) > 1:
        group, words = parts[0], parts[1:]
    about, forms = _entry(parts)
    if parts[0] == "changes":
        changed = scenario.changes[int(parts[1])].key
        group = f"change {int(parts[1]) + 1}: {changed.removeprefix('patches.').replace('.', ' ')}"
        forms = (
            _entry(keys.resolve(changed, scenario.patches)[0])[1] if words == ("value",) else forms
        )
        size = size if words == ("value",) else scenario.steps / 2
    if words[0] == "matrix" and parts[0] == "dispersal":
        words = (words[1], "→", words[2])
    form = next((form for form in forms if form.get("type") in ("number", "integer")), {})
    most = form.get("maximum", form.get("exclusiveMaximum", math.inf))
    high = most if most <= 1 else min(most, _rounded_up(1.8 * size or (1 if value == 0 else 500)))
    low = max(form.get("minimum", form.get("exclusiveMinimum", 0)), -high)
    step = 1 if form.get("type") == "integer" else 10.0 ** math.floor(math.log10(high) - 1.99)
    label = " ".join(words).replace("_", " ")
    return Control(keys.dotted(parts), group, label, about, value, round(low, 6), high, step, given)


def controls_of(scenario: Scenario) -> list[Control]:
    """For the first few patches. The last allocation share has none: it is the remainder."""
    names = list(scenario.patches)
    hidden = set(names[_MOST_PATCHES:])
    given = {
        parts: value
        for parts, value in keys.leaves(scenario.to_dict())
        if isinstance(value, int | float)
        and not {parts[0], *parts[1 + (parts[0] == "patches") :][:1]} & _FIXED
        and not hidden & {*parts[1:]}
        and parts != ("dispersal", "shares", names[-1])
    }
    every = given | dict(_unset(scenario, names[:_MOST_PATCHES]))
    # The same quantity gets the same scale in every patch, so that the sliders can be compared.
    kinds = {parts: parts[2] if parts[0] == "patches" else parts for parts in every}
    sizes: dict[Any, float] = {}
    for parts, value in every.items():
        sizes[kinds[parts]] = max(sizes.get(kinds[parts], 0), abs(value or 0))
    found = [
        _control(scenario, parts, value, sizes[kinds[parts]], parts in given)
        for parts, value in every.items()
    ]
    return sorted(
        found,
        key=lambda control: (control.group == "the run", not control.key.startswith("patches.")),
    )


def with_remainder(scenario: Scenario, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values, with the last patch's allocation share if they change any other."""
    shares = {keys.dotted(("dispersal", "shares", name)): name for name in scenario.patches}
    *others, last = shares
    moved = [key for key in others if isinstance(values.get(key), int | float)]
    if not moved:
        return dict(values)
    taken = [
        values[k] if k in moved else scenario.dispersal.shares.get(shares[k], 0) for k in others
    ]
    return {**values, last: round(max(1 - sum(taken), 0), 12)}


def _row(control: Control, id: str, named: bool, explained: bool) -> ui.Tag:
    name = f"{control.group}: {control.label}"
    described: dict[str, Any] = {"id": id, "aria-label": name, "aria-describedby": f"{id}-about"}
    if isinstance(control.value, bool):
        inputs = [ui.tags.input(described, type="checkbox", checked=control.value)]
    else:
        value = "" if control.value is None else f"{control.value:.10g}"
        ends = {"min": control.low, "max": control.high, "step": control.step}
        inputs = [
            ui.tags.input(described, type="number", step="any", value=value, placeholder="none"),
            ui.tags.input(
                {key: f"{number:g}" for key, number in ends.items()},
                type="range",
                value=value or "0",
                aria_label=f"{name}, slider",
            ),
        ]
    return ui.div(
        ui.tags.label(name if named else control.label, {"for": id}, title=control.about),
        *inputs,
        ui.div(
            control.about[:1].upper() + control.about[1:],
            id=f"{id}-about",
            class_="about",
            hidden=not explained,
        ),
        problem(),
        class_="control",
        data_key=control.key,
    )


def panel(controls: Sequence[Control], input_id: str, token: str, grouped: bool) -> ui.Tag:
    """explorer.js sends every edit in the panel to the one input, along with the token."""
    first = {control.about: control for control in reversed(controls)}  # each meaning is said once
    rows = {
        c: _row(c, f"{input_id}-{n}", not grouped, first[c.about] is c)
        for n, c in enumerate(controls)
    }
    parts = list(rows.values())
    if grouped:
        parts = []
        for group in dict.fromkeys(control.group for control in controls):
            own = [control for control in controls if control.group == group]
            more = [rows[control] for control in own if not control.given]
            extra = ui.tags.details(ui.tags.summary("More"), *more) if more else None
            shown = [rows[control] for control in own if control.given]
            parts.append(ui.tags.fieldset(ui.tags.legend(group.replace("_", " ")), *shown, extra))
    return ui.div(*parts, class_="controls", data_input=input_id, data_token=token)
