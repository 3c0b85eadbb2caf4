"""What the rules share that send animals along links between patches."""

from __future__ import annotations

from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sourcesink.dispersal.journeys import Flows, Journeys
from sourcesink.dispersal.links import Links, network
from sourcesink.dispersal.rule import (
    MAPPED,
    Blocked,
    Moves,
    Residents,
    Rule,
    Settled,
    within,
)
from sourcesink.errors import InputError
from sourcesink.given import Given
from sourcesink.landscape.distances import Distances, Routes
from sourcesink.ledger import Array
from sourcesink.problems import SUM_ROUNDING
from sourcesink.state import CLASSES, TINY

if TYPE_CHECKING:
    from sourcesink.scenario.schema import Settings
    from sourcesink.simulation.environment import Conditions
    from sourcesink.simulation.rates import Rates
    from sourcesink.simulation.sampler import Expectations


class Linked(Rule):
    """Each patch has its own destinations. Only those who leave it pay the cost."""

    has_links = True
    usual_fate = Blocked.STAY

    @abstractmethod
    def routes(self, scenario: Settings, distances: Distances | None) -> Routes:
        """The links between different patches."""

    @abstractmethod
    def intended(self, rates: Rates) -> Array:
        """`movement × link × column`: each link's chance if none were blocked, and 0 for home."""

    def links(self, scenario: Settings, distances: Distances | None) -> Links:
        return network(self.routes(scenario, distances), len(scenario.patches))

    def survival(self, rates: Rates) -> Array:
        """`link × column`. With a reach, each unit of distance is as dangerous as the last."""
        survival = super().survival(rates)
        if rates.has(Given.dispersal_reach):
            survival = survival * np.exp(
                -rates.links.distance[:, None] / rates.given.dispersal_reach
            )
        return np.where(rates.links.leads_away, survival, 1)

    def disperse(self, residents: Residents, now: Conditions, sampler: Expectations) -> Settled:
        rates = now.rates
        flags = rates.parameters.flags
        flows = self._flows(residents, flags.movement_of_stage, now, sampler)
        if residents.young is not None:
            young = Residents(residents.young, anchored=None, room=residents.room)
            movements = np.full_like(flags.movement_of_stage, flags.movement_of_young)
            flows = flows.beside(self._flows(young, movements, now, sampler))
        settled = within(flows.arrivals, residents.room, rates, sampler)
        return Settled(settled, partial(_trace, flows, settled, rates))

    def _flows(
        self, residents: Residents, movement_of_stage: Array, now: Conditions, sampler: Expectations
    ) -> Flows:
        departure = self.depart(residents, now.rates, sampler)
        if (movement_of_stage == movement_of_stage[0]).all():
            flows = self._travel(departure.leaving, movement_of_stage[0], now, sampler)
        else:
            by_stage = [
                self._travel(leaving[None], movement, now, sampler)
                for leaving, movement in zip(departure.leaving, movement_of_stage, strict=True)
            ]
            flows = Flows.of_stages(by_stage)
        if departure.staying is None:
            return flows
        return flows.with_at_home(departure.staying, now.rates.links)

    def _travel(
        self, leaving: Array, movement: int, now: Conditions, sampler: Expectations
    ) -> Flows:
        fleeing = now.fleeing()
        if fleeing is None:
            return sampler.spread(leaving, now.rates.journeys[movement])
        return sampler.spread(leaving, self.journeys(now.rates, movement, fleeing))

    def journeys(self, rates: Rates, movement: int, fleeing: Array | None = None) -> Journeys:
        """`fleeing` is the share that a catastrophe drives from each patch, or else NaN."""
        links = rates.links
        intended = rates.intended[movement]
        if rates.parameters.blocked is None:
            # Unless the scenario chooses, those who flee a catastrophe head only for open patches.
            intended = intended * rates.passable
        chance = _at_most_all(intended, rates)
        if fleeing is not None:
            chance = _with_flight(chance, fleeing, links)
        survival = self.survival(rates)
        match self.fate(rates):
            case Blocked.STAY:
                chance = chance * rates.passable
            case Blocked.DIE:
                survival = survival * rates.passable
        chance = chance.copy()
        chance[links.home] = (1 - links.leaving(chance)).clip(0)
        if self.fate(rates) is Blocked.REDIRECT and not rates.passable.all():
            return Journeys(links, _redirected(chance, survival, rates))
        return Journeys(links, chance * survival)


def _at_most_all(chance: Array, rates: Rates) -> Array:
    """Draws of uncertain chances may sum past 1, and are scaled back. Given ones may not."""
    leaving = rates.links.leaving(chance)
    if (leaving > 1 + SUM_ROUNDING).any() and not rates.parameters.uncertainty:
        raise InputError("dispersal.matrix sums past 1 for some of these values. Lower them.")
    return chance / np.maximum(leaving, 1)[rates.links.origin]


def _with_flight(chance: Array, fleeing: Array, links: Links) -> Array:
    """Those who flee a catastrophe go in the usual directions."""
    direction = chance / np.maximum(links.leaving(chance), TINY)[links.origin]
    fleeing = fleeing[links.origin]
    return np.where(np.isnan(fleeing), chance, direction * fleeing)


def _redirected(chance: Array, survival: Array, rates: Rates) -> Array:
    """The blocked follow the other emigrants of their patch, or come home if there are none.

    They face the risk of the link that they meant to take. As many then survive as if nothing were
    blocked, so a loss cannot look good by shortening a journey.
    """
    links = rates.links
    unhindered = chance * rates.passable
    blocked = chance - unhindered
    direction = unhindered * links.leads_away
    emigrating = links.leaving(direction)
    direction = direction / np.maximum(emigrating, TINY)[links.origin]
    direction[links.home] = emigrating == 0

    return unhindered * survival + direction * links.leaving(blocked * survival)[links.origin]


def _trace(flows: Flows, settled: Array, rates: Rates, tracer: Expectations) -> Moves:
    """The ceiling takes no heed of where an animal came from, so that can be drawn afterwards."""
    links = rates.links

    def moved(by_link: Array, kept: Array) -> Array:
        """`link × column`, for all the classes given."""
        away = by_link.sum(axis=CLASSES)
        if rates.capped_after_dispersal:
            away = tracer.admit(away, kept.sum(axis=CLASSES), links)
        away[links.home] = 0
        return away

    by_link = flows.by_link()
    patches = len(links.home)
    if patches > MAPPED:
        away = moved(by_link, settled)
        return Moves(links.leaving(away), links.arriving(away), None, along=away.sum(axis=1))

    by_stage = np.array(
        [moved(by_link[[stage]], settled[[stage]]) for stage in range(len(settled))]
    )
    between = np.zeros((len(settled), patches, patches))
    between[:, links.origin, links.to] = by_stage.sum(axis=2)
    away = by_stage.sum(axis=0)
    return Moves(links.leaving(away), links.arriving(away), between)
