"""The young that come of age, beside all the new adults.

More young than that is impossible. Fewer can always be made up by arrivals from outside, and
`shortfall.py` allows for the other causes.
"""

from typing import NamedTuple

import numpy as np

from sourcesink.analysis.births.origins import Young
from sourcesink.analysis.budget import Budget
from sourcesink.diagnosis.growth import FLOOR, durations, per_interval
from sourcesink.diagnosis.verdict import SURE
from sourcesink.ledger import Array

_FORGIVEN = 1.05
"""In a closed study area the two are equal, and any slight bias would otherwise raise the alarm."""


class Balance(NamedTuple):
    """Totals over the study, at the sites where both can be counted."""

    sites: Array
    new_adults: Array
    """`draw × site`, for those sites."""
    young: Array
    """`draw × birthplace × site`: those that came of age there."""
    adult_time: Array
    """`draw × site`: the adults at the end of each interval, times its length."""

    @property
    def room(self) -> Array:
        """For each draw, the factor on all young at which they would explain every new adult."""
        return np.asarray(self.new_adults.sum(axis=1) / self.young.sum(axis=(1, 2)).clip(FLOOR))

    @property
    def room_by_site(self) -> Array:
        """The same for the new adults of each site, `draw × site`."""
        return np.asarray(self.new_adults / self.young.sum(axis=1).clip(FLOOR))

    @property
    def unexplained_rate(self) -> Array:
        """`draw × site`: the new adults that no young explain, per adult and unit of time."""
        unexplained = self.new_adults - self.young.sum(axis=1)
        return np.asarray(unexplained / self.adult_time.clip(FLOOR))

    @property
    def overfull(self) -> Array:
        """The sites with surely more young than new adults. All of them, if only the total has."""
        is_over = self.young.sum(axis=1) > _FORGIVEN * self.new_adults
        is_sure = is_over.mean(axis=0) > 1 - (1 - SURE) / max(len(self.sites), 1)
        if not is_sure.any() and (_FORGIVEN * self.room < 1).mean() > SURE:
            return self.sites
        return np.asarray(self.sites[is_sure])

    def at(self, sites: Array) -> "Balance":
        is_kept = np.isin(self.sites, sites)
        return Balance(*(by_site[..., is_kept] for by_site in self))

    def room_for(self, birthplace: int) -> Array:
        """For each draw, the most by which this site's young could be multiplied.

        They would then be all the new adults of some site, whatever the others raised.
        """
        room = self.new_adults.clip(0) / self.young[:, birthplace].clip(FLOOR)
        return np.asarray(room[:, np.median(room, axis=0).argmin()])


def balance_of(budget: Budget, young: Young, sites: Array) -> Balance:
    new_adults = (per_interval(budget.ledger["births"]) * budget.watched).sum(axis=1)
    settled = (young.settled * budget.watched[:, None, :]).sum(axis=1)
    time_watched = durations(budget.ledger)[:, None] * budget.watched
    adult_time = (budget.ledger["abundance"].values[:, 1:] * time_watched).sum(axis=1)
    return Balance(sites, new_adults[:, sites], settled[:, :, sites], adult_time[:, sites])
