"""`analyze`: from capture records to a verdict on each site."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd
import xarray as xr

from sourcesink import limits
from sourcesink.analysis.births.records import read_breeding
from sourcesink.analysis.births.scenario import with_both_ages
from sourcesink.analysis.births.tables import birth_tables
from sourcesink.analysis.births.trace import trace_births
from sourcesink.analysis.budget import Budget, draw_budget
from sourcesink.analysis.facts import facts_of
from sourcesink.analysis.forecast import make_forecast
from sourcesink.analysis.models import Models, choose_models
from sourcesink.analysis.review import review
from sourcesink.analysis.site_map import map_of_sites
from sourcesink.analysis.study import Study, read_study
from sourcesink.analysis.tables import tabulate
from sourcesink.analysis.verdicts import judge
from sourcesink.answers.analysis import Analysis
from sourcesink.answers.fit import Fit
from sourcesink.audience import option
from sourcesink.captures.model import Captures
from sourcesink.captures.options import Reading
from sourcesink.captures.read import CaptureSource
from sourcesink.captures.young import maturity_of
from sourcesink.errors import InputError
from sourcesink.estimation.components import check_fit
from sourcesink.estimation.spec import Fixes
from sourcesink.files.tables import TableSource
from sourcesink.narrative.analysis import analysis_story, size_of
from sourcesink.narrative.forecast import forecast_files
from sourcesink.provenance import provenance, with_facts
from sourcesink.verbs.fit import fit_answer
from sourcesink.verbs.read_captures import read_for_analysis
from sourcesink.verbs.reading_options import reads_captures

_FEWEST_DRAWS = 100
"""With fewer, each limit of a 95% interval would rest on one or two draws."""
_KEPT_DRAWS = 200
"""The replicates kept in the answer's ledger. The tables use every draw."""
_TABLES_IN_SUMMARY = ("sites", "births", "origins", "migration", "event", "event_effects")


