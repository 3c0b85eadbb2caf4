"""From a budget of adults to verdicts on births."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sourcesink.analysis.births import span
from sourcesink.analysis.births.cohorts import Cohorts, draw_cohorts
from sourcesink.analysis.births.excess import Balance, balance_of
from sourcesink.analysis.births.fecundity import Evidence, Fecundity, young_per_adult
from sourcesink.analysis.births.findings import (
    AdultsNotCounted,
    NoYoungMarked,
    TooManyYoung,
    YoungOrStrangers,
    YoungSurvivalUnused,
)
from sourcesink.analysis.births.judge import (
    Estimates,
    estimate_growth,
    factor_to_break_even,
    verdicts_on_births,
    with_allowance,
)
from sourcesink.analysis.births.origins import Young, traced, young_coming_of_age
from sourcesink.analysis.births.sites import SiteRates, counts_all_adults, rates_of_site
from sourcesink.analysis.births.timetable import Timetable, timetable_of
from sourcesink.analysis.births.yearly import with_gaps_filled
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.models import Models
from sourcesink.analysis.sampling import USUAL_CATCH, sampled_sites
from sourcesink.analysis.study import Study
from sourcesink.analysis.verdicts import Verdicts
from sourcesink.captures.young import is_newborn
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.estimation.optimise import one_thread
from sourcesink.findings import Finding


@dataclass(frozen=True)
class Births:
    verdicts: Verdicts
    on_budget: Verdicts
    """What the adults' budget alone would have said."""
    budget: Budget
    """With its recruits traced to their birthplace, if `is_traced`."""
    is_traced: bool
    """Whether marked young show where the young settle."""
    evidence: Evidence
    timetable: Timetable
    cohorts: Cohorts
    rates: list[SiteRates]
    estimates: dict[int, Estimates]
    """By the place of each site that is not withheld."""
    findings: list[Finding]


def trace_births(
    study: Study, models: Models, budget: Budget, on_budget: Verdicts, rng: np.random.Generator
) -> Births | None:
    """None if the study has neither marked young nor breeding records."""
    captures = study.captures
    if study.breeding is None and not is_newborn(captures).any():
        return None

    with one_thread():
        timetable = timetable_of(captures, study.timescale)
        cohorts = draw_cohorts(budget, timetable, sampled_sites(captures, models.fitted.fixes), rng)
        fecundity = young_per_adult(study, budget, cohorts, timetable, models.c_hat, rng)
        rates = [
            rates_of_site(study, models, budget, timetable, cohorts, fecundity, site, rng)
            for site in range(len(captures.sites))
        ]
        young = _young(budget, timetable, cohorts, fecundity, rates)
        balance = _balance(study, budget, young, rates)
        spans = _spans(study, timetable, rates, balance)
        estimates = estimate_growth(study, timetable, rates, spans, rng)
        estimates = {
            site: with_allowance(own, rates[site], timetable, balance, fecundity.evidence, rng)
            for site, own in estimates.items()
        }
    verdicts = verdicts_on_births(study, timetable, rates, estimates, on_budget, rng)

    is_traced = any(site.young_survival is not None for site in rates)
    if len(balance.overfull):
        young = young.scaled(balance.room.clip(0, 1))
    births = Births(
        verdicts=verdicts,
        on_budget=on_budget,
        budget=traced(budget, young, timetable) if is_traced else budget,
        is_traced=is_traced,
        evidence=fecundity.evidence,
        timetable=timetable,
        cohorts=cohorts,
        rates=rates,
        estimates=estimates,
        findings=[],
    )
    births.findings.extend(_on_the_records(study, births, fecundity))
    births.findings.extend(_on_the_balance(study, births, balance))
    return births


def _young(
    budget: Budget,
    timetable: Timetable,
    cohorts: Cohorts,
    fecundity: Fecundity,
    rates: list[SiteRates],
) -> Young:
    """Where too few were marked to follow them, they pass for arrivals from outside."""
    is_followed = [site.young_survival is not None for site in rates]
    born = np.stack([site.replicates for site in fecundity.by_site], axis=2) * is_followed
    fate = with_gaps_filled(cohorts.young_fate)
    return young_coming_of_age(budget, timetable, born, fate, with_gaps_filled(cohorts.young_left))


def _balance(study: Study, budget: Budget, young: Young, rates: list[SiteRates]) -> Balance:
    can_be_checked = [site.obstacle is None and site.young_survival is not None for site in rates]
    sites = np.flatnonzero(np.array(can_be_checked) & counts_all_adults(study))
    return balance_of(budget, young, sites)


def _spans(
    study: Study, timetable: Timetable, rates: list[SiteRates], balance: Balance
) -> dict[int, span.Span]:
    """For each site that can have a verdict."""
    spans = {}
    for place, site in enumerate(rates):
        if site.obstacle is not None:
            continue
        if site.young_survival is None:
            assert study.breeding is not None
            spans[place] = span.over_survival(site, study.breeding.young_survival, timetable)
            continue
        recruits = site.young_per_adult.times(site.young_survival)
        spans[place] = span.measured(recruits)
        # The young of all sites were counted in the same way, so a fault at one casts doubt on all.
        if len(balance.overfull):
            likely = balance.room.clip(0, 1)
            spans[place] = span.within_room(recruits, likely, most=balance.room_for(place))
    return spans


def _on_the_records(study: Study, births: Births, fecundity: Fecundity) -> Iterator[Finding]:
    captures = study.captures
    if not counts_all_adults(study):
        yield AdultsNotCounted()
    if study.breeding is not None:
        yield from study.breeding.findings
        is_measured = all(site.young_survival is not None for site in births.rates)
        if is_measured and study.breeding.young_survival is not None:
            yield YoungSurvivalUnused()
    elif births.timetable.season is None:
        starts = births.timetable.starts
        marked = captures.caught(is_newborn(captures))[starts]
        is_usual = np.median(marked, axis=0) >= USUAL_CATCH
        lacking = starts[((marked == 0) & fecundity.is_known & is_usual).any(axis=1)]
        if len(lacking):
            yield NoYoungMarked(tuple(captures.occasions[t] for t in lacking))


def _on_the_balance(study: Study, births: Births, balance: Balance) -> Iterator[Finding]:
    names = study.captures.sites
    if len(balance.overfull):
        room = np.median(balance.at(balance.overfull).room)
        yield TooManyYoung(
            sites=tuple(names[site] for site in balance.overfull),
            excess=float(1 / room) if room > 0 else np.inf,
            has_breeding_records=births.evidence is Evidence.RECORDS,
        )
    elif births.evidence is Evidence.CATCH:
        for site in balance.sites:
            if births.verdicts.sites["verdict"][site] != Verdict.SINK:
                continue
            room = np.median(balance.room)
            draws = births.estimates[site].middle.draws
            if room > np.median(factor_to_break_even(draws, births.rates[site], births.timetable)):
                yield YoungOrStrangers(names[site], catchability=float(1 / room))
