"""Catchability and fates for batches of draws, against the plain recursion."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import designs
import oracle
from sourcesink.estimation.projection import catch_on, project
from sourcesink.estimation.setting import Animals
from sourcesink.likelihood.observations import Cases

SITE = 0
"""The one that random studies always sample."""


def plain_catchability(captures, rates, record, marking, occasion):
    """For each hidden class."""
    never = oracle.Animal(record, "0" * len(oracle.occasion_of_visits(captures)))
    here = {oracle.Alive("here", SITE, hidden): 1.0 for hidden in range(len(rates.shares))}
    missed = oracle.observe(here, never, marking, occasion, captures, rates)
    return 1 - np.array(list(missed.values()))


def plain_shares(captures, rates, catchability):
    """Among the animals present. Without visits, those of the model are among the caught."""
    shares = np.array(rates.shares)
    if captures.visits is None:
        shares = shares / catchability
    return shares / shares.sum()


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([0, 1]))
def test_catchability_and_fates_match_the_plain_recursion(seed, marking):
    model, point = designs.random_model(seed, occasions=5)
    captures = model.captures
    if captures.visits is None and "age" in model.capture.keys:
        marking = 0  # the chance of capture at marking is then borrowed, which the oracle is not
    marked_then = np.flatnonzero(
        (Animals.of(captures).marking == marking) & (captures.pattern == 0)
    )
    assume(len(marked_then) > 0)
    record = marked_then[0]
    draws = np.array([point, -point])
    projection = project(model, draws)
    cases = Cases(*np.array([[record], [1], [SITE]]), is_marked=np.array([marking < 1]))

    catchability = projection.catchability(cases)
    fates = projection.fates(cases, until=4)

    for draw, coefficients in enumerate(draws):
        rates = designs.rates_for_oracle(model, coefficients)
        by_class = plain_catchability(captures, rates, record, marking, occasion=1)
        shares = plain_shares(captures, rates, by_class)
        assert catchability[draw, 0] == pytest.approx(shares @ by_class)

        chances = {oracle.Alive("here", SITE, hidden): share for hidden, share in enumerate(shares)}
        for now in range(1, 4):
            chances.pop(oracle.FOUND, None)
            chances = oracle.live_through(chances, record, marking, now, captures, rates)
        totals = Counter()
        for state, chance in chances.items():
            if isinstance(state, oracle.Alive):
                totals[state.where, state.site] += chance
        for site in range(len(captures.sites)):
            here = totals["here", site]
            assert fates.present[draw, 0, site] == pytest.approx(here)
            assert fates.alive[draw, 0, site] == pytest.approx(here + totals["away", site])
            assert fates.left[draw, 0, site] == pytest.approx(totals["left", site])


@pytest.mark.parametrize("seed", range(5))
def test_a_catch_holds_every_animal_caught(seed):
    model, _ = designs.random_model(seed, occasions=4)
    captures = model.captures
    for occasion in range(4):
        catch = catch_on(model, occasion)
        is_new = ~catch.cases.is_marked
        np.testing.assert_allclose(catch.animals @ catch.at_site, captures.caught()[occasion])
        new = captures.caught(captures.is_first)[occasion]
        np.testing.assert_allclose((catch.animals * is_new) @ catch.at_site, new)


@pytest.mark.parametrize("seed", range(4))
def test_chances_too_many_to_keep_give_the_same_fates(seed, monkeypatch):
    model, point = designs.random_model(seed, occasions=5)
    draws = np.array([point, -point])
    cases = catch_on(model, 1).cases
    kept = project(model, draws).fates(cases, until=3)
    monkeypatch.setattr("sourcesink.likelihood.projection._MOST_CHANCES_KEPT", 0)
    np.testing.assert_allclose(project(model, draws).fates(cases, until=3), kept, rtol=1e-12)
