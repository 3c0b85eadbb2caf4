"""Where the search for a model starts, and what it may add, given the design of the study."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from sourcesink.analysis.seasons import timescale_of
from sourcesink.analysis.support import young_show_their_catchability
from sourcesink.captures.model import Captures
from sourcesink.estimation.built_in import has_column
from sourcesink.estimation.spec import PARAMETERS, Formulas
from sourcesink.estimation.steps import Step, quoted, terms_of, with_term

_MOST_SITES_PAIRED = 4
"""With more sites, a movement rate for each pair has to earn its many coefficients."""
_NEW = "I(age == 0)"
"""Transients leave at once, so they change only the rates of the newly marked."""
_EFFORT = "log(effort)"
"""If each unit of effort is a separate try, the odds of capture are near a power of it."""
_VISITS_FOR_CLASSES = 3
"""With fewer in every occasion, hidden classes cannot be told from absence or trap response."""
_CLEAR_GAIN = 4
"""In AICc. Without visits, classes that the data do not clearly show give wild draws."""
_OCCASIONS_FOR_A_TREND = 5
"""With fewer, a trend is much the same as a rate for each occasion."""


def _has_own_times(formulas: Formulas, step: Step) -> bool:
    """Whether the step is a pattern in time, for a rate that has a value for each occasion."""
    is_pattern = step.term.removeprefix("site:") in ("trend", "season")
    return is_pattern and "time" in terms_of(getattr(formulas, step.parameter))


class Terms(NamedTuple):
    """Terms that enter a model together."""

    steps: tuple[Step, ...]

    def has_parameters_in(self, formulas: Formulas) -> bool:
        return all(getattr(formulas, step.parameter) is not None for step in self.steps)

    def can_extend(self, formulas: Formulas) -> bool:
        are_new = all(step.can_extend(formulas) for step in self.steps)
        adds_little = any(_has_own_times(formulas, step) for step in self.steps)
        return are_new and not adds_little and self.has_parameters_in(formulas)

    def applied_to(self, formulas: Formulas) -> Formulas:
        for step in self.steps:
            formulas = with_term(formulas, step.parameter, step.term)
        return formulas


class Switch(NamedTuple):
    """A change of design, from one value of a model's option to another."""

    option: str
    before: object
    after: Any
    least_gain: float = -np.inf
    """In AICc. With less, the model is left out altogether, and gets no weight."""

    def can_extend(self, formulas: Formulas) -> bool:
        return bool(getattr(formulas, self.option) == self.before)

    def applied_to(self, formulas: Formulas) -> Formulas:
        formulas = formulas._replace(**{self.option: self.after})
        if self.option == "mixture":
            return with_term(formulas, "capture", "mixture")
        return formulas


Change = Terms | Switch


def starting_models(captures: Captures, given: Mapping[str, Any]) -> list[Formulas]:
    """The usual first model, and then simpler ones in case it does not converge."""
    usual = _usual_start(captures)
    plain_moves = usual._replace(movement="1")
    starts = [usual, plain_moves, plain_moves._replace(capture="1")]
    return [_as_given(start, given).completed(captures) for start in starts]


def _as_given(start: Formulas, given: Mapping[str, Any]) -> Formulas:
    formulas = start._replace(**given)
    if "capture" not in given and formulas.mixture != 1 and not formulas.uses("mixture"):
        return with_term(formulas, "capture", "mixture")
    return formulas.with_classes_in_use()


def _usual_start(captures: Captures) -> Formulas:
    """Site differences are the question, so equal rates would decide the answer in advance."""
    if len(captures.sites) == 1:
        start = Formulas(survival="1", capture="1", movement="1")
    elif len(captures.sites) <= _MOST_SITES_PAIRED:
        start = Formulas(survival="site", capture="site", movement="site:to")
    else:
        start = Formulas(survival="site", capture="site", movement="site")

    if _effort_varies(captures):
        start = with_term(start, "capture", _EFFORT)
    if captures.young is not None:
        # Nor may the young of all sites be taken to fare alike.
        start = with_term(start, "survival", f"{start.survival}:young".removeprefix("1:"))
        if len(captures.sites) > 1:
            start = with_term(start, "movement", f"{start.movement}:young")
        # Equal catchability would decide how many young there are.
        if young_show_their_catchability(captures):
            start = with_term(start, "capture", "young")
    return start


def _effort_varies(captures: Captures) -> bool:
    effort = captures.effort
    return captures.effort_given and effort is not None and len(np.unique(effort[effort > 0])) > 1


