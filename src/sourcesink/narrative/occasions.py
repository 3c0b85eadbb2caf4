"""The sentences for how times were made into occasions."""

from sourcesink.audience import option
from sourcesink.captures import occasion_findings as found
from sourcesink.narrative.sentences import sentence
from sourcesink.words import counted, listing


@sentence.register
def _occasions_skipped(finding: found.OccasionsSkipped) -> str:
    return (
        f"No record has occasion {listing(finding.occasions, last='or')}, so that counts as a "
        "gap without sampling. If you did sample, add a row with the occasion and no animal."
    )


@sentence.register
def _occasions_spaced(finding: found.OccasionsSpaced) -> str:
    gaps = listing(f"{gap:g}" for gap in finding.gaps)
    return (
        f"Occasions are {gaps} apart. These are the lengths of the intervals, and survival and "
        f"growth are per unit of occasion. Give {option('intervals')} to change that."
    )


@sentence.register
def _dates_grouped(finding: found.DatesGrouped) -> str:
    text = f"Dates were grouped by calendar {finding.period}, which is the step of time."
    if finding.unsampled:
        text += f" {counted(finding.unsampled, finding.period)} had no sampling."
    return text


@sentence.register
def _dates_joined(finding: found.DatesJoined) -> str:
    if finding.longest_gap:
        gap = counted(finding.longest_gap, "day")
        occasions = f"Dates up to {gap} apart were joined, giving {finding.sessions} sessions."
    else:
        occasions = f"Each of the {finding.sessions} dates is an occasion."
    days = "day" if finding.days_in_a_step == 1 else "days"
    return (
        f"{occasions} A step of time is their median spacing, {finding.days_in_a_step:g} {days}. "
        f"{option('sessions')} changes this."
    )


@sentence.register
def _sessions_missed(finding: found.SessionsMissed) -> str:
    return (
        f"The dates keep a rhythm, from which {counted(len(finding.occasions), 'session')} "
        f"went missing. Each counts as a gap without sampling, in which animals can move too "
        f"(occasion {listing(finding.occasions, most=4)})."
    )


@sentence.register
def _long_intervals(finding: found.LongIntervals) -> str:
    return (
        f"As in MARK, {option('intervals')} scale survival but not movement: animals move once in "
        f"the long interval after occasion {listing(finding.starts, most=4)}, as in a short one. "
        "If an occasion was missed there, keep it as a gap: a '.' in every history, or a number "
        "left out of the occasions."
    )


@sentence.register
def _months_ordered(finding: found.MonthsOrdered) -> str:
    return (
        f"The months have no year, and were taken as one season from {finding.months[0]} to "
        f"{finding.months[-1]}. If they span more, add a column 'year'."
    )


@sentence.register
def _stray_time(finding: found.StrayTime) -> str:
    return (
        f"Row {finding.row} has '{finding.cell}' in column '{finding.column}', far from the other "
        f"rows, which run from {finding.first:g} to {finding.last:g}. Correct it if mistyped."
    )
