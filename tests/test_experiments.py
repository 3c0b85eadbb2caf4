"""sweep, threshold, hysteresis, sensitivity and calibrate."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sourcesink
from sourcesink import InputError, run, sweep, threshold

K, GROWTH = "patches.deciduous.capacity", "patches.deciduous.growth.d"
PRODUCT = {"steps": 3, "patches": {"a": {"initial": 10, "fecundity": 2, "juvenile_survival": 0.5}}}


def test_a_sweep_equals_separate_runs():
    grid = sweep(
        "inversion",
        vary=[f"{K}=300,2500", "dispersal.philopatry=0:0.6:3"],
        full=True,
        set={"steps": 40},
    ).grid
    for capacity in grid[K].values:
        for philopatry in (0, 0.3, 0.6):
            changes = {
                K: capacity,
                "dispersal.philopatry": philopatry,
                "patches.deciduous.start_full": True,
            }
            alone = run("inversion", set={"steps": 40, **changes}).summary["eta"]["final"]
            assert grid.eta.sel({K: capacity, "dispersal.philopatry": philopatry}) == pytest.approx(
                alone
            )


def test_a_random_sweep_meets_the_same_environments_as_a_run():
    grid = sweep(
        "sinks-only-ricker", vary={"dispersal.shares.risky": [0.3, 0.617]}, set={"steps": 30}
    ).grid
    assert grid.abundance[1] == pytest.approx(
        run("sinks-only-ricker", set={"steps": 30}).summary["total"]["mean"]
    )


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("patches.sink.death=0:2:5", "probability"),
        ("patches.sink.death=a,b", "give its values"),
        ("patches.sink.deth=0.1", "Did you mean 'death'"),
        ("steps=1,2", "not a number that can vary"),
        (["patches.sink.death=0:1:9999", "patches.sink.birth=0:1:9999"], "above the limit"),
    ],
)
def test_bad_sweeps(vary, message):
    with pytest.raises(InputError, match=message):
        sweep("exercise", vary=vary)


def test_the_long_run_threshold_from_the_command_line(cli):
    words = ("threshold", "inversion", "--json", "--vary")
    found = json.loads(cli(*words, K, "--between", 100, 6000, "--set", f"{GROWTH}=1.35").out)
    assert found["threshold"] == pytest.approx(1000 * 0.8 / 0.45, rel=1e-7)
    assert json.loads(cli(*words, GROWTH, "--between", 2, 9).out)["threshold"] == pytest.approx(4.9)
    none = json.loads(cli(*words, GROWTH, "--between", 2, 4).out)
    assert none["threshold"] is None
    assert "no crossing" in none["conclusions"][0]


@pytest.mark.parametrize(
    "changes",
    [
        {"dispersal.philopatry": 0.3},
        {"dispersal.philopatry": 0.3, "genetics.kind": "diploid", "genetics.dominance": 0.9},
        {"patches.*.adult_survival": 0.5, "dispersal.keep_sites": True},
    ],
)
def test_the_threshold_is_where_very_long_runs_swap(changes):
    found = threshold("habitat-ratio", vary=K, between=(500, 4000), set=changes).threshold
    eta = sweep(
        "habitat-ratio", vary={K: [0.99 * found, 1.01 * found]}, set={"steps": 5000, **changes}
    ).grid.eta
    assert eta[0] < 1 < eta[1]


def test_more_than_one_crossing_is_said():
    data = {
        "steps": 1,
        "patches": {"a": {"initial": 10, "growth": 2, "optimum": 0, "trait": 0}},
        "genetics": {"kind": "quantitative", "sd": 1, "heritability": 1e-2, "width": 2},
    }
    result = threshold(data, vary="patches.a.optimum", between=(-4, 4), horizon=0)
    edge = np.sqrt(2 * 5 * np.log(2 * np.sqrt(4 / 5)))
    assert result.crossings == pytest.approx([-edge, edge])
    assert "more than one" in result.warnings[0]


def test_hysteresis_of_the_papers_model_is_only_a_lag():
    result = sourcesink.hysteresis("habitat-ratio", vary=K, between=(500, 3000))
    assert result.bistable is None
    assert list(result.swaps.at_equilibrium) == pytest.approx([4000 / 3] * 2, rel=1e-4)
    # While both habitats stay full, each step multiplies d's odds by its share of the production.
    capacity = 500 + 2500 * np.minimum(np.arange(600) / 200, 1)
    odds, time = 1 / 999, 0
    while (0.9 + 1.5 * odds) / (1.5 + 0.7 * odds) < 1:
        k = capacity[max(time - 1, 0)]
        odds, time = max(odds * (1.5 * k + 700) / (0.9 * k + 1500), 1 / 999), time + 1
    assert result.swaps.lag[0] == pytest.approx(time - np.argmax(capacity >= 4000 / 3), abs=1)


def test_an_underdominant_locus_has_alternative_states():
    changes = {
        "genetics.kind": "diploid",
        "patches.deciduous.growth.de": 1.1,
        "patches.evergreen.growth.de": 1.0,
    }
    result = sourcesink.hysteresis("habitat-ratio", vary=K, between=(600, 4000), set=changes)
    # A rare allele lives in heterozygotes, which must outgrow the resident homozygote.
    assert list(result.swaps.at_equilibrium) == pytest.approx([500 / 0.2, 300 / 0.4], rel=1e-3)
    assert result.bistable == pytest.approx([750, 2500], abs=90)


def test_elasticities_of_a_power():
    table = sourcesink.sensitivity(
        PRODUCT, vary=["patches.a.initial", "patches.a.fecundity"]
    ).indices
    assert list(table.parameter) == ["patches.a.fecundity", "patches.a.initial"]
    assert list(table.elasticity) == pytest.approx([3, 1])


def test_sobol_and_morris_indices_of_a_product():
    ranges = {
        "patches.a.initial": (0, 10),
        "patches.a.fecundity": (2, 4),
        "patches.a.capacity": (1000, 2000),
    }
    options = {"vary": ranges, "set": {"steps": 1}, "output": "abundance"}
    sobol = sourcesink.sensitivity(PRODUCT, method="sobol", samples=4096, **options).indices
    x, y = stats.uniform(0, 10), stats.uniform(2, 2)
    first = np.array([x.var() * y.mean() ** 2, y.var() * x.mean() ** 2, 0])
    both = x.var() * y.var() * np.array([1, 1, 0])
    np.testing.assert_allclose(sobol.first_order, first / (first.sum() + both[0]), atol=0.005)
    np.testing.assert_allclose(sobol.total, (first + both) / (first.sum() + both[0]), atol=0.005)
    morris = sourcesink.sensitivity(PRODUCT, method="morris", samples=400, **options).indices
    np.testing.assert_allclose(morris.mu_star, [15, 5, 0], rtol=0.1)


def test_time_to_inversion_is_an_output():
    assert sweep(
        "inversion", vary={GROWTH: [4.8, 5.1]}, output="inversion_time"
    ).grid.inversion_time.values.tolist() == [500, 37]


def test_calibration_recovers_rates_and_names_the_rest():
    observed = run("exercise").abundance[["time", "patch", "abundance"]]
    observed["abundance"] *= np.random.default_rng(1).lognormal(0, 0.03, len(observed))
    ranges = {"patches.sink.death": (0.1, 0.9), "patches.source.capacity": (5, 100)}
    ranges |= {"patches.source.birth": (0, 2), "patches.source.immigration": (0, 1)}
    result = sourcesink.calibrate("exercise", observed=observed, fit=ranges)
    rows = result.estimates
    assert list(rows.status) == ["estimated"] * 2 + ["unidentifiable"] * 2
    assert ((rows.lower[:2] < [0.5, 25]) & (rows.upper[:2] > [0.5, 25])).all()
    assert rows.se[0] < 0.01
    assert rows.estimate[2:].sum() == pytest.approx(0.6, abs=0.03)
    assert sourcesink.load_scenario(result).patches["sink"].death == rows.estimate[0]


@pytest.mark.parametrize(
    ("preset", "column", "truth"),
    [
        ("habitat-ratio", "frequency", {GROWTH: 1.5}),
        ("blue-tit", "trait", {"genetics.heritability": 0.3, "dispersal.philopatry": 0.1}),
    ],
)
def test_calibration_on_genetic_series(preset, column, truth):
    rows = run(preset, set={"steps": 40}).types.query("type != 'e' and time % 5 == 0")
    observed = pd.DataFrame({"time": rows.time, "patch": rows.patch, column: rows.iloc[:, -1]})
    ranges = {key: (value / 2, value * 1.7) for key, value in truth.items()}
    result = sourcesink.calibrate(preset, observed=observed, fit=ranges)
    assert list(result.estimates.estimate) == pytest.approx(list(truth.values()), rel=1e-4)
    assert not result.warnings


def lone(**patch):
    return {"steps": 50, "patches": {"a": {"initial": 20, "growth": 2, **patch}}}


@pytest.mark.parametrize("more", [{}, {"noise": 0.3}, {"density": "ricker"}])
def test_a_regulated_patch_alone_has_no_threshold(more):
    scenario = lone(**{"density": "beverton-holt", "crowding": 0.01} | more)
    assert threshold(scenario, vary="patches.a.growth", between=(0.5, 20)).crossings == []


def test_the_threshold_of_a_four_year_cycle():
    matrix = [[0, 0, 0, 16], [0.5, 0, 0, 0], [0, 0.5, 0, 0], [0, 0, 0.5, 0]]
    patch = {"initial": [10, 0, 0, 0], "matrix": matrix}
    scenario = {"steps": 9, "stages": list("wxyz"), "patches": {"a": patch}}
    found = threshold(scenario, vary="patches.a.matrix.0.3", between=(2, 20))
    assert found.threshold == pytest.approx(8)


def test_an_inversion_on_a_grid_point_and_no_false_alternative_states():
    result = sourcesink.hysteresis("exercise", vary="patches.source.death", between=(0.3, 0.7))
    assert [swap["at_equilibrium"] for swap in result.summary["swaps"]] == pytest.approx(
        [0.5] * 2, abs=1e-4
    )
    assert result.bistable is None


def test_an_allee_effect_gives_alternative_states():
    scenario = lone(initial=200, capacity=200, allee=20)
    result = sourcesink.hysteresis(scenario, vary="patches.a.growth", between=(1.01, 4))
    assert result.bistable == pytest.approx([220 / 200, 4], abs=0.08)


@pytest.mark.parametrize("vary", ["patches.a.growth", "patches.*.growth", "patches.a.growth=3:4"])
def test_the_elasticity_of_compound_growth_under_noise(vary):
    result = sourcesink.sensitivity(lone(noise=0.1), vary=vary).indices
    assert (result.elasticity[0], result.value[0]) == pytest.approx((50, 2))


def test_a_key_varied_twice_is_refused():
    for second in ("patches.a.growth=3,4", "patches.*.growth=3,4"):
        with pytest.raises(InputError, match="varied twice"):
            sweep(lone(), vary=["patches.a.growth=1,2", second])


def test_calibration_tells_a_bad_range_from_weak_data():
    scenario = lone(growth=1.2) | {"steps": 10}
    counts = 20 * 1.2 ** np.arange(11) * np.random.default_rng(1).lognormal(0, 0.04, 11)
    observed = pd.DataFrame({"time": range(11), "patch": "a", "abundance": counts})

    def status(*fit):
        return set(sourcesink.calibrate(scenario, observed=observed, fit=fit).estimates.status)

    assert status("patches.a.growth=1.3:1.35") == {"boundary"}
    assert status("patches.a.growth=1:2", "patches.a.initial=1:1e8") == {"estimated"}
