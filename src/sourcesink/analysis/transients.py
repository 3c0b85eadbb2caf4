"""Transients: animals that pass through, are caught once at most, and belong to no site.

An animal that is caught twice is a resident. Among the newly marked, those seen again therefore
stand for all the residents, occasion by occasion (Pradel et al. 1997).
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.analysis.abundance import Abundance, from_catch
from sourcesink.analysis.support import caught_on_two_visits
from sourcesink.captures.model import Captures
from sourcesink.captures.young import is_newborn
from sourcesink.estimation.releases import group_of_record
from sourcesink.ledger import Array

_FALSE_ALARM = 0.03
"""The chance of finding transients where there are none, which only costs some precision."""
_FAINT = 0.25
"""Of a site's usual chance of being seen again. Below it, too few are to count the residents."""
_FEWEST_REPEATS = 5
"""Known residents caught on two visits. Fewer do not show how often that happens."""


def shows_transients(captures: Captures) -> bool:
    """Whether new adults are seen again less often than others, at any site or over all.

    This is Mantel and Haenszel's (1959) test over occasions and groups. Being one-sided, with one
    degree of freedom, it finds far fewer transients than the test of fit needs.
    """
    excess = np.zeros(len(captures.sites))
    variance = np.zeros(len(captures.sites))
    is_new = captures.is_first
    for in_group in _groups(captures):
        # The newborn have a survival of their own.
        released = in_group & captures.is_release & ~is_newborn(captures)
        everyone = captures.caught(released)
        new = captures.caught(released & is_new)
        share_lost = captures.caught(released & captures.is_last) / everyone.clip(min=1)
        new_lost = captures.caught(released & is_new & captures.is_last)
        excess += (new_lost - new * share_lost).sum(axis=0)
        pairs = new * (everyone - new) / (everyone - 1).clip(min=1)
        variance += (pairs * share_lost * (1 - share_lost)).sum(axis=0)

    excess = np.append(excess, excess.sum())
    variance = np.append(variance, variance.sum())
    # Less half an animal, as counts are whole.
    critical = -special.ndtri(_FALSE_ALARM / len(excess))
    return bool((excess - 0.5 > critical * np.sqrt(variance)).any())


def _groups(captures: Captures) -> list[Array]:
    """For each group, which captures are of it."""
    codes = group_of_record(captures)
    return [codes[captures.record] == code for code in np.unique(codes)]


class Residents(NamedTuple):
    """The residents among the animals caught."""

    caught: Abundance
    is_known: Array
    """`occasion × site`: false where they cannot be told from transients, and are guessed."""


def residents_caught(
    captures: Captures, occasions: Array, seen_again: Array, c_hat: float, rng: np.random.Generator
) -> Residents:
    """`seen_again` is a resident's chance of that, `draw × occasion × site`."""

    def caught(which: Array) -> Array:
        return np.asarray(captures.caught(which)[occasions])

    is_old = ~captures.is_first
    is_repeat = caught_on_two_visits(captures)
    is_new_adult = captures.is_first & ~is_newborn(captures)
    in_doubt = is_new_adult & ~is_repeat

    certain = caught(~in_doubt)
    proven = caught(in_doubt & ~captures.is_last)
    # Those that were not released had no chance to prove themselves.
    share_released = (caught(in_doubt & captures.is_release) + 0.5) / (caught(in_doubt) + 0.5)
    chance_of_proof = seen_again * share_released
    typical = np.median(chance_of_proof, axis=0)
    is_known = typical > _FAINT * np.median(typical, axis=0)

    # With no later occasion to be seen on, a second visit is the only proof. The animals marked
    # earlier show how often a resident gives it.
    old_repeats = caught(is_old & is_repeat)
    by_visits = ~is_known & (old_repeats >= _FEWEST_REPEATS)
    repeat_chance = rng.beta(old_repeats + 0.5, caught(is_old & ~is_repeat) + 0.5, seen_again.shape)
    certain = np.where(by_visits, caught(~is_new_adult), certain)
    proven = np.where(by_visits, caught(is_new_adult & is_repeat), proven)
    chance_of_proof = np.where(by_visits, repeat_chance, np.where(is_known, chance_of_proof, 1))

    new = from_catch(proven, chance_of_proof.clip(_FAINT * typical), c_hat, rng)
    residents = Abundance(certain + new.draws, certain + new.estimate, new.variance)
    is_known |= by_visits
    _borrow_shares(residents, is_known, caught(~is_new_adult), caught(is_new_adult))
    return Residents(residents, is_known)


def _borrow_shares(residents: Abundance, is_known: Array, others: Array, new: Array) -> None:
    """Where it is not known, the share of residents among new adults is the nearest occasion's."""
    for place, site in np.argwhere(~is_known):
        lenders = np.flatnonzero(is_known[:, site] & (new[:, site] > 0))
        for values in (residents.draws, residents.estimate):
            share = 1.0
            if len(lenders):
                lender = lenders[abs(lenders - place).argmin()]
                share = (values[..., lender, site] - others[lender, site]) / new[lender, site]
            values[..., place, site] = others[place, site] + new[place, site] * np.minimum(share, 1)
