import numpy as np
import pandas as pd
import pytest

import sourcesink
from field_records import by_occasion, covers, field_records
from scenarios import assert_balanced
from studies import QUICK

TRUTH = [1.15, 0.8]
OCCASIONS = 10


@pytest.fixture(scope="module")
def records():
    rates = {"recruits": (0.45, 0.2), "moving": (0.25, 0.05)}
    return field_records(occasions=OCCASIONS, **rates).records


def without(records, skipped):
    """The records and the table of effort, had these pairs of site and occasion been skipped."""
    pairs = pd.MultiIndex.from_product([["a", "b"], range(1, OCCASIONS + 1)])
    effort = pairs.drop(skipped).to_frame(index=False, name=["site", "occasion"])
    return records.merge(effort), effort.assign(effort=1)


@pytest.mark.parametrize("told_by", ["effort", "fix"])
def test_a_skipped_site_costs_no_other_its_counts(records, told_by):
    skipped = [1, 3, 4, 6, 10]
    kept, effort = without(records, [("b", t) for t in skipped])
    told = {"effort": effort, "fix": [f"capture[site=b,time={t}]=0" for t in skipped]}

    result = sourcesink.analyze(kept, **{told_by: told[told_by]}, **QUICK)

    is_missing = np.isnan(by_occasion(result.abundance))
    assert not is_missing[:, 0].any()
    assert list(np.flatnonzero(is_missing[:, 1]) + 1) == skipped
    assert result.growth.query("site == 'b'").dropna(subset="growth").time.tolist() == [7, 8]
    assert covers(result.sites, TRUTH)
    assert result.sites.verdict[0] == "source"
    assert_balanced(result.ledger)


def test_sites_that_take_turns(records):
    turns = [("a", t) for t in (1, 4, 7, 10)] + [("b", t) for t in (2, 5, 8)]
    kept, _ = without(records, turns)
    result = sourcesink.analyze(kept, **QUICK)
    assert list(result.sites.verdict) == ["source", "sink"]
    assert covers(result.sites, TRUTH)


def test_a_sink_that_opens_late_is_no_source(records):
    kept, _ = without(records, [("b", 1), ("b", 2), ("a", 10)])
    result = sourcesink.analyze(kept, **QUICK)
    assert list(result.sites.verdict) == ["source", "sink"]
    assert covers(result.sites, TRUTH)
    assert any("at b on occasions 1 and 2" in warning for warning in result.warnings)


def test_a_site_that_is_never_sampled_changes_nothing_for_the_others(records):
    _, effort = without(records, [])
    never = pd.DataFrame({"site": ["c"], "occasion": [1], "effort": [0]})
    result = sourcesink.analyze(records, effort=pd.concat([effort, never]), **QUICK)

    assert list(result.sites.withheld) == ["", "", "never sampled"]
    columns = ["growth", "lower", "upper"]
    alone = sourcesink.analyze(records, **QUICK).sites[columns]
    np.testing.assert_allclose(result.sites[columns][:2], alone, atol=0.015)
    assert_balanced(result.ledger)


def test_an_occasion_without_any_capture_is_a_gap(records):
    histories = sourcesink.read_captures(records.query("occasion != 4")).histories().clip(0)
    table = pd.DataFrame({"ch": ["".join(row) for row in np.array(list("0AB"))[histories]]})
    result = sourcesink.analyze(table, **QUICK)
    assert 4 not in set(result.abundance.time)
    assert list(result.sites.verdict) == ["source", "sink"]
