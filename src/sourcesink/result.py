"""The one shape that every answer takes, so that all print, display, save and load alike."""

import math
import platform
from dataclasses import dataclass, field
from functools import cache
from html import escape
from importlib import metadata
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from sourcesink._version import __version__

_KEYS = ("patches.", "dispersal.", "genetics.", "environment.", "changes.")
_LABELS = {
    "p_source": "P(source)",
    "p": "P",
    "p_adjusted": "adjusted P",
    "p_t": "P of t",
    "se": "SE",
    "neg2lnl": "−2 ln L",
    "aicc": "AICc",
    "qaicc": "QAICc",
    "delta": "Δ",
    "statistic": "χ²",
    "interval": "method",
    "cv": "CV",
    "p_grows": "P(grows)",
    "sd": "SD",
    "eta": "η",
    "mu_star": "μ*",
    "mu": "μ",
    "sigma": "σ",
    "minimum_se": "SE",
    "abundance_se": "SE",
    "extinction_se": "SE",
}


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {"sourcesink": __version__, "python": platform.python_version(), **libraries}


def provenance(
    seed: int | None = None, inputs: dict[str, str] | None = None, **settings: Any
) -> dict[str, Any]:
    """What is needed to repeat a result. `inputs` maps each file's name to its SHA-256."""
    settings = {
        name: "a table" if isinstance(value, pd.DataFrame) else value
        for name, value in settings.items()
        if value is not None
    }
    record = {"seed": seed, "inputs": inputs or {}, "settings": settings, "versions": versions()}
    return plain(record)


def plain(value: Any) -> Any:
    """`value` in strict JSON's types: tables become records, and NaN and infinity None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def cell_text(value: object, column: str = "") -> str:
    """One cell of a table as a reader should see it."""
    value = plain(value) if value not in (math.inf, -math.inf) else value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if column in ("p", "p_t", "p_adjusted", "p_source") and not 0.001 <= value <= 0.999:
        return "<0.001" if value < 0.5 else ">0.999"
    if column in ("neg2lnl", "aicc", "qaicc", "delta", "statistic"):
        return f"{value:.2f}"
    if column == "weight":
        return f"{value:.3f}"
    if column in ("published", "computed"):
        return f"{value:.10g}"
    if column in ("value", "from", "to", "at_equilibrium", "median_time") or column.startswith(
        _KEYS
    ):
        return f"{value:.6g}"
    size = abs(value)
    if size >= 1e9 or 1e-15 < size < 5e-4:
        return f"{value:.1e}"
    return f"{value:z,.{3 if size < 2 else 2 if size < 10 else 1 if size < 1000 else 0}f}"


def table_text(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """The first `most` rows for a reader: intervals in one cell, and no idle columns."""
    rows = table.head(most)
    text = {name: [cell_text(value, name) for value in rows[name]] for name in rows}
    labels, columns = [], []
    for name, cells in text.items():
        label = _LABELS.get(name, name if "." in name else name.replace("_", " "))
        if name.endswith("lower") and (uppers := text.get(name[:-5] + "upper")):
            label = "95% interval"
            low, high = (rows[end].astype(float) for end in (name, name[:-5] + "upper"))
            exact = np.allclose(low, high, atol=0)
            cells = [a and f"{a} to {b}" * (not exact) for a, b in zip(cells, uppers, strict=True)]
        elif (name.endswith("upper") and name[:-5] + "lower" in text) or (
            label == "SE" and not rows[name].any()
        ):
            continue
        if any(cells) or not cells:
            labels.append(label)
            columns.append(cells)
    return pd.DataFrame(zip(*columns, strict=True), columns=labels)


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """An answer, in numbers and in words.

    The entries of `summary` and `tables` can also be read as attributes, as in `fit.aicc` or
    `analysis.sites`. `write_report` and `figures` take any result.
    """

    kind: str
    """The command that made it."""
    title: str
    summary: dict[str, Any]
    """What `--json` prints, apart from the sentences."""
    tables: dict[str, pd.DataFrame]
    """Tidy tables. The first is the headline."""
    conclusions: list[str]
    warnings: list[str] = field(default_factory=list)
    """What threatens the conclusions."""
    notes: list[str] = field(default_factory=list)
    """How the input was read and what was done about its gaps."""
    assumptions: list[str] = field(default_factory=list)
    datasets: dict[str, xr.Dataset] = field(default_factory=dict)
    """Labelled arrays, such as the ledger."""
    files: dict[str, str] = field(default_factory=dict)
    """Text files that go beside the report, by name."""
    provenance: dict[str, Any] = field(default_factory=dict)

    HEADLINE_ROWS: ClassVar[int] = 30

    def __getattr__(self, name: str) -> Any:
        for part in ("tables", "datasets", "summary"):
            if name in self.__dict__.get(part, ()):
                return self.__dict__[part][name]
        raise AttributeError(f"This result has no '{name}'.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables, *self.datasets, *self.summary})

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of the command."""
        sentences = {"conclusions": self.conclusions, "warnings": self.warnings}
        return plain({**self.summary, **sentences, "notes": self.notes})

    @property
    def headline(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))

    def __repr__(self) -> str:
        table = table_text(self.headline, self.HEADLINE_ROWS).to_string(index=False)
        warnings = [f"Warning: {text}" for text in self.warnings]
        return "\n".join([self.title, *warnings, table, *self.conclusions])

    def _repr_html_(self) -> str:
        parts = [f"<h3>{escape(self.title)}</h3>"]
        parts += [f"<p><strong>Warning:</strong> {escape(text)}</p>" for text in self.warnings]
        parts.append(table_text(self.headline, self.HEADLINE_ROWS).to_html(index=False, border=0))
        parts += [f"<p>{escape(text)}</p>" for text in self.conclusions]
        parts.append(f"<p><small>Tables: {escape(', '.join(self.tables))}</small></p>")
        return "\n".join(parts)
