"""What long and wide tables share: column names, filters, removals and traits."""

from typing import Any

import numpy as np
import pandas as pd

from sourcesink.captures.model import in_natural_order
from sourcesink.captures.options import Conditions, Reading, conditions
from sourcesink.errors import InputError
from sourcesink.files import values
from sourcesink.files.tables import Table
from sourcesink.ledger import Array
from sourcesink.words import counted, suggestion

ANIMAL = ("animal", "animal id", "tag", "individual", "ring", "band", "id")
OCCASION = ("occasion", "session", "period")
DATE = ("date", "capture date")
SITE = ("site", "habitat", "state", "stratum")
HISTORY = ("ch", "history", "capture history")
COUNT = ("freq", "frequency", "count")


def matching(table: Table, given: Conditions | None, flag: str) -> list[Array]:
    """For each condition, the rows that meet it. A filter value found nowhere is a slip."""
    masks = []
    for name, wanted in conditions(given, flag):
        column = table.require(name)
        keys = values.each(table, column, values.name_key, object)
        present = set(keys)
        absent = [value for value in wanted if values.name_key(value) not in present]
        if absent and flag == "--where":
            raise InputError(
                f"{flag}: no row of {table.name} has '{absent[0]}' in column '{column}'. "
                f"{suggestion(absent[0], in_natural_order(table.text(column)))}"
            )
        masks.append(pd.Index(keys).isin([values.name_key(value) for value in wanted]))
    return masks


def removals(table: Table, options: Reading) -> Array:
    """The rows whose animal was not let go."""
    removed = matching(table, options.get("removed"), "--removed")
    if column := table.find("released"):
        cure = "For other codes, rename the column and give --removed COLUMN=A,B."
        removed.append(~values.yes_no(table, column, blank=True, cure=cure))
    return np.any(removed, axis=0) if removed else np.zeros(len(table.cells), bool)


def frequencies(
    table: Table, options: Reading, caught: Array | None = None
) -> tuple[str | None, Array]:
    """The column that says how many animals each row stands for, and those numbers.

    `caught` is given for wide histories, and counts the captures in each.
    """
    given = options.get("freq")
    usual = table.find(*(COUNT[:1] if caught is None else COUNT))
    column = usual if not given else None if given.casefold() == "none" else table.require(given)
    if column is None:
        return None, np.ones(len(table.cells))
    counts = values.numbers(table, column)
    if caught is None and (counts <= 0).any():
        raise table.error(column, table.text(column)[counts <= 0][0], "should be above 0.")
    measured = abs(counts).min() > 10 and (counts % 1).any()  # as a radio frequency is
    individual = table.find(*ANIMAL) and column != table.find("freq")
    tallied = caught is not None and len(counts) > 5 and (counts == caught).all()
    if not given and (abs(counts) > 1).any() and (measured or individual or tallied):
        raise InputError(
            f"{table.name}: column '{column}' could count the animals that each row stands for, "
            f"or be a trait. Give --freq {column} for the first, or --freq none."
        )
    return column, counts


def traits_of(
    table: Table, used: set[str | None], options: Reading, rows: Array, record: Array
) -> dict[str, Any]:
    """`traits`, `unusable` and `varying` of `Captures`. `rows` are in order of record and time."""
    group = table.require(given) if (given := options.get("group")) else table.find("group")
    reserved = {table.find(name) for name in ("released", "patch", "group")}
    traits, unusable, varying = {}, {}, {}
    for column in table.columns:
        if column != group and (column in used | reserved or table.columns.count(column) > 1):
            continue
        try:
            if column != group and values.looks_numeric(table, column):
                cells = values.numbers(table, column, optional=True)
            else:
                cells = values.names(table, column)[0]
                cells[values.is_missing(table, column)] = None  # fmt: skip
        except InputError as error:
            unusable[column] = str(error)
            continue
        by_record = pd.Series(cells[rows]).groupby(record)
        name = "group" if column == group else column
        first = by_record.first()
        traits[name] = (first.fillna("unknown") if column == group else first).to_numpy()
        if changed := int((by_record.nunique() > 1).sum()):
            varying[name] = (
                f"'{column}' changes between captures in {counted(changed, 'animal')}; each keeps "
                "its first known value. For a value of the occasion, use --covariates."
            )
    frame = pd.DataFrame(traits, index=np.arange(record.max() + 1))
    return {"traits": frame, "unusable": unusable, "varying": varying}
