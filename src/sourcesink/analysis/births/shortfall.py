"""How much of a site's growth may hide among the new adults that no young explain.

They are booked as arrivals from outside. But they may be young that were missed, or adults that
have lost their marks, and growth is then too low. Either fault would show at every site, so the
site with the fewest such adults limits it, and a study with one closed site is hardly affected.
"""

import numpy as np

from sourcesink.analysis.biases import share_of_marks_lost
from sourcesink.analysis.births.contribution import growth_through, recruits_behind
from sourcesink.analysis.births.excess import Balance
from sourcesink.ledger import Array

MOST_MARKS_LOST = 0.1
"""From one breeding season to the next. Without a limit, lost marks could explain the arrivals at
any sink, and a study of sinks alone would never have a verdict."""


def through_missed_young(balance: Balance, growth: float, survival: float, maturity: int) -> Array:
    """For each draw, what they may hide of log growth. All is per breeding cycle."""
    factor = _at_the_tightest_site(balance.room_by_site).clip(min=1)
    recruits = recruits_behind(np.array(growth), survival, maturity).clip(min=0) * factor
    with_them = growth_through(np.full((len(factor), 1), survival), recruits[:, None], maturity)
    return np.asarray(np.log((with_them / growth).clip(min=1)))


def through_lost_marks(balance: Balance, cycle: float, rng: np.random.Generator) -> Array:
    """The same for lost marks, which take the same share of the survivors at every age.

    `cycle` is the time from one breeding season to the next.
    """
    lost = share_of_marks_lost(len(balance.new_adults), rng).clip(max=MOST_MARKS_LOST)
    if len(balance.sites):
        unexplained = _at_the_tightest_site(balance.unexplained_rate) * cycle
        lost = np.minimum(lost, unexplained.clip(min=0))
    return np.asarray(-np.log1p(-lost))


def _at_the_tightest_site(draws: Array) -> Array:
    """Of `draw × site`, the column with the lowest median."""
    return draws[:, np.median(draws, axis=0).argmin()]
