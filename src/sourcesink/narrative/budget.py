"""Notes on how the budget was made, and what was done about its awkward intervals."""

from sourcesink.analysis.findings import (
    CaptureBorrowed,
    CountsMissing,
    CountsWithoutError,
    Flag,
    FlaggedIntervals,
    LeaversCredited,
    OnlyPresentCounted,
    RatesPerUnitOfTime,
    ResidentsCounted,
    ThinSitesBorrowCapture,
    UnseenMovesClosed,
    WholeYearsCompared,
    YearNotGiven,
)
from sourcesink.audience import option
from sourcesink.narrative.sentences import sentence
from sourcesink.words import listing, named

_WHAT_IS_DONE = {
    Flag.ZERO_COUNT: (
        "no animal was counted at the start or the end. Such intervals stay in, with the "
        "abundance that a count of zero allows (at least half an animal), and weigh little"
    ),
    Flag.NEGATIVE_RECRUITS: (
        "there is negative estimated recruitment: fewer were counted than should have survived. "
        "That is count error or absence, and setting it to 0 would inflate growth"
    ),
    Flag.PRODUCTION_FLOORED: (
        "more immigrants were estimated than animals, so production is taken as half an animal"
    ),
    Flag.GAP: (
        "several steps pass without a count. Recruitment is taken as steady over them, and their "
        "flows are summed, so 'survivors' is less those that came and went in between"
    ),
    Flag.NOT_COUNTED: (
        "the site was not counted at the start or the end. Its abundance then is filled in from "
        "its other counts, for the other sites' budgets; its own verdict rests on real counts"
    ),
}


@sentence.register
def _counts_missing(finding: CountsMissing) -> str:
    return (
        f"{finding.table} lacks a count on {named('occasion', finding.occasions)}; growth spans "
        "the gap, at the sites that lack one."
    )


@sentence.register
def _counts_without_error(finding: CountsWithoutError) -> str:
    return f"{finding.table} has no 'se' column, so its error counts as real variation."


@sentence.register
def _flagged_intervals(finding: FlaggedIntervals) -> str:
    return (
        f"In {finding.flagged:,} of the {finding.total:,} site intervals "
        f"{_WHAT_IS_DONE[finding.flag]}."
    )


@sentence.register
def _capture_borrowed(finding: CaptureBorrowed) -> str:
    rate = "Capture probability"
    if finding.or_residents:
        rate = "Capture probability, or the share of residents,"
    return (
        f"{rate} cannot be estimated on {named('occasion', finding.occasions)}. Each draw borrows "
        "it from another occasion at the same site. If it differed then, that interval's growth is "
        "wrong, and so is growth over the window. The verdicts leave such a count out, if enough "
        "others remain."
    )


@sentence.register
def _rates_per_unit_of_time(finding: RatesPerUnitOfTime) -> str:
    return (
        f"An interval lasts about {finding.interval:.4g} units of time, and the tables' survival "
        "and growth are per unit. For rates per interval, divide the occasions or "
        f"{option('intervals')} by that."
    )


@sentence.register
def _unseen_moves_closed(_finding: UnseenMovesClosed) -> str:
    return (
        "Moves that were never seen, to or from a site with too few captures, are taken as 0. "
        "Any animals that do go there count as deaths. If that site's name is a slip, correct "
        "the file."
    )


@sentence.register
def _whole_years_compared(finding: WholeYearsCompared) -> str:
    return (
        f"A year has {finding.steps_in_a_year:.4g} steps. Long-run growth is measured over whole "
        f"years, so that the seasons cancel. If there are none, give {option('cycle', 'none')}."
    )


@sentence.register
def _year_not_given(finding: YearNotGiven) -> str:
    return (
        f"The {finding.occasions} occasions have no dates. If there are several in a year, growth "
        "near 1 for a step can be far from 1 for a year. Give their number with "
        f"{option('cycle')}, to see growth per year and to let the seasons cancel."
    )


@sentence.register
def _residents_counted(_finding: ResidentsCounted) -> str:
    return (
        "Newly marked animals are seen again less often than others, as with transients. The "
        "budget is therefore that of residents, whose share is estimated on each occasion from "
        "the animals caught again. That needs a later occasion, or a second visit."
    )


@sentence.register
def _only_present_counted(_finding: OnlyPresentCounted) -> str:
    return (
        "Some animals are away on each occasion, as when they skip breeding. Abundance counts "
        "those present, and their share is taken to be the same throughout."
    )


@sentence.register
def _leavers_credited(finding: LeaversCredited) -> str:
    return (
        f"The recoveries show that {finding.share:.1%} of animals leave the study alive in an "
        "interval. They count as emigrants, not deaths, and so add that much to growth. If as many "
        "arrive from outside, they pass for recruits, and true growth is that much lower."
    )


@sentence.register
def _thin_sites_borrow_capture(finding: ThinSitesBorrowCapture) -> str:
    return (
        f"At {listing(finding.sites)} there are too few captures to estimate the chance of "
        f"capture, so it is held at that of the whole study, {finding.capture:.2f}."
    )
