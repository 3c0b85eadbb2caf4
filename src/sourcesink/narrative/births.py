"""Verdicts on births in words: what each rests on, and who supplies whom."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.shortfall import MOST_MARKS_LOST
from sourcesink.analysis.births.span import Unknown
from sourcesink.analysis.births.tables import OUTSIDE, Rate
from sourcesink.analysis.births.trace import Births
from sourcesink.analysis.study import Study
from sourcesink.audience import option
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.display import general
from sourcesink.narrative import birth_findings  # noqa: F401 (it registers sentences)
from sourcesink.narrative.sentences import sentence
from sourcesink.narrative.verdicts import growth_sentence, tipping_share, what_would_decide
from sourcesink.words import counted, listing

_WORTH_NAMING = 0.05
"""An origin of a smaller share of a site's new adults is left to the table."""
_MOST_ORIGINS = 3

_EVIDENCE = {
    Evidence.RECORDS: (
        "The adults watched breed like the site's others, and those that failed are among them. "
        "Given as pairs, every adult is taken to be paired. The young were counted at the age at "
        "which they were marked."
    ),
    Evidence.VISITS: (
        "The young per adult come from the catch, and the visits measure how catchable the young "
        "are. All the young of a step are present through its visits, at the site of their birth."
    ),
    Evidence.CATCH: (
        "The young per adult come from the catch, in which the young are taken to be as catchable "
        "as adults, and to be caught at the site of their birth."
    ),
}
_SURVIVORS = (
    "Survivors count wherever they settle among the study's sites. Those that settle beyond them "
    "pass for dead, so growth is if anything too low. So do those that lose their marks, of which "
    f"the upper limit allows for up to {MOST_MARKS_LOST:.0%} between breeding seasons."
)
_SEASONS_WITHOUT_RECORDS = "No young are born at the times of year from which there are no records."


def birth_conclusions(
    study: Study, births: Births, tables: Mapping[str, pd.DataFrame]
) -> list[str]:
    """A paragraph for each site, and one on what the verdicts rest on."""
    paragraphs = []
    for place, site in enumerate(births.verdicts.sites.itertuples()):
        if site.site in births.verdicts.withheld:
            reason = sentence(births.verdicts.withheld[str(site.site)])
            paragraphs.append(f"{site.site} is undecided: {reason}")
            continue
        table = tables["births"]
        rates = {row.rate: row for row in table[table["site"] == site.site].itertuples()}
        if births.estimates[place].unknown is Unknown.NOTHING:
            sentences = _measured(study, births, site, rates)
            if site.verdict == Verdict.UNDECIDED and births.estimates[place].is_mostly_allowance:
                sentences.append(_what_may_be_hidden(births.evidence))
            sentences += _on_origins(site, tables["origins"], births.evidence)
        else:
            sentences = _spanned(study, births, place, site, rates)
        paragraphs.append(" ".join(sentences))
    if births.estimates:
        paragraphs.append(_basis(study, births))
    return paragraphs


def _measured(study: Study, births: Births, site: Any, rates: Mapping[Any, Any]) -> list[str]:
    """`site` is a row of the table `sites`, and `rates` holds its rows of `births`."""
    condition = ""
    if births.evidence is Evidence.CATCH:
        condition = ", if its young are as catchable as its adults"
    elif site.verdict == Verdict.SINK:
        condition = ", unless its young settle beyond the study"
    sentences = [
        _headline(site, condition),
        growth_sentence(site, study.timescale),
        f"{_adults(rates)}, of which {rates[Rate.YOUNG_SURVIVAL].estimate:.0%} live to breed.",
    ]
    if Rate.BREAK_EVEN_CATCHABILITY in rates:
        sentences.append(tipping_catchability(site.verdict, rates[Rate.BREAK_EVEN_CATCHABILITY]))
    if site.verdict == Verdict.SINK and site.tipping_point < 1:
        sentences.append(
            f"It would be a source if over {tipping_share(site.tipping_point)} of its surviving "
            "young settle outside the study."
        )
    if site.site in births.verdicts.prospects:
        prospect = births.verdicts.prospects[site.site]
        sentences.append(what_would_decide(site, prospect, study.timescale))
    return sentences


def _headline(site: Any, condition: str) -> str:
    if site.verdict == Verdict.SOURCE:
        return f"{site.site} is a source{condition}: its young more than replace its deaths."
    if site.verdict == Verdict.SINK:
        return f"{site.site} is a sink{condition}: too few of its young live to replace its deaths."
    return f"{site.site} is undecided: the data allow both a source and a sink."


def _what_may_be_hidden(evidence: Evidence) -> str:
    unexplained = "The upper limit allows that new adults which seem to come from outside are"
    if evidence is Evidence.CATCH:
        return (
            f"{unexplained} young that were missed. More of the same sampling would not decide "
            f"that, but breeding records ({option('breeding')}) would."
        )
    return f"{unexplained} animals that lost their marks. A second mark on each would show that."


def _adults(rates: Mapping[Any, Any]) -> str:
    return (
        f"Adults survive at {rates[Rate.ADULT_SURVIVAL].estimate:.2f} and raise "
        f"{rates[Rate.YOUNG_PER_ADULT].estimate:.2f} young each"
    )


