"""How much a run's answers change with smaller elements, tighter steps and less regularisation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from softsettle.answers.findings import ACCURACY, Accuracy, Change, Unchecked
from softsettle.answers.residual import residual
from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped, InputError
from softsettle.results.findings import STABILITY
from softsettle.results.result import Result
from softsettle.results.summary import summarise
from softsettle.results.works import WorkSummary, summaries
from softsettle.simulation.gauges import QUANTITIES
from softsettle.works.registry import parts

SETTLEMENT_TOLERANCE = 0.02
OTHER_TOLERANCE = 0.05
_NEGLIGIBLE = {"m": 1e-3, "kPa": 1.0, "kN": 1.0, "rad": 1e-5, "factor": 0.01}
_SMALL_SHARE = 0.1
"""A gauge that hardly moves is judged as if it read this share of the largest value in the ground."""


def refined(case: Case) -> Case:
    """Half the element size, a tenth of the error in a step, half each fixed step, a quarter of the rest."""
    time, regularisation = case.time, case.analysis.regularisation / 4
    steps = None
    if time.steps is not None:
        days = sorted({0.0, *time.steps, *time.report, time.end})
        steps = tuple(sorted({*days[1:], *((first + last) / 2 for first, last in pairwise(days))}))
    return case.model_copy(
        update={
            "mesh": case.mesh.model_copy(update={"refine": 2 * case.mesh.refine}),
            "analysis": case.analysis.model_copy(update={"regularisation": regularisation}),
            "time": time.model_copy(update={"tolerance": time.tolerance / 10, "steps": steps}),
        }
    )


def with_accuracy(result: Result, analyse: Callable[[Case], Result]) -> Result:
    """The result with `findings["accuracy"]`. Its own numbers stay those of the case as given."""
    accuracy: Accuracy | Unchecked
    try:
        accuracy = _compared(result, analyse(refined(result.case)))
    except InputError as error:
        accuracy = _unchecked(f"the finer run was refused: {error.faults[0].partition('; ')[0]}")
    except MemoryError:
        accuracy = _unchecked("the finer run needs more memory than there is")
    except AnalysisStopped as stop:
        accuracy = _unchecked(f"the finer run could not start: {stop.reason.rstrip('.')}")
    return result.with_finding(ACCURACY, accuracy)


def _unchecked(reason: str) -> Unchecked:
    return Unchecked("unchecked", reason, [])


def _compared(given: Result, fine: Result) -> Accuracy:
    changes = [*_overall_changes(given, fine), *_history_changes(given, fine)]
    agree = all(change.within_tolerance for change in changes) and bool(given.failure) == bool(fine.failure)
    return Accuracy(
        verdict="stopped" if given.stopped or fine.stopped else "accurate" if agree else "inaccurate",
        cells=len(fine.mesh.cells),
        steps=len(fine.history["day"]) - 1,
        stopped_day=fine.stopped.day if fine.stopped else None,
        fails=bool(fine.failure),
        changes=changes,
    )


def _overall_changes(given: Result, fine: Result) -> Iterator[Change]:
    if given.stopped or fine.stopped:
        return
    end, results = given.case.time.end, (given, fine)
    largest = [summarise(result)["largest_settlement"]["settlement_m"] for result in results]
    yield _change("overall", "largest_settlement_m", end, *largest)
    if (found := residual(given)) and (other := residual(fine)):
        scale = max(other.settlement_m, other.limit_m or _SMALL_SHARE * largest[1])
        yield _change("overall", "residual_m", end, found.settlement_m, other.settlement_m, scale)
    for footing in (footing for work in summaries(given) for footing in work.footings()):
        columns = [result.history.get(footing.column, np.array([np.nan])) for result in results]
        if all(np.isfinite(column).any() for column in columns):
            day = given.history["day"][np.nanargmin(columns[0])]
            yield _change(footing.owner, "bearing_factor", day, *(float(np.nanmin(it)) for it in columns))
    if (safety := given.find(STABILITY)) and (fine_safety := fine.find(STABILITY)):
        factors = safety.lowest.safety_factor, fine_safety.lowest.safety_factor
        yield _change("overall", "safety_factor", safety.lowest.day, *factors)


def _history_changes(given: Result, fine: Result) -> Iterator[Change]:
    """Each column where it changes most, on the days on which both runs land."""
    days, rows, fine_rows = np.intersect1d(given.history["day"], fine.history["day"], return_indices=True)
    for name, quantity, least_scale in _columns(fine):
        column = f"{name}.{quantity}"
        values, fine_values = given.history[column][rows], fine.history[column][fine_rows]
        if np.isnan(values - fine_values).all():
            continue
        row = np.nanargmax(np.abs(values - fine_values))
        scale = max(np.nanmax(np.abs(fine.history[column])), least_scale)
        change = _change(name, quantity, days[row], values[row], fine_values[row], scale)
        yield replace(change, final=values[-1], refined_final=fine_values[-1])


def _columns(result: Result) -> Iterator[tuple[str, str, float]]:
    """The owner and quantity of each column to compare, and the least scale against which it is judged."""
    movement = max(float(np.abs(frame.displacement).max()) for frame in result.frames)
    pressure = max(float(np.abs(frame.excess_pressure).max()) for frame in result.frames)
    for gauge in result.case.gauges:
        for quantity in QUANTITIES:
            yield gauge.name, quantity, _SMALL_SHARE * (pressure if quantity.endswith("kPa") else movement)
    for work in summaries(result):
        yield from work.compared(_SMALL_SHARE * movement)


def _change(
    name: str, quantity: str, day: float, value: float, fine_value: float, scale: float | None = None
) -> Change:
    scale = max(
        abs(fine_value) if scale is None else scale, _NEGLIGIBLE.get(quantity.rpartition("_")[2], 1e-9)
    )
    change = float((fine_value - value) / scale)
    of_works = (name for work in parts("findings", WorkSummary) for name in work.settlements)
    is_settlement = quantity in ("settlement_m", "largest_settlement_m", *of_works)
    tolerance = SETTLEMENT_TOLERANCE if is_settlement else OTHER_TOLERANCE
    return Change(name, quantity, day, value, fine_value, change, tolerance, abs(change) <= tolerance)
