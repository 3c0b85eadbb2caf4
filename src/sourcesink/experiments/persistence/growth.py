"""Long-run growth when rare: does the system persist, and would each patch alone?"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd

from sourcesink.answers.labels import WHOLE_SYSTEM
from sourcesink.diagnosis.uncertainty import Z_95, median_band
from sourcesink.diagnosis.verdict import Verdict, verdict
from sourcesink.experiments.persistence.findings import Process, ProcessesLeftOut
from sourcesink.findings import Finding
from sourcesink.given import RATES
from sourcesink.longrun.draws import draw_growth
from sourcesink.longrun.rare import long_run_growth
from sourcesink.simulation.parameters import Parameters

ROUNDING = 1e-12
"""Growth this close to 1 is 1: an eigenvalue or a sum of logs is no more exact than that."""


class Fate(Enum):
    PERSISTS = auto()
    DIES_OUT = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class SystemGrowth:
    """The growth per step of all patches together, with its 95% interval."""

    rate: float
    se: float
    lower: float
    upper: float
    method: str
    p_grows: float | None
    """The chance that it is above 1. None unless the rates are uncertain."""

    @property
    def fate(self) -> Fate:
        if self.lower > 1 + ROUNDING:
            return Fate.PERSISTS
        if self.upper < 1 - ROUNDING:
            return Fate.DIES_OUT
        return Fate.UNDECIDED


@dataclass(frozen=True)
class GrowthWhenRare:
    system: SystemGrowth
    patches: pd.DataFrame
    """A row for each patch alone."""
    rates: pd.DataFrame
    """The system's row, and then those of `patches`."""
    left_out: tuple[Process, ...]

    @property
    def growing_alone(self) -> list[str]:
        grows = self.patches["growth"] > 1 + ROUNDING
        names = self.patches["patch"][grows]
        return [name for name in names if name not in self.undecided]

    @property
    def undecided(self) -> list[str]:
        """The patches whose rates are too uncertain to say whether they would grow alone."""
        if "p_grows" not in self.patches:
            return []
        is_undecided = self.patches["p_grows"].map(verdict) == Verdict.UNDECIDED
        return list(self.patches["patch"][is_undecided])

    @property
    def persists_in_sinks_only(self) -> bool:
        """Whether the system grows though no patch would (Jansen and Yoshimura 1998)."""
        all_are_sinks = not self.growing_alone and not self.undecided
        return self.system.fate is Fate.PERSISTS and all_are_sinks

    @property
    def findings(self) -> list[Finding]:
        if self.left_out:
            return [ProcessesLeftOut(self.left_out)]
        return []


def measure_growth(parameters: Parameters) -> GrowthWhenRare:
    together = _rates(parameters, [WHOLE_SYSTEM], alone=False)
    alone = _rates(parameters, list(parameters.patches), alone=True)
    row = together.iloc[0]
    system = SystemGrowth(
        rate=row["growth"],
        se=row["se"],
        lower=row["lower"],
        upper=row["upper"],
        method=row["method"],
        p_grows=row.get("p_grows"),
    )
    return GrowthWhenRare(
        system=system,
        patches=alone,
        rates=pd.concat([together, alone], ignore_index=True),
        left_out=tuple(process for process in Process if parameters.may_be(RATES[process.value])),
    )


def _rates(parameters: Parameters, names: list[str], *, alone: bool) -> pd.DataFrame:
    """Growth at the central rates. Its interval is over the uncertain rates, if there are any."""
    central = long_run_growth(parameters, alone)
    table = pd.DataFrame({"patch": names, "growth": central.rate, "se": central.se})
    if parameters.uncertainty:
        draws = draw_growth(parameters, alone=alone)
        band = median_band(np.exp(draws.logs), axis=1)
        table["lower"] = band.lower
        table["upper"] = band.upper
        table["p_grows"] = draws.p_grows
    else:
        margin = Z_95 * central.se
        table["lower"] = (central.rate - margin).clip(min=0)
        table["upper"] = central.rate + margin
    table["method"] = central.method
    return table
