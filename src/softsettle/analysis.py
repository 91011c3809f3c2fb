"""A whole run: the checks, the solver, and the answers that follow from it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from threadpoolctl import threadpool_limits

from softsettle.answers.residual import reporting_handover, with_answers, with_residual
from softsettle.case.checks.valid import require_valid
from softsettle.case.checks.warnings import case_warnings
from softsettle.case.model import Case
from softsettle.case.schemes import first_scheme
from softsettle.case.slip_check import slip_is_checked
from softsettle.fem.stepping import solve
from softsettle.progress import Progress
from softsettle.results.result import Result
from softsettle.simulation.background import with_background_creep
from softsettle.simulation.column import with_column
from softsettle.simulation.shared_steps import SharedSteps
from softsettle.simulation.simulate import March, simulate
from softsettle.wording.cautions import ranked


def run(case: Case, *, check_accuracy: bool = False, progress: Progress | None = None) -> Result:
    """Analyse a case from day 0 to its end, and answer what its `[answers]` table asks.

    With an `[uncertainty]` table, the history also gets a 90 % band.

    Parameters
    ----------
    case
        The case, from `load_case` or made in code.
    check_accuracy
        Whether to analyse it again on a finer mesh with tighter steps. The changes are put in
        `findings["accuracy"]`.
    progress
        A function that is called with the day reached and the last day, in each analysis.

    Returns
    -------
    Result
        The histories, fields and findings. Read its `warnings`, because none is printed.

    Raises
    ------
    InputError
        If the case is not valid.
    AnalysisStopped
        If the ground fails or the answer cannot be physical. The error's `result` holds everything that was
        found, if there is any. Ground with a factor under 1 against slip, bearing or uplift fails, even if
        the solver reaches the last day.
    """
    require_valid(case)
    case, of_schemes = first_scheme(case)
    march: March = SharedSteps() if case.answers and case.answers.find else solve
    analyse = partial(judged, progress=progress, march=march)
    result = with_answers(with_column(with_background_creep(analyse(case))))
    if case.answers and not result.stopped:
        from softsettle.answers.surcharge import with_least

        result = with_least(result, analyse)
    if check_accuracy:
        from softsettle.answers.accuracy import with_accuracy

        result = with_accuracy(result, analyse)
    if case.uncertainty:
        from softsettle.uncertainty.forecast import with_band

        result = with_band(result, progress=progress)
    result = replace(
        result,
        case=case,
        warnings=tuple(ranked([*of_schemes, *case_warnings(case), *result.warnings])),
    )
    if stop := result.stopped or result.failure:
        stop.result = result
        raise stop
    return result


def judged_run(case: Case) -> Result | None:
    """A run with any failure and its residual settlement; None, with no run, if it can have neither."""
    has_handover = case.answers is not None and case.answers.handover is not None
    return with_answers(judged(case)) if has_handover or slip_is_checked(case) else None


def judged(case: Case, progress: Progress | None = None, march: March = solve) -> Result:
    """A case with all that it is judged on: its safety factors, any failure, and its residual settlement."""
    solved = partial(_solve, progress=progress, march=march)
    result = solved(case)
    if slip_is_checked(case):
        from softsettle.stability.factors import with_safety_factor
        from softsettle.stability.failure import with_failure

        result = with_failure(with_safety_factor(result), solved)
    return with_residual(result, solved)


def _solve(case: Case, progress: Progress | None, march: March) -> Result:
    with threadpool_limits(1):  # the matrices are too small for BLAS threads to pay
        return simulate(reporting_handover(case), progress=progress, march=march)
