"""The spreadsheet exercise on source-sink dynamics, and Pulliam's (1988) model behind it."""

from typing import Any

import pandas as pd

import sourcesink
from sourcesink.papers.checks import Paper


def _run(steps: int = 100, **changes: Any) -> sourcesink.Result:
    values = {"patches." + key.replace("_", ".", 1): value for key, value in changes.items()}
    return sourcesink.run("exercise", set={"steps": steps, **values})


def _wide(result: sourcesink.Result, table: str, column: str) -> pd.DataFrame:
    return result.tables[table].pivot(index="time", columns="patch", values=column)


def exercise() -> Paper:
    paper, result = Paper("Spreadsheet exercise"), _run(21)
    n, realised = (
        _wide(result, "abundance", "abundance"),
        _wide(result, "growth", "realised_growth"),
    )
    emigrants, limit = _wide(result, "budget", "emigrants")["source"], result.patches["equilibrium"]
    series = {
        "source": ((10, 14, 19.6, 25, 25, 25), n["source"], 1e-8),
        "emigrants": ((0, 0, 2.44, 10, 10, 10), emigrants, 1e-8),
        "sink": ((100, 90, 81, 75.34, 77.806, 80.0254), n["sink"], 1e-8),
        "realised growth of the source": ((1.4, 1.4, 1.28, 1, 1, 1), realised["source"], 0.005),
        "realised growth of the sink": (
            (0.9, 0.9, 0.93, 1.03, 1.03, 1.02),
            realised["sink"],
            0.005,
        ),
    }
    for name, (published, computed, tolerance) in series.items():
        paper.check_each(
            f"{name} in year {{}}", dict(enumerate(published)), computed[:6], tolerance
        )
    late = _run(400)
    paper.check_each("{} in the limit", {"source": 25, "sink": 100}, late.patches["abundance"])
    paper.check("emigrants in the limit", 10, _wide(late, "budget", "emigrants")["source"].iloc[-1])
    table = n[["source", "sink"]].assign(total=n.sum(axis=1))
    for patch in ("source", "sink"):
        for flow in ("births", "deaths", "immigrants", "emigrants"):
            table[f"{patch}_{flow}"] = _wide(result, "budget", flow)[patch]
        table[f"{patch}_realised_growth"] = realised[patch]
        table[f"{patch}_local_growth"] = _wide(result, "growth", "local_growth")[patch]
    table["total_realised_growth"] = table["total"].shift(-1) / table["total"]
    paper.tables["exercise"] = table.head(21).rename_axis(index="year", columns=None).reset_index()
    answers = _answers(result, limit.tolist())
    paper.tables["questions"] = pd.DataFrame(answers.items(), columns=["question", "answer"])
    paper.errata.append(
        "The sheet's λ and R include immigration and emigration, so they are 1 and 0 in both "
        "habitats at equilibrium. They are realised growth; local growth, which defines a source, "
        "stays at 1.3 and 0.9."
    )
    return paper


def _answers(result: sourcesink.Result, limit: list[float]) -> dict[str, str]:
    def total(**changes: Any) -> str:
        return f"{_run(**changes).patches['equilibrium'].sum():.4g}"

    share, reached = _wide(result, "abundance", "share")["source"], result.patches["reached_at"]
    century, lost = _run().patches, _wide(_run(source_initial=0), "abundance", "abundance")["sink"]
    crowded = _run(source_capacity=1000, source_sites=25, source_immigration=0).patches
    return {
        "1. Equilibrium and shares over 20 years": (
            f"The source is at its equilibrium of {limit[0]:.0f} from year {reached[0]}. The sink "
            f"is still rising in year 20. The source's share goes from {share[0]:.0%} to a peak of "
            f"{share.max():.0%} in year {share.idxmax()}, and then falls to {share[20]:.0%} as its "
            "surplus refills the sink."
        ),
        "2. The same over 100 years": (
            f"The sink comes within 1% of its equilibrium of {limit[1]:.0f} in year {reached[1]}, "
            "when its yearly deficit matches the animals that arrive. It ends with "
            f"{century['share'][1]:.0%} of the population."
        ),
        "3. Loss of the source": (
            f"The sink shrinks by a tenth each year, to {lost[20]:.1f} animals in year 20, and to "
            f"under one from year {(lost < 1).idxmax()}."
        ),
        "4. Other starting values and rates": (
            f"The start changes only the path: the total settles at {total(source_initial=100)} "
            f"with 100 animals in the source, and at {total(sink_initial=1000)} with 1,000 in the "
            f"sink. The source's rates change where it settles: at {total(source_death=0.1)} if "
            f"its death rate halves, and at {total(source_capacity=50)} if its capacity doubles."
        ),
        "5. Density as a sign of quality": (
            f"With equal areas the sink ends {limit[1] / limit[0]:.0f} times as dense as the "
            f"source, although its local growth is {century['local_growth'][1]:.1f} against "
            f"{century['local_growth'][0]:.1f}."
        ),
        "6. Births limited by breeding sites": (
            "Give the source sites = 25 in place of the ceiling, and no immigrants. Births per "
            "animal fall as non-breeders gather, until they match deaths at "
            f"{crowded['equilibrium'][0]:.1f} animals. Nobody is then forced out, and the sink "
            f"ends at {crowded['equilibrium'][1]:.0f}. The sink lives only if the surplus leaves, "
            "as in Pulliam's model below."
        ),
    }


def pulliam() -> Paper:
    paper, result = Paper("Pulliam 1988"), sourcesink.run("pulliam")
    n, times = _wide(result, "abundance", "abundance"), [9, 23, 49]
    for patch, values in (
        ("source", (155.1328216, 300, 300)),
        ("sink", (7.508468628, 7.286161095, 59.970247909)),
    ):
        # The source's first value is given to seven decimals.
        tolerance = 5e-8 if patch == "source" else 1e-8
        paper.check_each(
            f"{patch} after {{}} steps",
            dict(zip(times, values, strict=True)),
            n[patch][times],
            tolerance,
        )
    late = sourcesink.run("pulliam", set={"steps": 200}).patches["abundance"][1]
    paper.check("the sink's equilibrium, n̂(λ₁ − 1)/(1 − λ₂)", 300 * (1.05 - 1) / (1 - 0.75), late)
    paper.tables["pulliam"] = n[["source", "sink"]].rename_axis(columns=None).reset_index()
    return paper
