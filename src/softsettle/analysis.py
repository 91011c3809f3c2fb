"""A whole run: the checks, the solver, and the answers that follow from it."""

from __future__ import annotations

from dataclasses import replace

from softsettle.case.cautions import case_warnings
from softsettle.case.checks import require_valid
from softsettle.case.model import Case
from softsettle.results.background import with_background_creep
from softsettle.results.result import Result
from softsettle.results.simulate import Progress, simulate


def run(case: Case, *, progress: Progress | None = None) -> Result:
    """Analyse a case from day 0 to its end. `progress` is called with the day reached and the last day.

    Raises InputError for a case that is not valid, and AnalysisStopped if the ground fails or the answer
    cannot be physical; that error's `result` holds everything up to the day of the stop.
    """
    require_valid(case)
    result = simulate(case, progress=progress)
    result = with_background_creep(replace(result, warnings=(*case_warnings(case), *result.warnings)))
    if result.stopped:
        result.stopped.result = result
        raise result.stopped
    return result
