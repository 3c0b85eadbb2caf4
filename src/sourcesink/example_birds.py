"""A bundled example: simulated birds in two woods, where the budget misleads and births do not.

The oak wood truly grows by 0.55 + 2.0 × 0.30 = 1.15, and the pine wood by 0.50 + 1.3 × 0.25 =
0.825. But half of the oak wood's young settle in the pines, and many adults later move back.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from sourcesink.captures.young import is_newborn
from sourcesink.files.output import csv_bytes, write_file
from sourcesink.files.text import PathLike
from sourcesink.likelihood.virtual import VirtualStudy
from sourcesink.verbs.virtual_study import virtual_study

SIMULATED_BIRDS = "These records are simulated, from invented rates. They are not field data."
BIRD_OPTIONS = {"young": "age=nestling"}

_SEED = 2006
_WOODS = ("oak wood", "pine wood")
_YEARS = np.arange(2011, 2025)
_NESTS_FOUND = np.array([0.5, 0.7])
"""Nests are easier to find in the pines, so the ringing totals flatter that wood too."""
_YEAR_TO_YEAR = 0.12
"""The standard deviation of the log of breeding success."""


class BirdFiles(NamedTuple):
    captures: Path
    nests: Path


def write_birds(folder: PathLike) -> BirdFiles:
    """Write the simulated ringing records, and the totals of the nests that were watched."""
    files = BirdFiles(Path(folder) / "birds-simulated.csv", Path(folder) / "nests-simulated.csv")
    study = _simulated_study()
    write_file(files.captures, csv_bytes(_ringing_table(study)))
    write_file(files.nests, csv_bytes(_nest_table(study)))
    return files


def _simulated_study() -> VirtualStudy:
    """Each pair of numbers is the oak wood's, then the pine wood's."""
    rng = np.random.default_rng(_SEED)
    weather = rng.normal(0, _YEAR_TO_YEAR, (len(_YEARS) - 1, 1))
    return virtual_study(
        sites=_WOODS,
        occasions=len(_YEARS),
        initial=[260, 260],
        survival=[0.55, 0.5],
        recruitment=np.exp(weather - weather.mean()) * [2.0, 1.3],
        young_survival=[0.3, 0.25],
        movement=[[0.97, 0.03], [0.25, 0.75]],
        young_movement=[[0.5, 0.5], [0.1, 0.9]],
        capture=0.6,
        young_capture=_NESTS_FOUND,
        seed=_SEED,
    )


def _ringing_table(study: VirtualStudy) -> pd.DataFrame:
    captures = study.captures
    columns = {
        "animal": captures.record + 1,
        "occasion": _YEARS[captures.occasion],
        "site": np.array(_WOODS)[captures.site],
        "age": np.where(is_newborn(captures), "nestling", "adult"),
    }
    return pd.DataFrame(columns).sort_values(["occasion", "animal"])


def _nest_table(study: VirtualStudy) -> pd.DataFrame:
    """Every nestling of a nest that was found is ringed."""
    captures = study.captures
    adults = study.truth["abundance"].isel(replicate=0).values
    columns = {
        "pairs": np.round(_NESTS_FOUND * adults / 2),
        "young": captures.caught(is_newborn(captures)),
    }
    rows = pd.MultiIndex.from_product([_YEARS, _WOODS], names=["occasion", "site"])
    table = pd.DataFrame({name: grid.ravel() for name, grid in columns.items()}, index=rows)
    return table.astype(int).reset_index()
