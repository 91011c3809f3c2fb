"""Settlement of soft clay under fills and buildings, and the cheapest foundation that can live with it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from softsettle.errors import AnalysisStopped, InputError
from softsettle.version import __version__

if TYPE_CHECKING:
    from softsettle.analysis import run
    from softsettle.calibration.back_analysis import fit
    from softsettle.case.model import Case
    from softsettle.case.reader import load_case
    from softsettle.optimize.study import Study, design
    from softsettle.results.result import Result
    from softsettle.results.store import load_result

__all__ = [
    "AnalysisStopped",
    "Case",
    "InputError",
    "Result",
    "Study",
    "__version__",
    "design",
    "fit",
    "load_case",
    "load_result",
    "run",
]

# Imported on first use, so that the command's --help does not wait for the solver.
_HOMES = {
    "Case": "case.model",
    "Result": "results.result",
    "Study": "optimize.study",
    "design": "optimize.study",
    "fit": "calibration.back_analysis",
    "load_case": "case.reader",
    "load_result": "results.store",
    "run": "analysis",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'softsettle' has no attribute {name!r}")
    return getattr(import_module(f"softsettle.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
