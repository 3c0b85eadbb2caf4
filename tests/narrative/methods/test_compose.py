"""The methods say what was done to these records, and cite what was used and nothing else."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import sourcesink
from sourcesink.files.stored import result_bytes
from sourcesink.narrative.methods import references
from sourcesink.narrative.methods.compose import methods_of

ROOT = Path(__file__).parents[3]
WORKS = [work for work in vars(references).values() if isinstance(work, references.Work)]
ONE_SITE = pd.DataFrame({"ch": ["111", "110", "011", "010", "101"], "freq": [40, 10, 20, 30, 9]})


def text_of(result):
    return " ".join(methods_of(result).paragraphs)


def cited_by(result):
    """The works listed, which must be just those that the text cites."""
    listed = {work.short for work in WORKS if work.full in methods_of(result).references}
    assert listed == {work.short for work in WORKS if work.short in text_of(result)}
    return listed


def test_an_analysis_gives_its_data_models_fit_and_priors(analysis, study):
    text = text_of(analysis)
    histories = study.captures.histories()
    tests = analysis.gof
    assert f"{(histories > 0).sum():,} captures of {len(histories):,} marked animals" in text
    assert "2 sites (meadow and verge) on 9 occasions" in text
    assert f"The {len(analysis.models)} models from a stepwise search" in text
    assert f"survival ~ {analysis.model['survival']}, capture ~ {analysis.model['capture']}" in text
    assert f"χ² = {tests['statistic'].sum():.1f} on {tests['df'].sum()} df" in text
    assert f"the {(analysis.models['weight'] >= 0.01).sum()} best models" in text
    assert "2,000 sets of rates" in text
    assert "half-Cauchy with a scale of" in text
    assert f"sourcesink {sourcesink.__version__}, with the random seed 1." in text
    assert cited_by(analysis) == {
        "Arnason 1973",
        "Brownie et al. 1993",
        "Buckland et al. 1997",
        "Burnham and Anderson 2002",
        "Holm 1979",
        "Horvitz and Thompson 1952",
        "Johnson 2004",
        "Pradel et al. 2003",
    }


def test_the_methods_outlast_saving(analysis, tmp_path):
    (tmp_path / "result.zip").write_bytes(result_bytes(analysis))
    assert methods_of(sourcesink.load_result(tmp_path)) == methods_of(analysis)


def test_facts_from_a_later_version_are_passed_over(analysis):
    facts = {name: kept | {"new": 1} for name, kept in analysis.provenance["facts"].items()}
    later = replace(analysis, provenance=analysis.provenance | {"facts": facts})
    assert methods_of(later) == methods_of(analysis)


def test_an_analysis_of_the_release_leaves_out_what_it_did_not_record():
    stored = sourcesink.load_result(ROOT / "tests/stored/analyze-format-1.zip")
    text = text_of(stored)
    assert "The 14 models were ranked by AICc" in text
    assert "100 sets of rates" in text
    assert not re.search("prior|stepwise|χ²|None", text)


def test_one_site_is_no_multistate_model():
    fit = sourcesink.fit(ONE_SITE, fix="capture[time=3]=0.8", c_hat=1.5)
    text = text_of(fit)
    assert "movement" not in text
    assert "Held at set values were capture[time=3]=0.8." in text
    assert "ĉ = 1.50, which was given" in text
    assert cited_by(fit) == {"Lebreton et al. 1992"}
    assert cited_by(sourcesink.gof(ONE_SITE)) == {"Burnham et al. 1987"}


def test_a_closed_population_has_no_survival():
    fit = sourcesink.fit(ONE_SITE, intervals=[0, 0])
    assert "survival" not in text_of(fit).lower()
    assert cited_by(fit) == {"Huggins 1989", "Horvitz and Thompson 1952", "Chao 1987"}


def test_models_that_the_user_gave_are_no_search():
    assert "that the user specified" in text_of(
        sourcesink.select(ONE_SITE, models=["1 | 1", "time | 1"])
    )


def test_a_test_that_the_model_allows_for_is_said_to_be_left_out(study):
    assert "The total leaves out 3G.SR," in text_of(sourcesink.gof(study.captures, survival="age"))


@pytest.mark.parametrize(
    ("days", "period"),
    [
        (["2019-05-03", "2020-05-09"], "from 3 May 2019 to 9 May 2020"),
        ([2019, 2020], "from 2019 to 2020"),
    ],
)
def test_rows_set_aside_and_the_period_to_the_precision_of_the_records(days, period):
    first, last = days
    rows = [("a", first), ("a", first), ("a", last), ("b", first), (None, last), ("c", last)]
    column = "date" if isinstance(first, str) else "occasion"
    text = text_of(sourcesink.gof(pd.DataFrame(rows, columns=["animal", column])))
    assert period in text
    assert "Of 6 rows of records, 2 were set aside: 1 without a tag and 1 repeated" in text


def test_a_simulation_has_no_methods_of_the_field_but_can_be_cited():
    methods = methods_of(sourcesink.growth("pulliam"))
    assert methods.paragraphs == methods.references == []
    assert f"Version {sourcesink.__version__}." in methods.citation


def test_the_citation_file_agrees_with_the_package():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    entries = dict(line.strip(" -").split(": ", 1) for line in lines if ": " in line)
    title = entries["title"].strip('"')
    assert entries["version"] == sourcesink.__version__
    assert references.how_to_cite(None).startswith(f"{entries['name']}. {title}.")
