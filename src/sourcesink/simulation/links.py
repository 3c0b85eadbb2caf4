"""The sparse network of a dispersal matrix or kernel."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from sourcesink import limits
from sourcesink.ledger import Array
from sourcesink.scenario.model import Scenario


@dataclass(frozen=True)
class Links:
    """Sorted by origin. Each patch's first link leads to itself, and carries those who stay."""

    origin: Array
    to: Array
    distance: Array
    starts: Array
    """Where each patch's links begin, and at the end their number."""
    inbound: Array
    """The links in order of destination."""
    inbound_starts: Array
    _by_origin: sparse.csr_array
    _by_destination: sparse.csr_array

    @property
    def home(self) -> Array:
        return self.starts[:-1]

    def leaving(self, flows: Array) -> Array:
        """Sum `... × link × column` by origin."""
        return _summed(self._by_origin, flows)

    def arriving(self, flows: Array) -> Array:
        """Sum `... × link × column` by destination."""
        return _summed(self._by_destination, flows)

    def find(self, origin: int, to: int) -> int | None:
        own = range(self.starts[origin], self.starts[origin + 1]) if origin >= 0 else ()
        return next((link for link in own if self.to[link] == to), None)


def _summed(incidence: sparse.csr_array, flows: Array) -> Array:
    if flows.ndim == 2:
        return incidence @ flows
    sums = [incidence @ part for part in flows.reshape(-1, *flows.shape[-2:])]
    return np.reshape(sums, (*flows.shape[:-2], *sums[0].shape))


def links_of(scenario: Scenario) -> Links | None:
    rule, count = scenario.dispersal, len(scenario.patches)
    if rule.kind == "matrix":
        number = {name: index for index, name in enumerate(scenario.patches)}
        pairs = [(number[a], number[b]) for a, row in rule.matrix.items() for b in row if a != b]
        origin, to = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        distance = np.zeros(len(to))
    elif rule.kind == "kernel":
        from scipy.spatial import KDTree

        reach = min(rule.neighbours, count - 1)
        limits.CLASSES.check(count * reach, "dispersal.neighbours")
        places = [(patch.x, patch.y) for patch in scenario.patches.values()]
        distance, to = KDTree(places).query(places, list(range(1, reach + 2)))
        other = to != np.arange(count)[:, None]
        other &= other.cumsum(axis=1) <= reach
        origin, to, distance = np.nonzero(other)[0], to[other], distance[other]
    else:
        return None
    every = np.arange(count)
    origin, to = np.append(every, origin), np.append(every, to)
    order = np.argsort(origin, kind="stable")
    origin, to, distance = origin[order], to[order], np.append(np.zeros(count), distance)[order]
    inbound, ends = np.argsort(to, kind="stable"), np.arange(count + 1)
    starts, inbound_starts = np.searchsorted(origin, ends), np.searchsorted(to[inbound], ends)
    by_origin = sparse.csr_array((np.ones(len(to)), np.arange(len(to)), starts))
    by_destination = sparse.csr_array((np.ones(len(to)), inbound, inbound_starts))
    return Links(origin, to, distance, starts, inbound, inbound_starts, by_origin, by_destination)
