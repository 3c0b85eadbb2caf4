"""The budget as tables: abundance, flows, survival and growth."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from sourcesink.analysis.budget import Budget
from sourcesink.analysis.flags import flag_cells, flag_intervals
from sourcesink.analysis.study import Study
from sourcesink.analysis.support import can_test_migration
from sourcesink.audience import option
from sourcesink.captures.model import Captures
from sourcesink.captures.options import split
from sourcesink.diagnosis import growth
from sourcesink.diagnosis.growth import by_interval, durations, per_interval
from sourcesink.diagnosis.migration import net_migration
from sourcesink.diagnosis.uncertainty import median_band
from sourcesink.errors import InputError
from sourcesink.estimation.built_in import is_adult
from sourcesink.ledger import Array

Windows = str | Sequence[int] | None

_USUAL_WINDOWS = (1, 2, 3, 4, 6, 9, 12, 24, 48, 96, 192)


def abundance_table(captures: Captures, budget: Budget) -> pd.DataFrame:
    times = budget.best["time"].values
    sites = len(captures.sites)
    keys = {"site": np.repeat(captures.sites, len(times)), "time": np.tile(times, sites)}
    if captures.dates is not None:
        first_days = captures.dates[budget.occasions, 0]
        keys["date"] = np.tile(first_days.astype(str), sites)

    estimate = budget.best["abundance"].isel(replicate=0).values
    band = median_band(budget.ledger["abundance"].values)
    columns = {
        "caught": captures.caught(is_adult(captures))[budget.occasions],
        "capture": np.median(budget.capture, axis=0),
        "abundance": estimate,
        # Where nothing was caught the estimate is 0, which lies below every draw.
        "lower": np.minimum(band.lower, estimate),
        "upper": np.maximum(band.upper, estimate),
    }
    site_by_site = {name: values.T.ravel() for name, values in columns.items()}
    table = pd.DataFrame(keys | site_by_site)
    # What the ledger holds for a site that was not counted is no measurement.
    table.loc[~budget.counted.T.ravel(), ["capture", "abundance", "lower", "upper"]] = np.nan
    return table


def budget_table(study: Study, budget: Budget) -> pd.DataFrame:
    """What became of the animals of each site in each interval, at the central estimates."""
    best = budget.best.isel(replicate=0)
    stayed_alive = best["abundance"] - best["lost"] - best["deaths"] - best["emigrants"]
    columns = {
        "abundance": per_interval(best["abundance"]),
        "survivors": per_interval(stayed_alive),
        "recruits": per_interval(best["births"]),
        "immigrants": per_interval(best["immigrants"]),
        "emigrants": per_interval(best["emigrants"]),
        "deaths": per_interval(best["deaths"]),
        "removed": per_interval(best["lost"]),
        "flag": flag_cells(flag_intervals(study.captures, budget)),
    }
    if budget.left.any():
        columns["left"] = per_interval(best["emigrants"] - best["moves"].sum("to"))
    if "young" in best:
        columns |= _by_birthplace(best, columns)
    if study.event is not None:
        columns["events"] = study.event.within(budget.occasions).astype(int)
    return by_interval(best, **columns)


def _by_birthplace(best: xr.Dataset, columns: dict[str, Array]) -> dict[str, Array]:
    """A traced ledger's emigrants include young, and its immigrants those from outside."""
    local_young = np.einsum("tss->ts", per_interval(best["young"]))
    young_leaving = per_interval(best["births"]) - local_young
    outside = per_interval(best["outside"])
    return {
        "survivors": columns["survivors"] + young_leaving,
        "recruits": local_young,
        "immigrants": columns["immigrants"] - outside,
        "emigrants": columns["emigrants"] - young_leaving,
        "outside": outside,
        "young_leaving": young_leaving,
    }


def survival_table(budget: Budget) -> pd.DataFrame:
    """Survival per unit of time, of the average animal that starts an interval at each site."""
    over_interval = budget.fate.sum(axis=3) + budget.left
    survival = median_band(over_interval ** (1 / durations(budget.best)[:, None]))
    return by_interval(
        budget.best, survival=survival.median, lower=survival.lower, upper=survival.upper
    )


def flow_table(captures: Captures, budget: Budget) -> pd.DataFrame:
    """The animals that move from each site to each other one, in a mean interval."""
    sites = np.array(captures.sites)
    origin, destination = np.nonzero(~np.eye(len(sites), dtype=bool))
    moves = per_interval(budget.ledger["moves"]).mean(axis=1)[:, origin, destination]
    band = median_band(moves)
    return pd.DataFrame(
        {
            "site": sites[origin],
            "to": sites[destination],
            "animals": moves.mean(axis=0),
            "lower": band.lower,
            "upper": band.upper,
        }
    )


def growth_table(budget: Budget, delta: bool) -> pd.DataFrame:
    """Blank for an interval that does not start and end with a count of the site."""
    if delta:
        table = growth.delta_growth(budget.best, budget.count_variance)
    else:
        table = growth.interval_growth(budget.ledger)
    is_measured = budget.counted[:-1] & budget.counted[1:]
    table.loc[~is_measured.T.ravel(), ["growth", "lower", "upper", "p", "p_adjusted"]] = np.nan
    return table


def window_table(budget: Budget, windows: Windows) -> pd.DataFrame:
    """The windows that start and end with a count of their site."""
    table = growth.window_growth(budget.ledger, _window_lengths(windows, budget.intervals))
    site = budget.best.indexes["patch"].get_indexer(table["site"])
    start = budget.best.indexes["time"].get_indexer(table["time"])
    is_measured = budget.counted[start, site] & budget.counted[start + table["length"], site]
    return table.loc[is_measured].reset_index(drop=True)


def migration_table(captures: Captures, budget: Budget) -> pd.DataFrame:
    """Without an interval or a test, where too few animals were seen to move."""
    # Those that leave the study are no part of a balance, since arrivals from outside are unknown.
    between_sites = budget.ledger.assign(emigrants=budget.ledger["moves"].sum("to"))
    if "outside" in between_sites:
        between_sites["immigrants"] = between_sites["immigrants"] - between_sites["outside"]
    table = net_migration(between_sites)
    table.loc[~can_test_migration(captures), ["lower", "upper", "p", "t", "p_t"]] = np.nan
    return table


def _window_lengths(windows: Windows, intervals: int) -> list[int]:
    """Those asked for, or a spread from one interval to the whole study."""
    if windows is None:
        shorter = [length for length in _USUAL_WINDOWS if length < intervals]
        return [*shorter, intervals]

    texts = split(windows)
    all_fit = all(text.isdecimal() and 1 <= int(text) <= intervals for text in texts)
    if not texts or not all_fit:
        raise InputError(
            f"{option('windows')} takes whole numbers of intervals from 1 to {intervals}."
        )
    return sorted({int(text) for text in texts})
