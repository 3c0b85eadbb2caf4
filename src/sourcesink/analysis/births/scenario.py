"""The written scenario with both ages, so that experiments on it see natal dispersal."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sourcesink.analysis.births.trace import Births
from sourcesink.analysis.births.yearly import with_gaps_filled
from sourcesink.analysis.forecast import Forecast, Uncertainty, in_key, moves_from
from sourcesink.analysis.site_draws import DRAWS, SiteDraws
from sourcesink.analysis.study import Study
from sourcesink.diagnosis.growth import FLOOR, durations, per_interval
from sourcesink.diagnosis.uncertainty import median_band
from sourcesink.ledger import Array
from sourcesink.state import TINY

_ADULT = "adult"
_LEAST_SURVIVAL = 0.1
"""Of the stages before maturity. Any value gives the same growth, since fecundity makes it up."""


def with_both_ages(forecast: Forecast, study: Study, births: Births) -> Forecast:
    """`forecast` has each site's growth on births, but its recruits stay where they are."""
    scenario = copy.deepcopy(forecast.scenario)
    uncertainty = Uncertainty(forecast.uncertainty)
    names = list(scenario["patches"])
    maturity = max(round(study.captures.maturity / study.captures.step), 1)
    immature_survival = _immature_survival(forecast.sites)

    young_matrix = {}
    for site, (name, patch) in enumerate(scenario["patches"].items()):
        key = f"patches.{in_key(name)}"
        draws = forecast.sites[site]
        settled = _where_young_settle(births, site, draws)
        staying = settled.sum(axis=1)
        shares = settled / (staying[:, None] + TINY)
        young_matrix[name] = moves_from(name, names, shares, uncertainty, "young_matrix")

        if maturity == 1:
            patch["birth"] = uncertainty.amount(f"{key}.birth", draws.birth * staying)
        else:
            stages = _Stages(maturity, immature_survival, staying, uncertainty)
            stages.rewrite(patch, key, draws)
        arrivals = _arrivals_per_adult(study, births, site)
        if arrivals is not None:
            # The scenario's arrivals join every stage, in proportion to its numbers.
            future_adults = 1 + (maturity - 1) * draws.birth
            patch["immigration"] = uncertainty.amount(
                f"{key}.immigration", arrivals / future_adults
            )

    if maturity > 1:
        immature = [f"age_{age}" for age in range(1, maturity)]
        scenario |= {"stages": [*immature, _ADULT], "capacity_stages": [_ADULT]}
    if "dispersal" in scenario:
        dispersal = scenario["dispersal"]
        del dispersal["adults_only"]
        dispersal["young_matrix"] = young_matrix
        if maturity > 1:
            # All the moves before maturity are made at once, in the first step.
            stay_put = {name: dict.fromkeys(row, 0.0) for name, row in young_matrix.items()}
            dispersal["stage_matrices"] = dict.fromkeys(immature, stay_put)
    return replace(forecast, scenario=scenario, uncertainty=pd.DataFrame(uncertainty.factors))


def _where_young_settle(births: Births, site: int, draws: SiteDraws) -> Array:
    """`draw × site`, of those that come of age. The rest leave the study."""
    if site not in births.estimates:
        # It keeps the budget's recruits, which were counted where they settled.
        return np.tile(np.eye(len(births.rates))[site], (len(draws.birth), 1))
    if births.rates[site].young_survival is None:
        as_adults = draws.moves.copy()
        as_adults[:, site] += 1 - as_adults.sum(axis=1)
        return as_adults
    young = births.rates[site].young_per_adult.expected[0]
    settled = np.einsum(
        "t,dts->ds", young, with_gaps_filled(births.cohorts.young_fate[:DRAWS, :, site])
    )
    left = with_gaps_filled(births.cohorts.young_left[:DRAWS, :, site]) @ young
    return np.asarray(settled / (settled.sum(axis=1) + left + TINY)[:, None])


def _arrivals_per_adult(study: Study, births: Births, site: int) -> Array | None:
    """From outside, in a step. None unless the study shows that there are some."""
    if site not in births.estimates or births.rates[site].young_survival is None:
        return None
    ledger = births.budget.ledger.isel(replicate=slice(DRAWS), patch=site)
    is_watched = births.budget.watched[:, site]
    steps = is_watched * durations(ledger) / study.captures.step
    adult_steps = per_interval(ledger["abundance"]) @ steps
    arrivals = per_interval(ledger["outside"]) @ is_watched / adult_steps.clip(FLOOR)
    return np.asarray(arrivals) if median_band(arrivals).lower > 0 else None


def _immature_survival(sites: list[SiteDraws]) -> float:
    """The same everywhere, so that a recruit is credited to its birthplace wherever it grows up."""
    mean = np.mean([np.median(site.survival) for site in sites])
    return round(max(float(mean), _LEAST_SURVIVAL), 2)


class _Stages:
    """Rewrites a patch for animals that breed from the age `maturity`."""

    def __init__(
        self, maturity: int, immature_survival: float, staying: Array, uncertainty: Uncertainty
    ) -> None:
        self.maturity = maturity
        self.immature_survival = immature_survival
        self.staying = staying
        self.uncertainty = uncertainty

    def rewrite(self, patch: dict[str, Any], key: str, draws: SiteDraws) -> None:
        self._rewrite_rates(patch, key, draws.survival, draws.birth)
        if draws.event is not None:
            event = draws.event
            self._rewrite_rates(
                patch["catastrophe"], f"{key}.catastrophe", event.survival, event.birth
            )
        adults = patch["initial"]
        born = adults * patch["fecundity"][-1]
        immature = [round(born * self.immature_survival**age) for age in range(self.maturity - 1)]
        patch["initial"] = [*immature, adults]

    def _rewrite_rates(
        self, rates: dict[str, Any], key: str, survival: Array, birth: Array
    ) -> None:
        for name in ("adult_survival", "birth"):
            del rates[name]
            del self.uncertainty.factors[f"{key}.{name}"]
        # Growth λ is survival + birth, and must be the root of λᵃ − S λᵃ⁻¹ − f l = 0.
        delay = self.maturity - 1
        recruits = (survival + birth) ** delay * birth * self.staying
        fecundity = recruits / self.immature_survival**delay
        rates["fecundity"] = [0.0] * delay
        rates["fecundity"].append(self.uncertainty.amount(f"{key}.fecundity.{_ADULT}", fecundity))

        transitions = self.immature_survival * np.eye(self.maturity, k=-1)
        adults = f"{key}.transitions.{_ADULT}.{_ADULT}"
        transitions[-1, -1] = self.uncertainty.probability(adults, survival)
        rates["transitions"] = transitions.tolist()
