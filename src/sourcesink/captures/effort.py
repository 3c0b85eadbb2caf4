"""A table of effort: which site was sampled when, and how hard."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sourcesink import limits
from sourcesink.audience import option
from sourcesink.captures import columns
from sourcesink.captures.by_occasion import OUTSIDE, occasions_of_rows, site_places
from sourcesink.captures.design_findings import EffortRead, EffortSummed, SitesWithoutCaptures
from sourcesink.captures.findings import Fate, RowsOutsideStudy
from sourcesink.captures.model import Captures, Label, Visits, in_natural_order
from sourcesink.captures.occasion_findings import OccasionsSkipped
from sourcesink.captures.options import Reading
from sourcesink.captures.parsed import Parsed
from sourcesink.captures.visit_column import in_visit_order, visit_labels
from sourcesink.captures.visits import sampled_occasions
from sourcesink.captures.young import is_newborn
from sourcesink.errors import InputError
from sourcesink.files import values
from sourcesink.files.tables import Table, TableSource, read_table
from sourcesink.findings import Finding
from sourcesink.ledger import Array

_EFFORT = "effort"


def with_effort(parsed: Parsed, source: TableSource, options: Reading) -> Parsed:
    """Add a table of `occasion`, `site`, optionally `visit`, and `effort`."""
    if parsed.captures.effort_given:
        raise InputError(f"{parsed.captures.name} already have their {option('effort')}. Drop it.")
    table = read_table(source, [*columns.OCCASION, *columns.DATE, *columns.SITE, _EFFORT])
    site_column = columns.of_side_table(table, columns.SITE, options.get("site"))
    parsed = _with_further_sites(parsed, table, site_column)
    captures = parsed.captures
    placed = occasions_of_rows(table, captures, options, nearest=True)
    site = site_places(table, site_column, captures)
    inside = (placed.occasion != OUTSIDE) & (site != OUTSIDE)
    findings: list[Finding] = list(table.notes)
    if not inside.all():
        findings.append(RowsOutsideStudy(table.name, int((~inside).sum())))

    table = table.keep(inside)
    amount = _amounts(table)
    time = placed.occasion[inside]
    visit_column = _visit_column(table, captures, options)
    visits = captures.visits
    by_visit = False
    if visits is not None and visit_column is not None:
        labels = _visit_of_each_row(table, visit_column, options)
        visits, time = _with_further_visits(visits, time, labels)
        by_visit = True

    repeats = pd.DataFrame({"time": time, "site": site[inside]}).duplicated().to_numpy()
    if repeats.any():
        has_finer_rows = not by_visit and (visit_column is not None or placed.dated)
        if not has_finer_rows:
            raise _given_twice(table, repeats)
        findings.append(EffortSummed(table.name, dated=visit_column is None))

    times = len(visits.labels) if visits is not None and by_visit else len(captures.occasions)
    effort = np.zeros((times, len(captures.sites)))
    np.add.at(effort, (time, site[inside]), amount)
    if site_column is None:
        effort[:] = effort[:, :1]
    if visits is not None and not by_visit:
        effort = effort[visits.occasion]

    captures = replace(captures, visits=visits, inputs=captures.inputs | table.inputs)
    parsed = parsed._replace(captures=replace(sampled_as(captures, effort), effort_given=True))
    _check_no_capture_without_effort(parsed, effort, table.name)
    findings.append(EffortRead(int((effort == 0).sum()), effort.size, visits is not None))
    return _without_filled_gaps(parsed).changed(*findings)


def _visit_of_each_row(table: Table, column: str, options: Reading) -> Array:
    labels = visit_labels(table, column, options.get("date_order"))
    if pd.isna(labels).any():
        cell = table.text(column)[pd.isna(labels)][0]
        raise table.error(column, cell, "names no visit. Fill it in.")
    return labels


def _given_twice(table: Table, repeats: Array) -> InputError:
    return InputError(
        f"{table.name}, row {table.cells.index[repeats][0]}: the effort of this site and time is "
        "given twice. Keep one row of each, or add a column 'visit'."
    )


def sampled_as(captures: Captures, effort: Array) -> Captures:
    """The captures with this effort, which also settles which times were sampled at all."""
    visits = captures.visits
    sampled = captures.sampled if visits is None else visits.sampled
    # A time that only some histories mark as not sampled stays so for those.
    sampled = (sampled | ~sampled.any(axis=0)) & (effort > 0).any(axis=1)
    if visits is None:
        return replace(captures, effort=effort, sampled=sampled)
    visits = replace(visits, sampled=sampled)
    return replace(captures, effort=effort, visits=visits, sampled=sampled_occasions(visits))


def _amounts(table: Table) -> Array:
    column = table.require(_EFFORT, cure="Give 1 for each visit if the effort did not vary.")
    if not values.looks_numeric(table, column):
        cure = "Effort is a number, such as the traps that were set."
        return values.yes_no(table, column, blank=False, cure=cure).astype(float)
    amount = values.numbers(table, column)
    if (amount < 0).any():
        raise table.error(column, table.text(column)[amount < 0][0], "should be 0 or more.")
    return amount


def _visit_column(table: Table, captures: Captures, options: Reading) -> str | None:
    column = columns.of_side_table(table, ("visit",), options.get("visit"))
    if captures.visits is None or not _are_dates(captures.visits.labels):
        return column
    return columns.guessed(table, columns.DATE) or column


def _are_dates(labels: tuple[Label, ...]) -> bool:
    return bool(pd.Series(labels).astype(str).str.fullmatch(r"\d{4}-\d\d-\d\d").all())


def _with_further_sites(parsed: Parsed, table: Table, column: str | None) -> Parsed:
    """A site that only the effort names was never sampled, or never had a capture."""
    captures = parsed.captures
    if column is None or captures.tally.get(Fate.FILTERED_OUT.value):
        return parsed  # a filter may have left that site out
    known = {values.name_key(site) for site in captures.sites}
    named = values.names(table, column).cells[~values.is_missing(table, column)]
    further = [site for site in in_natural_order(named) if values.name_key(site) not in known]
    if not further:
        return parsed
    unnamed = known - {values.name_key(site) for site in named}
    if unnamed:
        lacking = next(site for site in captures.sites if values.name_key(site) in unnamed)
        raise table.error(
            column,
            further[0],
            f"is not a site in the captures, whose site '{lacking}' has no effort. Name them "
            f"alike; {option('site')} or {option('site_names')} may be needed.",
        )
    if captures.places is not None:
        raise table.error(
            column,
            further[0],
            "is a site without a position. Read the captures again, with both "
            f"{option('effort')} and {option('positions')}.",
        )
    sites = in_natural_order([*captures.sites, *further])
    limits.SITES.check(len(sites), table.name)
    place = pd.Index(sites).get_indexer(pd.Index(captures.sites))
    old_place = pd.Index(captures.sites).get_indexer(pd.Index(sites))

    def widened(grid: Array, axis: int) -> Array:
        """A new site's `old_place` is -1, which picks the missing values put at the end."""
        missing = np.full_like(np.take(grid, [0], axis), np.nan)
        return np.take(np.concatenate([grid, missing], axis), old_place, axis)

    return parsed.changed(
        SitesWithoutCaptures(tuple(further)),
        sites=tuple(sites),
        site=place[captures.site],
        covariates={name: widened(grid, 1) for name, grid in captures.covariates.items()},
        pair_covariates={
            name: widened(widened(grid, 1), 2) for name, grid in captures.pair_covariates.items()
        },
    )


