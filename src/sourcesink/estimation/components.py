"""The components of goodness of fit (Pradel et al. 2003; for one site, Burnham et al. 1987).

Each asks whether animals that should be alike at some occasion differ in their futures. They
test the model in which every rate varies by site and time, and need no fit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sourcesink.captures.model import Captures
from sourcesink.estimation.contingency import homogeneity, mixtures
from sourcesink.ledger import Array


class Component(NamedTuple):
    name: str
    single_site: str | None
    question: str


COMPONENTS = (
    Component("3G.SR", "3.SR", "Transients: are newly marked animals seen again less often than "
              "those marked before?"),
    Component("3G.SM", "3.SM", "Mixed stock: does an animal's past predict when and where it is "
              "next seen?"),
    Component("WBWA", None, "Memory: do animals go back to where they were before?"),
    Component("M.ITEC", "2.CT", "Trap response: does being caught change the chance of being "
              "caught on the next occasion?"),
    Component("M.LTEC", "2.CL", "Lasting trap response: does being caught change the chance of "
              "being caught on later occasions?"),
)  # fmt: skip


def component_table(captures: Captures) -> pd.DataFrame:
    """A row for each test, summed over occasions, sites and groups."""
    k = len(captures.sites)
    sampled = np.flatnonzero(captures.surveyed)
    occasion, last = np.searchsorted(sampled, captures.occasion), captures.is_last
    events = np.column_stack(
        [
            occasion,
            captures.site,
            np.where(captures.is_first, k, np.roll(captures.site, 1)),
            np.where(last, len(sampled), np.roll(occasion, -1)),
            np.where(last, 0, np.roll(captures.site, -1)),
        ]
    )
    group = captures.traits.get("group", np.zeros(len(captures.count)))
    group = pd.factorize(np.asarray(group))[0][captures.record]
    totals = np.zeros((len(COMPONENTS), 2))
    for member in np.unique(group):
        chosen = (group == member) & captures.is_release
        weights = captures.count[captures.record[chosen]]
        for which, result in _results(events[chosen], weights, len(sampled), k):
            totals[which] += result
    table = pd.DataFrame(
        (component.name if k > 1 else component.single_site, statistic, int(df), component.question)
        for component, (statistic, df) in zip(COMPONENTS, totals, strict=True)
        if k > 1 or component.single_site
    ).set_axis(["name", "statistic", "df", "question"], axis=1)
    table.insert(3, "p", chi_square_p(table["statistic"].to_numpy(), table["df"].to_numpy()))
    return table


def chi_square_p(statistic: Array, df: Array) -> Array:
    """NaN where there was nothing to test."""
    return np.where(df > 0, special.chdtrc(np.maximum(df, 1), statistic), np.nan)


def _results(
    events: Array, weights: Array, times: int, k: int
) -> Iterator[tuple[int, tuple[float, int]]]:
    """Each table's component and result.

    A row of `events` is a release: occasion, site, site before (k if new), and the occasion
    and site of the next capture (`times` if none).
    """
    order = np.argsort(events[:, 0], kind="stable")
    bounds = np.searchsorted(events[order, 0], np.arange(times + 1))
    missed = np.zeros((k, times, k))  # by site of last release, and next capture
    immediate, lasting = [], []
    for t in range(times - 1):
        now = order[bounds[t] : bounds[t + 1]]
        cube = np.zeros((k, k + 1, times + 1, k))
        np.add.at(cube, tuple(events[now, 1:].T), weights[now])
        for counts in cube[cube.any(axis=(1, 2, 3))] if t else ():
            again, never = counts[:, t + 1 : -1], counts[:, -1, 0]
            new, old = again[k], again[:k]
            yield 0, homogeneity(np.array([[new.sum(), never[k]], [old.sum(), never[:k].sum()]]))
            yield 1, homogeneity(np.array([new.ravel(), old.sum(axis=0).ravel()]))
            yield 1, homogeneity(np.column_stack([old.sum(axis=(1, 2)), never[:k]]))
            yield from ((1, homogeneity(old[:, :, site])) for site in range(k))
            yield 2, homogeneity(old.sum(axis=1))
        caught = cube[:, :, :-1].sum(axis=1)
        both = missed, caught
        if 0 < t < times - 2:
            a, b = (np.hstack([m[:, t + 1], m[:, t + 2 :].sum(axis=1)]) for m in both)
            immediate.append((a, b))
        if 0 < t < times - 3:
            a, b = (m[:, t + 2 :].reshape(k, -1).copy() for m in both)
            lasting.append((a, b))
        missed += caught
    yield from ((3, result) for result in mixtures(immediate))
    yield from ((4, result) for result in mixtures(lasting))
