"""Before fieldwork: how often each design's verdicts agree with a scenario's truth."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from sourcesink.answers.labels import Status
from sourcesink.diagnosis import status
from sourcesink.diagnosis.growth import mean_of_occupied
from sourcesink.diagnosis.risk import wilson
from sourcesink.experiments.fieldwork.advice import Advice, advise
from sourcesink.experiments.fieldwork.designs import Design
from sourcesink.experiments.fieldwork.findings import (
    BudgetMisleads,
    CatastrophesUnseen,
    StudiesNotAnalysed,
    WrongVerdicts,
    YoungMiscounted,
)
from sourcesink.experiments.fieldwork.studies import Field, Studies, future_of, run_studies
from sourcesink.findings import Finding
from sourcesink.ledger import Array
from sourcesink.simulation.parameters import Parameters
from sourcesink.simulation.record import record_run
from sourcesink.simulation.recorder import Spans
from sourcesink.state import TINY

_TOLERATED_ERROR = 0.05
"""The share of verdicts that their 95% intervals allow to be wrong."""

_TRUTH_REPLICATES = 4000
"""Far more than there are studies, so that the truth's own error does not count."""

_LEAST_SHOWN = 0.5
"""A budget misleads if it shows less than this share of a patch's distance from balance."""
_LEAST_BIAS = 0.03
"""In log growth. Few studies could measure an error this small."""
_FUTURES_OF_A_BUDGET = 10
"""Each is set against its own growth, so that the weather cancels and few are needed."""


@dataclass(frozen=True)
class DesignPower:
    field: Field
    tried: list[Design]
    designs: pd.DataFrame
    """A row for each patch and design."""
    advice: list[Advice]
    """For each patch."""
    findings: list[Finding]


class _Truth(NamedTuple):
    """Of each patch, over the span of a study."""

    growth: Array
    """NaN if it stays empty."""
    sign: Array
    """1 for a source, -1 for a sink, and 0 if it is neither."""


def central(parameters: Parameters) -> Parameters:
    """At the central rates, and in expected numbers: a virtual study adds its animals' luck."""
    return replace(parameters, whole_animals=False, uncertainty=())


def measure_power(field: Field, designs: list[Design], count: int) -> DesignPower:
    """Run so many studies of each design, and score their verdicts against the truth."""
    studies = run_studies(field, designs, count)
    lengths = sorted({design.occasions for design in designs})
    truths = {occasions: _truth(field.parameters, occasions) for occasions in lengths}

    names = list(field.parameters.patches)
    scores = [
        _score(names, design, its_studies, truths[design.occasions])
        for design, its_studies in zip(designs, studies, strict=True)
    ]
    # Each score is indexed by the patch's number, so this brings a patch's rows together.
    table = pd.concat(scores).sort_index(kind="stable").reset_index(drop=True)
    unused = [
        name for name, plain in Design._field_defaults.items() if (table[name] == plain).all()
    ]
    return DesignPower(
        field=field,
        tried=designs,
        designs=table.drop(columns=unused),
        advice=[advise(rows, designs) for _, rows in table.groupby("patch", sort=False)],
        findings=[
            *_misleading_budgets(field, designs, truths[lengths[-1]]),
            *_miscounted_young(designs),
            *_wrong_verdicts(table, count),
            *_unseen_catastrophes(names, studies),
            *_failures(studies),
        ],
    )


def _truth(parameters: Parameters, occasions: int) -> _Truth:
    """The geometric mean of a patch's own growth, over the intervals and many replicates."""
    intervals = occasions - 1
    run = replace(parameters, steps=intervals, replicates=_TRUTH_REPLICATES)
    # With stages, the steps of a cycle of seasons have one growth between them, and one error.
    cycle = min(parameters.period, intervals) if parameters.stages else 1
    logs = record_run(run, False, Spans(cycle, late=cycle)).judged
    log_growth = mean_of_occupied(logs.mean)
    se = np.sqrt(cycle * np.nansum(logs.se**2, axis=0)) / intervals
    return _Truth(growth=np.exp(log_growth), sign=status.sign(log_growth, se))


