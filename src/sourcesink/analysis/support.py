"""How much the records say of each site, and whether that can carry a claim."""

import numpy as np

from sourcesink.captures.model import Captures
from sourcesink.captures.young import is_newborn
from sourcesink.ledger import Array

FEWEST_RECAPTURES = 10
"""With fewer, a site's survival cannot be told from its chance of capture."""
FEWEST_CAUGHT = 3
"""On an average occasion. The ratio of smaller catches is mostly the allowance made for zeros."""
FEWEST_MOVES = 6
"""Fewer could all go one way by chance: five do so once in 16 studies."""


def pairs_seen(captures: Captures) -> Array:
    """`site × site`: the animals released at one, and next caught at the other."""
    recaptures = np.flatnonzero(~captures.is_first)
    # Captures are sorted by animal and occasion, so the one before is where the animal came from.
    pairs = (captures.site[recaptures - 1], captures.site[recaptures])
    seen = np.zeros((len(captures.sites), len(captures.sites)))
    np.add.at(seen, pairs, captures.count[captures.record[recaptures]])
    return seen


def recaptures_by_site(captures: Captures) -> Array:
    """Those made at a site, or those of animals released there, whichever are fewer."""
    seen = pairs_seen(captures)
    return np.asarray(np.minimum(seen.sum(axis=0), seen.sum(axis=1)))


def mean_catch(captures: Captures) -> Array:
    """For each site, over the occasions on which it was sampled."""
    sampled = captures.sampled_sites.sum(axis=0)
    return np.asarray(captures.caught().sum(axis=0) / sampled.clip(min=1))


def caught_on_two_visits(captures: Captures) -> Array:
    """For each capture, whether the animal was caught on more than one visit of that occasion."""
    if captures.visits is None:
        return np.zeros(len(captures.record), bool)
    return np.bincount(captures.visits.capture, minlength=len(captures.record)) > 1


def young_show_their_catchability(captures: Captures) -> bool:
    """Whether enough were caught on two visits of the occasion of their birth."""
    repeats = captures.caught(is_newborn(captures) & caught_on_two_visits(captures))
    return bool(repeats.sum() >= FEWEST_RECAPTURES)


def is_thin(captures: Captures) -> Array:
    """For each site, whether it has too few captures or recaptures to estimate its rates."""
    few_recaptures = recaptures_by_site(captures) < FEWEST_RECAPTURES
    return np.asarray(few_recaptures | (mean_catch(captures) < FEWEST_CAUGHT))


def can_test_migration(captures: Captures) -> Array:
    """For each site, whether its balance of migrants rests on enough animals."""
    seen = pairs_seen(captures)
    moves = seen.sum(axis=0) + seen.sum(axis=1) - 2 * seen.diagonal()
    return np.asarray((moves >= FEWEST_MOVES) & ~is_thin(captures))
