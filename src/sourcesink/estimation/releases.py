"""Releases, counted by their past and their future: the tables that goodness of fit tests."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sourcesink.captures.model import Captures
from sourcesink.estimation.built_in import is_adult
from sourcesink.estimation.contingency import Mixture
from sourcesink.ledger import Array


class Futures(NamedTuple):
    """What became of the animals released at one site on one occasion.

    New animals were marked on that occasion, and old ones earlier. Lost ones are never seen again.
    """

    new_seen: Array
    """`occasion × site` of the next capture."""
    new_lost: float
    old_seen: Array
    """`previous site × occasion × site` of the next capture."""
    old_lost: Array
    """By previous site."""


class MissedAndCaught(NamedTuple):
    """For each occasion, the next captures of the animals then missed, and of those then caught.

    Nobody knows where a missed animal was, so without a trap response the futures of the missed
    are a mixture of the futures of those caught at each site.
    """

    next_or_later: list[Mixture]
    """The columns are the sites on the next occasion, and then on any later one."""
    how_much_later: list[Mixture]
    """The columns are the sites on each occasion after the next."""


class Releases:
    """The releases of one group of animals. Occasions are numbered among those sampled."""

    def __init__(self, captures: Captures, chosen: Array) -> None:
        sampled = np.flatnonzero(captures.surveyed)
        self.occasions = len(sampled)
        self.sites = len(captures.sites)
        occasion = np.searchsorted(sampled, captures.occasion)
        self.site = captures.site
        self.animals = captures.count[captures.record]
        # Captures are sorted by animal and time, so the neighbours of each are its past and its
        # future. One past the last site stands for "new", and past the last occasion for "lost".
        self.previous_site = np.where(captures.is_first, self.sites, np.roll(captures.site, 1))
        self.next_occasion = np.where(captures.is_last, self.occasions, np.roll(occasion, -1))
        self.next_site = np.where(captures.is_last, 0, np.roll(captures.site, -1))

        releases = np.flatnonzero(chosen & captures.is_release)
        in_order = releases[np.argsort(occasion[releases], kind="stable")]
        starts = np.searchsorted(occasion[in_order], np.arange(1, self.occasions))
        self.on_occasion = np.split(in_order, starts)

    def futures(self) -> Iterator[Futures]:
        """One at a time, since those of a long study would not fit in memory together."""
        # On the first occasion no animal has a past, and on the last none has a future.
        for now in range(1, self.occasions - 1):
            for counts in self._counts(now):
                if counts.any():
                    seen = counts[:, now + 1 : -1]
                    lost = counts[:, -1, 0]
                    yield Futures(
                        new_seen=seen[-1], new_lost=lost[-1], old_seen=seen[:-1], old_lost=lost[:-1]
                    )

    def missed_and_caught(self) -> MissedAndCaught:
        tables = MissedAndCaught(next_or_later=[], how_much_later=[])
        # An earlier release that is next seen after now has been missed now.
        missed = self._recaptures(0)
        for now in range(1, self.occasions - 2):
            caught = self._recaptures(now)
            mixture = Mixture(_next_or_later(missed, now), _next_or_later(caught, now))
            tables.next_or_later.append(mixture)
            if now < self.occasions - 3:  # two occasions must follow the next one
                mixture = Mixture(_after_the_next(missed, now), _after_the_next(caught, now))
                tables.how_much_later.append(mixture)
            missed = missed + caught
        return tables

    def _counts(self, now: int) -> Array:
        """The animals released now, by `site × previous site × next occasion × next site`."""
        counts = np.zeros((self.sites, self.sites + 1, self.occasions + 1, self.sites))
        axes = (self.site, self.previous_site, self.next_occasion, self.next_site)
        released = self.on_occasion[now]
        np.add.at(counts, tuple(axis[released] for axis in axes), self.animals[released])
        return counts

    def _recaptures(self, now: int) -> Array:
        """Those released now and seen again, by `site × next occasion × next site`."""
        counts = np.zeros((self.sites, self.occasions + 1, self.sites))
        axes = (self.site, self.next_occasion, self.next_site)
        released = self.on_occasion[now]
        np.add.at(counts, tuple(axis[released] for axis in axes), self.animals[released])
        return counts[:, :-1]


def releases_by_group(captures: Captures) -> Iterator[Releases]:
    """Groups are tested apart, since they need not share their rates.

    The young have rates of their own, and would pass for transients. Once grown they are tested
    with the other adults.
    """
    group = group_of_record(captures)[captures.record]
    adult = is_adult(captures)
    for member in np.unique(group):
        yield Releases(captures, adult & (group == member))


def group_of_record(captures: Captures) -> Array:
    labels = captures.traits.get("group", np.zeros(len(captures.count)))
    numbers, _ = pd.factorize(np.asarray(labels))
    return np.asarray(numbers)


def _next_or_later(recaptures: Array, now: int) -> Array:
    return np.hstack([recaptures[:, now + 1], recaptures[:, now + 2 :].sum(axis=1)])


def _after_the_next(recaptures: Array, now: int) -> Array:
    # A copy, so that the occasions already past can be freed.
    return recaptures[:, now + 2 :].reshape(len(recaptures), -1).copy()
