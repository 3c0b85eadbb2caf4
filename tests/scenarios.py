"""Random valid scenarios, and what every ledger must satisfy."""

import numpy as np

from sourcesink.ledger import COLUMNS

PLAIN_KINDS = ["none", "overflow", "allocation", "despotic", "matrix"]


def assert_balanced(ledger):
    change = ledger.births - ledger.deaths - ledger.lost - ledger.emigrants + ledger.immigrants
    after = ledger.abundance.values[:, 1:]
    assert np.isfinite(after).all()
    scale = max(float(ledger.abundance.max()), float(ledger.births.max()), 1)
    np.testing.assert_allclose(
        (ledger.abundance + change).values[:, :-1], after, rtol=0, atol=1e-10 * scale
    )


def assert_sound(ledger):
    assert_balanced(ledger)
    for name in COLUMNS:
        assert (ledger[name].values[:, :-1] >= 0).all(), name


def plain_scenario(seed):
    """Within what the plain life cycle covers."""
    rng = np.random.default_rng(seed)

    def maybe(**keys):
        return keys if rng.random() < 0.35 else {}

    kind, names = str(rng.choice(PLAIN_KINDS)), list("abcdefgh"[: rng.choice([1, 2, 3, 8])])
    types = ["x", "y", "z"][: rng.choice([0, 2, 3])]

    def typed(low, high):
        return {g: rng.uniform(low, high) for g in types} or rng.uniform(low, high)

    patches = {}
    for name in names:
        life = [
            {"growth": typed(0.2, 3)},
            {"birth": typed(0.01, 1.5), "death": rng.random()},
            {
                "fecundity": typed(0.1, 5),
                "adult_survival": rng.random(),
                "juvenile_survival": rng.random(),
            },
        ][rng.integers(3)]
        patches[name] = (
            {"initial": typed(0, 60 * (rng.random() < 0.9)), **life}
            | ({"capacity": rng.uniform(5, 90)} if name == "a" or rng.random() < 0.6 else {})
            | maybe(sites=rng.uniform(5, 60))
            | maybe(allee=rng.uniform(0, 9))
            | maybe(harvest=rng.random())
            | maybe(immigration=rng.uniform(0, 0.3))
            | maybe(
                density=str(rng.choice(["ricker", "beverton-holt"])), crowding=rng.uniform(0, 0.02)
            )
        )
    rule = {"kind": kind}
    if kind != "none":
        rule |= maybe(philopatry=rng.random()) | maybe(cost=rng.random())
        rule |= maybe(keep_sites=True) or ({} if kind == "allocation" else maybe(adults_only=True))
    if kind == "allocation":
        rule["shares"] = dict(zip(names, rng.dirichlet(np.ones(len(names))).tolist(), strict=True))
    if kind == "matrix":
        rule["matrix"] = {
            a: {b: rng.random() / len(names) for b in names if b != a and rng.random() < 0.7}
            for a in names
        }
    data = {"steps": 6, "patches": patches, "dispersal": rule}
    data |= (
        {"genetics": {"kind": "haploid", "types": types} | maybe(mutation=0.05)} if types else {}
    )
    return data | ({} if kind == "overflow" else maybe(regulation="before"))


def wild_scenario(seed):
    """The same with every other option thrown in at random."""
    data, rng = plain_scenario(seed), np.random.default_rng([seed, 1])
    patches, rule = data["patches"], data["dispersal"]

    def often():
        return rng.random() < 0.4

    data |= {"whole_animals": often(), "replicates": 3, "seed": seed}
    if rule["kind"] == "despotic" and "regulation" not in data and often():
        rule["kind"] = "ideal-free"
    if rule["kind"] == "matrix" and often():
        del rule["matrix"]
        rule |= {"kind": "kernel", "rate": rng.random(), "scale": 2.0, "neighbours": 3}
        for patch in patches.values():
            patch |= {"x": float(rng.integers(4)), "y": float(rng.integers(4))}
    if len(data.get("genetics", {}).get("types", [])) == 2 and often():
        data["genetics"] |= {"kind": "diploid", "dominance": rng.random()}
    if "genetics" not in data and often():
        data["genetics"] = {"kind": "quantitative", "sd": 1.0, "heritability": 0.5, "width": 3.0}
        for patch in patches.values():
            patch["optimum"] = rng.normal()
    if often():
        data["stages"] = ["young", "old"]
        rule |= {"stages": [1, rng.random()]} if rule["kind"] != "none" else {}
        for patch in patches.values():
            for key in ("growth", "birth", "death", "adult_survival"):
                patch.pop(key, None)
            patch |= {
                "fecundity": [0, rng.uniform(0, 3)],
                "transitions": [[0.2, 0], [0.5, rng.random()]],
            }
    for name, patch in patches.items():
        others = [other for other in patches if other != name]
        patch |= {"noise": rng.random(), "survival_noise": rng.random()} if often() else {}
        if often():
            patch["catastrophe"] = {
                "probability": rng.random(),
                "survival": float(rng.choice([0, 0.3])),
                "shared": often(),
            }
            patch["catastrophe"] |= (
                {"emigration": 0.9} if rule["kind"] in ("matrix", "kernel") else {}
            )
        if others and often():
            patch["translocate"] = {"to": str(rng.choice(others)), "number": rng.uniform(0, 20)}
        if others and often():
            patch["subsidy"] = {"donor": str(rng.choice(others)), "share": 0.1}
        patch["closed"] = bool(rng.random() < 0.1)
    if often():
        data["environment"] = {
            "autocorrelation": 0.5,
            "correlation": 0.3,
            "seasons": {"patches.a.quality": [2, 0, 1]},
        }
        data["environment"]["resample"] = {"patches.*.harvest": [0, 0.1, 0.5]}
    if often():
        data["changes"] = [
            {"key": "patches.a.capacity", "value": rng.uniform(0, 50), "at": 1, "until": 4}
        ]
    return data
