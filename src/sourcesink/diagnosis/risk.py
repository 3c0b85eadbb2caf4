"""Risks estimated by counting runs."""

import numpy as np

from sourcesink.diagnosis.uncertainty import Z_95
from sourcesink.ledger import Array

_DECIMALS = 12
"""Limits are rounded to so many, or rounding error would keep them just short of 0 and 1."""


def wilson(hits: Array, runs: int | Array, random: bool = True) -> dict[str, Array]:
    """The share of runs, its standard error and Wilson's (1927) 95% interval.

    That interval is sound near 0 and 1. If the runs are not `random`, it has no width.
    The keys are the columns `risk`, `se`, `lower` and `upper`.
    """
    z = Z_95 if random else 0.0
    risk = hits / runs
    variance = risk * (1 - risk) / runs
    centre = risk + z**2 / (2 * runs)
    half_width = z * np.sqrt(variance + (z / (2 * runs)) ** 2)
    scale = 1 + z**2 / runs
    return {
        "risk": risk,
        "se": np.sqrt(variance),
        "lower": _as_probability((centre - half_width) / scale),
        "upper": _as_probability((centre + half_width) / scale),
    }


def _as_probability(limit: Array) -> Array:
    return limit.round(_DECIMALS).clip(0, 1) + 0.0  # or -0.0 would print with its sign
