"""Expectations or random draws, behind one interface, so both kinds of run share every stage."""

import numpy as np

from sourcesink.errors import InputError
from sourcesink.ledger import Array
from sourcesink.simulation.links import Links

TINY = 1e-300


class Expectations:
    """Every draw is its mean. Arrays end in `patch × column`, after any axes of class."""

    most = 1e250
    """The largest population that can be carried."""

    def whole(self, numbers: Array) -> Array:
        """Numbers that can be counts, keeping their sum over the first axis."""
        return numbers

    def poisson(self, mean: Array) -> Array:
        return mean

    def binomial(self, n: Array, p: Array) -> Array:
        return n * p

    def choose(self, counts: Array, most: Array) -> Array:
        """Up to `most[patch, column]` animals, taken evenly from the classes of each patch."""
        total = counts.sum(axis=tuple(range(counts.ndim - 2)))
        return counts * (np.minimum(most, total) / np.maximum(total, TINY))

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

    def spread(self, n: Array, chance: Array, links: Links) -> Array:
        """Send each patch's animals along its links: `... × link × column`."""
        return n[..., links.origin, :] * chance

    def admit(self, flows: Array, most: Array, links: Links) -> Array:
        """The flows, cut evenly where more than `most` would be in a patch. May reuse `flows`."""
        total = links.arriving(flows.sum(axis=(0, 1)))
        return flows * (np.minimum(most, total) / np.maximum(total, TINY))[links.to]


class WholeAnimals(Expectations):
    most = 1e15

    def __init__(self, seed: np.random.SeedSequence) -> None:
        from sourcesink.simulation import kernels  # only these runs wait for the compiler

        self.rng, self.kernels = np.random.Generator(np.random.SFC64(seed)), kernels

    def whole(self, numbers: Array) -> Array:
        return np.diff(np.floor(numbers.cumsum(axis=0) + 0.5), axis=0, prepend=0)

    def poisson(self, mean: Array) -> Array:
        if not mean.max() <= self.most:
            raise InputError(
                "The population outgrows what whole animals can count (1e15). Give the patches a "
                "capacity, shorten steps, or set whole_animals = false."
            )
        out = np.empty(mean.shape)
        self.kernels.poisson(self.rng, _dense(mean).ravel(), out.ravel())
        return out

    def binomial(self, n: Array, p: Array) -> Array:
        out = np.empty(np.broadcast_shapes(n.shape, p.shape))
        n, p = (_dense(values, out.shape).ravel() for values in (n, p))
        self.kernels.binomial(self.rng, n, p, out.ravel())
        return out

    def _keep(self, counts: Array, most: Array, members: Array, starts: Array) -> Array:
        most = _dense(most, (len(starts) - 1, counts.shape[-1]))
        row = np.empty(counts.shape[-1], np.int32 if counts.sum() < 2e9 else np.int64)  # for speed
        classes = counts.reshape(-1, *counts.shape[-2:])
        self.kernels.keep(self.rng, classes, members, starts, most, row)
        return counts

    def choose(self, counts: Array, most: Array) -> Array:
        each = np.arange(counts.shape[-2] + 1)
        return self._keep(np.array(counts, order="C"), most, each, each)

    def allot(self, pool: Array, shares: Array) -> Array:
        sent = self.rng.multinomial(pool.astype(np.int64), shares.T)
        return np.swapaxes(sent, -1, -2).astype(float)

    def deal(self, pool: Array, quota: Array) -> Array:
        left, dealt = pool[..., None, :], []
        for number in quota:
            dealt.append(self.choose(left, number[None]))
            left = left - dealt[-1]
        return np.concatenate(dealt, axis=-2)

    def returning(self, origins: Array, arrivals: Array) -> Array:
        left, home = np.moveaxis(origins.reshape(-1, *origins.shape[-2:]), 1, 0), []
        for patch, number in enumerate(
            np.moveaxis(arrivals.reshape(-1, *origins.shape[-2:]), 1, 0)
        ):
            taken = self.choose(left, number)
            left = left - taken
            home.append(taken[patch].sum(axis=0))
        return np.array(home)

    def spread(self, n: Array, chance: Array, links: Links) -> Array:
        n = _dense(n, (*n.shape[:-1], max(n.shape[-1], chance.shape[-1])))
        flows = np.empty((*n.shape[:-2], len(chance), n.shape[-1]))
        n, classes = (array.reshape(-1, *array.shape[-2:]) for array in (n, flows))
        self.kernels.spread(self.rng, n, _dense(chance), links.starts, classes)
        return flows

    def admit(self, flows: Array, most: Array, links: Links) -> Array:
        return self._keep(_dense(flows), most, links.inbound, links.inbound_starts)


def _dense(values: Array, shape: tuple[int, ...] | None = None) -> Array:
    """Contiguous, writable floats: the one form for which the kernels are compiled."""
    if shape is not None and values.shape != shape:
        values = np.broadcast_to(values, shape)
    return np.require(values, float, ["C", "W"])
