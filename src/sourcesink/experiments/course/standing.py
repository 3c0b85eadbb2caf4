"""Each patch's status and contribution: at the end of a run, and step by step."""

import numpy as np
import pandas as pd
import xarray as xr

from sourcesink import ledger
from sourcesink.answers.labels import Status
from sourcesink.diagnosis import status
from sourcesink.diagnosis.growth import mean_of_occupied
from sourcesink.diagnosis.uncertainty import median_band
from sourcesink.experiments.course.course import Course, follow
from sourcesink.experiments.course.worth import weighted_contribution
from sourcesink.ledger import COLUMNS, Array
from sourcesink.longrun.rare import grows_as_when_rare
from sourcesink.simulation.parameters import Parameters
from sourcesink.state import TINY

_GROWTH_DECIMALS = 12
"""Rounding to these drops the error of taking logs and back, so that 1.2 stays 1.2."""


def standing_of(parameters: Parameters) -> pd.DataFrame:
    """Run a scenario only for its `standing`, with the patches' names as the index."""
    return standing(follow(parameters)).set_axis(list(parameters.patches))


def standing(course: Course) -> pd.DataFrame:
    """A row for each patch, over the late steps of the run.

    The columns are `status`, `local_growth`, `contribution` and `net_export`. Uncertain rates add
    `p_source`, and stages `weighted_contribution`.
    """
    record = course.record
    steps = record.late_steps
    late = xr.Dataset({name: (("time", "patch"), record.mean[name][steps]) for name in COLUMNS})
    log_growth = mean_of_occupied(record.log_growth[steps])
    head_count_growth = _from_log(mean_of_occupied(record.counted.mean[steps]))

    table = pd.DataFrame({"status": _labels(course, log_growth, _signs(course, log_growth))})
    if course.draws is not None and _draws_describe_every_step(course.parameters):
        table["p_source"] = course.draws.p_grows
    table["local_growth"] = _from_log(log_growth)
    table["contribution"] = ledger.contribution(head_count_growth, late.sum("time"))
    weighted = weighted_contribution(record)
    if weighted is not None:
        table["weighted_contribution"] = np.where(np.isnan(log_growth), np.nan, weighted)
    table["net_export"] = ledger.net_export(late).values.mean(axis=0)
    return table


def signs_by_step(course: Course) -> Array:
    """`step × followed patch`: 1 for a source, -1 for a sink, and 0 where it is not clear."""
    judged = course.record.judged
    return _signs(course, judged.mean, judged.se)[:, course.record.followed_patches]


def status_by_step(course: Course) -> Array:
    """`step × followed patch`."""
    log_growth = course.record.judged.mean[:, course.record.followed_patches]
    return _labels(course, log_growth, signs_by_step(course))


def _signs(course: Course, log_growth: Array, se: Array | float = 0.0) -> Array:
    """Of logs whose last axis is the patch. With uncertain rates, 97.5% of draws must agree."""
    draws = course.draws
    if draws is None:
        return status.sign(log_growth, se)
    if _draws_describe_every_step(course.parameters):
        return np.where(np.isnan(log_growth), 0, draws.signs)

    # Growth moves with density, types or a schedule, and is as uncertain as it is when rare.
    band = median_band(draws.logs.clip(np.log(TINY)), axis=1)
    at_worst = status.sign(log_growth + band.lower - band.median, se)
    at_best = status.sign(log_growth + band.upper - band.median, se)
    return np.where(at_worst == at_best, at_worst, 0)


def _draws_describe_every_step(parameters: Parameters) -> bool:
    return grows_as_when_rare(parameters) and not parameters.changes


def _labels(course: Course, log_growth: Array, signs: Array) -> Array:
    labels = status.STATUS[signs + 1]
    if course.draws is not None:
        labels[signs == 0] = Status.UNDECIDED.value
    labels[np.isnan(log_growth)] = Status.EMPTY.value
    return labels


def _from_log(log_growth: Array) -> Array:
    return np.exp(log_growth).round(_GROWTH_DECIMALS)
