"""What a model is about: the study, the states that its formulas call for, and its animals."""

from typing import NamedTuple

import numpy as np

from sourcesink.audience import option
from sourcesink.captures.model import Captures
from sourcesink.errors import InputError
from sourcesink.estimation.spec import PARAMETERS, Formulas
from sourcesink.ledger import Array
from sourcesink.likelihood.schedule import Schedule
from sourcesink.likelihood.states import States


class Animals(NamedTuple):
    """The animals of a study, with what a model needs to give their rates."""

    record: Array
    """The record whose traits each one has."""
    marking: Array
    """The occasion of its first capture."""
    young: Array
    """Whether it was born in the step before that."""

    @classmethod
    def of(cls, captures: Captures) -> "Animals":
        """One for each record."""
        records = len(captures.count)
        young = np.zeros(records, bool) if captures.young is None else captures.young
        return cls(np.arange(records), captures.occasion[captures.is_first], young)

    def take(self, which: Array) -> "Animals":
        return Animals(*(column[which] for column in self))


class Setting(NamedTuple):
    captures: Captures
    schedule: Schedule
    states: States

    @classmethod
    def of(cls, captures: Captures, formulas: Formulas) -> "Setting":
        """Refuses what has no meaning for this study."""
        _check_recaptures(captures)
        _check_recoveries(captures, formulas)
        _check_closed(captures, formulas)
        _check_absence(captures, formulas)
        states = States(
            sites=len(captures.sites),
            classes=formulas.mixture if formulas.uses("mixture") else 1,
            absence=formulas.absence != "none",
            leaving=formulas.fidelity is not None,
            recoveries=captures.recovered is not None,
        )
        return cls(captures, Schedule.of(captures), states)


def _check_recaptures(captures: Captures) -> None:
    if captures.recovered is not None and (captures.recovered >= 0).any():
        return
    if len(captures.occasions) == 1 and captures.visits is not None:
        if len(captures.visits.capture) == len(captures.record):
            raise InputError(
                f"No animal in {captures.name} was caught on two visits, so capture cannot be "
                f"estimated. Check that {option('animal')} and {option('visit')} name the right "
                "columns."
            )
    elif captures.is_last.all():
        raise InputError(
            f"No animal in {captures.name} was caught on two occasions, so survival cannot "
            f"be estimated. Check that {option('animal')} and {option('occasion')} name the "
            "right columns."
        )


def _check_recoveries(captures: Captures, formulas: Formulas) -> None:
    if captures.recovered is not None:
        return
    cure = f"Name the rows of dead animals with {option('dead')}, or use {option('live_dead')}."
    if formulas.recovery is not None:
        raise InputError(
            f"{option('recovery')} is the chance that a death is reported, and {captures.name} "
            f"was read without any. {cure}"
        )
    if formulas.fidelity is not None:
        raise InputError(
            f"{option('fidelity')} needs dead recoveries, since only they tell leaving for good "
            f"from dying. {cure}"
        )


def _check_closed(captures: Captures, formulas: Formulas) -> None:
    """A formula that the user gave for a parameter that does not exist must not pass unseen."""
    present = formulas.by_parameter(captures)
    for name in PARAMETERS:
        if name not in present and getattr(formulas, name) not in ("1", getattr(Formulas(), name)):
            raise InputError(
                f"{captures.name} has one closed occasion, in which there is no {name} to "
                f"estimate. Drop {option(name)}."
            )


def _check_absence(captures: Captures, formulas: Formulas) -> None:
    if formulas.absence == "none":
        return
    if len(captures.occasions) == 1:
        raise InputError(
            f"{option('absence')} needs several occasions, since animals come and go only "
            f"between them. {captures.name} has one."
        )
    if formulas.absence == "random" and captures.visits is None:
        raise InputError(
            f"{option('absence', 'random')} needs several visits within an occasion. With one "
            f"look, being away is the same as being missed. Name the visits with {option('visit')}."
        )
