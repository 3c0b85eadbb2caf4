"""The first page of an analysis: what follows from its verdicts, and what to do next."""

import pandas as pd

from sourcesink.analysis import findings
from sourcesink.analysis.births import findings as birth_findings
from sourcesink.analysis.births.fecundity import Evidence
from sourcesink.analysis.births.span import Unknown
from sourcesink.analysis.facts import Judging
from sourcesink.answers.analysis import Analysis
from sourcesink.diagnosis.uncertainty import SIGNIFICANT
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.narrative.calendar import Clock, mean_interval
from sourcesink.words import amount, listing

_MOST_NAMED = 5
_MOST_TOLD = 2
"""Of the flows and events, which the later pages give in full."""
_MOST_LENGTHS = 3

_CURES = {
    findings.NeverSampled.LABEL: "Begin to sample",
    findings.TooFewIntervals.LABEL: "Sample on more occasions at",
    findings.TooFewRecaptures.LABEL: "Trap harder, for more recaptures, at",
    findings.TooFewCaught.LABEL: "Catch more animals, or join it to a similar site:",
    findings.NoWholeYear.LABEL: "Come back a whole year after an earlier count to",
    birth_findings.TooFewYoungReturned.LABEL: "Mark more young at",
    birth_findings.TooFewBreedingSeasons.LABEL: "Follow more breeding seasons at",
    birth_findings.NoAdultsToCompare.LABEL: "Record the young per pair at",
}
"""For the reasons to withhold a verdict that fieldwork can remove. The sites' names follow."""


def what_follows(analysis: Analysis, clock: Clock) -> list[str]:
    sites = analysis.sites
    sources = _named(sites, Verdict.SOURCE)
    sinks = _named(sites, Verdict.SINK)
    undecided = _named(sites, Verdict.UNDECIDED)
    points = []
    if sources:
        points.append(
            f"A source has animals to spare, so harm to {_these(sources, 'sources')} could be felt "
            "beyond it. That is a reason to protect it."
        )
    if sinks:
        points.append(_on_sinks(analysis, sinks))
    if sinks and not sources and not undecided:
        points.append("With no source here, the population is declining or is fed from outside.")
    if undecided:
        points.append(
            f"Undecided does not mean unimportant: {_these(undecided, 'sites')} could be a source."
        )
    return points + _on_migration(analysis, clock) + _on_events(analysis, clock)


def _named(sites: pd.DataFrame, verdict: Verdict) -> list[str]:
    return list(sites.loc[sites["verdict"] == verdict, "site"])


def listed(names: list[str], last: str = "and") -> str:
    """A site that has only a number, as in capture histories, is called "site 2"."""
    return listing(
        (f"site {name}" if name.isdigit() else name for name in names), _MOST_NAMED, last
    )


def _these(names: list[str], plural: str) -> str:
    """The headline has just named them, so a long list is not repeated."""
    if len(names) > _MOST_TOLD:
        return f"any of the {len(names)} {plural}"
    return listed(names, "or")


def _on_sinks(analysis: Analysis, sinks: list[str]) -> str:
    mean = analysis.abundance.groupby("site")["abundance"].mean()
    holds = ""
    if len(sinks) < len(mean) and mean.sum() > 0:
        holds = f"it holds about {mean[sinks].sum() / mean.sum():.0%} of the animals, and "
    return (
        f"Without arrivals, numbers would at first fall at {_these(sinks, 'sinks')}. Such habitat "
        f"is not thereby dispensable: {holds}it may persist at a lower density, or be a refuge in "
        "bad times."
    )


def _on_migration(analysis: Analysis, clock: Clock) -> list[str]:
    moves = analysis.migration
    clear = moves[moves["p"] < SIGNIFICANT]
    if clear.empty:
        return []
    largest = clear.loc[clear["net_export"].abs().nlargest(_MOST_TOLD).index]
    if len(moves) == 2:
        largest = clear.nlargest(1, "net_export")  # the other's balance is the same animals
    balances = []
    for site, net_export in zip(largest["site"], largest["net_export"], strict=True):
        direction = "sends out" if net_export > 0 else "takes in"
        balances.append(
            f"{listed([site])} {direction} about {amount(float(f'{abs(net_export):.2g}'))}"
        )
    each = clock.each(mean_interval(analysis))
    return [f"On balance, in moves between the sites, {listing(balances)} animals {each}."]


