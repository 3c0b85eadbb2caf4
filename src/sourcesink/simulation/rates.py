"""The rates in force in one step, each worked out once and only if it is needed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from sourcesink.dispersal.journeys import Journeys
from sourcesink.dispersal.linked import Linked
from sourcesink.dispersal.links import Links
from sourcesink.errors import InputError
from sourcesink.given import Given, Rate
from sourcesink.ledger import Array
from sourcesink.problems import SUM_ROUNDING
from sourcesink.simulation.flags import NOBODY
from sourcesink.simulation.inheritance import Haploid
from sourcesink.simulation.parameters import Parameters
from sourcesink.state import TINY

_TO = -5
_FROM = -4
"""The axes of a matrix, counted from the end."""
_COUNT_ROUNDING = 1e-9
"""A ramp may leave a capacity this far short of the whole number that is meant."""
_MORTAL = 1 - 1e-9
"""A factor on survival that gives even an immortal stage a finite life."""


class Prospects(NamedTuple):
    """What a settler expects at low density, each `type × patch × column`."""

    survival: Array
    offspring: Array


class _Life(NamedTuple):
    """The two parts of a projection matrix, each `… × to × from × type × patch × column`."""

    fecundity: Array
    transitions: Array


class Rates:
    """What follows from the numbers that are `given` for a step."""

    def __init__(self, parameters: Parameters, given: Given, genetics: Haploid) -> None:
        self.parameters = parameters
        self.given = given
        self.genetics = genetics
        self._differs: dict[str, bool] = {}

    def has(self, rate: Rate) -> bool:
        """Whether a rate is anywhere other than its default. If not, a step can skip it."""
        if rate.key not in self._differs:
            self._differs[rate.key] = self.given.differs(rate)
        return self._differs[rate.key]

    def _of_every_type(self, rate: Rate) -> Array:
        return self.genetics.complete(self.given[rate], self.given)

    @cached_property
    def _ordinary(self) -> _Life:
        life = _Life(self._of_every_type(Given.fecundity), self._of_every_type(Given.transitions))
        return _with_excess_as_offspring(life, self.parameters.flags.has_matrix[:, None])

    @cached_property
    def _in_catastrophe(self) -> _Life:
        life = _Life(
            _whole_or_absent(self._of_every_type(Given.catastrophe_fecundity)),
            _whole_or_absent(self._of_every_type(Given.catastrophe_transitions)),
        )
        has_matrix = self.parameters.flags.catastrophe_has_matrix
        return _with_excess_as_offspring(life, has_matrix[:, None, None, None, :, None])

    # Offspring

    @cached_property
    def fecundity(self) -> Array:
        """Young per animal at low density, `to × from × type × patch × column`."""
        own = self._ordinary.fecundity
        if not self.has(Given.subsidy_share):
            return self._in_this_habitat(own)
        of_the_donor = own[..., self.parameters.flags.donor, :]
        received = self.given.subsidy_share * self.given.subsidy_efficiency * of_the_donor
        return self._in_this_habitat(own * self._kept_by_donors + received)

    @cached_property
    def fecundity_in_catastrophe(self) -> Array:
        """With a first axis of catastrophes; NaN where one leaves it alone. No subsidy arrives."""
        instead = self._in_catastrophe.fecundity
        if self.has(Given.subsidy_share):
            instead = instead * self._kept_by_donors
        return self._in_this_habitat(instead)

    @cached_property
    def newborn_stages(self) -> int:
        """Offspring enter only the first so many stages."""
        receives = self.fecundity.any(axis=(1, 2, 3, 4))
        if self.has(Given.catastrophe_fecundity):
            receives = receives | (self.fecundity_in_catastrophe > 0).any(axis=(0, 2, 3, 4, 5))
        return int(np.flatnonzero(receives).max(initial=0)) + 1

    @cached_property
    def _kept_by_donors(self) -> Array:
        donor = self.parameters.flags.donor
        is_subsidised = donor != NOBODY
        given_up = np.zeros_like(self.given.subsidy_share)
        np.add.at(given_up, donor[is_subsidised], self.given.subsidy_share[is_subsidised])
        if (given_up > 1 + SUM_ROUNDING).any():
            raise InputError("The subsidy shares taken from one donor sum past 1. Lower them.")
        return (1 - given_up).clip(0)

    def _in_this_habitat(self, fecundity: Array) -> Array:
        fecundity = fecundity * self.given.quality * self.given.treatment
        fitness = self.genetics.fitness(self.given)
        if fitness is None:
            return fecundity
        return fecundity * fitness

    @cached_property
    def juvenile_survival(self) -> Array | None:
        """None if all the young survive."""
        survival = self._of_every_type(Given.juvenile_survival)
        return survival if (survival != 1).any() else None

    # Survival

    @cached_property
    def transitions(self) -> Array:
        """`to × from × type × patch × column`."""
        return self._ordinary.transitions

    @cached_property
    def transitions_in_catastrophe(self) -> Array:
        """With a first axis of catastrophes; NaN where one leaves them alone."""
        return self._in_catastrophe.transitions

    @cached_property
    def survivors(self) -> bool:
        """Whether any animal can outlive a step."""
        if self.transitions.any():
            return True
        return bool((self.transitions_in_catastrophe > 0).any())

    # Room

    @cached_property
    def capacity(self) -> Array:
        """Closed patches hold nobody."""
        capacity = np.where(self.given.closed > 0, 0, self.given.capacity)
        if self.parameters.whole_animals:
            return np.floor(capacity + _COUNT_ROUNDING)
        return capacity

    @cached_property
    def room_of_the_uncounted(self) -> Array:
        """For the stages that do not count towards capacity."""
        return np.where(self.given.closed > 0, 0, np.inf)

    @cached_property
    def capped(self) -> bool:
        return bool(np.isfinite(self.capacity).any())

    @property
    def capped_after_dispersal(self) -> bool:
        return self.capped and not self.parameters.regulate_before

    # Dispersal

    @cached_property
    def mobility(self) -> Array | None:
        """The share of each stage that takes part in dispersal; None if all do."""
        share = self.given.mobility * (1 - self.given.philopatry)
        return share[:, None, None] if (share != 1).any() else None

    @cached_property
    def shares(self) -> Array:
        """Of the offspring, among the open patches; evenly if only closed ones had a share."""
        is_open = self.given.closed == 0
        weight = self.given.shares * is_open
        weight = np.where(weight.any(axis=0), weight, is_open)
        # The floor lies below the token weight of a share that makes up a remainder.
        return weight / np.maximum(weight.sum(axis=0), TINY * 1e-5)

    @property
    def links(self) -> Links:
        """Only for a rule that has them."""
        assert self.parameters.links is not None
        return self.parameters.links

    @property
    def _linked_rule(self) -> Linked:
        rule = self.parameters.dispersal
        assert isinstance(rule, Linked)
        return rule

    @cached_property
    def passable(self) -> Array:
        """`link × column`: false where a link is cut or leads to a closed patch."""
        is_open = (self.given.link_open > 0) & (self.given.closed[self.links.to] == 0)
        return is_open | ~self.links.leads_away

    @cached_property
    def intended(self) -> Array:
        return self._linked_rule.intended(self)

    @cached_property
    def journeys(self) -> list[Journeys]:
        """For each movement matrix, in a step when nobody flees a catastrophe."""
        return [
            self._linked_rule.journeys(self, movement) for movement in range(len(self.intended))
        ]

    @cached_property
    def moves(self) -> Array:
        """The chance of each passable link, `link × column`, by the main matrix. 0 for home."""
        return self.intended[0] * self.passable

    # The choice of a patch

    @cached_property
    def prospects(self) -> Prospects:
        """A settler foresees neither noise nor catastrophe nor harvest.

        With stages, it weighs the offspring of a whole life.
        """
        offspring = self.fecundity
        if self.juvenile_survival is not None:
            offspring = offspring * self.juvenile_survival
        if len(offspring) == 1:
            return Prospects(*np.broadcast_arrays(self.transitions[0, 0], offspring[0, 0]))
        lifetime = _lifetime_offspring(offspring, self.transitions)
        return Prospects(survival=np.zeros_like(lifetime), offspring=lifetime)

    @cached_property
    def preference(self) -> Array:
        """For each type, a number for each patch: the lower, the better. No two are the same."""
        growth = self.prospects.survival + self.prospects.offspring
        # Ties go to the patch listed last, so the patches are ranked in reverse.
        best_first = np.argsort(-growth[:, ::-1], axis=1, kind="stable")
        rank = np.argsort(best_first, axis=1)[:, ::-1]
        # Two types may give two patches the same rank. Again the one listed last comes first.
        patches = rank.shape[1]
        from_the_end = np.arange(patches)[::-1, None]
        return (rank * patches + from_the_end).astype(float)


def _whole_or_absent(matrices: Array) -> Array:
    """A catastrophe replaces a whole matrix or none of it, so the cells that it omits are 0."""
    is_absent = np.isnan(matrices).all(axis=(_TO, _FROM), keepdims=True)
    return np.where(is_absent, np.nan, np.nan_to_num(matrices))


def _with_excess_as_offspring(life: _Life, is_one_matrix: Array) -> _Life:
    """A projection matrix holds as it stands: what no survival can explain is offspring."""
    survival = life.transitions.sum(axis=_TO, keepdims=True)
    is_overfull = survival > 1 + SUM_ROUNDING
    if not is_overfull.any():
        return life
    if (is_overfull & ~is_one_matrix).any():
        raise InputError("A stage's survival sums past 1 for some of these values. Lower them.")
    excess = np.where(is_overfull, life.transitions * (1 - 1 / survival.clip(1)), 0)
    return _Life(life.fecundity + excess, life.transitions - excess)


def _lifetime_offspring(offspring: Array, transitions: Array) -> Array:
    """The net reproductive rate R₀ (Caswell 2001, section 5.3), `type × patch × column`."""
    step = np.moveaxis(transitions, (0, 1), (-2, -1)) * _MORTAL
    time_in_stage = np.linalg.inv(np.eye(len(transitions)) - step)
    next_generation = np.moveaxis(offspring, (0, 1), (-2, -1)) @ time_in_stage
    if not offspring[1:].any():
        return next_generation[..., 0, 0]
    return abs(np.linalg.eigvals(next_generation)).max(axis=-1)
