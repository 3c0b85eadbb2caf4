"""The chances of the journeys along a network's links, and the animals that have made them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sourcesink.dispersal.links import Links, product
from sourcesink.ledger import Array


@dataclass(frozen=True)
class Journeys:
    links: Links
    chance: Array
    """`link × column`: of taking each link and living. What a patch's chances leave of 1 dies."""

    def expected_flows(self, leaving: Array) -> Array:
        """`... × link × column`, from `... × patch × column`."""
        return leaving[..., self.links.origin, :] * self.chance

    def expected_arrivals(self, leaving: Array) -> Array:
        """Those flows by destination. If all columns have the same chances, none is worked out."""
        if self.chance.shape[1] == 1:
            return product(self._matrix, leaving)
        return self.links.arriving(self.expected_flows(leaving))

    @cached_property
    def _matrix(self) -> sparse.csr_array:
        """`destination × origin`."""
        links = self.links
        entries = (self.chance[links.inbound, 0], links.origin[links.inbound], links.inbound_starts)
        return sparse.csr_array(entries, shape=(len(links.home), len(links.home)))


class Flows(NamedTuple):
    """The animals that are alive after their journeys, before any ceiling."""

    arrivals: Array
    """`stage × type × patch × column`, with those who stayed."""
    by_link: Callable[[], Array]
    """Gives them as `stage × type × link × column`. That is large, and only a ledger needs it."""

    @classmethod
    def of_stages(cls, stages: Sequence["Flows"]) -> "Flows":
        return cls(
            np.concatenate([stage.arrivals for stage in stages]),
            lambda: np.concatenate([stage.by_link() for stage in stages]),
        )

    def beside(self, others: "Flows") -> "Flows":
        return Flows(self.arrivals + others.arrivals, lambda: self.by_link() + others.by_link())

    def with_at_home(self, staying: Array, links: Links) -> "Flows":
        def by_link() -> Array:
            flows = self.by_link().copy()
            flows[..., links.home, :] += staying
            return flows

        return Flows(self.arrivals + staying, by_link)
