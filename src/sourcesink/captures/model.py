"""Capture records, whatever file they came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sourcesink.ledger import Array
from sourcesink.words import counted, listing

UNSAMPLED = -1
"""In a history: the animal was not looked for. 0 is not caught, and sites count from 1."""


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Sorted with numbers by value, so that site 2 comes before site 10."""

    def key(name: str) -> list[tuple[int, str]]:
        parts = re.split(r"([0-9]{1,15})", name.casefold())
        return [(int(part), "") if i % 2 else (-1, part) for i, part in enumerate(parts)]

    return sorted(set(names), key=lambda name: (key(name), name))


@dataclass(frozen=True, repr=False, eq=False)
class Captures:
    """Who was caught where and when. Made by `read_captures` or `virtual_study`.

    A *record* is one animal, or `count` animals with the same history.
    """

    sites: tuple[str, ...]
    occasions: tuple[int | float | str, ...]
    intervals: Array
    """Time from each occasion to the next, in the unit of survival and growth."""
    record: Array
    """For each capture, sorted by record and then occasion: its record, from 0."""
    occasion: Array
    """For each capture, its place in `occasions`."""
    site: Array
    """For each capture, its place in `sites`."""
    count: Array
    """For each record, the number of animals."""
    released: Array
    """For each record, whether it was released at its last capture."""
    sampled: Array
    """`pattern × occasion`: whether animals were looked for. Most studies have one pattern."""
    pattern: Array
    """For each record, its row of `sampled`."""
    traits: pd.DataFrame
    """A row for each record: `group` and any other traits."""
    covariates: dict[str, Array] = field(default_factory=dict)
    """Each `occasion × site`, missing where no value was given."""
    unusable: dict[str, str] = field(default_factory=dict)
    """Columns that cannot serve as traits, each with the error to give if a formula uses it."""
    varying: dict[str, str] = field(default_factory=dict)
    """Traits that change between an animal's captures, each with a note of the rule."""
    patch: Array | None = None
    """For each capture, its patch within the site, if the file names one."""
    dates: Array | None = None
    """First and last day of each occasion, `occasion × 2`, if the file has dates."""
    name: str = "the captures"
    tally: dict[str, int] = field(default_factory=dict)
    """What became of the rows of the file."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_histories(cls, histories: Array, **parts: Any) -> "Captures":
        """From a `record × occasion` array of site numbers, 0 and `UNSAMPLED`."""
        record, occasion = np.nonzero(histories > 0)
        looked = histories != UNSAMPLED
        if looked.all():
            sampled, pattern = looked[:1], np.zeros(len(looked), int)
        else:
            sampled, pattern = np.unique(looked, axis=0, return_inverse=True)
        site = histories[record, occasion].astype(int) - 1
        return cls(record=record, occasion=occasion, site=site, sampled=sampled,
                   pattern=pattern.ravel(), **parts)  # fmt: skip

    def histories(self) -> Array:
        """`record × occasion`: the site's number from 1, 0 if missed, -1 if not sampled."""
        histories = np.where(self.sampled, 0, UNSAMPLED).astype(np.int8)[self.pattern]
        histories[self.record, self.occasion] = self.site + 1
        return histories

    @property
    def is_last(self) -> Array:
        """For each capture, whether it is its record's last."""
        return np.append(self.record[1:] != self.record[:-1], True)

    @property
    def is_first(self) -> Array:
        return np.roll(self.is_last, 1)

    @property
    def is_release(self) -> Array:
        """For each capture, whether the animal was let go."""
        return ~self.is_last | self.released[self.record]

    @property
    def surveyed(self) -> Array:
        """For each occasion, whether any animal was looked for."""
        return np.asarray(self.sampled.any(axis=0))

    @property
    def clock(self) -> Array:
        """Time from the first occasion to each."""
        return np.concatenate([[0.0], np.cumsum(self.intervals)])

    @property
    def step(self) -> float:
        """An ordinary interval's length: 1, unless all are longer or all are shorter than that."""
        ordinary = self.intervals.min() <= 1 <= self.intervals.max()
        return 1.0 if ordinary else float(self.intervals.mean())

    @property
    def sample_size(self) -> float:
        """Releases before the last occasion: the sample size in AICc, as in MARK."""
        informative = self.is_release & (self.occasion < len(self.occasions) - 1)
        return float(self.count[self.record[informative]].sum())

    def caught(self, which: Array | slice = slice(None)) -> Array:
        """Animals caught, `occasion × site`, among the captures picked by `which`."""
        totals = np.zeros((len(self.occasions), len(self.sites)))
        np.add.at(totals, (self.occasion[which], self.site[which]), self.count[self.record[which]])
        return totals

    def describe(self) -> str:
        return (
            f"{counted(self.count.sum(), 'animal')}, "
            f"{counted(self.count[self.record].sum(), 'capture')}, "
            f"{counted(len(self.occasions), 'occasion')} and {counted(len(self.sites), 'site')}"
        )

    def to_frame(self) -> pd.DataFrame:
        """Long records, a row for each capture, that `read_captures` reads back."""
        frame = pd.DataFrame(
            {
                "animal": self.record + 1,
                "occasion": np.array(self.occasions, dtype=object)[self.occasion],
                "site": np.array(self.sites, dtype=object)[self.site],
                "released": np.where(self.is_release, "yes", "no"),
            }
        ).infer_objects()
        if self.patch is not None:
            frame["patch"] = self.patch
        for name in self.traits:
            frame[name] = self.traits[name].to_numpy()[self.record]
        if (self.count != 1).any():
            frame["freq"] = self.count[self.record]
        return frame

    def __repr__(self) -> str:
        return f"<Captures: {self.describe()} ({listing(self.sites)})>"
