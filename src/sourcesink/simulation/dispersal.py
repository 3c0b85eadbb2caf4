"""The last stages of a step: dispersal, the ceiling, and translocation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sourcesink.ledger import Array
from sourcesink.simulation import settlement
from sourcesink.simulation.environment import Conditions
from sourcesink.simulation.rates import Rates
from sourcesink.simulation.sampler import TINY, Expectations

CLASSES = (0, 1)
"""The axes of stage and type."""
MAPPED = 40
"""Up to so many patches, the flows between every two are recorded."""


class Moves(NamedTuple):
    emigrants: Array
    immigrants: Array
    between: Array | None
    """`from × to`, summed over the columns."""


Settled = tuple[Array, Callable[[Expectations], Moves]]
"""The animals after dispersal, and a way to work out their moves for those who keep a ledger."""


def disperse(
    free: Array, anchored: Array | None, room: Array, now: Conditions, sampler: Expectations
) -> Settled:
    """Move the `free` animals. The `anchored` stay, and compete with them for the `room`."""
    rates, kind = now.rates, now.rates.parameters.dispersal
    if kind == "none":
        state = free if anchored is None else free + anchored
        nobody = np.zeros(free.shape[-2:])
        return _within(state, room, rates, sampler), lambda _: Moves(nobody, nobody, None)
    leaving, staying = free, anchored
    if rates.mobility is not None:
        leaving = sampler.binomial(free, rates.mobility)
        staying = free - leaving + (0 if anchored is None else anchored)
    if kind == "overflow":
        everyone = free if anchored is None else free + anchored
        leaving = sampler.choose(leaving, (everyone.sum(axis=CLASSES) - room).clip(0))
        staying = (everyone - leaving).clip(0)
    if kind in ("matrix", "kernel"):
        return _along_links(leaving, staying, room, now, sampler)
    if rates.has("dispersal.cost"):
        leaving = sampler.binomial(leaving, 1 - rates["dispersal.cost"])
    return _through_pool(leaving, staying, room, rates, sampler)


def _capped_after(rates: Rates) -> bool:
    return rates.capped and not rates.parameters.regulate_before


def _within(state: Array, room: Array, rates: Rates, sampler: Expectations) -> Array:
    return sampler.choose(state, room) if _capped_after(rates) else state


def _along_links(
    leaving: Array, staying: Array | None, room: Array, now: Conditions, sampler: Expectations
) -> Settled:
    rates, links = now.rates, now.rates.parameters.links
    assert links is not None
    chance = rates.moves
    if now.struck is not None and not np.isnan(fleeing := rates["catastrophe.emigration"]).all():
        direction = chance / np.maximum(links.leaving(chance), TINY)[links.origin]
        flees = (now.struck & ~np.isnan(fleeing))[links.origin]
        chance = np.where(flees, direction * fleeing[links.origin], chance)
    chance = chance.copy()
    chance[links.home] = (1 - links.leaving(chance)).clip(0)
    flows = sampler.spread(leaving, chance, links)
    if rates.has("dispersal.cost"):
        flows = sampler.binomial(
            flows, 1 - rates["dispersal.cost"] * (links.origin != links.to)[:, None]
        )
    if staying is not None:
        flows[..., links.home, :] += staying
    if _capped_after(rates):
        flows = sampler.admit(flows, room, links)
    state = links.arriving(flows)

    def moves(_: Expectations) -> Moves:
        away = flows.sum(axis=CLASSES)
        away[links.home] = 0
        between = None
        if (count := len(links.home)) <= MAPPED:
            between = np.zeros((count, count))
            between[links.origin, links.to] = away.sum(axis=1)
        return Moves(links.leaving(away), links.arriving(away), between)

    return state, moves


def _through_pool(
    leaving: Array, staying: Array | None, room: Array, rates: Rates, sampler: Expectations
) -> Settled:
    kind, pool = rates.parameters.dispersal, leaving.sum(axis=2)
    if kind == "allocation":
        arrivals = sampler.allot(pool, rates.shares)
        if staying is None:
            arrivals = _within(arrivals, room, rates, sampler)
        else:
            staying, arrivals = _within(np.stack([staying, arrivals]), room, rates, sampler)
    else:
        present = np.zeros(1)
        if staying is not None:
            staying = sampler.choose(staying, room) if rates.capped else staying
            present = staying.sum(axis=CLASSES)
            room = (room - present).clip(0)
        if kind == "ideal-free":
            held = np.where(np.isinf(room), 0, np.minimum(rates.capacity, 1e300) - room - present)
            quota = sampler.whole(
                settlement.ideal_free(pool.sum(axis=0), present + held, room, rates)
            )
        else:
            quota = settlement.best_first(pool.sum(axis=0), room, rates)
        arrivals = sampler.deal(pool, quota)

    def moves(clerk: Expectations) -> Moves:
        stages, types, patches, columns = leaving.shape
        by_origin = leaving.transpose(2, 0, 1, 3).reshape(patches, stages * types, columns)
        settled = clerk.choose(by_origin, arrivals.sum(axis=2).reshape(-1, columns))
        origins = settled.reshape(patches, stages, types, columns).transpose(1, 2, 0, 3)
        home = clerk.returning(origins, arrivals)
        out, into = ((a.sum(axis=CLASSES) - home).clip(0) for a in (origins, arrivals))
        between = None
        if patches <= MAPPED:
            share = origins / np.maximum(origins.sum(axis=2, keepdims=True), TINY)
            between = np.einsum("sgic,sgjc->ij", share, arrivals) * (1 - np.eye(patches))
        return Moves(out, into, between)

    return arrivals if staying is None else arrivals + staying, moves


def translocate(
    state: Array, rates: Rates, sampler: Expectations
) -> tuple[Array, list[tuple[int, int, Array]]]:
    """The new state, and each origin and destination with the number moved."""
    state, moved = state.copy(), []  # the ledger still needs the arrivals as they were
    for origin in np.flatnonzero((target := rates.parameters.flags["target"]) >= 0).tolist():
        to = target[origin]
        room = (rates.capacity[to] - state[:, :, to].sum(axis=CLASSES)).clip(0)
        number = np.minimum(sampler.whole(rates["translocate.number"][origin, None]), room)
        taken = sampler.choose(state[:, :, origin, None], number)[:, :, 0]
        state[:, :, origin] -= taken
        state[:, :, to] += taken
        moved.append((origin, to, taken.sum(axis=CLASSES)))
    return state, moved
