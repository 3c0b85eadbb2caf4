"""What management is judged by, and how a change in it is measured run by run."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from sourcesink.audience import option
from sourcesink.diagnosis.uncertainty import Z_95
from sourcesink.errors import InputError
from sourcesink.experiments.persistence.growth import ROUNDING
from sourcesink.ledger import Array
from sourcesink.simulation.parameters import Parameters
from sourcesink.state import TINY
from sourcesink.words import suggestion

LOG_OF_NOTHING = -700
"""Stands for the log of 0, since infinities cannot be subtracted. Its exponential is 1e-304."""


_SETTLING = 1e-4
"""Simulated growth may be off by this much, as the animals are still spreading over the patches.

Every run shares that error, so their scatter does not show it.
"""

# A smaller change than these is lost among the errors of any scenario's rates.
MATERIAL_GROWTH = 0.005
MATERIAL_SHARE_OF_ANIMALS = 0.05
MATERIAL_RISK = 0.01


class Levels(NamedTuple):
    """A value of each measure."""

    growth: float
    """Per step, in the long run and when rare."""
    abundance: float
    """The mean at the last step."""
    risk: float
    """The share of runs that ever fall below the threshold."""


class Measure(StrEnum):
    """What an alternative is judged by. The value names its column."""

    GROWTH = "growth"
    ABUNDANCE = "abundance"
    RISK = "risk"

    def gain(self, change: float) -> float:
        """The change, signed so that what is good for the population is positive."""
        return -change if self is Measure.RISK else change

    def level(self, levels: Levels) -> float:
        return getattr(levels, self.value)

    def least_that_matters(self, baseline: Levels) -> float:
        match self:
            case Measure.GROWTH:
                return MATERIAL_GROWTH
            case Measure.ABUNDANCE:
                return max(MATERIAL_SHARE_OF_ANIMALS * baseline.abundance, 1)
            case Measure.RISK:
                return MATERIAL_RISK

    def before_the_others(self) -> list["Measure"]:
        """The order in which the measures settle a ranking by this one."""
        return [self, *(other for other in Measure if other is not self)]


def chosen_measure(by: str | None, parameters: Parameters) -> Measure:
    """The measure asked for, or else the one that says most about this scenario."""
    if by is None:
        # Without a limit, abundance only tells how long the run is. A forecast from uncertain
        # rates has limits, but they are assumed and not estimated.
        has_known_limit = parameters.limited and not parameters.uncertainty
        return Measure.ABUNDANCE if has_known_limit else Measure.GROWTH
    try:
        return Measure(by)
    except ValueError:
        raise InputError(
            f"{option('by', by)} is not a measure. {suggestion(by, Measure)}"
        ) from None


class Runs(NamedTuple):
    """Each measure, by replicate. Growth has replicates of its own, and one if it is exact."""

    log_growth: Array
    abundance: Array
    extinct: Array

    def levels(self) -> Levels:
        return Levels(
            growth=float(np.exp(self.log_growth.mean())),
            abundance=float(self.abundance.mean()),
            risk=float(self.extinct.mean()),
        )

    def errors(self) -> Levels:
        """The Monte Carlo standard error of each level."""
        return Levels(
            growth=standard_error(_linearised(self.log_growth)),
            abundance=standard_error(self.abundance),
            risk=standard_error(self.extinct),
        )


class Change(NamedTuple):
    """With its 95% interval."""

    mean: float
    lower: float
    upper: float


class Effect(StrEnum):
    """What an alternative does to the population, by one measure."""

    HELPS = "helps"
    HARMS = "harms"
    SLIGHT = "slight"
    """Too small to matter, even at the ends of its interval."""
    UNCLEAR = "unclear"
    """Its interval leaves open whether it matters."""
    DEPENDS = "depends"
    """On the fate of the animals whose way is blocked."""


def effect_of(change: Change, measure: Measure, baseline: Levels) -> Effect:
    """A change helps or harms only if it is beyond its error, and large enough to matter."""
    least = measure.least_that_matters(baseline)
    if change.lower * change.upper > 0 and abs(change.mean) >= least:
        return Effect.HELPS if measure.gain(change.mean) > 0 else Effect.HARMS
    known = [abs(number) for number in change if not np.isnan(number)]  # screening leaves gaps
    if known and max(known) < least:
        return Effect.SLIGHT
    return Effect.UNCLEAR


def agreed(effects: Iterable[Effect]) -> Effect:
    """One verdict from the effect under each fate of the blocked animals."""
    different = set(effects)
    if len(different) == 1:
        return different.pop()
    if different == {Effect.SLIGHT, Effect.UNCLEAR}:
        return Effect.UNCLEAR
    return Effect.DEPENDS


def changes_between(
    before: Runs, after: Runs, baseline: Levels, *, uncertain_rates: bool
) -> dict[Measure, Change]:
    """From runs in the same environments. The `baseline` may come from more runs than `before`."""
    changes = {
        Measure.GROWTH: _change_in_growth(before, after, baseline, uncertain_rates),
        Measure.ABUNDANCE: _change_in_abundance(before, after, baseline),
        Measure.RISK: _change_in_risk(before, after, baseline),
    }
    return {measure: _without_rounding_error(change) for measure, change in changes.items()}


def _change_in_growth(before: Runs, after: Runs, baseline: Levels, uncertain_rates: bool) -> Change:
    scale = _to_scale(before.levels().growth, baseline.growth)
    differences = scale * (_linearised(after.log_growth) - _linearised(before.log_growth))
    mean = differences.mean()
    if uncertain_rates:
        # Each run is a draw of the rates, so their range matters, not the error of their mean.
        by_draw = scale * (np.exp(after.log_growth) - np.exp(before.log_growth))
        lower, upper = np.quantile(by_draw, [0.025, 0.975])
        return Change(mean, lower, upper)
    margin = Z_95 * standard_error(differences)
    if margin > ROUNDING:
        margin = max(margin, _SETTLING)
    return Change(mean, max(mean - margin, -baseline.growth), mean + margin)


def _change_in_abundance(before: Runs, after: Runs, baseline: Levels) -> Change:
    scale = _to_scale(before.levels().abundance, baseline.abundance)
    differences = scale * (after.abundance - before.abundance)
    mean = differences.mean()
    margin = Z_95 * standard_error(differences)
    return Change(mean, max(mean - margin, -baseline.abundance), mean + margin)


def _change_in_risk(before: Runs, after: Runs, baseline: Levels) -> Change:
    differences = after.extinct - before.extinct
    mean = differences.mean()
    margin = Z_95 * standard_error(differences)
    runs = len(differences)
    if runs > 1:
        # The rule of three: what never happens in n runs may still have a chance of 3 / n.
        margin = max(margin, 3 / runs)
    possible = np.clip([mean, mean - margin, mean + margin], -baseline.risk, 1 - baseline.risk)
    return Change(*possible)


def _to_scale(in_these_runs: float, in_all_runs: float) -> float:
    """A change found in fewer runs is taken in proportion, so that a total loss leaves just 0."""
    return in_all_runs / in_these_runs if in_these_runs > 0 and in_all_runs > 0 else 1.0


def _without_rounding_error(change: Change) -> Change:
    return Change(*(0.0 if abs(number) < ROUNDING else float(number) for number in change))


def _linearised(log_growth: Array) -> Array:
    """Each run's growth to first order about the long-run rate, so that their mean is that rate.

    The long-run rate averages the logs, and the plain mean of the runs would overstate it.
    """
    finite = log_growth.clip(min=LOG_OF_NOTHING)
    return np.exp(log_growth.mean()) * (1 + finite - finite.mean())


def to_compare(number: float) -> float:
    """To ten digits, so that rounding error breaks no tie. What is unknown counts as 0."""
    return 0.0 if np.isnan(number) else float(f"{number:.10g}")


def standard_error(runs: Array) -> float:
    """Of their mean."""
    # Scaled first, because the square of an unbounded abundance would overflow.
    scale = max(abs(runs).max(), TINY)
    return float(scale * (runs / scale).std() / max(len(runs) - 1, 1) ** 0.5)
