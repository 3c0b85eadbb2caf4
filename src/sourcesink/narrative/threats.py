"""Why a verdict is withheld, and the warnings that go with one that is given."""

from sourcesink.analysis.findings import (
    NeedsRecruitsToStay,
    NeverSampled,
    NoWholeYear,
    PerhapsNotSampled,
    TakenAsNotSampled,
    TooFewCaught,
    TooFewIntervals,
    TooFewRecaptures,
)
from sourcesink.analysis.support import FEWEST_CAUGHT, FEWEST_RECAPTURES
from sourcesink.audience import option
from sourcesink.narrative.sentences import sentence
from sourcesink.timescale import DAYS_IN_A_YEAR
from sourcesink.words import counted, named


@sentence.register
def _never_sampled(_finding: NeverSampled) -> str:
    return "it was never counted. Animals that move there are taken for dead."


@sentence.register
def _too_few_intervals(finding: TooFewIntervals) -> str:
    return (
        f"fewer than {finding.needed} intervals cannot show how much growth varies. A verdict "
        f"needs it to be counted on {finding.needed + 1} occasions or more."
    )


@sentence.register
def _too_few_recaptures(finding: TooFewRecaptures) -> str:
    return (
        f"it has {counted(finding.recaptures, 'recapture')}, too few to estimate its rates. A "
        f"verdict needs at least {FEWEST_RECAPTURES}; more effort, or joining it to a like site, "
        "could give them."
    )


@sentence.register
def _too_few_caught(finding: TooFewCaught) -> str:
    return (
        f"its mean catch of {finding.mean_catch:.1f} animals an occasion is too small to measure "
        f"growth. A verdict needs at least {FEWEST_CAUGHT}; longer occasions "
        f"({option('sessions')}), or joining it to a like site, could give them."
    )


@sentence.register
def _no_whole_year(finding: NoWholeYear) -> str:
    problem = "no two of its counts fall at the same time of year"
    if finding.years < 1:
        problem = f"its counts span {_part_of_a_year(finding.years)}, less than a year"
    return (
        f"{problem}, so a rise or fall may be just the season. Counting it again a whole year "
        f"later would tell. If the species has no seasons, give {option('cycle', 'none')}."
    )


def _part_of_a_year(years: float) -> str:
    days = years * DAYS_IN_A_YEAR
    if days < 100:
        return counted(round(days), "day")
    return counted(round(years * 12), "month")


@sentence.register
def _needs_recruits_to_stay(finding: NeedsRecruitsToStay) -> str:
    return (
        f"The verdict on {finding.site} needs recruits to stay where they were born until the "
        "next occasion. If they move as readily as adults, its growth lies on the other side of "
        "1. Sampling more often would settle it."
    )


@sentence.register
def _taken_as_not_sampled(finding: TakenAsNotSampled) -> str:
    fix = f"capture[site={finding.site},time={finding.occasions[0]}]=0"
    return (
        f"Nothing was caught at {finding.site} on {named('occasion', finding.occasions)}, next to "
        "large catches, so it is taken as not sampled then. If it was searched and found empty, "
        f"its growth is wrong. Say which with {option('effort')}, or confirm each such occasion "
        f"with {option('fix', fix)}."
    )


@sentence.register
def _perhaps_not_sampled(finding: PerhapsNotSampled) -> str:
    fix = f"capture[site={finding.site},time={finding.occasions[0]}]=0"
    return (
        f"Nothing was caught at {finding.site} on {named('occasion', finding.occasions)}, so it "
        "counts as empty. If it was not sampled, its growth is wrong: say so with "
        f"{option('effort')}, or for each such occasion give {option('fix', fix)}."
    )
