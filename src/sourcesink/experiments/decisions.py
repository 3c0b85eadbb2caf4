"""`rank` and `compare`: alternatives against a baseline, on common random numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sourcesink import limits, progress
from sourcesink.captures.options import Names, split
from sourcesink.errors import InputError
from sourcesink.experiments.growth import WHEN_RARE
from sourcesink.experiments.outputs import simulate_outputs
from sourcesink.experiments.rare import long_run_growth
from sourcesink.experiments.varying import replicated
from sourcesink.ledger import Array
from sourcesink.result import Result
from sourcesink.scenario.keys import Assignments, parse_assignments
from sourcesink.scenario.load import ScenarioSource, open_scenario
from sourcesink.simulation.parameters import Parameters, Slot, parameters_of
from sourcesink.simulation.record import record_run
from sourcesink.words import amount, listing, suggestion

_ALTERNATIVES = limits.Limit(400, "alternatives", "Choose some with --patches.")
_ACTIONS = {"remove": "Removing", "degrade": "Degrading", "restore": "Restoring", "cut": "Cutting"}
_MEASURES = ("growth", "abundance", "risk")
_ASSUMPTIONS = [
    "Every alternative meets the same weather, catastrophes and draws of the rates. Intervals are "
    "the Monte Carlo error of the mean change; for growth under uncertain rates, its 95% range.",
    WHEN_RARE,
]


def _measured(parameters: Parameters, below: float) -> dict[str, Array]:
    """Each measure, by replicate."""
    with progress.listening(None):
        runs = simulate_outputs(parameters, {}, ["abundance", "extinction"], below)
        growth = long_run_growth(parameters, uncertain=True).logs[0]
    return {"growth": growth, "abundance": runs["abundance"][0], "risk": runs["extinction"][0]}


def _changes(
    baseline: Parameters, alternatives: dict[str, Parameters], below: float
) -> tuple[dict[str, float], pd.DataFrame]:
    """The baseline's measures, and a row of changes for each alternative."""
    _ALTERNATIVES.check(len(alternatives))
    base, rows = _measured(baseline, below), []
    level = {name: float(values.mean()) for name, values in base.items()}
    level["growth"] = float(np.exp(level["growth"]))
    for parameters in progress.track(
        alternatives.values(), "Trying alternatives", len(alternatives)
    ):
        other = _measured(parameters, below)
        row: dict[str, float] = {}
        for name in _MEASURES:
            new, old = other[name], base[name]
            if name == "growth" and not baseline.uncertainty:
                # Linearised around the two long-run rates, which average the logs.
                new, old = (
                    np.exp(v.mean()) * (1 + v.clip(-700) - v.clip(-700).mean()) for v in (new, old)
                )
            elif name == "growth":
                new, old = np.exp(new), np.exp(old)
            change = new - old
            mean, size = change.mean(), max(abs(change).max(), 1e-300)
            half = 1.96 * size * (change / size).std() / max(len(change) - 1, 1) ** 0.5
            if name == "risk" and len(change) > 1:
                half = max(half, 3 / len(change))  # no run that differs is not proof of none
            lower, upper = max(mean - half, -level[name]), mean + half
            upper = min(upper, 1 - level[name]) if name == "risk" else upper
            if name == "growth" and baseline.uncertainty:
                lower, upper = np.quantile(change, [0.025, 0.975])
            row |= {name: mean, f"{name}_lower": lower, f"{name}_upper": upper}
        rows.append(row)
    table = pd.DataFrame(rows)
    return level, table.mask(abs(table) < 1e-12, 0.0)


def _effects(row: Any, level: dict[str, float]) -> str:
    return (
        f"takes long-run growth from {level['growth']:.3f} to {level['growth'] + row.growth:.3f}, "
        f"final abundance from {amount(level['abundance'])} to "
        f"{amount(max(level['abundance'] + row.abundance, 0))}, and the risk of extinction from "
        f"{level['risk']:.1%} to {level['risk'] + row.risk:.1%}"
    )


