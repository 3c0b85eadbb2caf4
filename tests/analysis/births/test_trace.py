"""Verdicts on births, against simulated studies whose truth is known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import sourcesink

WOODS = {
    "sites": ["good", "poor"],
    "occasions": 9,
    "initial": 400,
    "survival": [0.6, 0.5],
    "recruitment": [2.0, 1.2],
    "young_survival": [0.3, 0.25],
    "movement": [[0.97, 0.03], [0.03, 0.97]],
    "young_movement": [[0.6, 0.4], [0.1, 0.9]],
    "capture": 0.6,
}
TRUTH = [0.6 + 2.0 * 0.3, 0.5 + 1.2 * 0.25]
ONE_WOOD = {
    "sites": ["wood"],
    "survival": 0.6,
    "recruitment": 1.0,
    "young_survival": 0.25,
    "movement": None,
    "young_movement": None,
}
PLAIN = {"survival": "site*young", "capture": "1", "movement": "site*young", "draws": 400}
PLAIN_FOR_ONE = {"survival": "young", "capture": "1", "draws": 400}
FOR_ADULTS = {"survival": "site", "capture": "1", "movement": "1", "draws": 400}


def simulated(**changes):
    return sourcesink.virtual_study(**WOODS | changes)


def nests(young_per_adult=(2.0, 1.2), occasions=range(1, 10)):
    rows = [
        (occasion, site, round(200 * rate), 100)
        for occasion in occasions
        for site, rate in zip(WOODS["sites"], young_per_adult, strict=True)
    ]
    return pd.DataFrame(rows, columns=["occasion", "site", "young", "pairs"])


def records(captures):
    return captures.to_frame().drop(columns="released")


def rate(analysis, site, name):
    return analysis.births.set_index(["site", "rate"]).loc[site, name]


def assert_finds(analysis, truth, widest=0.3):
    sites = analysis.sites
    assert list(sites["basis"].unique()) == ["births"]
    assert ((sites["lower"] < truth) & (truth < sites["upper"])).all(), sites
    assert (sites["upper"] - sites["lower"] < widest).all(), sites


def said(analysis):
    return " ".join(analysis.conclusions + analysis.warnings)


@cache
def fed_from_outside():
    study = simulated(immigration=[0, 0.15])
    return study, sourcesink.analyze(study.captures, **PLAIN)


@cache
def breeding_at_three():
    study = simulated(
        survival=[0.85, 0.7], recruitment=[1.2, 0.4], young_survival=[0.7, 0.7], maturity=3, seed=2
    )
    return sourcesink.analyze(study.captures, breeding=nests((1.2, 0.4)), **PLAIN)


def test_young_count_for_their_birthplace_wherever_they_settle():
    _, analysis = fed_from_outside()
    assert_finds(analysis, TRUTH)
    assert list(analysis.sites["verdict"]) == ["source", "sink"]
    assert rate(analysis, "poor", "growth by the budget")["lower"] > 1
    assert "held up from outside" in analysis.conclusions[1]


def test_the_assumed_catchability_is_stated_with_the_ratio_that_would_tip_it():
    _, analysis = fed_from_outside()
    assert "if its young are as catchable as its adults" in analysis.conclusions[0]
    ratio = rate(analysis, "good", "break-even catchability")
    assert ratio["lower"] < 2.0 * 0.3 / (1 - 0.6) < ratio["upper"]


def test_the_ledger_and_the_budget_balance():
    _, analysis = fed_from_outside()
    ledger = analysis.ledger
    gains = ledger["births"] + ledger["immigrants"]
    losses = ledger["deaths"] + ledger["lost"] + ledger["emigrants"]
    change = ledger["abundance"].diff("time").values
    np.testing.assert_allclose((gains - losses).values[:, :-1], change, atol=1e-8)

    for _, rows in analysis.budget.groupby("site"):
        following = rows[["survivors", "recruits", "immigrants", "outside"]].sum(axis=1)
        np.testing.assert_allclose(following[:-1], rows["abundance"][1:])
        fates = rows[["survivors", "emigrants", "deaths", "removed"]].sum(axis=1)
        np.testing.assert_allclose(fates, rows["abundance"])


def test_origins_match_the_animals_that_really_came():
    study, analysis = fed_from_outside()
    adults = study.truth["abundance"].values[0, :-1].mean(axis=0)
    true = {
        "good": adults[0] * (2.0 * 0.3 * 0.4 + 0.6 * 0.03),
        "poor": adults[1] * 1.2 * 0.25 * 0.9,
        "(outside)": adults[1] * 0.15,
    }
    found = analysis.origins.set_index(["site", "origin"]).loc["poor"]
    for origin, animals in true.items():
        assert found["lower"][origin] < animals < found["upper"][origin]


def test_the_scenario_grows_as_the_verdict_says_and_keeps_arrivals_apart():
    _, analysis = fed_from_outside()
    growth = sourcesink.growth(analysis, set={"replicates": 100}).patches["growth"]
    np.testing.assert_allclose(growth, analysis.sites["growth"], atol=0.015)
    assert analysis.files["scenario.toml"].count("\nimmigration = ") == 1
    assert "dispersal.young_matrix.good" in analysis.files["scenario-uncertainty.csv"]


def test_rank_puts_the_true_source_first():
    _, analysis = fed_from_outside()
    ranking = sourcesink.rank(analysis, set={"replicates": 50})
    assert ranking.ranking["patch"].iloc[0] == "good"


def test_later_maturity_takes_the_root_and_gives_the_scenario_stages():
    analysis = breeding_at_three()
    truth = [
        np.roots([1, -survival, 0, -young * 0.7**3]).real.max()
        for survival, young in [(0.85, 1.2), (0.7, 0.4)]
    ]
    # Immatures without a mark pass for adults, and survive a little worse than those of "good".
    np.testing.assert_allclose(analysis.sites["growth"], truth, atol=0.06)
    growth = sourcesink.growth(analysis, set={"replicates": 100}).patches["growth"]
    np.testing.assert_allclose(growth, analysis.sites["growth"], atol=0.015)


def test_breeding_records_correct_for_the_share_of_nests_ringed():
    captures = simulated(young_capture=[0.2, 0.9]).captures
    analysis = sourcesink.analyze(captures, breeding=nests(), **PLAIN)
    assert_finds(analysis, TRUTH)
    assert "catchable" not in said(analysis)


def test_visits_measure_how_catchable_the_young_are():
    study = simulated(**ONE_WOOD, visits=3, capture=0.4, young_capture=0.15, immigration=0.15)
    analysis = sourcesink.analyze(study.captures, **PLAIN_FOR_ONE | {"capture": "young"})
    assert_finds(analysis, 0.85)
    assert "catchable" not in said(analysis)


def test_more_young_than_new_adults_widens_the_interval():
    captures = simulated(capture=0.35, young_capture=0.95).captures
    analysis = sourcesink.analyze(captures, **PLAIN)
    assert_finds(analysis, TRUTH, widest=2)
    assert "source" not in list(analysis.sites["verdict"])
    assert "cannot be just as catchable" in said(analysis)


def test_a_source_whose_young_are_missed_is_not_called_a_sink():
    analysis = sourcesink.analyze(simulated(young_capture=0.25).captures, **PLAIN)
    assert_finds(analysis, TRUTH, widest=0.6)
    assert list(analysis.sites["verdict"]) == ["undecided", "sink"]
    assert "young that were missed. More of the same sampling would not" in analysis.conclusions[0]
    # The tipping point is that of the young as counted.
    ratio = rate(analysis, "good", "break-even catchability")
    assert ratio["lower"] < 0.25 / 0.6 * 2.0 * 0.3 / (1 - 0.6) < ratio["upper"]


def test_a_sink_that_missed_young_of_its_own_could_overturn_gets_a_warning():
    captures = simulated(recruitment=[1.0, 2.0], immigration=[0.4, 0]).captures
    analysis = sourcesink.analyze(captures, **PLAIN)
    assert analysis.sites["verdict"][0] == "sink"
    assert "good is a sink. If they are young that were missed" in said(analysis)


def with_marks_lost(rows, share):
    """An animal that has lost its mark is next caught as a new adult."""
    years = rows.groupby("animal")["occasion"].diff().fillna(0)
    is_lost = np.random.default_rng(1).random(len(rows)) > (1 - share) ** years
    mark = is_lost.groupby(rows["animal"]).cumsum()
    return rows.assign(
        animal=rows["animal"].astype(str) + "-" + mark.astype(str),
        marked_young=rows["marked_young"].where(mark == 0, "no"),
    )


def test_lost_marks_raise_the_upper_limit_only_if_every_site_shows_strangers():
    rows = records(simulated(initial=1000).captures)
    options = PLAIN | {"young": "marked_young=yes", "breeding": nests()}
    kept = sourcesink.analyze(rows, **options).sites
    lost = sourcesink.analyze(with_marks_lost(rows, 0.08), **options).sites
    np.testing.assert_allclose(lost["growth"], 0.92 * np.array(TRUTH), atol=0.03)
    assert (lost["upper"] > TRUTH).all()
    assert (kept["upper"] - kept["growth"] < 0.7 * (lost["upper"] - lost["growth"])).all()


def test_young_may_be_marked_in_years_without_trapping():
    rows = records(simulated().captures)
    effort = nests().assign(effort=1).drop(columns=["young", "pairs"])
    effort.loc[effort.eval("site == 'poor' and occasion in (3, 6)"), "effort"] = 0
    is_nestling = ~rows["animal"].duplicated() & (rows["marked_young"] == "yes")
    rows = rows[is_nestling | ~rows.eval("site == 'poor' and occasion in (3, 6)")]
    options = PLAIN | {"young": "marked_young=yes", "effort": effort}
    assert_finds(sourcesink.analyze(rows, breeding=nests(), **options), TRUTH)
    assert_finds(sourcesink.analyze(rows, **options), TRUTH)


@pytest.mark.parametrize(("mixture", "classes"), [(None, 1), ([(0.4, 12), (0.6, 1)], 2)])
def test_hidden_classes_count_only_if_the_marked_young_clearly_show_them(mixture, classes):
    captures = simulated(capture=0.3, young_capture=1, mixture=mixture).captures
    given = {name: PLAIN[name] for name in ("survival", "movement", "draws")}
    analysis = sourcesink.analyze(captures, breeding=nests(), **given)
    assert_finds(analysis, TRUTH)
    assert analysis.models["capture"].str.contains("mixture").any() == (classes == 2)


def test_variation_that_the_model_lacks_still_widens_the_interval():
    def width(young_survival):
        world = ONE_WOOD | {"recruitment": 1.6, "young_survival": young_survival}
        analysis = sourcesink.analyze(simulated(**world).captures, **PLAIN_FOR_ONE)
        return (analysis.sites["upper"] - analysis.sites["lower"]).item()

    assert width(np.tile([[0.1], [0.4]], (4, 1))) > 2.5 * width(0.25)


@pytest.mark.parametrize(
    ("span", "verdicts"),
    [(None, ["undecided", "undecided"]), ("0.25:0.3", ["source", "sink"])],
)
def test_without_marked_young_a_verdict_needs_the_whole_span(span, verdicts):
    rows = records(simulated(young_capture=0).captures).drop(columns="marked_young")
    analysis = sourcesink.analyze(rows, breeding=nests(), young_survival=span, **FOR_ADULTS)
    assert_finds(analysis, TRUTH, widest=2)
    assert list(analysis.sites["verdict"]) == verdicts
    needed = rate(analysis, "poor", "break-even young survival")
    assert needed["lower"] < (1 - 0.5) / 1.2 < needed["upper"]


def test_unmarked_young_may_breed_late_too():
    rows = records(simulated(young_capture=0).captures).drop(columns="marked_young")
    analysis = sourcesink.analyze(rows, breeding=nests(), maturity=2, **FOR_ADULTS)
    highest = np.roots([1, -0.5, -1.2 * 0.5**2]).max()
    assert highest < analysis.sites["upper"][1] < 1
    assert list(analysis.sites["verdict"]) == ["undecided", "sink"]


def test_a_site_that_raises_no_young_is_a_sink_only_if_records_say_so():
    captures = simulated(recruitment=[2.0, 0]).captures
    from_catch = sourcesink.analyze(captures, **PLAIN)
    assert list(from_catch.sites["withheld"]) == ["", "too few marked young"]
    from_nests = sourcesink.analyze(captures, breeding=nests((2.0, 0)), **PLAIN)
    assert list(from_nests.sites["verdict"]) == ["source", "sink"]
    assert "would not break even" in from_nests.conclusions[1]


def test_two_breeding_seasons_are_too_few():
    analysis = sourcesink.analyze(simulated().captures, breeding=nests(occasions=[2, 3]), **PLAIN)
    assert set(analysis.sites["withheld"]) == {"too few breeding seasons"}


def test_a_model_that_gives_the_young_the_survival_of_adults_gets_no_verdict():
    analysis = sourcesink.analyze(simulated().captures, **FOR_ADULTS)
    assert set(analysis.sites["withheld"]) == {"the model misfits the young"}


def test_ringing_only_nestlings_needs_breeding_records():
    rows = records(simulated().captures).query("marked_young == 'yes'")
    options = PLAIN | {"young": "marked_young=yes"}
    assert set(sourcesink.analyze(rows, **options).sites["withheld"]) == {"adults not counted"}
    assert_finds(sourcesink.analyze(rows, breeding=nests(), **options), TRUTH)


def test_seasons_give_growth_over_whole_years():
    births = np.tile([[0], [2.0], [0], [0]], (5, 1))
    world = ONE_WOOD | {"survival": 0.85, "recruitment": births, "young_survival": 0.4}
    captures = replace(simulated(**world, occasions=21, initial=200).captures, cycle=4.0)
    analysis = sourcesink.analyze(captures, **PLAIN_FOR_ONE)
    [site] = analysis.sites.itertuples()
    assert site.yearly_lower < 0.85**3 * (0.85 + 2.0 * 0.4) < site.yearly_upper
    assert site.yearly_upper - site.yearly_lower < 0.35
    assert rate(analysis, "wood", "young per adult")["estimate"] == pytest.approx(2, rel=0.15)


def test_an_event_counts_as_often_as_it_comes():
    drought = np.array([0, 0, 1, 0, 0, 0, 1, 0, 0])
    births = np.where(drought[:-1, None], 0.4, 2.4)
    captures = simulated(**ONE_WOOD | {"recruitment": births}).captures
    covariates = pd.DataFrame({"occasion": range(1, 10), "drought": drought})
    analysis = sourcesink.analyze(
        captures, covariates=covariates, event="drought", frequency="600/1000", **PLAIN_FOR_ONE
    )
    assert_finds(analysis, 0.7**0.6 * 1.2**0.4)


def test_a_site_skipped_in_some_years_and_independent_counts():
    effort = np.ones((9, 2))
    effort[[2, 5], 1] = 0
    study = simulated(effort=effort)
    assert_finds(sourcesink.analyze(study.captures, **PLAIN), TRUTH)

    counts = study.truth["abundance"].isel(replicate=0).to_series().reset_index()
    counts = counts.set_axis(["occasion", "site", "count"], axis=1).query("occasion != 4")
    assert_finds(sourcesink.analyze(study.captures, counts=counts, **PLAIN), TRUTH)


def test_transients_are_neither_deaths_nor_parents():
    captures = simulated(**ONE_WOOD, immigration=0.15, transients=0.6).captures
    [site] = sourcesink.analyze(captures, capture="1", draws=400).sites.itertuples()
    assert site.growth == pytest.approx(0.85, abs=0.04)
    # One site cannot tell its arrivals from missed young, with which it would be steady.
    assert 0.75 < site.lower < 0.85
    assert 1 < site.upper < 1.15


def test_recoveries_credit_those_that_leave_the_study():
    world = ONE_WOOD | {"recruitment": 2.0, "recovery": 0.4, "fidelity": 0.8, "immigration": 0.12}
    captures = simulated(**world).captures
    analysis = sourcesink.analyze(captures, recovery="1", fidelity="1", **PLAIN_FOR_ONE)
    assert_finds(analysis, 1.1)
    growth = sourcesink.growth(analysis, set={"replicates": 100}).growth
    assert growth == pytest.approx(1.1 * 0.8, abs=0.05)
