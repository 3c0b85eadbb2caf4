"""Tests on tables of counts that may be sparse: homogeneity, and mixtures of known rows."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.estimation.mixing import settle_mixtures
from sourcesink.ledger import Array
from sourcesink.state import TINY

_SPARSE = 2.0
"""Rows and columns are pooled while a cell expects fewer animals than this, as in U-CARE."""
_EMPTY_CELL = 1e-12
"""Added to expected counts, so that a cell with nothing seen or expected adds 0 to χ²."""
_TIE = 1e-7
"""Tables whose chances differ by less than this share are equally likely, as in R."""
_EM_STARTS = 4


class ChiSquare(NamedTuple):
    statistic: float
    df: int

    @property
    def p(self) -> float:
        """NaN if there was nothing to test."""
        if self.df == 0:
            return np.nan
        return float(special.chdtrc(self.df, self.statistic))


_NOTHING_TO_TEST = ChiSquare(0.0, 0)


def total_of(tests: Iterable[ChiSquare]) -> ChiSquare:
    """Independent tests add up, in both χ² and degrees of freedom."""
    statistic = 0.0
    df = 0
    for test in tests:
        statistic += test.statistic
        df += test.df
    return ChiSquare(statistic, df)


def homogeneity(table: Array) -> ChiSquare:
    """Pearson's test that the rows are alike. A table still sparse at 2 × 2 gets Fisher's test."""
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return _NOTHING_TO_TEST
    table = _pooled(table)
    expected = _expected(table)
    if expected.min() < _SPARSE:
        # The χ² that has Fisher's P, so that it can be added to others.
        statistic = special.chdtri(1, max(fisher(table), TINY))
        return ChiSquare(float(statistic), 1)
    rows, columns = table.shape
    statistic = ((table - expected) ** 2 / expected).sum()
    return ChiSquare(float(statistic), (rows - 1) * (columns - 1))


def homogeneity_in_order(table: Array) -> ChiSquare:
    """The same, for columns that run in time, so that only neighbours may be pooled.

    As in U-CARE's test 2.CL, pooling starts at the latest column and goes on at whichever end is
    then thinner.
    """
    if not table.any():
        return _NOTHING_TO_TEST
    # Of the many empty columns that end a long study, one has the same effect as all.
    last_filled = np.flatnonzero(table.any(axis=0))[-1]
    table = table[:, : last_filled + 2]
    while table.shape[1] > 2 and _expected(table).min() < _SPARSE:
        table = np.column_stack([table[:, :-2], table[:, -2:].sum(axis=1)])
        if table[:, 0].sum() < table[:, -1].sum():
            table = table[:, ::-1]
    return homogeneity(table)


def fisher(table: Array) -> float:
    """The two-sided P of Fisher's exact test on a 2 × 2 table."""
    (a, b), (c, d) = np.round(table)
    # With the margins held, the first cell settles the other three.
    first = np.arange(max(0, a - d), a + min(b, c) + 1)
    cells = np.array([first, a + b - first, a + c - first, d - a + first])
    chances = special.softmax(-special.gammaln(cells + 1).sum(axis=0))
    as_extreme = chances <= chances[first == a] * (1 + _TIE)
    return float(min(chances[as_extreme].sum(), 1.0))


def _expected(table: Array) -> Array:
    return np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()


def _pooled(table: Array, bases: int = 0) -> Array:
    """Pool the sparsest cell's row or column, whichever is thinner. The last `bases` rows stay."""
    fewest = max(bases + 1, 2)  # any fewer rows or columns leave no degree of freedom
    while True:
        rows, columns = table.shape
        loose_rows = rows - bases
        can_pool_columns = columns > fewest
        expected = _expected(table)
        if not can_pool_columns:
            expected = expected[:loose_rows]  # nothing more can be done for the bases
        # Of equally sparse cells, the one in the earliest column is taken.
        column, row = divmod(int(expected.T.argmin()), len(expected))
        can_pool_row = rows > fewest and row < loose_rows
        if expected[row, column] >= _SPARSE or not (can_pool_row or can_pool_columns):
            return table
        column_is_thinner = table[row].sum() / columns > table[:, column].sum() / rows
        if can_pool_columns and (column_is_thinner or not can_pool_row):
            table = _merge_row(table.T, column, among=columns).T
        else:
            table = _merge_row(table, row, among=loose_rows)


