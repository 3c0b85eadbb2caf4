"""Compiled random draws on whole animals.

Most rest on one cheap draw: the heads among n fair coins, which is a count of random bits.
Give each animal an unseen uniform number and reveal its binary digits round by round. Each
round settles half of the animals, whether the question is who lies below p (a binomial) or who
are the k lowest (a hypergeometric).

The rounds run over a row of draws at once, without branches, so that the processor can do
several in one instruction. That is why there are plain loops and masks here, where NumPy code
would have neither. It needs bits that can be made in any order: SplitMix64 (Steele, Lea and
Flood 2014), seeded from NumPy's generator for each call. A function that uses such bits takes
the generator's `state` and returns the new one.

The kernels share one file because Numba's cache does not notice a change in another.
"""

import math
from typing import Any

import numba
import numpy as np

from sourcesink.compiled import kernel
from sourcesink.ledger import Array
from sourcesink.simulation.poisson_tables import AliasTable

Generator = np.random.Generator
Word = np.uint64

_STRIDE = 0x9E3779B97F4A7C15
"""SplitMix64's state advances by this for each word."""
_COINS_PER_WORD = 63
"""One short of 64, since taking no coins would need a shift by 64, which is undefined."""
_MANY = 2000
"""Above so many animals NumPy's own draws are faster than these."""
_FEW = 15
"""Up to so many animals, a quarter of a word holds the coins of a round."""
_ROW = 256
"""Binomials are drawn so many at a time, so that their workspace stays in the fastest cache."""
_CHANCE_GRID = 1e14
"""A computed chance is rounded to 14 places. A half or a quarter then takes a round or two."""
_VAST_MEAN = 1e9
"""Above this mean NumPy's Poisson would lose its digits, and a normal is as good."""

_inlined: Any = numba.njit(inline="always")
"""For a part of a kernel that does so little in each call that the call itself would show."""


# Random bits


@kernel
def mixed(state: Word) -> Word:
    """SplitMix64's output for a state."""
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
    high = Word(rng.random() * 2.0**32)
    low = Word(rng.random() * 2.0**32)
    return (high << Word(32)) | low


@kernel
def _uniform(state: Word) -> tuple[Word, float]:
    """The new state, and a number strictly between 0 and 1."""
    top_52_bits = np.int64(mixed(state) >> Word(12))
    return state + Word(_STRIDE), (top_52_bits + 0.5) * 2.0**-52


@kernel
def _toss(state: Word, coins: Array, heads: Array, most: int) -> Word:
    """Fill in the `heads` among each number of `coins`, none of which is above `most`."""
    for tossed in range(0, max(most, 1), _COINS_PER_WORD):
        earlier_mask = -1 if tossed else 0  # clears what `heads` held before the first word
        for i in range(len(heads)):
            remaining = max(np.int32(coins[i] - tossed), np.int32(0))
            bits = min(remaining, np.int32(_COINS_PER_WORD))
            word = mixed(state) >> Word(1)
            state += Word(_STRIDE)
            heads[i] = (heads[i] & earlier_mask) + _ones(word >> Word(_COINS_PER_WORD - bits))
    return state


# Binomial and multinomial draws. In each, some animals are `undecided` and some are known to lie
# `below` p. `digits` holds the binary digits of p that are still to come, the next as its top bit.


@kernel
def binomial(rng: Generator, n: Array, p: Array, out: Array) -> None:
    """Fill `out` with a draw for each `n` and `p`."""
    _binomial(rng, _seed(rng), n, p, out, _binomial_workspace())


@kernel
def _binomial_workspace() -> Array:
    return np.empty((4, _ROW), np.int64)


@kernel
def _binomial(
    rng: Generator, state: Word, n: Array, p: Array, out: Array, workspace: Array
) -> Word:
    for start in range(0, len(out), _ROW):
        size = min(_ROW, len(out) - start)
        undecided = workspace[0, :size]
        below = workspace[1, :size]
        digits = workspace[2, :size]
        heads = workspace[3, :size]
        chance = p[start : start + size]

        most = _begin_row(n[start : start + size], chance, undecided, below, digits)
        if most > _MANY:
            most = _draw_the_many(rng, chance, undecided, below)
        while most > _FEW:
            state = _toss(state, undecided, heads, most)
            most = _settle_row(heads, undecided, below, digits)
        state = _finish_row(state, most, undecided, below, digits)

        drawn = out[start : start + size]
        for i in range(size):
            drawn[i] = below[i]
    return state


