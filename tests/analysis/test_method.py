import pandas as pd

from sourcesink import analyze
from sourcesink.analysis.method import verdicts_of


def test_the_verdicts_are_those_of_analyze(study, analysis):
    pd.testing.assert_frame_equal(verdicts_of(study.captures), analysis.sites, check_exact=True)


def test_options_mean_what_they_do_in_analyze(study):
    options = {"draws": 150, "seed": 7}
    expected = analyze(study.captures, **options).sites
    pd.testing.assert_frame_equal(
        verdicts_of(study.captures, **options), expected, check_exact=True
    )
