"""Draws of capture probability, and of the fates of animals, from one fitted model."""

import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sourcesink.estimation.built_in import is_adult
from sourcesink.estimation.design import Design
from sourcesink.estimation.likelihood import Model
from sourcesink.estimation.projection import catch_on, project
from sourcesink.ledger import Array

LOWEST_CAPTURE = 0.005
"""No draw of a capture probability goes lower, which would multiply a count beyond reason."""
_STAND_IN = 1e-9
"""The weight of an animal that counts only where no real one was caught."""
_VAGUE = 0.5
"""With a larger standard deviation of its log, a chance of capture is not known to a factor 2.7."""
_MUCH_VAGUER = 3
"""Times the site's usual. If all its occasions are vague alike, none can lend to another."""
_UNKNOWN_CAPTURE = (0.1, 0.9)
"""The range drawn from where a site's capture probability is known on no occasion."""


@dataclass(frozen=True)
class Rates:
    """Joint draws for the average animal of each site, at the occasions with an abundance."""

    capture: Array
    """`draw × occasion × site`: the chance of being caught at all, if present."""
    is_borrowed: Array
    """`draw × occasion × site`: whether that is another occasion's, for want of an estimate."""
    fate: Array
    """`draw × interval × site × site`: the chance of being alive in each site at the end."""
    left: Array
    """`draw × interval × site`: that of being alive, having left the study for good."""
    seen_again: Array
    """`draw × occasion × site`: that of being caught on any later occasion."""


def draw_rates(
    model: Model,
    coefficients: Array,
    occasions: Array,
    rng: np.random.Generator,
    *,
    of_residents: bool = False,
) -> Rates:
    """The adults caught stand for those present, each for 1 / p of them."""
    draws = len(coefficients)
    adults = is_adult(model.captures)
    projection = project(_as_residents(model) if of_residents else model, coefficients)

    sites = len(model.captures.sites)
    # In Fortran's order the draws lie side by side, and NumPy is quick along them.
    capture = np.empty((draws, len(occasions), sites), order="F")
    is_unknown = np.zeros((len(occasions), sites), bool)
    fate = np.empty((draws, len(occasions) - 1, sites, sites), order="F")
    within_reach = np.empty_like(fate)
    left = np.empty((draws, len(occasions) - 1, sites), order="F")
    for place, occasion in enumerate(occasions):
        catch = catch_on(model, occasion, _STAND_IN, among=adults)
        cases = catch.cases
        if of_residents:
            # Transients spoil the estimate of a first capture, so that of a recapture serves.
            cases = cases._replace(is_marked=np.ones_like(cases.is_marked))
        p = projection.catchability(cases)
        has_no_estimate = np.asarray(~(p > 0).all(axis=0))
        is_unknown[place] = _at_any_real_animal(has_no_estimate, catch.animals, catch.at_site)
        present = catch.animals / np.where(p > 0, p.clip(LOWEST_CAPTURE), 1)
        present_by_site = (catch.at_site.T @ present.T).T
        capture[:, place] = (catch.animals @ catch.at_site) / present_by_site

        if place + 1 < len(occasions):
            fates = projection.fates(cases, until=occasions[place + 1])
            shares = present / present_by_site[:, cases.site]
            fate[:, place] = _by_origin(fates.alive, shares, catch.at_site)
            within_reach[:, place] = _by_origin(fates.present, shares, catch.at_site)
            left[:, place] = _by_origin(fates.left, shares, catch.at_site).sum(axis=2)

    seen_again = _seen_again(np.where(is_unknown, 0, capture), fate, within_reach)
    is_borrowed = is_unknown | _is_confounded(model, occasions) | _is_vague(capture, is_unknown)
    _borrow(capture, is_borrowed, rng)
    return Rates(capture, np.broadcast_to(is_borrowed, capture.shape), fate, left, seen_again)


def _by_origin(fate: Array, shares: Array, at_site: Array) -> Array:
    """`draw × origin × site`, from `draw × kind × site` and each kind's share of its origin."""
    return np.asarray((at_site.T @ (shares.T * fate.T)).T)


