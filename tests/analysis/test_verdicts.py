import pandas as pd
import pytest

import sourcesink
from field_records import field_records
from studies import QUICK


def test_two_intervals_give_no_verdict(study):
    result = sourcesink.analyze(study.captures.to_frame().query("occasion <= 3"))
    assert set(result.sites.verdict) == {"undecided"}
    assert result.conclusions[0].startswith("meadow is undecided: fewer than 3 intervals")


def test_a_verdict_states_its_condition_and_tipping_point(analysis):
    meadow, verge = analysis.sites.itertuples()
    assert meadow.basis == verge.basis == "budget"
    # At its tipping point, each site's survivors and own recruits add up to 1.
    survival = analysis.survival.groupby("site").survival.mean()
    born_there = (meadow.growth - survival.meadow) * (1 - meadow.tipping_point)
    assert survival.meadow + born_there == pytest.approx(1, abs=0.005)
    with_leavers = (verge.growth - survival.verge) / (1 - verge.tipping_point)
    assert survival.verge + with_leavers == pytest.approx(1, abs=0.005)
    assert "is a source, if its recruits were born there" in analysis.conclusions[0]
    assert f"over {meadow.tipping_point:.0%} of its recruits" in analysis.conclusions[0]
    assert "is a sink, unless its young leave unseen" in analysis.conclusions[1]
    assert "cannot see natal dispersal" in analysis.conclusions[2]


def test_an_undecided_site_is_told_what_would_decide_it():
    result = sourcesink.analyze(field_records().records, **QUICK)
    assert set(result.sites.verdict) == {"undecided"}
    assert all("decide it" in paragraph for paragraph in result.conclusions[:2])


@pytest.mark.parametrize(("cycle", "is_asked_for"), [(None, True), ("none", False)])
def test_many_undated_occasions_are_not_taken_for_years(cycle, is_asked_for):
    records = field_records(
        occasions=45, initial=(150, 150), survival=0.95, recruits=0.05, moving=0.02
    ).records
    result = sourcesink.analyze(records, cycle=cycle, **QUICK)
    assert set(result.sites.verdict) == {"undecided"}
    assert any("45 occasions have no dates" in note for note in result.notes) == is_asked_for
    assert ("near to just replacing itself" in result.conclusions[0]) != is_asked_for


@pytest.mark.parametrize(
    ("column", "values", "advice"),
    [("Age", "AJ", '`young="Age=J"`'), ("kind", ["ad", "chick"], '`young="kind=chick"`')],
)
def test_a_column_of_ages_gets_its_option_named(study, column, values, advice):
    records = study.captures.to_frame()
    records[column] = [values[animal % 2] for animal in records.animal]
    assert advice in sourcesink.analyze(records, **QUICK).conclusions[-1]


def test_one_mover_makes_no_verdict_and_no_test():
    records = field_records(initial=(50, 0), moving=0, occasions=6).records
    leaver = records.query("occasion == 2").animal.iloc[0]
    strays = pd.DataFrame({"animal": [leaver, -1, -2], "occasion": [3, 1, 2], "site": "b"})
    records = pd.concat([records.query("animal != @leaver or occasion < 3"), strays])

    result = sourcesink.analyze(records, **QUICK)

    document = result.to_dict()
    thin = document["sites"][1]
    assert (thin["verdict"], thin["withheld"]) == ("undecided", "too few recaptures")
    assert [thin[key] for key in ("growth", "lower", "upper", "p_source")] == [None] * 4
    assert [site["p"] for site in document["migration"]] == [None, None]
    assert "On balance" not in str(result)
    assert result.migration.emigrants[0] < 1.5
