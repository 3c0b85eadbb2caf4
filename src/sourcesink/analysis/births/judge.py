"""The verdict on each site, from its contribution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sourcesink.analysis.births.contribution import break_even_factor, observe
from sourcesink.analysis.births.excess import Balance
from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.shortfall import through_lost_marks, through_missed_young
from sourcesink.analysis.births.sites import SiteRates
from sourcesink.analysis.births.span import Span, Unknown, anywhere_between
from sourcesink.analysis.births.timetable import Timetable
from sourcesink.analysis.births.yearly import Yearly
from sourcesink.analysis.outlook import prospect
from sourcesink.analysis.study import Study
from sourcesink.analysis.verdicts import (
    LEAST_SURVIVAL,
    Basis,
    Verdicts,
    site_row,
    site_table,
    withheld_row,
)
from sourcesink.diagnosis.uncertainty import Z_95, Band, median_band
from sourcesink.diagnosis.verdict import LongRun, Observed, Verdict, long_run_from, verdict
from sourcesink.ledger import Array

_LOG_GROWTH_RANGE = (-20, 20)
"""A study that says little has draws beyond this, whose powers would overflow."""


class Estimate(NamedTuple):
    """One site's log growth per unit of time, at one place in its span."""

    run: LongRun
    draws: Array
    """In the long run, with any event as often as it comes."""
    window: Band


class Estimates(NamedTuple):
    unknown: Unknown
    low: Estimate
    middle: Estimate
    high: Estimate
    """If nothing is unknown, this is `middle` with the allowance for what may be hidden."""

    @property
    def is_mostly_allowance(self) -> bool:
        """Whether the allowance is most of the way from the estimate to its upper limit."""
        measured = median_band(self.middle.draws)
        allowance = median_band(self.high.draws).upper - measured.upper
        return bool(allowance > measured.upper - measured.median)


def estimate_growth(
    study: Study,
    timetable: Timetable,
    rates: list[SiteRates],
    spans: dict[int, Span],
    rng: np.random.Generator,
) -> dict[int, Estimates]:
    """For each site that has a span."""
    if not spans:
        return {}

    def at(recruits: list[Yearly]) -> list[Estimate]:
        observed = [
            _observe(study, timetable, rates[site], site, own)
            for site, own in zip(spans, recruits, strict=True)
        ]
        runs = long_run_from(observed, rng)
        return [
            Estimate(run, _at_event_frequency(study, site, run, rng), _window(seen))
            for site, run, seen in zip(spans, runs, observed, strict=True)
        ]

    middle = at([span.middle for span in spans.values()])
    low = middle
    high = middle
    if any(span.unknown is not Unknown.NOTHING for span in spans.values()):
        low = at([span.low for span in spans.values()])
        high = at([span.high for span in spans.values()])

    estimates = {}
    for place, (site, span) in enumerate(spans.items()):
        ends = [low[place], middle[place], high[place]]
        if span.unknown is Unknown.NOTHING:
            ends = [middle[place]] * 3
        estimates[site] = Estimates(span.unknown, *ends)
    return estimates


def _observe(
    study: Study, timetable: Timetable, rates: SiteRates, site: int, recruits: Yearly
) -> Observed:
    events = None
    if study.event is not None:
        # Scaled so that a frequency is a share of ordinary intervals, as in the budget.
        events = study.event.struck[timetable.starts, site] * study.captures.step
    return observe(rates.adult_survival, recruits, timetable, rates.periods, events)


def _at_event_frequency(study: Study, site: int, run: LongRun, rng: np.random.Generator) -> Array:
    if study.event is None:
        return run.ordinary
    return run.at(study.event.frequencies[site].draws(len(run.effect), rng))


def _window(observed: Observed) -> Band:
    time = observed.duration.sum()
    mean = observed.log_growth.sum() / time
    half_width = Z_95 * np.sqrt(observed.covariance.sum()) / time
    return Band(mean, mean - half_width, mean + half_width)


