"""Cells of a matrix that vary from step to step, each by its own standard deviation."""

from collections.abc import Callable

import numpy as np
from scipy import special

from sourcesink.given import Given
from sourcesink.ledger import Array
from sourcesink.scenario import fates

_OFFSPRING = 0
_SURVIVAL = 1
_SLIGHT = 1e-6
"""Below this coefficient of variation a share is constant. Beta quantiles would lose digits."""

Cell = tuple[int, int, int]
"""The part of the matrix, the stage reached and the stage left."""
Scores = Callable[[Cell], Array]
"""A cell's own standard normal score for each `patch × column`."""


def with_varied_cells(given: Given, scores: Scores, weather: Array) -> Given:
    """Offspring are lognormal and survival is beta, as in Morris and Doak (2002, chapter 8)."""
    varied = {}
    if given.fecundity_sd.any():
        own = _scores_of_cells(_OFFSPRING, given.fecundity_sd, scores, weather)
        means = given.fecundity
        variation = given.fecundity_sd[:, :, None] / np.where(means > 0, means, np.inf)
        varied[Given.fecundity] = means * lognormal(_mixed(own, weather, given), variation)
    if given.transitions_sd.any():
        own = _scores_of_cells(_SURVIVAL, given.transitions_sd, scores, weather)
        varied[Given.transitions] = _varied_survival(given, own, weather)
    return given.with_arrays(varied)


def lognormal(scores: Array, variation: Array) -> Array:
    """Factors with a mean of 1 and this coefficient of variation, from standard normal scores."""
    log_variance = np.log1p(variation**2)
    logs = np.sqrt(log_variance) * scores
    logs -= log_variance / 2
    return np.exp(logs, out=logs)


def _scores_of_cells(part: int, sds: Array, scores: Scores, weather: Array) -> Array:
    """`to × from × 1 × patch × column`. All types meet the same scores."""
    stages = len(sds)
    found = np.zeros((stages, stages, 1, *weather.shape))
    for to, origin in np.argwhere(sds.any(axis=(-2, -1))).tolist():
        found[to, origin] = scores((part, to, origin))
    return found


def _mixed(own: Array, weather: Array, given: Given) -> Array:
    return np.sqrt(given.cell_correlation) * weather + np.sqrt(1 - given.cell_correlation) * own


def _varied_survival(given: Given, own_scores: Array, weather: Array) -> Array:
    means = given.transitions
    rows = np.arange(len(means)).reshape(-1, 1, 1, 1, 1)
    left = fates.all_of_a_column(means)
    survival = 0 * means  # keeps the NaN of a heterozygote whose rates follow from dominance
    # Means hold only if a column's shares are independent, so just one of them follows the weather.
    is_first = np.ones(1, bool)
    for turn in fates.turns(means, given.transitions_sd[:, :, None]):
        varies = turn.share_variance > (_SLIGHT * turn.share_mean) ** 2
        own = fates.in_rows(own_scores, turn.row)
        scores = np.where(is_first, _mixed(own, weather, given), own)
        taken = left * _beta(turn.share_mean, turn.share_variance, scores, varies)
        survival = survival + (rows == turn.row) * taken
        left = left - taken
        is_first = is_first & ~varies
    return survival


def _beta(mean: Array, variance: Array, scores: Array, varies: Array) -> Array:
    """The quantiles of beta distributions with these moments, at normal scores."""
    mean, variance, scores, varies = np.broadcast_arrays(mean, variance, scores, varies)
    centre = mean[varies]
    shapes = centre * (1 - centre) / variance[varies] - 1
    drawn = mean.copy()
    drawn[varies] = special.betaincinv(
        centre * shapes, (1 - centre) * shapes, special.ndtr(scores[varies])
    )
    return drawn