def _measure(by: str | None, parameters: Parameters) -> str:
    if by not in (None, *_MEASURES):
        raise InputError(f"--by {by} is not a measure. {suggestion(by or '', _MEASURES)}")
    return by or ("abundance" if parameters.limited and not parameters.uncertainty else "growth")


def rank(
    scenario: ScenarioSource,
    *,
    action: str = "remove",
    amount: float = 0.25,
    by: str | None = None,
    patches: Names | None = None,
    below: float = 1.0,
    set: Assignments = None,
) -> Result:
    """Remove, degrade or restore each patch in turn, or cut each link, and rank the effects.

    Degrading and restoring change a patch's offspring by the share `amount`. `by` is `growth`,
    `abundance` or `risk`. The columns of those names are changes from the baseline.
    """
    if action not in _ACTIONS:
        raise InputError(f"--action {action} is not an action. {suggestion(action, _ACTIONS)}")
    if not 0 < amount <= (1 if action == "degrade" else 100):
        raise InputError(f"--amount is a share above 0, and for degrade at most 1, not {amount}.")
    loaded = open_scenario(scenario, set)
    baseline = replicated(parameters_of(loaded.scenario), loaded.scenario)
    chosen, measure = split(patches) or list(baseline.patches), _measure(by, baseline)
    for name in chosen:
        if name not in baseline.patches:
            raise InputError(
                f"--patches: '{name}' is not a patch. {suggestion(name, baseline.patches)}"
            )
    _ALTERNATIVES.check(len(chosen))
    alternatives = (
        _cuts(baseline, chosen)
        if action == "cut"
        else {name: _treated(baseline, name, action, amount) for name in chosen}
    )
    level, table = _changes(baseline, alternatives, below)
    table.insert(0, "link" if action == "cut" else "patch", list(alternatives))
    if action != "cut":
        with progress.listening(None):
            record = record_run(replace(baseline, replicates=min(baseline.replicates, 200)), False)
        late = {
            name: record.mean[name][baseline.steps // 2 : baseline.steps].sum(axis=0)
            for name in ("abundance", "births", "deaths", "lost")
        }
        made = late["abundance"] + late["births"] - late["deaths"]
        growth = np.exp(pd.DataFrame(record.log_growth[baseline.steps // 2 :]).mean().to_numpy())
        places = [baseline.patches[name] for name in chosen]
        table["local_growth"] = growth[places]
        table["contribution"] = (growth * (1 - late["lost"] / np.maximum(made, 1e-300)))[places]
    harm_first = (action != "restore") != (measure == "risk")
    table = table.sort_values(measure, ascending=harm_first, kind="stable", ignore_index=True)
    table.insert(0, "rank", range(1, len(table) + 1))
    top = table.iloc[0]
    conclusions = [
        f"By {measure}, {top.iloc[1]} matters most. {_ACTIONS[action]} it {_effects(top, level)}."
    ]
    if action == "remove":
        sinks = table[table["local_growth"] < 1]
        vital = sinks[
            (sinks["risk_lower"] > 0.05)
            | ((level["growth"] + sinks["growth_upper"] < 1) & (level["growth"] > 1))
        ]
        conclusions += [
            f"{row.patch} is a sink, and yet the population needs it: removing it "
            f"{_effects(row, level)}."
            for row in vital.head(3).itertuples()
        ]
        if len(drains := table[(table["growth_lower"] > 0) & (table["risk"] <= 0)]):
            conclusions.append(
                f"Without {listing(drains['patch'], last='or')} the rest would grow faster when "
                "rare, but only if the animals that go there stayed in better habitat."
            )
    return loaded.result(
        "rank",
        f"{_ACTIONS[action]} each {table.columns[1]}",
        {
            "action": action,
            "amount": amount,
            "by": by,
            "patches": patches,
            "below": below,
            "set": set,
        },
        summary={"action": action, "by": measure, "baseline": level, "ranking": table},
        tables={"ranking": table},
        conclusions=conclusions,
        assumptions=[
            "Animals that would have gone to a removed patch or along a cut link go elsewhere or "
            "stay home.",
            *_ASSUMPTIONS,
        ],
    )


def _treated(baseline: Parameters, patch: str, action: str, share: float) -> Parameters:
    place = (baseline.patches[patch],)
    if action == "remove":
        return baseline.with_values([(Slot("closed", place), 1.0)])
    return baseline.with_values(
        [(Slot("treatment", place), 1 + (share if action == "restore" else -share))]
    )


def _cuts(baseline: Parameters, chosen: list[str]) -> dict[str, Parameters]:
    """Each pair of linked patches, cut both ways."""
    if (links := baseline.links) is None or len(links.to) == len(links.home):
        raise InputError("--action cut needs links: dispersal of kind 'matrix' or 'kernel'.")
    names, pairs = list(baseline.patches), dict[tuple[int, int], list[int]]()
    for link, ends in enumerate(zip(links.origin, links.to, strict=True)):
        if ends[0] != ends[1] and any(names[end] in chosen for end in ends):
            pairs.setdefault((min(ends), max(ends)), []).append(link)
    _ALTERNATIVES.check(len(pairs))
    if not pairs:
        raise InputError(f"{listing(chosen)} has no links to cut. Choose other --patches.")
    return {
        f"{names[a]} – {names[b]}": baseline.with_values(
            [(Slot("open", (link,)), 0.0) for link in both]
        )
        for (a, b), both in pairs.items()
    }


def compare(
    scenario: ScenarioSource,
    *,
    options: Mapping[str, Assignments] | Sequence[str] | None = None,
    by: str | None = None,
    below: float = 1.0,
    set: Assignments = None,
) -> Result:
    """Set management alternatives against the scenario as it stands.

    `options` maps each name to keys and values, or lists texts such as
    `"harvest: patches.a.harvest=0.1; patches.b.harvest=0.1"`. By default they are the
    scenario's `[alternatives]`. The columns growth, abundance and risk are changes.
    """
    loaded = open_scenario(scenario, set)
    base = loaded.scenario
    given: dict[str, Any] = dict(options) if isinstance(options, Mapping) else {}
    for text in [options] if isinstance(options, str) else [] if given else options or []:
        name, colon, rest = text.partition(":")
        named = bool(colon) and "=" not in name
        given[name.strip() if named else text] = [
            part for part in (rest if named else text).split(";") if part.strip()
        ]
    if not (given := given or dict(base.alternatives)):
        raise InputError(
            'Nothing to compare. Give --option "NAME: KEY=VALUE", or add [alternatives.NAME] to '
            "the scenario."
        )
    baseline, alternatives = replicated(parameters_of(base), base), {}
    for name, values in given.items():
        try:
            changed = parameters_of(base.updated(parse_assignments(values), balance=True))
        except InputError as error:
            raise InputError(f"The alternative '{name}': {error}") from None
        if (changed.steps, list(changed.patches)) != (baseline.steps, list(baseline.patches)):
            raise InputError(
                f"The alternative '{name}' must keep the steps and patches. For a new patch, list "
                "it with closed = true and open it."
            )
        alternatives[name] = replace(changed, replicates=baseline.replicates, seed=baseline.seed)
    measure = _measure(by, baseline)
    level, table = _changes(baseline, alternatives, below)
    table.insert(0, "alternative", list(alternatives))
    table = table.sort_values(
        measure, ascending=measure == "risk", kind="stable", ignore_index=True
    )
    conclusions = [f"'{row.alternative}' {_effects(row, level)}." for row in table.itertuples()]
    top = table.iloc[0]
    helps = top[f"{measure}_upper"] < 0 if measure == "risk" else top[f"{measure}_lower"] > 0
    verdict = (
        f"'{top.alternative}' does best"
        if helps
        else "no alternative is clearly better than doing nothing"
    )
    return loaded.result(
        "compare",
        "Alternatives",
        {"options": options, "by": by, "below": below, "set": set},
        summary={"by": measure, "baseline": level, "alternatives": table},
        tables={"alternatives": table},
        conclusions=[f"By {measure}, {verdict}.", *conclusions],
        assumptions=_ASSUMPTIONS,
    )
