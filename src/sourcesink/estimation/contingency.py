"""Tests on tables of counts that may be sparse: homogeneity, and mixtures of known rows."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from sourcesink.ledger import Array

_SPARSE = 2.0
"""Rows and columns are pooled while a cell expects fewer animals than this, as in U-CARE."""


def _expected(table: Array) -> Array:
    return np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()


def _merge(table: Array, axis: int, index: int, among: int) -> Array:
    """Add to a row or column the smallest other of the first `among`."""
    lines = np.moveaxis(table, axis, 0).copy()
    totals = lines.sum(axis=1)[:among]
    totals[index] = np.inf
    lines[index] += lines[partner := totals.argmin()]
    return np.moveaxis(np.delete(lines, partner, axis=0), 0, axis)


def _pooled(table: Array, bases: int = 0) -> Array:
    """Pool the sparsest cell's row or column, whichever is thinner. The last `bases` rows stay."""
    fewest = max(bases + 1, 2)
    while True:
        rows, columns = table.shape
        expected = _expected(table)
        if columns <= fewest:
            expected = expected[: rows - bases]
        column, row = np.unravel_index(expected.T.argmin(), expected.T.shape)
        can_row, can_column = rows > fewest and row < rows - bases, columns > fewest
        if expected[row, column] >= _SPARSE or not (can_row or can_column):
            return table
        thinner_column = table[row].sum() / columns > table[:, column].sum() / rows
        if can_column and (thinner_column or not can_row):
            table = _merge(table, 1, int(column), columns)
        else:
            table = _merge(table, 0, int(row), rows - bases)


def homogeneity(table: Array) -> tuple[float, int]:
    """χ² and its degrees of freedom. A 2 × 2 table that is still sparse gets Fisher's test."""
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return 0.0, 0
    table = _pooled(table)
    expected = _expected(table)
    if expected.min() < _SPARSE:
        return float(special.chdtri(1, max(fisher(table), 1e-300))), 1
    df = (len(table) - 1) * (table.shape[1] - 1)
    return float(((table - expected) ** 2 / expected).sum()), df


def fisher(table: Array) -> float:
    """The two-sided P of Fisher's exact test on a 2 × 2 table."""
    (a, b), (c, d) = np.round(table)
    first = np.arange(max(0, a - d), a + min(b, c) + 1)
    cells = np.array([first, a + b - first, a + c - first, d - a + first])
    chances = special.softmax(-special.gammaln(cells + 1).sum(axis=0))
    return float(min(chances[chances <= chances[first == a] * (1 + 1e-7)].sum(), 1.0))


def mixtures(pairs: Sequence[tuple[Array, Array]]) -> list[tuple[float, int]]:
    """For each pair: is every row of the first table a mixture of the rows of the second?

    Pearson's χ² against the maximum-likelihood mixture (Pradel et al. 2003).
    """
    results = [(0.0, 0)] * len(pairs)
    tables = {}
    for index, (mixed, bases) in enumerate(pairs):
        table = np.vstack([mixed[mixed.any(axis=1)], bases])
        table = table[:, table.any(axis=0)]
        if len(bases) == 1:
            results[index] = homogeneity(table)
        elif bases.any(axis=1).all() and min(table.shape) > len(bases):
            tables[index] = _pooled(table, len(bases))
    if not tables:
        return results
    k = len(pairs[0][1])
    padded = np.zeros((len(tables), 2 * k, max(table.shape[1] for table in tables.values())))
    for layer, table in zip(padded, tables.values(), strict=True):
        layer[-len(table) :, : table.shape[1]] = table
    expected = _fitted_mixture(padded[:, :k], padded[:, k:])
    statistics = ((padded - expected) ** 2 / (expected + 1e-12)).sum(axis=(1, 2))
    for (index, table), statistic in zip(tables.items(), statistics, strict=True):
        results[index] = float(statistic), (len(table) - k) * (table.shape[1] - k)
    return results


def _fitted_mixture(mixed: Array, bases: Array) -> Array:
    """Expected counts for a stack of tables, by the EM algorithm from a few starts."""

    def shares(counts: Array) -> Array:
        return counts / (counts.sum(axis=-1, keepdims=True) + 1e-300)

    k = bases.shape[1]
    starts = np.random.default_rng(0).dirichlet(np.ones(k), (4, 1, k))
    starts[0] = (np.eye(k) + 1) / (k + 1)
    weight, profile = starts, shares(bases + 0.5 * (mixed.sum(axis=1, keepdims=True) > 0))
    fitted = weight @ profile
    for _ in range(3000):
        ratio = mixed / (fitted + 1e-300)
        weight, profile = (
            shares(weight * (ratio @ profile.swapaxes(-1, -2))),
            shares(bases + profile * (weight.swapaxes(-1, -2) @ ratio)),
        )
        before, fitted = fitted, weight @ profile
        if abs(fitted - before).max() < 1e-7:
            break
    counts, chances = np.hstack([mixed, bases]), np.concatenate([fitted, profile], axis=2)
    best = special.xlogy(counts, chances + 1e-300).sum(axis=(2, 3)).argmax(axis=0)
    return chances[best, np.arange(len(best))] * counts.sum(axis=2, keepdims=True)
