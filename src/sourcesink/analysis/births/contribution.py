"""A site's contribution: its adults' survival, and the young that they raise to breeding age.

Survivors count wherever they settle, and arrivals do not enter (Runge, Runge and Nichols 2006).
With breeding from age a it is the largest root of λᵃ − S λᵃ⁻¹ − f l = 0, which for a = 1 is
S + f l. Through a year with seasons it is the growth of a population with those rates in turn.
"""

import numpy as np

from sourcesink.analysis.births.timetable import Timetable
from sourcesink.analysis.births.yearly import Yearly
from sourcesink.diagnosis.verdict import Observed
from sourcesink.ledger import Array

_LEAST_GROWTH = 0.01
"""Over a period. If no marked animal was seen again, the estimate of 0 would have no log."""
_LEAST_VARIANCE = 1e-6
"""Keeps a covariance invertible where nothing varies, and is far below any sampling error."""


def growth_through(survival: Array, recruits: Array, maturity: int) -> Array:
    """For each draw, growth over a run of steps that repeats for ever.

    Both rates are `draw × step`. `recruits` are the young per adult that will live to breed.
    """
    if maturity == 1:
        return np.asarray((survival + recruits).prod(axis=1))
    # The product of Leslie matrices, a row at a time: the adults, then each age of future recruits.
    product = np.tile(np.eye(maturity), (len(survival), 1, 1))
    for step in range(survival.shape[1]):
        adults = product[:, 0]
        grown = survival[:, step, None] * adults + product[:, -1]
        born = recruits[:, step, None] * adults
        product = np.concatenate([grown[:, None], born[:, None], product[:, 1:-1]], axis=1)
    return np.asarray(abs(np.linalg.eigvals(product)).max(axis=1))


def log_contribution(
    survival: Array, recruits: Array, timetable: Timetable, periods: Array
) -> Array:
    """`draw × period`, from rates that are `draw × interval`."""
    per_step = survival ** (1 / timetable.steps)
    growth = []
    for period in periods:
        intervals = timetable.periods[period]
        if timetable.season is not None:
            intervals = np.repeat(intervals, timetable.steps[intervals])
        is_first_step = np.diff(intervals, prepend=-1) > 0
        born = recruits[:, intervals] * is_first_step
        growth.append(growth_through(per_step[:, intervals], born, timetable.maturity))
    return np.asarray(np.log(np.column_stack(growth).clip(_LEAST_GROWTH)))


def observe(
    survival: Yearly, recruits: Yearly, timetable: Timetable, periods: Array, events: Array | None
) -> Observed:
    """A site's log contribution in these periods, with its sampling error.

    `events` counts those of each interval.
    """
    logs = Yearly(
        *(
            log_contribution(*rates, timetable, periods)
            for rates in zip(survival, recruits, strict=True)
        )
    )
    # Sampling error lowers the mean of a log, by as much as it does in the replicates.
    bias = logs.replicates.mean(axis=0) - logs.expected[0]
    errors = logs.replicates - logs.replicates.mean(axis=0)
    covariance = errors.T @ errors / len(errors) + _LEAST_VARIANCE * np.eye(len(periods))
    if events is not None:
        events = (events @ timetable.in_period * timetable.share_measured)[periods]
    return Observed(logs.seen[0] - bias, covariance, timetable.durations[periods], events)


def recruits_behind(growth: Array, survival: float, maturity: int) -> Array:
    """The f l that gives this growth."""
    return np.asarray(growth ** (maturity - 1) * (growth - survival))


def break_even_factor(growth: Array, survival: float, maturity: int) -> Array:
    """The factor on a site's recruits that would bring its growth to 1. Infinite without any."""
    recruits = recruits_behind(growth, survival, maturity)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(recruits > 0, np.maximum(1 - survival, 0) / recruits, np.inf)
