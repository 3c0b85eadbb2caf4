"""The EM algorithm for rows of counts that are mixtures of other rows (Pradel et al. 2003).

It takes thousands of steps on tables of a few dozen cells, so it is compiled.
"""

import numpy as np

from sourcesink.compiled import kernel
from sourcesink.ledger import Array

_TINY = 1e-300
"""As `state.TINY`. Numba's cache would not notice a change in that file."""
_MOST_STEPS = 3000
_SETTLED = 1e-9
"""A change in every fitted share below this moves χ² by far less than its printed digits."""


@kernel
def settle_mixtures(mixed: Array, bases: Array, weights: Array, profiles: Array) -> None:
    """Improve `weights` and `profiles` in place, until they settle.

    `mixed` and `bases` are counts, `table × row × column`. `weights` are `start × table × mixed
    row × base`, and `profiles` are `start × table × base × column`.
    """
    tables, rows, columns = mixed.shape
    fitted = np.zeros((rows, columns))
    by_base = np.zeros((rows, rows))
    by_column = np.zeros((rows, columns))
    for start in range(len(weights)):
        for table in range(tables):
            weight = weights[start, table]
            profile = profiles[start, table]
            for step in range(_MOST_STEPS):
                for base in range(rows):
                    for row in range(rows):
                        by_base[row, base] = 0.0
                    for column in range(columns):
                        by_column[base, column] = bases[table, base, column]

                # Share each cell's animals out among the bases that they may have come from.
                has_moved = step == 0
                for row in range(rows):
                    for column in range(columns):
                        share = 0.0
                        for base in range(rows):
                            share += weight[row, base] * profile[base, column]
                        has_moved |= abs(share - fitted[row, column]) > _SETTLED
                        fitted[row, column] = share
                        ratio = mixed[table, row, column] / (share + _TINY)
                        for base in range(rows):
                            animals = ratio * weight[row, base] * profile[base, column]
                            by_base[row, base] += animals
                            by_column[base, column] += animals
                if not has_moved:
                    break
                _fill_with_shares(weight, by_base)
                _fill_with_shares(profile, by_column)


@kernel
def _fill_with_shares(shares: Array, counts: Array) -> None:
    rows, columns = counts.shape
    for row in range(rows):
        total = _TINY
        for column in range(columns):
            total += counts[row, column]
        for column in range(columns):
            shares[row, column] = counts[row, column] / total
