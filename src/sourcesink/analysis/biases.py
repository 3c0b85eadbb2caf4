"""Faults that capture records cannot reveal, and what each would do to growth.

No test can rule these out, so every verdict allows for them.
"""

import numpy as np

from sourcesink.analysis.account import account, step_of
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.study import Study
from sourcesink.analysis.uncounted import filled_in
from sourcesink.diagnosis.growth import durations, log_growth, per_interval
from sourcesink.ledger import Array
from sourcesink.state import TINY

TRAP_RESPONSE = 1.25
"""The standard deviation of the log odds of a first capture, against those of a recapture.
Small mammals can respond sixfold or more, either way, which this must not make seem rare."""
TAGS_LOST = 0.08
"""The mean share of marks that might be lost in an interval."""
_SHAPE_OF_LOSS = 0.5
"""Of that share's gamma distribution. None is the likeliest, and 1 study in 20 loses over 30%."""
_SMALL_LOSS = 0.1
"""The effect of lost marks is measured at this share, and is nearly in proportion to it."""


def allows_for_trap_response(study: Study, budget: Budget) -> bool:
    """Counts do not rest on the chance of a first capture, and visits can measure it."""
    return study.counts is None and not budget.tests_first_capture


def missed_through_lost_tags(
    study: Study, budget: Budget, draws: int, rng: np.random.Generator
) -> Array:
    """`site × draw`: what lost marks may have hidden of log growth per step.

    A mover that has lost its mark passes for a recruit of the site that it reaches. That can only
    understate net migration, so this allowance has one side.
    """
    abundance = budget.best["abundance"].values
    as_seen = _log_growth(study, budget, abundance, budget.best_fate)
    with_fewer = _log_growth(study, budget, abundance, budget.best_fate * (1 - _SMALL_LOSS))
    total = ((as_seen - with_fewer) * budget.watched).sum(axis=0)
    time = (durations(budget.best) @ budget.watched).clip(min=TINY)
    return np.outer(total / time / _SMALL_LOSS, share_of_marks_lost(draws, rng))


def share_of_marks_lost(draws: int, rng: np.random.Generator) -> Array:
    """From the prior."""
    return rng.gamma(_SHAPE_OF_LOSS, TAGS_LOST / _SHAPE_OF_LOSS, size=draws)


def trap_response_biases(study: Study, budget: Budget) -> Array:
    """Unmarked animals may be harder or easier to catch than marked ones.

    All are unmarked at first, and then ever fewer, so the early counts drift (Hines and Nichols
    2002). Animals that differ in catchability have the same effect, as the bold are marked first.
    The drift lasts longer if the unmarked are shy, so each direction is a fault of its own.

    Returns the change in log growth, `fault × interval × site`. The long-run regression then leans
    on the intervals that the drift would spare, and widens its interval by what is left.
    """
    if not allows_for_trap_response(study, budget):
        return np.zeros((0, *budget.watched.shape))
    abundance = budget.best["abundance"].values
    as_seen = _log_growth(study, budget, abundance, budget.best_fate)
    steps = step_of(study.captures)[budget.occasions]
    biases = []
    for log_odds in (-TRAP_RESPONSE, TRAP_RESPONSE):
        true = filled_in(abundance / _share_counted(budget, steps, log_odds), budget.counted, steps)
        bias = as_seen - _log_growth(study, budget, true, budget.best_fate)
        biases.append(bias / np.sqrt(2))  # so that together they have the variance of one
    return np.array(biases)


def _share_counted(budget: Budget, steps: Array, log_odds: float) -> Array:
    """`occasion × site`: estimated over true abundance, if a first capture has such extra odds.

    The share marked is the one expected. The share seen would carry the error of the counts, and
    the regression would mistake that likeness for a response.
    """
    recapture = np.median(budget.capture, axis=0)
    first_capture = recapture / (recapture + (1 - recapture) * np.exp(-log_odds))
    lengths = np.diff(steps) / np.diff(steps).mean()
    share_old = _share_not_recruits(budget)

    marked = np.zeros(recapture.shape)
    for t, length in enumerate(lengths):
        newly_marked = (1 - marked[t]) * first_capture[t] * budget.counted[t]
        marked[t + 1] = (marked[t] + newly_marked) * share_old**length
    return np.asarray(marked + (1 - marked) * first_capture / recapture)


def _share_not_recruits(budget: Budget) -> Array:
    """For each site, among the animals at the end of a mean interval."""
    best = budget.best.isel(replicate=0)
    recruits = (per_interval(best["births"]) * budget.watched).sum(axis=0)
    animals = (best["abundance"].values[1:] * budget.watched).sum(axis=0)
    return np.asarray((1 - recruits / animals.clip(min=TINY)).clip(0, 1))


def _log_growth(study: Study, budget: Budget, abundance: Array, fate: Array) -> Array:
    return np.asarray(log_growth(account(study.captures, budget.occasions, abundance, fate))[0])
