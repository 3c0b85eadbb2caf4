"""Which sites were sampled when: as the user says, or as the catch leaves no doubt."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sourcesink.analysis.event import Event
from sourcesink.analysis.findings import PerhapsNotSampled, TakenAsNotSampled
from sourcesink.captures.model import Captures
from sourcesink.estimation.spec import Fix
from sourcesink.findings import Finding
from sourcesink.ledger import Array

USUAL_CATCH = 10
"""Next to catches this large, none at all is hardly chance."""


class Sampling(NamedTuple):
    captures: Captures
    findings: list[Finding]


def sampled_sites(captures: Captures, fixes: Sequence[Fix]) -> Array:
    """`occasion × site`: whether all its animals were looked for, and so can be counted."""
    for_every_group = np.asarray(captures.sampled.all(axis=0))[:, None]
    return np.asarray(captures.sampled_sites & for_every_group & ~_fixed_at_0(captures, fixes))


def needed_fixes(captures: Captures, fixes: Sequence[Fix]) -> tuple[Fix, ...]:
    """Without those that only say "not sampled" where that is known. They would match no rate."""
    needed = []
    for fix in fixes:
        cells = _fixed_at_0(captures, [fix])
        if not cells.any() or captures.sampled_sites[cells].any():
            needed.append(fix)
    return tuple(needed)


def _fixed_at_0(captures: Captures, fixes: Sequence[Fix]) -> Array:
    """`occasion × site`. Capture fixed at 0, for any of the animals, says "not sampled"."""
    shape = (len(captures.occasions), len(captures.sites))
    occasion, site = (axis.ravel() for axis in np.indices(shape))
    cells = {
        "time": np.array(captures.occasions, dtype=object)[occasion],
        "site": np.array(captures.sites, dtype=object)[site],
    }
    is_fixed = np.zeros(len(site), bool)
    for fix in fixes:
        place = tuple((name, value) for name, value in fix.where if name in cells)
        is_one_visit = "visit" in fix.variables
        if fix.parameter == "capture" and fix.value == 0 and place and not is_one_visit:
            is_fixed |= fix._replace(where=place).applies(cells, len(site))
    return is_fixed.reshape(shape)


def with_late_and_early_sites(
    captures: Captures, fixes: Sequence[Fix], event: Event | None
) -> Sampling:
    """Without a table of effort, a site with large catches opens and closes when they do.

    Taken at face value, the empty occasions would make it a source or a sink by themselves.
    Those in the middle of a study are only queried, since a crash and a recovery cancel.
    """
    if captures.effort_given:
        return Sampling(captures, [])

    is_odd = _oddly_empty(captures, sampled_sites(captures, fixes), event)
    has_catch = captures.caught() > 0
    has_opened = np.logical_or.accumulate(has_catch, axis=0)
    stays_open = np.logical_or.accumulate(has_catch[::-1], axis=0)[::-1]
    is_shut = is_odd & ~(has_opened & stays_open)

    findings: list[Finding] = []
    for kind, cells in ((TakenAsNotSampled, is_shut), (PerhapsNotSampled, is_odd & ~is_shut)):
        for site in np.flatnonzero(cells.any(axis=0)):
            occasions = tuple(captures.occasions[t] for t in np.flatnonzero(cells[:, site]))
            findings.append(kind(captures.sites[site], occasions))
    if not is_shut.any():
        return Sampling(captures, findings)

    if captures.visits is not None:
        is_shut = is_shut[captures.visits.occasion]
    effort = 1.0 if captures.effort is None else captures.effort
    return Sampling(replace(captures, effort=np.where(is_shut, 0.0, effort)), findings)


def _oddly_empty(captures: Captures, is_sampled: Array, event: Event | None) -> Array:
    """`occasion × site`: no catch, although other sites had one, and its nearest are large."""
    caught = captures.caught()
    is_odd = np.zeros(caught.shape, bool)
    any_catch = caught.sum(axis=1, keepdims=True) > 0
    for occasion, site in np.argwhere((caught == 0) & is_sampled & any_catch):
        with_catch = np.flatnonzero(caught[:, site])
        before = with_catch[with_catch < occasion][-1:]
        after = with_catch[with_catch > occasion][:1]
        nearest = caught[np.append(before, after), site]
        if len(nearest) == 0 or nearest.min() < USUAL_CATCH:
            continue
        # An event may really have emptied the site.
        since = before[0] if len(before) else 0
        was_struck = event is not None and event.struck[since:occasion, site].any()
        is_odd[occasion, site] = not was_struck
    return is_odd
