"""The tables `births` and `origins`."""

from collections.abc import Iterator
from enum import StrEnum

import numpy as np
import pandas as pd

from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.judge import adult_survival_per_cycle, factor_to_break_even
from sourcesink.analysis.births.span import Unknown
from sourcesink.analysis.births.trace import Births
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.study import Study
from sourcesink.diagnosis.growth import per_interval
from sourcesink.diagnosis.uncertainty import Band, median_band
from sourcesink.ledger import Array
from sourcesink.state import TINY

OUTSIDE = "(outside)"
"""The origin of arrivals from beyond the study."""
_HUGE = 1e12
"""Stands for an infinite draw while quantiles are taken, which cannot interpolate to infinity."""


class Rate(StrEnum):
    """The rows that a site may have in `births`."""

    ADULT_SURVIVAL = "adult survival"
    YOUNG_PER_ADULT = "young per adult"
    YOUNG_SURVIVAL = "young survival"
    BREAK_EVEN_SURVIVAL = "break-even young survival"
    BREAK_EVEN_CATCHABILITY = "break-even catchability"
    BUDGET_GROWTH = "growth by the budget"


def birth_tables(study: Study, births: Births) -> dict[str, pd.DataFrame]:
    rows = [
        (study.captures.sites[site], rate.value, *map(float, band))
        for site in births.estimates
        for rate, band in _rates(study, births, site)
    ]
    tables = {"births": pd.DataFrame(rows, columns=["site", "rate", "estimate", "lower", "upper"])}
    if births.is_traced:
        tables["origins"] = origin_table(study.captures.sites, births.budget)
    return tables


def _rates(study: Study, births: Births, site: int) -> Iterator[tuple[Rate, Band]]:
    """Means over the study, for the time from one breeding season to the next."""
    timetable = births.timetable
    rates = births.rates[site]
    estimates = births.estimates[site]
    is_used = timetable.in_period[:, rates.periods].any(axis=1)
    young = rates.young_per_adult.replicates[:, is_used]
    cycles = timetable.durations[rates.periods].sum() / timetable.cycle
    if timetable.season is None:
        cycles = len(rates.periods)

    adult_survival = adult_survival_per_cycle(rates, timetable)
    yield Rate.ADULT_SURVIVAL, median_band(adult_survival.clip(max=1))
    yield Rate.YOUNG_PER_ADULT, median_band(young.sum(axis=1) / cycles)

    if rates.young_survival is not None:
        survivors = (rates.young_survival.replicates[:, is_used] * young).sum(axis=1)
        survival = survivors / (young.sum(axis=1) + TINY)
        yield Rate.YOUNG_SURVIVAL, median_band(survival.clip(max=1))
        if births.evidence is Evidence.CATCH and estimates.unknown is Unknown.NOTHING:
            factor = factor_to_break_even(estimates.middle.draws, rates, timetable)
            # Young that are twice as catchable are half as many as they seem.
            yield Rate.BREAK_EVEN_CATCHABILITY, _band(1 / (factor + TINY))
    else:
        assert study.breeding is not None
        given = study.breeding.young_survival
        as_adults = np.median(adult_survival) ** (timetable.maturity / timetable.steps_in_a_cycle)
        highest = as_adults if given is None else given.high
        factor = factor_to_break_even(estimates.high.draws, rates, timetable)
        yield Rate.BREAK_EVEN_SURVIVAL, _band(highest * factor)

    on_budget = births.on_budget.sites.iloc[site]
    if not on_budget["withheld"]:
        per_unit = on_budget[["growth", "lower", "upper"]].to_numpy(float)
        yield Rate.BUDGET_GROWTH, Band(*per_unit**timetable.cycle)


def _band(draws: Array) -> Band:
    limits = np.array(median_band(draws.clip(max=_HUGE)))
    return Band(*np.where(limits > np.sqrt(_HUGE), np.inf, limits))


def origin_table(sites: tuple[str, ...], budget: Budget) -> pd.DataFrame:
    """The new adults of each site in a mean interval, by where they came from."""
    ledger = budget.ledger
    young = per_interval(ledger["young"])
    moves = per_interval(ledger["moves"])
    tables = []
    for site, name in enumerate(sites):
        is_watched = budget.watched[:, site]
        if not is_watched.any():
            continue
        raised = young[..., site][:, is_watched].mean(axis=1)
        arrived = moves[..., site][:, is_watched].mean(axis=1)
        arrived[:, site] = raised[:, site]
        outside = per_interval(ledger["outside"])[:, is_watched, site].mean(axis=1)
        animals = np.column_stack([arrived, outside])
        band = median_band(animals)
        # Count error can make the remainder negative, which is no share of anything.
        positive = band.median.clip(0)
        columns = {
            "site": name,
            "origin": [*sites, OUTSIDE],
            "animals": band.median,
            "lower": band.lower,
            "upper": band.upper,
            "young": np.append(np.median(raised, axis=0), np.nan),
            "share": positive / (positive.sum() + TINY),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
