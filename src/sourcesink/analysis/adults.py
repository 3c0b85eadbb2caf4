"""The captures of grown animals. Where the young are marked, a budget counts only these."""

from dataclasses import replace

import numpy as np

from sourcesink.captures.model import Captures
from sourcesink.estimation.built_in import is_adult


def adult_captures(captures: Captures) -> Captures:
    """For counting, not for fitting: a record that never grew up is left without a capture."""
    if captures.young is None:
        return captures
    kept = is_adult(captures)
    visits = captures.visits
    if visits is not None:
        is_kept = kept[visits.capture]
        new_place = np.cumsum(kept) - 1
        visits = replace(
            visits, capture=new_place[visits.capture[is_kept]], visit=visits.visit[is_kept]
        )
    return replace(
        captures,
        record=captures.record[kept],
        occasion=captures.occasion[kept],
        site=captures.site[kept],
        patch=None if captures.patch is None else captures.patch[kept],
        visits=visits,
    )