def _with_further_visits(visits: Visits, occasion: Array, labels: Array) -> tuple[Visits, Array]:
    """Add the visits that caught nothing. Also returns each row's place among all the visits."""
    named = [_key(*pair) for pair in zip(occasion.tolist(), labels, strict=True)]
    known = [_key(*pair) for pair in zip(visits.occasion.tolist(), visits.labels, strict=True)]
    label_of = dict(zip(named, labels, strict=True))
    with_catch = {known[visit] for visit in np.unique(visits.visit)}
    # The table replaces the visits without a capture, among them the stand-in of a gap.
    named_occasions = set(occasion.tolist())
    for key, label in zip(known, visits.labels, strict=True):
        if key in with_catch or key in label_of or key.occasion not in named_occasions:
            label_of[key] = label

    keys = []
    for place in range(visits.occasion[-1] + 1):
        in_order = [key for key in known if key.occasion == place and key in label_of]
        all_labels = [label for key, label in label_of.items() if key.occasion == place]
        if len(all_labels) > len(in_order):
            in_order = [_key(place, label) for label in in_visit_order(all_labels)]
        keys += in_order
    limits.OCCASIONS.check(len(keys), option("effort"))

    place_of = {key: place for place, key in enumerate(keys)}
    new_place = np.array([place_of.get(key, OUTSIDE) for key in known])
    stays = new_place != OUTSIDE
    sampled = np.ones((len(visits.sampled), len(keys)), bool)
    sampled[:, new_place[stays]] = visits.sampled[:, stays]
    order = np.lexsort((new_place[visits.visit], visits.capture))
    extended = Visits(
        occasion=np.array([key.occasion for key in keys]),
        labels=tuple(label_of[key] for key in keys),
        capture=visits.capture[order],
        visit=new_place[visits.visit][order],
        sampled=sampled,
    )
    return extended, np.array([place_of[key] for key in named])


class _VisitKey(NamedTuple):
    """A visit, however its name is spelled."""

    occasion: int
    name: str


def _key(occasion: int, label: Label) -> _VisitKey:
    return _VisitKey(occasion, values.name_key(str(label)))


def _check_no_capture_without_effort(parsed: Parsed, effort: Array, effort_name: str) -> None:
    captures = parsed.captures
    visits = captures.visits
    capture = np.arange(len(captures.record)) if visits is None else visits.capture
    time = captures.occasion if visits is None else visits.visit
    is_impossible = effort[time, captures.site[capture]] == 0
    if visits is None and captures.young is not None:
        # Nestlings are ringed whether or not adults are trapped, and no rate rests on that capture.
        is_impossible &= ~is_newborn(captures)
    impossible = np.flatnonzero(is_impossible)
    if len(impossible) == 0:
        return
    first = impossible[0]
    place = f"{captures.name}, record {captures.record[capture[first]] + 1}"
    if parsed.origins is not None:
        first = impossible[parsed.origins.numbers[impossible].argmin()]
        place = f"{captures.name}, {parsed.origins.noun} {parsed.origins.numbers[first]}"
    when = f"occasion {captures.occasions[captures.occasion[capture[first]]]}"
    if visits is not None:
        when += f", visit {visits.labels[time[first]]}"
    others = ""
    if len(impossible) > 1:
        others = f" There are {len(impossible):,} such captures."
    raise InputError(
        f"{place}: an animal was caught at {captures.sites[captures.site[capture[first]]]} on "
        f"{when}, where {effort_name} has no effort.{others} Correct one of the two; effort "
        "without a row counts as 0."
    )


def _without_filled_gaps(parsed: Parsed) -> Parsed:
    """The effort now says which occasions were sampled, so no guess at that needs a note."""
    findings = [found for found in parsed.findings if not isinstance(found, OccasionsSkipped)]
    return parsed._replace(findings=findings)
