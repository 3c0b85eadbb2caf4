"""The young per adult: from breeding records, or else from the catch."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from sourcesink.analysis.births.cohorts import Cohorts
from sourcesink.analysis.births.records import USUAL_CLUMPING
from sourcesink.analysis.births.timetable import Timetable
from sourcesink.analysis.births.yearly import Yearly, with_gaps_filled
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.rates import LOWEST_CAPTURE
from sourcesink.analysis.sampling import USUAL_CATCH
from sourcesink.analysis.study import Study
from sourcesink.analysis.support import young_show_their_catchability
from sourcesink.captures.model import Captures
from sourcesink.captures.young import is_newborn
from sourcesink.estimation.built_in import is_adult
from sourcesink.ledger import Array

_LEAST_SHARE_GROWN = 0.1
"""Of the animals that pass for adults. A lower estimate is the chance of a few immatures."""


class Evidence(StrEnum):
    """What the young per adult rest on."""

    RECORDS = "breeding records"
    VISITS = "the catch, with visits"
    CATCH = "the catch"
    """With the young assumed to be as catchable as adults."""


class _Counted(NamedTuple):
    young: Array
    """`interval × site`."""
    parents: Array
    """`draw × interval × site`: the adults whose young were counted, and NaN where unknown."""
    clumping: float
    """The variance of a count of young, over its mean."""


class Fecundity(NamedTuple):
    evidence: Evidence
    by_site: list[Yearly]
    is_known: Array
    """`interval × site`. Elsewhere the rate is the site's mean, or that of the season."""


def young_per_adult(
    study: Study,
    budget: Budget,
    cohorts: Cohorts,
    timetable: Timetable,
    c_hat: float,
    rng: np.random.Generator,
) -> Fecundity:
    evidence = _evidence(study, budget)
    if study.breeding is not None:
        adults = study.breeding.adults[timetable.starts]
        counted = _Counted(
            young=study.breeding.young[timetable.starts],
            parents=np.where(adults > 0, adults, np.nan)[None],
            clumping=study.breeding.clumping,
        )
    else:
        young = study.captures.caught(is_newborn(study.captures))[timetable.starts]
        parents = _parents_of_the_catch(study.captures, budget, cohorts, timetable, evidence)
        counted = _Counted(young, parents, clumping=max(c_hat, USUAL_CLUMPING))

    shape = cohorts.adult_survival.shape
    replicated = counted.clumping * rng.poisson(counted.young / counted.clumping, shape)
    central = counted.young / np.median(counted.parents, axis=0, keepdims=True)
    is_known = ~np.isnan(central[0])
    central = _filled(central, timetable)
    replicates = _filled(replicated / counted.parents, timetable)
    by_site = [
        Yearly(central[:, :, site], central[:, :, site], replicates[:, :, site])
        for site in range(shape[2])
    ]
    return Fecundity(evidence, by_site, is_known)


def _evidence(study: Study, budget: Budget) -> Evidence:
    if study.breeding is not None:
        return Evidence.RECORDS
    models = [model for model, _ in budget.coefficients.by_model]
    is_modelled = all("young" in model.capture.formula.variables for model in models)
    if is_modelled and young_show_their_catchability(study.captures):
        return Evidence.VISITS
    return Evidence.CATCH


def _parents_of_the_catch(
    captures: Captures, budget: Budget, cohorts: Cohorts, timetable: Timetable, evidence: Evidence
) -> Array:
    """The adults present, times the chance that a young animal is caught."""
    is_used = np.isin(budget.occasions, timetable.starts)
    intervals = budget.occasions[is_used] - timetable.starts[0]
    adults = budget.ledger["abundance"].values[:, is_used]
    is_known = budget.counted[is_used] & captures.sampled_sites[budget.occasions[is_used]]
    is_known &= (np.median(adults, axis=0) > 0) & _were_young_sought(captures, timetable)[intervals]

    capture = budget.capture[:, is_used]
    if evidence is Evidence.VISITS:
        capture = with_gaps_filled(cohorts.young_capture, fallback=1)[:, intervals]
        capture = capture.clip(LOWEST_CAPTURE)
        is_known &= ~budget.guessed[is_used]

    parents = np.full(cohorts.adult_survival.shape, np.nan)
    breeders = adults * _share_grown(captures, timetable, np.median(capture, axis=(0, 1)))
    parents[:, intervals] = np.where(is_known, (breeders * capture).clip(LOWEST_CAPTURE), np.nan)
    return parents


def _were_young_sought(captures: Captures, timetable: Timetable) -> Array:
    """`interval × site`: not in years before the site's first were marked, or after its last."""
    has_young = captures.caught(is_newborn(captures))[timetable.occasions] > 0
    step = timetable.step_of_occasion[:, None]
    first = np.where(has_young, step, np.inf).min(axis=0)
    last = np.where(has_young, step, -np.inf).max(axis=0)
    # With seasons, there are none to be found for most of each year.
    reach = timetable.steps_in_a_cycle
    is_within = (first - reach < step) & (step < last + reach)
    # Where they are scarce, a year without any is a real 0.
    usual = captures.caught(is_newborn(captures)).sum(axis=0) / has_young.sum(axis=0).clip(1)
    return np.asarray(is_within | (usual < USUAL_CATCH))[:-1]


def _share_grown(captures: Captures, timetable: Timetable, young_capture: Array) -> Array:
    """For each site, the share of breeders among the animals that pass for adults.

    An immature that was missed as a newborn is taken for an adult. The marked ones show how many.
    """
    adult = is_adult(captures)
    every_age_is_marked = timetable.occasions[timetable.maturity - 1 :]
    immatures = captures.caught(~adult & ~captures.is_first)[every_age_is_marked].sum(axis=0)
    seeming_adults = captures.caught(adult)[every_age_is_marked].sum(axis=0)
    unmarked = immatures * (1 - young_capture) / young_capture
    return np.asarray((1 - unmarked / seeming_adults.clip(1)).clip(_LEAST_SHARE_GROWN))


def _filled(rates: Array, timetable: Timetable) -> Array:
    """A season that has no record in any year is one without births."""
    if timetable.season is None:
        return with_gaps_filled(rates)
    filled = np.empty_like(rates)
    for season in np.unique(timetable.season):
        is_now = timetable.season == season
        filled[:, is_now] = with_gaps_filled(rates[:, is_now])
    return filled