@kernel
def _begin_row(n: Array, p: Array, undecided: Array, below: Array, digits: Array) -> int:
    """A chance of 0 or 1 decides everyone at once. Returns the most undecided in any draw."""
    most = 0
    for i in range(len(undecided)):
        animals = int(n[i])
        is_certain = p[i] >= 1
        fraction = max(p[i], 0.0) * (not is_certain)
        digits[i] = int(fraction * 2.0**63) << 1
        undecided[i] = animals * (digits[i] != 0)
        below[i] = animals * is_certain
        most = max(most, undecided[i])
    return most


@kernel
def _draw_the_many(rng: Generator, p: Array, undecided: Array, below: Array) -> int:
    """Leave the large draws to NumPy. Returns the most undecided in any other."""
    most = 0
    for i in range(len(undecided)):
        if undecided[i] > _MANY:
            below[i] = rng.binomial(undecided[i], p[i])
            undecided[i] = 0
        most = max(most, undecided[i])
    return most


@kernel
def _settle(heads: int, undecided: int, below: int, digits: int) -> tuple[int, int, int]:
    """One round: the new `undecided`, `below` and `digits`.

    The `heads` are the animals whose digit differs from that of p. They lie below p if its digit
    is 1, and above it if not. Once p has no 1 left, all the rest lie above it.
    """
    digit_is_one = digits < 0
    below += heads if digit_is_one else 0
    digits <<= 1
    undecided = undecided - heads if digits else 0
    return undecided, below, digits


@kernel
def _settle_row(heads: Array, undecided: Array, below: Array, digits: Array) -> int:
    """One round of every draw. Returns the most undecided in any."""
    most = 0
    for i in range(len(undecided)):
        undecided[i], below[i], digits[i] = _settle(heads[i], undecided[i], below[i], digits[i])
        most = max(most, undecided[i])
    return most


@kernel
def _finish_row(state: Word, most: int, undecided: Array, below: Array, digits: Array) -> Word:
    """The last rounds, four to a word. No draw has more than `most` undecided, which is few."""
    while most:
        most = 0
        for i in range(len(undecided)):
            word = mixed(state)
            state += Word(_STRIDE)
            left = undecided[i]
            found = below[i]
            to_come = digits[i]
            for _ in range(4):
                coins = word & ((Word(1) << Word(left)) - Word(1))
                left, found, to_come = _settle(_ones(coins), left, found, to_come)
                word >>= Word(16)
            undecided[i] = left
            below[i] = found
            digits[i] = to_come
            most = max(most, left)
    return state


@kernel
def spread(
    rng: Generator, n: Array, chance: Array, starts: Array, to: Array, flows: Array, arrivals: Array
) -> None:
    """Share `n[class, patch, column]` among each patch's links, one link at a time.

    `chance` is `link × column`, or has one column for all. Those who take no link are lost. The
    `flows` are filled in, and added to the `arrivals` of the patch that each link leads `to`.
    """
    state = _seed(rng)
    workspace = _binomial_workspace()
    classes, patches, columns = n.shape
    conditional = np.empty(columns)
    chance_left = np.empty(chance.shape[1])
    waiting = np.empty((classes, columns))
    for patch in range(patches):
        for kind in range(classes):
            left = waiting[kind]
            leaving = n[kind, patch]
            for i in range(columns):
                left[i] = leaving[i]
        chance_left[:] = 1
        for link in range(starts[patch], starts[patch + 1]):
            _take_chance(chance[link], chance_left, conditional)
            for kind in range(classes):
                left = waiting[kind]
                sent = flows[kind, link]
                arrived = arrivals[kind, to[link]]
                state = _binomial(rng, state, left, conditional, sent, workspace)
                for i in range(columns):
                    left[i] -= sent[i]
                    arrived[i] += sent[i]


