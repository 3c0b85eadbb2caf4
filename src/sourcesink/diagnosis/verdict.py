"""Long-run growth of a site, and the verdict that follows from it.

The log of growth in each interval is taken as

    log λ(t) = μ Δ(t) + δ event(t) + environment(t) + chance(t) + error(t)

`error` is what the ledger's draws vary by: uncertain rates and counts. A count's error raises
one interval and lowers the next, so its covariance is kept whole. `chance` is the demographic
noise of that many animals. `environment` is real variation between intervals, with unknown
variance σ² Δ. The posterior of μ and δ is normal given σ, which is integrated over a grid.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import special

from sourcesink.diagnosis.growth import FLOOR, durations, log_growth
from sourcesink.ledger import Array

SURE = 0.975
"""A verdict needs this probability, so that the 95% interval excludes 1."""
_PRIOR_SCALE = 0.05
"""Of the half-Cauchy prior on σ, for a typical interval. Its tail lets the data overrule it."""
_SHARED = 0.75
"""The prior probability that all sites have the same σ, as they have the same weather."""
_SAMPLES = 20_000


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


def verdict(p_source: float) -> str:
    return "source" if p_source >= SURE else "sink" if p_source <= 1 - SURE else "undecided"


def _demographic_variance(site: xr.Dataset) -> Array:
    """Of log growth: binomial deaths and Poisson recruits, at the site's mean rates.

    Chance in moves is left out. The marked movers inform the movement rates, so that chance is
    already in the error of those rates.
    """
    present = np.median(site["abundance"].values[:, :-1], axis=0).clip(FLOOR)
    deaths, births = (site[name].values[:, :-1].mean(axis=0).sum() for name in ("deaths", "births"))
    dying, born = deaths / present.sum(), max(births / present.sum(), 0)
    return (dying * max(1 - dying, 0) + born) / (present * max(1 - dying + born, 0.1) ** 2)


def long_run(ledger: xr.Dataset, events: Array | None, rng: np.random.Generator) -> list[LongRun]:
    """For each site. `events` counts the events in each `interval × site`."""
    logs, span = log_growth(ledger), durations(ledger)
    typical = np.exp(np.linspace(-8, 3, 400))  # σ for an interval of the median length
    prior = special.softmax(np.log(typical) - np.log1p((typical / _PRIOR_SCALE) ** 2))
    grid = typical / np.sqrt(np.median(span))
    fits = [
        _given_variation(
            logs[:, :, site],
            span,
            _demographic_variance(ledger.isel(patch=site)),
            None if events is None else events[:, site],
            grid,
        )
        for site in range(ledger.sizes["patch"])
    ]
    evidence = np.array([fit[0] for fit in fits])
    alone = special.logsumexp(evidence, b=prior, axis=1)
    together = evidence.sum(axis=0) + np.log(_SHARED * prior)
    runs = []
    for site, (own, mean, covariance) in enumerate(fits):
        apart = own + alone.sum() - alone[site] + np.log((1 - _SHARED) * prior)
        chosen = rng.choice(len(grid), _SAMPLES, p=special.softmax(np.logaddexp(together, apart)))
        noise = rng.standard_normal((_SAMPLES, mean.shape[1], 1))
        draws = mean[chosen] + (np.linalg.cholesky(covariance)[chosen] @ noise)[:, :, 0]
        effect = draws[:, 1] if mean.shape[1] == 2 else np.zeros(_SAMPLES)
        runs.append(LongRun(draws[:, 0], effect, grid[chosen]))
    return runs


def _given_variation(
    logs: Array, span: Array, chance: Array, events: Array | None, grid: Array
) -> tuple[Array, Array, Array]:
    """For each σ: the log likelihood with μ and δ integrated out, their mean and covariance."""
    design = span[:, None]
    if events is not None and np.linalg.matrix_rank(both := np.column_stack([span, events])) == 2:
        design = both
    centred = logs - logs.mean(axis=0)
    known = centred.T @ centred / len(logs) + np.diag(chance + 1e-10)
    # Chance lowers the mean log of a small population, which says nothing about its habitat.
    observed = logs.mean(axis=0) + chance.clip(max=0.1) / 2

    # One rotation makes the covariance diagonal for every σ.
    scale = 1 / np.sqrt(span)
    spectrum, rotation = np.linalg.eigh(known * np.outer(scale, scale))
    y, x = rotation.T @ (observed * scale), rotation.T @ (design * scale[:, None])
    weight = 1 / (spectrum.clip(1e-10) + grid[:, None] ** 2)
    covariance = np.linalg.inv(np.einsum("gt,ti,tj->gij", weight, x, x))
    mean = np.einsum("gij,gj->gi", covariance, (weight * y) @ x)
    misfit = (weight * (y - mean @ x.T) ** 2).sum(axis=1)
    volume = np.log(weight).sum(axis=1) + np.linalg.slogdet(covariance)[1]
    return (volume - misfit) / 2, mean, covariance
