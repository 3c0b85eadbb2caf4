"""The first stage of a step: schedules, seasons, resampled rates, noise and catastrophes."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.given import Given
from sourcesink.ledger import Array
from sourcesink.simulation.inheritance import Haploid
from sourcesink.simulation.parameters import Parameters
from sourcesink.simulation.rates import Rates
from sourcesink.simulation.slots import Slot, read, written
from sourcesink.simulation.synchrony import Regional, mixed
from sourcesink.simulation.variation import Cell, with_varied_cells


class Conditions(NamedTuple):
    """All that the environment decides in one step."""

    rates: Rates
    weather: Array | None
    """A standard normal score for each `patch × column`, if there is noise."""
    struck: Array | None
    """`catastrophe × patch × column`: where each strikes, if any can."""

    def unless_struck(self, ordinary: Array, in_catastrophe: Array) -> Array:
        """A rate, replaced where a catastrophe strikes that has one. The last to do so counts."""
        if self.struck is None:
            return ordinary
        for struck, instead in zip(self.struck, in_catastrophe, strict=True):
            ordinary = np.where(struck & ~np.isnan(instead), instead, ordinary)
        return ordinary

    def fleeing(self) -> Array | None:
        """The share that a catastrophe drives from each patch, or NaN. None if none can."""
        if self.struck is None or not self.rates.has(Given.catastrophe_emigration):
            return None
        return self.unless_struck(np.array(np.nan), self.rates.given.catastrophe_emigration)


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
        self.parameters = parameters
        self.genetics = genetics
        self.sets = sets
        self._patch_count = len(parameters.patches)
        self._replicate_count = len(replicates)

        weather_seed, catastrophe_seed, resample_seed, self._cells_seed = seed.spawn(4)
        self._weather_rng = np.random.default_rng(weather_seed)
        self._catastrophe_rng = np.random.default_rng(catastrophe_seed)
        self._resample_rng = np.random.default_rng(resample_seed)
        self._has_noise = parameters.noisy
        self._has_catastrophes = parameters.may_be(Given.catastrophe_probability)
        self._last_weather: Array | None = None
        self._regional_weather = Regional(parameters.flags.points)
        self._regional_catastrophes = Regional(parameters.flags.points)
        self._cells_vary = parameters.cells_vary
        self._cell_rngs: dict[Cell, np.random.Generator] = {}
        self._last_cell_scores: dict[Cell, Array] = {}

        # The factors on uncertain rates are draws already, so the replicates take them in turn.
        self._factors = [
            (slot, self._for_each_set(factors[np.array(replicates) % len(factors)]))
            for slot, factors in parameters.uncertainty
        ]
        self._last_rates: Rates | None = None
        self._last_progress = b""

    def draw(self, time: int, final: bool = False) -> Conditions:
        """The conditions of the next step. `final` completes every scheduled change."""
        rates = self.rates(time, self._draw_rows(), final)
        weather = self._draw_weather(rates)
        if weather is not None and self._cells_vary:
            varied = with_varied_cells(rates.given, partial(self._draw_cell, rates), weather)
            rates = Rates(self.parameters, varied, self.genetics)
        return Conditions(rates, weather, self._draw_catastrophes(rates))

    def rates(self, time: int, row: Array | None = None, final: bool = False) -> Rates:
        """At a time, with the resampled `row` of each column. `final` completes every change."""
        parameters = self.parameters
        progress = self._progress_of_changes(time, final)
        # `Rates` remembers what it has worked out, so the same one serves while nothing changes.
        is_steady = row is None and not parameters.seasons
        if self._last_rates and is_steady and progress.tobytes() == self._last_progress:
            return self._last_rates

        given = self._after_changes(progress)
        values = [(slot, cycle[time % len(cycle)]) for slot, cycle in parameters.seasons]
        if row is not None:
            values += [(slot, observed[row]) for slot, observed in parameters.resample]
        given = written(given, values)
        uncertain = [(slot, _scaled(given, slot, factor)) for slot, factor in self._factors]
        given = written(given, uncertain)

        self._last_progress = progress.tobytes()
        self._last_rates = Rates(parameters, given, self.genetics)
        return self._last_rates

    def _progress_of_changes(self, time: int, final: bool) -> Array:
        """`change × column`: 0 before a scheduled change, 1 after it, and between on a ramp."""
        if not self.parameters.changes:
            return np.empty((0, 1))
        start = self.parameters.given.change_at
        end = self.parameters.given.change_until
        is_sudden = np.isnan(end)
        progress = np.where(is_sudden, time >= start, (time - start) / (end - start))
        if final:
            return np.ones_like(progress)
        return progress.clip(0, 1)

    def _after_changes(self, progress: Array) -> Given:
        """Changes apply in order, so each starts from the value that the earlier ones left."""
        slots_of_change: dict[int, list[Slot]] = {}
        for slot, number in self.parameters.changes:
            slots_of_change.setdefault(number, []).append(slot)
        given = self.parameters.given
        for number, slots in slots_of_change.items():
            goal = given.change_value[number]
            values = [(slot, _between(read(given, slot), goal, progress[number])) for slot in slots]
            given = written(given, values)
        return given

    def _draw_rows(self) -> Array | None:
        """For each column, which of the observed rows of rates it meets."""
        if not self.parameters.resample:
            return None
        _, observed = self.parameters.resample[0]  # every key has as many
        rows = self._resample_rng.integers(len(observed), size=self._replicate_count)
        return self._for_each_set(rows)

    def _draw_weather(self, rates: Rates) -> Array | None:
        if not self._has_noise:
            return None
        self._last_weather = self._next_scores(self._weather_rng, self._last_weather, rates)
        return self._last_weather

    def _draw_cell(self, rates: Rates, cell: Cell) -> Array:
        """Each cell has weather of its own, with the same correlations as that of the patch."""
        if cell not in self._cell_rngs:
            key = (*self._cells_seed.spawn_key, *cell)
            seed = np.random.SeedSequence(self._cells_seed.entropy, spawn_key=key)
            self._cell_rngs[cell] = np.random.default_rng(seed)
        own = self._next_scores(self._cell_rngs[cell], self._last_cell_scores.get(cell), rates)
        self._last_cell_scores[cell] = own
        return own

    def _next_scores(self, rng: np.random.Generator, last: Array | None, rates: Rates) -> Array:
        """A first-order autoregression, scaled so that its variance stays 1."""
        scores = self._normal_scores(rng, self._patch_count)
        if rates.has(Given.correlation_scale):
            regional = self._regional_weather.correlate(
                self._normal_scores(rng, self._patch_count), rates.given.correlation_scale
            )
            scores = mixed(regional, scores, rates.given.correlation)
        else:
            scores = correlated(scores, rates.given.correlation)
        if last is None or not rates.has(Given.autocorrelation):
            return scores
        memory = rates.given.autocorrelation
        return memory * last + np.sqrt(1 - memory**2) * scores

    def _draw_catastrophes(self, rates: Rates) -> Array | None:
        """A patch is struck when a normal score, partly shared with the others, is low enough."""
        if not self._has_catastrophes:
            return None
        struck = []
        for kind, chance in enumerate(rates.given.catastrophe_probability):
            scores = self._normal_scores(self._catastrophe_rng, 1 + self._patch_count)
            common_score = scores[0]
            own_scores = scores[1:]
            is_shared = self.parameters.flags.shared[kind, :, None]
            neighbours_score = common_score
            if rates.has(Given.catastrophe_scale):
                neighbours_score = self._regional_catastrophes.correlate(
                    self._normal_scores(self._catastrophe_rng, self._patch_count),
                    rates.given.catastrophe_scale,
                )
            score = mixed(neighbours_score, own_scores, rates.given.catastrophe_correlation)
            score = np.where(is_shared, common_score, score)
            struck.append(score < special.ndtri(chance))
        return np.array(struck)

    def _normal_scores(self, rng: np.random.Generator, rows: int) -> Array:
        return self._for_each_set(rng.standard_normal((rows, self._replicate_count)))

    def _for_each_set(self, by_replicate: Array) -> Array:
        if self.sets == 1:
            return by_replicate
        return np.tile(by_replicate, self.sets)


def correlated(scores: Array, correlation: Array) -> Array:
    """Independent normal scores by patch, given the same correlation between every two.

    Their mean and their deviations from it are scaled apart, by the roots of the two eigenvalues
    of the correlation matrix. Unlike adding a common score, that allows a negative correlation.
    """
    if not correlation.any():
        return scores
    mean = scores.mean(axis=0)
    scale_of_mean = np.sqrt((1 + (len(scores) - 1) * correlation).clip(0))
    scale_of_deviations = np.sqrt(1 - correlation)
    return scale_of_deviations * scores + (scale_of_mean - scale_of_deviations) * mean


def _between(start: Array, goal: Array, progress: Array) -> Array:
    """Exact at both ends. A sudden change may start from no value, as a new capacity does."""
    finite_start = np.where(np.isfinite(start), start, 0)
    on_the_way = finite_start + (goal - finite_start) * progress
    once_begun = np.where(progress == 1, goal, on_the_way)
    return np.where(progress == 0, start, once_begun)


def _scaled(given: Given, slot: Slot, factor: Array) -> Array:
    """An uncertain value: the factor multiplies the odds of a probability, else the value."""
    value = read(given, slot)
    if slot.is_probability:
        return value * factor / (1 - value + value * factor)
    return value * factor
