"""Choosing among models: AICc tables, likelihood-ratio tests and forward stepwise search."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sourcesink import progress
from sourcesink.captures.model import Captures
from sourcesink.errors import ConvergenceError, InputError
from sourcesink.estimation.design import Design
from sourcesink.estimation.findings import CandidateFailed, CandidateTooLarge
from sourcesink.estimation.likelihood import Model
from sourcesink.estimation.optimise import Optimum, maximise
from sourcesink.estimation.spec import Fix, Formulas
from sourcesink.estimation.steps import Step, with_term
from sourcesink.findings import Finding
from sourcesink.likelihood.parameters import DECLARED

_MOST_COEFFICIENTS = 600
"""A search tries no larger model, since it has dozens to fit and each would be slow."""
_RELEASES_PER_COEFFICIENT = 3
"""Nor one with fewer releases than this for each coefficient, which the data cannot support."""
_QUICK_STARTS = 2
"""A candidate starts from its parent's optimum, and once afresh in case that is a dead end.

The winner of each round is fitted again with the full set of starts.
"""
_SCORE_DECIMALS = 3
"""Scores that agree this far differ by the optimiser's error, so the model fitted first leads."""
_WORST_SCORE = 1e300
"""Stands for an infinite AICc, so that the weights are equal, not NaN, if all are infinite."""
_NESTING_SLACK = 0.1
"""A model may beat one that contains it by this much in −2 ln L, through the optimiser's error."""

Method = Callable[[Model, Optimum], Optimum | None]
"""How a search fits a candidate, given its parent's fit. None passes the candidate over."""


class Ranked(NamedTuple):
    fit: Optimum
    weight: float
    """Its Akaike weight (Burnham and Anderson 2002, section 2.9)."""


