"""The parts of a scenario that may come from tables: patches, links and series of values."""

from collections.abc import Callable
from typing import Any

from sourcesink.errors import InputError
from sourcesink.files import values
from sourcesink.files.tables import Table, fold
from sourcesink.scenario import keys
from sourcesink.scenario.schema import Patch

_REMARKS = ("note", "notes", "remarks", "comment", "comments")
Opener = Callable[[str, list[str]], Table]
"""From a file's name and the columns expected, to its table."""


def inline_tables(data: dict[str, Any], opener: Opener) -> None:
    """Replace each file's name in `data` with the file's contents."""
    if (name := data.pop("patch_table", None)) is not None:
        listed, own = (
            _patches(opener(str(name), ["name", "patch", *Patch.model_fields])),
            data.get("patches", {}),
        )
        if not isinstance(own, dict) or not all(isinstance(patch, dict) for patch in own.values()):
            raise InputError("patches should be a table of patches.")
        data["patches"] = listed | {key: listed.get(key, {}) | patch for key, patch in own.items()}
    dispersal = data.get("dispersal")
    if isinstance(dispersal, dict) and isinstance(dispersal.get("matrix"), str):
        patches = data["patches"] if isinstance(data.get("patches"), dict) else {}
        table = opener(dispersal["matrix"], ["from", "to", "rate", *list(patches)[:50]])
        dispersal["matrix"] = _links(table, {values.name_key(name): name for name in patches})
    environment = data.get("environment")
    for holder, key in ((data, "uncertainty"), (environment, "seasons"), (environment, "resample")):
        if isinstance(holder, dict) and isinstance(holder.get(key), str):
            table = opener(holder[key], [])
            holder[key] = {name: values.numbers(table, name).tolist() for name in table.columns}


def _patches(table: Table) -> dict[str, dict[str, Any]]:
    """A row for each patch. Columns are keys, such as `capacity` or `growth.d`."""
    column = table.require("name", "patch")
    patches: dict[str, dict[str, Any]] = {}
    for name in table.text(column):
        if name in patches or not name:
            raise table.error(column, name, "must be a name that no other row has.")
        patches[name] = {}
    known = {fold(name): name for name in Patch.model_fields}
    for heading in table.columns:
        if heading == column or fold(heading) in _REMARKS:
            continue
        first, dot, rest = heading.partition(".")
        key = known.get(fold(first), first) + dot + rest
        if key in ("closed", "start_full", "catastrophe.shared"):
            cells = values.yes_no(table, heading, blank=False)
        elif values.looks_numeric(table, heading) and key not in (
            "subsidy.donor",
            "translocate.to",
        ):
            cells = values.numbers(table, heading, optional=True)
        else:
            cells = table.text(heading)
        given = ~values.is_missing(table, heading)
        for patch, cell, filled in zip(patches.values(), cells.tolist(), given, strict=True):
            if filled:
                keys.assign(patch, key, cell)
    return {name: _with_lists(patch) for name, patch in patches.items()}


def _with_lists(value: Any) -> Any:
    """Columns such as `fecundity.0` and `fecundity.1` make a list by stage."""
    if not isinstance(value, dict):
        return value
    if value and set(value) == {str(index) for index in range(len(value))}:
        return [_with_lists(value[str(index)]) for index in range(len(value))]
    return {name: _with_lists(item) for name, item in value.items()}


def _links(table: Table, known: dict[str, str]) -> dict[str, dict[str, float]]:
    """A row for each link (from, to, rate), or a square with a row for each origin."""

    def patch(name: str) -> str:
        return known.get(values.name_key(name), name)

    if table.find("to"):
        origin = table.require("from")
        rates = values.numbers(table, table.require("rate", "probability"))
        cells = list(zip(table.text(origin), table.text(table.require("to")), rates, strict=True))
    else:
        origin, *destinations = table.columns
        cells = [
            (name, to, rate)
            for to in destinations
            for name, rate in zip(
                table.text(origin), values.numbers(table, to, optional=True), strict=True
            )
            if rate > 0 or rate < 0
        ]
    links: dict[str, dict[str, float]] = {}
    for name, to, rate in cells:
        if patch(to) in links.setdefault(patch(name), {}):
            raise table.error(origin, name, f"has two rates to '{to}'. Keep one.")
        links[patch(name)][patch(to)] = float(rate)
    return links
