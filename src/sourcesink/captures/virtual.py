"""Virtual studies: capture records from known rates, with the truth kept beside them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from sourcesink import limits
from sourcesink.captures.model import Captures
from sourcesink.errors import InputError
from sourcesink.ledger import FLOWS, Array, make_ledger

_ANIMALS = limits.Limit(20_000_000, "animals alive", "Lower initial, recruitment or occasions.")


class VirtualStudy(NamedTuple):
    captures: Captures
    truth: xr.Dataset
    """The ledger of what really happened, as one replicate."""


def virtual_study(
    *,
    sites: Sequence[str],
    occasions: int,
    initial: ArrayLike,
    survival: ArrayLike,
    recruitment: ArrayLike,
    capture: ArrayLike,
    movement: ArrayLike | None = None,
    transients: ArrayLike = 0.0,
    seed: int | np.random.SeedSequence = 1,
) -> VirtualStudy:
    """Follow every animal through a simulated mark-recapture study.

    In each interval an animal survives and then moves, and each site gains a Poisson number of
    recruits. A site's true growth is therefore `survival + recruitment`.

    Rates are one number, one for each site, or `interval × site` (`occasion × site` for
    `capture`). `movement` is `from × to`, or one such matrix for each interval, with rows that
    sum to 1. `transients` are passers-by for each resident: catchable once, then gone.
    """
    limits.OCCASIONS.check(occasions)
    limits.SITES.check(k := len(sites))
    if occasions < 2 or k < 1:
        raise InputError("A virtual study needs at least two occasions and one site.")
    steps = (occasions - 1, k)
    start = _shaped("initial", initial, (k,), np.inf).round().astype(int)
    survives = _shaped("survival", survival, steps, 1)
    recruits = _shaped("recruitment", recruitment, steps, np.inf)
    caught = _shaped("capture", capture, (occasions, k), 1)
    passing = _shaped("transients", transients, (occasions, k), np.inf)
    moves = _shaped("movement", np.eye(k) if movement is None else movement, (*steps, k), 1)
    if not np.allclose(moves.sum(axis=2), 1):
        raise InputError("Each row of movement must sum to 1, staying put included.")

    rng = np.random.default_rng(seed)
    _ANIMALS.check(start.sum())
    where = np.repeat(np.arange(k), start)
    who, born = np.arange(len(where)), len(where)
    book = {name: np.zeros(steps) for name in FLOWS} | {"abundance": np.zeros((occasions, k))}
    seen = []
    for t in range(occasions):
        book["abundance"][t] = present = np.bincount(where, minlength=k)
        hit = rng.random(len(who)) < caught[t, where]
        visitors = np.repeat(np.arange(k), rng.poisson(present * passing[t] * caught[t]))
        tags = np.concatenate([who[hit], born + np.arange(len(visitors))])
        seen.append([tags, np.full(len(tags), t), np.concatenate([where[hit], visitors])])
        born += len(visitors)
        if t == occasions - 1:
            break
        _ANIMALS.check((present * (1 + recruits[t])).sum())
        lives = rng.random(len(who)) < survives[t, where]
        book["deaths"][t] = np.bincount(where[~lives], minlength=k)
        who, before = who[lives], where[lives]
        where = (rng.random((len(who), 1)) > moves[t].cumsum(axis=1)[before, :-1]).sum(axis=1)
        book["emigrants"][t] = np.bincount(before[where != before], minlength=k)
        book["immigrants"][t] = np.bincount(where[where != before], minlength=k)
        book["births"][t] = young = rng.poisson(present * recruits[t])
        who = np.concatenate([who, born + np.arange(young.sum())])
        where = np.concatenate([where, np.repeat(np.arange(k), young)])
        born += young.sum()
    labels = tuple(range(1, occasions + 1))
    truth = make_ledger({name: values[None] for name, values in book.items()}, labels, sites)
    tag, occasion, site = np.concatenate(seen, axis=1)
    return VirtualStudy(captures_of(tag, occasion, site, sites, occasions), truth)


def captures_of(
    tag: Array, occasion: Array, site: Array, sites: Sequence[str], occasions: int
) -> Captures:
    """Simulated captures, given in order of occasion, as `Captures`."""
    if not len(tag):
        raise InputError("No animal was caught in the virtual study. Raise initial or capture.")
    record, tags = pd.factorize(tag)
    order = np.argsort(record, kind="stable")
    return Captures(
        sites=tuple(sites),
        occasions=tuple(range(1, occasions + 1)),
        intervals=np.ones(occasions - 1),
        record=record[order],
        occasion=occasion[order],
        site=site[order],
        count=np.ones(len(tags)),
        released=np.ones(len(tags), bool),
        sampled=np.ones((1, occasions), bool),
        pattern=np.zeros(len(tags), int),
        traits=pd.DataFrame(index=range(len(tags))),
        name="a simulated study",
    )


def _shaped(name: str, value: ArrayLike, shape: tuple[int, ...], most: float) -> Array:
    try:
        array = np.broadcast_to(np.asarray(value, dtype=float), shape)
    except ValueError:
        raise InputError(f"{name} must be numbers that fit the shape {shape}.") from None
    if not (np.isfinite(array) & (array >= 0) & (array <= most)).all():
        raise InputError(f"{name} must be {'from 0 to 1' if most == 1 else '0 or more'}.")
    return array
