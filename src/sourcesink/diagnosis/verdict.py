"""Long-run growth of a site, and the verdict that follows from it.

The log of growth in each interval is taken as

    log λ(t) = μ Δ(t) + δ event(t) + environment(t) + chance(t) + error(t)

`error` is what the ledger's draws vary by: uncertain rates and counts. A count's error raises
one interval and lowers the next, so its covariance is kept whole. `chance` is the demographic
noise of that many animals. `environment` is real variation between intervals, with unknown
variance σ² Δ. The posterior of μ and δ is normal given σ, which is integrated over a grid.

Where a site was not counted, or only whole years compare, intervals are summed into longer spans.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import xarray as xr
from scipy import special

from sourcesink.diagnosis.growth import FLOOR, durations, log_growth, per_interval
from sourcesink.ledger import Array

SURE = 0.975
"""A verdict needs this probability, so that the 95% interval excludes 1."""
_SAMPLES = 20_000
"""From the posterior. Near `SURE`, they give a probability to about 0.001."""

_VARIATION_GRID = np.exp(np.linspace(-8, 3, 400))
"""σ for an interval of the median length, from 0.0003 to 20."""
STEADY = 1 / 3
"""The prior probability that σ is negligible. Without it, small studies would decide less often."""
PRIOR_SCALE = 0.25
"""Of the half-Cauchy prior on any other σ, for a typical interval. It is nearly flat over the σ of
real populations, since a prior that pulls σ down gives false verdicts where years vary."""
SHARED = 0.75
"""The prior probability that all sites have the same σ, as they have the same weather."""

_LEAST_VARIANCE = 1e-10
"""Keeps a covariance invertible when counts are exact, and is far below the grid's least σ²."""
_LEAST_GROWTH = 0.1
"""The variance of a log divides by growth squared, and would have no bound near 0."""
_MOST_CHANCE_CORRECTED = 0.1
"""Half the variance is the bias of a log only while that variance is small."""


class Verdict(StrEnum):
    SOURCE = "source"
    SINK = "sink"
    UNDECIDED = "undecided"


def verdict(p_source: float) -> Verdict:
    """From the probability that long-run growth is above 1."""
    if p_source >= SURE:
        return Verdict.SOURCE
    if p_source <= 1 - SURE:
        return Verdict.SINK
    return Verdict.UNDECIDED


@dataclass(frozen=True)
class LongRun:
    """Posterior draws for one site, on the log scale and per step of time."""

    ordinary: Array
    """μ: mean growth in a step without the event."""
    effect: Array
    """δ: what one event adds; 0 where the site never had one."""
    variation: Array
    """σ: the standard deviation of real variation between steps."""

    def at(self, frequency: Array | float) -> Array:
        """Log long-run growth when this share of intervals has the event."""
        return self.ordinary + frequency * self.effect

    def over(self, duration: float) -> "LongRun":
        """The same for steps of this length. Variances add up, so σ grows with its root."""
        return LongRun(
            ordinary=self.ordinary * duration,
            effect=self.effect * duration,
            variation=self.variation * duration**0.5,
        )


@dataclass(frozen=True)
class Observed:
    """One site's growth in each span."""

    log_growth: Array
    covariance: Array
    """Of everything but real variation."""
    duration: Array
    events: Array | None


@dataclass(frozen=True)
class _GivenVariation:
    """One site's regression for each σ of the grid. The terms are μ and, if it is known, δ."""

    log_likelihood: Array
    """For each σ, with the terms integrated out under a flat prior."""
    mean: Array
    """`σ × term`."""
    covariance: Array
    """`σ × term × term`."""


def long_run(
    ledger: xr.Dataset,
    events: Array | None,
    rng: np.random.Generator,
    *,
    counts: Sequence[Array] | None = None,
    biases: Array | None = None,
) -> list[LongRun]:
    """For each site. `events` counts the events in each `interval × site`.

    `counts` holds, for each site, the places of the ledger's times between which growth is
    measured; by default all. `biases` is `fault × interval × site`: errors of log growth that the
    draws lack, each with a standard normal factor that is the same in every interval.
    """
    logs = log_growth(ledger)
    _, intervals, sites = logs.shape
    if counts is None:
        counts = [np.arange(intervals + 1)] * sites
    if biases is None:
        biases = np.zeros((0, intervals, sites))
    duration = durations(ledger)

    observed = []
    for site, places in enumerate(counts):
        summed = _spans(places, intervals)
        chance = _demographic_variance(ledger.isel(patch=site))
        mean, covariance = _moments(
            logs[:, :, site] @ summed, biases[:, :, site] @ summed, chance, summed
        )
        struck = None if events is None else events[:, site] @ summed
        observed.append(Observed(mean, covariance, duration @ summed, struck))
    return long_run_from(observed, rng)


def long_run_from(sites: Sequence[Observed], rng: np.random.Generator) -> list[LongRun]:
    """For each site, from its growth in each span, however that was measured."""
    typical_span = np.median(np.concatenate([site.duration for site in sites]))
    grid = _VARIATION_GRID / np.sqrt(typical_span)
    fits = [_regress(site, grid) for site in sites]
    posteriors = _posteriors_of_variation(np.array([fit.log_likelihood for fit in fits]))
    return [
        _sample(fit, grid, posterior, rng) for fit, posterior in zip(fits, posteriors, strict=True)
    ]


