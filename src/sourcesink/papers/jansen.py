"""Jansen and Yoshimura (1998): persistence in sink habitats only."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import sourcesink
from sourcesink.papers.checks import Paper

_CHANCE, _SHARE = "patches.risky.catastrophe.probability", "dispersal.shares.risky"
_DENSITIES = {0.1: 0, 0.2: 0.0020, 0.4: 0.0062, 0.617: 0.0071, 0.8: 0.0052, 0.9: 0.0024, 1: 0}
_SIX_DECIMALS = 6e-7


def _best(chance: float) -> sourcesink.Result:
    return sourcesink.optimize("sinks-only", set={_CHANCE: chance})


def _curve(result: sourcesink.Result) -> pd.DataFrame:
    return result.curves.query("patch == 'risky'")[["share", "growth"]]


def jansen() -> Paper:
    paper, best = Paper("Jansen and Yoshimura 1998"), _best(1 / 3)
    alone = sourcesink.growth("sinks-only", set={_CHANCE: 1 / 3}).patches["growth"]
    paper.check_each("growth of the {} habitat alone", {"risky": 0.5, "safe": 0.7}, alone)
    found = {
        "the best share, f*": (0.617199, best.allocation["risky"]),
        "growth at the best share": (1.450061, best.growth),
        "the lowest share that persists": (0.136095, best.patches["persists_from"][0]),
        "the highest share that persists": (0.943626, best.patches["persists_to"][0]),
        "the highest p at which any share persists": (
            0.506204,
            brentq(lambda p: _best(p).growth - 1, 0.4, 0.6, xtol=1e-9),
        ),
    }
    for quantity, (published, computed) in found.items():
        paper.check(quantity, published, computed, _SIX_DECIMALS)
    equation_3 = 0.7 * (4.3 - 0.9 * 4.995) / (0.695 * 4.3)
    paper.check(
        "f* at p = 0.9, by equation 3", equation_3, _best(0.9).allocation["risky"], corrected=0
    )

    farmland = {
        "patches.risky.growth": 2,
        "patches.risky.catastrophe.growth": 0,
        "patches.safe.growth": 1,
    }
    butterflies = sourcesink.optimize("sinks-only", set=farmland | {_CHANCE: 0.1})
    paper.check(
        "figure 1: eggs of 100 on farmland", 80, 100 * butterflies.allocation["risky"], 1e-4
    )

    shares = np.unique([*np.linspace(0, 1, 21).round(2), *_DENSITIES])
    changes = {_CHANCE: 1 / 3, "replicates": 4000, "steps": 400}
    grid = sourcesink.sweep("sinks-only-ricker", vary={_SHARE: shares}, set=changes).grid
    for share, density in _DENSITIES.items():
        point = grid.sel({_SHARE: share})
        # Rounding to two figures, and three standard errors of this simulation.
        tolerance = 5e-5 + 3 * float(point["abundance_se"])
        paper.check(
            f"figure 3: mean density at f = {share}", density, float(point["abundance"]), tolerance
        )

    chances = np.linspace(0, 1, 41)
    optima = [_best(chance) for chance in chances]
    paper.tables = {
        "sinks_1": _curve(butterflies),
        "sinks_2a": _curve(best),
        "sinks_2b": pd.DataFrame(
            {"p": chances, "highest growth": [r.growth for r in optima]}
            | {"best share": [r.allocation["risky"] for r in optima]}
        ).rename(columns={"p": "chance"}),
        "sinks_3": pd.DataFrame({"share": shares, "density": grid["abundance"].values}),
    }
    paper.errata += [
        "Equation 3 gives shares below 0 when catastrophes are common, and above 1 when they are "
        "rare. It must be clipped to that range.",
        "Figure 3's caption puts m into the survival functions, although equation 1 has it "
        "already. It is counted once here.",
    ]
    paper.beyond_reach.append(
        "Jansen and Yoshimura's figure 1 gives too few parameters for its curve; only its optimum "
        "is checked."
    )
    return paper
