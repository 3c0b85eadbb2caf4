"""What a plain run keeps: sums over the replicates, reduced block by block."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from sourcesink import limits
from sourcesink.ledger import COLUMNS, FLOWS, Array
from sourcesink.simulation.blocks import run_blocks
from sourcesink.simulation.cycle import World
from sourcesink.simulation.parameters import Arrays, Parameters
from sourcesink.simulation.sampler import TINY

LEDGER_ROWS = 300_000
"""Unless all are asked for, the ledger keeps as many replicates as fit in so many rows."""
_FOLLOWED = 24
"""So many patches, the first listed, are followed replicate by replicate to give bands."""
_APART = ("followed", "total", *(f"ledger.{name}" for name in COLUMNS))
"""Records that end in the replicate. The others are summed over replicates."""


@dataclass(frozen=True)
class Record:
    runs: int
    mean: Arrays
    """`time × patch` for the ledger's columns; also `capacity`, `composition` and `between`."""
    log_growth: Array
    """The mean log of expected local growth, `step × patch`; NaN where no run has an animal."""
    log_growth_se: Array
    followed: Array
    """Abundance, `time × followed patch × replicate`."""
    total: Array
    """`time × replicate`."""
    ledger: Arrays
    """`replicate × time × patch`, for the replicates kept."""

    def late(self, span: int) -> tuple[Array, xr.Dataset]:
        """Over the last `span` steps: each patch's mean log growth, and the mean ledger."""
        steps = slice(len(self.log_growth) - span, len(self.log_growth))
        ledger = xr.Dataset({name: (("time", "patch"), self.mean[name][steps]) for name in COLUMNS})
        return pd.DataFrame(self.log_growth[steps]).mean().to_numpy(), ledger


def _recorder(world: World, replicates: range, keep: int) -> Arrays:
    steps, patches = world.parameters.steps, len(world.parameters.patches)
    kept, followed = (
        len(range(replicates.start, min(replicates.stop, keep))),
        min(patches, _FOLLOWED),
    )
    names = (*FLOWS, "occupied", "log", "log2")
    record = {name: np.zeros((steps, patches)) for name in names}
    record |= {
        f"ledger.{name}": np.zeros((steps + (name == "abundance"), patches, kept))
        for name in COLUMNS
    }
    record |= {
        "abundance": np.zeros((steps + 1, patches)),
        "capacity": np.zeros((steps, followed)),
        "composition": np.zeros((steps + 1, len(world.genetics.names), followed + 1)),
        "followed": np.zeros((steps + 1, followed, world.columns)),
        "total": np.zeros((steps + 1, world.columns)),
    }
    for time in range(steps + 1):
        abundance = world.abundance
        record["abundance"][time], record["total"][time] = (
            abundance.sum(axis=1),
            abundance.sum(axis=0),
        )
        record["followed"][time] = abundance[:followed]
        record["ledger.abundance"][time] = abundance[:, :kept]
        if world.genetics.names:
            carried = world.composition().sum(axis=2)
            record["composition"][time] = np.column_stack(
                [carried[:, :followed], carried.sum(axis=1)]
            )
        if time == steps:
            break
        step = world.step()
        flows = step.account()
        if "between" in flows:
            record["between"] = record.get("between", 0) + flows["between"]
        for name in FLOWS:
            record[name][time] = flows[name].sum(axis=1)
            record[f"ledger.{name}"][time] = flows[name][:, :kept]
        occupied = abundance > TINY
        logs = np.log(np.maximum(step.expected / np.maximum(abundance, TINY), 1e-12)) * occupied
        record["occupied"][time], record["log"][time] = occupied.sum(axis=1), logs.sum(axis=1)
        record["log2"][time] = np.einsum("pc,pc->p", logs, logs)
        record["capacity"][time] = step.rates["capacity"][:followed].mean(axis=1) * world.columns
    return record


def record_run(parameters: Parameters, full_ledger: bool) -> Record:
    runs, patches, times = parameters.runs, len(parameters.patches), parameters.steps + 1
    keep = runs if full_ledger else min(runs, max(LEDGER_ROWS // (times * patches), 1))
    held = times * (runs * (min(patches, _FOLLOWED) + 1) + patches * (6 * keep + 10))
    limits.RUN_CELLS.check(held, "The run")
    sums: Arrays = {}
    for _, replicates, block in run_blocks(_recorder, parameters, {}, keep):
        for name, values in block.items():
            if name in _APART:
                if name not in sums:
                    sums[name] = np.empty((*values.shape[:-1], keep if "." in name else runs))
                sums[name][..., replicates.start : replicates.start + values.shape[-1]] = values
            else:
                sums[name] = np.add(sums[name], values, out=sums[name]) if name in sums else values
    count = np.where(sums["occupied"] > 0, sums.pop("occupied"), np.nan)
    log = sums.pop("log") / count
    se = np.sqrt((sums.pop("log2") / count - log**2).clip(0) / np.maximum(count - 1, 1))
    ledger = {name: np.moveaxis(sums.pop(f"ledger.{name}"), 2, 0) for name in COLUMNS}
    followed, total = sums.pop("followed"), sums.pop("total")
    return Record(runs, {k: v / runs for k, v in sums.items()}, log, se, followed, total, ledger)
