"""One paper's comparisons of published and computed values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

EXACT = 1e-8


@dataclass
class Paper:
    name: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    errata: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    beyond_reach: list[str] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)

    def check(
        self,
        quantity: str,
        published: float,
        computed: float,
        tolerance: float = EXACT,
        corrected: float | None = None,
    ) -> None:
        """With `corrected`, the published value is known to be wrong, and this one is right."""
        wanted = published if corrected is None else corrected
        matches = abs(computed - wanted) <= tolerance
        status = "differs" if not matches else "agrees" if corrected is None else "erratum"
        values = {"published": float(published), "computed": float(computed), "status": status}
        self.rows.append({"paper": self.name, "quantity": quantity} | values)

    def check_each(
        self,
        quantity: str,
        published: dict[Any, float],
        computed: Iterable[float],
        tolerance: float = EXACT,
    ) -> None:
        """`quantity` has a {} for each key of `published`."""
        for (key, value), found in zip(published.items(), computed, strict=True):
            self.check(quantity.format(key), value, found, tolerance)
