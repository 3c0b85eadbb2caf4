"""Dotted keys, such as `patches.sink.death`, into a scenario's nested tables."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from sourcesink.errors import InputError
from sourcesink.words import suggestion

Parts = tuple[str, ...]
Assignments: TypeAlias = Mapping[str, Any] | Sequence[str] | str | None
"""Keys with new values: a mapping, or texts such as `patches.sink.death=0.6`."""


def resolve(key: str, patches: Sequence[str] | Mapping[str, Any]) -> list[Parts]:
    """A key's parts; several sets of them if `*` or `defaults` stands for every patch.

    A patch's name may hold dots, with or without quotes around it.
    """
    words = [bare or quoted for quoted, bare in re.findall(r'"([^"]*)"|([^."]+)', key.strip())]
    parts, start = [], 0
    while start < len(words):
        ends = range(len(words), start + 1, -1) if start else ()
        end = next((e for e in ends if ".".join(words[start:e]) in patches), start + 1)
        parts.append(".".join(words[start:end]))
        start = end
    if not parts:
        raise InputError(f"'{key}' is not a key. Keys look like patches.sink.death.")
    if parts[0] == "defaults" and len(parts) > 1:
        parts[:1] = ["patches", "*"]
    if parts[:2] == ["patches", "*"]:
        return [("patches", name, *parts[2:]) for name in patches]
    return [tuple(parts)]


def dotted(parts: Sequence[object]) -> str:
    return ".".join(f'"{part}"' if "." in str(part) else str(part) for part in parts)


def leaves(value: Any, parts: Parts = ()) -> Iterator[tuple[Parts, Any]]:
    """Every plain value in nested tables and lists, with its key."""
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*parts, str(name)))
    else:
        yield parts, value


def flattened(table: Any) -> Any:
    """A table of dotted keys, whether TOML read them as one name each or as nested tables."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for name, value in table.items():
        inner = flattened(value) if isinstance(value, dict) else {"": value}
        flat |= {f"{name}.{rest}".rstrip("."): item for rest, item in inner.items()}
    return flat


def split_assignment(text: str) -> tuple[str, str]:
    """At the first = that is not within a quoted name."""
    match = re.fullmatch(r'((?:"[^"]*"|[^="])*)=(.*)', text, re.DOTALL)
    return (match[1].strip(), match[2].strip()) if match else (text.strip(), "")


def parse_assignments(given: Assignments) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return dict(given)
    parsed = {}
    for text in [given] if isinstance(given, str) else given or []:
        key, value = split_assignment(text)
        if not value:
            raise InputError(f"'{text}': write it as KEY=VALUE, as in patches.sink.death=0.6.")
        try:
            parsed[key] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            try:
                parsed[key] = float(value)
            except ValueError:
                parsed[key] = {"true": True, "false": False, "none": None}.get(value.lower(), value)
        if key == "dispersal.kind" and parsed[key] is None:  # here none is a kind
            parsed[key] = "none"
    return parsed


def assign(data: dict[str, Any], key: str, value: Any, types: Sequence[str] = ()) -> None:
    """Set a key in place. None removes it."""
    patches = data.get("patches")
    patches = patches if isinstance(patches, dict) else {}
    if key == "dispersal.kind" and value == "none":  # the other keys belong to the old kind
        data.pop("dispersal", None)
    for parts in resolve(key, patches):
        if parts[0] == "patches" and len(parts) > 2 and parts[1] not in patches:
            raise InputError(
                f"{key}: there is no patch '{parts[1]}'. {suggestion(parts[1], patches)}"
            )
        node: Any = data
        for depth, part in enumerate(parts):
            place: Any = part
            if isinstance(node, list):
                if not part.isdecimal() or int(part) >= len(node):
                    raise InputError(
                        f"{key}: '{part}' should be a position from 0 to {len(node) - 1}."
                    )
                place = int(part)
            elif not isinstance(node, dict):
                raise InputError(
                    f"{key}: {dotted(parts[:depth])} is one value, with no '{part}' in it."
                )
            if depth < len(parts) - 1:
                child = node.setdefault(place, {}) if isinstance(node, dict) else node[place]
                if parts[depth + 1] in types and isinstance(child, int | float):
                    each = child / len(types) if part == "initial" else child
                    child = node[place] = dict.fromkeys(types, each)
                node = child
            elif value is None and isinstance(node, dict):
                node.pop(place, None)
            else:
                node[place] = value


def value_at(data: Any, parts: Parts) -> Any:
    """The value of a key, or None. One number stands for every type or stage below it."""
    for part in parts:
        if isinstance(data, list):
            data = data[int(part)] if part.isdecimal() and int(part) < len(data) else None
        elif isinstance(data, dict):
            data = data.get(part)
    return data
