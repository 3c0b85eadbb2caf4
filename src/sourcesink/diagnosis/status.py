"""Source or sink over time, η, and inversions."""

import numpy as np
import pandas as pd

from sourcesink.ledger import Array

STATUS = np.array(["sink", "balanced", "source"], dtype=object)
"""Indexed by sign + 1."""


def eta(production: Array, capacity: Array) -> Array:
    """The first patch's production per unit of capacity over the second's (Ashander et al. 2010).

    Both arrays have the two patches on their first axis. NaN where it is undefined.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(
            np.isfinite(capacity).all(axis=0),
            (production[0] / production[1]) / (capacity[0] / capacity[1]),
            np.nan,
        )


def sign(log: Array, se: Array | float = 0.0) -> Array:
    """1 above zero and -1 below it, by more than 4 standard errors and rounding; else 0."""
    margin = np.maximum(4 * se, 1e-9)
    return (log > margin).astype(int) - (log < -margin)


def inversions(signs: Array, names: list[str], measure: str) -> pd.DataFrame:
    """Each change of sign in `time × series`. It is lasting if it holds to the end of the run."""
    rows = []
    for index in np.flatnonzero((signs.max(axis=0) > 0) & (signs.min(axis=0) < 0)):
        times = np.flatnonzero(signs[:, index])
        flips = times[1:][np.diff(signs[times, index]) != 0]
        for number, time in enumerate(flips):
            until = flips[number + 1] if number + 1 < len(flips) else None
            # After earlier flips, the last has to outlast them all to count as more than another.
            longest = np.diff(flips)[(number % 2) :: 2].max(initial=0)
            held = until is None and times[-1] + 1 >= 0.9 * len(signs)  # and has not faded to 0
            lasting = held and len(signs) - time > 2 * longest
            until = times[-1] + 1 if until is None and not held else until
            becomes = STATUS[signs[time, index] + 1]
            rows.append(
                (time, names[index], measure, becomes, "lasting" if lasting else "transient", until)
            )
    columns = ["time", "patch", "measure", "becomes", "kind", "until"]
    return pd.DataFrame(rows, columns=columns, dtype=object).astype({"time": int})
