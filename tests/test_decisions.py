"""growth, classify, rank, compare, optimize, power, and forecasts from field estimates."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

import sourcesink
from sourcesink import InputError, classify, compare, growth, rank, run


def two(a, b, **more):
    return {"steps": 50, "defaults": {"initial": 50}, "patches": {"a": a, "b": b}, **more}


def linked(ab, ba):
    return {"kind": "matrix", "matrix": {"a": {"b": ab}, "b": {"a": ba}}}


def jansen(f, p=1 / 3):
    return (0.005 * f + 0.7 * (1 - f)) ** p * (5 * f + 0.7 * (1 - f)) ** (1 - p)


def test_growth_in_sinks_only_is_exact_and_flagged():
    result = growth("sinks-only")
    assert (result.growth, result.se) == pytest.approx((jansen(0.6), 0))
    assert list(result.patches.growth) == pytest.approx([0.5, 0.7])
    assert result.persists_in_sinks_only


def test_simulated_growth_agrees_with_the_closed_form():
    matrix = {"kind": "matrix", "matrix": {"risky": {"safe": 0.4}, "safe": {"risky": 0.6}}}
    result = growth("sinks-only", set={"dispersal": matrix})
    assert result.method == "simulated"
    assert 0 < result.se < 0.01
    assert abs(result.growth - jansen(0.6)) < 3 * result.se


def test_lognormal_noise_lowers_growth():
    assert growth(
        two({"growth": 1.1, "noise": 0.5}, {"growth": 1e40})
    ).patches.growth.tolist() == pytest.approx([1.1 / 1.25**0.5, 1e40])


def test_a_periodic_environment():
    seasons = {"patches.a.growth": [2, 0.3], "patches.b.growth": [0.3, 2]}
    result = growth(
        two(
            {"growth": 1},
            {"growth": 1},
            dispersal=linked(0.4, 0.4),
            environment={"seasons": seasons},
        )
    )
    mixing = np.array([[0.6, 0.4], [0.4, 0.6]])
    year = mixing @ np.diag([0.3, 2]) @ mixing @ np.diag([2, 0.3])
    assert result.growth == pytest.approx(np.linalg.eigvals(year).max() ** 0.5)
    assert list(result.patches.growth) == pytest.approx([0.6**0.5] * 2)
    assert result.persists_in_sinks_only


def test_a_worked_matrix():
    """[[0, 2], [0.5, 0.5]] has λ² - λ/2 - 1 = 0."""
    result = growth(
        {"steps": 1, "stages": ["j", "a"], "patches": {"p": {"matrix": [[0, 2], [0.5, 0.5]]}}}
    )
    rate = (0.5 + 4.25**0.5) / 2
    assert result.growth == pytest.approx(rate)
    assert list(result.classes.stable_share) == pytest.approx(np.array([2, rate]) / (2 + rate))
    assert result.classes.reproductive_value[1] / result.classes.reproductive_value[
        0
    ] == pytest.approx(2 * rate)
    loop = 1 / (1 + rate**2)
    assert list(result.elasticities.elasticity) == pytest.approx([loop, loop, 1 - 2 * loop])


def test_a_pseudo_sink_stands_alone():
    crowded = {"density": "beverton-holt", "crowding": 0.01}
    table = classify(
        two({"growth": 8, **crowded}, {"growth": 1.5, **crowded}, dispersal=linked(0.4, 0.05))
    ).patches
    assert list(table["class"]) == ["source", "pseudo-sink"]
    assert list(table.abundance_alone) == pytest.approx([700, 50])
    assert table.local_growth[1] == pytest.approx(1.5 / (1 + 0.01 * table.abundance[1]))


def test_density_misleads_and_a_trap_attracts():
    table = classify("exercise").patches
    assert list(table["class"]) == ["source", "true sink"]
    assert (list(table.density_misleads), table.trap.any()) == ([False, True], False)
    assert not classify("exercise", set={"patches.sink.area": 10}).patches.density_misleads.any()
    lure = two(
        {"growth": 2, "capacity": 100},
        {"growth": 3, "capacity": 20, "harvest": 0.8},
        dispersal={"kind": "despotic"},
    )
    assert list(classify(lure).patches.trap) == [False, True]


def test_losing_the_refuge_ends_the_population():
    result = rank("refuge")
    ridge = result.ranking.set_index("patch").loc["ridge"]
    assert ridge.contribution < ridge.local_growth == pytest.approx(0.9)
    assert result.baseline["risk"] < 0.02 < 0.8 < ridge.risk_lower
    assert any("ridge is a sink, and yet" in text for text in result.conclusions)


@pytest.mark.parametrize(
    ("action", "quality"), [("degrade", 0.75), ("restore", 1.25), ("remove", None), ("cut", None)]
)
def test_rank_against_eigenvalues(action, quality):
    data = two({"growth": 1.3}, {"growth": 0.8}, dispersal=linked(0.2, 0.1))

    def rate(a, b):
        return np.linalg.eigvals(np.array([[0.8, 0.1], [0.2, 0.9]]) * [a, b]).max()

    after = {"remove": [0.8, 1.3], "cut": [1.3]}.get(action) or [
        rate(1.3 * quality, 0.8),
        rate(1.3, 0.8 * quality),
    ]
    assert list(rank(data, action=action).ranking.growth) == pytest.approx(
        np.array(after) - rate(1.3, 0.8)
    )


def test_compare_uses_common_random_numbers(cli):
    words = [
        "--option",
        "same: patches.upland.quality=1",
        "--option",
        "fewer: patches.flood_zone.catastrophe.probability=0.02",
    ]
    found = json.loads(cli("compare", "flood", "--set", "steps=40", *words, "--json").out)
    fewer, same = found["alternatives"]
    assert (same["abundance_lower"], same["abundance_upper"], same["growth"]) == (0, 0, 0)
    assert fewer["abundance_lower"] > 0 < fewer["growth_lower"]
    with pytest.raises(InputError, match="Nothing to compare"):
        compare("exercise")


def test_translocation_and_harvest_are_booked():
    data = two(
        {"growth": 1, "translocate": {"to": "b", "number": 8}},
        {"growth": 1, "harvest": 0.1, "capacity": 50},
    )
    first = run(data).ledger.isel(replicate=0, time=0)
    assert (list(first.emigrants), list(first.immigrants), list(first.births)) == (
        [5, 0],
        [0, 5],
        [50, 45],
    )


@pytest.mark.parametrize(
    ("chance", "share", "rate"), [(1 / 3, 0.617199, 1.450061), (0, 1, 5), (0.9, 0, 0.7)]
)
def test_the_best_allocation(cli, chance, share, rate):
    found = json.loads(
        cli(
            "optimize",
            "sinks-only",
            "--set",
            f"patches.risky.catastrophe.probability={chance}",
            "--json",
        ).out
    )
    assert (found["allocation"]["risky"], found["growth"]) == pytest.approx((share, rate), abs=1e-6)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_allocation_under_correlated_catastrophes(correlation):
    risky = {"growth": 5, "catastrophe": {"probability": 0.3, "growth": 0.005}}
    data = two(risky, risky, environment={"catastrophe_correlation": correlation})
    data["patches"]["c"] = {"growth": 0.7}
    score = stats.norm.ppf(0.3)
    both = (
        0.3
        if correlation == 1
        else stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf([score, score])
    )
    weights, rates = np.array([both, 2 * (0.3 - both), 0.4 + both]), np.array([0.005, 2.5025, 5])
    best = optimize.minimize_scalar(
        lambda f: -weights @ np.log(f * rates + (1 - f) * 0.7), bounds=(0, 1)
    )
    result = sourcesink.optimize(data)
    assert (result.allocation["c"], result.growth) == pytest.approx(
        (1 - best.x, np.exp(-best.fun)), abs=3e-4
    )


def test_allocation_with_surviving_adults_is_simulated():
    result = sourcesink.optimize("sinks-only", set={"patches.*.adult_survival": 1e-9})
    assert not result.exact
    assert result.allocation["risky"] == pytest.approx(0.617, abs=0.02)


def test_density_dependence_gives_the_ideal_free_distribution():
    patches = {
        "a": {"growth": 4, "crowding": 0.01},
        "b": {"growth": 2, "crowding": 0.002},
        "c": {"growth": 0.9, "crowding": 0.001},
    }
    result = sourcesink.optimize(
        {"steps": 1, "defaults": {"density": "ricker"}, "patches": patches}
    )
    alone = np.array([np.log(4) / 0.01, np.log(2) / 0.002, 0])
    assert list(result.allocation.values()) == pytest.approx(alone / alone.sum())
    assert result.growth == 1


def test_power_rises_with_effort():
    data = two(
        {"birth": 0.45, "death": 0.3},
        {"birth": 0.15, "death": 0.4},
        dispersal=linked(0.2, 0.05) | {"adults_only": True},
    )
    with sourcesink.compute(workers=1):
        table = sourcesink.power(
            data, occasions=[9], capture=[0.04, 0.8], studies=5, set={"patches.*.initial": 250}
        ).designs
    assert list(table.truth) == ["source", "source", "sink", "sink"]
    assert list(table.true_growth) == pytest.approx([1.15, 1.15, 0.75, 0.75])
    assert table.right[[0, 2]].max() <= 0.4 < 0.8 <= table.right[[1, 3]].min()
    np.testing.assert_allclose(table.right + table.undecided + table.wrong, 1)
    with pytest.raises(InputError, match="recaptured"):
        sourcesink.power("sinks-only")


def test_the_forecast_carries_the_estimates_and_their_error(analysis, beetles):
    for result in (analysis, beetles[0]):
        alone = growth(result).patches
        for column in ("growth", "lower", "upper"):
            np.testing.assert_allclose(
                alone[column],
                result.sites[column],
                atol=0.04 if "event" in result.tables else 0.015,
            )
    forecast = run(analysis, set={"steps": 10})
    known, total = forecast.total_if_rates_known, forecast.summary["total"]
    assert total["lower"] < known["lower"] < known["upper"] < total["upper"]
    assert "density dependence" in forecast.assumptions[0]


def test_edits_to_the_written_scenario_take_effect(beetles):
    file = beetles[1] / "scenario.toml"
    growth_of = [
        run(file, set={"steps": 2, "patches.upland.birth": birth}).patches.local_growth[1]
        for birth in (0.3, 0.5)
    ]
    assert growth_of[1] - growth_of[0] == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(("leaving", "trap"), [(0.05, False), (0.6, True)])
def test_a_trap_must_be_preferred_to_staying(leaving, trap):
    scenario = two({"growth": 3, "capacity": 99}, {"growth": 0.8}, dispersal=linked(leaving, 0))
    assert list(classify(scenario).patches.trap) == [False, trap]


def test_rank_averages_whole_rounds_of_the_seasons():
    seasons = {"patches.a.growth": [3, 0.35], "patches.b.growth": [0.33, 2.9]}
    ranking = rank(two({"growth": 1}, {"growth": 1}, environment={"seasons": seasons})).ranking
    assert list(ranking.local_growth) == pytest.approx([1.05**0.5, 0.957**0.5])


def test_a_patch_that_nothing_reaches_does_not_save_the_system():
    scenario = two({"growth": 0.8}, {"growth": 1.05, "initial": 0})
    assert growth(scenario).growth == pytest.approx(0.8)
    assert growth(scenario | {"dispersal": linked(0.1, 0)}).growth == pytest.approx(1.05)
    moved = compare(
        scenario, options="go: patches.a.translocate.to=b; patches.a.translocate.number=5"
    )
    assert moved.alternatives.growth[0] == pytest.approx(0.25)


def test_compare_says_when_the_measures_disagree():
    option = "big: patches.floodplain.capacity=50000; patches.ridge.closed=true"
    advice, effect = compare("refuge", options=option, below=5).conclusions
    assert advice == "By abundance, 'big' does best, but by growth and risk it does harm."
    assert "risk of falling below 5 animals" in effect


def test_rank_names_a_cut_that_helps():
    result = rank(two({"growth": 1.2}, {"growth": 0.3}, dispersal=linked(0.3, 0)), action="cut")
    assert "does most good: it takes long-run growth from 0.840 to 1.200" in result.conclusions[0]


def test_growth_without_any_patch_is_0_under_uncertain_rates():
    patch = {"initial": 50, "growth": 1.2}
    scenario = {"steps": 5, "patches": {"a": patch}, "uncertainty": {"patches.a.growth": [0.5, 2]}}
    result = rank(scenario)
    assert result.baseline["growth"] + result.ranking.growth[0] == pytest.approx(0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"options": ["x: patches.a.growth=1", "x: patches.a.growth=2"]}, "Two alternatives"),
        ({"options": "x: uncertainty=none"}, "must keep the uncertainty"),
        ({"options": "x: patches.a.growth=2", "below": np.nan}, "--below must be above 0"),
    ],
)
def test_comparisons_that_make_no_sense(options, message):
    scenario = two({"growth": 1}, {"growth": 1}, uncertainty={"patches.a.growth": [0.5, 2]})
    with pytest.raises(InputError, match=message):
        compare(scenario, **options)
