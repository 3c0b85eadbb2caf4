"""The methods: from the models of an analysis to its verdicts."""

from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.shortfall import MOST_MARKS_LOST
from sourcesink.analysis.births.span import Unknown
from sourcesink.analysis.facts import Judging
from sourcesink.answers.analysis import Analysis
from sourcesink.narrative.methods import references as works
from sourcesink.narrative.methods.references import Citations
from sourcesink.words import listing

_YOUNG_FROM = {
    Evidence.RECORDS.value: "breeding records",
    Evidence.VISITS.value: "the catch, with the catchability of the young measured by the visits",
    Evidence.CATCH.value: "the catch, with the young taken to be as catchable as adults",
}


def on_the_budget(analysis: Analysis, judging: Judging | None, cite: Citations) -> list[str]:
    sentences = _on_the_draws(analysis, judging, cite)
    if "counts" in analysis.provenance.get("settings", {}):
        sentences.append("Abundance came from independent counts, with any error as lognormal.")
    else:
        sentences.append(
            "Abundance was the catch over the capture probability "
            f"{cite(works.HORVITZ_THOMPSON)}, with the error of the count."
        )
        if judging is not None and judging.of_residents:
            sentences.append(f"Transients were left out of it {cite(works.PRADEL_TRANSIENTS)}.")
    sentences.append(
        "For each draw, the change in each site's abundance was divided into survivors, recruits "
        f"and migrants {cite(works.JOHNSON)}."
    )
    if analysis.provenance.get("settings", {}).get("delta"):
        test = "by the delta method, with Bonferroni's correction"
    else:
        test = f"from the draws, with a sequential correction {cite(works.HOLM)}"
    return [*sentences, f"Growth in single intervals was tested against 1 {test}."]


def _on_the_draws(analysis: Analysis, judging: Judging | None, cite: Citations) -> list[str]:
    draws = analysis.provenance.get("settings", {}).get("draws")
    sets = "Sets of rates" if draws is None else f"A total of {draws:,} sets of rates"
    if judging is None:
        return [f"{sets} were drawn from the models, by their weights {cite(works.BUCKLAND)}."]
    source = "the best model"
    if judging.models_averaged > 1:
        source = (
            f"the {judging.models_averaged} best models in proportion to their weights "
            f"{cite(works.BUCKLAND)}"
        )
    return [
        f"{sets} were drawn from {source}, by a normal approximation to the posterior under "
        "Jeffreys' Beta(½, ½) prior on the probabilities."
    ]


def on_the_verdicts(analysis: Analysis, judging: Judging | None, cite: Citations) -> list[str]:
    if judging is None:
        return ["A verdict needed the 95% interval of a site's long-run growth to exclude 1."]
    if analysis.sites["growth"].isna().all():
        return _on_the_withheld(analysis)

    if judging.young_from is None:
        sentences = _on_a_budget_basis(judging)
    else:
        sentences = _on_a_births_basis(analysis, judging, cite)
    sentences.append(_on_the_long_run(analysis, judging))
    if analysis.summary.get("event_name"):
        sentences.append(_on_the_event(analysis, cite))
    sentences.append(
        "A site was called a source if the posterior probability of long-run growth above 1 was at "
        f"least {judging.sure:g}, a sink if it was at most {1 - judging.sure:.3g}, and otherwise "
        "undecided."
    )
    return sentences + _on_the_withheld(analysis)


def _on_a_budget_basis(judging: Judging) -> list[str]:
    sentences = [
        "The verdicts rest on this budget: local growth was a site's survivors, wherever they "
        "went, and its recruits, per animal. It credits a recruit to the site where it is first "
        "counted, and so cannot see natal dispersal.",
        "Its interval allows for an unseen loss of marks, whose gamma prior had a mean of "
        f"{judging.tags_lost:.0%} an interval.",
    ]
    if judging.trap_response is not None:
        sentences.append(
            "It also allows for a response to first capture, with a prior standard deviation of "
            f"{judging.trap_response:g} on the logit scale."
        )
    if judging.has_seasons:
        sentences.append("Only counts whole years apart were compared, so that the seasons cancel.")
    return sentences


def _on_a_births_basis(analysis: Analysis, judging: Judging, cite: Citations) -> list[str]:
    assert judging.young_from is not None
    sentences = [
        "The verdicts rest on births: a site's growth was its adults' survival and the young that "
        f"they raised to breeding age, wherever either settled in the study {cite(works.RUNGE)}.",
        f"The young per adult came from {_YOUNG_FROM.get(judging.young_from, judging.young_from)}.",
    ]
    if judging.traces_origins:
        sentences.append(
            "Marked young divided each site's new adults into its own young and immigrants "
            f"{cite(works.NICHOLS_POLLOCK)}."
        )
        sentences.append(_on_the_unexplained(judging))
    sites = analysis.sites
    if "spans" not in sites:
        return sentences
    unmeasured = sites.loc[sites["spans"] == Unknown.YOUNG_SURVIVAL, "site"]
    if len(unmeasured):
        sentences.append(
            f"At {listing(unmeasured)} the survival of the young was not measured, and a verdict "
            f"had to hold for any value {span_of_young_survival(judging)}."
        )
    too_many = sites.loc[sites["spans"] == Unknown.YOUNG_PER_ADULT, "site"]
    if len(too_many):
        sentences.append(
            f"The young outnumbered the new adults, so at {listing(too_many)} a verdict had to "
            "hold for any number of young that the new adults leave room for."
        )
    return sentences


def _on_the_unexplained(judging: Judging) -> str:
    cause = f"lost marks, whose gamma prior had a mean of {judging.tags_lost:.0%} and was cut at "
    cause += f"{MOST_MARKS_LOST:.0%} between breeding seasons"
    if judging.young_from == Evidence.CATCH:
        cause = "young that were missed"
    return (
        f"The upper limit of growth allows for {cause}, as far as the site with the fewest "
        "unexplained new adults left room."
    )


def span_of_young_survival(judging: Judging) -> str:
    if judging.young_survival is None:
        return "from 0 to that of adults"
    low, high = judging.young_survival
    return f"from {low:g} to {high:g}"


def _on_the_long_run(analysis: Analysis, judging: Judging) -> str:
    shared = ""
    if analysis.sites["growth"].count() > 1:
        shared = f" The sites shared it with a prior probability of {judging.prior_shared:g}."
    return (
        "Log growth was modelled as a long-run mean, with a flat prior, plus sampling error, "
        "demographic chance and real variation over time. The standard deviation of that, in a "
        f"typical interval, was 0 with a prior probability of {judging.prior_steady:.2g}, and "
        f"otherwise half-Cauchy with a scale of {judging.prior_scale:g}.{shared}"
    )


def _on_the_event(analysis: Analysis, cite: Citations) -> str:
    given = analysis.provenance.get("settings", {}).get("frequency")
    frequency = "seen in the study" if given is None else f"of {given} intervals"
    return (
        f"The event '{analysis.event_name}' had an effect of its own, weighted by the frequency "
        f"{frequency}, whose uncertainty was carried and whose interval is exact "
        f"{cite(works.CLOPPER_PEARSON)}."
    )


def _on_the_withheld(analysis: Analysis) -> list[str]:
    withheld = analysis.sites[analysis.sites["withheld"] != ""]
    return [
        f"No verdict was given on {listing(rows['site'])} ({reason})."
        for reason, rows in withheld.groupby("withheld", sort=False)
    ]
