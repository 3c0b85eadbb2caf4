"""The first stage of a step: schedules, seasons, resampled rates, noise and catastrophes."""

from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.ledger import Array
from sourcesink.simulation.inheritance import Haploid
from sourcesink.simulation.parameters import Arrays, Parameters, Slot, read, written
from sourcesink.simulation.rates import Rates


class Conditions(NamedTuple):
    rates: Rates
    weather: Array | None
    """A standard normal score for each `patch × column`, if there is noise."""
    struck: Array | None
    """Where a catastrophe strikes, if one can."""


class Environment:
    """Draws the conditions of each step for `sets` parameter sets of `replicates` columns each.

    Each kind of chance has its own stream, and every set meets the same draws. Two runs with
    one seed therefore differ by their parameters alone.
    """

    def __init__(
        self,
        parameters: Parameters,
        genetics: Haploid,
        seed: np.random.SeedSequence,
        replicates: range,
        sets: int,
    ) -> None:
        self.parameters, self.genetics, self.sets = parameters, genetics, sets
        self._shape = (len(parameters.patches), len(replicates))
        self._noise, self._disasters, self._rows = map(np.random.default_rng, seed.spawn(3))
        self._weather: Array | None = None
        self._noisy = parameters.noisy
        self._disastrous = parameters.may_be("catastrophe.probability")
        self._factors = [
            (slot, self._for_each_set(factors[np.array(replicates) % len(factors)]))
            for slot, factors in parameters.uncertainty
        ]
        self._latest: tuple[bytes, Rates] | None = None

    def _for_each_set(self, values: Array) -> Array:
        return values if self.sets == 1 else np.tile(values, self.sets)

    def rates(self, time: int, row: Array | None = None, final: bool = False) -> Rates:
        """At a time, with the resampled `row` of each column. `final` completes every change."""
        parameters, arrays = self.parameters, self.parameters.arrays
        done = arrays["changes.at"]
        if parameters.changes:
            start, end = arrays["changes.at"], arrays["changes.until"]
            done = np.where(np.isnan(end), time >= start, (time - start) / (end - start)).clip(
                final, 1
            )
        state = done.tobytes()
        if self._latest and self._latest[0] == state and not parameters.seasons and row is None:
            return self._latest[1]
        for number in dict.fromkeys(number for _, number in parameters.changes):
            slots = [slot for slot, n in parameters.changes if n == number]
            goal, part = arrays["changes.value"][number], done[number]
            arrays = written(arrays, [(s, _between(read(arrays, s), goal, part)) for s in slots])
        values = [(slot, cycle[time % len(cycle)]) for slot, cycle in parameters.seasons]
        values += [(slot, seen[row]) for slot, seen in parameters.resample if row is not None]
        arrays = written(arrays, values)
        arrays = written(arrays, [(s, _scaled(arrays, s, f)) for s, f in self._factors])
        self._latest = state, Rates(parameters, arrays, self.genetics)
        return self._latest[1]

    def draw(self, time: int, final: bool = False) -> Conditions:
        row = None
        if resample := self.parameters.resample:
            row = self._for_each_set(self._rows.integers(len(resample[0][1]), size=self._shape[1]))
        rates = self.rates(time, row, final)
        if self._noisy:
            weather = correlated(self._normal(self._noise), rates["environment.correlation"])
            if self._weather is not None and rates.has("environment.autocorrelation"):
                memory = rates["environment.autocorrelation"]
                weather = memory * self._weather + np.sqrt(1 - memory**2) * weather
            self._weather = weather
        return Conditions(rates, self._weather, self._strikes(rates))

    def _normal(self, rng: np.random.Generator, extra: int = 0) -> Array:
        return self._for_each_set(rng.standard_normal((self._shape[0] + extra, self._shape[1])))

    def _strikes(self, rates: Rates) -> Array | None:
        if not self._disastrous:
            return None
        scores = self._normal(self._disasters, extra=1)
        common = np.where(
            self.parameters.flags["shared"][:, None],
            1,
            rates["environment.catastrophe_correlation"],
        )
        score = np.sqrt(common) * scores[0] + np.sqrt(1 - common) * scores[1:]
        return score < special.ndtri(rates["catastrophe.probability"])


def correlated(scores: Array, correlation: Array) -> Array:
    """Independent normal scores by patch, given the same correlation between every two."""
    if not correlation.any():
        return scores
    mean = scores.mean(axis=0)
    together = np.sqrt((1 + (len(scores) - 1) * correlation).clip(0))
    return np.sqrt(1 - correlation) * (scores - mean) + together * mean


def _between(start: Array, goal: Array, part: Array) -> Array:
    finite = np.where(np.isfinite(start), start, 0)
    return np.where(part == 0, start, np.where(part == 1, goal, finite + (goal - finite) * part))


def _scaled(arrays: Arrays, slot: Slot, factor: Array) -> Array:
    """An uncertain value: the factor multiplies the odds of a probability, else the value."""
    value = read(arrays, slot)
    return value * factor / (1 - value + value * factor) if slot.is_probability else value * factor
