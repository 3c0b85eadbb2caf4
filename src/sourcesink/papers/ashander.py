"""Ashander, Edwards, Hughes and Kroetz (2010): source-sink inversions."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import sourcesink
from sourcesink.papers.checks import Paper

_GROWTH, _CAPACITY = "patches.deciduous.growth.d", "patches.deciduous.capacity"
_TIMES = [0, 1, 9, 49, 99, 199, 498]
_FIGURE_1 = {
    0.5: (0.062323944, 0.611239193, 0.600049436, 0.6, 0.6, 0.6, 0.6),
    3.2: (
        0.090845070,
        0.765626930,
        0.750859604,
        0.694303779,
        0.652170910,
        0.615843249,
        0.600442341,
    ),
    3.4: (
        0.092957746,
        0.778269625,
        0.814012284,
        1.122397719,
        2.041528219,
        5.567503010,
        7.283679945,
    ),
}
_HABITATS = [1, 1.25, 1.5, 2, 5]
# η at each ratio of habitats, the crossing at generation 100, and the long-run threshold
_FIGURE_2 = {
    0.9: ((0.600000013, 0.600006338, 0.600849167, 1.253068908, 1.928571413), 1.935095, 1.777778),
    1.0: ((0.600015842, 0.612055353, 1.531192044, 2.142455310, 2.142857143), 1.424569, 1.333333),
    1.1: ((0.611499228, 2.155676275, 2.356284355, 2.357142637, 2.357142857), 1.126632, 1.066667),
}


def ashander() -> Paper:
    paper = Paper("Ashander et al. 2010")
    first = {"time": np.arange(500)}
    second = {"habitats": np.unique([*np.geomspace(0.1, 5, 300), *_HABITATS])}
    for ratio, published in _FIGURE_1.items():
        result = sourcesink.run("inversion", set={_GROWTH: 1.5 * ratio})
        first[f"ratio {ratio}"] = eta = result.tables["eta"]["eta"].to_numpy()
        paper.check_each(
            f"figure 1, ratio {ratio}: η at time {{}}",
            dict(zip(_TIMES, published, strict=True)),
            eta[_TIMES],
        )
    paper.check(
        "figure 1, ratio 3.4: η first exceeds 1 at time",
        37,
        result.inversions.query("measure == 'η'")["time"].iloc[0],
    )
    for ratio, (values, crossing, long_run) in _FIGURE_2.items():
        scenario, label = (
            sourcesink.load_scenario("habitat-ratio", {_GROWTH: 1.5 * ratio}),
            f"figure 2, ratio {ratio}",
        )
        swept = sourcesink.sweep(scenario, vary={_CAPACITY: 1000 * second["habitats"]})
        second[f"ratio {ratio}"] = eta = swept.grid["eta"].values
        paper.check_each(
            f"{label}: η at K_D/K_E = {{}}",
            dict(zip(_HABITATS, values, strict=True)),
            eta[np.isin(second["habitats"], _HABITATS)],
        )
        for name, value, horizon in (
            ("η = 1 at K_D/K_E", crossing, 98),
            ("long-run threshold", long_run, None),
        ):
            found = sourcesink.threshold(
                scenario, vary=_CAPACITY, between=(1000, 5000), horizon=horizon
            )
            paper.check(f"{label}: {name}", value, found.threshold / 1000, 6e-7)
    paper.tables = {"inversion_1": pd.DataFrame(first), "inversion_2": pd.DataFrame(second)}
    _errata(paper)
    return paper


def _errata(paper: Paper) -> None:
    def first_eta(capacity: float) -> float:
        changes = {"steps": 1, "patches.evergreen.capacity": capacity}
        return (
            sourcesink.sweep("inversion", vary={_CAPACITY: [200]}, set=changes).grid["eta"].item()
        )

    capacity = brentq(lambda k: first_eta(k) - _FIGURE_1[3.4][0], 10, 1e4)
    paper.check("the K_E that gives figure 1", 100, capacity, 1e-4, corrected=1000)

    def after_one_step(d: float, e: float) -> pd.Series:
        changes = {
            "steps": 1,
            "patches.deciduous.growth": {"d": 2, "e": 0.5},
            "patches.evergreen.growth": {"d": 1, "e": 1},
        }
        start = {"patches.deciduous.initial": 0, "patches.evergreen.initial": {"d": d, "e": e}}
        return sourcesink.run("inversion", set=changes | start).patches["abundance"]

    paper.check(
        "deciduous birds from a pool of 100, by equation 2",
        min(200, 100 - 1000),
        after_one_step(10, 90)[0],
        corrected=0,
    )
    paper.check("evergreen birds from a pool of 100 that is half d", 100, after_one_step(50, 50)[1])
    paper.errata += [
        "Both captions give K_E = 100. The figures come out only with 1000.",
        "Equations 2 and 3 fill the preferred habitat even when there are too few offspring, and "
        "can make the other negative. Here each habitat in turn takes its capacity or those who "
        "are left, which changes none of the published values.",
        "The model note defines η as evergreen over deciduous, and then reads it the other way "
        "round. Here both patches are named wherever η appears.",
    ]
