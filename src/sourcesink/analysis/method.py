"""From capture records to the verdicts alone, for analysing many virtual studies."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sourcesink.analysis.births.trace import trace_births
from sourcesink.analysis.budget import draw_budget
from sourcesink.analysis.models import choose_models
from sourcesink.analysis.study import read_study
from sourcesink.analysis.verdicts import judge
from sourcesink.captures.model import Captures
from sourcesink.diagnosis.events import Frequency
from sourcesink.estimation.components import check_fit
from sourcesink.estimation.spec import PARAMETERS


def verdicts_of(
    captures: Captures,
    *,
    event: str | None = None,
    frequencies: list[Frequency] | None = None,
    draws: int = 2000,
    seed: int = 1,
) -> pd.DataFrame:
    """The table `analyze(...).sites`, without the cost of the other tables and the words.

    `frequencies` says how often the `event` comes at each site.
    """
    formulas = dict.fromkeys(PARAMETERS)  # all are left to the search
    rng = np.random.default_rng(seed)
    study = read_study(captures, event)
    if study.event is not None and frequencies is not None:
        study = replace(study, event=replace(study.event, frequencies=frequencies))
    models = choose_models(study.captures, check_fit(study.captures), formulas, seed=seed)
    budget = draw_budget(study, models, draws, rng)
    verdicts = judge(study, budget, rng)
    births = trace_births(study, models, budget, verdicts, rng)
    return verdicts.sites if births is None else births.verdicts.sites
