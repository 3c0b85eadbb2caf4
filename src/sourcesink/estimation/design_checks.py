"""The tables that test visits within occasions, and dead recoveries.

The tests of Pradel et al. use neither, so these are independent of them and add to them. Like
them, they compare animals at one site on one occasion, and need no fit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sourcesink.captures.model import Captures, Visits
from sourcesink.estimation.built_in import is_adult
from sourcesink.estimation.releases import group_of_record
from sourcesink.ledger import Array
from sourcesink.likelihood.distinct import distinct


class _Catch(NamedTuple):
    """The adults of one group that were caught at one site on one occasion, and let go."""

    animals: Array
    is_new: Array
    on_visit: Array
    """`capture × visit` of this occasion: whether it was detected."""


def response_between_visits(captures: Captures) -> Iterator[Array]:
    """Caught on an earlier visit or not, against caught on this one or not.

    Only animals caught on a later visit count, since they are known to have been there.
    """
    for catch in _catches(captures):
        for visit in range(1, catch.on_visit.shape[1] - 1):
            earlier = np.asarray(catch.on_visit[:, :visit].any(axis=1))
            later = catch.on_visit[:, visit + 1 :].any(axis=1)
            yield _two_by_two(earlier, catch.on_visit[:, visit], catch.animals * later)


def marked_against_new(captures: Captures) -> Iterator[Array]:
    """New or marked before this occasion, against caught on one visit or on more."""
    for catch in _catches(captures):
        yield _two_by_two(catch.is_new, catch.on_visit.sum(axis=1) > 1, catch.animals)


def recoveries_of_new_and_old(captures: Captures) -> Iterator[Array]:
    """Among those never seen alive again: new or old, against found dead or not."""
    assert captures.recovered is not None
    is_new = captures.is_first
    for members in _alike(captures, captures.is_last):
        record = captures.record[members]
        found_dead = captures.recovered[record] >= 0
        yield _two_by_two(is_new[members], found_dead, captures.count[record])


def _catches(captures: Captures) -> Iterator[_Catch]:
    visits = captures.visits
    assert visits is not None
    on_visit = _detected(captures, visits)
    visits_made = np.bincount(visits.occasion)
    is_new = captures.is_first
    for members in _alike(captures, np.ones(len(is_new), bool)):
        occasion = captures.occasion[members[0]]
        yield _Catch(
            animals=captures.count[captures.record[members]],
            is_new=is_new[members],
            on_visit=on_visit[members, : visits_made[occasion]],
        )


def _detected(captures: Captures, visits: Visits) -> Array:
    """`capture × visit`, with visits counted from the first of each occasion."""
    turn = np.arange(len(visits.occasion)) - np.searchsorted(visits.occasion, visits.occasion)
    detected = np.zeros((len(captures.record), turn.max() + 1), bool)
    detected[visits.capture, turn[visits.visit]] = True
    return detected


def _alike(captures: Captures, chosen: Array) -> list[Array]:
    """The chosen releases of adults, in sets that share a group, an occasion and a site."""
    releases = np.flatnonzero(chosen & captures.is_release & is_adult(captures))
    if len(releases) == 0:
        return []
    record = captures.record[releases]
    shared = [
        group_of_record(captures)[record],
        captures.pattern[record],  # which visits looked for them
        captures.occasion[releases],
        captures.site[releases],
    ]
    number = distinct(shared, len(releases)).number
    ends = np.bincount(number).cumsum()[:-1]
    return np.split(releases[np.argsort(number, kind="stable")], ends)


def _two_by_two(row: Array, column: Array, animals: Array) -> Array:
    cell = 2 * row.astype(int) + column
    return np.bincount(cell, animals, minlength=4).reshape(2, 2)
