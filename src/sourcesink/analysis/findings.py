"""What an analysis tells its user beside its numbers."""

from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from sourcesink.estimation.components import Component
from sourcesink.findings import Caution, Finding, Note

Occasion = int | float | str
"""An occasion's label, as the user knows it."""


class Flag(StrEnum):
    """What is doubtful about one interval at one site. The values are the cells of `flag`."""

    ZERO_COUNT = "zero count"
    NEGATIVE_RECRUITS = "negative recruits"
    PRODUCTION_FLOORED = "production floored"
    CAPTURE_BORROWED = "capture borrowed"
    GAP = "gap"
    NOT_COUNTED = "not counted"


@dataclass(frozen=True)
class CountsMissing(Note):
    """On these occasions, the table of independent counts lacks one or more sites."""

    table: str
    occasions: tuple[Occasion, ...]


@dataclass(frozen=True)
class CountsWithoutError(Note):
    table: str


@dataclass(frozen=True)
class FlaggedIntervals(Note):
    flag: Flag
    flagged: int
    total: int
    """Intervals times sites."""


@dataclass(frozen=True)
class CaptureBorrowed(Note):
    """Capture probability on these occasions is taken from others."""

    occasions: tuple[Occasion, ...]
    or_residents: bool
    """Whether it may instead be the share of residents that is."""


@dataclass(frozen=True)
class RatesPerUnitOfTime(Note):
    """An ordinary interval does not last one unit of time."""

    interval: float


@dataclass(frozen=True)
class UnseenMovesClosed(Note):
    """Moves never seen to or from a site with few recaptures are held at 0."""


@dataclass(frozen=True)
class DoubtInBestModel(Note):
    """Only a note here, since the draws carry the uncertainty of such a rate."""

    doubt: Finding


@dataclass(frozen=True)
class LackOfFit(Caution):
    """These tests fail, and the best model does not allow for their cause."""

    failures: tuple[Component, ...]
    c_hat: float


@dataclass(frozen=True)
class ResidentsCounted(Note):
    """There are transients, which the budget leaves out."""


@dataclass(frozen=True)
class OnlyPresentCounted(Note):
    """Some animals are away on each occasion, and abundance leaves them out."""


@dataclass(frozen=True)
class LeaversCredited(Note):
    """Recoveries show that some animals leave the study alive."""

    share: float
    """Of a site's animals, in a mean interval."""


@dataclass(frozen=True)
class ThinSitesBorrowCapture(Note):
    """Their capture probability is held at that of the whole study."""

    sites: tuple[str, ...]
    capture: float


@dataclass(frozen=True)
class NeedsRecruitsToStay(Caution):
    """The site's growth would lie on the other side of 1 if recruits moved as adults do."""

    site: str


@dataclass(frozen=True)
class TakenAsNotSampled(Caution):
    """Nothing was caught on these first or last occasions, at a site with large catches."""

    site: str
    occasions: tuple[Occasion, ...]


@dataclass(frozen=True)
class PerhapsNotSampled(Caution):
    """Nothing was caught on these occasions, between large catches."""

    site: str
    occasions: tuple[Occasion, ...]


@dataclass(frozen=True)
class WholeYearsCompared(Note):
    """The study has seasons, so long-run growth is measured between like times of year."""

    steps_in_a_year: float


@dataclass(frozen=True)
class YearNotGiven(Note):
    """The occasions have no dates, and are too many to be years."""

    occasions: int


@dataclass(frozen=True)
class LooksLikeAge(Finding):
    """A column seems to tell young from adults, but the user has not said so."""

    column: str
    value: str | None
    """The one that seems to mean young, if any does."""


class Obstacle(Finding):
    """Why a site gets no verdict, whatever its numbers."""

    LABEL: ClassVar[str]
    """Its cell in the column `withheld`."""


@dataclass(frozen=True)
class NeverSampled(Obstacle):
    LABEL = "never sampled"


@dataclass(frozen=True)
class TooFewIntervals(Obstacle):
    LABEL = "too few intervals"
    needed: int


@dataclass(frozen=True)
class TooFewRecaptures(Obstacle):
    LABEL = "too few recaptures"
    recaptures: float


@dataclass(frozen=True)
class TooFewCaught(Obstacle):
    LABEL = "too few animals"
    mean_catch: float


@dataclass(frozen=True)
class NoWholeYear(Obstacle):
    """No two of the site's counts lie a whole number of years apart."""

    LABEL = "no whole year"
    years: float
    """From its first count to its last."""