@reads_captures
def analyze(
    data: CaptureSource,
    *,
    survival: str | None = None,
    capture: str | None = None,
    movement: str | None = None,
    recovery: str | None = None,
    fidelity: str | None = None,
    absence: str | None = None,
    mixture: int | None = None,
    fix: Fixes = None,
    event: str | None = None,
    frequency: str | None = None,
    counts: TableSource | None = None,
    breeding: TableSource | None = None,
    young_survival: str | Sequence[float] | None = None,
    stages: TableSource | None = None,
    windows: str | Sequence[int] | None = None,
    delta: bool = False,
    c_hat: float | None = None,
    draws: int = 2000,
    seed: int = 1,
    **reading: Unpack[Reading],
) -> Analysis:
    """Say which sites are sources and which are sinks, and how sure that is.

    It tests the fit, searches for mark-recapture models, and draws from them each site's budget
    of survivors, recruits and migrants (Johnson 2004). A site is a source or a sink if the 95%
    interval of its long-run growth, with moves taken out, lies above or below 1. With marked
    young or breeding records, that growth credits each recruit to its birthplace (Runge, Runge
    and Nichols 2006).

    Parameters
    ----------
    {data}
    survival, capture, movement : str, optional
        Formulas, such as `"site + time"`. Those not given are searched for and averaged over.
    recovery, fidelity : str, optional
        With dead recoveries, the formulas of the chance that a death is reported, and that a
        survivor does not leave the study for good. By default they are searched for.
    absence : {"none", "random", "markov"}, optional
        Temporary absence. With visits, and without `capture`, it is searched for.
    mixture : int, optional
        The number of hidden classes of catchability. With three or more visits, and without
        `capture`, 1 and 2 are tried.
    fix : str, list of str or dict, optional
        Probabilities held at set values, as in `"capture[time=3]=0"` for an occasion that was
        not sampled.
    event : str, optional
        A column of `covariates` that is 1 in the intervals with an event such as a flood, and 0
        in the others.
    frequency : str, optional
        How often the event comes, as events over intervals watched: `"4/44"`. By default, as
        often as in the study.
    counts : str, path or pandas.DataFrame, optional
        Independent estimates of abundance, in animals, to use in place of the catch: `occasion`,
        `site`, `count` and optionally `se`.
    breeding : str, path or pandas.DataFrame, optional
        Breeding records: `occasion`, `site`, the `young` raised, and the `pairs` or `adults`
        watched, including those that failed. Rows of one occasion and site are added up.
    young_survival : str or pair of float, optional
        With `breeding` and no marked young, the lowest and highest chance that a counted young
        animal lives to breed, as `"0.2:0.35"`. By default, from 0 to the survival of adults.
    stages : str, path or pandas.DataFrame, optional
        Counts of life stages to compare between sites: `occasion`, `site`, optionally `area`,
        and either `stage` and `count` or a column for each stage.
    windows : str or list of int, optional
        The lengths, in intervals, over which to average growth. By default, a spread from one
        interval to the whole study.
    delta : bool, default False
        Use Johnson's delta method for the growth in each interval. The verdicts stay the same.
    c_hat : float, optional
        The overdispersion ĉ, 1 or more, by which variances are multiplied. By default, that of
        the goodness-of-fit tests.
    draws : int, default 2000
        The draws from the uncertainty of rates and counts, at least 100.
    seed : int, default 1
        The same seed gives the same answer.

    Returns
    -------
    Analysis
        The verdicts are in `sites`, the animals behind them in `budget`, the draws in `ledger`,
        and the best model in `best_fit`. Read its `warnings` before acting on a verdict.

    Other Parameters
    ----------------
    {reading}

    Examples
    --------
    A simulated study, in which the meadow truly grows by 1.15 and the verge by 0.75:

    >>> import sourcesink
    >>> study = sourcesink.virtual_study(
    ...     sites=["meadow", "verge"],
    ...     occasions=9,
    ...     initial=[300, 200],
    ...     survival=[0.75, 0.55],
    ...     recruitment=[0.4, 0.2],
    ...     capture=0.6,
    ...     movement=[[0.82, 0.18], [0.05, 0.95]],
    ... )
    >>> analysis = sourcesink.analyze(study.captures)
    >>> analysis.sites[["site", "verdict", "growth", "lower", "upper"]].round(2)
         site verdict  growth  lower  upper
    0  meadow  source    1.18   1.13   1.25
    1   verge    sink    0.73   0.64   0.82
    """
    limits.check_counts(seed=seed, draws=draws)
    _check_enough(draws)
    formulas = {"survival": survival, "capture": capture, "movement": movement}
    design = {"recovery": recovery, "fidelity": fidelity, "absence": absence, "mixture": mixture}
    rng = np.random.default_rng(seed)

    as_read = _read_captures(data, reading, has_breeding_records=breeding is not None)
    nests = read_breeding(breeding, young_survival, as_read, reading)
    study = read_study(
        as_read, event, frequency, counts, stages, reading.get("date_order"), fix, nests
    )
    captures = study.captures
    checks = check_fit(captures)
    models = choose_models(captures, checks, formulas | design, fix=fix, c_hat=c_hat, seed=seed)
    budget = draw_budget(study, models, draws, rng)
    verdicts = judge(study, budget, rng)
    births = trace_births(study, models, budget, verdicts, rng)
    if births is not None:
        budget = births.budget
        verdicts = births.verdicts
    tables = tabulate(study, checks, models, budget, verdicts, windows=windows, delta=delta)
    findings = review(study, checks, models, budget, verdicts, tables["estimates"])
    if births is not None:
        tables |= birth_tables(study, births)
        findings = births.findings + findings
    mapped = map_of_sites(captures, tables)
    forecast = make_forecast(study, budget, verdicts.long_runs, rng)
    if births is not None:
        forecast = with_both_ages(forecast, study, births)

    record = provenance(
        seed,
        study.inputs,
        draws=draws,
        **formulas,
        **design,
        fix=fix,
        event=event,
        frequency=frequency,
        counts=counts,
        breeding=breeding,
        young_survival=young_survival,
        stages=stages,
        windows=windows,
        delta=delta,
        c_hat=c_hat,
        **reading,
    )
    return Analysis._of(
        analysis_story(study, verdicts, tables, findings, models.c_hat, births),
        summary=_summary(study, models, tables),
        tables=tables | mapped.tables,
        datasets={"ledger": _kept_ledger(budget)} | mapped.datasets,
        files=forecast_files(forecast, captures.name, verdicts.withheld, births),
        provenance=with_facts(record, *facts_of(study, models, budget, verdicts, births)),
        _make_best_fit=partial(_best_fit, models, seed, reading),
    )


def _check_enough(draws: int) -> None:
    if draws < _FEWEST_DRAWS:
        raise InputError(
            f"{option('draws')} must be at least {_FEWEST_DRAWS} to give intervals, not {draws}."
        )


def _read_captures(data: CaptureSource, reading: Reading, has_breeding_records: bool) -> Captures:
    """Young that were counted and not marked have an age of breeding too."""
    if reading.get("young") or not has_breeding_records or reading.get("maturity") is None:
        return read_for_analysis(data, **reading)
    of_adults: Reading = reading | {"maturity": None}
    return replace(read_for_analysis(data, **of_adults), maturity=maturity_of(reading))


def _summary(study: Study, models: Models, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    return {
        **{name: tables[name] for name in _TABLES_IN_SUMMARY if name in tables},
        "study": size_of(study.captures),
        "model": models.best.model.formulas.given(),
        "c_hat": models.c_hat,
        "event_name": study.event.name if study.event else None,
        "ordinary_interval": study.timescale.interval,
        "steps_in_a_year": study.timescale.year,
        "records": study.captures.tally,
    }


def _best_fit(models: Models, seed: int, reading: Reading) -> Fit:
    # The analysis may have closed some moves itself, and `fit` would need to be told of those too.
    fixes = [fix.text for fix in models.fitted.fixes]
    settings = {"fix": fixes or None, **reading}
    if models.best.model.formulas.uses("season"):
        settings["cycle"] = models.fitted.captures.cycle
    return fit_answer(models.best, models.c_hat, seed, settings)


def _kept_ledger(budget: Budget) -> xr.Dataset:
    """A copy, since a mere slice would keep every draw in memory."""
    return budget.ledger.isel(replicate=slice(_KEPT_DRAWS)).copy(deep=True)
