"""Intervals and P values, for any quantity."""

from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.ledger import Array

Z_95 = 1.96
"""Standard errors on each side of a 95% interval."""
SIGNIFICANT = 0.05
"""A sentence or a figure presents an effect as real if its P is below this."""
_TINY_ERROR = 1e-12
"""Added to a standard error, so that a quantity known exactly can still be divided by it."""


class Band(NamedTuple):
    """The median of some draws, and the limits of their central 95%."""

    median: Array
    lower: Array
    upper: Array


def median_band(draws: Array, axis: int = 0) -> Band:
    ordered = np.sort(draws, axis=axis)  # sorting is quicker than the three partitions
    return Band(*np.quantile(ordered, [0.5, 0.025, 0.975], axis=axis, overwrite_input=True))


def band_from_logs(log_draws: Array, axis: int = 0) -> Band:
    """The band of a quantity, from draws of its log."""
    return Band(*np.exp(median_band(log_draws, axis)))


def standardised(estimate: Array, error: Array) -> Array:
    """The estimate in units of its error."""
    return estimate / (error + _TINY_ERROR)


def normal_p(z: Array) -> Array:
    """The two-sided P value of a standard normal statistic."""
    return 2 * special.ndtr(-abs(z))


def student_p(t: Array, df: int) -> Array:
    """The two-sided P value of Student's t."""
    return 2 * special.stdtr(df, -abs(t))


def p_from_draws(draws: Array) -> Array:
    """Twice the share of draws, along the first axis, that lie on the rarer side of 0.

    One is added to each count, so that a finite sample never gives 0 (Phipson and Smyth 2010).
    """
    on_rarer_side = np.minimum((draws <= 0).sum(axis=0), (draws >= 0).sum(axis=0))
    return (2 * (on_rarer_side + 1) / (len(draws) + 1)).clip(max=1)


def bonferroni(p: Array) -> Array:
    """P values multiplied by the number of tests."""
    return (p * p.size).clip(max=1)


def holm(p: Array) -> Array:
    """P values adjusted for the number of tests (Holm 1979), a sharper Bonferroni."""
    smallest_first = np.argsort(p, axis=None)
    tests_left = np.arange(p.size, 0, -1)
    adjusted = np.empty(p.size)
    adjusted[smallest_first] = np.maximum.accumulate(p.ravel()[smallest_first] * tests_left)
    return adjusted.clip(max=1).reshape(p.shape)
