"""Joint draws of one site's rates per step, in ordinary times and in the event."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.analysis.budget import Budget
from sourcesink.analysis.noise import noise_for, rates_for
from sourcesink.analysis.study import Study
from sourcesink.diagnosis.growth import durations, log_growth
from sourcesink.diagnosis.verdict import LongRun
from sourcesink.ledger import Array
from sourcesink.state import TINY

DRAWS = 1000
"""A forecast uses up to so many of the budget's draws."""
_LEAST_WEIGHT = 1e-9
"""Of an interval, in animals, so that a site that is always empty still has a mean."""


@dataclass(frozen=True)
class EventDraws:
    probability: Array
    survival: Array
    birth: Array
    emigration: Array


@dataclass(frozen=True)
class SiteDraws:
    """A value for each draw. A step is as long as an ordinary interval of the study."""

    last_abundance: Array
    survival: Array
    birth: Array
    noise: Array
    moves: Array
    """`draw × destination`: a survivor's chance of each move."""
    event: EventDraws | None
    """None unless the site had intervals both with and without the event."""


class _Fates(NamedTuple):
    survival: Array
    moves: Array


def intervals_struck(study: Study, budget: Budget) -> Array:
    """Whether each `interval × site` of the budget had the event."""
    if study.event is None:
        return np.zeros((budget.intervals, len(study.captures.sites)), bool)
    return study.event.within(budget.occasions) > 0


def draw_site(
    study: Study, budget: Budget, site: int, long_run: LongRun, rng: np.random.Generator
) -> SiteDraws:
    """Growth comes from the long-run posterior, and survival and moves from the budget."""
    ledger = budget.ledger.isel(replicate=slice(DRAWS))
    abundance = ledger["abundance"].values[:, :, site]
    fate = budget.fate[:DRAWS, :, site]
    steps = durations(ledger) / study.captures.step
    run = long_run.over(study.captures.step)

    is_struck = intervals_struck(study, budget)[:, site]
    # If no interval was spared, the event is part of the ordinary rates.
    is_ordinary = ~is_struck | is_struck.all()

    seen_growth = log_growth(ledger)[:, is_ordinary, site].sum(axis=1) / steps[is_ordinary].sum()
    sample = _matched(run.ordinary, seen_growth, rng)
    fates = _mean_fates(fate, abundance, steps, is_ordinary)
    run = _without_leavers(run, budget, site, steps)
    noise = noise_for(run.ordinary[sample], run.variation[sample], fates.survival)
    rates = rates_for(run.ordinary[sample], fates.survival, noise)

    event = None
    if study.event is not None and not is_ordinary.all():
        event_fates = _mean_fates(fate, abundance, steps, is_struck)
        event_rates = rates_for(run.at(1)[sample], event_fates.survival, noise)
        event = EventDraws(
            probability=study.event.frequencies[site].draws(len(sample), rng),
            survival=event_rates.survival,
            birth=event_rates.birth,
            emigration=event_fates.moves.sum(axis=1) - event_fates.moves[:, site],
        )
    return SiteDraws(
        last_abundance=abundance[:, -1],
        survival=rates.survival,
        birth=rates.birth,
        noise=noise,
        moves=fates.moves,
        event=event,
    )


def _without_leavers(run: LongRun, budget: Budget, site: int, steps: Array) -> LongRun:
    """Those that leave the study count for their site's verdict, but are lost to a forecast."""
    leaving = float((budget.left[:, :, site] / steps).mean())
    if leaving == 0:
        return run
    staying = np.exp(np.median(run.ordinary)) - leaving
    share = max(staying, _LEAST_WEIGHT) / (staying + leaving)
    return replace(run, ordinary=run.ordinary + np.log(share))


def _mean_fates(fate: Array, abundance: Array, steps: Array, is_included: Array) -> _Fates:
    """Per step, over some of the intervals, each weighted by the animals at its start.

    `fate` is `draw × interval × destination`, and `steps` is the length of each interval.
    """
    weight = np.where(is_included, abundance[:, :-1], 0) + _LEAST_WEIGHT
    survival = fate.sum(axis=2)
    survival_per_step = np.average(survival ** (1 / steps), axis=1, weights=weight)

    arrivals = np.einsum("dt,dtj->dj", weight, fate)
    # A survivor has a chance to move in each step, and one even in a shorter interval.
    chances_to_move = (weight * survival * steps.clip(1) + TINY).sum(axis=1, keepdims=True)
    return _Fates(survival_per_step, moves=arrivals / chances_to_move)


def _matched(posterior: Array, seen: Array, rng: np.random.Generator) -> Array:
    """For each draw of the growth `seen` in the ledger, the place of a posterior sample.

    The posterior's spread includes the ledger's error, so the two are correlated by the ratio of
    their spreads. A Gaussian copula pairs them with that correlation.
    """
    correlation = min(seen.std() / posterior.std(), 1)
    shared = correlation * (seen - seen.mean()) / (seen.std() + TINY)
    own = np.sqrt(1 - correlation**2) * rng.standard_normal(len(seen))
    rank = (special.ndtr(shared + own) * (len(posterior) - 1)).astype(int)
    return np.argsort(posterior)[rank]