def _at_any_real_animal(applies: Array, animals: Array, at_site: Array) -> Array:
    """For each site, whether it applies to any of its kinds. A stand-in counts only alone."""
    return np.asarray((applies * animals) @ at_site > np.sqrt(_STAND_IN) * (animals @ at_site))


def _as_residents(model: Model) -> Model:
    """The same model, in which the newly marked have the rates of those marked an interval ago."""
    residents = copy.copy(model)
    residents.designs = [_without_first_interval(design) for design in model.designs]
    return residents


def _without_first_interval(design: Design) -> Design:
    rows = design.rows
    if "age" not in design.formula.variables or not (rows["age"] > 0).any():
        return design
    is_new_adult = (rows["age"] == 0) & (rows.get("young", 0) == 0)
    age = np.where(is_new_adult, rows["age"][rows["age"] > 0].min(), rows["age"])
    linear = design.linear_for(rows | {"age": age}, len(age))
    # No resident speaks for the first occasion, if each has a rate of its own for them.
    lacks_estimate = np.isnan(linear.matrix).any(axis=1, keepdims=True)
    matrix = np.where(lacks_estimate, design.linear.matrix, linear.matrix)
    changed = copy.copy(design)
    changed.linear = design.linear._replace(matrix=matrix)
    return changed


def _seen_again(capture: Array, fate: Array, within_reach: Array) -> Array:
    """Backwards from the last occasion: caught on the next, or missed there and seen later."""
    seen = np.zeros_like(capture)
    for place in reversed(range(fate.shape[1])):
        caught_next = within_reach[:, place] * capture[:, place + 1, None, :]
        seen_later = (fate[:, place] - caught_next) * seen[:, place + 1, None, :]
        seen[:, place] = (caught_next + seen_later).sum(axis=2)
    return seen


def _is_confounded(model: Model, occasions: Array) -> Array:
    """`occasion × site`: whether capture has a value of its own there, which no data measure.

    On the last occasion, one visit cannot tell animals that were missed from those that died. A
    model may seem to, by assuming an ordinary survival, but a bad year then becomes a low chance
    of capture, and so a crowd of animals. Before the first occasion none is marked.
    """
    captures = model.captures
    confounded = np.zeros((len(occasions), len(captures.sites)), bool)
    variables = model.capture.formula.variables
    visits = captures.visits
    has_own_visits = visits is not None and len(set(visits.labels)) == len(visits.labels)
    if "time" not in variables and not ("visit" in variables and has_own_visits):
        return confounded

    ends = np.flatnonzero(captures.sampled_sites.any(axis=1))[[0, -1]]
    for place in np.flatnonzero(np.isin(occasions, ends)):
        confounded[place] = True
        if visits is not None:
            effort = (
                np.ones((len(visits.labels), 1)) if captures.effort is None else captures.effort
            )
            is_made = (visits.occasion == occasions[place]) & visits.sampled.any(axis=0)
            confounded[place] = (effort[is_made] > 0).sum(axis=0) < 2
    return confounded


def _is_vague(capture: Array, is_unknown: Array) -> Array:
    """`occasion × site`: whether the data say far less of capture than on the site's others."""
    spread = np.log(capture).std(axis=0)
    usual = pd.DataFrame(spread).mask(is_unknown).median().fillna(0).to_numpy()
    return np.asarray((spread > _VAGUE) & (spread > _MUCH_VAGUER * usual))


def _borrow(capture: Array, borrowed: Array, rng: np.random.Generator) -> None:
    """Each draw takes another occasion's value at the same site, so their spread is carried."""
    draws = len(capture)
    for place, site in np.argwhere(borrowed):
        lenders = np.flatnonzero(~borrowed[:, site])
        if len(lenders):
            picked = rng.choice(lenders, draws)
            capture[:, place, site] = capture[np.arange(draws), picked, site]
        else:
            capture[:, place, site] = rng.uniform(*_UNKNOWN_CAPTURE, draws)