def tipping_catchability(verdict: str, ratio: Any) -> str:
    """`ratio` is the site's row of break-even catchability."""
    if verdict == Verdict.UNDECIDED:
        return f"It breaks even if its young are {ratio.estimate:.2f} times as catchable as adults."
    if verdict == Verdict.SOURCE:
        return f"It would be a sink if its young are over {ratio.estimate:.2f} times as catchable."
    return f"It would be a source if its young are under {ratio.estimate:.2f} times as catchable."


def _on_origins(site: Any, origins: pd.DataFrame, evidence: Evidence) -> list[str]:
    own = origins[origins["site"] == site.site].set_index("origin")
    if own.empty or own["share"].sum() == 0:
        return []
    others = own.drop(index=site.site)
    is_named = (others["share"] >= _WORTH_NAMING) & (others["lower"] > 0)
    suppliers = others[is_named].nlargest(_MOST_ORIGINS, "share")
    parts = [f"{own['share'][site.site]:.0%} are its own young"]
    parts += [f"{share:.0%} come from {_place(name)}" for name, share in suppliers["share"].items()]
    sentences = [f"Of its new adults, {listing(parts)}."]
    if site.verdict == Verdict.SINK and OUTSIDE in suppliers.index:
        doubt = ", unless those are young that were missed" if evidence is Evidence.CATCH else ""
        arrivals = counted(round(own["animals"][OUTSIDE]), "arrival")
        sentences.append(f"It is held up from outside, by some {arrivals} an interval{doubt}.")
    elif site.verdict == Verdict.SINK and len(suppliers):
        sentences.append(f"It is held up by {listing(suppliers.index)}.")
    return sentences


def _place(origin: object) -> str:
    return "outside the study" if origin == OUTSIDE else str(origin)


def _spanned(
    study: Study, births: Births, place: int, site: Any, rates: Mapping[Any, Any]
) -> list[str]:
    """For a site whose interval spans something that is unknown."""
    span = _span(study, births.estimates[place].unknown)
    unit = study.timescale.unit
    limits = f"{general(unit.growth(site.lower))} to {general(unit.growth(site.upper))}"
    headline = f"{site.site} is a {site.verdict} for {span}."
    if site.verdict == Verdict.UNDECIDED:
        headline = f"{site.site} is undecided: it could be a source or a sink, given {span}."
    sentences = [
        headline,
        f"Over that span, and with 95% limits, long-run growth is {limits} per {unit.name}.",
    ]
    if Rate.BREAK_EVEN_SURVIVAL in rates:
        sentences.append(
            f"{_adults(rates)}. {break_even_survival(rates[Rate.BREAK_EVEN_SURVIVAL])}"
        )
        marked = births.rates[place].marked_young
        if marked:
            sentences.append(f"Too few of its {marked:,.0f} marked young were seen again to tell.")
    return sentences


def _span(study: Study, unknown: Unknown) -> str:
    if unknown is Unknown.YOUNG_PER_ADULT:
        return "any number of young that the new adults leave room for"
    assert study.breeding is not None
    given = study.breeding.young_survival
    if given is None:
        return "any survival of the young from 0 to that of adults"
    return f"any survival of the young from {given.low:g} to {given.high:g}"


def break_even_survival(survival: Any) -> str:
    """`survival` is the site's row of break-even young survival."""
    if survival.estimate > 1:
        return "It would not break even if all its young lived."
    limits = f"{survival.lower:.0%} to {min(survival.upper, 1):.0%}"
    return f"It breaks even if {survival.estimate:.0%} ({limits}) of its young live to breed."


def _basis(study: Study, births: Births) -> str:
    sentences = ["These verdicts rest on births: each recruit counts for the site that raised it."]
    sentences += _against_the_budget(births)
    unknowns = {estimates.unknown for estimates in births.estimates.values()}
    has_range = study.breeding is not None and study.breeding.young_survival is not None
    if Unknown.YOUNG_SURVIVAL in unknowns and not has_range:
        sentences.append(
            f"Marked young ({option('young')}) would measure their survival, and a range from "
            f"other studies ({option('young_survival', 'LOW:HIGH')}) would narrow the span."
        )
    if births.evidence is Evidence.CATCH:
        sentences.append(
            "The young per adult come from the catch, with the young taken to be as catchable as "
            f"adults. Breeding records ({option('breeding')}), or several visits in an occasion "
            f"({option('visit')}), would replace that assumption."
        )
    return " ".join(sentences)


def _against_the_budget(births: Births) -> list[str]:
    """Where the adults' budget, which an earlier study may have used, says otherwise."""
    differences = []
    sites = zip(
        births.verdicts.sites.itertuples(), births.on_budget.sites.itertuples(), strict=True
    )
    for site, on_budget in sites:
        is_comparable = site.verdict != Verdict.UNDECIDED and not math.isnan(on_budget.growth)
        if is_comparable and on_budget.verdict != site.verdict:
            article = "" if on_budget.verdict == Verdict.UNDECIDED else "a "
            differences.append(f"{site.site} {article}{on_budget.verdict}")
    if not differences:
        return []
    return [
        "A budget of the adults alone, which credits recruits to the site where they settle, "
        f"would call {listing(differences)}."
    ]


def birth_assumptions(births: Births) -> list[str]:
    assumptions = [_EVIDENCE[births.evidence], _SURVIVORS]
    if births.timetable.season is not None:
        assumptions.append(_SEASONS_WITHOUT_RECORDS)
    return assumptions
