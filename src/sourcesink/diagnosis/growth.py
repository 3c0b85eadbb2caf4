"""Local growth over intervals and windows, and net migration, from a ledger of draws."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from sourcesink.ledger import Array, net_export, production

FLOOR = 0.5
"""Abundance and production count as at least half an animal, so that a log exists."""


def durations(ledger: xr.Dataset) -> Array:
    """The length of each interval, in steps of time."""
    if "duration" in ledger.coords:
        return ledger["duration"].values[:-1]
    return np.ones(ledger.sizes["time"] - 1)


def log_growth(ledger: xr.Dataset) -> Array:
    """The log of local growth over each whole interval: `replicate × interval × patch`."""
    if "log_growth" in ledger:  # a field ledger's intervals may span several steps
        return ledger["log_growth"].values[:, :-1]
    made, present = production(ledger).values[:, :-1], ledger["abundance"].values[:, :-1]
    return np.log(made.clip(FLOOR) / present.clip(FLOOR))


def band(draws: Array, axis: int = 0) -> Array:
    """The median, and the limits of the central 95%, stacked first."""
    ordered = np.sort(draws, axis=axis)  # sorting is quicker than the three partitions
    return np.quantile(ordered, [0.5, 0.025, 0.975], axis=axis, overwrite_input=True)


def two_sided(z: Array) -> Array:
    return 2 * special.ndtr(-abs(z))


def holm(p: Array) -> Array:
    """P values adjusted for the number of tests (Holm 1979), a sharper Bonferroni."""
    order = np.argsort(p, axis=None)
    adjusted = np.empty(p.size)
    adjusted[order] = np.maximum.accumulate(p.ravel()[order] * np.arange(p.size, 0, -1))
    return adjusted.clip(max=1).reshape(p.shape)


def by_interval(ledger: xr.Dataset, **columns: Array) -> pd.DataFrame:
    """A tidy table from arrays `interval × site`."""
    times, sites = ledger["time"].values, ledger["patch"].values
    keys = {
        "site": np.repeat(sites, len(times) - 1),
        "time": np.tile(times[:-1], len(sites)),
        "end": np.tile(times[1:], len(sites)),
    }
    return pd.DataFrame(keys | {name: values.T.ravel() for name, values in columns.items()})


def interval_growth(ledger: xr.Dataset) -> pd.DataFrame:
    """Growth per step in each interval, with a test of growth = 1."""
    logs = log_growth(ledger) / durations(ledger)[:, None]
    growth, lower, upper = np.exp(band(logs))
    p = two_sided(logs.mean(axis=0) / (logs.std(axis=0) + 1e-12))
    return by_interval(ledger, growth=growth, lower=lower, upper=upper, p=p, p_adjusted=holm(p))


def delta_growth(best: xr.Dataset, count_variance: Array) -> pd.DataFrame:
    """The same by Johnson's (2004) method, from a ledger of point estimates.

    Counts and moves have binomial variances, numerator and denominator are taken as
    independent, the rates as known, and the correction is Bonferroni's.
    """
    present = best["abundance"].values[0, :-1].clip(FLOOR)
    made = production(best).values[0, :-1].clip(FLOOR)
    moves = best["moves"].values[0, :-1]
    noise = moves * (1 - moves / present[:, :, None]).clip(0)
    made_variance = count_variance[1:] + noise.sum(axis=1) + noise.sum(axis=2)
    power = 1 / durations(best)[:, None]
    growth = np.exp(log_growth(best)[0] * power)
    se = growth * power * np.sqrt(made_variance / made**2 + count_variance[:-1] / present**2)
    p, half = two_sided((growth - 1) / (se + 1e-12)), special.ndtri(0.975) * se
    return by_interval(best, growth=growth, lower=(growth - half).clip(0), upper=growth + half,
                       p=p, p_adjusted=(p * p.size).clip(max=1))  # fmt: skip


def window_growth(ledger: xr.Dataset, lengths: Sequence[int]) -> pd.DataFrame:
    """The geometric mean of local growth over every run of so many intervals.

    This describes those windows. Its interval holds sampling error only.
    """
    total = np.pad(log_growth(ledger).cumsum(axis=1), [(0, 0), (1, 0), (0, 0)])
    clock = np.append(0, durations(ledger).cumsum())
    times, tables = ledger["time"].values, []
    for (index, site), length in itertools.product(enumerate(ledger["patch"].values), lengths):
        logs = total[:, length:, index] - total[:, :-length, index]
        growth, lower, upper = np.exp(band(logs / (clock[length:] - clock[:-length])))
        keys = {"site": site, "length": length, "time": times[:-length], "end": times[length:]}
        tables.append(pd.DataFrame(keys | {"growth": growth, "lower": lower, "upper": upper}))
    return pd.concat(tables, ignore_index=True)


def net_migration(ledger: xr.Dataset) -> pd.DataFrame:
    """Each site's mean moves per interval, and two tests of balance.

    `p` carries the uncertainty of the movement rates. `p_t` is Johnson's t test over intervals,
    which takes those rates as known and so is usually too small.
    """
    net = net_export(ledger).values[:, :-1]
    mean, series = net.mean(axis=1), net.mean(axis=0)
    _, lower, upper = band(mean)
    tail = np.minimum((mean <= 0).sum(axis=0), (mean >= 0).sum(axis=0))
    steps = len(series)
    spread = series.std(axis=0, ddof=1) if steps > 1 else np.full(mean.shape[1], np.nan)
    t = series.mean(axis=0) * np.sqrt(steps) / (spread + 1e-12)
    flows = {name: ledger[name].values[:, :-1].mean(axis=(0, 1))
             for name in ("emigrants", "immigrants")}  # fmt: skip
    return pd.DataFrame(
        {"site": ledger["patch"].values, **flows, "net_export": mean.mean(axis=0)}
        | {"lower": lower, "upper": upper, "p": (2 * (tail + 1) / (len(mean) + 1)).clip(max=1)}
        | {"t": t, "p_t": 2 * special.stdtr(steps - 1, -abs(t))}
    )
