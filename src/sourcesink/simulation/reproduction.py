"""The second stage of a step: offspring and survivors, with the effects of density."""

from typing import NamedTuple

import numpy as np

from sourcesink.ledger import Array
from sourcesink.simulation.environment import Conditions
from sourcesink.simulation.rates import Rates
from sourcesink.simulation.sampler import TINY, Expectations


class Brood(NamedTuple):
    young: Array
    """`type × patch × column`, alive at the end of the step."""
    survivors: Array | None
    """`stage × type × patch × column`, in their new stages; None if all adults die."""
    expected: Array | None
    """The mean production of each patch, where chance makes the true one differ."""


def crowded(density: Array, rates: Rates) -> Array:
    """The factor on offspring: exp(-aN) after Ricker, or 1 / (1 + aN) after Beverton and Holt."""
    pressure = np.minimum(density, 1e200) * rates["crowding"]
    return np.where(
        rates.parameters.flags["ricker"][:, None], np.exp(-pressure), 1 / (1 + pressure)
    )


def reproduce(state: Array, abundance: Array, now: Conditions, sampler: Expectations) -> Brood:
    rates = now.rates
    fecundity, transitions = rates.fecundity, rates.transitions
    spared = 1 - rates["harvest"] if rates.has("harvest") else None
    if now.struck is not None:
        fecundity = np.where(now.struck, rates.fecundity_in_catastrophe, fecundity)
        transitions = np.where(now.struck, rates.transitions_in_catastrophe, transitions)
        if rates.has("catastrophe.survival", 1):
            spared = np.where(now.struck, rates["catastrophe.survival"], 1) * (1 - rates["harvest"])

    young = state[0] * fecundity[0]
    for stage in range(1, len(state)):
        young = young + state[stage] * fecundity[stage]
    young = rates.genetics.inherit(young, rates.arrays)
    if rates.juvenile_survival is not None:
        young = young * rates.juvenile_survival
    if now.weather is not None and rates.has("noise"):
        variance = np.log1p(rates["noise"] ** 2)  # lognormal, keeping the mean
        young = young * np.exp(np.sqrt(variance) * now.weather - variance / 2)
    if rates.has("sites", np.inf):
        breeders = np.maximum((state * (fecundity > 0)).sum(axis=(0, 1)), TINY)
        young = young * (np.minimum(rates["sites"], breeders) / breeders)
    if rates.has("allee"):
        young = young * (abundance / np.maximum(abundance + rates["allee"], TINY))
    if rates.has("crowding"):
        young = young * crowded(
            young.sum(axis=0) if rates.parameters.regulate_before else abundance, rates
        )
    if spared is not None:
        young = young * spared
    expected = young.sum(axis=0) if rates.parameters.whole_animals else None
    if not rates.survivors:
        return Brood(sampler.poisson(young), None, expected)

    if now.weather is not None and rates.has("survival_noise"):
        odds, survival = np.exp(rates["survival_noise"] * now.weather), transitions.sum(axis=0)
        transitions = transitions * (odds / ((1 - survival).clip(0) + survival * odds))
    if spared is not None:
        transitions = transitions * spared
    if expected is not None:
        expected += (state * transitions.sum(axis=0)).sum(axis=(0, 1))
    return Brood(sampler.poisson(young), _survive(state, transitions, sampler), expected)


def _survive(state: Array, transitions: Array, sampler: Expectations) -> Array:
    """Each animal goes to one stage or dies: a multinomial, drawn one destination at a time."""
    if len(state) == 1:
        return sampler.binomial(state, transitions[0])
    survivors = np.zeros(state.shape)
    for origin, left in enumerate(state):
        rest: Array = np.ones(1)
        for to, chance in enumerate(transitions[:, origin]):
            if chance.any():
                moved = sampler.binomial(left, np.minimum(chance / np.maximum(rest, TINY), 1))
                survivors[to] += moved
                left, rest = left - moved, rest - chance
    return survivors