def changes_for(
    captures: Captures, given: Mapping[str, Any], *, suspects_transients: bool
) -> list[Change]:
    """All that the search may do, apart from changing what the user gave."""
    steps = [
        *_of_any_study(captures),
        *_of_time(captures),
        *_of_sampling(captures),
        *_of_the_young(captures),
        *_of_the_dead(captures),
    ]
    bundles: list[tuple[Step, ...]] = [(step,) for step in steps]
    if suspects_transients:
        bundles += _of_transients(captures)

    changes: list[Change] = []
    for bundle in bundles:
        free = tuple(step for step in bundle if step.parameter not in given)
        if free:
            changes.append(Terms(free))
    return changes + [switch for switch in _designs(captures, given) if switch.option not in given]


def _also_by_site(parameter: str, term: str) -> list[Step]:
    return [Step(parameter, term), Step(parameter, f"site:{term}", after=(term,))]


def _of_any_study(captures: Captures) -> Iterator[Step]:
    if len(captures.sites) > _MOST_SITES_PAIRED:
        yield from _also_by_site("movement", "to")
    for name in captures.pair_covariates:
        yield Step("movement", quoted(name))

    numeric = [quoted(name) for name, grid in captures.covariates.items() if grid.dtype != object]
    for parameter in PARAMETERS:
        if "group" in captures.traits:
            yield Step(parameter, "group")
        for covariate in numeric:
            yield Step(parameter, covariate)
            yield Step(parameter, f"site:{covariate}")


def _of_time(captures: Captures) -> Iterator[Step]:
    yield from _also_by_site("survival", "time")
    yield from _also_by_site("capture", "time")
    # A slow drift in catchability passes for growth, and is too slight to earn a rate for each
    # occasion.
    if _allows_a_trend(captures):
        yield Step("capture", "trend")
        yield Step("capture", "site:trend")

    timescale = timescale_of(captures)
    do_seasons_recur = timescale.has_seasons and captures.clock[-1] > timescale.unit.steps
    if captures.cycle is not None and do_seasons_recur:
        yield from _also_by_site("survival", "season")
        yield from _also_by_site("capture", "season")
        yield Step("movement", "season")


def _allows_a_trend(captures: Captures) -> bool:
    return len(captures.occasions) >= _OCCASIONS_FOR_A_TREND and not has_column(captures, "trend")


def _of_sampling(captures: Captures) -> Iterator[Step]:
    if _effort_varies(captures):
        yield Step("capture", "effort")
    if captures.visits is None:
        return
    yield from _also_by_site("capture", "visit")
    yield from _also_by_site("capture", "recapture")
    yield from _also_by_site("capture", "marked")
    labels = captures.visits.labels
    if len(set(labels)) < len(labels):
        yield Step("capture", "time:visit", after=("time",))


def _of_the_young(captures: Captures) -> Iterator[Step]:
    if captures.young is None:
        return
    if captures.visits is not None or captures.maturity > 1:
        yield from _also_by_site("capture", "young")
    if captures.maturity > 1:
        # The first step of life is usually the hardest, and the one in which the young disperse.
        yield from _also_by_site("survival", f"young:{_NEW}")
        yield from _also_by_site("movement", f"young:{_NEW}")


def _of_the_dead(captures: Captures) -> Iterator[Step]:
    if captures.recovered is None:
        return
    yield Step("recovery", "time")
    for parameter in ("recovery", "fidelity"):
        yield Step(parameter, "site")
        if captures.young is not None:
            yield Step(parameter, "young")
        elif "group" in captures.traits:
            yield Step(parameter, "group")


def _of_transients(captures: Captures) -> list[tuple[Step, ...]]:
    """With visits, they also seem hard to catch, as each is there for one visit only."""
    parameters = ["survival"]
    if captures.visits is not None:
        parameters.append("capture")
    refinements = [f"site:{_NEW}", f"time:{_NEW}"]
    if _allows_a_trend(captures):
        refinements += [f"trend:{_NEW}", f"site:trend:{_NEW}"]

    bundles = [tuple(Step(parameter, _NEW) for parameter in parameters)]
    for term in refinements:
        bundles.append(tuple(Step(parameter, term, after=(_NEW,)) for parameter in parameters))
    return bundles


def _designs(captures: Captures, given: Mapping[str, Any]) -> Iterator[Switch]:
    if captures.recovered is not None:
        yield Switch("fidelity", None, "1")
    # Both stand in for terms of capture, so a user who gives its formula has chosen.
    if "capture" in given:
        return
    if captures.visits is not None:
        yield Switch("absence", "none", "random")
        yield Switch("absence", "random", "markov")
        if np.bincount(captures.visits.occasion).max() >= _VISITS_FOR_CLASSES:
            yield Switch("mixture", 1, 2)
    elif captures.young is not None:
        # Adults that were caught are the bolder ones, and young from the nest are not. Were all
        # taken to be alike, the shy young would pass for dead.
        yield Switch("mixture", 1, 2, least_gain=_CLEAR_GAIN)
