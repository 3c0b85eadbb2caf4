"""What would overturn a verdict, and what would decide a site that has none."""

import math
from typing import NamedTuple

import numpy as np

from sourcesink.diagnosis.uncertainty import Z_95, Band

_FOR_80_PERCENT_POWER = ((Z_95 + 0.84) / Z_95) ** 2
"""A study that is just long enough on average succeeds half the time. This much longer, in 80%."""
_LONGEST_WORTH_NAMING = 5
"""Times the present study. Beyond it the figure is mostly the error of the estimate."""


def tipping_point(growth: float, survival: float) -> float:
    """The share of misplaced recruits at which growth, survival + recruits, would be 1.

    Above 1, that is the share of the site's recruits that were born elsewhere. Below 1, it is the
    share of its surviving young that settle elsewhere unseen. Both rates are for the same time.
    """
    # Count error can put growth below survival, as if there were fewer than no recruits.
    recruits = max(growth - survival, 0)
    needed = max(1 - survival, 0)
    if recruits == needed:
        return 0.0
    return 1 - min(recruits, needed) / max(recruits, needed)


class Prospect(NamedTuple):
    """How an undecided site could be decided."""

    more_steps: float | None
    """The further time that would probably do it. None if growth is too near 1 to say."""
    is_mostly_sampling_error: bool
    """Whether more captures would narrow the interval, which otherwise only time can."""


def prospect(long_run: Band, window: Band, steps: float) -> Prospect:
    """From bands of log growth, after a study of so many steps."""
    width = float(long_run.upper - long_run.lower)
    sampling_share = (float(window.upper - window.lower) / width) ** 2
    distance = abs(float(long_run.median))

    more_steps = None
    if distance > 0:
        # The interval narrows with the root of the study's length.
        times_as_long = _FOR_80_PERCENT_POWER * (width / 2 / distance) ** 2
        if times_as_long <= _LONGEST_WORTH_NAMING:
            more_steps = math.ceil(steps * np.clip(times_as_long - 1, 1, None))
    return Prospect(more_steps, is_mostly_sampling_error=sampling_share > 0.5)
