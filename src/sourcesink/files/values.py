"""Columns of text to numbers, dates, names and yes or no. Doubt is an error, not a guess."""

import datetime
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from sourcesink.errors import InputError
from sourcesink.files.tables import Table
from sourcesink.ledger import Array

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "."})

_YES = {"yes", "y", "true", "t", "1", "1.0", "ja", "oui", "si", "sí", "sim", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "0.0", "-1", "nein", "non", "não", "falsch", "faux"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maer", "apr abr avr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug ago aou", "sep set", "oct okt out ott", "nov", "dec dez dic",
)  # fmt: skip


def each(table: Table, column: str, convert: Callable[[str], Any], dtype: Any) -> Array:
    """Convert a column, once for each distinct value."""
    codes, values = pd.factorize(table.text(column))
    return np.array([convert(value) for value in values], dtype=dtype)[codes]


def is_missing(table: Table, column: str) -> Array:
    return each(table, column, lambda value: value.casefold() in MISSING, bool)


def looks_numeric(table: Table, column: str) -> bool:
    """Whether most filled cells are numbers, so that the rest are likely to be slips."""
    values = [v for v in table.text(column)[:2000] if v.casefold() not in MISSING]
    numeric = sum(bool(re.fullmatch(r"[-+−]?[.,]?\d[\d\s.,'’]*([eE][-+]?\d+)?", v)) for v in values)
    return numeric > len(values) / 2


def numbers(table: Table, column: str, *, optional: bool = False) -> Array:
    """A column of numbers, with a decimal point or comma. NaN where `optional` and missing."""
    decimal = _decimal_mark(table, column)
    grouping = "," if decimal == "." else "."

    def convert(value: str) -> float:
        if value.casefold() in MISSING:
            if optional:
                return math.nan
            raise table.error(column, value, "should be a number. Fill it in or remove the row.")
        text = value.replace("−", "-")
        if re.match(rf"[+-]?\d{{1,3}}([\s'’{grouping}]\d{{3}})+([{decimal}]\d*)?$", text):
            text = re.sub(rf"[\s'’{grouping}]", "", text)
        elif grouping in text:
            raise table.error(column, value, f"does not use the column's decimal mark '{decimal}'.")
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            raise table.error(column, value, "is not a number. Correct it.")
        return float(text)

    return each(table, column, convert, float)


def _decimal_mark(table: Table, column: str) -> str:
    """Settled by any cell that can be read only one way: first in the column, then elsewhere."""

    def evidence(name: int) -> tuple[set[str], list[str]]:
        marks: set[str] = set()
        doubtful = []
        for value in pd.unique(table.cells.iloc[:, name].to_numpy(dtype=object)):
            if re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", value):
                doubtful.append(value)
            elif found := re.fullmatch(r"[-+−]?[\d\s'’]*([.,])\d*([eE][-+]?\d+)?", value):
                marks.update(found[1] if len(value) > 1 else "")
            elif found := re.fullmatch(r"[-+−]?\d{1,3}(([.,])\d{3})+((?!\2)[.,]\d*)?", value):
                marks.add("," if found[2] == "." else ".")
        return marks, doubtful

    marks, doubtful = evidence(table.columns.index(column))
    if marks or not doubtful:
        return "," if marks == {","} else "."
    if "." in doubtful[0] and table.separator != ";":
        return "."
    marks = set().union(*(evidence(position)[0] for position in range(len(table.columns))))
    if len(marks) == 1:
        return marks.pop()
    if "," in doubtful[0] and table.separator == ";":
        return ","
    raise table.error(
        column,
        doubtful[0],
        "could hold a decimal mark or a thousands separator. Save the file without thousands "
        "separators, or with a fourth decimal place.",
    )


def names(table: Table, column: str) -> tuple[Array, list[str]]:
    """A column of names, each in its commonest spelling, and a note of the spellings merged."""
    spellings: dict[str, list[str]] = {}
    for value, _ in Counter(table.text(column)).most_common():
        spellings.setdefault(name_key(value), []).append(value)
    notes = [
        f"In column '{column}', {' and '.join(map(repr, rest))} was read as '{first}'."
        for first, *rest in spellings.values()
        if rest
    ]
    return each(table, column, lambda value: spellings[name_key(value)][0], object), notes


def name_key(name: str) -> str:
    """A name without letter case and repeated spaces."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def yes_no(table: Table, column: str, *, blank: bool, cure: str = "") -> Array:
    def convert(value: str) -> bool:
        word = value.casefold()
        if word in MISSING:
            return blank
        if word not in _YES | _NO:
            raise table.error(column, value, f"should be yes or no. {cure}".strip())
        return word in _YES

    return each(table, column, convert, bool)


def dates(table: Table, column: str, order: str | None = None) -> Array:
    """A column of dates as `datetime64[D]`. `order` is 'dmy', 'mdy' or 'ymd'."""
    if order not in (None, "dmy", "mdy", "ymd"):
        raise InputError(f"--date-order is dmy, mdy or ymd, not '{order}'.")
    values = list(pd.unique(table.text(column)))
    orders = [order] if order else ["dmy", "mdy"]
    readings = {o: [_date(value, o) for value in values] for o in orders}
    whole = [reading for reading in readings.values() if None not in reading]
    if not whole:
        best = min(readings.values(), key=lambda reading: reading.count(None))
        raise table.error(
            column,
            values[best.index(None)],
            "is not a date in the form of the others. Write it as 2020-04-23, or give "
            "--date-order dmy, mdy or ymd.",
        )
    for value, one, other in zip(values, whole[0], whole[-1], strict=True):
        if one != other:
            raise table.error(
                column,
                value,
                "could have the day or the month first, and no other date settles it. Give "
                "--date-order dmy or --date-order mdy.",
            )
    if order is None and _year_may_lead(values, whole[0]):
        raise table.error(
            column, values[0], "could start with the year. Give --date-order dmy, mdy or ymd."
        )
    return each(table, column, dict(zip(values, whole[0], strict=True)).get, "datetime64[D]")


def _year_may_lead(values: list[str], reading: list[Any]) -> bool:
    """For two-digit years: with hyphens, or where the year first makes a shorter study."""
    if all(re.match(r"\d\d([-/.])\d\d?\1\d\d\b", value) for value in values):
        other: list[Any] = [_date(value, "ymd") for value in values]
        if None not in other and max(other) - min(other) < max(reading) - min(reading):
            return True
    return any(re.match(r"\d\d-\d\d-\d\d\b", value) for value in values)


def _date(value: str, order: str) -> datetime.date | None:
    if re.fullmatch(r"\d{5}([.,]\d+)?", value):  # Excel's count of days
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(value[:5]))
    text = unicodedata.normalize("NFKD", value.casefold())
    text = re.sub(r"[t\s]\d{1,2}:\d\d.*$", "", text).encode("ascii", "replace").decode()
    text = re.sub(r"(?<=[a-z])\?", "", text)
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        text = "-".join(compact.groups())
    parts = re.findall(r"\d+", text)
    named = [
        month
        for word in re.findall(r"[a-z]+", text)
        for month, starts in enumerate(_MONTHS, 1)
        if word.startswith(tuple(starts.split()))
    ]
    if parts and len(parts[0]) == 4:
        order = "ymd"
    if named:
        order = "ymd" if order == "ymd" else "dmy"
        parts.insert(1, str(named[-1]))
    if len(parts) != 3 or max(map(len, parts)) > 4:
        return None
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    if year < 100:
        year += 2000 if year < 50 else 1900
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None