def _on_events(analysis: Analysis, clock: Clock) -> list[str]:
    """Only where the event harms a site that would otherwise grow."""
    if "event" not in analysis.tables:
        return []
    events = analysis.event
    turns = (events["break_even"] > 0) & (events["break_even"] < 1) & (events["frequency"] > 0)
    harms = events["growth_during"] < events["growth_without"]

    def once_in(frequency: float) -> str:
        return f"once in {clock.length(clock.timescale.interval / frequency)}"

    points = []
    for site in events[turns & harms].head(_MOST_TOLD).itertuples():
        doubt = ""
        if not site.break_even_lower > 0:
            doubt = ", though the data allow that it bears none"
        points.append(
            f"At best guess, {listed([str(site.site)])} can bear '{analysis.event_name}' "
            f"{once_in(site.break_even)}{doubt}. It comes about {once_in(site.frequency)}."
        )
    return points


def next_steps(analysis: Analysis, judging: Judging | None, clock: Clock) -> list[str]:
    steps = []
    if "scenario.toml" in analysis.files and len(analysis.sites) > 1:
        steps.append(
            "Before giving up any site, see what its loss would cost: run 'rank' on this analysis, "
            "or use Decide in the app."
        )
    if judging is None:
        return steps
    steps += _to_decide(judging, clock)
    steps += _to_lift_obstacles(analysis.sites)
    steps += _to_test_the_conditions(analysis.sites, judging)
    if clock.days_in_a_step is None:
        steps.append("Give the occasions' dates, or their number in a year, for rates per year.")
    if (analysis.sites["verdict"] != Verdict.UNDECIDED).all():
        steps.append("Study it again if the habitat or the numbers change much.")
    return steps


def _to_decide(judging: Judging, clock: Clock) -> list[str]:
    by_length: dict[str, list[str]] = {}
    within_reach = {site: steps for site, steps in judging.more_steps.items() if steps}
    for site in sorted(within_reach, key=lambda site: within_reach[site]):
        by_length.setdefault(clock.longer_by(within_reach[site]), []).append(site)
    lengths = [
        f"about {longer}, for {listed(sites)}"
        for longer, sites in list(by_length.items())[:_MOST_LENGTHS]
    ]
    steps = []
    if lengths:
        steps.append(
            "Weigh more fieldwork. If growth is as estimated, a verdict probably needs "
            f"{'; and '.join(lengths)}."
        )
    too_close = [site for site in judging.more_steps if site not in within_reach]
    if too_close:
        steps.append(
            f"Expect no quick verdict on {listed(too_close, 'or')}. If growth is as estimated, "
            "the study would have to be several times as long."
        )
    if judging.needs_recaptures:
        steps.append(
            f"Aim for more recaptures at {listed(list(judging.needs_recaptures))}, where most of "
            "the doubt is sampling error."
        )
    return steps


def _to_lift_obstacles(sites: pd.DataFrame) -> list[str]:
    steps = []
    for reason, rows in sites[sites["withheld"] != ""].groupby("withheld", sort=False):
        cure = _CURES.get(str(reason), "See the findings for why there is no verdict on")
        steps.append(f"{cure} {listed(list(rows['site']))}.")
    return steps


def _to_test_the_conditions(sites: pd.DataFrame, judging: Judging) -> list[str]:
    if judging.young_from is None:
        return ["Mark the young where they are born, or record breeding, to trace the recruits."]
    steps = []
    if judging.young_from == Evidence.CATCH:
        steps.append("Record the young per pair, or make several visits in each occasion.")
    if "spans" in sites and (sites["spans"] == Unknown.YOUNG_SURVIVAL).any():
        steps.append("Mark more of the young, to measure how many live to breed.")
    return steps
