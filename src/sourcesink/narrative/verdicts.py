"""The verdict on each site in words: what it rests on, and what would change it."""

import math
from typing import Any

import pandas as pd

from sourcesink.analysis.ages import age_column
from sourcesink.analysis.findings import LooksLikeAge
from sourcesink.analysis.outlook import Prospect
from sourcesink.analysis.study import Study
from sourcesink.analysis.verdicts import Basis, Verdicts
from sourcesink.audience import option
from sourcesink.diagnosis.uncertainty import SIGNIFICANT
from sourcesink.diagnosis.verdict import Verdict
from sourcesink.display import general
from sourcesink.narrative import threats  # noqa: F401 (it registers sentences)
from sourcesink.narrative.sentences import sentence
from sourcesink.timescale import Timescale
from sourcesink.words import chance, counted, p_value

_NEAR_ONE = 0.1
"""A site whose whole interval lies within this of 1 is known to about replace itself."""
_READABLE_PER_STEP = 30
"""With more steps than this in a year, growth per step is all zeros."""


def verdict_conclusions(study: Study, verdicts: Verdicts, migration: pd.DataFrame) -> list[str]:
    """A paragraph for each site, and one on what the budget cannot see."""
    paragraphs = []
    for site, moves in zip(verdicts.sites.itertuples(), migration.itertuples(), strict=True):
        sentences = [*_on_growth(site, verdicts, study.timescale), *_on_migration(moves)]
        paragraphs.append(" ".join(sentences))

    judged = verdicts.sites[verdicts.sites["withheld"] == ""]
    if (judged["basis"] == Basis.BUDGET).any():
        paragraphs.append(_limits_of_the_budget(study))
    return paragraphs


def _on_growth(site: Any, verdicts: Verdicts, timescale: Timescale) -> list[str]:
    """`site` is a row of the table `sites`."""
    if site.site in verdicts.withheld:
        return [f"{site.site} is undecided: {sentence(verdicts.withheld[site.site])}"]

    sentences = [_verdict(site), growth_sentence(site, timescale)]
    if not math.isnan(site.tipping_point):
        sentences.append(_tipping_point(site))
    window_looks_decisive = site.window_lower > 1 or site.window_upper < 1
    if site.verdict == Verdict.UNDECIDED and window_looks_decisive:
        sentences.append(
            f"Growth over the study window was {_in_unit(site.window_growth, timescale)}, but "
            "that reflects where the study happened to start and end."
        )
    if site.site in verdicts.prospects:
        sentences.append(what_would_decide(site, verdicts.prospects[site.site], timescale))
    return sentences


def _verdict(site: Any) -> str:
    if site.verdict == Verdict.SOURCE:
        return (
            f"{site.site} is a source, if its recruits were born there: it then produces more "
            "animals than it loses."
        )
    if site.verdict == Verdict.SINK:
        return (
            f"{site.site} is a sink, unless its young leave unseen: at its present density, "
            "deaths outnumber recruits."
        )
    return f"{site.site} is undecided: the data allow both a source and a sink."


def growth_sentence(site: Any, timescale: Timescale) -> str:
    """Long-run growth and the chance of a source, from a row of the table `sites`."""
    unit = timescale.unit
    limits = f"95% interval {_in_unit(site.lower, timescale)} to {_in_unit(site.upper, timescale)}"
    if unit.name == "year" and 1 < unit.steps < _READABLE_PER_STEP:
        limits += f"; {site.growth:.3f} per step"
    return (
        f"Long-run growth is {_in_unit(site.growth, timescale)} per {unit.name} ({limits}), and "
        f"the probability that it is a source is {chance(site.p_source)}."
    )


def _in_unit(growth_per_step: float, timescale: Timescale) -> str:
    return general(timescale.unit.growth(growth_per_step))


def tipping_share(share: float) -> str:
    """Never rounded to none or to all."""
    return f"{min(max(share, 0.01), 0.99):.0%}"


def _tipping_point(site: Any) -> str:
    share = tipping_share(site.tipping_point)
    if site.verdict == Verdict.SOURCE:
        if site.tipping_point >= 1:
            return "Hardly any of its animals die, so it would need no recruits of its own."
        return f"It would be a sink if over {share} of its recruits were born elsewhere."
    if site.tipping_point >= 1:
        return "It shows no recruits at all, so it is a source only if all its young leave unseen."
    return f"It would be a source if over {share} of its surviving young settle elsewhere."


def what_would_decide(site: Any, prospect: Prospect, timescale: Timescale) -> str:
    if prospect.more_steps is not None:
        longer = _length_of_time(prospect.more_steps, timescale)
        advice = f"If growth is as estimated, about {longer} would probably decide it."
    elif _is_near_one(site, timescale):
        hope = "; knowing where its recruits were born might" if site.basis == Basis.BUDGET else ""
        return (
            "It comes so near to just replacing itself that more of the same sampling is "
            f"unlikely to decide it{hope}."
        )
    else:
        # Half the interval's width, on the log scale, and half of that again.
        reach = (site.upper / site.lower) ** (1 / 4)
        advice = (
            f"A study four times as long could decide it, if growth is below "
            f"{timescale.unit.growth(1 / reach):.2f} or above {timescale.unit.growth(reach):.2f}."
        )
    if prospect.is_mostly_sampling_error:
        return f"{advice} Most of the doubt is sampling error, which more recaptures would cut."
    return f"{advice} Most of the doubt is how growth varies over time, which only time can settle."


def _is_near_one(site: Any, timescale: Timescale) -> bool:
    if timescale.hides_seasons:
        return False  # 0.96 a month is 0.61 a year
    limits = (timescale.unit.growth(site.lower), timescale.unit.growth(site.upper))
    return all(abs(limit - 1) < _NEAR_ONE for limit in limits)


def _length_of_time(steps: float, timescale: Timescale) -> str:
    if timescale.year is not None:
        return counted(math.ceil(steps / timescale.year), "more year")
    return counted(math.ceil(steps / timescale.interval), "more occasion")


def _on_migration(moves: Any) -> list[str]:
    """`moves` is a row of the table `migration`. A test that is withheld has no P."""
    if math.isnan(moves.p) or moves.p >= SIGNIFICANT:
        return []
    direction = "exports" if moves.net_export > 0 else "imports"
    return [
        f"On balance it {direction} {abs(moves.net_export):.1f} animals an interval "
        f"({p_value(moves.p)})."
    ]


def _limits_of_the_budget(study: Study) -> str:
    limits = (
        "This study cannot see natal dispersal: its budget credits each recruit to the site where "
        "it is first caught. If many recruits were born elsewhere, true sources and sinks can both "
        "show growth near 1, and a sink fed from outside can look like a source."
    )
    ages = age_column(study.captures)
    if ages is not None:
        return f"{limits} {sentence(ages)}"
    return (
        f"{limits} Marked young ({option('young')}) or breeding records ({option('breeding')}) "
        "would trace recruits to their birthplace."
    )


@sentence.register
def _looks_like_age(finding: LooksLikeAge) -> str:
    young = option("young", f"{finding.column}={finding.value or 'VALUE'}")
    return (
        f"The column '{finding.column}' seems to give ages. If it marks animals caught in the step "
        f"and at the site of their birth, {young} traces recruits to their birthplace."
    )
