"""What `[answers]` asks of one run: residual and differential settlement, and degree of consolidation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from softsettle.answers.consolidation import degree_by_pressure, degree_by_settlement
from softsettle.answers.findings import (
    ANSWERS,
    Answers,
    Degree,
    Difference,
    Differential,
    GaugeResidual,
    Residual,
    Settled,
    Stopped,
)
from softsettle.answers.finished_top import top_residual
from softsettle.answers.memory import case_with_memory
from softsettle.arrays import Floats
from softsettle.case.model import Case, Gauge
from softsettle.errors import AnalysisStopped
from softsettle.results.result import Result
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when

DEGREES = {
    "consolidation_by_pressure": degree_by_pressure,
    "consolidation_by_settlement": degree_by_settlement,
}
_NEARLY_COMPLETE = 0.9
_SAME_VERTICAL = 1e-3  # m
_SAME_SETTLEMENT = 1e-5  # m


def reporting_handover(case: Case) -> Case:
    """The case with its handover among the report days, so that the solver lands on it."""
    if case.answers is None or case.answers.handover is None:
        return case
    report = tuple(sorted({*case.time.report, case.answers.handover}))
    return case.model_copy(update={"time": case.time.model_copy(update={"report": report})})


def with_answers(result: Result) -> Result:
    """The result with `findings["answers"]`, and the degrees of consolidation in its history.

    It must come from `with_residual`. A run that stopped has only the degree by pore pressure.
    """
    if (asked := result.case.answers) is None:
        return result
    degrees = {
        f"{gauge.name}.{quantity}": degree(result, gauge)
        for gauge in _asked_gauges(result.case)
        for quantity, degree in DEGREES.items()
    }
    result = result.with_columns(degrees)
    if result.stopped:
        return result
    answers = Answers(
        asked.handover,
        result.case.time.end,
        residual(result),
        [_differential(result, *pair) for pair in asked.differential],
        {gauge.name: _consolidation(result, gauge) for gauge in _asked_gauges(result.case)},
    )
    warnings = [*_warnings(result.case, answers.residual), *_unfinished(result, answers)]
    return result.with_finding(ANSWERS, answers).with_warnings(warnings)


def _asked_gauges(case: Case) -> list[Gauge]:
    names = case.answers and case.answers.gauges
    return [gauge for gauge in case.gauges if not names or gauge.name in names]


def with_residual(result: Result, simulate: Callable[[Case], Result]) -> Result:
    """The result with the residual settlement that a limit is held against, which `residual` then gives.

    It must come from `reporting_handover(case)`. After a late load or a removal, `simulate` is called for
    Sekiguchi-Ohta clay with a memory, and the larger settlement counts.
    """
    asked = result.case.answers
    if asked is None or asked.handover is None or result.stopped or (found := _residual_of(result)) is None:
        return result
    remembering = None if result.failure else case_with_memory(result)
    other = _with_memory(remembering, simulate) if remembering else None
    own, limit = found.settlement_m, asked.residual_limit
    largest = max(own, other.settlement_m) if isinstance(other, Settled) else own
    is_known = not (result.failure or isinstance(other, Stopped))
    judged = Residual(
        **vars(replace(found, settlement_m=largest)),
        own_m=own if remembering else None,
        with_memory=other,
        limit_m=limit,
        meets_limit=None if limit is None else is_known and largest <= limit,
    )
    return result.with_finding(ANSWERS, Answers(asked.handover, result.case.time.end, judged, [], {}))


def residual(result: Result) -> Residual | None:
    """What `with_residual` found. None for a run that stopped, or without a handover."""
    return answers.residual if (answers := result.find(ANSWERS)) else None


def _with_memory(case: Case, simulate: Callable[[Case], Result]) -> Settled | Stopped | None:
    try:
        result = simulate(case)
    except AnalysisStopped as stop:
        return Stopped(str(stop))
    return Stopped(str(result.stopped)) if result.stopped else _residual_of(result)


def _residual_of(result: Result) -> Settled | None:
    """At the gauges that are in place from handover on and, unless some are named, on the finished top.

    It is the largest settlement on any day, since later swelling does not undo harm.
    """
    asked = result.case.answers
    assert asked and asked.handover is not None
    gauges = {}
    for gauge in _asked_gauges(result.case):
        since = since_handover(result, result.history[f"{gauge.name}.settlement_m"])
        if not np.isnan(since).any():
            gauges[gauge.name] = GaugeResidual(float(since[-1]), float(since.max()))
    if asked.gauges and not gauges:
        return None
    top = top_residual(result, asked.handover)
    worst = max(gauges, key=lambda name: (gauges[name].largest_m, gauges[name].final_m), default=None)
    at_gauges = -np.inf if worst is None else gauges[worst].largest_m
    on_top = not asked.gauges and top.largest_m > at_gauges + _SAME_SETTLEMENT
    largest = top.largest_m if on_top else at_gauges
    return Settled(settlement_m=largest, on_top=on_top, gauge=worst, gauges=gauges, top=top)


def since_handover(result: Result, values: Floats) -> Floats:
    """A column of the history from the handover's row on, counted from its value there."""
    assert result.case.answers and result.case.answers.handover is not None
    later = values[np.searchsorted(result.history["day"], result.case.answers.handover) :]
    return np.asarray(later - later[0])


