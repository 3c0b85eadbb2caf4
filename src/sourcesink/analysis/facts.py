"""How an analysis got from its models to its verdicts, kept so that its report can say so."""

from dataclasses import dataclass, field

from sourcesink.analysis import biases
from sourcesink.analysis.births.trace import Births
from sourcesink.analysis.budget import Budget
from sourcesink.analysis.models import Models
from sourcesink.analysis.study import Study
from sourcesink.analysis.verdicts import Verdicts
from sourcesink.diagnosis import verdict
from sourcesink.estimation.facts import Fieldwork, fieldwork_of, fitting_of, testing_of
from sourcesink.scenario.facts import Step
from sourcesink.timescale import DAYS_IN_A_YEAR, Timescale


@dataclass(frozen=True)
class Judging:
    """Plain values, as in `estimation/facts.py`. The priors are kept since versions may differ."""

    models_averaged: int
    of_residents: bool
    has_seasons: bool
    prior_scale: float
    """Of the half-Cauchy prior on the standard deviation of real variation."""
    prior_shared: float
    """The prior probability that the sites share that standard deviation."""
    sure: float
    """The probability that a verdict needs."""
    tags_lost: float
    """The prior mean of the share of marks lost in an interval."""
    trap_response: float | None
    """The prior standard deviation of its logit. None if the budget need not allow for it."""
    prior_steady: float = 0.0
    """The prior probability that there is no real variation."""
    young_from: str | None = None
    """An `Evidence`, if the verdicts rest on births."""
    traces_origins: bool = False
    young_survival: tuple[float, float] | None = None
    """The range that the user gave."""
    more_steps: dict[str, float | None] = field(default_factory=dict)
    """For each undecided site, as in `Prospect`."""
    needs_recaptures: tuple[str, ...] = ()
    """The undecided sites whose doubt is mostly sampling error."""


def facts_of(
    study: Study, models: Models, budget: Budget, verdicts: Verdicts, births: Births | None
) -> list[object]:
    return [
        fieldwork_of(study.captures),
        testing_of(models.checks),
        fitting_of(models.best.model, models.fitted.fixes, searched=len(models.fitted.fits) > 1),
        _judging(study, models, budget, verdicts, births),
        _step_of_the_forecast(study),
    ]


def _step_of_the_forecast(study: Study) -> Step:
    days = days_in_a_step(study.timescale, fieldwork_of(study.captures))
    return Step(None if days is None else days * study.captures.step)


def days_in_a_step(timescale: Timescale, fieldwork: Fieldwork | None) -> float | None:
    """From the length of a year, or else from the dates."""
    if timescale.year is not None:
        return DAYS_IN_A_YEAR / timescale.year
    return None if fieldwork is None else fieldwork.days_in_a_step


def _judging(
    study: Study, models: Models, budget: Budget, verdicts: Verdicts, births: Births | None
) -> Judging:
    prospects = verdicts.prospects.items()
    given = None if study.breeding is None else study.breeding.young_survival
    may_respond = biases.allows_for_trap_response(study, budget)
    return Judging(
        models_averaged=len(budget.coefficients.by_model),
        of_residents=models.has_transients,
        has_seasons=study.timescale.has_seasons,
        prior_scale=verdict.PRIOR_SCALE,
        prior_shared=verdict.SHARED,
        prior_steady=verdict.STEADY,
        sure=verdict.SURE,
        tags_lost=biases.TAGS_LOST,
        trap_response=biases.TRAP_RESPONSE if may_respond else None,
        young_from=None if births is None else births.evidence.value,
        traces_origins=births is not None and births.is_traced,
        young_survival=None if given is None else (given.low, given.high),
        more_steps={site: prospect.more_steps for site, prospect in prospects},
        needs_recaptures=tuple(site for site, each in prospects if each.is_mostly_sampling_error),
    )
