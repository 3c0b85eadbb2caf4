"""A model's projection for draws of its coefficients, and the kinds of animals that were caught.

`likelihood.projection` says what a projection gives. For example, the abundance of each draw is

    catch = catch_on(model, occasion)
    present = catch.animals / project(model, draws).catchability(catch.cases)
    by_site = present @ catch.at_site
"""

from typing import NamedTuple

import numpy as np

from sourcesink.estimation.likelihood import Model
from sourcesink.ledger import Array
from sourcesink.likelihood.distinct import distinct
from sourcesink.likelihood.observations import Cases
from sourcesink.likelihood.projection import Projection


def project(model: Model, draws: Array) -> Projection:
    """For `draw × coefficient`, and for the study's records."""
    matrices = [design.linear.matrix for design in model.designs]
    starts = np.cumsum([0, *(len(matrix) for matrix in matrices)])

    def logits(rows: Array) -> Array:
        """The rows come in order, and so design by design."""
        by_design = np.split(rows, np.searchsorted(rows, starts[1:-1]))
        parts = zip(model.columns, matrices, by_design, starts, strict=False)
        return np.hstack(
            [draws[:, columns] @ matrix[own - start].T for columns, matrix, own, start in parts]
        )

    return Projection(model.process, logits, len(draws))


class Catch(NamedTuple):
    """The animals caught on one occasion, in kinds that share a site and all their rates.

    Those that were marked earlier, and those marked as young, are kinds of their own.
    """

    cases: Cases
    """For each kind, a record that stands for it."""
    animals: Array
    at_site: Array
    """`kind × site`: 1 at the kind's site, and 0 elsewhere. A product with it sums by site."""


def catch_on(
    model: Model, occasion: int, stand_in: float = 0.0, among: Array | bool = True
) -> Catch:
    """To give an empty site rates, each also gets `stand_in` animals like one marked by then.

    `among` says which captures count. The stand-in is like one of those, if there is any yet.
    """
    captures = model.captures
    sites = len(captures.sites)
    caught = np.flatnonzero((captures.occasion == occasion) & among)
    preference = captures.occasion + len(captures.occasions) * np.asarray(among)
    latest = np.where(captures.occasion <= occasion, preference, -1).argmax()
    record = np.append(captures.record[caught], np.full(sites, captures.record[latest]))
    site = np.append(captures.site[caught], np.arange(sites))
    animals = np.append(captures.count[captures.record[caught]], np.full(sites, stand_in))

    marking = captures.occasion[captures.record.searchsorted(record)]
    is_marked = marking < occasion
    is_young = False if captures.young is None else captures.young[record]
    young_cohort = np.where(is_young, marking, -1)
    alike = [model.process.classes.number[record], site, is_marked, young_cohort]
    kind, first = distinct(alike, len(site))
    cases = Cases(record, np.full(len(site), occasion), site, is_marked).take(first)
    return Catch(cases, np.bincount(kind, animals), at_site=np.eye(sites)[cases.site])
