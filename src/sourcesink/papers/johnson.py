"""Johnson (2004): a sink made by floods."""

import numpy as np
import pandas as pd
from scipy import special

import sourcesink
from sourcesink.diagnosis.events import Frequency
from sourcesink.estimation.contingency import fisher, homogeneity
from sourcesink.papers.checks import Paper

_STEPS, _ORDINARY, _FLOODED = 1000, 1.03, 0.08
_FOUR_DECIMALS = 5e-5
_TABLE_1 = {
    "survival by time": (40.24, 12, 0.0001),
    "survival by flood": (23.34, 1, 0.0),
    "capture by habitat": (17.35, 1, 0.0),
    "movement by habitat": (8.38, 1, 0.0038),
    "movement by flood": (6.37, 1, 0.0116),
}


def _flood_zones(frequencies: list[float]) -> sourcesink.Scenario:
    """An isolated flood zone for each frequency, starting high enough to last the run."""
    patches = {
        f"zone {number}": {"catastrophe": {"probability": frequency}}
        for number, frequency in enumerate(frequencies)
    }
    rates = {"initial": 1e90, "growth": _ORDINARY, "catastrophe": {"growth": _FLOODED}}
    return sourcesink.Scenario(steps=_STEPS, defaults=rates, patches=patches)


def johnson() -> Paper:
    paper, observed = Paper("Johnson 2004"), Frequency(4, 44)
    paper.check_each(
        "flood frequency: {}",
        {"estimate": 0.0909, "lower limit": 0.0253, "upper limit": 0.2167},
        (observed.estimate, *observed.interval),
        _FOUR_DECIMALS,
    )
    published = {0.025: 0.9663, 0.091: 0.8163, 0.216: 0.5931}
    frequencies = sorted({*np.linspace(0, 0.3, 21).round(3).tolist(), *published})
    zones = _flood_zones(frequencies)
    ledger = sourcesink.run(zones).ledger.isel(replicate=0, time=slice(-1))
    table = pd.DataFrame(
        {"frequency": frequencies, "exact": sourcesink.growth(zones).patches["growth"]}
        | {
            "monte_carlo": np.exp(
                np.log(ledger["births"] / ledger["abundance"]).mean("time")
            ).values
        }
    )
    for frequency, growth in published.items():
        row = table[table["frequency"] == frequency].iloc[0]
        paper.check(f"long-run growth at frequency {frequency}", growth, row.exact, _FOUR_DECIMALS)
        se = growth * np.log(_ORDINARY / _FLOODED) * np.sqrt(frequency * (1 - frequency) / _STEPS)
        paper.check(
            f"the same by Monte Carlo, within 3 standard errors ({3 * se:.3f})",
            growth,
            row.monte_carlo,
            3 * se,
        )
    even = sourcesink.threshold(
        _flood_zones([0.1]), vary="patches.zone 0.catastrophe.probability", between=(0, 0.3)
    )
    paper.check("break-even frequency (printed as about 0.01)", 0.01157, even.threshold, 5e-6)
    paper.tables["floods"] = table
    lower, upper = observed.interval
    paper.summary["flood_frequency"] = {
        "lower": lower,
        "upper": upper,
        "break_even": even.threshold,
    }
    _printed_tests(paper)
    paper.beyond_reach += [
        "Johnson's capture records are not public, so his estimates, his figures 2 to 5 and his "
        "tests of stage ratios cannot be recomputed. The bundled example is simulated from his "
        "rates.",
        "His Monte Carlo resamples 13 observed growth rates between floods. Only their mean is "
        "printed, so that mean stands for them here.",
    ]
    return paper


def _printed_tests(paper: Paper) -> None:
    for name, (statistic, df, p) in _TABLE_1.items():
        bound = "" if p else " (printed as under 0.0001)"
        paper.check(
            f"table 1, {name}: P{bound}",
            p,
            special.chdtrc(df, statistic),
            _FOUR_DECIMALS if p else 1e-4,
        )
    for name, counts, right in (
        ("immatures", [[10, 0], [17, 12]], 0.0172),
        ("adults", [[8, 0], [6, 8]], 0.0177),
    ):
        paper.check(
            f"patches of {name}: Fisher's P", 0.03, fisher(np.array(counts)), _FOUR_DECIMALS, right
        )
    for hours, counts, printed, corrected in (
        (24, [[0, 14], [9, 3]], 16.09, 16.06),
        (12, [[0, 14], [8, 4]], 13.49, 13.48),
        (6, [[8, 4], [8, 4]], 0.0, None),
    ):
        statistic, df = homogeneity(np.array(counts, float))
        paper.check(f"table 3, {hours} hours: χ²", printed, statistic, 0.005, corrected)
        paper.check(f"table 3, {hours} hours: degrees of freedom", 3, df, corrected=1)
    paper.errata += [
        "The two tables of patches give Fisher's two-sided P as 0.0172 and 0.0177, not 0.03. The "
        "conclusions stand.",
        "Table 3's tests are 2 × 2, so they have one degree of freedom and not three, and χ² is "
        "16.06 and 13.48.",
        "Equation 3's subscripts are inconsistent. Movement into i comes from j's abundance, j's "
        "survival and the chance of moving from j to i.",
    ]