@_inlined
def _take_chance(chance: Array, chance_left: Array, conditional: Array) -> None:
    """Fill in a link's chance for those who took no earlier one, and deduct it from the rest."""
    for i in range(len(chance)):
        share = min(chance[i] / max(chance_left[i], 1e-300), 1)
        conditional[i] = np.rint(_CHANCE_GRID * share) / _CHANCE_GRID
        chance_left[i] -= chance[i]
    conditional[len(chance) :] = conditional[0]  # where one column stands for all


# Hypergeometric draws. A cell is one class in one patch or link. The animals with the lowest
# unseen numbers are the `surplus`, and go. Arrays are `cell × column` or by column.


@kernel
def keep(
    rng: Generator, counts: Array, members: Array, starts: Array, most: Array, surplus: Array
) -> None:
    """In place, keep `most[group, column]` of each group's `counts[class, entry, column]`.

    A group's entries are its stretch of `members`, which begins at its place in `starts`.
    `surplus` is room for a row of counts. Its integer type is used for all of them.
    """
    classes, _, columns = counts.shape
    most_cells = classes * np.max(starts[1:] - starts[:-1])
    workspace = np.empty((3, most_cells, columns), surplus.dtype)
    for group in range(len(starts) - 1):
        entries = members[starts[group] : starts[group + 1]]
        cells = classes * len(entries)
        undecided = workspace[0, :cells]
        heads = workspace[1, :cells]
        gone = workspace[2, :cells]

        _gather(counts, entries, most[group], undecided, surplus)
        if not surplus.any():
            continue
        for cell in range(cells):
            for i in range(columns):
                gone[cell, i] = 0
        _cull(rng, undecided, surplus, heads, gone)
        for cell in range(cells):
            kept = counts[cell % classes, entries[cell // classes]]
            for i in range(columns):
                kept[i] -= gone[cell, i]


@_inlined
def _gather(counts: Array, entries: Array, most: Array, undecided: Array, surplus: Array) -> None:
    """Fill in one group's cells, and by how many they pass `most` together."""
    classes, _, columns = counts.shape
    surplus[:] = 0
    for cell in range(len(undecided)):
        present = counts[cell % classes, entries[cell // classes]]
        for i in range(columns):
            undecided[cell, i] = present[i]
            surplus[i] += undecided[cell, i]
    for i in range(columns):
        surplus[i] -= int(min(most[i], surplus[i]))


@kernel
def _cull(rng: Generator, undecided: Array, surplus: Array, heads: Array, gone: Array) -> None:
    """Add to `gone` how many of each column's `surplus` come from each cell."""
    state = _seed(rng)
    cells, columns = undecided.shape
    whole = undecided.dtype.type
    lower_half = np.empty(columns, whole)
    goes = np.empty(columns, whole)
    most = _most_in_each_cell(undecided)

    # A round costs as much for one animal as for many, so the last few are picked singly.
    while 2 * surplus.sum() > columns:
        state = _halve(rng, state, undecided, most, heads, lower_half)
        for i in range(columns):  # the lower half all go, or else the upper half all stay
            all_go = lower_half[i] <= surplus[i]
            surplus[i] -= lower_half[i] * all_go
            goes[i] = -whole(all_go)
        for cell in range(cells):
            if most[cell]:
                most[cell] = _settle_cell(undecided[cell], heads[cell], goes, surplus, gone[cell])
    _pick_singly(state, undecided, surplus, gone)


@_inlined
def _most_in_each_cell(undecided: Array) -> Array:
    cells, columns = undecided.shape
    most = np.zeros(cells, np.int64)
    for cell in range(cells):
        largest = 0
        for i in range(columns):
            largest = max(largest, undecided[cell, i])
        most[cell] = largest
    return most


@_inlined
def _halve(
    rng: Generator, state: Word, undecided: Array, most: Array, heads: Array, lower_half: Array
) -> Word:
    """Toss a coin for every animal. The `heads` of all cells make up the `lower_half`."""
    cells, columns = undecided.shape
    lower_half[:] = 0
    for cell in range(cells):
        if not most[cell]:
            continue
        if most[cell] > _MANY:
            for i in range(columns):
                heads[cell, i] = rng.binomial(undecided[cell, i], 0.5)
        else:
            state = _toss(state, undecided[cell], heads[cell], most[cell])
        for i in range(columns):
            lower_half[i] += heads[cell, i]
    return state


@_inlined
def _settle_cell(undecided: Array, heads: Array, goes: Array, surplus: Array, gone: Array) -> int:
    """One round of one cell. Returns the most undecided in any column.

    `goes` is a mask: all ones where the heads go, and 0 where the tails stay.
    """
    whole = undecided.dtype.type  # the casts keep the compiler from widening to 64 bits
    most = whole(0)
    for i in range(len(undecided)):
        lower = heads[i]
        upper = undecided[i] - lower
        mask = goes[i]
        gone[i] += lower & mask
        still_open = whole((upper & mask) | (lower & ~mask))
        still_open = still_open if surplus[i] > 0 else whole(0)
        undecided[i] = still_open
        most = max(most, still_open)
    return most


@kernel
def _pick_singly(state: Word, undecided: Array, surplus: Array, gone: Array) -> None:
    """Line up the undecided cell by cell, and take each animal from a random place in the line."""
    cells = len(undecided)
    for column in np.flatnonzero(surplus):
        total = 0
        for cell in range(cells):
            total += undecided[cell, column]
        for picked in range(surplus[column]):
            state, u = _uniform(state)
            place = int(u * (total - picked))
            chosen = 0
            for cell in range(cells - 1):
                place -= undecided[cell, column]
                chosen += place >= 0
            undecided[chosen, column] -= 1
            gone[chosen, column] += 1


# Poisson draws


@kernel
def poisson(rng: Generator, means: Array, coarse: AliasTable, fine: AliasTable, out: Array) -> None:
    """Fill `out` with a draw for each of the `means`, as `poisson_tables.py` describes."""
    state = _seed(rng)
    left = np.empty(len(means))
    most = _begin_poisson(rng, means, left, out)
    while most >= coarse.step:
        state = _add_from_table(state, coarse, left, out)
        most -= min(most // coarse.step, len(coarse.lowest) - 1) * coarse.step
    state = _add_from_table(state, fine, left, out)
    for i in range(len(out)):
        state, u = _uniform(state)
        if u > 1 - left[i]:  # the chance of none is above that
            out[i] += _poisson_by_inversion(left[i], u)


@kernel
def _begin_poisson(rng: Generator, means: Array, left: Array, drawn: Array) -> float:
    """Leave the large means to NumPy. Of those `left`, returns the largest, rounded down."""
    most = 0
    for i in range(len(means)):
        left[i] = max(means[i], 0.0)
        drawn[i] = 0
        most = max(most, int(left[i]))
    if most < _MANY:
        return most
    for i, mean in enumerate(means):
        if mean > _VAST_MEAN:
            drawn[i] = np.rint(mean + math.sqrt(mean) * rng.standard_normal())
        elif mean >= _MANY:
            drawn[i] = rng.poisson(mean)
        left[i] *= mean < _MANY
    return int(left.max())


@kernel
def _add_from_table(state: Word, table: AliasTable, left: Array, drawn: Array) -> Word:
    """Draw for as much of each mean that is `left` as a row of the table has, and deduct that."""
    step, lowest, chance, alias = table
    rows, cells = chance.shape
    rows_per_animal = 1 / step
    for i in range(len(left)):
        # Unsigned places spare a check for negative ones.
        row = np.uint32(min(left[i] * rows_per_animal, rows - 1))
        left[i] -= row * step
        # The whole part of a uniform number picks the cell, and its fraction decides there.
        state, u = _uniform(state)
        cell = np.uint32(u * cells)
        is_alias = u * cells - cell >= chance[row, cell]
        to_alias = np.int64(alias[row, cell]) - np.int64(cell)
        drawn[i] += lowest[row] + cell + (to_alias & -np.int64(is_alias))
    return state


@kernel
def _poisson_by_inversion(mean: float, u: float) -> int:
    count = 0
    chance = math.exp(-mean)
    while u > chance > 0:
        u -= chance
        count += 1
        chance = chance * mean / count
    if chance == 0:  # rounding carried u past the whole tail
        count = 0
    return count
