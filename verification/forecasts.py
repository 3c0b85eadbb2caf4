"""Do forecast bands hold the true future, and do calibrated intervals hold the true values?

    python verification/forecasts.py [STUDIES]

Exits with status 1 if a 95% band or interval covers less than 90%.
"""

import sys

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import sourcesink

SEEN, AHEAD = 10, (1, 5, 10)
SURVIVAL, GROWTH = np.array([0.7, 0.6]), np.array([1.08, 0.85])
TRUE_VALUES = {"patches.sink.death": 0.5, "patches.source.capacity": 25}


def forecast(variation, seed):
    """Analyse the first occasions of a virtual study, and meet its later ones."""
    occasions = SEEN + AHEAD[-1]
    noise = np.random.default_rng(seed).normal(0, variation, (occasions - 1, 2))
    study = sourcesink.virtual_study(
        sites=["a", "b"],
        occasions=occasions,
        initial=[200, 150],
        survival=SURVIVAL,
        recruitment=(GROWTH * np.exp(noise) - SURVIVAL).clip(0),
        capture=0.5,
        movement=[[0.88, 0.12], [0.05, 0.95]],
        seed=seed,
    )
    analysis = sourcesink.analyze(study.captures.to_frame().query(f"occasion <= {SEEN}"), seed=seed)
    bands = sourcesink.run(analysis, set={"steps": AHEAD[-1], "seed": seed}).abundance
    truth = study.truth.abundance.isel(replicate=0)
    return {
        f"{row.patch}, {row.time} ahead": row.lower
        <= truth.sel(patch=row.patch, time=SEEN + row.time).item()
        <= row.upper
        for row in bands[bands.time.isin(AHEAD)].itertuples()
    }


def calibration(error, seed):
    observed = sourcesink.run("exercise").abundance[["time", "patch", "abundance"]]
    observed["abundance"] *= np.random.default_rng(seed).lognormal(0, error, len(observed))
    ranges = {key: (value / 3, value * 1.9) for key, value in TRUE_VALUES.items()}
    rows = sourcesink.calibrate("exercise", observed=observed, fit=ranges).estimates
    return {r.parameter: r.lower <= TRUE_VALUES[r.parameter] <= r.upper for r in rows.itertuples()}


if __name__ == "__main__":
    studies, lowest = int(sys.argv[1]) if len(sys.argv) > 1 else 400, 1
    for title, function, level in (
        ("Forecasts, constant rates", forecast, 0),
        ("Forecasts, SD of log growth 0.1 between intervals", forecast, 0.1),
        ("Calibration, 10% error in counts", calibration, 0.1),
    ):
        runs = Parallel(-1)(delayed(function)(level, seed) for seed in range(studies))
        covered = pd.DataFrame(runs).mean()
        print(f"\n{title}: share of {studies} covered\n{covered.round(3).to_string()}")
        lowest = min(lowest, covered.min())
    sys.exit(int(lowest < 0.9))
