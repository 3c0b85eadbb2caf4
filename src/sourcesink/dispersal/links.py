"""The sparse network of a dispersal matrix or kernel."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from sourcesink.landscape.distances import Routes
from sourcesink.ledger import Array


@dataclass(frozen=True)
class Links:
    """Sorted by origin. Each patch's first link leads to itself, and carries those who stay."""

    origin: Array
    """The number of the patch where each link starts."""
    to: Array
    distance: Array
    """0 on the links home, and for a matrix in a scenario that has no distances."""
    starts: Array
    """Where each patch's links begin, and at the end their number."""
    inbound: Array
    """The links in order of destination."""
    inbound_starts: Array
    """Where each patch begins in `inbound`, and at the end its length."""
    _by_origin: sparse.csr_array
    _by_destination: sparse.csr_array

    @property
    def home(self) -> Array:
        """Each patch's link to itself."""
        return self.starts[:-1]

    @property
    def leads_away(self) -> Array:
        """`link × 1`: false for the links home."""
        return (self.origin != self.to)[:, None]

    def leaving(self, flows: Array) -> Array:
        """Sum `... × link × column` by origin."""
        return product(self._by_origin, flows)

    def arriving(self, flows: Array) -> Array:
        """Sum `... × link × column` by destination."""
        return product(self._by_destination, flows)

    def find(self, origin: int, to: int) -> int | None:
        """The link between two patches, if there is one."""
        for link in range(self.starts[origin], self.starts[origin + 1]):
            if self.to[link] == to:
                return link
        return None


def product(matrix: sparse.csr_array, animals: Array) -> Array:
    """With the last two axes. A sparse product takes no more, so any classes go in turn."""
    if animals.ndim == 2:
        return matrix @ animals
    *classes, rows, columns = animals.shape
    sums = [matrix @ of_class for of_class in animals.reshape(-1, rows, columns)]
    return np.reshape(sums, (*classes, -1, columns))


def network(routes: Routes, patch_count: int) -> Links:
    # The links home are put first, and a stable sort keeps each ahead of its patch's others.
    patches = np.arange(patch_count)
    unsorted_origin = np.append(patches, routes.origin)
    order = np.argsort(unsorted_origin, kind="stable")
    origin = unsorted_origin[order]
    to = np.append(patches, routes.to)[order]
    distance = np.append(np.zeros(patch_count), routes.distance)[order]

    boundaries = np.arange(patch_count + 1)
    starts = np.searchsorted(origin, boundaries)
    inbound = np.argsort(to, kind="stable")
    inbound_starts = np.searchsorted(to[inbound], boundaries)
    by_origin = _incidence(np.arange(len(to)), starts)
    by_destination = _incidence(inbound, inbound_starts)
    return Links(origin, to, distance, starts, inbound, inbound_starts, by_origin, by_destination)


def _incidence(links: Array, starts: Array) -> sparse.csr_array:
    """`patch × link`, with a 1 for each of the `links` in the patch's stretch of them."""
    return sparse.csr_array((np.ones(len(links)), links, starts))
