"""How often an event such as a flood strikes, and what that does to long-run growth."""

import re
from typing import NamedTuple

import numpy as np
from scipy import special

from sourcesink.errors import InputError
from sourcesink.ledger import Array


class Frequency(NamedTuple):
    """So many events in so many intervals of ordinary length."""

    events: float
    steps: float

    @classmethod
    def parse(cls, text: str) -> "Frequency":
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(text))
        if not match or not int(match[1]) <= int(match[2]) > 0:
            raise InputError(
                f"--frequency {text}: give the events and the intervals watched, as in 4/44, so "
                "that the frequency's uncertainty can be carried."
            )
        return cls(int(match[1]), int(match[2]))

    @property
    def estimate(self) -> float:
        return self.events / self.steps

    @property
    def interval(self) -> tuple[float, float]:
        """The exact 95% interval of Clopper and Pearson (1934)."""
        hits, misses = self.events, self.steps - self.events
        lower = special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
        upper = special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0
        return float(lower), float(upper)

    def draws(self, size: int, rng: np.random.Generator) -> Array:
        """From the posterior under Jeffreys' prior."""
        return rng.beta(self.events + 0.5, self.steps - self.events + 0.5, size)


def break_even(ordinary: Array, effect: Array) -> Array:
    """The frequency at which long-run growth is 1, from log growth and the event's log effect.

    Clipped to [0, 1]. For a harmful event, 0 is a sink even without it and 1 a source regardless.
    """
    effect = np.asarray(effect)
    harmful = np.median(effect) < 0
    effect = np.minimum(effect, -1e-12) if harmful else np.maximum(effect, 1e-12)
    return np.clip(-ordinary / effect, 0, 1)
