"""Runs of a scenario that give each measure: in full, or briefly where there are many to make."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sourcesink import progress
from sourcesink.experiments.management.measures import Runs
from sourcesink.experiments.management.variants import Variants
from sourcesink.given import Given
from sourcesink.ledger import Array
from sourcesink.longrun.founders import RarePopulation, founders
from sourcesink.longrun.rare import long_run_growth, when_rare
from sourcesink.parallel import run_jobs
from sourcesink.simulation.blocks import count_blocks
from sourcesink.simulation.cycle import World
from sourcesink.simulation.extinction import Extinction, LowPoints
from sourcesink.simulation.outputs import simulate_outputs
from sourcesink.simulation.parameters import Arrays, Parameters

_BRIEF_STEPS = 360
"""A multiple of every cycle up to six steps long. The first third of a brief run is not counted."""
_BRIEF_RUNS = 10
"""Few are needed, because the weather cancels in the difference between two alternatives."""
_BRIEF_DRAWS = 100
"""Under uncertain rates each run is a draw, and their 95% range needs more."""
_LABEL = "Trying alternatives"


def run_trials(
    trials: Sequence[Parameters], extinction: Extinction, log_growth: Array | None = None
) -> list[Runs]:
    """`log_growth`, as `trial × run`, saves measuring growth again if it is known."""
    jobs = [
        (trial, extinction, None if log_growth is None else log_growth[number])
        for number, trial in enumerate(trials)
    ]
    # The cores take either the trials, or the blocks of each trial in turn: whichever are more.
    if trials and len(trials) >= count_blocks(trials[0]):
        records = run_jobs(_run_trial, jobs, _LABEL, threads=True)
    else:
        records = (_run_trial(*job) for job in progress.track(jobs, _LABEL, len(jobs)))
    return [Runs(**record) for record in records]


def _run_trial(parameters: Parameters, extinction: Extinction, log_growth: Array | None) -> Arrays:
    with progress.listening(None):  # one bar for all the trials, and none for each
        outputs = simulate_outputs(parameters, {}, ["abundance", "extinction"], extinction)
        if log_growth is None:
            log_growth = long_run_growth(parameters, uncertain=True).logs[0]
    return {
        "log_growth": log_growth,
        "abundance": outputs["abundance"][0],
        "extinct": outputs["extinction"][0],
    }


def unless_emptied(runs: Runs, trial: Parameters, baseline: Parameters) -> Runs:
    """If a loss takes every animal, nothing grows, however good the habitat that is left."""
    is_emptied = not runs.abundance.any() and has_animals(baseline) and not has_animals(trial)
    if is_emptied:
        return runs._replace(log_growth=np.full_like(runs.log_growth, -np.inf))
    return runs


def has_animals(parameters: Parameters) -> bool:
    return bool(World(replace(parameters, whole_animals=False)).abundance.any())


def brief_log_growth(
    variants: Variants, runs: int | None = None, steps: int = _BRIEF_STEPS
) -> Array:
    """`variant × run`, from short runs that are made side by side."""
    baseline = variants.baseline
    if runs is None:
        runs = _BRIEF_DRAWS if baseline.uncertainty else _BRIEF_RUNS
    rare = variants.of(_rare_form(baseline))
    return rare.run(_record_growth, runs, _stocked_patches(baseline), steps)["log_growth"]


def _rare_form(parameters: Parameters) -> Parameters:
    """As `when_rare`, but with the rates as uncertain as they were."""
    return replace(when_rare(parameters), uncertainty=parameters.uncertainty)


def _stocked_patches(parameters: Parameters) -> Array:
    """Whether managers release animals in each patch, or carry some there."""
    is_stocked = np.asarray(parameters.given.release.any(axis=(0, 1, 3)))
    target = parameters.flags.target
    is_stocked[target[target >= 0]] |= parameters.may_be(Given.translocate_number)
    return is_stocked


def _record_growth(world: World, is_stocked: Array, steps: int) -> Arrays:
    """Mean log growth of a few animals, which spread from the occupied and stocked patches."""
    is_occupied = (world.abundance > 0) | is_stocked[:, None]
    is_seeded = is_occupied | ~is_occupied.any(axis=0)
    rare = RarePopulation(world, alone=False, structure=founders(world) * is_seeded)
    period = world.parameters.period
    counted = max(steps * 2 // 3 // period, 1) * period
    for _ in range(steps // 3):
        rare.step()
    total: Array = np.zeros(world.columns)
    for _ in range(counted):
        with np.errstate(divide="ignore"):  # where all die, the log is rightly minus infinity
            total = total + np.log(rare.step()[0])
    return {"log_growth": total / counted}


def record_numbers(world: World, extinction: Extinction) -> Arrays:
    """The final abundance of each run, and the lowest count of the animals that matter."""
    low_points = LowPoints(extinction.count(world).sum(axis=0), extinction.below)
    for _ in range(world.parameters.steps):
        world.step()
        low_points.watch(extinction.count(world).sum(axis=0))
    return {"abundance": world.abundance.sum(axis=0), "lowest": low_points.lowest}