def _score(names: list[str], design: Design, studies: Studies, truth: _Truth) -> pd.DataFrame:
    is_empty = np.isnan(truth.growth)
    # On a balanced patch it is right to stay undecided, but only after looking.
    is_right = (studies.verdicts == truth.sign) & studies.analysed[:, None] & ~is_empty
    is_wrong = (studies.verdicts != 0) & ~is_right
    right = wilson(is_right.sum(axis=0), len(is_right))
    return pd.DataFrame(
        {
            "patch": names,
            "truth": np.where(is_empty, Status.EMPTY.value, status.STATUS[truth.sign + 1]),
            "true_growth": truth.growth,
            **design._asdict(),
            "animals": round(studies.animals.mean()),
            "right": right["risk"],
            "lower": right["lower"],
            "upper": right["upper"],
            "undecided": (~is_right & ~is_wrong).mean(axis=0),
            "wrong": is_wrong.mean(axis=0),
        }
    )


def _misleading_budgets(field: Field, designs: list[Design], truth: _Truth) -> list[Finding]:
    """For the patches whose growth over the longest study a perfect count of adults would hide."""
    if all(design.marks_young for design in designs):
        return []
    bias = _bias_of_budget(field, max(design.occasions for design in designs))
    log_growth = np.log(truth.growth)
    hides_the_truth = truth.sign * (log_growth + bias) < _LEAST_SHOWN * abs(log_growth)
    invents_a_verdict = truth.sign == 0
    misleads = (hides_the_truth | invents_a_verdict) & (abs(bias) > _LEAST_BIAS)
    if not misleads.any():
        return []

    apparent = truth.growth * np.exp(bias)
    young_untried = not any(design.marks_young for design in designs)
    young_capture = None
    if young_untried and field.life.maturity is not None:
        young_capture = max(design.capture for design in designs)
    finding = BudgetMisleads(
        patches=tuple(compress(field.parameters.patches, misleads)),
        apparent=tuple(apparent[misleads]),
        growth=tuple(truth.growth[misleads]),
        young_capture=young_capture,
    )
    return [finding]


def _bias_of_budget(field: Field, occasions: int) -> Array:
    """For each patch, the log growth that a budget of its adults measures, less its own."""
    errors = []
    for number in range(_FUTURES_OF_A_BUDGET):
        future = future_of(field, occasions, number)
        measured = mean_of_occupied(np.log(future.rates.budget_growth.clip(TINY)))
        errors.append(measured - future.log_growth)
    return mean_of_occupied(np.array(errors))


def _miscounted_young(designs: list[Design]) -> list[Finding]:
    on_one_visit = [design for design in designs if design.marks_young and design.visits == 1]
    if any(design.young_capture != design.capture for design in on_one_visit):
        return [YoungMiscounted()]
    return []


def _wrong_verdicts(table: pd.DataFrame, count: int) -> list[Finding]:
    """For each patch that some design gets wrong too often for it to be chance."""
    worst = table.groupby("patch", sort=False)["wrong"].max()
    at_least = wilson(worst.to_numpy() * count, count)["lower"]
    too_often = worst[at_least > _TOLERATED_ERROR]
    return [WrongVerdicts(patch, share) for patch, share in too_often.items()]


def _unseen_catastrophes(names: list[str], studies: list[Studies]) -> list[Finding]:
    shares = np.concatenate([of_a_design.held_back for of_a_design in studies]).mean(axis=0)
    by_patch = zip(names, shares, strict=True)
    return [CatastrophesUnseen(name, share) for name, share in by_patch if share > 0]


def _failures(studies: list[Studies]) -> list[Finding]:
    failed = sum(int((~of_a_design.analysed).sum()) for of_a_design in studies)
    if failed:
        return [StudiesNotAnalysed(failed)]
    return []
