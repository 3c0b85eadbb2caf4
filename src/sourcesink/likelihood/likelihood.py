"""The likelihood of a study's histories under a process, with its exact gradient.

It is conditional on first capture and has no multinomial constant, as in MARK. With visits, the
first occasion counts too, given that the animal was caught in it (Huggins 1989).
"""

from typing import NamedTuple

import numpy as np

from sourcesink.captures.model import Captures
from sourcesink.ledger import Array
from sourcesink.likelihood.encounters import Entries, encounters_in, entries_in, misses_of
from sourcesink.likelihood.links import chances_from, information_by_logit, slopes_by_logit
from sourcesink.likelihood.process import Process
from sourcesink.likelihood.recursions import Kinds, MArray, Matrices, by_histories, by_m_array
from sourcesink.likelihood.summaries import distinct_histories, in_order_of_future, m_array
from sourcesink.state import TINY


class Evaluation(NamedTuple):
    log_likelihood: float
    slopes: Array
    """Its derivative by the logit of each row."""
    impossible: int
    """Above 0 if some history has no chance at all."""


class _Tally(NamedTuple):
    log_likelihood: float
    uses: Array
    """Its derivative by the log of each chance."""
    impossible: int


class Likelihood:
    """Call it with a logit for each row of the process, whose animals are the study's records.

    It takes the m-array whenever a capture reveals the state, unless `fast` is false.
    """

    def __init__(self, process: Process, captures: Captures, *, fast: bool = True) -> None:
        encounters = encounters_in(captures, process)
        misses = misses_of(process)
        self._links = process.links
        self._products = (process.transition, misses.vectors, encounters.vectors)
        order = in_order_of_future(Kinds(process.transition_kind, misses.kind))
        self._kinds = Kinds(process.transition_kind[order], misses.kind[order])
        record_class = np.argsort(order)[process.classes.number]
        summarise = m_array if fast and process.states.revealed_by_capture else distinct_histories
        self._summary = summarise(encounters, record_class, captures.count, self._kinds)
        self._entries = entries_in(captures, process) if process.schedule.has_visits else None

    def __call__(self, logits: Array) -> Evaluation:
        chances = chances_from(logits[None], self._links)[0]
        total, uses, impossible = self._tally(chances)
        return Evaluation(total, slopes_by_logit(chances, uses, self._links), impossible)

    def information(self, logits: Array) -> Array:
        """For each row, about how sharply ln L would curve if no state were hidden."""
        chances = chances_from(logits[None], self._links)[0]
        return information_by_logit(chances, self._tally(chances).uses, self._links)

    def _tally(self, chances: Array) -> _Tally:
        values = Matrices(*[products.values(chances) for products in self._products])
        slopes = Matrices(*[np.zeros(products.shape) for products in self._products])
        cohorts, data = self._summary
        if isinstance(data, MArray):
            total, impossible = by_m_array(values, slopes, self._kinds, cohorts, data)
        else:
            total, impossible = by_histories(values, slopes, self._kinds, cohorts, data)

        uses = np.zeros(len(chances))
        for products, value, slope in zip(self._products, values, slopes, strict=True):
            products.add_uses(value, slope, uses)
        if self._entries is not None:
            total += _given_first_capture(self._entries, chances, uses)
        return _Tally(total, uses, impossible)


def _given_first_capture(entries: Entries, chances: Array, uses: Array) -> float:
    """The log of 1 / p* for every animal. Its derivative is added to `uses`."""
    terms = entries.terms.values(chances)
    caught_at_all = terms.sum(axis=1) + TINY
    slopes = np.repeat(-entries.animals / caught_at_all, terms.shape[1])
    entries.terms.add_uses(terms, slopes, uses)
    return float(-entries.animals @ np.log(caught_at_all))
