"""The largest jobs that are accepted. Each is checked before its memory is allocated."""

from typing import NamedTuple

from sourcesink.errors import InputError, LimitError


class Limit(NamedTuple):
    most: int
    what: str
    cure: str

    def check(self, size: float, where: str = "") -> None:
        if size > self.most:
            place = f"{where}: " if where else ""
            raise LimitError(
                f"{place}{min(size, 1e30):,.0f} {self.what} is above the limit of {self.most:,}. "
                f"{self.cure}"
            )


FILE_BYTES = Limit(250_000_000, "bytes", "Keep only the columns and rows that you need.")
SHEET_CELLS = Limit(50_000_000, "cells", "Delete the unused rows and columns, or save as CSV.")
OCCASIONS = Limit(3_000, "occasions", "Check the occasion column, or pool dates with --sessions.")
SITES = Limit(60, "sites", "Name the habitat column with --site, or pool sites into habitats.")
DESIGN_CELLS = Limit(
    60_000_000, "design cells", "Use fewer terms in the formulas, or round the traits."
)
COEFFICIENTS = Limit(4_000, "coefficients", "Use fewer terms, or a covariate in place of time.")
DRAW_CELLS = Limit(100_000_000, "draws x occasions x sites x sites", "Lower --draws.")
SIMULATED_CELLS = Limit(1_000_000_000, "animals x occasions", "Use the tests alone.")
STEPS = Limit(1_000_000, "steps", "Simulate a shorter time.")
REPLICATES = Limit(1_000_000, "replicates", "Ask for fewer.")
PATCHES = Limit(200_000, "patches", "Merge neighbouring patches.")
CLASSES = Limit(
    20_000_000, "stages x types x (patches + links)", "Use fewer, or a higher heritability."
)
RUN_CELLS = Limit(
    100_000_000, "values held by the run", "Lower steps or replicates, or drop --full-ledger."
)
GRID = Limit(1_000_000, "parameter sets", "Use fewer values or fewer parameters.")
RUNS = Limit(200_000_000, "parameter sets x replicates x patches", "Lower one of them.")
REPEATS = Limit(100_000, "repeats", "Ask for fewer.")


def check_counts(*, seed: int | None = None, **counts: int | None) -> None:
    """Refuse a negative seed, and counts of repeats below 1 or above the limit."""
    if seed is not None and seed < 0:
        raise InputError(f"--seed must be 0 or more, not {seed}.")
    for name, count in counts.items():
        if count is not None and count < 1:
            raise InputError(f"--{name} must be 1 or more, not {count}.")
        REPEATS.check(count or 0, f"--{name}")
