"""The life cycle for one deterministic run, in plain loops over a scenario's own keys.

It covers one stage and haploid types, and shares no code with the batched engine.
"""

import math
from collections import defaultdict


def by_type(value, kind, default=0.0):
    return value[kind] if isinstance(value, dict) else default if value is None else value


def vital_rates(patch, kind):
    young = by_type(patch.get("birth", patch.get("growth", patch.get("fecundity"))), kind)
    lives = 1 - patch["death"] if "death" in patch else patch.get("adult_survival", 0)
    return lives, young * patch.get("juvenile_survival", 1)


def cut(groups, room):
    """Scale down every entry of these dictionaries until they hold no more than `room`."""
    total = sum(sum(group.values()) for group in groups)
    if total > room:
        for group in groups:
            for key in group:
                group[key] *= room / total


def step(data, state, types):
    patches, rule = data["patches"], data.get("dispersal", {"kind": "none"})
    before = data.get("regulation") == "before"
    book = {name: defaultdict(float) for name in patches}
    held, staying, leaving, room = {}, {}, {}, {}
    for name, patch in patches.items():
        n = sum(state[name].values())
        young = {g: state[name][g] * vital_rates(patch, g)[1] for g in types}
        if mutation := data.get("genetics", {}).get("mutation"):
            total = sum(young.values())
            young = {
                g: y + mutation * ((total - y) / (len(types) - 1) - y) for g, y in young.items()
            }
        factor = (
            min(1, patch.get("sites", math.inf) / n) * n / (n + patch.get("allee", 0)) if n else 0
        )
        pressure = patch.get("crowding", 0) * (factor * sum(young.values()) if before else n)
        factor *= (
            1 / (1 + pressure) if patch.get("density") == "beverton-holt" else math.exp(-pressure)
        )
        spared = 1 - patch.get("harvest", 0)
        young = {g: y * factor * spared for g, y in young.items()}
        old = {g: state[name][g] * vital_rates(patch, g)[0] * spared for g in types}
        new = {g: young[g] + state[name][g] * patch.get("immigration", 0) for g in types}
        book[name].update(abundance=n, births=sum(young.values()), deaths=n - sum(old.values()))
        book[name]["immigrants"] = n * patch.get("immigration", 0)
        book[name]["lost"] = sum(new.values()) + sum(old.values())  # less those who settle, below
        room[name], held[name] = patch.get("capacity", math.inf), dict.fromkeys(types, 0.0)
        if rule.get("keep_sites"):
            held[name], old = old, dict.fromkeys(types, 0.0)
            cut([held[name]], room[name])
            room[name] = max(room[name] - sum(held[name].values()), 0)
        if before:
            cut([new, old], room[name])
        everyone = {g: new[g] + old[g] for g in types}
        free = new if rule["kind"] == "allocation" else old if rule.get("adults_only") else everyone
        leaving[name] = {g: free[g] * (1 - rule.get("philopatry", 0)) for g in types}
        if rule["kind"] in ("overflow", "none"):
            cut(
                [leaving[name]],
                max(sum(everyone.values()) - room[name], 0) * (rule["kind"] != "none"),
            )
        staying[name] = {g: everyone[g] - leaving[name][g] for g in types}

    safe = 1 - rule.get("cost", 0)
    arrivals = {name: {} for name in patches}  # by origin and type
    if rule["kind"] in ("matrix", "allocation"):
        for origin in patches:
            chances = rule["shares"] if "shares" in rule else rule["matrix"].get(origin, {})
            for g in types:
                for to, chance in chances.items():
                    arrivals[to][origin, g] = leaving[origin][g] * chance * safe
                staying[origin][g] += leaving[origin][g] * max(1 - sum(chances.values()), 0)
    elif rule["kind"] != "none":
        pool = {(origin, g): leaving[origin][g] * safe for origin in patches for g in types}
        total = left = sum(pool.values())
        commonest = max(types, key=lambda g: sum(pool[origin, g] for origin in patches))
        for name in sorted(patches, key=lambda p: sum(vital_rates(patches[p], commonest)))[::-1]:
            cut([staying[name]], room[name])
            taken = min(left, max(room[name] - sum(staying[name].values()), 0))
            arrivals[name] = {key: n * taken / total for key, n in pool.items() if total}
            left -= taken

    after = {}
    for name in patches:
        if not before:
            cut([staying[name], arrivals[name]], room[name])
        after[name] = {g: held[name][g] + staying[name][g] for g in types}
        book[name]["lost"] -= sum(after[name].values())
        for (origin, g), n in arrivals[name].items():
            after[name][g] += n
            book[origin]["lost"] -= n
            if origin != name:
                book[origin]["emigrants"] += n
                book[name]["immigrants"] += n
    return after, book


def simulate(data):
    """For each step and patch, the ledger's columns."""
    types = data.get("genetics", {}).get("types", [None])
    state = {
        name: {g: by_type(p["initial"], g) for g in types} for name, p in data["patches"].items()
    }
    books = []
    for _ in range(data["steps"]):
        state, book = step(data, state, types)
        books.append(book)
    return books
