"""Risks estimated by counting runs."""

import numpy as np

from sourcesink.ledger import Array


def wilson(hits: Array, runs: int, random: bool = True) -> dict[str, Array]:
    """The share of runs, its standard error and Wilson's 95% interval, which is sound near 0."""
    risk, z = hits / runs, 1.96 * random
    variance = risk * (1 - risk) / runs
    centre, half = risk + z**2 / (2 * runs), z * np.sqrt(variance + (z / (2 * runs)) ** 2)
    lower, upper = (
        ((centre + side * half) / (1 + z**2 / runs)).round(12).clip(0, 1) for side in (-1, 1)
    )
    return {"risk": risk, "se": np.sqrt(variance), "lower": lower, "upper": upper}
