"""What threatens the verdicts, and what was done about the gaps in a study."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sourcesink.analysis.account import account
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.findings import (
    CaptureBorrowed,
    DoubtInBestModel,
    Flag,
    FlaggedIntervals,
    LackOfFit,
    LeaversCredited,
    NeedsRecruitsToStay,
    OnlyPresentCounted,
    RatesPerUnitOfTime,
    ResidentsCounted,
    ThinSitesBorrowCapture,
    UnseenMovesClosed,
    WholeYearsCompared,
    YearNotGiven,
)
from sourcesink.analysis.flags import flag_intervals
from sourcesink.analysis.models import Models
from sourcesink.analysis.study import Study
from sourcesink.analysis.verdicts import Basis, Verdicts
from sourcesink.captures.model import Captures
from sourcesink.diagnosis.growth import log_growth
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.estimation.components import FitChecks
from sourcesink.estimation.findings import HiddenColumn, doubts
from sourcesink.findings import Finding
from sourcesink.ledger import Array

_PARTS_OF_A_STEP = 4
"""A step is cut into so many to let its recruits move before they are counted."""


def review(
    study: Study,
    checks: FitChecks,
    models: Models,
    budget: Budget,
    verdicts: Verdicts,
    estimates: pd.DataFrame,
) -> list[Finding]:
    """The findings, in the order in which they are told. `estimates` are the best model's."""
    return [
        *_cautions_on_fit(checks, models),
        *_cautions_on_sites(study, budget, verdicts),
        *_notes_on_input(study, models),
        *_notes_on_budget(study.captures, budget),
        *_notes_on_models(models, estimates),
    ]


def _cautions_on_fit(checks: FitChecks, models: Models) -> Iterator[Finding]:
    unexplained = checks.under(models.best.model.formulas).failures
    if unexplained:
        yield LackOfFit(tuple(unexplained), models.c_hat)


def _cautions_on_sites(study: Study, budget: Budget, verdicts: Verdicts) -> Iterator[Finding]:
    """Features of the design that a verdict may owe more to than to the habitat."""
    captures = study.captures
    is_decided = verdicts.sites["verdict"].to_numpy() != Verdict.UNDECIDED
    on_budget = verdicts.sites["basis"].to_numpy() == Basis.BUDGET
    if not (is_decided & on_budget).any():
        return
    grows = np.sign(np.log(verdicts.sites["window_growth"].to_numpy()))
    grows_if_recruits_move = np.sign(_log_growth_if_recruits_move(captures, budget))
    would_flip = grows * grows_if_recruits_move < 0

    for site, name in enumerate(captures.sites):
        if is_decided[site] and would_flip[site] and on_budget[site]:
            yield NeedsRecruitsToStay(name)


def _log_growth_if_recruits_move(captures: Captures, budget: Budget) -> Array:
    """Each site's total, if recruits moved within a step as readily as adults do."""
    abundance = budget.best["abundance"].values
    left = np.median(budget.left, axis=0)[None]
    ledger = account(
        captures, budget.occasions, abundance, budget.best_fate, _PARTS_OF_A_STEP, left
    )
    return np.asarray((log_growth(ledger)[0] * budget.watched).sum(axis=0))


def _notes_on_input(study: Study, models: Models) -> Iterator[Finding]:
    yield from study.findings
    timescale = study.timescale
    if timescale.has_seasons:
        yield WholeYearsCompared(timescale.unit.steps)
    if timescale.hides_seasons:
        yield YearNotGiven(len(study.captures.occasions))
    if study.counts is not None:
        yield from study.counts.findings
    for design in models.best.model.designs:
        for finding in design.findings:
            # The search means the built-in variables, whatever columns the user has.
            if design.parameter in models.given or not isinstance(finding, HiddenColumn):
                yield finding


def _notes_on_budget(captures: Captures, budget: Budget) -> Iterator[Finding]:
    for flag, marked in flag_intervals(captures, budget).items():
        # Borrowing has a note of its own, which names the occasions.
        if marked.any() and flag is not Flag.CAPTURE_BORROWED:
            yield FlaggedIntervals(flag, flagged=int(marked.sum()), total=marked.size)
    borrowed = budget.occasions[budget.guessed.any(axis=1)]
    if len(borrowed):
        yield CaptureBorrowed(tuple(captures.occasions[t] for t in borrowed), budget.of_residents)
    if budget.of_residents:
        yield ResidentsCounted()
    if budget.left.any():
        yield LeaversCredited(float(budget.left.mean()))
    if captures.step != 1:
        yield RatesPerUnitOfTime(captures.step)


def _notes_on_models(models: Models, estimates: pd.DataFrame) -> Iterator[Finding]:
    for doubt in doubts(models.best, estimates):
        yield DoubtInBestModel(doubt)
    yield from models.fitted.findings
    if models.closed_moves:
        yield UnseenMovesClosed()
    if models.lent_capture:
        sites = tuple(dict(fix.where)["site"] for fix in models.lent_capture)
        yield ThinSitesBorrowCapture(sites, models.lent_capture[0].value)
    if models.best.model.formulas.absence != "none":
        yield OnlyPresentCounted()
