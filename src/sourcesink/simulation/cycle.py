"""The life cycle: the one order of events that every scenario follows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sourcesink.errors import InputError
from sourcesink.ledger import Array
from sourcesink.simulation.dispersal import CLASSES, disperse, translocate
from sourcesink.simulation.environment import Conditions, Environment
from sourcesink.simulation.inheritance import inheritance_of
from sourcesink.simulation.parameters import Arrays, Parameters
from sourcesink.simulation.rates import Rates
from sourcesink.simulation.reproduction import reproduce
from sourcesink.simulation.sampler import TINY, Expectations, WholeAnimals


@dataclass(frozen=True)
class Step:
    """What happened in one step. Arrays are `patch × column`."""

    rates: Rates
    abundance: Array
    """At its start."""
    production: Array
    expected: Array
    """Production without demographic chance."""
    account: Callable[[], Arrays]
    """Works out the ledger's flows, and `between` if the patches are few."""


class World:
    """A block of runs under way: `sets` parameter sets, each with the same `replicates`."""

    def __init__(
        self,
        parameters: Parameters,
        replicates: range = range(1),
        sets: int = 1,
        first_set: int = 0,
    ) -> None:
        self.parameters, self.time = parameters, 0
        self.genetics = inheritance_of(parameters)
        self.columns = sets * len(replicates)

        def seed(*purpose: int) -> np.random.SeedSequence:
            return np.random.SeedSequence(parameters.seed, spawn_key=(replicates.start, *purpose))

        self.environment = Environment(parameters, self.genetics, seed(0), replicates, sets)
        self.sampler = self._clerk = Expectations()
        if parameters.whole_animals:
            # Tracing who came from where has its own stream, so keeping a ledger changes nothing.
            self.sampler, self._clerk = (WholeAnimals(seed(n, first_set)) for n in (1, 2))
        self.place(self._at_start())

    def _at_start(self) -> Array:
        rates = self.environment.rates(0)
        full = self.parameters.flags["start_full"][:, None]
        given = rates["initial"]
        given = np.where(full & (given.sum(axis=CLASSES) == 0), 1.0, given)
        state = self.genetics.at_start(given, rates.arrays)
        if full.any():
            total = np.maximum(state.sum(axis=CLASSES), TINY)
            state = state * (np.where(full, rates.capacity, total) / total)
        state = state * (rates["closed"] == 0)
        state = self.sampler.whole(state.reshape(-1, *state.shape[2:])).reshape(state.shape)
        return np.array(np.broadcast_to(state, (*state.shape[:3], self.columns)))

    def place(self, state: Array) -> None:
        self.state, self.abundance = state, state.sum(axis=CLASSES)
        if not self.abundance.max() <= self.sampler.most:
            raise InputError(
                f"The population passes {self.sampler.most:.0e} at time {self.time}, because "
                "nothing limits its growth. Give the patches a capacity or crowding, or run fewer "
                "steps. The command 'growth' gives the rate for any length of time."
            )

    def composition(self) -> Array:
        """`name × patch × column`: over abundance, each type's frequency or the trait's mean."""
        return np.einsum("ng,sgpc->npc", self.genetics.weights, self.state)

    def step(self, now: Conditions | None = None) -> Step:
        now = now or self.environment.draw(self.time)
        rates, sampler, before = now.rates, self.sampler, self.abundance
        with np.errstate(over="ignore", invalid="ignore"):  # `place` reports an overflow
            young, survivors, expected = reproduce(self.state, before, now, sampler)
            births = young.sum(axis=0)
            alive = 0.0 if survivors is None else survivors.sum(axis=CLASSES)
            free = young[None]
            if len(self.state) > 1:
                free = np.concatenate([free, np.zeros((len(self.state) - 1, *young.shape))])
            outsiders = None
            if rates.has("immigration"):
                outsiders = sampler.poisson(self.state * rates["immigration"])
                free = free + outsiders
            free, anchored, holders, room = self._before_dispersal(free, survivors, rates)
            state, moves = disperse(free, anchored, room, now, sampler)
            if holders is not None:
                state = state + holders
            carried: list[tuple[int, int, Array]] = []
            if rates.has("translocate.number"):
                state, carried = translocate(state, rates, sampler)
            production = births + alive
            self.time += 1
            self.place(state)
        after = self.abundance

        def account() -> Arrays:
            emigrants, immigrants, between = moves(self._clerk)
            if carried:
                emigrants, immigrants = emigrants.copy(), immigrants.copy()
            for origin, to, number in carried:
                emigrants[origin] += number
                immigrants[to] += number
                if between is not None:
                    between[origin, to] += number.sum()
            if outsiders is not None:
                immigrants = immigrants + outsiders.sum(axis=CLASSES)
            supply = production + immigrants
            lost = supply - emigrants - after
            flows = {"births": births, "deaths": (before - alive).clip(0), "emigrants": emigrants}
            flows |= {"immigrants": immigrants, "lost": lost * (lost > 1e-13 * supply)}
            return flows if between is None else flows | {"between": between}

        return Step(
            rates, before, production, production if expected is None else expected, account
        )

    def _before_dispersal(
        self, free: Array, survivors: Array | None, rates: Rates
    ) -> tuple[Array, Array | None, Array | None, Array]:
        """Who may move, who stays but may be displaced, who holds a site, and the room left."""
        parameters, sampler, room = self.parameters, self.sampler, rates.capacity
        anchored = holders = None
        if parameters.adults_only:
            free, anchored = (np.zeros_like(free) if survivors is None else survivors), free
        elif survivors is not None:
            if parameters.keep_sites:
                holders = sampler.choose(survivors, room) if rates.capped else survivors
                room = (room - holders.sum(axis=CLASSES)).clip(0)
            elif parameters.dispersal == "allocation":
                anchored = survivors
            else:
                free = free + survivors
        if parameters.regulate_before and rates.capped:
            if anchored is None:
                free = sampler.choose(free, room)
            else:
                free, anchored = sampler.choose(np.stack([free, anchored]), room)
        return free, anchored, holders, room
