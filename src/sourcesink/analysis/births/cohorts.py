"""What the models say becomes of the adults and the young of each interval and site."""

from dataclasses import dataclass, fields

import numpy as np

from sourcesink.analysis.births.timetable import Timetable
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.rates import Rates, draw_rates
from sourcesink.captures.young import is_newborn
from sourcesink.estimation.likelihood import Model
from sourcesink.estimation.projection import catch_on, project
from sourcesink.ledger import Array

_LEAST_SURVIVAL = 1e-6
"""Keeps a ratio of survivals finite."""


@dataclass(frozen=True)
class Cohorts:
    """Draws, joint with the budget's. Each is `draw × interval × site` unless it says otherwise.

    The rates of the young are NaN where none was marked, or the study ended before they grew up.
    """

    adult_survival: Array
    """Over the interval, wherever the animal then is."""
    adult_return: Array
    """The chance that an adult is ever caught again."""
    young_fate: Array
    """`draw × interval × birthplace × site`: the chance of coming of age at each site."""
    young_left: Array
    """That of coming of age outside the study, which only dead recoveries show."""
    young_return: Array
    """That of ever being caught as an adult."""
    young_capture: Array
    """That of being caught at all when newborn."""

    @property
    def young_survival(self) -> Array:
        return np.asarray(self.young_fate.sum(axis=3) + self.young_left)


def draw_cohorts(
    budget: Budget, timetable: Timetable, is_sampled: Array, rng: np.random.Generator
) -> Cohorts:
    """`is_sampled` is `occasion × site`, for the whole study."""
    parts = []
    for model, drawn in budget.coefficients.by_model:
        # The budget's own rates skip the occasions without a count.
        adults = draw_rates(
            model, drawn, timetable.occasions, rng, of_residents=budget.of_residents
        )
        parts.append(_cohorts(model, drawn, adults, timetable, is_sampled[timetable.occasions]))
    joined = {
        field.name: np.concatenate([getattr(part, field.name) for part in parts])
        for field in fields(Cohorts)
    }
    return Cohorts(**{name: draws[budget.coefficients.order] for name, draws in joined.items()})


def _cohorts(
    model: Model, coefficients: Array, adults: Rates, timetable: Timetable, is_sampled: Array
) -> Cohorts:
    captures = model.captures
    projection = project(model, coefficients)
    newborn = is_newborn(captures)
    adult_survival = adults.fate.sum(axis=3) + adults.left

    fate = np.full(adults.fate.shape, np.nan)
    left = np.full(adults.left.shape, np.nan)
    returns = left.copy()
    capture = left.copy()
    for cohort, birth in enumerate(timetable.starts):
        has_young = captures.caught(newborn)[birth] > 0
        if not has_young.any():
            continue
        catch = catch_on(model, birth, among=newborn)
        is_real = catch.animals > 0
        cases = catch.cases.take(is_real)
        # `site × kind`: each kind's share of the young of its site.
        shares = (catch.at_site.T * catch.animals)[has_young][:, is_real]
        shares /= shares.sum(axis=1, keepdims=True)
        capture[:, cohort, has_young] = projection.catchability(cases) @ shares.T

        grown = timetable.comes_of_age[cohort]
        if grown == len(timetable.occasions):
            continue
        fates = projection.fates(cases, until=timetable.occasions[grown])
        alive = shares @ fates.alive
        caught = shares @ fates.present * (adults.capture[:, grown] * is_sampled[grown])[:, None]
        caught_later = (alive - caught) * adults.seen_again[:, grown, None]
        returns[:, cohort, has_young] = (caught + caught_later).sum(axis=2)

        overdue = _survival_since_maturity(adult_survival, timetable, cohort)[:, has_young]
        fate[:, cohort, has_young] = alive / overdue[:, :, None]
        left[:, cohort, has_young] = (shares @ fates.left).sum(axis=2) / overdue
    return Cohorts(adult_survival, adults.seen_again[:, :-1], fate, left, returns, capture)


def _survival_since_maturity(adult_survival: Array, timetable: Timetable, cohort: int) -> Array:
    """`draw × site`. Young that come of age within a long interval spend the rest as adults."""
    grown = timetable.comes_of_age[cohort]
    age = timetable.step_of_occasion[grown] - timetable.step_of_occasion[cohort]
    share_of_interval = max(age - timetable.maturity, 0) / timetable.steps[grown - 1]
    return np.asarray(adult_survival[:, grown - 1].clip(_LEAST_SURVIVAL) ** share_of_interval)
