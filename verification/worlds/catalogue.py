"""The worlds: a population, the fieldwork done on it, and what those data can show."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from worlds import populations
from worlds.fieldwork import Fieldwork, Study, observe
from worlds.population import Population, live


@dataclass(frozen=True)
class World:
    name: str
    population: Population
    fieldwork: Fieldwork
    shows_truth: bool = True
    """False if the data can at best bound the truth, so that a verdict may be withheld."""
    condition: str | None = None
    """Only if a population with another truth would give the very same data. No method can then
    be right in both, so the answer must state what it assumes: text that matches this pattern."""

    def study(self, number: int) -> Study:
        """The same study for the same name and number, whatever else is run."""
        rng = np.random.default_rng([zlib.crc32(self.name.encode()), number])
        censuses = live(self.population, self.fieldwork.occasions, rng)
        return observe(self.population, censuses, self.fieldwork, rng)


# Patterns within one sentence, loose enough to leave the wording free.
_RECRUITS_ARE_LOCAL = r"born elsewhere|natal dispersal|young[^.]*(leav|dispers)"

_ADULTS = Fieldwork()
_VISITS = Fieldwork(visits=3, capture=0.25)
_NESTS_COUNTED = Fieldwork(nests_watched=(0.3, 0.3))
_YOUNG_TRAPPED = Fieldwork(young_capture=0.5)
_NESTLINGS_RINGED = Fieldwork(nests_watched=(0.4, 0.7), rings_nestlings=True)
"""Nests are harder to find at the better site, so the ringing totals favour the worse."""

_ONE_SITE_SKIPPED = (
    (1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1),
    (0, 1, 0, 0, 1, 1, 1, 0, 1, 0, 1, 1),
)
_IN_TURNS = ((0, 1, 1) * 4, (1, 0, 1) * 4, (1, 1, 0) * 4)
_RISING_EFFORT = (
    (0.5, 0.6, 0.6, 0.9, 1.0, 0.9, 1.3, 1.5, 1.4, 1.8, 2.0, 2.0),
    (0.7, 0.7, 0.9, 0.8, 1.0, 1.2, 1.1, 1.2, 1.5, 1.4, 1.6, 1.7),
)

_ASSUMPTIONS_HOLD = [
    World("source-and-sink", populations.SOURCE_AND_SINK, _ADULTS),
    World("steady", populations.STEADY, _ADULTS),
    World("uneven-movement", populations.UNEVEN_MOVEMENT, _ADULTS),
    World("variable-years", populations.VARIABLE, _ADULTS),
]

_YOUNG_UNMARKED = [
    World(
        "adults-only",
        populations.NATAL_DISPERSAL,
        _ADULTS,
        shows_truth=False,
        condition=_RECRUITS_ARE_LOCAL,
    ),
    # The survival of the young may be anything from 0 to that of adults.
    World("adults-and-nests", populations.NATAL_DISPERSAL, _NESTS_COUNTED, shows_truth=False),
    World(
        "adults-nests-and-range",
        populations.NATAL_DISPERSAL,
        replace(_NESTS_COUNTED, told={"young_survival": "0.24:0.32"}),
    ),
]

_YOUNG_MARKED = [
    World("young-marked", populations.NATAL_DISPERSAL, _YOUNG_TRAPPED),
    World("fed-from-outside", populations.FED_FROM_OUTSIDE, _YOUNG_TRAPPED),
    World("young-variable-years", populations.VARIABLE_NATAL_DISPERSAL, _NESTLINGS_RINGED),
    World("some-nests-ringed", populations.NATAL_DISPERSAL, _NESTLINGS_RINGED),
    World("breeding-at-2", populations.LATE_BREEDER, _NESTLINGS_RINGED),
    World(
        "breeding-at-2-yearlings-caught",
        populations.LATE_BREEDER,
        replace(_NESTLINGS_RINGED, immature_capture=0.25),
    ),
    World("elusive-young-visits", populations.NATAL_DISPERSAL, replace(_VISITS, young_capture=0.1)),
    World("bold-young-visits", populations.NATAL_DISPERSAL, replace(_VISITS, young_capture=0.5)),
    World(
        "elusive-young-nests",
        populations.NATAL_DISPERSAL,
        replace(_NESTS_COUNTED, young_capture=0.2),
    ),
    # With neither visits nor nests, many elusive young look just like a few catchable ones.
    World(
        "elusive-young",
        populations.NATAL_DISPERSAL,
        Fieldwork(young_capture=0.2),
        shows_truth=False,
    ),
    World(
        "bold-young", populations.NATAL_DISPERSAL, Fieldwork(young_capture=0.8), shows_truth=False
    ),
    World("both-fed", populations.BOTH_FED, _NESTLINGS_RINGED),
]

_TRANSIENTS = [
    World("transients", populations.STEADY, Fieldwork(last_transients=(250, 0))),
    World("transients-visits", populations.STEADY, replace(_VISITS, last_transients=(200, 0))),
    World(
        "transients-in-sink-visits",
        populations.STRONG_SOURCE,
        replace(_VISITS, last_transients=(0, 200)),
    ),
]

_TRAP_HAPPY_VISITS = Fieldwork(visits=4, capture=0.15, trap_response=3)
_TRAP_SHY_VISITS = Fieldwork(visits=4, capture=0.3, trap_response=1 / 3)


def _hidden_trap_response(name: str, capture: float, response: float) -> World:
    """Without visits, nothing measures the chance of a first capture."""
    fieldwork = Fieldwork(capture=capture, trap_response=response)
    return World(name, populations.STEADY, fieldwork, shows_truth=False)


_TRAP_RESPONSE = [
    _hidden_trap_response("trap-happy", capture=0.3, response=3),
    _hidden_trap_response("trap-shy", capture=0.5, response=1 / 3),
    _hidden_trap_response("very-trap-happy", capture=0.2, response=6),
    _hidden_trap_response("very-trap-shy", capture=0.6, response=1 / 6),
    World("trap-happy-visits", populations.STEADY, _TRAP_HAPPY_VISITS),
    World("trap-shy-visits", populations.STEADY, _TRAP_SHY_VISITS),
    World("trap-shy-source-visits", populations.STRONG_SOURCE, _TRAP_SHY_VISITS),
]

_SEASONS = [
    World("monthly-dates", populations.YEARLY_BREEDER, Fieldwork(49, capture=0.35, dated=True)),
    # It starts at the low of one year and ends at the peak of another.
    World(
        "monthly-cycle", populations.YEARLY_BREEDER, Fieldwork(54, capture=0.35, told={"cycle": 12})
    ),
]

_UNEVEN_SAMPLING = [
    World("skipped-site", populations.STRONG_SOURCE, Fieldwork(effort=_ONE_SITE_SKIPPED)),
    World("sites-in-turns", populations.THREE_SITES, Fieldwork(effort=_IN_TURNS)),
    World("rising-effort", populations.STEADY, Fieldwork(capture=0.4, effort=_RISING_EFFORT)),
    World("unequal-catchability", populations.STEADY, Fieldwork(capture=0.4, catchability_sd=1)),
    World(
        "unequal-catchability-visits",
        populations.STRONG_SOURCE,
        Fieldwork(visits=4, capture=0.2, catchability_sd=1),
    ),
    World("lost-tags", populations.STRONG_SOURCE, Fieldwork(tag_loss=0.1)),
]

_YOUNG_MARKED_AND_FAULTS = [
    World(f"young-{name}", populations.NATAL_DISPERSAL, replace(_NESTLINGS_RINGED, **fault))
    for name, fault in {
        "lost-tags": {"tag_loss": 0.05},
        "skipped-site": {"effort": _ONE_SITE_SKIPPED},
        "rising-effort": {"capture": 0.4, "effort": _RISING_EFFORT},
        "unequal-catchability": {"capture": 0.4, "catchability_sd": 1},
        "trap-happy": {"capture": 0.3, "trap_response": 3},
        "transients": {"last_transients": (250, 0)},
    }.items()
]

WORLDS = {
    world.name: world
    for world in (
        *_ASSUMPTIONS_HOLD,
        *_YOUNG_UNMARKED,
        *_YOUNG_MARKED,
        *_TRANSIENTS,
        *_TRAP_RESPONSE,
        *_SEASONS,
        *_UNEVEN_SAMPLING,
        *_YOUNG_MARKED_AND_FAULTS,
    )
}
