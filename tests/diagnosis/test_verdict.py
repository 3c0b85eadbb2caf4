import numpy as np
import pytest
from scipy import stats

from sourcesink.diagnosis.verdict import Observed, long_run, long_run_from, verdict
from sourcesink.ledger import make_ledger


def exact_ledger(log_growth):
    """One site, counted without error, and with too many animals for chance to matter."""
    abundance = 1e9 * np.exp(np.append(0, log_growth.cumsum()))[None, :, None]
    none = np.zeros((1, len(log_growth), 1))
    columns = {
        "abundance": abundance,
        "births": abundance[:, 1:],
        "deaths": abundance[:, :-1],
        "lost": none,
        "emigrants": none,
        "immigrants": none,
    }
    return make_ledger(columns, range(len(log_growth) + 1), ["a"])


def test_without_count_error_the_interval_is_students():
    """Far from the prior's scale its density falls as 1/σ², which adds one degree of freedom."""
    intervals = 12
    logs = np.random.default_rng(5).normal(0.1, 0.6, intervals)
    (run,) = long_run(exact_ledger(logs), None, np.random.default_rng(0))

    levels = [0.025, 0.5, 0.975]
    students = stats.t(df=intervals, loc=logs.mean(), scale=logs.std() / np.sqrt(intervals))
    np.testing.assert_allclose(np.quantile(run.at(0), levels), students.ppf(levels), atol=0.012)


@pytest.mark.parametrize(
    ("p_source", "expected"),
    [(0.025, "sink"), (0.026, "undecided"), (0.974, "undecided"), (0.975, "source")],
)
def test_a_verdict_needs_the_95_percent_interval_to_exclude_1(p_source, expected):
    assert verdict(p_source) == expected


@pytest.mark.parametrize("variation", [0, 0.15])
def test_the_posterior_is_that_of_the_documented_prior(variation):
    """By plain integration: no variation with a chance of 1/3, and else a half-Cauchy of 0.25."""
    error = 0.06
    logs = np.random.default_rng(3).normal(0.02, np.hypot(variation, error), 8)
    means = np.linspace(-1, 1, 2001)
    sigmas = np.append(np.zeros(250), stats.halfcauchy(scale=0.25).ppf(np.arange(0.5, 500) / 500))
    deviations = logs - means[:, None, None]
    density = stats.norm.pdf(deviations, scale=np.hypot(sigmas, error)[:, None]).prod(axis=2)
    below = density.sum(axis=1).cumsum() / density.sum()

    observed = Observed(logs, error**2 * np.eye(8), duration=np.ones(8), events=None)
    (run,) = long_run_from([observed], np.random.default_rng(0))
    levels = [0.025, 0.5, 0.975]
    expected = np.interp(levels, below, means)
    np.testing.assert_allclose(np.quantile(run.ordinary, levels), expected, atol=0.004)
