"""The multistate likelihood, stated plainly: one animal and one occasion at a time."""

import numpy as np


def neg2lnl(captures, survival, capture, movement):
    """Each rate is a function of (record, occasion of marking, occasion), by site."""
    total = 0.0
    for record, history in enumerate(captures.histories()):
        seen = np.flatnonzero(history > 0)
        first = seen[0]
        end = len(history) - 1 if captures.released[record] else seen[-1]
        alive, dead = np.eye(len(captures.sites))[history[first] - 1], 0.0
        for t in range(first, end):
            lives = survival(record, first, t) ** captures.intervals[t]
            dead += alive @ (1 - lives)
            alive = (alive * lives) @ movement(record, first, t)
            if history[t + 1] == 0:
                alive = alive * (1 - capture(record, first, t + 1))
            elif history[t + 1] > 0:
                there = np.arange(len(alive)) == history[t + 1] - 1
                alive, dead = alive * capture(record, first, t + 1) * there, 0.0
        total += captures.count[record] * np.log(alive.sum() + dead)
    return -2 * total
