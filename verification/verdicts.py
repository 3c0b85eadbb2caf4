"""Coverage and error rates of `analyze`, over virtual studies with known rates.

    python verification/verdicts.py [STUDIES]

Exits with status 1 if a target is missed.
"""

import sys

import numpy as np
from joblib import Parallel, delayed

import sourcesink

SURVIVAL = np.array([0.7, 0.6])
MOVEMENT = np.array([[0.85, 0.15], [0.05, 0.95]])
BALANCED = np.array([[0.9, 0.1], [0.1, 0.9]])
# name: growth of the two sites, animals at the start, movement, SD of log growth between intervals
DESIGNS = {
    "source and sink": ([1.1, 0.8], [140, 93], MOVEMENT, 0.0),
    "both at 1": ([1.0, 1.0], [110, 110], BALANCED, 0.0),
    "at 1, uneven movement": ([1.0, 1.0], [147, 74], MOVEMENT, 0.0),
    "at 1, variable": ([1.0, 1.0], [104, 104], BALANCED, 0.15),
}


def one_study(growth, initial, movement, variation, seed):
    noise = np.random.default_rng(seed).normal(0, variation, (9, 2))
    study = sourcesink.virtual_study(
        sites=["a", "b"],
        occasions=10,
        initial=initial,
        survival=SURVIVAL,
        recruitment=(np.array(growth) * np.exp(noise) - SURVIVAL).clip(0),
        capture=0.5,
        movement=movement,
        seed=seed,
    )
    truth = study.truth.isel(replicate=0, time=slice(-1))
    realised = 1 + (truth["births"] - truth["deaths"]) / truth["abundance"]
    window = np.exp(np.log(realised).mean("time")).values
    sites = sourcesink.analyze(study.captures, seed=seed).sites
    rates = sourcesink.fit(study.captures).estimates
    lives, moves = rates[rates.parameter == "survival"], rates[rates.parameter == "movement"]
    moves, true_moves = moves[moves.site != moves.to], movement[[0, 1], [1, 0]]
    return {
        "animals": np.full(2, study.captures.count.sum()),
        "survival covered": (lives.lower <= SURVIVAL) & (lives.upper >= SURVIVAL),
        "movement covered": (moves.lower <= true_moves) & (true_moves <= moves.upper),
        "window covered": (sites.window_lower <= window) & (window <= sites.window_upper),
        "long run covered": (sites.lower <= growth) & (growth <= sites.upper),
        "mean growth": sites.growth,
        "source": sites.verdict == "source",
        "sink": sites.verdict == "sink",
    }


def main(studies):
    missed = []
    for name, design in DESIGNS.items():
        runs = Parallel(-1)(delayed(one_study)(*design, seed) for seed in range(studies))
        mean = {key: np.mean([run[key] for run in runs], axis=0) for key in runs[0]}
        print(f"\n{name}: true growth {design[0]}, {studies} studies")
        for key, values in mean.items():
            print(f"  {key:18}{values[0]:9.3f}{values[1]:9.3f}")
        met = {
            key: mean[f"{key} covered"].min() >= 0.92 for key in ("survival", "movement", "window")
        }
        if design[3]:
            pass  # harder than the targets ask for; shown for information
        elif design[0][0] == 1:
            met["false verdicts"] = (mean["source"] + mean["sink"]).max() <= 0.07
        else:
            met["right verdicts"] = min(mean["source"][0], mean["sink"][1]) >= 0.8
            met["opposite verdicts"] = max(mean["sink"][0], mean["source"][1]) < 0.01
        missed += [f"{name}: {target}" for target, good in met.items() if not good]
    print("\nMissed:", "; ".join(missed) or "nothing")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 400))
