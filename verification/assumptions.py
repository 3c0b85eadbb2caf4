"""The size of the goodness-of-fit tests, and what transients do to a verdict.

python verification/assumptions.py [STUDIES]
"""

import sys

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import sourcesink

RATES = {
    "sites": ["a", "b"],
    "occasions": 10,
    "survival": 0.7,
    "recruitment": 0.3,
    "capture": 0.5,
    "movement": [[0.8, 0.2], [0.1, 0.9]],
}
RISING = np.column_stack([np.linspace(0, 1, 10), np.zeros(10)])


def rejections(initial, seed):
    captures = sourcesink.virtual_study(initial=initial, seed=seed, **RATES).captures
    result = sourcesink.gof(captures)
    rejected = dict(zip(result.tests.name, result.tests.p < 0.05, strict=True))
    return rejected | {"total": result.p < 0.05, "mean ĉ": result.c_hat}


def transient_study(transients, survival, seed):
    study = sourcesink.virtual_study(initial=[150, 150], transients=transients, seed=seed, **RATES)
    result = sourcesink.analyze(study.captures, survival=survival, draws=1000)
    lives = result.estimates.query("parameter == 'survival' and site == 'a'")
    site = result.sites.iloc[0]
    return {
        "resident survival": lives.estimate.iloc[-1],
        "growth": site.growth,
        "false verdict": site.verdict != "undecided",
        "warned": any("transients" in text for text in result.warnings),
    }


def means(function, cases, studies):
    rows = {
        name: pd.DataFrame(Parallel(-1)(delayed(function)(*case, s) for s in range(studies))).mean()
        for name, case in cases.items()
    }
    return pd.DataFrame(rows).T.round(3).to_string()


if __name__ == "__main__":
    studies = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    print("Share of studies rejected at 5% when every assumption holds")
    print(means(rejections, {"110 a site": [110], "1,000 a site": [1000]}, 2 * studies))
    print("\nSite a, with true survival 0.7 and true growth 1")
    cases = {
        f"{kind}, {model or 'chosen'}": (transients, model)
        for kind, transients in {"steady": [0.6, 0], "rising": RISING}.items()
        for model in ("site", "site*I(age > 0)", None)
    }
    print(means(transient_study, cases, studies))
