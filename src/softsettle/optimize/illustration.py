"""The full result of one design, which a study keeps as results.h5 for its report and for viewing."""

from __future__ import annotations

from pathlib import Path

from threadpoolctl import threadpool_limits

from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.io.calendar import dated_columns
from softsettle.io.files import discard, write_csv
from softsettle.optimize.foundation import SLIP
from softsettle.optimize.saved import fingerprint
from softsettle.optimize.study import Study
from softsettle.results.findings import Finding
from softsettle.results.result import Result
from softsettle.results.store import FILE_NAME, load_result, save_result

_HISTORY = "history.csv"
_STUDY = Finding("study", dict[str, str])


def reusable(study: Study, folder: Path) -> Result | None:
    """A study that was only re-ranked keeps the result that it has, of whichever design."""
    kept = None if study.analysed else _kept(folder)
    return kept if kept and kept.find(_STUDY) == fingerprint(study.case) else None


def analyse_leader(study: Study) -> Result:
    """The result of the study's leading design, marked as that of a study."""
    from softsettle.fem.stepping import solve
    from softsettle.simulation.simulate import simulate
    from softsettle.stability.factors import with_safety_factor

    with threadpool_limits(1):
        result = simulate(study.case_of(study.leader.variables), march=study._steps or solve)
    if SLIP in study.leader.responses:
        result = with_safety_factor(result)
    return result.with_finding(_STUDY, fingerprint(study.case))


def keep(result: Result, folder: Path) -> None:
    """Write it, and its history, in the study's folder."""
    save_result(result, folder / FILE_NAME)
    write_csv(folder / _HISTORY, dated_columns(result.history, result.case.time.start))


def discard_outdated(case: Case, folder: Path) -> None:
    """Remove the result that a study of a since changed case left in the folder."""
    if (kept := _kept(folder)) and kept.find(_STUDY) != fingerprint(case):
        discard(folder / FILE_NAME)
        discard(folder / _HISTORY)


def _kept(folder: Path) -> Result | None:
    try:
        result = load_result(folder)
    except InputError:
        return None
    return result if result.find(_STUDY) else None