def _merge_row(table: Array, row: int, among: int) -> Array:
    """Add to a row the smallest other of the first `among`."""
    merged = table.copy()
    totals = merged.sum(axis=1)[:among]
    totals[row] = np.inf
    partner = totals.argmin()
    merged[row] += merged[partner]
    return np.delete(merged, partner, axis=0)


class Mixture(NamedTuple):
    """Two tables with the same columns. Is each row of `mixed` a mixture of those of `bases`?"""

    mixed: Array
    bases: Array


def mixtures(questions: Sequence[Mixture]) -> list[ChiSquare]:
    """Pearson's χ² of each against its maximum-likelihood mixture (Pradel et al. 2003).

    All have the same number of bases. They are fitted together, which is far quicker.
    """
    results = [_NOTHING_TO_TEST] * len(questions)
    testable = {}
    for place, (mixed, bases) in enumerate(questions):
        table = np.vstack([mixed[mixed.any(axis=1)], bases])
        table = table[:, table.any(axis=0)]
        if len(bases) == 1:  # a mixture of one row is that row
            results[place] = homogeneity(table)
        elif bases.any(axis=1).all() and min(table.shape) > len(bases):
            testable[place] = _pooled(table, len(bases))
    if testable:
        tested = _test_mixtures(list(testable.values()), len(questions[0].bases))
        for place, result in zip(testable, tested, strict=True):
            results[place] = result
    return results


def _test_mixtures(tables: list[Array], bases: int) -> list[ChiSquare]:
    """Each table has its bases as its last rows, and at most as many mixed rows above them."""
    widest = max(table.shape[1] for table in tables)
    stack = np.zeros((len(tables), 2 * bases, widest))
    for layer, table in zip(stack, tables, strict=True):
        layer[-len(table) :, : table.shape[1]] = table
    expected = _fitted_mixture(mixed=stack[:, :bases], bases=stack[:, bases:])
    statistics = ((stack - expected) ** 2 / (expected + _EMPTY_CELL)).sum(axis=(1, 2))
    return [
        ChiSquare(float(statistic), (len(table) - bases) * (table.shape[1] - bases))
        for table, statistic in zip(tables, statistics, strict=True)
    ]


def _fitted_mixture(mixed: Array, bases: Array) -> Array:
    """Expected counts for a stack of tables, by the EM algorithm from a few starts.

    `weights` are the share of each base in each mixed row, and `profiles` the share of each
    column in each base. Both gain the leading axes `start × table`.
    """
    weights = _starting_weights(bases.shape[1]).repeat(len(bases), axis=1)
    # Half an animal in each occupied column, because EM cannot move a share away from 0.
    occupied = mixed.sum(axis=1, keepdims=True) > 0
    profiles = _shares(bases + 0.5 * occupied)[None].repeat(_EM_STARTS, axis=0)
    settle_mixtures(mixed.copy(), bases.copy(), weights, profiles)
    fitted = weights @ profiles

    counts = np.hstack([mixed, bases])
    chances = np.concatenate([fitted, profiles], axis=2)
    log_likelihood = special.xlogy(counts, chances + TINY).sum(axis=(2, 3))
    best_start = log_likelihood.argmax(axis=0)
    return chances[best_start, np.arange(len(counts))] * counts.sum(axis=2, keepdims=True)


def _starting_weights(bases: int) -> Array:
    """First each row leaning to the base of its own site, then random but repeatable weights."""
    weights = np.random.default_rng(0).dirichlet(np.ones(bases), (_EM_STARTS, 1, bases))
    weights[0] = (np.eye(bases) + 1) / (bases + 1)
    return weights


def _shares(counts: Array) -> Array:
    return counts / (counts.sum(axis=-1, keepdims=True) + TINY)
