"""The ledger of draws, averaged over the models."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from sourcesink import limits, progress
from sourcesink.analysis.account import account, step_of
from sourcesink.analysis.adults import adult_captures
from sourcesink.analysis.census import take_census
from sourcesink.analysis.models import Models
from sourcesink.analysis.rates import Rates, draw_rates
from sourcesink.analysis.sampling import sampled_sites
from sourcesink.analysis.study import Study
from sourcesink.analysis.uncounted import filled_in
from sourcesink.audience import option
from sourcesink.errors import InputError
from sourcesink.estimation.likelihood import Model
from sourcesink.estimation.optimise import one_thread, posterior_draws
from sourcesink.ledger import Array
from sourcesink.state import TINY

_NEGLIGIBLE_WEIGHT = 0.01
"""Models with less weight than this are not drawn from."""


class Coefficients(NamedTuple):
    """The draws behind a budget, from which other rates can be drawn jointly with its own."""

    by_model: list[tuple[Model, Array]]
    order: Array
    """Puts the draws of all the models, one after another, in the budget's order."""


@dataclass(frozen=True)
class Budget:
    """How many adults there were at each site, and what became of them."""

    occasions: Array
    """The places, among all occasions, of those on which some site was counted."""
    counted: Array
    """`occasion × site`. Elsewhere a site's abundance is filled in from its other counts."""
    ledger: xr.Dataset
    """A replicate for each draw."""
    best: xr.Dataset
    """One replicate, from the central estimates."""
    capture: Array
    """`draw × occasion × site`."""
    fate: Array
    """`draw × interval × site × site`: the chance of being alive in each site at the end."""
    best_fate: Array
    """The central estimate of that, as one draw."""
    left: Array
    """`draw × interval × site`: the chance of being alive outside the study at the end."""
    count_variance: Array
    """`occasion × site`, with the capture probability taken as known."""
    guessed: Array
    """`occasion × site`: whether abundance rests on a rate of another occasion."""
    of_residents: bool
    """Whether transients were found, and left out."""
    tests_first_capture: bool
    """Whether visits rule out a lasting trap response, or measure it."""
    coefficients: Coefficients

    @property
    def intervals(self) -> int:
        return len(self.occasions) - 1

    @property
    def watched(self) -> Array:
        """`interval × site`: whether it lies between the site's first count and its last."""
        has_begun = np.logical_or.accumulate(self.counted, axis=0)
        goes_on = np.logical_or.accumulate(self.counted[::-1], axis=0)[::-1]
        return np.asarray(has_begun[:-1] & goes_on[1:])

    @property
    def best_survival(self) -> Array:
        """`interval × site`: the central chance of being alive anywhere at the end."""
        return np.asarray(self.best_fate[0].sum(axis=2) + np.median(self.left, axis=0))


def draw_budget(study: Study, models: Models, draws: int, rng: np.random.Generator) -> Budget:
    counted = _counted(study, models)
    captures = adult_captures(study.captures)
    occasions = np.flatnonzero(counted.any(axis=1))
    counted = counted[occasions]
    limits.DRAW_CELLS.check(draws * len(occasions) * len(captures.sites) ** 2, captures.name)

    with one_thread():
        rates, coefficients = _averaged_rates(models, occasions, draws, rng)
        census = take_census(replace(study, captures=captures), models, occasions, rates, rng)
        steps = step_of(captures)[occasions]
        drawn = filled_in(census.abundance.draws, counted, steps, rng)
        estimate = filled_in(census.abundance.estimate[None], counted, steps)
        best_fate = _central_fate(rates.fate)[None]
        best_left = np.median(rates.left, axis=0)[None]
        return Budget(
            occasions=occasions,
            counted=counted,
            ledger=account(captures, occasions, drawn, rates.fate, left=rates.left),
            best=account(captures, occasions, estimate, best_fate, left=best_left),
            capture=rates.capture,
            fate=rates.fate,
            best_fate=best_fate,
            left=rates.left,
            count_variance=census.abundance.variance,
            guessed=counted & census.is_guessed,
            of_residents=models.has_transients,
            tests_first_capture=_tests_first_capture(models),
            coefficients=coefficients,
        )


def _tests_first_capture(models: Models) -> bool:
    """Transients leave the test for a response, but spoil the estimate of its size."""
    model = models.best.model
    is_spoilt = models.has_transients and model.formulas.uses("marked")
    return model.captures.visits is not None and not is_spoilt


def _counted(study: Study, models: Models) -> Array:
    """Whether each `occasion × site` of the study has an abundance of its own."""
    captures = study.captures
    if study.counts is None:
        counted = sampled_sites(captures, models.fitted.fixes)
    else:
        counted = ~np.isnan(study.counts.value)

    # Before the first animal is marked, nothing is known of fates.
    counted[: captures.occasion.min()] = False
    if counted.any(axis=1).sum() < 2:
        raise InputError(
            f"{captures.name} has fewer than two occasions on which the animals can be counted, "
            f"so there is no growth to measure. Give abundance with {option('counts')}."
        )
    return counted


def _averaged_rates(
    models: Models, occasions: Array, draws: int, rng: np.random.Generator
) -> tuple[Rates, Coefficients]:
    """Draws from each model in proportion to its Akaike weight (Buckland et al. 1997)."""
    ranked = models.ranked
    # Among very many equal models, even the best may have a negligible weight.
    least_weight = min(_NEGLIGIBLE_WEIGHT, ranked[0].weight)
    kept = [model for model in ranked if model.weight >= least_weight]
    shares = _apportion(draws, [model.weight for model in kept])

    by_model = []
    parts = []
    for candidate, share in progress.track(zip(kept, shares, strict=True), "Drawing", len(kept)):
        if share == 0:
            continue
        model = candidate.fit.model
        drawn = posterior_draws(candidate.fit, share, models.c_hat, rng)
        by_model.append((model, drawn))
        parts.append(draw_rates(model, drawn, occasions, rng, of_residents=models.has_transients))
    # Shuffled, so that the first few hundred draws are a fair sample of the models.
    order = rng.permutation(draws)
    joined = {
        field.name: np.concatenate([getattr(part, field.name) for part in parts])[order]
        for field in fields(Rates)
    }
    return Rates(**joined), Coefficients(by_model, order)


def _apportion(total: int, weights: list[float]) -> Array:
    """Whole numbers in proportion to the weights. Rounding the running sum keeps the total."""
    running = np.cumsum([0, *weights])
    return np.diff(np.round(total * running / running[-1])).astype(int)


def _central_fate(fate: Array) -> Array:
    """The median of each fate, scaled so that a site's fates add up to its median survival."""
    median_fate = np.median(fate, axis=0)
    median_survival = np.median(fate.sum(axis=3), axis=0)
    scale = median_survival / (median_fate.sum(axis=2) + TINY)
    return median_fate * scale[..., None]
