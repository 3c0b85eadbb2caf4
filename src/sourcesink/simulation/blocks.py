"""Runs in fixed blocks, so that memory stays small and no result depends on the workers."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from sourcesink import limits
from sourcesink.parallel import run_jobs
from sourcesink.simulation.cycle import World
from sourcesink.simulation.inheritance import inheritance_of
from sourcesink.simulation.parameters import Arrays, Parameters

# Each block has its own seed, so a change to any of these changes the random numbers of a run.
_USUAL_CELLS = 60_000
"""Numbers in a block's state: enough to hide Python's overhead, few enough to stay in cache."""
_MOST_REPLICATES = 4096
_KERNEL_ROW = 32
"""The kernels are slow on rows of fewer replicates than this."""
_MOST_CELLS = 1_000_000
"""A block of a large landscape may grow to this size to give the kernels their row."""

Recorder = Callable[..., Arrays]
"""Runs a `World`, given with its replicates and any further arguments, and returns arrays."""


class Block(NamedTuple):
    """The runs that are made together: these replicates of each of these parameter sets."""

    sets: range
    replicates: range


def run_blocks(
    recorder: Recorder,
    parameters: Parameters,
    values: Arrays,
    *more: Any,
    label: str = "Simulating",
) -> Iterator[tuple[Block, Arrays]]:
    """Every replicate of every parameter set: each block in order, with its record.

    `values` holds, for each varied key, its value in each set. `more` goes to the recorder.
    """
    blocks = _plan_blocks(parameters, values)
    jobs = [(recorder, parameters, _values_in(block, values), block, *more) for block in blocks]
    records = run_jobs(_run_block, jobs, label, threads=True)
    # The records come first, so that they run to their end and release the workers.
    return ((block, record) for record, block in zip(records, blocks, strict=True))


def by_run(
    recorder: Recorder, parameters: Parameters, values: Arrays, *more: Any, label: str
) -> Arrays:
    """For recorders whose arrays end in the column: each as `... × set × replicate`."""
    records_of_sets: dict[range, list[Arrays]] = {}
    for block, record in run_blocks(recorder, parameters, values, *more, label=label):
        records_of_sets.setdefault(block.sets, []).append(_by_set_and_replicate(record, block))
    all_replicates = [_joined(records, axis=-1) for records in records_of_sets.values()]
    return _joined(all_replicates, axis=-2)


def count_blocks(parameters: Parameters) -> int:
    """The jobs into which a run divides."""
    return len(_plan_blocks(parameters, {}))


def _plan_blocks(parameters: Parameters, values: Arrays) -> list[Block]:
    set_count = max((len(column) for column in values.values()), default=1)
    extremes = _at_extremes(parameters, values)
    runs = extremes.runs
    patches = len(parameters.patches)
    limits.RUNS.check(set_count * runs * patches, "The experiment")

    stages = max(len(parameters.stages), 1)
    cells_per_run = stages * inheritance_of(extremes).count * patches
    replicates_per_block = min(_replicates_that_fit(cells_per_run), runs)
    sets_per_block = max(_USUAL_CELLS // (cells_per_run * replicates_per_block), 1)
    return [
        Block(sets, replicates)
        for sets in _stretches(set_count, sets_per_block)
        for replicates in _stretches(runs, replicates_per_block)
    ]


def _at_extremes(parameters: Parameters, values: Arrays) -> Parameters:
    """With each key's least and greatest value, to show if any set is random or large.

    Shares bear on neither, and their greatest values together could sum past 1.
    """
    extremes = {
        key: np.array([column.min(), column.max()])
        for key, column in values.items()
        if "shares" not in key
    }
    return parameters.with_values(extremes)


def _replicates_that_fit(cells_per_run: int) -> int:
    within_cache = _USUAL_CELLS // cells_per_run
    for_the_kernels = min(_KERNEL_ROW, _MOST_CELLS // cells_per_run)
    fitting = max(within_cache, for_the_kernels, 1)
    power_of_two = 2 ** (fitting.bit_length() - 1)
    return min(power_of_two, _MOST_REPLICATES)


def _stretches(count: int, length: int) -> list[range]:
    return [range(start, min(start + length, count)) for start in range(0, count, length)]


def _values_in(block: Block, values: Arrays) -> Arrays:
    return {key: column[block.sets.start : block.sets.stop] for key, column in values.items()}


def _run_block(
    recorder: Recorder, parameters: Parameters, values: Arrays, block: Block, *more: Any
) -> Arrays:
    columns = {key: np.repeat(column, len(block.replicates)) for key, column in values.items()}
    world = World(
        parameters.with_values(columns), block.replicates, len(block.sets), block.sets.start
    )
    return recorder(world, block.replicates, *more)


def _by_set_and_replicate(record: Arrays, block: Block) -> Arrays:
    runs = (len(block.sets), len(block.replicates))
    return {name: array.reshape(*array.shape[:-1], *runs) for name, array in record.items()}


def _joined(records: list[Arrays], axis: int) -> Arrays:
    return {
        name: np.concatenate([record[name] for record in records], axis=axis) for name in records[0]
    }
