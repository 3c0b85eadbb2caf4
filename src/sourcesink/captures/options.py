"""The options that say how a capture file is laid out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict

from sourcesink.errors import InputError
from sourcesink.files.tables import TableSource

Names = str | Sequence[str]
Conditions = str | Sequence[str] | Mapping[str, Any]


class Reading(TypedDict, total=False):
    """Keyword arguments of every function that reads captures; see docs/capture-files.md."""

    animal: Names | None
    occasion: str | None
    site: str | None
    date: Names | None
    date_order: str | None
    sessions: str | int | None
    group: str | None
    freq: str | None
    where: Conditions | None
    removed: Conditions | None
    history: Names | None
    groups: Names | None
    traits: Names | None
    intervals: str | Sequence[float] | None
    covariates: TableSource | None
    sheet: str | None
    encoding: str | None


def split(names: Any) -> list[str]:
    """'a,b' or a list, as a list of names."""
    if names is None:
        return []
    if isinstance(names, str):
        names = names.split(",")
    elif not isinstance(names, Iterable):
        names = [names]
    return [str(name).strip() for name in names]


def conditions(given: Conditions | None, flag: str) -> list[tuple[str, list[str]]]:
    """'COLUMN=A,B', a list of such, or a mapping, as columns with their values."""
    if isinstance(given, Mapping):
        return [(column, split(values)) for column, values in given.items()]
    parsed = []
    for text in [given] if isinstance(given, str) else given or []:
        column, equals, values = text.partition("=")
        if not equals or not column.strip():
            raise InputError(f"{flag} {text}: write it as COLUMN=A or COLUMN=A,B.")
        parsed.append((column.strip(), split(values)))
    return parsed
