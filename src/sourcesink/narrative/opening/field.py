"""The first page of an analysis: the verdicts, and what each rests on."""

import math
from typing import Any

import pandas as pd

from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.span import Unknown
from sourcesink.analysis.births.tables import Rate
from sourcesink.analysis.facts import Judging
from sourcesink.analysis.verdicts import Basis
from sourcesink.answers.analysis import Analysis
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.narrative.births import break_even_survival, tipping_catchability
from sourcesink.narrative.calendar import Clock, clock_of, period_of
from sourcesink.narrative.methods.verdicts import span_of_young_survival
from sourcesink.narrative.opening.advice import listed, next_steps, what_follows
from sourcesink.narrative.opening.parts import Card, Opening
from sourcesink.narrative.verdicts import tipping_share
from sourcesink.provenance import facts_in
from sourcesink.timescale import Unit
from sourcesink.words import chance, counted

_MOST_CARDS = 12
_MOST_IN_FULL = 5
"""With more sites than this, a card gives only growth, so that all fit on a page."""
_TELLING_C_HAT = 1.2
"""From this, intervals are a tenth wider, which a manager may as well know."""
_TENFOLD = 10
"""Growth beyond this is told as a factor, since "+2,400%" is hard to take in."""

_ON_A_BUDGET = (
    "The verdicts assume that recruits stay where they were born: each is credited to the site "
    "where it was first caught. A sink that is fed with young can pass for a source."
)
_ON_BIRTHS = "The verdicts rest on births: each recruit counts for the site that raised it."
_LEAVERS = "Animals that settle beyond the study pass for dead."
_EQUALLY_CATCHABLE = "They assume that the young are as easy to catch as adults."


def field_opening(analysis: Analysis) -> Opening:
    judging = facts_in(analysis.provenance, Judging)
    clock = clock_of(analysis)
    return Opening(
        headline=_headline(analysis.sites),
        cards=cards(analysis),
        rests_on=_rests_on(analysis, judging, clock),
        follows=what_follows(analysis, clock),
        next_steps=next_steps(analysis, judging, clock),
        details=analysis.conclusions,
    )


def _headline(sites: pd.DataFrame) -> str:
    if (sites["verdict"] == Verdict.UNDECIDED).all():
        which = "the site" if len(sites) == 1 else "any site"
        return f"These data cannot say whether {which} is a source or a sink."
    wording = {
        Verdict.SOURCE: ("is a source", "are sources"),
        Verdict.SINK: ("is a sink", "are sinks"),
        Verdict.UNDECIDED: ("is undecided", "are undecided"),
    }
    clauses = []
    for verdict, (one, several) in wording.items():
        names = list(sites.loc[sites["verdict"] == verdict, "site"])
        if names:
            clauses.append(f"{listed(names)} {one if len(names) == 1 else several}")
    return f"On the conditions below, {'; '.join(clauses)}."


def cards(analysis: Analysis) -> list[Card]:
    """If not all sites fit, those with a verdict come first."""
    sites = analysis.sites
    if len(sites) > _MOST_CARDS:
        is_undecided = sites["verdict"] == Verdict.UNDECIDED
        sites = pd.concat([sites[~is_undecided], sites[is_undecided]]).head(_MOST_CARDS)
    return [
        Card(site["site"], site["verdict"], " ".join(_detail(analysis, site)))
        for site in sites.to_dict("records")
    ]


def _detail(analysis: Analysis, site: dict[Any, Any]) -> list[str]:
    """An analysis stored by an earlier version lacks the basis, and all that goes with it."""
    if site.get("withheld"):
        return [f"No verdict is possible: {site['withheld']}."]
    if len(analysis.sites) > _MOST_IN_FULL:
        return [_growth(site, clock_of(analysis), limits="")]
    sentences = [f"Local growth: {_growth(site, clock_of(analysis), limits='95% interval ')}."]
    if not site.get("spans"):
        sentences.append(f"Chance of being a source: {chance(site['p_source'])}.")
    return sentences + _evidence(analysis, site) + _conditions(analysis, site)