def _differential(result: Result, first: str, second: str) -> Differential:
    """Positive where the first settles more. The slope is over the horizontal distance."""
    x = {gauge.name: gauge.at[0] for gauge in result.case.gauges}
    distance = abs(x[first] - x[second])
    difference = result.history[f"{first}.settlement_m"] - result.history[f"{second}.settlement_m"]

    def measures(values: Floats) -> Difference:
        largest = values[np.nan_to_num(np.abs(values), nan=-1.0).argmax()]
        slope = abs(largest) / distance if distance > _SAME_VERTICAL else None
        return Difference(values[-1], largest, slope)

    has_handover = result.case.answers is not None and result.case.answers.handover is not None
    later = measures(since_handover(result, difference)) if has_handover else None
    return Differential((first, second), distance, measures(difference), later)


def _consolidation(result: Result, gauge: Gauge) -> list[Degree]:
    """On the report days, the handover, the days on which a fill's removal starts, and the last day."""
    case, history = result.case, result.history
    removals = [work.removal[0] for work in case.works if work.placing and work.removal]
    rows = np.flatnonzero(np.isin(history["day"], [*case.time.report, *removals, case.time.end]))
    by_pressure, by_settlement = (history[f"{gauge.name}.{quantity}"] for quantity in DEGREES)
    return [Degree(history["day"][row], by_pressure[row], by_settlement[row]) for row in rows]


def _warnings(case: Case, found: Residual | None) -> Iterator[Caution]:
    if not (found and found.limit_m):
        return
    judged = found.criterion(case)
    if found.settlement_m > found.limit_m:
        yield decision(
            "residual-over-limit",
            f"The residual settlement {found.governing.place}, {judged.value_text}, is over the limit "
            f"of {judged.bound_text}.",
        )
    elif (top := found.worst_top) and top.largest_m > found.limit_m + _SAME_SETTLEMENT:
        yield decision(
            "gauges-miss-worst-place",
            f"The chosen gauges miss the worst place. At x = {top.at[0]:z.1f} m the finished top "
            f"settles {replace(judged, value=top.largest_m).value_text} after handover, over the limit "
            f"of {judged.bound_text}.",
            "Leave out answers.gauges to hold the whole top to the limit.",
        )


def _unfinished(result: Result, answers: Answers) -> Iterator[Caution]:
    last = {
        name: degree
        for name, rows in answers.consolidation.items()
        if (degree := rows[-1].by_pressure) is not None
    }
    if (found := answers.residual) and found.on_top and found.top:
        place = Gauge(name="top", at=found.top.at)
        last[f"x = {place.at[0]:z.1f} m"] = degree_by_pressure(result, place)[-1]
    if unfinished := [name for name, degree in last.items() if degree < _NEARLY_COMPLETE]:
        name = min(unfinished, key=last.__getitem__)
        end = when(answers.end_day, result.case.time.start)
        statement = (
            f"The clay at {name} is only {100 * last[name]:.0f} % consolidated by pore pressure {end}. The "
            "answers leave out what settles after that."
        )
        cure = "To include it, raise time.end."
        if found and found.limit_m:
            yield decision("residual-unfinished", statement, cure)
        else:
            yield assumption("consolidation-unfinished", statement, cure)
