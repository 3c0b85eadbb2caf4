"""The ledger, from abundance and the fates of animals (Johnson 2004, equations 1 to 6).

Recruits are the remainder, so count error can make them negative.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from sourcesink.analysis.gaps import fate_per_step, steady_recruits
from sourcesink.captures.model import Captures
from sourcesink.diagnosis.growth import FLOOR
from sourcesink.ledger import DIMS, Array, make_ledger
from sourcesink.state import TINY

_MOST_STEPS = 24
"""No interval is cut finer, since more steps change next to nothing."""


@dataclass(frozen=True)
class _Flows:
    """Over one step or the sum of several, each `draw × site`."""

    births: Array
    deaths: Array
    lost: Array
    """Animals that were caught and not released."""
    left: Array
    """Animals that left the study for good, alive."""
    moves: Array
    """`draw × site × destination`, without those that stayed."""
    log_growth: Array
    """Per animal released."""

    def __add__(self, later: "_Flows") -> "_Flows":
        return _Flows(
            births=self.births + later.births,
            deaths=self.deaths + later.deaths,
            lost=self.lost + later.lost,
            left=self.left + later.left,
            moves=self.moves + later.moves,
            log_growth=self.log_growth + later.log_growth,
        )


def step_of(captures: Captures) -> Array:
    """For each occasion, the steps since the first. A long interval counts as several."""
    steps = np.round(captures.intervals / captures.step).clip(1, _MOST_STEPS)
    return np.append(0, steps.cumsum()).astype(int)


def account(
    captures: Captures,
    occasions: Array,
    abundance: Array,
    fate: Array,
    finer: int = 1,
    left: Array | None = None,
) -> xr.Dataset:
    """`abundance` is `draw × occasion × site`, and `fate` `draw × interval × site × site`.

    Beside the usual columns the ledger has `moves` between each pair of sites, and `log_growth`
    per animal released, summed over an interval's steps. `finer` cuts every step into so many.
    `left`, `draw × interval × site`, is the chance of being alive outside the study at the end.
    Such animals are emigrants, whom no site receives.
    """
    # In Fortran's order the draws lie side by side, and NumPy is quick along them.
    abundance = np.asfortranarray(abundance)
    fate = np.asfortranarray(fate)
    left = np.asfortranarray(np.zeros(fate.shape[:3]) if left is None else left)
    share_alive = left / (1 - fate.sum(axis=3)).clip(min=left + TINY)
    step_of_occasion = finer * step_of(captures)
    removals = np.zeros((step_of_occasion[-1] + 1, len(captures.sites)))
    removals[step_of_occasion] = captures.caught(~captures.is_release)

    step_of_count = step_of_occasion[occasions]
    intervals = [
        _interval_flows(
            start=abundance[:, t],
            end=abundance[:, t + 1],
            fate=fate[:, t],
            share_alive=share_alive[:, t],
            removals=removals[step_of_count[t] : step_of_count[t + 1]],
        )
        for t in range(len(occasions) - 1)
    ]
    return _ledger(captures, occasions, abundance, intervals)


def _interval_flows(
    start: Array, end: Array, fate: Array, share_alive: Array, removals: Array
) -> _Flows:
    """The flows between two counts, summed over the steps for which `removals` has rows.

    `share_alive` is the share of those gone from every site that left, and did not die.
    """
    steps = len(removals)
    if steps > 1:
        fate = fate_per_step(fate, steps)
        recruits = steady_recruits(start, end, fate, removals)
    elsewhere = 1 - np.eye(start.shape[1])

    flows = []
    present = start
    for step, removed in enumerate(removals):
        lost = np.minimum(removed, present)
        released = present - lost
        alive = released[:, :, None] * fate
        alive_by_origin = alive.sum(axis=2)
        alive_by_destination = alive.sum(axis=1)

        # The last step takes the remainder, so that the account ends exactly on the next count.
        births = end - alive_by_destination
        if step < steps - 1:
            # Negative recruitment can empty a site, but no more.
            births = np.maximum(recruits[step], -alive_by_destination)

        gone = released - alive_by_origin
        left = gone * share_alive
        produced = alive_by_origin + left + births
        flows.append(
            _Flows(
                births=births,
                deaths=gone - left,
                left=left,
                lost=lost,
                moves=alive * elsewhere,
                log_growth=np.log(produced.clip(FLOOR) / released.clip(FLOOR)),
            )
        )
        present = alive_by_destination + births
    return sum(flows[1:], start=flows[0])


def _ledger(
    captures: Captures, occasions: Array, abundance: Array, intervals: list[_Flows]
) -> xr.Dataset:
    moves = np.stack([flows.moves for flows in intervals], axis=1)
    columns = {
        "abundance": abundance,
        "births": np.stack([flows.births for flows in intervals], axis=1),
        "deaths": np.stack([flows.deaths for flows in intervals], axis=1),
        "lost": np.stack([flows.lost for flows in intervals], axis=1),
        "log_growth": np.stack([flows.log_growth for flows in intervals], axis=1),
        "emigrants": moves.sum(axis=3) + np.stack([flows.left for flows in intervals], axis=1),
        "immigrants": moves.sum(axis=2),
    }
    times = [captures.occasions[t] for t in occasions]
    ledger = make_ledger(columns, times, captures.sites)

    # Like every flow, these are missing at the last time.
    moves = np.pad(moves, [(0, 0), (0, 1), (0, 0), (0, 0)], constant_values=np.nan)
    duration = np.append(np.diff(captures.clock[occasions]), np.nan)
    ledger = ledger.assign(moves=((*DIMS, "to"), moves))
    return ledger.assign_coords(to=list(captures.sites), duration=("time", duration))
