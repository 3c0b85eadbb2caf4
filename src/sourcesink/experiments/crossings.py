"""Sign changes of a function that is cheap to evaluate in batches."""

from collections.abc import Callable

import numpy as np

from sourcesink.ledger import Array


def crossings(
    function: Callable[[Array], Array], grid: Array, values: Array, precision: float
) -> list[float]:
    """Where a batched function, with these `values` on a grid, changes sign."""
    clear = abs(values) > 1e-12
    grid, above = grid[clear], values[clear] > 0
    flips = np.flatnonzero(above[1:] != above[:-1])
    low, high, side = grid[flips], grid[flips + 1], above[flips]
    while len(flips) and ((high - low) > precision * (abs(low + high) + 1e-6 * np.ptp(grid))).any():
        points = np.linspace(low, high, 33, axis=1)
        inner = function(points[:, 1:-1].ravel()).reshape(len(low), -1)
        crossed = np.column_stack([(inner > 0) != side[:, None], np.ones(len(low), bool)]).argmax(
            axis=1
        )
        low, high = (points[np.arange(len(low)), crossed + offset] for offset in (0, 1))
    return ((low + high) / 2).tolist()
