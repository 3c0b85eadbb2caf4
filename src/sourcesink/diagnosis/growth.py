"""Local growth over intervals and windows, from a ledger of draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from sourcesink.diagnosis.uncertainty import (
    band_from_logs,
    bonferroni,
    holm,
    normal_p,
    standardised,
)
from sourcesink.ledger import Array, production

FLOOR = 0.5
"""Abundance and production count as at least half an animal, so that a log exists."""


def per_interval(column: xr.DataArray) -> Array:
    """A column of a ledger without its last time, at which no interval starts."""
    return column.isel(time=slice(-1)).values


def durations(ledger: xr.Dataset) -> Array:
    """The length of each interval, in steps of time."""
    if "duration" in ledger.coords:
        return per_interval(ledger["duration"])
    return np.ones(ledger.sizes["time"] - 1)


def log_growth(ledger: xr.Dataset) -> Array:
    """The log of local growth over each whole interval: `replicate × interval × patch`."""
    if "log_growth" in ledger:  # a field ledger's intervals may span several steps
        return per_interval(ledger["log_growth"])
    produced = per_interval(production(ledger))
    present = per_interval(ledger["abundance"])
    return np.log(produced.clip(FLOOR) / present.clip(FLOOR))


def mean_of_occupied(logs: Array) -> Array:
    """Each patch's mean, from logs `row × patch` that are NaN where the patch was empty."""
    return pd.DataFrame(logs).mean().to_numpy()  # skips NaN without a warning


def by_interval(ledger: xr.Dataset, **columns: Array) -> pd.DataFrame:
    """A tidy table from arrays `interval × site`."""
    times = ledger["time"].values
    sites = ledger["patch"].values
    keys = {
        "site": np.repeat(sites, len(times) - 1),
        "time": np.tile(times[:-1], len(sites)),
        "end": np.tile(times[1:], len(sites)),
    }
    site_by_site = {name: values.T.ravel() for name, values in columns.items()}
    return pd.DataFrame(keys | site_by_site)


def interval_growth(ledger: xr.Dataset) -> pd.DataFrame:
    """Growth per step in each interval, with a test of growth = 1."""
    logs = log_growth(ledger) / durations(ledger)[:, None]
    growth = band_from_logs(logs)
    p = normal_p(standardised(logs.mean(axis=0), logs.std(axis=0)))
    return by_interval(
        ledger,
        growth=growth.median,
        lower=growth.lower,
        upper=growth.upper,
        p=p,
        p_adjusted=holm(p),
    )


def delta_growth(best: xr.Dataset, count_variance: Array) -> pd.DataFrame:
    """Growth per step by Johnson's (2004) delta method, from a ledger of point estimates.

    Counts and moves have binomial variances, numerator and denominator are taken as
    independent, the rates as known, and the correction is Bonferroni's.
    `count_variance` is `occasion × site`.
    """
    estimates = best.isel(replicate=0)
    present = per_interval(estimates["abundance"]).clip(FLOOR)
    produced = per_interval(production(estimates)).clip(FLOOR)
    moves = per_interval(estimates["moves"])

    # Production is the next count, less the immigrants and plus the emigrants.
    move_variance = moves * (1 - moves / present[:, :, None]).clip(0)
    immigrant_variance = move_variance.sum(axis=1)
    emigrant_variance = move_variance.sum(axis=2)
    produced_variance = count_variance[1:] + immigrant_variance + emigrant_variance
    relative_error = np.sqrt(produced_variance / produced**2 + count_variance[:-1] / present**2)

    per_step = 1 / durations(best)[:, None]
    growth = np.exp(log_growth(best)[0] * per_step)
    se = growth * per_step * relative_error
    half_width = special.ndtri(0.975) * se
    p = normal_p(standardised(growth - 1, se))
    return by_interval(
        best,
        growth=growth,
        lower=(growth - half_width).clip(0),
        upper=growth + half_width,
        p=p,
        p_adjusted=bonferroni(p),
    )


def window_growth(ledger: xr.Dataset, lengths: Sequence[int]) -> pd.DataFrame:
    """The geometric mean of local growth over every run of so many intervals.

    This describes those windows. Its interval holds sampling error only.
    """
    # Both run from 0 at the first time, so a window is the difference of two entries.
    log_since_start = np.pad(log_growth(ledger).cumsum(axis=1), [(0, 0), (1, 0), (0, 0)])
    clock = np.append(0, durations(ledger).cumsum())
    times = ledger["time"].values

    tables = []
    for index, site in enumerate(ledger["patch"].values):
        for length in lengths:
            logs = log_since_start[:, length:, index] - log_since_start[:, :-length, index]
            elapsed = clock[length:] - clock[:-length]
            growth = band_from_logs(logs / elapsed)
            columns = {
                "site": site,
                "length": length,
                "time": times[:-length],
                "end": times[length:],
                "growth": growth.median,
                "lower": growth.lower,
                "upper": growth.upper,
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
