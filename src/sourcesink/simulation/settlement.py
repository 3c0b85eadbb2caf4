"""How many of a pool of dispersers each patch takes."""

import numpy as np
from scipy import special

from sourcesink.ledger import Array
from sourcesink.simulation.rates import Rates
from sourcesink.simulation.sampler import TINY

_FEW = 6
"""Up to so many patches, comparing every pair beats sorting each column."""


def best_first(pool: Array, room: Array, rates: Rates) -> Array:
    """Fill the patches in the order that suits the commonest type in `pool[type, column]`."""
    total, ranking = pool.sum(axis=0), rates.preference
    key = ranking[0]
    if len(ranking) > 1:
        key = np.where(rates.genetics.leaders(pool)[:, None], ranking, np.inf).min(axis=0)
    room = np.minimum(room, total)
    if len(room) <= _FEW:
        ahead = sum((key[patch] < key) * room[patch] for patch in range(len(room)))
    else:
        order = np.broadcast_to(np.argsort(key, axis=0), room.shape)
        running = np.take_along_axis(room, order, 0).cumsum(axis=0)
        ahead = np.zeros(room.shape)
        np.put_along_axis(ahead, order[1:], running[:-1], 0)
    return np.minimum(np.maximum(total - ahead, 0), room)


def ideal_free(pool: Array, present: Array, room: Array, rates: Rates) -> Array:
    """Settle so that no animal would expect higher growth elsewhere (Fretwell and Lucas 1969).

    Bisects on the growth that all settlers get, for the pool's average type.
    """
    total = pool.sum(axis=0)
    mix = (pool / np.maximum(total, TINY))[:, None]
    survival, offspring = ((mix * rate).sum(axis=0) for rate in rates.prospects)
    room = np.minimum(room, total)
    low, high = np.full_like(total, -1.0), (survival + offspring).max(axis=0) + 1
    fewer, more = np.zeros(room.shape), room
    for _ in range(55):
        level = (low + high) / 2
        settlers = (_density_at(level - survival, offspring, rates) - present).clip(0, room)
        enough = settlers.sum(axis=0) >= total
        low, more = np.where(enough, level, low), np.where(enough, settlers, more)
        high, fewer = np.where(enough, high, level), np.where(enough, fewer, settlers)
    # Where growth does not fall with density, the patches at that level share the rest.
    gap = np.maximum((more - fewer).sum(axis=0), TINY)
    return fewer + (more - fewer) * (np.minimum(total - fewer.sum(axis=0), gap) / gap).clip(0)


def _density_at(needed: Array, offspring: Array, rates: Rates) -> Array:
    """The highest abundance at which offspring per animal still reach `needed`."""
    ratio = offspring / needed.clip(1e-100)
    crowding, ricker = rates["crowding"], rates.parameters.flags["ricker"][:, None]
    a = crowding.clip(1e-100)
    density = np.where(ricker, np.log(ratio.clip(1)), ratio - 1) / a
    if rates.has("sites", np.inf):
        supply = np.minimum(rates["sites"], 1e100) * np.minimum(ratio, 1e100)
        beyond = 2 * supply / (1 + np.sqrt(1 + 4 * crowding * supply))
        if (ricker & (crowding > 0)).any():
            beyond = np.where(
                ricker & (crowding > 0), special.lambertw(a * supply).real / a, beyond
            )
        density = np.where(density > rates["sites"], beyond, density)
    return np.where(needed <= 0, np.inf, np.where(ratio < 1, 0, density))