def averaged(runs: Sequence[LongRun]) -> LongRun:
    """One posterior from several that rest on much the same data.

    It has their mean centre and their own spread. The error of a mean is never above that.
    """
    if len(runs) == 1:
        return runs[0]

    def pooled(parts: list[Array], recentre: bool) -> Array:
        draws = np.array(parts)
        if recentre:
            centres = np.median(draws, axis=1, keepdims=True)
            draws = draws - centres + centres.mean()
        place = np.arange(draws.shape[1])
        return np.asarray(draws[place % len(runs), place])

    return LongRun(
        ordinary=pooled([run.ordinary for run in runs], recentre=True),
        effect=pooled([run.effect for run in runs], recentre=True),
        variation=pooled([run.variation for run in runs], recentre=False),
    )


def _spans(counts: Array, intervals: int) -> Array:
    """`interval × span`: 1 where an interval lies between one of the counts and the next."""
    interval = np.arange(intervals)[:, None]
    return np.asarray((counts[:-1] <= interval) & (interval < counts[1:]), float)


def _design(duration: Array, events: Array | None) -> Array:
    """`span × term`. The event is a term only if it can be told from the passing of time."""
    if events is not None:
        both = np.column_stack([duration, events])
        if np.linalg.matrix_rank(both) == 2:
            return both
    return duration[:, None]


def _demographic_variance(site: xr.Dataset) -> Array:
    """Of log growth: binomial deaths and Poisson recruits, at the site's mean rates.

    Chance in moves is left out. The marked movers inform the movement rates, so that chance is
    already in the error of those rates.
    """
    present = np.median(per_interval(site["abundance"]), axis=0).clip(FLOOR)
    deaths = per_interval(site["deaths"]).mean(axis=0).sum()
    births = per_interval(site["births"]).mean(axis=0).sum()
    death_rate = deaths / present.sum()
    birth_rate = max(births / present.sum(), 0)

    variance_per_animal = death_rate * max(1 - death_rate, 0) + birth_rate
    growth = max(1 - death_rate + birth_rate, _LEAST_GROWTH)
    return variance_per_animal / (present * growth**2)  # the delta method, for a log


def _moments(logs: Array, biases: Array, chance: Array, spans: Array) -> tuple[Array, Array]:
    """The mean and covariance of log growth in the spans.

    `logs` is `draw × span`, `biases` is `fault × span`, and `chance` is by interval.
    """
    centred = logs - logs.mean(axis=0)
    error_covariance = centred.T @ centred / len(logs) + biases.T @ biases
    # Chance lowers the mean log of a small population, which says nothing about its habitat.
    correction = chance.clip(max=_MOST_CHANCE_CORRECTED) / 2
    mean = logs.mean(axis=0) + correction @ spans
    return mean, error_covariance + np.diag(chance @ spans + _LEAST_VARIANCE)


def _regress(observed: Observed, grid: Array) -> _GivenVariation:
    """Generalised least squares of log growth on time and events."""
    design = _design(observed.duration, observed.events)
    # Once scaled, real variation adds σ² to each interval alike. One rotation then makes the
    # covariance diagonal for every σ, and the regression merely a weighted one.
    scale = 1 / np.sqrt(observed.duration)
    known_variance, rotation = np.linalg.eigh(observed.covariance * np.outer(scale, scale))
    response = rotation.T @ (observed.log_growth * scale)
    predictors = rotation.T @ (design * scale[:, None])
    weight = 1 / (known_variance.clip(_LEAST_VARIANCE) + grid[:, None] ** 2)

    # The axes are g for the grid, t for the intervals, and i and j for the terms.
    covariance = np.linalg.inv(np.einsum("gt,ti,tj->gij", weight, predictors, predictors))
    mean = np.einsum("gij,gj->gi", covariance, (weight * response) @ predictors)

    # The restricted likelihood (Harville 1974).
    misfit = (weight * (response - mean @ predictors.T) ** 2).sum(axis=1)
    log_determinants = np.log(weight).sum(axis=1) + np.linalg.slogdet(covariance).logabsdet
    return _GivenVariation((log_determinants - misfit) / 2, mean, covariance)


def _prior_of_variation() -> Array:
    """For each σ of the grid, whose first stands for none."""
    # The grid is even in log σ, so each point stands for a stretch in proportion to its σ.
    half_cauchy = _VARIATION_GRID / (1 + (_VARIATION_GRID / PRIOR_SCALE) ** 2)
    prior = (1 - STEADY) * half_cauchy / half_cauchy.sum()
    prior[0] += STEADY
    return prior


def _posteriors_of_variation(log_likelihood: Array) -> list[Array]:
    """For each site, the probability of each σ: either all sites share it, or each has its own.

    `log_likelihood` is `site × σ`.
    """
    prior = _prior_of_variation()
    if_shared = log_likelihood.sum(axis=0) + np.log(SHARED * prior)
    log_evidence = special.logsumexp(log_likelihood, b=prior, axis=1)
    posteriors = []
    for site, own in enumerate(log_likelihood):
        of_other_sites = log_evidence.sum() - log_evidence[site]
        if_separate = own + of_other_sites + np.log((1 - SHARED) * prior)
        posteriors.append(special.softmax(np.logaddexp(if_shared, if_separate)))
    return posteriors


def _sample(
    fit: _GivenVariation, grid: Array, posterior: Array, rng: np.random.Generator
) -> LongRun:
    """Draw σ, and then the terms given it."""
    chosen = rng.choice(len(grid), _SAMPLES, p=posterior)
    terms = fit.mean.shape[1]
    noise = rng.standard_normal((_SAMPLES, terms, 1))
    deviation = np.linalg.cholesky(fit.covariance)[chosen] @ noise
    draws = fit.mean[chosen] + deviation[:, :, 0]

    effect = np.zeros(_SAMPLES)
    if terms == 2:
        effect = draws[:, 1]
    return LongRun(ordinary=draws[:, 0], effect=effect, variation=grid[chosen])
