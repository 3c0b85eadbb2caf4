"""What a field worker sees of a population, as the tables and keywords that `analyze` takes."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from worlds.population import Animals, Census, Population

FIRST_YEAR = 2001
TRAP_NIGHTS = 100
"""What the effort table records for an effort of 1."""
UNTAGGED = -1


@dataclass(frozen=True)
class Fieldwork:
    """How a population is sampled. A chance of capture is per visit, at an effort of 1."""

    occasions: int = 12
    visits: int = 1
    capture: float = 0.5
    """Of a typical adult that has never been caught."""
    young_capture: float = 0.0
    """Of an animal born in this step. Its age can be told in the hand."""
    immature_capture: float = 0.0
    """Of one that is older but does not breed yet. It looks like an adult."""
    trap_response: float = 1.0
    """The factor on the odds of capture, for life, after the first capture."""
    catchability_sd: float = 0.0
    """The SD between animals of the logit of capture. Each keeps its own for life."""
    tag_loss: float = 0.0
    """Per step. An animal that has lost its tag is taken for a new one."""
    effort: tuple[tuple[float, ...], ...] | None = None
    """`site × occasion`. 0 is not sampled."""
    last_transients: tuple[int, ...] | None = None
    """At each site, the strangers present at any one visit of the last occasion. Their number
    rises evenly from 0 at the first. Each is there for one visit only."""
    nests_watched: tuple[float, ...] | None = None
    """At each site, the share of nests whose young are counted for the breeding records."""
    rings_nestlings: bool = False
    """Whether all the young of the watched nests are marked."""
    dated: bool = False
    """Whether the records have a date in each month, in place of occasions."""
    told: dict[str, Any] = field(default_factory=dict)
    """Keywords for what the worker knows of the species."""

    @property
    def marks_young(self) -> bool:
        return self.young_capture > 0 or self.rings_nestlings


class Study(NamedTuple):
    """To be analysed by `analyze(study.records, **study.keywords)`."""

    records: pd.DataFrame
    keywords: dict[str, Any]


def observe(
    population: Population, censuses: list[Census], work: Fieldwork, rng: np.random.Generator
) -> Study:
    """The study that this fieldwork makes of these animals."""
    worker = _Worker(population, censuses, work, rng)
    for occasion, census in enumerate(censuses):
        if work.nests_watched:
            worker.watch_nests(occasion, census)
        for visit in range(work.visits):
            worker.trap(occasion, visit, census.animals)
            if work.last_transients:
                worker.trap_transients(occasion, visit)
        worker.lose_tags()
    return Study(worker.records(), worker.keywords())


class _Catch(NamedTuple):
    """The animals handled at one visit."""

    occasion: int
    visit: int
    tag: np.ndarray
    site: np.ndarray
    age: np.ndarray


class _Worker:
    """The tags that animals wear, and the notebook."""

    def __init__(
        self,
        population: Population,
        censuses: list[Census],
        work: Fieldwork,
        rng: np.random.Generator,
    ) -> None:
        self.population = population
        self.work = work
        self.rng = rng
        self.site_names = population.each("name")
        self.sites = np.arange(len(population.sites))
        self.effort = np.ones((len(self.sites), work.occasions))
        if work.effort:
            self.effort = np.array(work.effort)
        self.occasion_labels = np.arange(work.occasions) + 1
        if population.steps_per_year == 1:
            self.occasion_labels = np.arange(work.occasions) + FIRST_YEAR

        ever_lived = 1 + max(census.animals.identity.max() for census in censuses)
        self.tag = np.full(ever_lived, UNTAGGED)
        self.was_caught = np.zeros(ever_lived, dtype=bool)
        self.boldness = rng.normal(0, work.catchability_sd, ever_lived)
        self.tags_used = 0
        self.catches: list[_Catch] = []
        self.breeding: list[dict[str, Any]] = []

    def watch_nests(self, occasion: int, census: Census) -> None:
        is_visited = self.effort[:, occasion] > 0
        share = (np.array(self.work.nests_watched) * is_visited)[census.nest_sites]
        is_watched = self.rng.random(len(share)) < share
        young = census.animals.only(census.animals.age == 0)
        counted = young.only(is_watched[young.nest])
        for site in self.sites[is_visited]:
            self.breeding.append(
                {
                    "occasion": self.occasion_labels[occasion],
                    "site": self.site_names[site],
                    "young": np.sum(counted.site == site),
                    "pairs": np.sum(census.nest_sites[is_watched] == site),
                }
            )
        if self.work.rings_nestlings:
            self._handle(occasion, 0, counted)

    def trap(self, occasion: int, visit: int, animals: Animals) -> None:
        typical = np.select(
            [animals.age == 0, animals.age < self.population.maturity],
            [self.work.young_capture, self.work.immature_capture],
            default=self.work.capture,
        )
        log_odds = logit(typical) + self.boldness[animals.identity]
        log_odds[self.was_caught[animals.identity]] += np.log(self.work.trap_response)
        chance = _with_effort(expit(log_odds), self.effort[animals.site, occasion])
        self._handle(occasion, visit, animals.only(self.rng.random(len(chance)) < chance))

    def trap_transients(self, occasion: int, visit: int) -> None:
        present = np.array(self.work.last_transients) * occasion / (self.work.occasions - 1)
        chance = _with_effort(self.work.capture, self.effort[:, occasion])
        site = np.repeat(self.sites, self.rng.poisson(present * chance))
        age = np.full_like(site, self.population.maturity)
        self.catches.append(_Catch(occasion, visit, self._new_tags(len(site)), site, age))

    def lose_tags(self) -> None:
        self.tag[self.rng.random(len(self.tag)) < self.work.tag_loss] = UNTAGGED

    def records(self) -> pd.DataFrame:
        """A row for each capture, with only the columns that this worker could fill."""
        sizes = [len(catch.tag) for catch in self.catches]
        occasion = np.repeat([catch.occasion for catch in self.catches], sizes)
        columns = {"animal": np.concatenate([catch.tag for catch in self.catches])}
        if self.work.dated:
            columns["date"] = self._monthly_dates()[occasion]
        else:
            columns["occasion"] = self.occasion_labels[occasion]
        columns["site"] = self.site_names[np.concatenate([catch.site for catch in self.catches])]
        if self.work.visits > 1:
            columns["visit"] = np.repeat([catch.visit + 1 for catch in self.catches], sizes)
        if self.work.marks_young:
            age = np.concatenate([catch.age for catch in self.catches])
            columns["age"] = np.where(age == 0, "young", "adult")
        return pd.DataFrame(columns)

    def keywords(self) -> dict[str, Any]:
        keywords = dict(self.work.told)
        if self.work.dated:
            keywords["sessions"] = "month"
        if self.work.visits > 1:
            keywords["visit"] = "visit"
        if self.work.effort:
            keywords["effort"] = self._effort_table()
        if self.work.marks_young:
            keywords["young"] = "age=young"
        if self.population.maturity > 1:
            keywords["maturity"] = self.population.maturity
        if self.work.nests_watched:
            keywords["breeding"] = pd.DataFrame(self.breeding)
        return keywords

    def _handle(self, occasion: int, visit: int, caught: Animals) -> None:
        untagged = caught.identity[self.tag[caught.identity] == UNTAGGED]
        self.tag[untagged] = self._new_tags(len(untagged))
        self.was_caught[caught.identity] = True
        tags = self.tag[caught.identity]
        self.catches.append(_Catch(occasion, visit, tags, caught.site, caught.age))

    def _new_tags(self, number: int) -> np.ndarray:
        self.tags_used += number
        return np.arange(self.tags_used - number, self.tags_used) + 1

    def _monthly_dates(self) -> np.ndarray:
        """A day near the middle of each month, as the weather allows."""
        months = np.datetime64(f"{FIRST_YEAR}-01") + np.arange(self.work.occasions)
        days = self.rng.integers(10, 18, size=len(months))
        return (months.astype("datetime64[D]") + days).astype(str)

    def _effort_table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "occasion": np.tile(self.occasion_labels, len(self.sites)),
                "site": np.repeat(self.site_names, self.work.occasions),
                "effort": TRAP_NIGHTS * self.effort.ravel(),
            }
        )


def _with_effort(chance: np.ndarray | float, effort: np.ndarray) -> np.ndarray:
    """Each unit of effort is an independent try at the animal."""
    return 1 - (1 - chance) ** effort
