"""Compiled random draws on whole animals.

Most rest on one cheap draw: the heads among n fair coins, which is a count of random bits.
Give each animal an unseen uniform number and reveal its binary digits round by round. Each
round settles half of the animals, whether the question is who lies below p (a binomial) or who
are the k lowest (a hypergeometric).

The rounds run over a row of draws at once, without branches, so that the processor can do
several in one instruction. That needs bits that can be made in any order: SplitMix64 (Steele,
Lea and Flood 2014), seeded from NumPy's generator for each call.
"""

import math

import numpy as np

from sourcesink.compiled import kernel
from sourcesink.ledger import Array

Generator = np.random.Generator
Word = np.uint64
_STRIDE = 0x9E3779B97F4A7C15
_MANY = 2000
"""Above so many animals NumPy's binomial is faster than counting bits."""
_ROW = 256


@kernel
def mixed(state: Word) -> Word:
    """SplitMix64's output. Its state advances by `_STRIDE` for each."""
    word = (state ^ (state >> Word(30))) * Word(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> Word(27))) * Word(0x94D049BB133111EB)
    return word ^ (word >> Word(31))


@kernel
def _ones(word: Word) -> int:
    """The number of set bits. The compiler makes this one instruction."""
    word -= (word >> Word(1)) & Word(0x5555555555555555)
    word = (word & Word(0x3333333333333333)) + ((word >> Word(2)) & Word(0x3333333333333333))
    word = (word + (word >> Word(4))) & Word(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((word * Word(0x0101010101010101)) >> Word(56)))


@kernel
def _seed(rng: Generator) -> Word:
    return Word(rng.random() * 2.0**32) << Word(32) | Word(rng.random() * 2.0**32)


@kernel
def _uniform(state: Word) -> tuple[Word, float]:
    """Strictly between 0 and 1."""
    return state + Word(_STRIDE), (np.int64(mixed(state) >> Word(12)) + 0.5) * 2.0**-52


@kernel
def _toss(state: Word, coins: Array, heads: Array, most: int) -> Word:
    """The heads among each number of `coins`, none above `most`. Returns the new state."""
    for first in range(0, max(most, 1), 63):
        carried = -1 if first else 0
        for i in range(len(heads)):
            bits = min(max(np.int32(coins[i] - first), np.int32(0)), np.int32(63))
            word = mixed(state) >> Word(1)
            state += Word(_STRIDE)
            heads[i] = (heads[i] & carried) + _ones(word >> Word(63 - bits))
    return state


@kernel
def _settle(heads: int, left: int, below: int, digits: int) -> tuple[int, int, int]:
    """One round of a binomial. The next binary digit of p is the top bit of `digits`."""
    below, later = below + (heads if digits < 0 else 0), digits << 1
    return left - heads if later else 0, below, later


@kernel
def _binomial(rng: Generator, state: Word, n: Array, p: Array, out: Array, room: Array) -> Word:
    for start in range(0, len(out), _ROW):
        size = min(_ROW, len(out) - start)
        left, below, digits, heads = room[0, :size], room[1, :size], room[2, :size], room[3, :size]
        count, chance, most = n[start : start + size], p[start : start + size], 0
        for i in range(size):
            sure = chance[i] >= 1
            digits[i] = int(max(chance[i], 0.0) * (not sure) * 2.0**63) << 1
            left[i], below[i] = int(count[i]) * (digits[i] != 0), int(count[i]) * sure
            most = max(most, left[i])
        if most > _MANY:
            most = 0
            for i in range(size):
                if left[i] > _MANY:
                    below[i], left[i] = rng.binomial(left[i], chance[i]), 0
                most = max(most, left[i])
        while most > 15:
            state, most = _toss(state, left, heads, most), 0
            for i in range(size):
                left[i], below[i], digits[i] = _settle(heads[i], left[i], below[i], digits[i])
                most = max(most, left[i])
        while most:  # so few that one word holds the coins of four rounds
            most = 0
            for i in range(size):
                word, draw = mixed(state), (left[i], below[i], digits[i])
                state += Word(_STRIDE)
                for _ in range(4):
                    draw = _settle(_ones(word & (Word(1) << Word(draw[0])) - Word(1)), *draw)
                    word >>= Word(16)
                left[i], below[i], digits[i] = draw
                most = max(most, left[i])
        drawn = out[start : start + size]
        for i in range(size):
            drawn[i] = below[i]
    return state


@kernel
def binomial(rng: Generator, n: Array, p: Array, out: Array) -> None:
    _binomial(rng, _seed(rng), n, p, out, np.empty((4, _ROW), np.int64))


@kernel
def spread(rng: Generator, n: Array, chance: Array, starts: Array, flows: Array) -> None:
    """Share `n[class, patch, column]` among each patch's links, one link at a time.

    `chance` is `link × column`, or has one column for all. A patch's last link takes the rest.
    """
    state, room, columns = _seed(rng), np.empty((4, _ROW), np.int64), n.shape[2]
    share, rest = np.empty(columns), np.empty(chance.shape[1])
    for patch in range(len(starts) - 1):
        last = starts[patch + 1] - 1
        for c in range(len(n)):
            left, given = flows[c, last], n[c, patch]
            for i in range(columns):
                left[i] = given[i]
        rest[:] = 1
        for link in range(starts[patch], last):
            for i, part in enumerate(chance[link]):
                # Without its rounding error, a half or a quarter takes a round or two of coins.
                share[i] = np.rint(1e14 * min(part / max(rest[i], 1e-300), 1)) / 1e14
                rest[i] -= part
            share[len(rest) :] = share[0]
            for c in range(len(n)):
                left, drawn = flows[c, last], flows[c, link]
                state = _binomial(rng, state, left, share, drawn, room)
                for i in range(columns):
                    left[i] -= drawn[i]


