"""What an event does to survival and movement, and the long-run growth that it allows."""

import numpy as np
import pandas as pd

from sourcesink.analysis.event import Event
from sourcesink.analysis.models import Models
from sourcesink.diagnosis.events import break_even
from sourcesink.diagnosis.uncertainty import band_from_logs, median_band
from sourcesink.diagnosis.verdict import LongRun
from sourcesink.estimation.estimates import estimate_table
from sourcesink.estimation.selection import ModelSet
from sourcesink.estimation.spec import Formulas
from sourcesink.estimation.steps import quoted, with_term

_CURVE_POINTS = 61
_SHORTEST_CURVE = 0.3
"""The curve of growth against frequency goes at least to this frequency."""
_CURVE_MARGIN = 1.3
"""It also goes to this multiple of the frequency's upper limit, to show what lies beyond."""


def effect_table(models: Models, event: Event) -> pd.DataFrame:
    """Survival and movement with and without the event, and a likelihood-ratio test of each.

    The event is set against constant rates at each site. Time effects would absorb it.
    """
    captures = models.fitted.captures
    capture_formula = models.best.model.formulas.capture
    affected = ["survival"]
    if len(captures.sites) > 1:
        affected.append("movement")

    # A set of their own, so that these models take no weight from those of the verdicts.
    event_models = ModelSet(captures, models.fitted.fixes, models.fitted.seed, models.c_hat)
    full = event_models.fit(_with_event(event, affected, capture_formula))
    estimates = estimate_table(full, models.c_hat)
    sites_struck = [captures.sites[site] for site in event.sites_struck]

    rows = []
    for parameter in affected:
        others = [other for other in affected if other != parameter]
        reduced = event_models.fit(_with_event(event, others, capture_formula))
        test = event_models.test(reduced, full)
        rates = estimates[estimates["parameter"] == parameter]
        rates = rates[rates["site"].isin(sites_struck) & (rates["site"] != rates["to"])]
        for _, rate in rates.groupby(["site", "to"], dropna=False, sort=False):
            rows.append(_contrast(rate, event) | test)
    return pd.DataFrame(rows)


def _with_event(event: Event, parameters: list[str], capture_formula: str) -> Formulas:
    """Constant rates at each site, which the event changes for these parameters."""
    formulas = Formulas(survival="site", capture=capture_formula, movement="site:to")
    for parameter in parameters:
        formulas = with_term(formulas, parameter, f"site:{quoted(event.name)}")
    return formulas


def _contrast(rate: pd.DataFrame, event: Event) -> dict[str, object]:
    """From the estimates of one rate at one site."""
    without = rate[rate[event.name] == 0].iloc[0]
    during = rate[rate[event.name] == 1].iloc[0]
    return {
        "parameter": during["parameter"],
        "site": during["site"],
        "to": during["to"],
        "without": without["estimate"],
        "during": during["estimate"],
        "lower": during["lower"],
        "upper": during["upper"],
    }


def frequency_table(event: Event, sites: tuple[str, ...], runs: list[LongRun]) -> pd.DataFrame:
    """For each site struck: the event's frequency, and the one at which growth would be 1."""
    rows = []
    for site in event.sites_struck:
        run = runs[site]
        frequency = event.frequencies[site]
        even = median_band(break_even(run.ordinary, run.effect))
        rows.append(
            {
                "site": sites[site],
                "events": frequency.events,
                "steps": frequency.steps,
                "frequency": frequency.estimate,
                "frequency_lower": frequency.interval.lower,
                "frequency_upper": frequency.interval.upper,
                "growth_without": np.exp(np.median(run.at(0))),
                "growth_during": np.exp(np.median(run.at(1))),
                "break_even": even.median,
                "break_even_lower": even.lower,
                "break_even_upper": even.upper,
            }
        )
    return pd.DataFrame(rows)


def frequency_curve(event: Event, sites: tuple[str, ...], runs: list[LongRun]) -> pd.DataFrame:
    """For each site struck: long-run growth against the event's frequency."""
    curves = []
    for site in event.sites_struck:
        highest = max(_SHORTEST_CURVE, _CURVE_MARGIN * event.frequencies[site].interval.upper)
        frequencies = np.linspace(0, min(1, highest), _CURVE_POINTS)
        growth = band_from_logs(runs[site].at(frequencies[:, None]), axis=1)
        columns = {
            "site": sites[site],
            "frequency": frequencies,
            "growth": growth.median,
            "lower": growth.lower,
            "upper": growth.upper,
        }
        curves.append(pd.DataFrame(columns))
    return pd.concat(curves, ignore_index=True)
