"""A short lesson on each of the four models. The student answers by moving the controls."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import sourcesink
from sourcesink.result import Result
from sourcesink.scenario.model import Scenario


class Gauge(NamedTuple):
    label: str
    read: Callable[[Scenario, Result], float]


class Question(NamedTuple):
    task: str
    start: Mapping[str, Any]
    """Changes to the lesson's preset."""
    answer: Mapping[str, float]
    """The keys that the student can move, with values that solve it."""
    gauge: Gauge
    goal: tuple[float, float]
    """The range in which the gauge must end."""
    moral: str


class Lesson(NamedTuple):
    title: str
    preset: str
    story: str
    questions: tuple[Question, ...]


def _settled_sink(_: Scenario, run: Result) -> float:
    return run.headline["equilibrium"][1] if "equilibrium" in run.headline else math.inf


def _growth(row: int) -> Callable[[Scenario, Result], float]:
    return lambda scenario, _: sourcesink.growth(scenario).headline["growth"][row]


_SINK = Gauge("Animals in the sink in the long run", _settled_sink)
_ETA = Gauge("η at the end", lambda _, run: run.summary["eta"]["final"])
_WHOLE = Gauge("Long-run growth of the whole population", _growth(0))
_FLOOD_ZONE = Gauge("Long-run growth of the flood zone alone", _growth(1))
_BEST = Gauge(
    "Growth at the best allocation", lambda s, _: sourcesink.optimize(s).summary["growth"]
)
_ABOVE_1 = (1 + 1e-9, math.inf)

LESSONS = (
    Lesson(
        "A source feeds a sink",
        "exercise",
        "In the source, births outnumber deaths, but there is room for only 25 animals. The ten "
        "left over each year move to the sink, where deaths outnumber births (after Pulliam 1988).",
        (
            Question(
                "The sink settles at 100 animals. Change its death rate so that it settles at 50.",
                {"steps": 60},
                {"patches.sink.death": 0.6},
                _SINK,
                (49, 51),
                "The sink settles where its yearly loss equals the ten arrivals. It now loses 0.2 "
                "per animal, and 10 / 0.2 is 50.",
            ),
            Question(
                "Keep the sink a sink, but let it settle at ten times the source's 25 or more.",
                {"steps": 100},
                {"patches.sink.birth": 0.47},
                _SINK,
                (249.9, 1e6),
                "A survey would find nine animals in ten in the habitat that cannot sustain them. "
                "Numbers say little about quality: look at local growth.",
            ),
            Question(
                "Leave the sink alone, and empty it by changing only the source.",
                {"steps": 60},
                {"patches.source.death": 0.65},
                _SINK,
                (0, 0.01),
                "Once the source has no surplus, the sink drains, though nothing there has "
                "changed. A reserve drawn around the larger population would have failed.",
            ),
        ),
    ),
    Lesson(
        "A sink becomes the source",
        "habitat-ratio",
        "Birds of type d do best in deciduous oak, and type e in evergreen oak. All the young "
        "share one pool, so the commoner habitat decides which type spreads. When η is above 1, "
        "deciduous oak produces more for its size (after Ashander and others, 2010).",
        (
            Question(
                "Evergreen oak has room for 1,000 birds. Add deciduous oak until it is the source "
                "by the end of the run.",
                {"patches.deciduous.capacity": 1000},
                {"patches.deciduous.capacity": 1600},
                _ETA,
                _ABOVE_1,
                "No tree changed in quality. With more deciduous oak, d spreads, and birds of "
                "type d make deciduous oak the better habitat.",
            ),
            Question(
                "With room for 1,380 there seems to be no inversion. Is that final? Wait longer.",
                {"patches.deciduous.capacity": 1380, "steps": 120},
                {"steps": 250},
                _ETA,
                _ABOVE_1,
                "Type d spreads at any capacity above 1,333, but slowly near that threshold. A "
                "study can end long before the inversion that is already under way.",
            ),
            Question(
                "At 1,300, below the threshold, waiting is no use. Let more of the young stay "
                "where they hatched.",
                {"patches.deciduous.capacity": 1300, "steps": 300},
                {"dispersal.philopatry": 0.5},
                _ETA,
                _ABOVE_1,
                "Philopatry keeps each type in the habitat that suits it, so d needs less "
                "deciduous oak to hold its own.",
            ),
        ),
    ),
    Lesson(
        "Two sinks make a population",
        "sinks-only",
        "In the risky habitat an adult leaves 5 young in most years, but one year in three nearly "
        "all die. In the safe habitat it always leaves 0.7. Alone, either ends in extinction "
        "(after Jansen and Yoshimura 1998).",
        (
            Question(
                "All the young go to the risky habitat. Share them out so that the population "
                "grows.",
                {"dispersal.shares": {"risky": 1, "safe": 0}, "steps": 60},
                {"dispersal.shares.risky": 0.9},
                _WHOLE,
                _ABOVE_1,
                "Growth multiplies from year to year, so one year near zero undoes many good "
                "ones. A few young in the safe habitat take the zero away.",
            ),
            Question(
                "Now find the best share: reach a growth of 1.449.",
                {"dispersal.shares": {"risky": 0.2, "safe": 0.8}, "steps": 60},
                {"dispersal.shares.risky": 0.62},
                _WHOLE,
                (1.449, math.inf),
                "The best share is 62%. It gives up young in good years to lose fewer in bad "
                "ones, as insurance does.",
            ),
            Question(
                "Make catastrophes just common enough that no allocation can save the population.",
                {"steps": 60},
                {"patches.risky.catastrophe.probability": 0.52},
                _BEST,
                (0.93, 1),
                "Beyond about one year in two, the whole curve lies under 1. Spreading the risk "
                "has its limits.",
            ),
        ),
    ),
    Lesson(
        "Rare floods make a sink",
        "flood",
        "Between floods, beetles of the flood zone grow by 1.03 a step, a little faster than in "
        "the upland. A flood comes about one step in eleven, and leaves 8% of them (after "
        "Johnson 2004).",
        (
            Question(
                "Make floods rarer, until the flood zone could stand alone.",
                {"steps": 60, "replicates": 200},
                {"patches.flood_zone.catastrophe.probability": 0.01},
                _FLOOD_ZONE,
                _ABOVE_1,
                "It takes 85 ordinary steps to make good one flood. Most short studies would see "
                "no flood, and call this sink a source.",
            ),
            Question(
                "Keep the floods as they are. How many beetles would have to survive each one?",
                {"steps": 60, "replicates": 200},
                {"patches.flood_zone.catastrophe.adult_survival": 0.75},
                _FLOOD_ZONE,
                (1, 1.01),
                "About three in four, which is more than survive an ordinary step. Ten steps at "
                "1.03 can pay for only a mild loss.",
            ),
            Question(
                "The upland keeps the flood zone going. Lower its births until the whole "
                "population declines.",
                {"steps": 60, "replicates": 200},
                {"patches.upland.birth": 0.3},
                _WHOLE,
                (0, 1),
                "A small change was enough. The upland must grow by more than 1, because it also "
                "pays for the beetles that it sends into the floods.",
            ),
        ),
    ),
)