class ModelSet:
    """The models fitted to one set of captures. Each is fitted once."""

    def __init__(self, captures: Captures, fixes: Sequence[Fix], seed: int, c_hat: float) -> None:
        self.captures = captures
        self.fixes = fixes
        self.seed = seed
        self.c_hat = c_hat
        self.fits: dict[Formulas, Optimum] = {}
        self.findings: list[Finding] = []
        """The candidates that a search left out."""

    def fit(self, formulas: Formulas) -> Optimum:
        formulas = formulas.completed(self.captures, self.fixes)
        if formulas not in self.fits:
            model = Model(self.captures, formulas, self.fixes)
            self.fits[formulas] = maximise(model, self.seed)
        return self.fits[formulas]

    def fit_each(self, models: Sequence[Formulas]) -> None:
        for formulas in progress.track(models, "Fitting models", len(models)):
            self.fit(formulas)

    def fit_beside(self, formulas: Formulas, parent: Optimum, method: Method) -> Optimum | None:
        """Fit a search's candidate, which is a change to the model `parent`, and keep the fit.

        None if the change leaves as many coefficients, or `method` passes the model over. Also
        None, with a note in `findings`, if the model is too large or fails.
        """
        most = min(_MOST_COEFFICIENTS, self.captures.sample_size / _RELEASES_PER_COEFFICIENT)
        try:
            model = Model(self.captures, formulas, self.fixes, like=parent.model)
            if model.k == parent.model.k:
                return None
            if model.k > most:
                self.findings.append(CandidateTooLarge(model.label, model.k))
                return None
            fit = method(model, parent)
        except (InputError, ConvergenceError) as error:
            self.findings.append(CandidateFailed(formulas.label(self.captures), error.marked))
            return None
        if fit is not None:
            self.fits[formulas] = fit
        return fit

    def score(self, fit: Optimum) -> float:
        """AICc, or QAICc if the data are overdispersed. Lower is better."""
        return fit.aicc(self.c_hat)

    def stepwise(self, start: Formulas, steps: Iterable[Step]) -> None:
        """Add the term that lowers the score most, until none does (Johnson 2004)."""
        steps = list(steps)
        best = self.fit(start)
        for round_number in itertools.count(1):
            winner = self._best_extension(best, steps, f"Comparing models, round {round_number}")
            if winner is best:
                return
            best = self._fit_thoroughly(winner)

    def _best_extension(self, current: Optimum, steps: list[Step], label: str) -> Optimum:
        """The best model with one more term, or `current` if it beats them all."""
        formulas = current.model.formulas
        candidates = [
            with_term(formulas, step.parameter, step.term)
            for step in steps
            if step.can_extend(formulas)
        ]
        contenders = [current]
        for candidate in progress.track(candidates, label, len(candidates)):
            fit = self._fit_quickly(candidate, parent=current)
            if fit is not None:
                contenders.append(fit)
        return min(contenders, key=self.score)

    def _fit_quickly(self, formulas: Formulas, parent: Optimum) -> Optimum | None:
        """A fit from few starts; None if the model adds no coefficient or is left out."""
        if formulas in self.fits:
            return self.fits[formulas]
        return self.fit_beside(formulas, parent, self._from_few_starts)

    def _from_few_starts(self, model: Model, parent: Optimum) -> Optimum | None:
        if model.k < parent.model.k:
            return None
        return maximise(model, self.seed, starts=_QUICK_STARTS, near=parent)

    def _fit_thoroughly(self, fit: Optimum) -> Optimum:
        """The model again with the full set of starts, since it is to carry weight."""
        formulas = fit.model.formulas
        if fit.starts <= _QUICK_STARTS:
            self.fits[formulas] = maximise(fit.model, self.seed, near=fit)
        return self.fits[formulas]

    def ranked(self) -> list[Ranked]:
        """The models, best first. One fit stands for all that are the same model."""
        by_score = sorted(
            self.fits.values(), key=lambda fit: round(self.score(fit), _SCORE_DECIMALS)
        )
        fits: list[Optimum] = []
        for fit in by_score:
            if not any(_same_model(fit, better) for better in fits):
                fits.append(fit)
        scores = np.array([self.score(fit) for fit in fits]).clip(max=_WORST_SCORE)
        likelihoods = np.exp((scores.min() - scores) / 2)
        weights = likelihoods / likelihoods.sum()
        return [Ranked(fit, weight) for fit, weight in zip(fits, weights, strict=True)]

    def table(self) -> pd.DataFrame:
        """A row for each model, best first."""
        ranked = self.ranked()
        best_score = self.score(ranked[0].fit)
        criterion = "qaicc" if self.c_hat > 1 else "aicc"
        table = pd.DataFrame(
            {
                **Formulas(**fit.model.formulas.given())._asdict(),
                "k": fit.model.k,
                "neg2lnl": fit.neg2lnl,
                criterion: self.score(fit),
                "delta": self.score(fit) - best_score,
                "weight": weight,
            }
            for fit, weight in ranked
        )
        in_use = {design.parameter for fit, _ in ranked for design in fit.model.designs}
        if len(self.captures.sites) == 1:
            in_use.discard("movement")
        unused = [name for name in DECLARED if name not in in_use]
        return table.drop(columns=unused).round({"weight": 4})

    def test(self, small: Optimum, large: Optimum) -> dict[str, float]:
        """The likelihood-ratio test of nested models, divided by ĉ, as cells of a table."""
        statistic = max(small.neg2lnl - large.neg2lnl, 0) / self.c_hat
        df = large.model.k - small.model.k
        p = special.chdtrc(df, statistic) if df else 1.0
        return {"statistic": statistic, "df": df, "p": p}

    def tests(self) -> pd.DataFrame:
        """A test of every nested pair that has no fitted model between its two."""
        fits = [ranked.fit for ranked in self.ranked()]
        rows = [
            {"reduced": small.model.label, "general": large.model.label, **self.test(small, large)}
            for small, large in _nested_neighbours(fits)
        ]
        return pd.DataFrame(rows, columns=["reduced", "general", "statistic", "df", "p"])


def _nested_neighbours(fits: list[Optimum]) -> Iterable[tuple[Optimum, Optimum]]:
    """Each model, paired with each of the smallest that contain it."""
    places = range(len(fits))
    nested = {
        (small, large)
        for small, large in itertools.permutations(places, 2)
        if fits[small].model.k < fits[large].model.k and _is_nested(fits[small], fits[large])
    }
    for small, large in sorted(nested):
        if not any((small, middle) in nested and (middle, large) in nested for middle in places):
            yield fits[small], fits[large]


def _same_model(one: Optimum, other: Optimum) -> bool:
    """Whether they differ only in spelling, as `site*time` and `site:time` do."""
    return one.model.k == other.model.k and _is_nested(one, other)


def _is_nested(small: Optimum, large: Optimum) -> bool:
    # A model cannot fit better than one that contains it, and that is quick to see.
    if small.neg2lnl <= large.neg2lnl - _NESTING_SLACK:
        return False
    # Without a state, a model lies on the edge of one with it, where the test does not hold.
    if small.model.setting.states != large.model.setting.states:
        return False
    pairs = zip(small.model.designs, large.model.designs, strict=True)
    return all(_lies_within(inner, outer) for inner, outer in pairs)


def _lies_within(inner: Design, outer: Design) -> bool:
    is_plain = inner.k == 0 or inner.formula.text in ("1", outer.formula.text)
    return is_plain or outer.contains(inner)