def _growth(site: dict[Any, Any], clock: Clock, limits: str) -> str:
    unit = Unit("interval", clock.usual_steps)
    growth, lower, upper = (_change(unit.growth(site[key])) for key in ("growth", "lower", "upper"))
    each = clock.each(clock.usual_steps)
    if site.get("spans"):
        return f"between {lower} and {upper} {each}"
    return f"{growth} {each} ({limits}{lower} to {upper})"


def _change(growth: float) -> str:
    """A factor of growth as a gain or loss. A limit near 1 must still show its side."""
    if growth >= _TENFOLD:
        return f"×{growth:.3g}"
    decimals = 1 if abs(growth - 1) < 0.01 or growth < 0.01 else 0
    return f"{growth - 1:+.{decimals}%}".replace("-", "−")


def _evidence(analysis: Analysis, site: dict[Any, Any]) -> list[str]:
    if "catches" not in analysis.tables:
        return []
    own = analysis.catches[analysis.catches["site"] == site["site"]]
    new = own["new"].sum()
    recaptures = counted(own["caught"].sum() - new, "recapture")
    return [f"From {counted(new, 'animal')} marked and {recaptures} here."]


def _conditions(analysis: Analysis, site: dict[Any, Any]) -> list[str]:
    """What is unknown, or would overturn the verdict."""
    rates = {}
    if "births" in analysis.tables:
        own = analysis.births[analysis.births["site"] == site["site"]]
        rates = {row.rate: row for row in own.itertuples()}
    if Rate.BREAK_EVEN_SURVIVAL in rates:
        break_even = break_even_survival(rates[Rate.BREAK_EVEN_SURVIVAL])
        return ["Its young were not followed.", break_even]
    if site.get("spans"):
        return ["The records give more young than there is room for, so their number is in doubt."]
    sentences = _on_recruits(site)
    if Rate.BREAK_EVEN_CATCHABILITY in rates:
        sentences.append(tipping_catchability(site["verdict"], rates[Rate.BREAK_EVEN_CATCHABILITY]))
    return sentences


def _on_recruits(site: dict[Any, Any]) -> list[str]:
    if site["verdict"] == Verdict.UNDECIDED and site.get("basis") == Basis.BUDGET:
        return ["If the young disperse, its true growth may lie far outside that interval."]
    tipping_point = site.get("tipping_point", math.nan)
    if math.isnan(tipping_point) or tipping_point >= 1:
        return []
    share = tipping_share(tipping_point)
    if site["verdict"] == Verdict.SOURCE:
        return [f"A sink if over {share} of its recruits were born elsewhere."]
    return [f"A source if over {share} of its surviving young leave unseen."]


def _rests_on(analysis: Analysis, judging: Judging | None, clock: Clock) -> list[str]:
    if analysis.sites["growth"].isna().all():
        return []
    sentences = ["The figures are local growth: births less deaths, with moves taken out."]
    if len(analysis.sites) > _MOST_IN_FULL:
        sentences.append("In brackets are 95% intervals.")
    if clock.fieldwork is not None and period_of(clock.fieldwork):
        sentences.append(f"The study ran {period_of(clock.fieldwork)}.")
    if judging is None or judging.young_from is None:
        sentences.append(_ON_A_BUDGET)
    else:
        sentences.append(_ON_BIRTHS)
        if judging.young_from == Evidence.CATCH:
            sentences.append(_EQUALLY_CATCHABLE)
        if "spans" in analysis.sites and (analysis.sites["spans"] == Unknown.YOUNG_SURVIVAL).any():
            span = span_of_young_survival(judging)
            sentences.append(f"Young that were not followed may survive at any rate {span}.")
    if "left" not in analysis.budget:
        sentences.append(_LEAVERS)
    sentences.append("Rates are for the densities seen, and take the time studied to be typical.")
    if analysis.c_hat >= _TELLING_C_HAT:
        sentences.append(
            f"The records vary more than the model expects (ĉ = {analysis.c_hat:.2f}), and the "
            "intervals are widened for that."
        )
    if len(analysis.sites) > _MOST_CARDS:
        sentences.append(f"The first table has all {len(analysis.sites)} sites.")
    return sentences