def with_allowance(
    estimates: Estimates,
    rates: SiteRates,
    timetable: Timetable,
    balance: Balance,
    evidence: Evidence,
    rng: np.random.Generator,
) -> Estimates:
    """With an upper limit that allows for missed young or lost marks. A span is left as it is."""
    if estimates.unknown is not Unknown.NOTHING:
        return estimates
    run, draws, window = estimates.middle
    if evidence is Evidence.CATCH and len(balance.sites):
        growth = float(np.median(_growth_per_cycle(draws, timetable)))
        survival = float(np.median(adult_survival_per_cycle(rates, timetable)))
        hidden = through_missed_young(balance, growth, survival, timetable.cycles_to_maturity)
    else:
        hidden = through_lost_marks(balance, timetable.cycle, rng)

    measured = median_band(draws)
    upper = median_band(draws + rng.choice(hidden, len(draws)) / timetable.cycle).upper
    # Nothing shows that any is hidden, so the estimate and the lower limit stay where they are.
    # The draws above the estimate are stretched to reach the new limit.
    stretch = (upper - measured.upper) / (measured.upper - measured.median)
    allowance = stretch * (draws - measured.median).clip(min=0)
    high = Estimate(replace(run, ordinary=run.ordinary + allowance), draws + allowance, window)
    return estimates._replace(high=high)


def factor_to_break_even(log_draws: Array, rates: SiteRates, timetable: Timetable) -> Array:
    """Draws of the factor on the site's recruits at which its long-run growth would be 1."""
    growth = _growth_per_cycle(log_draws, timetable)
    survival = float(np.median(adult_survival_per_cycle(rates, timetable)))
    return break_even_factor(growth, survival, timetable.cycles_to_maturity)


def _growth_per_cycle(log_draws: Array, timetable: Timetable) -> Array:
    return np.asarray(np.exp((log_draws * timetable.cycle).clip(*_LOG_GROWTH_RANGE)))


def adult_survival_per_cycle(rates: SiteRates, timetable: Timetable) -> Array:
    """Draws of its mean, from one breeding season to the next."""
    is_used = timetable.in_period[:, rates.periods].any(axis=1)
    steps = timetable.steps[is_used]
    per_step = rates.adult_survival.replicates[:, is_used] ** (1 / steps)
    if timetable.season is None:
        return np.asarray(per_step.mean(axis=1))
    logs = np.average(np.log(per_step.clip(LEAST_SURVIVAL)), axis=1, weights=steps)
    return np.asarray(np.exp(logs * timetable.steps_in_a_cycle))


def verdicts_on_births(
    study: Study,
    timetable: Timetable,
    rates: list[SiteRates],
    estimates: dict[int, Estimates],
    on_budget: Verdicts,
    rng: np.random.Generator,
) -> Verdicts:
    """A withheld site keeps the budget's posterior, since a forecast needs some estimate."""
    rows = []
    long_runs = list(on_budget.long_runs)
    withheld = {}
    prospects = {}
    for site, name in enumerate(study.captures.sites):
        obstacle = rates[site].obstacle
        if obstacle is not None:
            withheld[name] = obstacle
            rows.append(withheld_row(name, obstacle, Basis.BIRTHS))
            continue

        unknown, low, middle, high = estimates[site]
        row = _row(name, estimates[site])
        # A forecast has the unexplained adults as arrivals already. It takes the allowance too
        # only where it would otherwise be surer than the verdict.
        long_runs[site] = high.run if row["verdict"] == Verdict.UNDECIDED else middle.run
        if unknown is not Unknown.NOTHING:
            long_runs[site] = anywhere_between(low.run, middle.run, high.run, rng)
        elif row["verdict"] == Verdict.UNDECIDED and not estimates[site].is_mostly_allowance:
            watched = timetable.durations[rates[site].periods].sum()
            prospects[name] = prospect(median_band(high.draws), middle.window, watched)
        elif row["verdict"] == Verdict.SINK:
            factor = np.median(factor_to_break_even(middle.draws, rates[site], timetable))
            row["tipping_point"] = 1 - 1 / max(factor, 1)
        rows.append(row)
    table = site_table(rows, study.timescale)
    spans = {site: own.unknown.value for site, own in estimates.items() if own.unknown}
    if spans:
        table["spans"] = [spans.get(site, "") for site in range(len(rows))]
    return Verdicts(table, long_runs, withheld, prospects)


def _row(name: str, estimates: Estimates) -> dict[str, object]:
    """Its interval reaches from end to end, and its probability is the least decisive of all."""
    low, middle, high = (
        site_row(name, end.draws, end.window, Basis.BIRTHS) for end in estimates[1:]
    )
    chances = [(end.draws > 0).mean() for end in estimates[1:]]
    p_source = float(np.clip(0.5, min(chances), max(chances)))
    return middle | {
        "verdict": verdict(p_source).value,
        "p_source": p_source,
        "lower": low["lower"],
        "upper": high["upper"],
        "window_lower": low["window_lower"],
        "window_upper": high["window_upper"],
    }
