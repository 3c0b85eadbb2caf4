"""TOML as people type it, and as people like to read it."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from sourcesink.errors import InputError


def parse_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        problem = error
    try:  # what word processors and web pages put in place of spaces, quotes and minus signs
        return tomllib.loads(text.translate(str.maketrans("\u00a0“”−", ' ""-')))
    except (ValueError, RecursionError):
        line = re.search(r"line (\d+)", str(problem))
        source = text.split("\n")[int(line[1]) - 1].strip() if line else ""
    cure = "Keys go as name = value, with text in quotes."
    if re.search(r"\d,\d", source):
        cure = "Write decimals with a point, and no thousands separator."
    elif "\\" in source:
        cure = "Write / in place of \\ in a file's name."
    raise InputError(f"{name}: {problem}{f', at: {source[:80]}' if source else ''}. {cure}")


def _name(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else _value(text)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_name(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        items = [_value(item) for item in value]
        if value and isinstance(value[0], str | dict) and sum(map(len, items)) > 80:
            return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_text(data: Mapping[str, Any], comments: Mapping[str, str] | None = None) -> str:
    """A scenario's tables as text: a section for each patch, and small tables on one line."""

    def section(heading: str, table: Mapping[str, Any]) -> list[str]:
        lines = [f"\n[{heading}]"] if heading else []
        for name, value in table.items():
            remark = f"  # {comments[name]}" if comments and name in comments else ""
            lines.append(f"{_name(name)} = {_value(value)}{remark}")
        return lines

    lines = section(
        "", {name: value for name, value in data.items() if not isinstance(value, dict)}
    )
    for name, table in data.items():
        if name in ("patches", "alternatives"):
            lines += [line for k, v in table.items() for line in section(f"{name}.{_name(k)}", v)]
        elif isinstance(table, dict):
            lines += section(name, table)
    return "\n".join(lines) + "\n"