@kernel
def _cull(rng: Generator, cells: Array, surplus: Array, heads: Array, gone: Array) -> None:
    """Add to `gone` how many of each crowd's `surplus` come from its `cells[cell, crowd]`."""
    state, (size, crowds) = _seed(rng), cells.shape
    whole = cells.dtype.type  # the casts keep the compiler from widening to 64 bits
    lower, most = np.empty(crowds, cells.dtype), np.zeros(size, np.int64)
    for cell in range(size):
        top = 0
        for i in range(crowds):
            top = max(top, cells[cell, i])
        most[cell] = top
    while 2 * surplus.sum() > crowds:
        lower[:] = 0
        for cell in range(size):
            if most[cell] > _MANY:
                for i in range(crowds):
                    heads[cell, i] = rng.binomial(cells[cell, i], 0.5)
            elif most[cell]:
                state = _toss(state, cells[cell], heads[cell], most[cell])
            for i in range(crowds if most[cell] else 0):
                lower[i] += heads[cell, i]
        for i in range(crowds):  # the lower half all go, or else the upper half all stay
            goes = lower[i] <= surplus[i]
            surplus[i], lower[i] = surplus[i] - lower[i] * goes, -whole(goes)  # a mask
        for cell in range(size):
            top, own, tossed, went = whole(0), cells[cell], heads[cell], gone[cell]
            for i in range(crowds if most[cell] else 0):
                half, goes = tossed[i], lower[i]
                went[i] += half & goes
                undecided = whole(((own[i] - half) & goes) | (half & ~goes))
                own[i] = undecided = undecided if surplus[i] > 0 else whole(0)
                top = max(top, undecided)
            most[cell] = top
    for crowd in np.flatnonzero(surplus):  # the last few, one by one
        total = 0
        for cell in range(size):
            total += cells[cell, crowd]
        for picked in range(surplus[crowd]):
            state, u = _uniform(state)
            place, home = int(u * (total - picked)), 0
            for cell in range(size - 1):
                place -= cells[cell, crowd]
                home += place >= 0
            cells[home, crowd] -= 1
            gone[home, crowd] += 1


@kernel
def keep(
    rng: Generator, counts: Array, members: Array, starts: Array, most: Array, surplus: Array
) -> None:
    """In place, keep `most[group, column]` of each group's `counts[class, entry, column]`.

    `surplus` is room for a row of counts. Its type is used for all of them.
    """
    classes, _, columns = counts.shape
    room = np.empty((3, classes * np.max(starts[1:] - starts[:-1]), columns), surplus.dtype)
    for group in range(len(starts) - 1):
        entries = members[starts[group] : starts[group + 1]]
        size = classes * len(entries)
        cells, heads, gone = room[0, :size], room[1, :size], room[2, :size]
        surplus[:] = 0
        for cell in range(size):
            c, entry = cell % classes, entries[cell // classes]
            for i in range(columns):
                cells[cell, i], gone[cell, i] = counts[c, entry, i], 0
                surplus[i] += cells[cell, i]
        for i in range(columns):
            surplus[i] -= int(min(most[group, i], surplus[i]))
        if surplus.any():
            _cull(rng, cells, surplus, heads, gone)
            for cell in range(size):
                c, entry = cell % classes, entries[cell // classes]
                for i in range(columns):
                    counts[c, entry, i] -= gone[cell, i]


@kernel
def poisson(rng: Generator, means: Array, out: Array) -> None:
    """By inversion for small means, by transformed rejection (Hörmann 1993) up to 1e9."""
    state = _seed(rng)
    for i, mean in enumerate(means):
        if mean < 10:
            (state, u), k, chance = _uniform(state), 0.0, math.exp(-mean)
            while u > chance > 0:
                u, k, chance = u - chance, k + 1, chance * mean / (k + 1)
            out[i] = k if chance > 0 else 0  # rounding can carry u past the whole tail
            continue
        if mean > 1e9:  # the test below would lose its digits, where a normal is as good
            out[i] = np.rint(mean + math.sqrt(mean) * rng.standard_normal())
            continue
        b = 0.931 + 2.53 * math.sqrt(mean)
        a, sure = -0.059 + 0.02483 * b, 0.9277 - 3.6224 / (b - 2)
        while True:
            state, u = _uniform(state)
            state, v = _uniform(state)
            edge = 0.5 - abs(u - 0.5)
            out[i] = k = np.floor((2 * a / edge + b) * (u - 0.5) + mean + 0.43)
            if (edge >= 0.07) & (v <= sure):
                break
            hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / edge**2 + b)
            if k >= 0 and math.log(hat) <= k * math.log(mean) - mean - math.lgamma(k + 1):
                break
