import numpy as np
import pandas as pd
import pytest

import sourcesink
from field_records import by_occasion, covers, field_records
from scenarios import assert_balanced
from sourcesink.analysis import search
from sourcesink.errors import ConvergenceError
from sourcesink.estimation import selection


def failing_for(monkeypatch, fails):
    """Make the models that `fails` picks, by their formulas, not converge."""
    maximise = search.maximise

    def stubborn(model, *arguments, **keywords):
        if fails(model.formulas):
            raise ConvergenceError("Try more starts.")
        return maximise(model, *arguments, **keywords)

    monkeypatch.setattr(search, "maximise", stubborn)
    monkeypatch.setattr(selection, "maximise", stubborn)


@pytest.mark.parametrize(
    ("parameter", "text"), [("movement", "site:to"), ("capture", "site + time")]
)
def test_a_model_that_does_not_converge_is_left_out(monkeypatch, study, parameter, text):
    failing_for(monkeypatch, lambda formulas: getattr(formulas, parameter) == text)
    result = sourcesink.analyze(study.captures, draws=100)
    assert text not in set(result.models[parameter])
    assert any(note.endswith("was left out. It did not converge.") for note in result.notes)


def test_if_none_converges_the_cure_is_one_that_analyze_has(monkeypatch, study):
    failing_for(monkeypatch, lambda _formulas: True)
    with pytest.raises(ConvergenceError, match="Give simpler formulas"):
        sourcesink.analyze(study.captures)


def test_visits_measure_a_trap_response_and_count_every_occasion():
    field = field_records(occasions=5, visits=4, first_capture=0.2, capture=0.45)
    result = sourcesink.analyze(field.records, visit="visit", mixture=1, draws=300)
    assert "marked" in result.model["capture"]
    np.testing.assert_allclose(by_occasion(result.abundance), field.residents, rtol=0.2)


def test_rising_effort_is_no_growth_even_if_it_is_not_recorded():
    capture = np.linspace(0.3, 0.6, 10)[:, None]
    field = field_records(occasions=10, capture=capture)
    result = sourcesink.analyze(field.records, draws=300)
    assert result.models.query("capture == 'site + trend'").weight.sum() > 0.1
    assert covers(result.sites, 1)


def test_recorded_effort_is_in_every_model():
    effort = np.array([1, 3, 1, 2, 4, 4])
    field = field_records(occasions=6, capture=1 - 0.8 ** effort[:, None])
    table = pd.DataFrame({"occasion": range(1, 7), "effort": effort})
    table = table.merge(pd.DataFrame({"site": ["a", "b"]}), how="cross")
    result = sourcesink.analyze(field.records, effort=table, draws=300)
    assert result.models.capture.str.contains("effort").all()
    np.testing.assert_allclose(by_occasion(result.abundance), field.residents, rtol=0.3)


def test_recoveries_tell_death_from_leaving_for_good():
    field = field_records(initial=(900, 900), leaving=0.25, recovery=0.5, recruits=(0.5, 0.6))
    result = sourcesink.analyze(field.records, dead="fate=dead", draws=300)

    assert result.model["fidelity"] is not None
    survival = result.survival.groupby("site").survival.mean()
    np.testing.assert_allclose(survival, [0.7, 0.6], atol=0.04)
    totals = result.budget.groupby("site")[["left", "abundance"]].sum()
    np.testing.assert_allclose(totals.left / totals.abundance, [0.175, 0.15], atol=0.04)
    assert covers(result.sites, 1.2)
    assert_balanced(result.ledger)
    # The forecast is of those that stay.
    scenario = sourcesink.load_scenario(result)
    growth = scenario.value("patches.a.adult_survival") + scenario.value("patches.a.birth")
    assert growth == pytest.approx(1.025, abs=0.06)


def test_the_toads_are_analysed_with_every_survey(reference):
    result = sourcesink.analyze(
        reference / "toads.csv",
        site="Pond",
        sessions="year",
        visit="Survey",
        capture="site",
        survival="site",
        draws=300,
    )
    assert result.records["used"] == result.records["rows"]
    assert result.abundance.abundance.notna().all()
    assert len(result.abundance) == 15


def test_hidden_classes_need_no_chance_of_capture_on_the_first_occasion():
    study = sourcesink.virtual_study(
        sites=["a"], occasions=7, initial=400, survival=0.7, recruitment=0.3, capture=0.5
    )
    analysis = sourcesink.analyze(study.captures, capture="time + mixture", mixture=2, draws=200)
    assert analysis.sites["lower"][0] < 1 < analysis.sites["upper"][0]
