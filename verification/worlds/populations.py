"""The populations, each with its true growth and about 250 adults a site.

Movement is set so that sources and sinks stay roughly level, as they do in a population that has
lasted long enough to be studied. Counts alone therefore never give the answer.
"""

from dataclasses import replace

from worlds.population import Population, Site, Variation

# Only adults move, and the study area is closed: all that Johnson's budget assumes.

_LEVEL = Site("a", 250, survival=0.7, young_per_adult=1.2, young_survival=0.25, adults_leaving=0.1)
_LEVEL_B = replace(_LEVEL, name="b", survival=0.6, young_per_adult=1.6)

STEADY = Population((_LEVEL, _LEVEL_B), yearly_growth=(1.0, 1.0))

UNEVEN_MOVEMENT = Population(
    (
        replace(_LEVEL, adults=330, adults_leaving=0.15),
        replace(_LEVEL_B, adults=170, adults_leaving=0.05),
    ),
    yearly_growth=(1.0, 1.0),
)
"""Not level: site a shrinks and site b grows, though each only replaces itself."""

# Where years vary, breeding in the median year is set to give the stated geometric mean.
_VARIABLE = replace(_LEVEL, survival=0.6, young_per_adult=1.576)

VARIABLE = Population(
    (_VARIABLE, replace(_VARIABLE, name="b")),
    yearly_growth=(1.0, 1.0),
    variation=Variation(survival=0.28, young_per_adult=0.26, young_survival=0.28),
)
"""Log growth has an SD of about 0.15 between years."""

SOURCE_AND_SINK = Population(
    (
        replace(_LEVEL, adults=330, young_per_adult=1.6, adults_leaving=0.15),
        replace(_LEVEL_B, adults=170, young_per_adult=0.8, adults_leaving=0.05),
    ),
    yearly_growth=(1.1, 0.8),
)

_STRONG_SOURCE = replace(_LEVEL, adults=270, young_per_adult=1.8, adults_leaving=0.26)
_SINK = replace(_LEVEL_B, adults=230, young_per_adult=0.8, adults_leaving=0.05)

STRONG_SOURCE = Population((_STRONG_SOURCE, _SINK), yearly_growth=(1.15, 0.8))
"""Both sites are far enough from 1 that a verdict is required."""

THREE_SITES = Population(
    (
        replace(_STRONG_SOURCE, adults_leaving=0.3),
        replace(_SINK, adults=200),
        replace(_LEVEL, name="c", adults_leaving=0.18),
    ),
    yearly_growth=(1.15, 0.8, 1.0),
)

_MONTHLY_SOURCE = Site(
    "a", 250, survival=0.95, young_per_adult=3.058, young_survival=0.5, adults_leaving=0.03
)
_MONTHLY_SINK = Site(
    "b", 170, survival=0.9, young_per_adult=1.813, young_survival=0.4, adults_leaving=0.005
)

YEARLY_BREEDER = Population(
    (_MONTHLY_SOURCE, _MONTHLY_SINK), yearly_growth=(1.41, 0.51), steps_per_year=12, breeding_step=4
)
"""A step is a month. The young of May enter the traps in June, and look like adults by then."""

# The young disperse, as in most birds and mammals.

_GOOD_WOOD = Site(
    "a",
    250,
    survival=0.6,
    young_per_adult=2.0,
    young_survival=0.28,
    adults_leaving=0.03,
    young_leaving=0.36,
)
_POOR_WOOD = Site(
    "b",
    250,
    survival=0.5,
    young_per_adult=1.28,
    young_survival=0.25,
    adults_leaving=0.03,
    young_leaving=0.1,
)

NATAL_DISPERSAL = Population((_GOOD_WOOD, _POOR_WOOD), yearly_growth=(1.16, 0.82))

VARIABLE_NATAL_DISPERSAL = Population(
    (replace(_GOOD_WOOD, young_per_adult=1.993), replace(_POOR_WOOD, young_per_adult=1.273)),
    yearly_growth=(1.16, 0.82),
    variation=Variation(survival=0.2, young_per_adult=0.15, young_survival=0.2),
)
"""Log growth has an SD of about 0.1 between years."""

FED_FROM_OUTSIDE = Population(
    (
        replace(
            _GOOD_WOOD,
            young_per_adult=1.0,
            young_survival=0.25,
            adults_leaving=0.2,
            young_leaving=0.35,
            arrivals=80,
        ),
        replace(_POOR_WOOD, young_per_adult=1.2),
    ),
    yearly_growth=(0.85, 0.8),
)
"""Site a is a sink, but takes in so many from outside that it supplies site b."""

BOTH_FED = Population(
    (
        replace(_GOOD_WOOD, young_per_adult=0.8, young_survival=0.25, arrivals=60),
        replace(_POOR_WOOD, young_per_adult=1.0, arrivals=50),
    ),
    yearly_growth=(0.8, 0.75),
)

LATE_BREEDER = Population(
    (
        replace(
            _GOOD_WOOD, survival=0.8, young_per_adult=1.085, young_survival=0.45, young_leaving=0.45
        ),
        replace(_POOR_WOOD, survival=0.72, young_per_adult=0.322, young_survival=0.35),
    ),
    yearly_growth=(1.13, 0.82),
    maturity=2,
)
"""Yearlings survive as the adults do at the site where they have settled."""
