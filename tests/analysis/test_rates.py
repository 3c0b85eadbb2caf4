import numpy as np

import sourcesink
from field_records import by_occasion, field_records
from studies import QUICK, is_finite


def test_inestimable_capture_probabilities_are_borrowed(study):
    result = sourcesink.analyze(study.captures, survival="site*time", capture="site*time")
    assert any("occasions 1 and 9" in note for note in result.notes)
    last = result.abundance.query("time == 9")
    assert list(last.upper - last.lower < last.abundance) == [True, True]
    assert is_finite(result.sites)


def test_a_bad_last_year_does_not_become_a_crowd():
    """Most die before the last occasion, which a constant survival reads as a low capture."""
    survival = np.full((7, 1), 0.7)
    survival[-2] = 0.15
    field = field_records(occasions=7, survival=survival, recruits=0.3, capture=0.7)

    result = sourcesink.analyze(field.records, **QUICK | {"capture": "site + time"})

    np.testing.assert_allclose(by_occasion(result.abundance)[-1], field.residents[-1], rtol=0.3)
    assert "source" not in set(result.sites.verdict)
