"""Runs in fixed blocks, so that memory stays small and no result depends on the workers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sourcesink import limits
from sourcesink.ledger import Array
from sourcesink.parallel import run_jobs
from sourcesink.simulation.cycle import World
from sourcesink.simulation.inheritance import inheritance_of
from sourcesink.simulation.parameters import Arrays, Parameters

_CELLS = 60_000
"""Numbers in a block's state: enough to hide Python's overhead, few enough to stay in cache."""
_MOST_REPLICATES = 4096
_ROW, _MOST_CELLS = 32, 1_000_000
"""The kernels want a row of so many replicates, which large landscapes get up to this size."""

Recorder = Callable[..., Arrays]
"""Runs a `World`, given with its replicates and any further arguments, and returns arrays."""


def _job(
    recorder: Recorder, base: Parameters, values: Arrays, sets: range, replicates: range, *more: Any
) -> Arrays:
    columns = {key: np.repeat(column, len(replicates)) for key, column in values.items()}
    world = World(base.with_values(columns), replicates, len(sets), sets.start)
    return recorder(world, replicates, *more)


def run_blocks(
    recorder: Recorder,
    parameters: Parameters,
    values: Arrays,
    *more: Any,
    label: str = "Simulating",
) -> Iterator[tuple[range, range, Arrays]]:
    """Every replicate of every parameter set: each block's sets, replicates and record.

    `values` holds, for each varied key, its value in each set.
    """
    count = max((len(column) for column in values.values()), default=1)
    extremes = parameters.with_values({k: np.array([v.min(), v.max()]) for k, v in values.items()
                                       if "shares" not in k})  # fmt: skip
    runs = extremes.runs
    limits.RUNS.check(count * runs * len(parameters.patches), "The experiment")
    cells = parameters.arrays["initial"].shape[0] * inheritance_of(extremes).count
    cells *= len(parameters.patches)
    fitting = max(_CELLS // cells, min(_ROW, _MOST_CELLS // cells), 1)
    size = min(2 ** (fitting.bit_length() - 1), _MOST_REPLICATES, runs)
    width = max(_CELLS // (cells * size), 1)
    blocks = [
        (range(first, min(first + width, count)), range(start, min(start + size, runs)))
        for first in range(0, count, width)
        for start in range(0, runs, size)
    ]
    jobs = [
        (
            recorder,
            parameters,
            {k: v[sets.start : sets.stop] for k, v in values.items()},
            sets,
            reps,
            *more,
        )
        for sets, reps in blocks
    ]
    records = run_jobs(_job, jobs, label, threads=True)
    return ((*block, record) for record, block in zip(records, blocks, strict=True))


def by_run(
    recorder: Recorder, parameters: Parameters, values: Arrays, *more: Any, label: str
) -> Arrays:
    """For recorders whose arrays end in the column: each as `... × set × replicate`."""
    rows: dict[int, list[Arrays]] = {}
    for sets, replicates, record in run_blocks(recorder, parameters, values, *more, label=label):
        shaped = {
            k: v.reshape(*v.shape[:-1], len(sets), len(replicates)) for k, v in record.items()
        }
        rows.setdefault(sets.start, []).append(shaped)

    def joined(name: str) -> Array:
        lines = [np.concatenate([part[name] for part in row], axis=-1) for row in rows.values()]
        return np.concatenate(lines, axis=-2)

    return {name: joined(name) for name in rows[0][0]}
