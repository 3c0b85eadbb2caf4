"""Which animals were marked as young: born in the step, and at the site, of their first capture."""

import numpy as np
import pandas as pd

from sourcesink.audience import option
from sourcesink.captures.conditions import check_codes, conditions, meeting_any
from sourcesink.captures.design_findings import (
    AdultThenYoung,
    AgeUnknown,
    MarkedYoung,
    YoungTooLong,
)
from sourcesink.captures.model import Captures
from sourcesink.captures.options import Reading
from sourcesink.captures.parsed import Parsed
from sourcesink.errors import InputError
from sourcesink.files import values
from sourcesink.files.tables import Table, read_table
from sourcesink.findings import Finding
from sourcesink.ledger import Array

_EARLY_BY = 0.25
"""Steps. Sessions are not timed exactly, so one that is this early still finds the young grown."""


def is_newborn(captures: Captures) -> Array:
    """For each capture, whether it is the one at which an animal was marked as young."""
    if captures.young is None:
        return np.zeros(len(captures.record), bool)
    return np.asarray(captures.is_first & captures.young[captures.record])


def with_young(
    parsed: Parsed, table: Table, record: Array, clock: Array, options: Reading
) -> Parsed:
    """Add who was young. Each row of `table` is of that `record`, at that time on the `clock`.

    An animal is young if any row of its first occasion says so, as age is often noted just once.
    """
    given = conditions(options.get("young"), "young")
    if not given:
        return parsed
    findings = check_codes(table, given)
    says_young = meeting_any(table, given, options.get("date_order"))
    has_age = says_young.copy()
    for condition in given:
        has_age |= ~values.is_missing(table, table.require(condition.column))

    count = parsed.captures.count
    first_caught = pd.Series(clock).groupby(record).transform("min").to_numpy()
    since_marking = clock - first_caught

    def records_with(rows: Array) -> Array:
        return np.bincount(record[rows], minlength=len(count)) > 0

    young = records_with(says_young & (since_marking == 0))
    maturity = maturity_of(options)
    findings.append(MarkedYoung(count[young].sum(), count.sum(), maturity))
    # If only the young are ever flagged, a blank means adult.
    unknown = ~records_with(has_age & (since_marking == 0))
    if unknown.any() and (has_age & ~says_young).any():
        findings.append(AgeUnknown(count[unknown].sum()))

    row_numbers = table.cells.index.to_numpy()
    contradictions: list[Finding] = []
    turned_young = says_young & ~young[record]
    if turned_young.any():
        contradictions.append(AdultThenYoung(tuple(np.sort(row_numbers[turned_young]).tolist())))
    # A column in which no animal ever grows up holds the age at marking.
    some_grow_up = (young[record] & has_age & ~says_young).any()
    overdue = says_young & young[record] & (since_marking >= maturity - _EARLY_BY)
    if some_grow_up and overdue.any():
        contradictions.append(YoungTooLong(tuple(np.sort(row_numbers[overdue]).tolist()), maturity))
    return parsed.changed(*findings, *contradictions, young=young, maturity=maturity)


def with_young_by_traits(parsed: Parsed, options: Reading) -> Parsed:
    """For records that have no rows, where the condition is on `group` or another trait."""
    if not options.get("young"):
        return parsed
    captures = parsed.captures
    if captures.traits.empty:
        raise InputError(
            f"{option('young')} needs a group or trait that tells the young, and {captures.name} "
            f"has none. For an .inp file with two counts, give {option('groups', 'young,adult')} "
            f"and {option('young', 'group=young')}."
        )
    # The numbers keep a record that has no value in any trait from passing for an empty row.
    record = np.arange(len(captures.count))
    cells = read_table(captures.traits.assign(**{" ": record})).cells.iloc[:, :-1]
    return with_young(parsed, Table(captures.name, cells), record, np.zeros(len(record)), options)


def maturity_of(options: Reading) -> int:
    given = options.get("maturity")
    if given is None:
        return 1
    text = str(given).removesuffix(".0")
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{option('maturity')} is a whole number of steps from 1, not {given}.")
    return int(text)
