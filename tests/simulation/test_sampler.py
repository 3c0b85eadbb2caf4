"""Random draws on whole animals, against their exact distributions."""

import numpy as np
import pytest
from scipy import stats

from sourcesink import run
from sourcesink.simulation import poisson_tables
from sourcesink.simulation.kernels import mixed
from sourcesink.simulation.sampler import WholeAnimals

LEAST_P = 1e-3
"""The draws are seeded, and a wrong distribution gives a far smaller P than this."""


@pytest.fixture
def sampler():
    return WholeAnimals(np.random.SeedSequence(1))


def p_of_fit(sample, distribution):
    """P of a χ² test over about twenty cells of equal chance."""
    edges = np.unique(distribution.ppf(np.linspace(0.02, 0.98, 20)))
    expected = np.diff([0, *distribution.cdf(edges), 1]) * len(sample)
    observed = np.bincount(np.searchsorted(edges, sample), minlength=len(expected))
    assert not observed[expected == 0].any()
    return stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize(
    ("n", "p"),
    [
        (1, 0.3),
        (7, 0.9),
        (53, 0.5),
        (100, 0.025),
        (107, 0.6),
        (799, 0.1),
        (5000, 0.37),
        (10**9, 1e-8),
    ],
)
def test_binomial_draws(sampler, n, p):
    sample = sampler.binomial(np.full(60_000, float(n)), np.array(p))
    assert p_of_fit(sample, stats.binom(n, p)) > LEAST_P


@pytest.mark.parametrize("mean", [0.05, 0.3, 7.99, 8, 37.5, 120, 255.9, 256, 1234.56, 3000, 1e9])
def test_poisson_draws(sampler, mean):
    sample = sampler.poisson(np.full(60_000, float(mean)))
    assert p_of_fit(sample, stats.poisson(mean)) > LEAST_P


@pytest.mark.parametrize("table", [poisson_tables.coarse(), poisson_tables.fine()])
def test_the_alias_tables_hold_the_poisson_distribution(table):
    rows, cells = table.chance.shape
    for row in range(rows):
        as_alias = np.bincount(table.alias[row], 1 - table.chance[row], minlength=cells)
        exact = stats.poisson(row * table.step)
        counts = table.lowest[row] + np.arange(cells)
        held = (table.chance[row] + as_alias) / cells
        np.testing.assert_allclose(held, exact.pmf(counts), atol=1e-12, rtol=0)
        assert exact.cdf(counts[0] - 1) + exact.sf(counts[-1]) < 1e-13


@pytest.mark.parametrize(
    ("counts", "most"),
    [
        ([3, 1, 2], 4),
        ([3, 1, 2], 5),
        ([3, 0, 9], 1),
        ([90, 0, 130], 200),
        ([90, 40, 130], 30),
        ([4000, 9000, 7], 6000),
    ],
)
def test_the_ceiling_is_hypergeometric(sampler, counts, most):
    crowd = np.tile(np.array(counts, float)[:, None, None], 40_000)
    kept = sampler.choose(crowd, np.array([[most]]))[:, 0]
    assert (kept.sum(axis=0) == most).all()
    for group in (0, 2):
        assert p_of_fit(kept[group], stats.hypergeom(sum(counts), counts[group], most)) > LEAST_P


def test_the_ceiling_beyond_32_bits(sampler):
    crowd = np.tile(np.array([1e12, 3e12])[:, None, None], 500)
    kept = sampler.choose(crowd, np.array([[2e12]]))[:, 0]
    assert (kept.sum(axis=0) == 2e12).all()
    variance = 2e12 * (1 / 4) * (3 / 4) / 2  # halved, since half of all are drawn
    assert stats.kstest(kept[0], stats.norm(5e11, variance**0.5).cdf).pvalue > LEAST_P


@pytest.mark.parametrize("n", [12, 300, 5000])
def test_moves_are_multinomial(sampler, n):
    shares = np.array([0.6, 0.0, 0.1, 0.05, 0.25])
    sent = sampler.allot(np.full(40_000, float(n)), shares[:, None])
    assert (sent.sum(axis=0) == n).all()
    assert not sent[1].any()
    for group in ([0], [2], [4], [2, 3]):
        assert p_of_fit(sent[group].sum(axis=0), stats.binom(n, shares[group].sum())) > LEAST_P


@pytest.mark.parametrize("n", [12, 300, 5000])
def test_moves_along_links_are_multinomial(n):
    patches = {name: {"birth": 0, "death": 0} for name in "abcd"}
    patches["a"]["initial"] = n
    matrix = {"a": {"b": 0.1, "c": 0.05, "d": 0.25}, "b": {"a": 0.5}}
    data = {"steps": 1, "replicates": 30_000, "whole_animals": True, "patches": patches}
    sent = run(data | {"dispersal": {"kind": "matrix", "matrix": matrix}}).ledger.abundance[:, 1]
    for group, share in (("a", 0.6), ("b", 0.1), ("d", 0.25), ("bc", 0.15)):
        assert (
            p_of_fit(sent.sel(patch=list(group)).sum("patch").values, stats.binom(n, share))
            > LEAST_P
        )


def after_one_step(n, matrix, patches, cost=0):
    patches = {name: {"birth": 0, "death": 0} | own for name, own in patches.items()}
    dispersal = {"kind": "matrix", "matrix": matrix, "cost": cost}
    data = {"steps": 1, "replicates": n, "whole_animals": True, "patches": patches}
    return run(data | {"dispersal": dispersal}).ledger


def test_only_those_who_leave_risk_the_journey():
    patches = {"a": {"initial": 200}, "b": {}}
    alive = after_one_step(30_000, {"a": {"b": 0.3}}, patches, cost=0.4).abundance[:, 1]
    for group, share in (("a", 0.7), ("b", 0.3 * 0.6), ("ab", 1 - 0.3 * 0.4)):
        sample = alive.sel(patch=list(group)).sum("patch").values
        assert p_of_fit(sample, stats.binom(200, share)) > LEAST_P


def test_arrivals_and_residents_have_the_same_chance_of_a_place():
    patches = {"a": {"initial": 40}, "b": {"initial": 25}, "c": {"initial": 30, "capacity": 50}}
    step = after_one_step(20_000, {"a": {"c": 1}, "b": {"c": 1}}, patches).isel(time=0)
    assert p_of_fit(step.emigrants.sel(patch="a").values, stats.hypergeom(95, 40, 50)) > LEAST_P
    assert p_of_fit(step.immigrants.sel(patch="c").values, stats.hypergeom(95, 65, 50)) > LEAST_P


def test_the_random_bits_are_splitmix64():
    """The published first outputs from the seed 1234567."""
    states = (np.uint64((1234567 + n * 0x9E3779B97F4A7C15) % 2**64) for n in (1, 2))
    assert [mixed(state) for state in states] == [6457827717110365317, 3203168211198807973]


def test_neighbouring_draws_are_independent(sampler):
    sample = sampler.binomial(np.full(400_000, 100.0), np.array(0.3))
    for lag in (1, 2, 255, 256, 257):
        assert abs(np.corrcoef(sample[lag:], sample[:-lag])[0, 1]) < 4 / len(sample) ** 0.5
