"""Capture histories drawn from a process, for every design.

`from_first_captures` keeps a study's first captures and draws what follows, as a parametric
bootstrap needs. A `Population` follows marked and unmarked animals alike, as a virtual study
needs. Both take a `Process`, its chances (from `chances_from`, or from `given.process_at`), and a
*plan*: the `Captures` whose occasions, visits, effort and covariates the result shares, and whose
records are the animals of the process. Each simulated animal copies the traits of one of those.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sourcesink.captures.model import Captures
from sourcesink.ledger import Array
from sourcesink.likelihood import observations
from sourcesink.likelihood.observations import Cases
from sourcesink.likelihood.process import Process
from sourcesink.state import TINY


class Entrants(NamedTuple):
    """Animals that join the population, present at a site."""

    animal: Array
    """For each, the animal of the process whose rates it has."""
    site: Array


class Living(NamedTuple):
    animal: Array
    """For each, the animal of the process whose rates it has."""
    state: Array


class Lives(NamedTuple):
    """What became of each animal that was alive at the start of an interval."""

    animal: Array
    before: Array
    """Its state."""
    after: Array


def from_first_captures(
    plan: Captures,
    process: Process,
    chances: Array,
    record: Array,
    rng: np.random.Generator,
    removal: float = 0.0,
) -> Captures:
    """One animal for each entry of `record`, first caught when and where that record was.

    With visits, those of the first occasion are drawn too, given that there was a capture.
    `removal` is the chance that an animal is not released after a detection.
    """
    first = plan.is_first
    marking = plan.occasion[first][record]
    site = plan.site[first][record]
    animals = Population(process, chances, rng, removal)
    for occasion in range(len(plan.occasions)):
        new = marking == occasion
        opening_turn = animals.add_caught(Entrants(record[new], site[new]), occasion)
        animals.trap(occasion, opening_turn)
        animals.live_through(occasion)
    return animals.as_captures(plan)


def _choose(weights: Array, rng: np.random.Generator) -> Array:
    """For each row, a column, drawn in proportion to the weights."""
    thresholds = weights.cumsum(axis=1)
    draws = rng.random((len(weights), 1)) * thresholds[:, -1:]
    return np.asarray((draws >= thresholds[:, :-1]).sum(axis=1))


class Population:
    """The living animals, each with a tag and a state, and the log of what was seen of any."""

    def __init__(
        self, process: Process, chances: Array, rng: np.random.Generator, removal: float = 0.0
    ) -> None:
        self._process = process
        self._chances = chances
        self._transition = process.transition.values(chances)
        self._rng = rng
        self._removal = removal
        # For the living:
        self._tag = np.zeros(0, int)
        self._state = np.zeros(0, int)
        # For every tag:
        self._animal = np.zeros(0, int)
        self._is_marked = np.zeros(0, bool)
        self._is_removed = np.zeros(0, bool)
        self._recovered = np.zeros(0, int)
        self._detections: list[Array] = [np.zeros((0, 3), int)]
        """Rows of a tag, a visit and a site."""

    @property
    def living(self) -> Living:
        return Living(self._animal[self._tag], self._state)

    def add(self, entrants: Entrants, hidden: Array | None = None) -> None:
        """Add unmarked animals. By default they fall into hidden classes by their shares."""
        if hidden is None:
            hidden = _choose(self._chances[self._process.class_shares(entrants.animal)], self._rng)
        new = len(hidden)
        states = self._process.states.present_at(entrants.site)
        self._state = np.append(self._state, states[np.arange(new), hidden])
        self._tag = np.append(self._tag, len(self._animal) + np.arange(new))
        self._animal = np.append(self._animal, entrants.animal)
        self._is_marked = np.append(self._is_marked, np.zeros(new, bool))
        self._is_removed = np.append(self._is_removed, np.zeros(new, bool))
        self._recovered = np.append(self._recovered, np.full(new, -1))

    def add_caught(self, entrants: Entrants, occasion: int) -> Array:
        """Add animals that are sure to be caught. For all the living: the first visit, or -1."""
        opening_turn = np.full(len(self._tag), -1)
        new = len(entrants.site)
        if not self._process.schedule.has_visits or new == 0:
            self.add(entrants)
            return np.append(opening_turn, np.zeros(new, int))

        cases = Cases(entrants.animal, np.full(new, occasion), entrants.site, np.zeros(new, bool))
        factors = observations.first_detections(self._process, cases)
        factors = observations.with_class_share(self._process, cases, factors)
        weights = self._chances[factors].prod(axis=-1) + TINY
        choice = _choose(weights.reshape(new, -1), self._rng)
        hidden, turn = np.unravel_index(choice, weights.shape[1:])
        self.add(entrants, hidden)
        return np.append(opening_turn, turn)

    def trap(self, occasion: int, opening_turn: Array | None = None) -> None:
        """Make the occasion's visits. An animal with an `opening_turn` is first caught then."""
        states = self._process.states
        is_present = self._state < states.sites * states.classes
        tag = self._tag[is_present]
        site, hidden = np.divmod(self._state[is_present], states.classes)
        opening = np.full(len(tag), -1) if opening_turn is None else opening_turn[is_present]
        cases = Cases(self._animal[tag], np.full(len(tag), occasion), site, self._is_marked[tag])

        def chance_by_visit(*, just_caught: bool) -> Array:
            places = observations.visit_chances(self._process, cases, just_caught).caught
            return np.asarray(self._chances[places[np.arange(len(tag)), hidden]])

        at_first = chance_by_visit(just_caught=False)
        again = chance_by_visit(just_caught=True)
        just_caught = np.zeros(len(tag), bool)
        for turn, visit in enumerate(self._process.schedule.visits[occasion]):
            chance = np.where(just_caught, again[:, turn], at_first[:, turn])
            caught = np.where(turn <= opening, turn == opening, self._rng.random(len(tag)) < chance)
            caught &= ~self._is_removed[tag]
            just_caught |= caught
            self._is_removed[tag[caught]] = self._rng.random(caught.sum()) < self._removal
            visits = np.full(caught.sum(), visit)
            self._detections.append(np.column_stack([tag[caught], visits, site[caught]]))
        self._is_marked[tag[just_caught]] = True
        self._keep(~self._is_removed[self._tag])

    def live_through(self, interval: int) -> Lives:
        """Draw each animal's next state. After the study's last interval, nothing happens."""
        process = self._process
        states = process.states
        animal, state = self.living
        if interval == len(process.schedule.lengths):
            return Lives(animal, state, state)
        kind = process.transition_kind[process.classes.number[animal], interval]
        next_state = _choose(self._transition[kind, state], self._rng)
        if states.recoveries:
            is_reported = (next_state == states.found_dead) & self._is_marked[self._tag]
            self._recovered[self._tag[is_reported]] = interval
        self._state = next_state
        self._keep(next_state < len(states.living))
        return Lives(animal, state, next_state)

    def _keep(self, which: Array) -> None:
        self._tag = self._tag[which]
        self._state = self._state[which]

    def as_captures(self, plan: Captures) -> Captures:
        """A record for each animal that was caught."""
        detections = np.concatenate(self._detections)
        # They were logged in order of time, which a stable sort by tag keeps.
        tag, visit, site = detections[np.argsort(detections[:, 0], kind="stable")].T
        occasion = self._process.schedule.occasion[visit]
        opens_capture = (np.diff(tag, prepend=-1) != 0) | (np.diff(occasion, prepend=-1) != 0)
        tags, record = np.unique(tag[opens_capture], return_inverse=True)
        animal = self._animal[tags]
        visits = None
        if plan.visits is not None:
            visits = replace(plan.visits, capture=np.cumsum(opens_capture) - 1, visit=visit)
        young = None
        if plan.young is not None:
            # One that was missed in the step of its birth is marked like any other animal.
            marking = occasion[np.diff(tag, prepend=-1) != 0]
            young = plan.young[animal] & (marking == plan.occasion[plan.is_first][animal])
        return replace(
            plan,
            record=record,
            occasion=occasion[opens_capture],
            site=site[opens_capture],
            count=np.ones(len(tags)),
            released=~self._is_removed[tags],
            pattern=plan.pattern[animal],
            traits=plan.traits.iloc[animal].reset_index(drop=True),
            patch=None,
            visits=visits,
            young=young,
            recovered=None if plan.recovered is None else self._recovered[tags],
        )
