"""The sentences for a study's design: its visits, effort, young and recoveries."""

from sourcesink.audience import option
from sourcesink.captures import design_findings as found
from sourcesink.narrative.sentences import sentence
from sourcesink.words import counted, listing, named


def rows_named(numbers: tuple[int, ...]) -> str:
    """'row 7', or 'rows 2, 5, 9 and 12 more'."""
    return named("row", numbers, most=3)


@sentence.register
def _visits_read(finding: found.VisitsRead) -> str:
    return (
        f"There are {counted(finding.visits, 'visit')} in "
        f"{counted(finding.occasions, 'occasion')}. Between the visits of an occasion, no animal "
        "is assumed to be born, die, arrive or leave."
    )


@sentence.register
def _days_as_visits(finding: found.DaysAsVisits) -> str:
    return (
        f"Each occasion is a run of days, so each date in '{finding.column}' counts as a visit, "
        "and the repeats help to estimate capture and abundance. To count an animal once in an "
        f"occasion, give {option('visit', 'none')}."
    )


@sentence.register
def _visits_ordered_by_name(finding: found.VisitsOrderedByName) -> str:
    return (
        f"The visits have no numbers or dates, and were taken in the order "
        f"{listing(finding.labels)}. If that is wrong, number them."
    )


@sentence.register
def _moved_between_visits(finding: found.MovedBetweenVisits) -> str:
    return (
        f"An animal was caught at two sites in one occasion {counted(finding.animals, 'time')}. "
        "Its first site counts for that occasion, and its captures elsewhere are set aside."
    )


@sentence.register
def _often_moved_between_visits(finding: found.OftenMovedBetweenVisits) -> str:
    return (
        f"Of the animals caught twice in an occasion, {finding.share:.0%} changed site in between. "
        "The model assumes that none does, so capture is too low and abundance too high. Shorten "
        "the occasions, or pool the sites that animals cross between."
    )


@sentence.register
def _visits_without_catch(finding: found.VisitsWithoutCatch) -> str:
    return (
        f"A site had no capture on a visit {counted(finding.empty, 'time')} out of "
        f"{finding.of:,}, too often for chance. These count as sampled, which makes capture too "
        f"low and abundance too high if they were not. {option('effort')} says which were."
    )


@sentence.register
def _sites_skipped_on_visits(finding: found.SitesSkippedOnVisits) -> str:
    return (
        f"A site had no capture on a visit {counted(finding.empty, 'time')} out of "
        f"{finding.of:,}, too often for chance, so it counts as not sampled then. "
        f"{option('effort')} says for certain which site was sampled when."
    )


@sentence.register
def _sites_skipped(finding: found.SitesSkipped) -> str:
    return (
        f"Nothing was caught at {finding.site} on {named('occasion', finding.occasions)}, though "
        "its marked animals outlasted such gaps, so it counts as not sampled then. "
        f"{option('effort')} says for certain which site was sampled when."
    )


@sentence.register
def _empty_occasions_are_gaps(finding: found.EmptyOccasionsAreGaps) -> str:
    return (
        f"Nothing was caught anywhere on {named('occasion', finding.occasions)}, so that counts "
        f"as a gap without sampling. If you did sample, say so with {option('effort')}."
    )


@sentence.register
def _effort_read(finding: found.EffortRead) -> str:
    time = "visit" if finding.has_visits else "occasion"
    if finding.unsampled == 0:
        return f"By {option('effort')}, every site was sampled on every {time}."
    return (
        f"By {option('effort')}, {finding.unsampled:,} of the {finding.of:,} pairs of site and "
        f"{time} were not sampled."
    )


@sentence.register
def _effort_summed(finding: found.EffortSummed) -> str:
    return (
        f"The effort in {finding.table} was summed over each occasion. {option('visit')} keeps "
        "the visits apart."
    )


@sentence.register
def _sites_without_captures(finding: found.SitesWithoutCaptures) -> str:
    return (
        f"No animal was caught at {listing(finding.sites, last='or')}, which {option('effort')} "
        "adds to the study's sites."
    )


@sentence.register
def _pairs_mirrored(finding: found.PairsMirrored) -> str:
    return f"{finding.table} gives each pair of sites one way only, so its values hold both ways."


@sentence.register
def _marked_young(finding: found.MarkedYoung) -> str:
    return (
        f"{finding.young:,.0f} of {counted(finding.animals, 'animal')} were first caught as young, "
        f"born at that site in that step. They count as adults after "
        f"{counted(finding.maturity, 'step')}."
    )


@sentence.register
def _age_unknown(finding: found.AgeUnknown) -> str:
    return (
        f"{counted(finding.animals, 'animal')} without an age at first capture: counted as adult."
    )


@sentence.register
def _adult_then_young(finding: found.AdultThenYoung) -> str:
    rows = finding.row_numbers
    return (
        f"An animal is called young that was not at its first capture, in "
        f"{counted(len(rows), 'row')} ({rows_named(rows)}). The first capture counts. Check the "
        "ages and the tags."
    )


@sentence.register
def _young_too_long(finding: found.YoungTooLong) -> str:
    rows = finding.row_numbers
    return (
        f"An animal is still called young {counted(finding.maturity, 'step')} or more after its "
        f"first capture, in {counted(len(rows), 'row')} ({rows_named(rows)}). It counts as adult "
        f"by then; {option('maturity')} gives the young longer."
    )


@sentence.register
def _animals_found_dead(finding: found.AnimalsFoundDead) -> str:
    return f"{counted(finding.animals, 'animal')} found dead."


@sentence.register
def _occasions_added(finding: found.OccasionsAdded) -> str:
    return (
        f"Deaths were reported after the last interval of captures, so the study runs on for "
        f"{counted(finding.occasions, 'occasion')} without sampling."
    )


@sentence.register
def _looks_live_dead(_finding: found.LooksLiveDead) -> str:
    return (
        "No animal with a mark in an even place of its history is new or is seen again, as in "
        f"live–dead histories (LDLD). If so, survival is wrong without {option('live_dead', True)}."
    )


@sentence.register
def _looks_robust(finding: found.LooksRobust) -> str:
    return (
        f"Animals are lost after occasion {listing(finding.columns)} and hardly at all after the "
        "others, as when the columns are visits in a robust design. If so, give "
        f"{option('intervals')} with a 0 between the visits of one occasion."
    )


@sentence.register
def _called_robust(finding: found.CalledRobust) -> str:
    return (
        f"A comment in {finding.file} speaks of a robust or closed design, but each column was "
        f"read as an occasion. Give {option('intervals')} with a 0 between the visits of one."
    )


@sentence.register
def _deaths_unread(finding: found.DeathsUnread) -> str:
    condition = f"{finding.column}={finding.cell}"
    return (
        f"'{finding.column}' is '{finding.cell}' in {counted(finding.rows, 'row')}, read as live "
        f"releases. Give {option('dead', condition)} for animals found dead between occasions, or "
        f"{option('removed', condition)} for those that died at a capture."
    )


@sentence.register
def _seasons_unread(finding: found.SeasonsUnread) -> str:
    return (
        f"The {finding.occasions} occasions fall in {finding.seasons} field seasons, yet animals "
        "are taken to survive as well from day to day between seasons as within them. For an "
        f"occasion each year, give {option('sessions', 'year')} and "
        f"{option('visit', finding.column)}."
    )
