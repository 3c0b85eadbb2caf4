"""What a set of patches is worth, from random numbers that had no part in choosing it."""

from dataclasses import dataclass, replace

import numpy as np

from sourcesink.diagnosis.risk import wilson
from sourcesink.diagnosis.uncertainty import Z_95
from sourcesink.experiments.management.fates import Fate
from sourcesink.experiments.management.measures import (
    Change,
    Levels,
    Measure,
    Runs,
    changes_between,
)
from sourcesink.experiments.management.trials import brief_log_growth, run_trials, unless_emptied
from sourcesink.experiments.protection.judge import Question
from sourcesink.ledger import Array


@dataclass(frozen=True)
class Plan:
    kept: Array
    """True or false, by patch."""
    runs: dict[Fate, Runs]

    @property
    def fates(self) -> list[Fate]:
        return list(self.runs)

    @property
    def levels(self) -> Levels:
        """Under the first fate."""
        return self.runs[self.fates[0]].levels()

    @property
    def errors(self) -> Levels:
        return self.runs[self.fates[0]].errors()

    def interval(self, fate: Fate, measure: Measure) -> tuple[float, float]:
        """The 95% interval of Monte Carlo error."""
        runs = self.runs[fate]
        if measure is Measure.RISK:
            count = len(runs.extinct)
            risk = wilson(runs.extinct.sum(), count, random=count > 1)
            return float(risk["lower"]), float(risk["upper"])
        level = measure.level(runs.levels())
        margin = Z_95 * measure.level(runs.errors())
        return max(level - margin, 0), level + margin

    def columns(self, measure: Measure, name: str) -> dict[str, float]:
        """One measure under each fate, with its interval, in columns that start with `name`."""
        columns = {}
        for fate, runs in self.runs.items():
            column = fate.column(name)
            columns[column] = measure.level(runs.levels())
            columns[f"{column}_lower"], columns[f"{column}_upper"] = self.interval(fate, measure)
        return columns

    def against(self, other: "Plan", fate: Fate, measure: Measure) -> Change:
        """Run by run, so more precisely than the two intervals suggest."""
        before = other.runs[fate]
        return changes_between(before, self.runs[fate], before.levels(), uncertain_rates=False)[
            measure
        ]


def with_fresh_numbers(question: Question) -> Question:
    """Another seed, and the draws of uncertain rates from the far end of their table."""
    landscape = question.landscape
    draws = tuple((slot, factors[::-1]) for slot, factors in landscape.uncertainty)
    return replace(
        question, landscape=replace(landscape, seed=landscape.seed + 1, uncertainty=draws)
    )


def value_plans(
    question: Question, fates: list[Fate], sets: list[Array], *, brief_growth: bool = False
) -> list[Plan]:
    """A plan for each set. One that comes twice is run once."""
    different, numbers = np.unique(sets, axis=0, return_inverse=True)
    runs: list[dict[Fate, Runs]] = [{} for _ in different]
    for fate in fates:
        variants = question.under(fate).keeping(different)
        trials = variants.each()
        log_growth = brief_log_growth(variants) if brief_growth else None
        all_runs = run_trials(trials, question.extinction, log_growth)
        for number, trial in enumerate(trials):
            runs[number][fate] = unless_emptied(all_runs[number], trial, question.landscape)
    return [Plan(different[number], runs[number]) for number in numbers.ravel()]
