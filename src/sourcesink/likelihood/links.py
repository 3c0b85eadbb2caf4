"""From logits to chances, and from the derivatives by chances back to those by logits.

A *row* is one distinct value of a parameter. A *rate* is a row over an interval of some length.
Each rate gives two *chances*, that it happens and that it does not, and all of them lie in one
vector, after the constants `NEVER` and `ALWAYS`.
"""

from typing import NamedTuple

import numpy as np

from sourcesink.compiled import kernel
from sourcesink.ledger import Array

_TINY = 1e-300
"""As `state.TINY`. Numba's cache would not notice a change in that file."""
LARGEST_LOGIT = 50.0
"""Beyond this a probability is 0 or 1 to every digit, and far beyond it the odds overflow."""
_LINEAR_BELOW = 1e-10
"""For a risk this small, 1 − (1 − risk)^length is lost to rounding, and equals risk × length."""

NEVER = 0
ALWAYS = 1
_CONSTANTS = 2


class Links(NamedTuple):
    fixed: Array
    """For each row, its probability if that is given, else NaN."""
    bounds: Array
    """The rows from one bound up to the next are a multinomial's. One alone has a logit link."""
    row: Array
    """For each rate, its row. The first rates are the rows themselves."""
    length: Array
    """For each rate, the power to which its row is raised."""


def happens(rate: Array) -> Array:
    """The place of a rate's chance."""
    return _CONSTANTS + 2 * rate


def fails(rate: Array) -> Array:
    """The place of 1 minus a rate's chance."""
    return happens(rate) + 1


@kernel
def chances_from(logits: Array, links: Links) -> Array:
    """`draw × chance`, from `draw × row`."""
    fixed = links.fixed
    chances = np.empty((len(logits), _CONSTANTS + 2 * len(links.row)))
    for draw in range(len(logits)):
        chances[draw, NEVER] = 0.0
        chances[draw, ALWAYS] = 1.0
        yes = chances[draw, _CONSTANTS::2]
        no = chances[draw, _CONSTANTS + 1 :: 2]
        for group in range(len(links.bounds) - 1):
            start = links.bounds[group]
            stop = links.bounds[group + 1]
            # A lone row competes with its own failure, whose odds are 1.
            is_lone = stop - start == 1
            total = 1.0 if is_lone else _TINY
            room = 1.0  # what the fixed outcomes leave to the others
            for row in range(start, stop):
                if np.isnan(fixed[row]):
                    yes[row] = _odds(logits[draw, row])
                    total += yes[row]
                else:
                    room -= fixed[row]
            for row in range(start, stop):
                is_open = np.isnan(fixed[row])
                yes[row] = yes[row] * room / total if is_open else fixed[row]
                no[row] = 1 / total if is_open and is_lone else 1 - yes[row]

        for rate in range(len(fixed), len(links.row)):
            row = links.row[rate]
            yes[rate] = yes[row] ** links.length[rate]
            no[rate] = no[row] * links.length[rate] if no[row] < _LINEAR_BELOW else 1 - yes[rate]
    return chances


@kernel
def _odds(logit: float) -> float:
    if abs(logit) > LARGEST_LOGIT:
        logit = np.sign(logit) * LARGEST_LOGIT
    return float(np.exp(logit))


@kernel
def slopes_by_logit(chances: Array, uses: Array, links: Links) -> Array:
    """The derivative of ln L by each row's logit, from `uses`, that by the log of each chance."""
    fixed = links.fixed
    yes = chances[_CONSTANTS::2]
    no = chances[_CONSTANTS + 1 :: 2]
    yes_uses = uses[_CONSTANTS::2]
    no_uses = uses[_CONSTANTS + 1 :: 2]
    slopes = np.zeros(len(fixed))

    for rate in range(len(fixed), len(links.row)):
        row = links.row[rate]
        by_log_yes = yes_uses[rate] - no_uses[rate] * yes[rate] / (no[rate] + _TINY)
        if np.isnan(fixed[row]):
            slopes[row] += by_log_yes * links.length[rate] * no[row]

    for group in range(len(links.bounds) - 1):
        start = links.bounds[group]
        stop = links.bounds[group + 1]
        if stop - start == 1:
            if np.isnan(fixed[start]):
                slopes[start] += yes_uses[start] * no[start] - no_uses[start] * yes[start]
            continue
        room = _TINY
        all_uses = 0.0
        for row in range(start, stop):
            if np.isnan(fixed[row]):
                room += yes[row]
                all_uses += yes_uses[row]
        for row in range(start, stop):
            if np.isnan(fixed[row]):
                slopes[row] = yes_uses[row] - all_uses * yes[row] / room
    return slopes


def information_by_logit(chances: Array, uses: Array, links: Links) -> Array:
    """For each row n p (1 − p), as for a binomial whose n trials are the uses of its chances."""
    by_rate = abs(uses[_CONSTANTS::2] + uses[_CONSTANTS + 1 :: 2])
    by_row = np.bincount(links.row, by_rate)
    trials = np.repeat(np.add.reduceat(by_row, links.bounds[:-1]), np.diff(links.bounds))
    rows = np.arange(len(by_row))
    return np.asarray(trials * chances[happens(rows)] * chances[fails(rows)])


class Needed(NamedTuple):
    """The least that must be computed to know some chances."""

    rows: Array
    links: Links
    """For those rows alone."""
    places: Array
    """Where the chances that were asked for lie among those that `links` gives."""


def needed_for(places: Array, links: Links) -> Needed:
    """Many draws of every chance would not fit in memory, so each use takes only its own."""
    is_constant = places < _CONSTANTS
    rates, which = np.unique((places[~is_constant] - _CONSTANTS) // 2, return_inverse=True)
    groups = np.unique(np.searchsorted(links.bounds, links.row[rates], side="right") - 1)
    sizes = links.bounds[groups + 1] - links.bounds[groups]
    bounds = np.append(0, np.cumsum(sizes))
    rows = np.arange(bounds[-1]) + np.repeat(links.bounds[groups] - bounds[:-1], sizes)

    new_row = np.searchsorted(rows, links.row[rates])
    is_raised = rates >= len(links.fixed)
    new_rate = np.where(is_raised, len(rows) + np.cumsum(is_raised) - 1, new_row)
    fewer = Links(
        fixed=links.fixed[rows],
        bounds=bounds,
        row=np.append(np.arange(len(rows)), new_row[is_raised]),
        length=np.append(np.ones(len(rows)), links.length[rates[is_raised]]),
    )
    new_places = places.copy()
    new_places[~is_constant] = happens(new_rate[which]) + places[~is_constant] % 2
    return Needed(rows, fewer, new_places)
