"""A forward search over terms and designs, made quick enough to run without being asked for."""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sourcesink import progress
from sourcesink.analysis.candidates import Change, Switch, Terms
from sourcesink.errors import ConvergenceError
from sourcesink.estimation.descent import descend
from sourcesink.estimation.findings import CandidateFailed
from sourcesink.estimation.likelihood import Model
from sourcesink.estimation.optimise import Optimum, maximise, one_thread
from sourcesink.estimation.selection import ModelSet
from sourcesink.estimation.spec import Formulas
from sourcesink.estimation.starts import from_related

_HOPELESS = 8
"""A change that worsens AICc by this has under 2% of the weight, and is not tried again."""
_MANY_MORE = 30
"""A candidate that adds more coefficients than this is first fitted roughly."""
_ROUGH = 1e-6
"""A rough descent stops when a step gains less than this share of the likelihood's log."""
_ROUGH_SLACK = 10
"""In AICc, well above what a full descent could still gain."""
_SEVERAL_STARTS = 3
"""For the best model, and for a new design, whose likelihood may have other peaks."""
_NOT_CONVERGED = "It did not converge."
"""In place of the optimiser's message, which advises an option that `analyze` lacks."""


class _Position(NamedTuple):
    fit: Optimum
    changes: tuple[Change, ...]
    """Those that lead to it from the first model."""


def search(models: ModelSet, starts: Sequence[Formulas], changes: Sequence[Change]) -> None:
    """From the first of `starts` that converges, make the best change until none helps.

    Hidden states make every fit several times slower, so terms are settled before designs. A
    design may then explain what some term stood in for, and that term is dropped again.
    """
    first = _first_that_converges(models, starts)
    terms = [change for change in changes if isinstance(change, Terms)]
    with_terms = _forward(models, _Position(first, ()), terms, "Comparing models")

    # The terms of a parameter that the model lacks have had no turn yet.
    waiting = [change for change in terms if not change.has_parameters_in(first.model.formulas)]
    designs = [change for change in changes if isinstance(change, Switch)]
    best = _forward(models, with_terms, [*designs, *waiting], "Comparing designs")
    if best is not with_terms:
        best = _backward(models, first.model.formulas, best, with_terms.changes)
    if best.fit is not first:
        _confirm(models, best.fit)


def _forward(models: ModelSet, best: _Position, changes: Sequence[Change], task: str) -> _Position:
    for round_number in itertools.count(1):
        formulas = best.fit.model.formulas
        open_changes = [change for change in changes if change.can_extend(formulas)]
        label = f"{task}, round {round_number}"
        contenders = [best]
        for change in progress.track(open_changes, label, len(open_changes)):
            fit = _fit_beside(models, change.applied_to(formulas), best.fit)
            gain = -math.inf if fit is None else models.score(best.fit) - models.score(fit)
            if fit is not None and isinstance(change, Switch) and gain < change.least_gain:
                del models.fits[fit.model.formulas]
                fit = None
            if fit is None or gain < -_HOPELESS:
                changes = [other for other in changes if other != change]
            else:
                contenders.append(_Position(fit, (*best.changes, change)))
        winner = min(contenders, key=lambda position: models.score(position.fit))
        if winner is best:
            break
        best = winner
    return best


def _backward(
    models: ModelSet, first: Formulas, best: _Position, doubtful: Sequence[Change]
) -> _Position:
    """Undo each doubtful change in turn, the latest first, unless the model is worse without it."""
    for undone in reversed(doubtful):
        formulas = first
        kept = []
        for change in best.changes:
            if change != undone and change.can_extend(formulas):
                formulas = change.applied_to(formulas)
                kept.append(change)
        fit = _fit_beside(models, formulas, best.fit)
        if fit is not None and models.score(fit) < models.score(best.fit):
            best = _Position(fit, tuple(kept))
    return best


def _first_that_converges(models: ModelSet, starts: Sequence[Formulas]) -> Optimum:
    *earlier, simplest = dict.fromkeys(starts)
    for formulas in earlier:
        try:
            return models.fit(formulas)
        except ConvergenceError:
            models.findings.append(CandidateFailed(formulas.label(models.captures), _NOT_CONVERGED))
    try:
        return models.fit(simplest)
    except ConvergenceError:
        raise ConvergenceError(
            f"The model {simplest.label(models.captures)} did not converge, so there is no "
            "result. Give simpler formulas, or join the sites that have few captures."
        ) from None


def _fit_beside(models: ModelSet, formulas: Formulas, parent: Optimum) -> Optimum | None:
    """A fit that starts at its parent's rates. None if it is the same model, or is left out."""
    return models.fit_beside(formulas, parent, partial(_fit_unless_hopeless, models))


def _fit_unless_hopeless(models: ModelSet, model: Model, parent: Optimum) -> Optimum | None:
    if model.k > parent.model.k + _MANY_MORE and _is_hopeless(models, model, parent):
        return None
    is_new_design = model.setting.states != parent.model.setting.states
    starts = _SEVERAL_STARTS if is_new_design else 1
    try:
        return maximise(model, models.seed, starts, near=parent, settle=False)
    except ConvergenceError:
        raise ConvergenceError(_NOT_CONVERGED) from None


def _is_hopeless(models: ModelSet, model: Model, parent: Optimum) -> bool:
    """From a rough fit, which spares a large model its Hessian."""
    with one_thread():
        start = from_related(model, parent.model, parent.coefficients)
        rough = descend(model, start, _ROUGH, model.information)
    gain = (parent.neg2lnl - 2 * rough.value) / models.c_hat
    return 2 * (model.k - parent.model.k) - gain > _HOPELESS + _ROUGH_SLACK


def _confirm(models: ModelSet, best: Optimum) -> None:
    """Look for a higher peak from other starts, since this model is to carry the most weight."""
    try:
        again = maximise(best.model, models.seed, _SEVERAL_STARTS, near=best)
    except ConvergenceError:
        return  # the peak already found stands
    models.fits[best.model.formulas] = again
