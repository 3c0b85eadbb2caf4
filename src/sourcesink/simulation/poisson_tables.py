"""Alias tables (Walker 1977), from which a Poisson draw takes one look.

Poisson counts add up, so any mean is a coarse one, a fine one and a remainder too small to matter
often. A table has a row for each mean. A draw picks a cell of the row at random, and takes the
cell's own count with the chance that the cell gives, or else its alias.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.ledger import Array


class AliasTable(NamedTuple):
    step: float
    """Row k has a mean of k steps."""
    lowest: Array
    """For each row, the count of its first cell. The others follow one by one."""
    chance: Array
    """`row × cell`."""
    alias: Array
    """`row × cell`: another cell of the row."""


@cache
def coarse() -> AliasTable:
    """Means below 256. As in the fine table, the counts without a cell have under 1e-13 in all."""
    return _table(step=8, rows=32, cells=256)


@cache
def fine() -> AliasTable:
    """Means below the coarse step."""
    return _table(step=1 / 16, rows=128, cells=40)


def _table(step: float, rows: int, cells: int) -> AliasTable:
    means = step * np.arange(rows)[:, None]
    # The upper tail is the longer, so the cells are centred a little above the mean.
    lowest = (means - 0.45 * cells).clip(min=0).astype(int)
    counts = lowest + np.arange(cells)
    weight = np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1))
    weight *= cells / weight.sum(axis=1, keepdims=True)

    # In each round the poorest cell that is left is filled up to 1 from the richest.
    row = np.arange(rows)
    chance = np.ones((rows, cells))
    alias = np.zeros((rows, cells), np.uint8)
    for _ in range(cells - 1):
        poorest = np.nanargmin(weight, axis=1)
        chance[row, poorest] = weight[row, poorest]
        weight[row, poorest] = np.nan
        richest = np.nanargmax(weight, axis=1)
        alias[row, poorest] = richest
        weight[row, richest] -= 1 - chance[row, poorest]
    return AliasTable(float(step), lowest[:, 0], chance, alias)
