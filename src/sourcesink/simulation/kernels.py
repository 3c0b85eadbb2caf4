"""Compiled random draws on whole animals. All are exact.

Most rest on one cheap draw: the heads among n fair coins, which is a count of random bits.
Give each animal an unseen uniform number and reveal its binary digits round by round. Each
round settles half of the animals, whether the question is who lies below p (a binomial) or who
are the k lowest (a hypergeometric).
"""

import numpy as np
from numba import njit

from sourcesink.compiled import kernel
from sourcesink.ledger import Array

Generator = np.random.Generator
_BITS = 53
_MANY = 800
"""Above so many animals NumPy's binomial is faster than counting bits."""


@njit(inline="always")
def _ones(rng: Generator, bits: int) -> int:
    """The set bits among so many random ones. The compiler makes this one instruction."""
    x = np.int64(rng.random() * 2.0**_BITS) >> (_BITS - bits)
    x -= (x >> 1) & 0x5555555555555555
    x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333)
    x = (x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F
    return int((np.uint64(x) * np.uint64(0x0101010101010101)) >> np.uint64(56))


@kernel
def _many(rng: Generator, n: int, p: float) -> int:
    return rng.binomial(n, p)


@njit(inline="always")
def _heads(rng: Generator, n: int) -> int:
    heads = 0
    if n > _MANY:
        heads, n = _many(rng, n, 0.5), 0
    while n > _BITS:
        heads += _ones(rng, _BITS)
        n -= _BITS
    return heads + _ones(rng, n)


@njit(inline="always")
def _binomial(rng: Generator, n: int, p: float) -> int:
    below = 0
    if p >= 1:
        below, n = n, 0
    elif n > _MANY:
        below, n = _many(rng, n, max(p, 0.0)), 0
    while n > 0 and p > 0:
        heads = _heads(rng, n)
        digit = int(p >= 0.5)
        p = 2 * p - digit
        below += digit * heads
        n -= heads
    return below


@kernel
def poisson(rng: Generator, mean: Array, out: Array) -> None:
    for i in range(len(out)):
        out[i] = rng.poisson(mean[i])


@kernel
def binomial(rng: Generator, n: Array, p: Array, out: Array) -> None:
    for i in range(len(out)):
        out[i] = _binomial(rng, int(n[i]), p[i])


@kernel
def spread(rng: Generator, n: Array, chance: Array, starts: Array, out: Array) -> None:
    """Multinomial: `n[class, group, column]` over the group's `chance[entry, column]`."""
    wide = int(chance.shape[1] > 1)
    for c in range(n.shape[0]):
        for group in range(n.shape[1]):
            for column in range(n.shape[2]):
                left, rest = int(n[c, group, column]), 1.0
                for entry in range(starts[group], starts[group + 1] - 1):
                    p = chance[entry, column * wide]
                    drawn = _binomial(rng, left, p / rest if p < rest else 1.0)
                    out[c, entry, column] = drawn
                    left, rest = left - drawn, rest - p
                out[c, starts[group + 1] - 1, column] = left


@kernel
def keep(rng: Generator, counts: Array, members: Array, starts: Array, most: Array) -> None:
    """In place, keep `most[group, column]` of each group's `counts[class, entry, column]`."""
    size = counts.shape[0] * np.max(starts[1:] - starts[:-1])
    undecided, kept = np.empty(size, np.int64), np.empty(size, np.int64)
    heads, cell = np.empty(size, np.int64), np.empty(size, np.int64)
    for group in range(len(starts) - 1):
        for column in range(counts.shape[2]):
            cells, total = 0, 0
            for c in range(counts.shape[0]):
                for member in range(starts[group], starts[group + 1]):
                    undecided[cells] = int(counts[c, members[member], column])
                    kept[cells], cell[cells] = 0, cells
                    total += undecided[cells]
                    cells += 1
            if total <= most[group, column]:
                continue
            wanted = int(most[group, column])
            while wanted > 0:
                lower = 0
                for i in range(cells):
                    heads[i] = _heads(rng, undecided[i])
                    lower += heads[i]
                take = int(lower <= wanted)  # the lower half all stay, or the upper half all go
                wanted -= take * lower
                live = 0
                for i in range(cells):
                    kept[cell[i]] += take * heads[i]
                    undecided[live] = undecided[i] - heads[i] if take else heads[i]
                    cell[live] = cell[i]
                    live += undecided[live] > 0
                cells = live
            cells = 0
            for c in range(counts.shape[0]):
                for member in range(starts[group], starts[group + 1]):
                    counts[c, members[member], column] = kept[cells]
                    cells += 1
