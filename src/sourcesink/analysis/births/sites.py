"""Each site's vital rates, and whether its records can carry a verdict on births."""

from dataclasses import dataclass

import numpy as np

from sourcesink.analysis.births.cohorts import Cohorts
from sourcesink.analysis.births.fecundity import Evidence, Fecundity
from sourcesink.analysis.births.findings import (
    NoAdultsToCompare,
    TooFewBreedingSeasons,
    TooFewYoungReturned,
    YoungMisfit,
)
from sourcesink.analysis.births.timetable import Timetable
from sourcesink.analysis.births.yearly import Returns, Yearly, with_gaps_filled, yearly_survival
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.findings import NoWholeYear, Obstacle
from sourcesink.analysis.models import Models
from sourcesink.analysis.series import FEWEST_INTERVALS, thinness
from sourcesink.analysis.study import Study
from sourcesink.captures.model import Captures
from sourcesink.captures.young import is_newborn
from sourcesink.estimation.built_in import is_adult
from sourcesink.ledger import Array

FEWEST_RETURNS = 5
"""Marked young seen again as adults. With fewer, their survival is mostly the prior's."""
_FEWEST_NEW_ADULTS = 0.02
"""Of the adults caught. A study that marks fewer is not catching those without a mark."""
_FAINT = 0.2
"""Of the usual chance of being seen again. Below it, as when a site is not visited again, a
period's returns are too few to measure survival."""
_BROOD_MATES = 1.5
"""Nest mates share their luck, which records of single animals do not show. This is the factor on
a variance for broods of six whose fates have a correlation of 0.1."""
_MISFIT_ERRORS = 4
_MISFIT_SHARE = 0.2
"""A model misfits the young if it misses their returns by both so many standard errors and this
share. Hidden classes and absence, which the expectation only approximates, stay within that."""


@dataclass(frozen=True)
class SiteRates:
    adult_survival: Yearly
    """Over each interval."""
    young_per_adult: Yearly
    young_survival: Yearly | None
    """To breeding age. None if too few marked young were seen again."""
    marked_young: float
    periods: Array
    """The places of those that have all the rates."""
    obstacle: Obstacle | None


def counts_all_adults(study: Study) -> bool:
    """False if only the young are marked, so that the adults without a mark go uncounted."""
    captures = study.captures
    adult = is_adult(captures)
    new = captures.caught(adult & captures.is_first).sum()
    return study.counts is not None or bool(new > _FEWEST_NEW_ADULTS * captures.caught(adult).sum())


def rates_of_site(
    study: Study,
    models: Models,
    budget: Budget,
    timetable: Timetable,
    cohorts: Cohorts,
    fecundity: Fecundity,
    site: int,
    rng: np.random.Generator,
) -> SiteRates:
    captures = study.captures
    adults = _adult_returns(captures, timetable, cohorts, site, budget.of_residents)
    young = _young_returns(captures, timetable, cohorts, site)

    def yearly(survival: Array, returns: Returns) -> Yearly:
        own = with_gaps_filled(survival[:, :, site])
        return yearly_survival(own, returns, timetable, models.c_hat, rng)

    def in_each_period(is_so: Array) -> Array:
        return np.asarray(is_so @ timetable.in_period > 0)

    young_per_adult = fecundity.by_site[site]
    is_complete = _could_return(adults, timetable) & in_each_period(fecundity.is_known[:, site])
    young_survival = None
    if young.returned.sum() >= FEWEST_RETURNS:
        young_survival = yearly(cohorts.young_survival, young)
        had_young = in_each_period(young_per_adult.seen[0] > 0)
        is_complete &= _could_return(young, timetable) | ~had_young

    obstacle = (
        thinness(study, budget, site)
        or _fault_with_the_young(study, young, fecundity.evidence, models.c_hat)
        or _shortness(timetable, int(is_complete.sum()))
    )
    return SiteRates(
        adult_survival=yearly(cohorts.adult_survival, adults),
        young_per_adult=young_per_adult,
        young_survival=young_survival,
        marked_young=float(young.released.sum()),
        periods=np.flatnonzero(is_complete),
        obstacle=obstacle,
    )


def _could_return(returns: Returns, timetable: Timetable) -> Array:
    """For each period, whether animals were released with a fair chance of being seen again."""
    released = returns.released @ timetable.in_period
    chance = returns.expected @ timetable.in_period / released.clip(1)
    if not chance.any():
        return np.zeros(len(chance), bool)
    return np.asarray(chance > _FAINT * np.median(chance[chance > 0]))


def _adult_returns(
    captures: Captures, timetable: Timetable, cohorts: Cohorts, site: int, of_residents: bool
) -> Returns:
    released = is_adult(captures) & captures.is_release
    if of_residents:
        released &= ~captures.is_first
    return Returns(
        released=captures.caught(released)[timetable.starts, site],
        returned=captures.caught(released & ~captures.is_last)[timetable.starts, site],
        chance=cohorts.adult_return[:, :, site],
    )


def _young_returns(
    captures: Captures, timetable: Timetable, cohorts: Cohorts, site: int
) -> Returns:
    released = is_newborn(captures) & captures.is_release
    grew_up = np.isin(captures.record, captures.record[is_adult(captures)])
    return Returns(
        released=captures.caught(released)[timetable.starts, site],
        returned=captures.caught(released & grew_up)[timetable.starts, site],
        chance=cohorts.young_return[:, :, site],
        kinship=_BROOD_MATES,
    )


def _fault_with_the_young(
    study: Study, young: Returns, evidence: Evidence, c_hat: float
) -> Obstacle | None:
    returned = float(young.returned.sum())
    if returned < FEWEST_RETURNS:
        # With breeding records, a range of survival can take the place of the marks.
        if evidence is Evidence.RECORDS:
            return None
        return TooFewYoungReturned(float(young.released.sum()), returned)
    if evidence is not Evidence.RECORDS and not counts_all_adults(study):
        return NoAdultsToCompare()

    expected = float(young.expected.sum())
    allowed = max(_MISFIT_ERRORS * np.sqrt(c_hat * max(expected, 1)), _MISFIT_SHARE * expected)
    if abs(returned - expected) > allowed:
        return YoungMisfit(returned, expected)
    return None


def _shortness(timetable: Timetable, complete: int) -> Obstacle | None:
    """One whole year will do with seasons, as it does for the budget."""
    if not timetable.periods:
        return NoWholeYear(years=timetable.steps.sum() / timetable.steps_in_a_cycle)
    needed = FEWEST_INTERVALS if timetable.season is None else 1
    if complete < needed:
        return TooFewBreedingSeasons(complete, needed)
    return None
