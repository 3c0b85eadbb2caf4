"""Expectations or random draws, behind one interface, so both kinds of run share every stage."""

from functools import partial

import numpy as np

from sourcesink.dispersal.journeys import Flows, Journeys
from sourcesink.dispersal.links import Links
from sourcesink.errors import InputError
from sourcesink.ledger import Array
from sourcesink.simulation import poisson_tables
from sourcesink.state import TINY

_FITS_32_BITS = 2e9


class Expectations:
    """Every draw is its mean. Arrays end in `patch × column`, after any axes of class."""

    most = 1e250
    """The largest population that can be carried, with room left for a step's growth."""

    def whole(self, numbers: Array) -> Array:
        """Numbers that can be counts, keeping their sum over the first axis."""
        return numbers

    def whole_classes(self, state: Array) -> Array:
        """The same for a state, keeping the sum in each patch."""
        return self.whole(_by_class(state)).reshape(state.shape)

    def poisson(self, mean: Array) -> Array:
        return mean

    def binomial(self, n: Array, p: Array) -> Array:
        return n * p

    def choose(self, counts: Array, most: Array) -> Array:
        """Up to `most[patch, column]` animals, taken evenly from the classes of each patch."""
        total = counts.sum(axis=tuple(range(counts.ndim - 2)))
        return counts * _share_that_fits(total, most)

    def allot(self, pool: Array, shares: Array) -> Array:
        """Send each animal of `... × column` to a patch, by `shares[patch, column]`."""
        return pool[..., None, :] * shares

    def deal(self, pool: Array, quota: Array) -> Array:
        """Fill each `quota[patch, column]` from a pool `... × column` that has enough."""
        total = pool.sum(axis=tuple(range(pool.ndim - 1)))
        return self.allot(pool, quota / np.maximum(total, TINY))

    def returning(self, origins: Array, arrivals: Array) -> Array:
        """Of a well-mixed pool, how many land where they came from: `patch × column`."""
        share = origins / np.maximum(origins.sum(axis=-2, keepdims=True), TINY)
        return (share * arrivals).sum(axis=(0, 1))

    def spread(self, n: Array, journeys: Journeys) -> Flows:
        """Send each patch's animals along its links."""
        return Flows(journeys.expected_arrivals(n), partial(journeys.expected_flows, n))

    def admit(self, flows: Array, most: Array, links: Links) -> Array:
        """`link × column`, cut evenly where more than `most` would arrive. May reuse `flows`."""
        return flows * _share_that_fits(links.arriving(flows), most)[links.to]


def _share_that_fits(total: Array, most: Array) -> Array:
    return np.minimum(most, total) / np.maximum(total, TINY)


class WholeAnimals(Expectations):
    """Every draw is random. Counts are held as floats, so that the stages need not care."""

    most = 1e15
    """Floats count exactly up to 9e15."""

    def __init__(self, seed: np.random.SeedSequence) -> None:
        from sourcesink.simulation import kernels  # only these runs wait for the compiler

        self.kernels = kernels
        self.rng = np.random.Generator(np.random.SFC64(seed))

    def whole(self, numbers: Array) -> Array:
        """The running total is rounded, so that the errors do not add up."""
        running_total = np.floor(numbers.cumsum(axis=0) + 0.5)
        return np.diff(running_total, axis=0, prepend=0)

    def poisson(self, mean: Array) -> Array:
        if not mean.max() <= self.most:  # also true of NaN
            raise InputError(
                "The population outgrows what whole animals can count (1e15). Give the patches a "
                "capacity, shorten steps, or set whole_animals = false."
            )
        drawn = np.empty(mean.shape)
        tables = (poisson_tables.coarse(), poisson_tables.fine())
        self.kernels.poisson(self.rng, _dense(mean).ravel(), *tables, drawn.ravel())
        return drawn

    def binomial(self, n: Array, p: Array) -> Array:
        shape = np.broadcast_shapes(n.shape, p.shape)
        drawn = np.empty(shape)
        self.kernels.binomial(
            self.rng, _dense(n, shape).ravel(), _dense(p, shape).ravel(), drawn.ravel()
        )
        return drawn

    def choose(self, counts: Array, most: Array) -> Array:
        """A multivariate hypergeometric draw in each patch."""
        patches = counts.shape[-2]
        if len(_by_class(counts)) == 1:
            return np.minimum(counts, np.floor(most))
        kept = np.array(counts, order="C")
        one_to_a_group = np.arange(patches + 1)
        self._thin(kept, most, members=one_to_a_group, starts=one_to_a_group)
        return kept

    def allot(self, pool: Array, shares: Array) -> Array:
        by_column_and_patch = self.rng.multinomial(pool.astype(np.int64), shares.T)
        return np.swapaxes(by_column_and_patch, -1, -2).astype(float)

    def deal(self, pool: Array, quota: Array) -> Array:
        left = pool[..., None, :]  # as if it were one patch
        dealt = []
        for number in quota:
            taken = self.choose(left, number[None])
            left = left - taken
            dealt.append(taken)
        return np.concatenate(dealt, axis=-2)

    def returning(self, origins: Array, arrivals: Array) -> Array:
        """Each patch in turn draws its arrivals from the pool, and counts its own among them."""
        left = np.moveaxis(_by_class(origins), 1, 0)  # origin × class × column
        arrivals_by_patch = np.moveaxis(_by_class(arrivals), 1, 0)
        at_home = []
        for patch, number in enumerate(arrivals_by_patch):
            taken = self.choose(left, number)
            left = left - taken
            at_home.append(taken[patch].sum(axis=0))
        return np.array(at_home)

    def spread(self, n: Array, journeys: Journeys) -> Flows:
        links = journeys.links
        *classes, patches, _ = n.shape
        columns = max(n.shape[-1], journeys.chance.shape[-1])
        leaving = _dense(n, (*classes, patches, columns))
        flows = np.empty((*classes, len(links.to), columns))
        arrivals = np.zeros(leaving.shape)
        self.kernels.spread(
            self.rng,
            _by_class(leaving),
            _dense(journeys.chance),
            links.starts,
            links.to,
            _by_class(flows),
            _by_class(arrivals),
        )
        return Flows(arrivals, lambda: flows)

    def admit(self, flows: Array, most: Array, links: Links) -> Array:
        admitted = _dense(flows)
        self._thin(admitted, most, members=links.inbound, starts=links.inbound_starts)
        return admitted

    def _thin(self, counts: Array, most: Array, *, members: Array, starts: Array) -> None:
        """In place, cut each group of patches or links to its `most`, as `kernels.keep` does."""
        groups = len(starts) - 1
        columns = counts.shape[-1]
        # The processor takes twice as many 32-bit numbers in one instruction.
        integer = np.int32 if counts.sum() < _FITS_32_BITS else np.int64
        surplus = np.empty(columns, integer)
        most = _dense(most, (groups, columns))
        self.kernels.keep(self.rng, _by_class(counts), members, starts, most, surplus)


def _by_class(counts: Array) -> Array:
    """With all the axes of class as one. Of a contiguous array, this is a view."""
    return counts.reshape(-1, *counts.shape[-2:])


def _dense(values: Array, shape: tuple[int, ...] | None = None) -> Array:
    """Contiguous, writable floats: the one form for which the kernels are compiled."""
    if shape is not None and values.shape != shape:
        values = np.broadcast_to(values, shape)
    return np.require(values, float, ["C", "W"])
