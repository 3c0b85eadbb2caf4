"""What a scenario's keys must satisfy together. Each refusal gives its reason."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from sourcesink.scenario.schema import Patch, Settings, VitalRates
from sourcesink.words import listing, suggestion

Problems = Iterator[tuple[str, str]]
"""Keys, each with what is wrong there."""

_ONLY_FOR = {
    "dispersal": {"shares": "allocation", "matrix": "matrix", "rate": "kernel", "scale": "kernel"}
    | {"neighbours": "kernel"},
    "genetics": {"dominance": "diploid"}
    | dict.fromkeys(("sd", "heritability", "width"), "quantitative"),
}


def problems(scenario: Settings) -> Problems:
    for table, owners in _ONLY_FOR.items():
        part = getattr(scenario, table)
        for name, kind in owners.items():
            if (
                part
                and part.kind != kind
                and getattr(part, name) != type(part).model_fields[name].default
            ):
                yield (
                    f"{table}.{name}",
                    f"belongs to kind = '{kind}', not '{part.kind}'. Remove it.",
                )
    if len(set(scenario.stages)) < len(scenario.stages) or len(scenario.stages) == 1:
        yield "stages", "needs two or more different names, or none."
    yield from _genetics(scenario)
    types = scenario.types
    for name, patch in scenario.patches.items():
        yield from (
            (f"patches.{name}{at}", why) for at, why in _patch(scenario, types, name, patch)
        )
    yield from _dispersal(scenario)
    yield from _environment(scenario)


def _unknown(key: str, names: Iterable[str], scenario: Settings) -> Problems:
    for name in names:
        if name not in scenario.patches:
            yield key, f"names '{name}', which is no patch. {suggestion(name, scenario.patches)}"


def _genetics(scenario: Settings) -> Problems:
    if (genetics := scenario.genetics) is None:
        return
    types = scenario.types
    if genetics.kind == "quantitative":
        for name in ("sd", "heritability", "width"):
            if getattr(genetics, name) is None:
                yield f"genetics.{name}", "is needed for a quantitative trait."
        if genetics.types or genetics.mutation:
            yield "genetics", "has a fixed variance when quantitative, so no types or mutation."
    elif genetics.kind == "diploid" and len(set(types)) != 2:
        yield "genetics.types", f"must be two alleles for a diploid, not: {listing(types)}."
    elif len(set(types)) != len(types) or len(types) < 2:
        yield "genetics.types", "needs two or more names. Give rates by type: { d = 2, e = 1 }."


def _by_type(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else [value]


def _rates(scenario: Settings, types: list[str], rates: VitalRates) -> Problems:
    given = {name: value for name, value in rates if value is not None}
    for rivals in (
        ("birth", "growth", "fecundity", "matrix"),
        ("death", "adult_survival", "transitions", "matrix"),
    ):
        if len(both := [name for name in rivals if name in given]) > 1:
            yield "", f"has {listing(both)}, which say the same thing twice. Keep one."
    diploid = scenario.genetics is not None and scenario.genetics.kind == "diploid"
    count = len(scenario.stages)
    for name, value in given.items():
        if isinstance(value, dict):
            if not types:
                yield f".{name}", "is given by type, which needs [genetics] haploid or diploid."
            known = [*types, "".join(types)] if diploid else types
            for kind in (kind for kind in value if kind not in known):
                yield f".{name}.{kind}", f"is not a type. {suggestion(kind, known)}"
            if name != "initial" and (missing := [kind for kind in types if kind not in value]):
                yield f".{name}", f"has no value for type {listing(missing)}. Give every type one."
        if count and name in ("birth", "growth", "death", "adult_survival"):
            yield (
                f".{name}",
                "is for one stage. With stages, give matrix, or transitions and fecundity.",
            )
        shape = {"fecundity": (count,), "transitions": (count, count), "matrix": (count, count)}
        for item in _by_type(value) if name in (*shape, "initial") else ():
            if not count and (isinstance(item, list) or name in ("transitions", "matrix")):
                yield f".{name}", "is by stage, so the scenario needs stages = [...] at the top."
            elif count and (isinstance(item, list) or name != "initial"):
                wanted = shape.get(name, (count,))
                if np.shape(cells := np.array(item, dtype=object)) != wanted or any(
                    isinstance(cell, list) for cell in cells.flat
                ):
                    yield f".{name}", f"needs {' by '.join(map(str, wanted))} values, by stage."
                elif len(wanted) == 2 and cells[name == "matrix" :].sum(axis=0).max() > 1 + 1e-9:
                    yield f".{name}", "has a column whose survival sums past 1. Lower it."


def _patch(scenario: Settings, types: list[str], name: str, patch: Patch) -> Problems:
    if name in ("", "*") or '"' in name:
        yield "", "needs another name: not empty or *, and without double quotes."
    yield from _rates(scenario, types, patch)
    if all(rate is None for rate in (patch.birth, patch.growth, patch.fecundity, patch.matrix)):
        yield "", "needs birth and death, or growth, or fecundity with survival, or a matrix."
    if patch.birth is not None and patch.death is None and patch.adult_survival is None:
        yield ".death", "is needed beside birth. For adults that breed once and die, use growth."
    if patch.crowding and patch.density is None:
        yield ".crowding", "needs density = 'ricker' or 'beverton-holt'."
    if patch.density and "crowding" not in patch.model_fields_set:
        yield ".density", "needs crowding, its strength. capacity is a separate ceiling."
    if patch.start_full and patch.capacity is None:
        yield ".start_full", "needs a capacity."
    quantitative = scenario.genetics is not None and scenario.genetics.kind == "quantitative"
    if quantitative and patch.optimum is None:
        yield ".optimum", "is needed for a quantitative trait."
    if not quantitative and (patch.optimum, patch.trait) != (None, None):
        yield ".optimum", "and trait need [genetics] with kind = 'quantitative'."
    if scenario.dispersal.kind == "kernel" and None in (patch.x, patch.y):
        yield "", "needs x and y for a dispersal kernel."
    if catastrophe := patch.catastrophe:
        yield from ((f".catastrophe{at}", why) for at, why in _rates(scenario, types, catastrophe))
        if not catastrophe.model_fields_set - {"probability", "shared"}:
            yield ".catastrophe", "changes nothing. Give the rates that it brings, or survival."
        if catastrophe.emigration is not None and scenario.dispersal.kind not in (
            "matrix",
            "kernel",
        ):
            yield ".catastrophe.emigration", "needs links to follow: a matrix or a kernel."
    others: dict[str, object] = {".subsidy.donor": patch.subsidy and patch.subsidy.donor}
    others[".translocate.to"] = patch.translocate and patch.translocate.to
    for key, other in others.items():
        if isinstance(other, str):
            yield from _unknown(key, [other], scenario)
            if other == name:
                yield key, "must be another patch."


def _dispersal(scenario: Settings) -> Problems:
    rule = scenario.dispersal
    yield from _unknown("dispersal.shares", rule.shares, scenario)
    if rule.kind == "allocation" and abs((total := sum(rule.shares.values())) - 1) > 1e-5:
        yield "dispersal.shares", f"sum to {total:g}, and must sum to 1. Set them all together."
    if rule.kind == "matrix" and not rule.matrix:
        yield "dispersal.matrix", "is needed, as in matrix = { a = { b = 0.1 } }."
    yield from _unknown("dispersal.matrix", rule.matrix, scenario)
    for origin, row in rule.matrix.items():
        yield from _unknown(f"dispersal.matrix.{origin}", row, scenario)
        if (total := sum(row.values())) > 1 + 1e-9:
            yield f"dispersal.matrix.{origin}", f"sums to {total:g}, past 1. Lower the chances."
        if origin in row and total < 1 - 1e-6:
            yield f"dispersal.matrix.{origin}", "gives staying put, so must sum to 1. Leave it out."
    if rule.kind == "kernel" and rule.rate is None:
        yield "dispersal.rate", "is needed for a kernel."
    if rule.stages and len(rule.stages) != len(scenario.stages):
        yield "dispersal.stages", f"needs a value for each of the {len(scenario.stages)} stages."
    if rule.kind == "none" and (rule.philopatry or rule.cost or rule.stages):
        yield "dispersal.kind", "is 'none', so philopatry, cost and stages have nothing to act on."
    if rule.adults_only and (rule.keep_sites or rule.kind in ("allocation", "none")):
        yield "dispersal.adults_only", "leaves nobody to move, since the adults stay put here."
    if rule.kind == "overflow" and scenario.regulation == "before":
        yield "regulation", "before dispersal removes the very surplus that overflow would move."
    if rule.kind == "overflow" and all(p.capacity is None for p in scenario.patches.values()):
        yield "dispersal.kind", "is 'overflow', but no patch has a capacity to overflow."
    if rule.kind == "ideal-free" and scenario.regulation == "before":
        yield "regulation", "must be 'after': ideal free settlers weigh the density they will meet."


def _environment(scenario: Settings) -> Problems:
    environment, count = scenario.environment, len(scenario.patches)
    if count > 1 and environment.correlation < -1 / (count - 1):
        yield (
            "environment.correlation",
            f"cannot be below {-1 / (count - 1):.3g} for {count} patches.",
        )
    for key, table in (
        ("environment.resample", environment.resample),
        ("uncertainty", scenario.uncertainty),
    ):
        if len({len(values) for values in table.values()}) > 1:
            yield key, "needs as many values for each key, since they are drawn together."
    for name, factors in scenario.uncertainty.items():
        if min(factors) <= 0:
            yield f"uncertainty.{name}", "holds factors, which must be above 0."
    for number, change in enumerate(scenario.changes):
        if change.until is not None and change.until <= change.at:
            yield f"changes.{number}.until", "must come after at. Leave it out for a step change."
