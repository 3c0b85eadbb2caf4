"""Source-sink population dynamics: from capture records to a verdict on each habitat.

Names load on first use, so that importing the package, and `sourcesink --help`, are instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sourcesink._version import __version__ as __version__

if TYPE_CHECKING:
    from sourcesink.captures.convert import convert as convert
    from sourcesink.captures.model import Captures as Captures
    from sourcesink.captures.read import read_captures as read_captures
    from sourcesink.captures.virtual import virtual_study as virtual_study
    from sourcesink.errors import ConvergenceError as ConvergenceError
    from sourcesink.errors import InputError as InputError
    from sourcesink.errors import SourceSinkError as SourceSinkError
    from sourcesink.estimation.analysis import analyze as analyze
    from sourcesink.estimation.fit import Fit as Fit
    from sourcesink.estimation.fit import fit as fit
    from sourcesink.estimation.gof import gof as gof
    from sourcesink.estimation.selection import select as select
    from sourcesink.examples import demo as demo
    from sourcesink.files.stored import load_result as load_result
    from sourcesink.parallel import compute as compute
    from sourcesink.report.write import figures as figures
    from sourcesink.report.write import write_report as write_report
    from sourcesink.result import Result as Result

_HOMES = {
    "Captures": "captures.model",
    "ConvergenceError": "errors",
    "Fit": "estimation.fit",
    "InputError": "errors",
    "Result": "result",
    "SourceSinkError": "errors",
    "analyze": "estimation.analysis",
    "compute": "parallel",
    "convert": "captures.convert",
    "demo": "examples",
    "figures": "report.write",
    "fit": "estimation.fit",
    "gof": "estimation.gof",
    "load_result": "files.stored",
    "read_captures": "captures.read",
    "select": "estimation.selection",
    "virtual_study": "captures.virtual",
    "write_report": "report.write",
}

__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sourcesink' has no attribute '{name}'")
    return getattr(import_module(f"sourcesink.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
