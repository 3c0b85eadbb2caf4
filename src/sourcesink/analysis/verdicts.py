"""The verdict on each site, or the reason why it can have none."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import pandas as pd

from sourcesink.analysis.biases import missed_through_lost_tags, trap_response_biases
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.findings import Obstacle
from sourcesink.analysis.outlook import Prospect, prospect, tipping_point
from sourcesink.analysis.series import Evidence, evidence_for
from sourcesink.analysis.study import Study
from sourcesink.diagnosis.growth import durations, log_growth
from sourcesink.diagnosis.uncertainty import Band, median_band
from sourcesink.diagnosis.verdict import LongRun, Verdict, averaged, long_run, verdict
from sourcesink.estimation.optimise import one_thread
from sourcesink.ledger import Array
from sourcesink.timescale import Timescale

_HIGHEST_LOG_GROWTH = 50
"""A study that says nothing can give a limit whose exponential would overflow."""
LEAST_SURVIVAL = 1e-9
"""Keeps its log finite where none survived."""


class Basis(StrEnum):
    """What a verdict rests on."""

    BUDGET = "budget"
    """Johnson's, which credits each recruit to the site where it is first counted."""
    BIRTHS = "births"


@dataclass(frozen=True)
class Verdicts:
    sites: pd.DataFrame
    """A row for each site, as in `Analysis.sites`."""
    long_runs: list[LongRun]
    """For each site, the posterior behind its row."""
    withheld: dict[str, Obstacle]
    """The sites that get no verdict whatever their numbers."""
    prospects: dict[str, Prospect]
    """The other undecided sites."""


def judge(study: Study, budget: Budget, rng: np.random.Generator) -> Verdicts:
    names = study.captures.sites
    evidence = [evidence_for(study, budget, site) for site in range(len(names))]
    with one_thread():
        long_runs = _long_runs(study, budget, evidence, rng)
    draws = _at_event_frequency(study, long_runs, rng)
    missed = missed_through_lost_tags(study, budget, draws.shape[1], rng)
    draws = draws + missed
    # The forecast starts from the long runs, and must not be surer than the verdict.
    long_runs = [
        replace(run, ordinary=run.ordinary + its_share)
        for run, its_share in zip(long_runs, missed, strict=True)
    ]

    rows = []
    withheld = {}
    prospects = {}
    for site, name in enumerate(names):
        obstacle = evidence[site].obstacle
        if obstacle is not None:
            withheld[name] = obstacle
            rows.append(withheld_row(name, obstacle, Basis.BUDGET))
            continue
        window = _window_growth(study, budget, site, evidence[site])
        row = site_row(name, draws[site], window, Basis.BUDGET)
        if row["verdict"] == Verdict.UNDECIDED:
            steps = durations(budget.best)[budget.watched[:, site]].sum()
            prospects[name] = prospect(median_band(draws[site]), window, steps)
        else:
            row["tipping_point"] = _tipping_point(study, budget, site, draws[site])
        rows.append(row)
    return Verdicts(site_table(rows, study.timescale), long_runs, withheld, prospects)


def _long_runs(
    study: Study, budget: Budget, evidence: list[Evidence], rng: np.random.Generator
) -> list[LongRun]:
    """For each site. Those that get no verdict are kept apart, lest they sway the others."""
    biases = trap_response_biases(study, budget)
    is_withheld = np.array([each.obstacle is not None for each in evidence])
    runs: dict[int, LongRun] = {}
    for sites in (np.flatnonzero(~is_withheld), np.flatnonzero(is_withheld)):
        ledger = budget.ledger.isel(patch=sites)
        events = _events(study, budget, sites)
        series = [evidence[site].series for site in sites]
        by_turn = []
        for turn in range(max(map(len, series), default=0)):
            counts = [own[turn % len(own)] for own in series]
            by_turn.append(long_run(ledger, events, rng, counts=counts, biases=biases[..., sites]))
        for site, turns in zip(sites, zip(*by_turn, strict=True), strict=True):
            runs[int(site)] = averaged(turns)
    return [runs[site] for site in range(len(evidence))]


def _events(study: Study, budget: Budget, sites: Array) -> Array | None:
    if study.event is None:
        return None
    # Scaled so that a frequency is a share of ordinary intervals, whatever the unit of time.
    return study.event.within(budget.occasions)[:, sites] * study.captures.step


def _at_event_frequency(study: Study, long_runs: list[LongRun], rng: np.random.Generator) -> Array:
    """Log long-run growth, `site × draw`. Each draw has its own frequency of the event."""
    if study.event is None:
        return np.array([run.ordinary for run in long_runs])
    return np.array(
        [
            run.at(frequency.draws(len(run.effect), rng))
            for run, frequency in zip(long_runs, study.event.frequencies, strict=True)
        ]
    )


def _window_growth(study: Study, budget: Budget, site: int, evidence: Evidence) -> Band:
    """Log growth per step, from the site's first count to its last, less any part year."""
    intervals = np.flatnonzero(budget.watched[:, site])
    if study.timescale.has_seasons:
        counts = evidence.series[0]
        intervals = np.arange(counts[0], counts[-1])
    total = log_growth(budget.ledger)[:, intervals, site].sum(axis=1)
    return median_band(total / durations(budget.ledger)[intervals].sum())


def _tipping_point(study: Study, budget: Budget, site: int, log_draws: Array) -> float:
    """Recruits come once a year where there are seasons, and otherwise in each interval."""
    timescale = study.timescale
    steps = timescale.unit.steps if timescale.has_seasons else timescale.interval
    is_watched = budget.watched[:, site]
    survival = budget.best_survival[is_watched, site].clip(LEAST_SURVIVAL)
    log_survival = np.log(survival).sum() / durations(budget.best)[is_watched].sum()
    growth = _growth(steps * np.median(log_draws))
    return tipping_point(float(growth), float(np.exp(steps * log_survival)))


def site_row(site: str, log_draws: Array, window: Band, basis: Basis) -> dict[str, object]:
    """From draws of log long-run growth, and the band of log growth in the study window."""
    p_source = float((log_draws > 0).mean())
    logs = median_band(log_draws)
    return {
        "site": site,
        "verdict": verdict(p_source).value,
        "growth": _growth(logs.median),
        "lower": _growth(logs.lower),
        "upper": _growth(logs.upper),
        "p_source": p_source,
        "window_growth": _growth(window.median),
        "window_lower": _growth(window.lower),
        "window_upper": _growth(window.upper),
        "basis": basis.value,
        "withheld": "",
    }


def withheld_row(site: str, obstacle: Obstacle, basis: Basis) -> dict[str, object]:
    """It has no numbers, since a reader would take them for the verdict."""
    return {
        "site": site,
        "verdict": Verdict.UNDECIDED.value,
        "basis": basis.value,
        "withheld": obstacle.LABEL,
    }


def site_table(rows: list[dict[str, object]], timescale: Timescale) -> pd.DataFrame:
    growth = ["growth", "lower", "upper"]
    numbers = [*growth, "p_source", "window_growth", "window_lower", "window_upper"]
    columns = ["site", "verdict", *numbers, "basis", "tipping_point", "withheld"]
    table = pd.DataFrame(rows, columns=columns)
    table = table.astype(dict.fromkeys([*numbers, "tipping_point"], float))
    if timescale.year is not None:
        for column in growth:
            table[f"yearly_{column}"] = _growth(timescale.year * np.log(table[column].to_numpy()))
    return table


def _growth(log_growth: Array) -> Array:
    return np.asarray(np.exp(np.clip(log_growth, -_HIGHEST_LOG_GROWTH, _HIGHEST_LOG_GROWTH)))[()]
