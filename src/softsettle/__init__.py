"""Settlement of soft clay under fills and buildings, and the cheapest foundation that can live with it."""

from typing import TYPE_CHECKING

from softsettle.errors import AnalysisStopped, InputError
from softsettle.lazy import on_first_use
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
__getattr__, __dir__ = on_first_use(__name__, _HOMES, __all__)
