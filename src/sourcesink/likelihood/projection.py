"""What a process says of animals that are present at a site, for many draws of its rates at once.

`Projection.catchability` gives p*, the chance of being caught at all on an occasion, and so the
Horvitz–Thompson estimate of abundance: each animal caught stands for 1 / p*. `Projection.fates`
gives where animals are after some intervals. Both average over the hidden classes as these occur
among the animals present. A result is NaN where it needs a rate for which there is no estimate.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sourcesink.ledger import Array
from sourcesink.likelihood import observations
from sourcesink.likelihood.links import Links, chances_from, needed_for
from sourcesink.likelihood.observations import Cases
from sourcesink.likelihood.process import Process
from sourcesink.likelihood.states import Presence
from sourcesink.state import TINY

_MOST_CHANCES_KEPT = 4_000_000
"""Up to so many (32 MB), all the chances of all the draws are computed once, and kept."""


class Fates(NamedTuple):
    """Each `draw × case × site`: the chance of being so at the end."""

    alive: Array
    """Alive and belonging to the site, whether present or away."""
    present: Array
    """Alive, and there to be caught."""
    left: Array
    """Alive, having left the study for good from that site."""


class Projection:
    """`logits` gives `draw × row` for any rows of the process.

    Inside, draws are the last axis, since NumPy is quick only along a long one.
    """

    def __init__(self, process: Process, logits: Callable[[Array], Array], draws: int) -> None:
        self.process = process
        self._logits = logits
        self._draws = draws
        living = process.states.living
        self._sources = np.array([living[way.source] for way in process.ways])
        self._targets = np.array([way.target for way in process.ways])

    def catchability(self, cases: Cases) -> Array:
        """`draw × case`: p*. It is 0 where the site was not sampled."""
        by_class = self._catchability_by_class(cases)
        if self.process.states.classes == 1:
            return by_class[:, 0].T
        return np.asarray((self._shares_of_those_present(cases) * by_class).sum(axis=1).T)

    def fates(self, cases: Cases, until: int) -> Fates:
        """The fates by occasion `until` of animals that are all present on one earlier occasion."""
        states = self.process.states
        now = np.zeros((len(cases.site), states.count, self._draws))
        shares = self._shares_of_those_present(cases)
        now[np.arange(len(cases.site))[:, None], states.present_at(cases.site)] = shares
        [start] = set(cases.occasion)
        for interval in range(start, until):
            now = self._one_interval(now, cases.animal, interval)

        def by_site(*presences: Presence) -> Array:
            return np.asarray((states.by_site(*presences).T @ now).transpose(2, 0, 1))

        return Fates(
            alive=by_site(Presence.PRESENT, Presence.AWAY),
            present=by_site(Presence.PRESENT),
            left=by_site(Presence.LEFT),
        )

    @cached_property
    def _all_chances(self) -> Array:
        """`chance × draw`."""
        links = self.process.links
        return self._chances_of(np.arange(len(links.fixed)), links)

    def _chances_of(self, rows: Array, links: Links) -> Array:
        logits = np.ascontiguousarray(self._logits(rows))
        return np.ascontiguousarray(chances_from(logits, links).T)

    def _chances(self, places: Array) -> Array:
        """With an axis of draws after those of `places`."""
        links = self.process.links
        if 2 * len(links.row) * self._draws <= _MOST_CHANCES_KEPT:
            return np.asarray(self._all_chances[places])
        needed = needed_for(places, links)
        return np.asarray(self._chances_of(needed.rows, needed.links)[needed.places])

    def _catchability_by_class(self, cases: Cases) -> Array:
        """`case × hidden class × draw`."""
        by_visit = self._chances(observations.visit_chances(self.process, cases).caught)
        caught, *later_visits = np.moveaxis(by_visit, 2, 0)
        # Unlike 1 − Π(1 − p), a sum over the visit of first capture keeps its digits if p is tiny.
        for chance in later_visits:
            caught = caught + (1 - caught) * chance
        return np.asarray(caught)

    def _shares_of_those_present(self, cases: Cases) -> Array:
        """`case × hidden class × draw`."""
        shares = self._chances(self.process.class_shares(cases.animal))
        if self.process.schedule.has_visits or self.process.states.classes == 1:
            return shares
        # Without visits the shares are those among the animals caught, each of which stands for
        # 1 / p. Where the site was not sampled, or p has no estimate, they stay as they are.
        catchability = self._catchability_by_class(cases)
        is_known = ~np.isnan(catchability).any(axis=1, keepdims=True)
        shares = shares / (np.where(is_known, catchability, 1) + TINY)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def _one_interval(self, now: Array, animal: Array, interval: int) -> Array:
        """`case × state × draw`, one interval on. The dead are not carried along."""
        process = self.process
        kind = process.transition_kind[process.classes.number[animal], interval]
        survives = self._targets < len(process.states.living)

        later = np.zeros_like(now)
        is_occupied = (now != 0).any(axis=-1)
        for source in np.flatnonzero(is_occupied.any(axis=0)):
            cases = np.flatnonzero(is_occupied[:, source])[:, None]
            ways = np.flatnonzero((self._sources == source) & survives)
            chances = self._chances(process.transition.factors[kind[cases], ways]).prod(axis=2)
            later[cases, self._targets[ways]] += now[cases, source] * chances
        return later
