"""The client's answers and the accuracy check in words, for the terminal and the report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import takewhile

from softsettle.answers.findings import (
    ACCURACY,
    ANSWERS,
    Accuracy,
    Answers,
    Attempt,
    Change,
    Difference,
    Differential,
    Least,
    LeastWait,
    Residual,
    Settled,
    Stopped,
    Unchecked,
)
from softsettle.case.model import Case
from softsettle.case.stability import Stability
from softsettle.results.result import Result
from softsettle.results.summary import MOST_LINES, length_text
from softsettle.results.works import WorkSummary
from softsettle.uncertainty.findings import BAND
from softsettle.wording.amounts import counted, factor_text, ratio_text
from softsettle.wording.days import day_text, duration, when
from softsettle.works.registry import parts

_WORDS = {
    "settlement_m": ("settlement", "m"),
    "largest_settlement_m": ("largest settlement", "m"),
    "residual_m": ("residual settlement", "m"),
    "safety_factor": ("lowest safety factor", ""),
    "bearing_factor": ("lowest bearing factor", ""),
    "horizontal_m": ("horizontal movement", "m"),
    "excess_pressure_kPa": ("excess pore pressure", "kPa"),
}

_NOTICEABLY = 1.02
_Text = Callable[[float], str]

_NO_BAND = "The residual settlement is for the parameters as given: the 90 % band does not cover it."


def answer_lines(result: Result) -> list[str]:
    """Nothing unless the case has `[answers]`."""
    if result.case.answers is None:
        return []
    if (answers := result.find(ANSWERS)) is None:
        return ["There are no answers on residual or differential settlement, since the analysis stopped."]
    case = result.case
    start, target = case.time.start, (case.stability or Stability()).target
    text = partial(residual_text, case, answers.residual)
    return [
        *residual_lines(case, answers, result.failure is not None),
        *([_NO_BAND] if answers.residual and result.find(BAND) else []),
        *(_differential_line(pair) for pair in answers.differential[:MOST_LINES]),
        *_consolidation_lines(answers, start),
        *([_least_line("height", answers.least_height, target, start, text)] if answers.least_height else []),
        *([_least_line("wait", answers.least_wait, target, start, text)] if answers.least_wait else []),
    ]


def accuracy_lines(result: Result) -> list[str]:
    """The verdict, then the change at each gauge and the beam. Nothing unless the accuracy was checked."""
    if (accuracy := result.find(ACCURACY)) is None:
        return []
    by_owner: dict[str, list[Change]] = {}
    for change in accuracy.changes:
        by_owner.setdefault(change.name, []).append(change)
    lines = [
        f"  {name}: {'; '.join(map(_change_text, changes))}."
        for name, changes in list(by_owner.items())[:MOST_LINES]
    ]
    return [f"{accuracy_statement(result, accuracy)} {_accuracy_cure(result, accuracy)}".strip(), *lines]


def quantity_words(quantity: str) -> tuple[str, str]:
    """The name in words and the unit of a quantity in the accuracy check."""
    tables = (_WORDS, *(work.words for work in parts("findings", WorkSummary)))
    return next(words[quantity] for words in tables if quantity in words)


def percent_text(share: float | None) -> str | None:
    """A share of 1 as a whole percentage. None stays None."""
    return None if share is None else f"{100 * share:z.0f} %"


def degree_text(degree: float | None) -> str | None:
    """A degree of consolidation. One above 1 means that the ground is to swell back, and is worded so."""
    return "100 % (rebound follows)" if degree is not None and degree >= 1.005 else percent_text(degree)


def residual_text(case: Case, found: Residual | None, metres: float) -> str:
    """A residual settlement in the unit of the limit on `found`, with enough figures to hold against it."""
    if found is None or found.limit_m is None or abs(metres) < 1e-3:
        return length_text(metres)
    return replace(found.criterion(case), value=metres).value_text


def residual_period(handover: float, end: float, start: date | None) -> str:
    """Such as "in the 50 years from handover on day 220"."""
    return f"in the {duration(end - handover)} from handover {when(handover, start)}"


def residual_lines(case: Case, answers: Answers, has_failed: bool) -> Iterator[str]:
    """The residual settlement against its limit, and what qualifies it."""
    if answers.handover_day is None:
        return
    if (found := answers.residual) is None:
        yield "There is no residual settlement, since no gauge is in place from handover to the end."
        return
    judged = None if found.limit_m is None else found.criterion(case)
    period = residual_period(answers.handover_day, answers.end_day, case.time.start)
    text = partial(residual_text, case, found)
    line = f"Residual settlement {period}: up to {text(found.settlement_m)}, {found.governing.place}"
    if has_failed:
        line += "; it meets no limit, since the ground fails"
    elif isinstance(found.with_memory, Stopped):
        line += "; it may be more, so it meets no limit"
    elif judged:
        line += f", {'within' if found.meets_limit else 'over'} the limit of {judged.bound_text}"
    yield line + "."
    if found.with_memory and found.own_m is not None:
        yield _memory_line(found.own_m, found.with_memory, text)
    if (top := found.worst_top) and top.largest_m > _NOTICEABLY * found.settlement_m + 5e-4:
        yield (
            f"That is at the named gauges only. The finished top settles up to "
            f"{text(top.largest_m)}, at x = {top.at[0]:z.1f} m."
        )
    final = {name: gauge.final_m for name, gauge in found.gauges.items()}
    if final and final[name := min(final, key=final.__getitem__)] <= -5e-4:
        yield f"In that time {name} heaves by {length_text(-final[name])}."


def _memory_line(own: float, other: Settled | Stopped, text: _Text) -> str:
    start = (
        "Sekiguchi-Ohta clay can understate this after a late load or a removal. "
        f"Its own law gives {text(own)}"
    )
    if isinstance(other, Stopped):
        return f"{start}, but the same clay with a memory of each load gave no answer. {other.stopped}"
    return (
        f"{start}, and the same clay with a memory of each load gives {text(other.settlement_m)}. "
        "The larger counts."
    )


def _differential_line(pair: Differential) -> str:
    def amount(measures: Difference) -> str:
        if measures.largest_m is None:
            return "unknown, since a gauge is not in place"
        slope = "" if measures.slope is None else f" ({ratio_text(measures.slope)})"
        return length_text(abs(measures.largest_m)) + slope

    first, second = pair.between
    later = f", and {amount(pair.after_handover)} after handover" if pair.after_handover else ""
    return f"Differential settlement between {first} and {second}: up to {amount(pair.total)} in all{later}."


def _consolidation_lines(answers: Answers, start: date | None) -> Iterator[str]:
    """At the gauge that governs, or else the first; on handover, or else on the last day."""
    name = (answers.residual.gauge if answers.residual else None) or next(iter(answers.consolidation), None)
    if name is None:
        return
    day = answers.end_day if answers.handover_day is None else answers.handover_day
    row = next(row for row in answers.consolidation[name] if row.day == day)
    parts = [f"{degree_text(row.by_pressure)} by pore pressure"] if row.by_pressure is not None else []
    if row.by_settlement is not None and day < answers.end_day:
        parts.append(f"{degree_text(row.by_settlement)} of the settlement {when(answers.end_day, start)}")
    if parts:
        yield f"Degree of consolidation at {name} {when(day, start)}: {', and '.join(parts)}."


def _least_line(sought: str, search: Least, target: float, start: date | None, text: _Text) -> str:
    if (found := search.found) is None or found.residual_m is None:
        return _none_line(sought, search.trials, text)
    if isinstance(found, LeastWait):
        line = (
            f"Least wait that meets the limit: {_amount(found)} {when(found.from_day, start, 'from')}, with "
            f"handover {when(found.handover_day, start)}"
        )
    elif found.fill:
        line = (
            f"Least surcharge that meets the limit: {_amount(found)}, with its top at {found.fill['top']:g} m"
        )
    else:
        line = "The limit is met with no surcharge"
    line += f". That run leaves {text(found.residual_m)}"
    if (factor := found.safety_factor) is None:
        line += "; no safety factor against slip was computed."
    elif factor < target:
        line += (
            f", but is not safe enough: its safety factor is {factor_text(factor, target)}, below {target:g}."
        )
    else:
        line += f", with a safety factor of {factor_text(factor, target)}."
    below = list(takewhile(lambda trial: not trial.meets_limit, search.trials))
    if below and below[-1].stopped and below[-1].residual_m is not None:
        line += f" With {_amount(below[-1])}, the fill ends below its trimmed level."
    elif below and below[-1].stopped:
        line += f" Less may do, but the run with {_amount(below[-1])} gave no answer."
    return line


def _none_line(sought: str, trials: list[Attempt], text: _Text) -> str:
    subject = "surcharge" if sought == "height" else "wait"
    if not (answered := [trial for trial in trials if trial.stopped is None]):
        return f"No {subject} was found that meets the limit. With {_amount(trials[0])}: {trials[0].stopped}"
    last = answered[-1]
    assert last.residual_m is not None
    line = f"No {subject} up to {_amount(last)} meets the limit: that leaves {text(last.residual_m)}."
    if beyond := trials[trials.index(last) + 1 :]:
        line += f" The run with {_amount(beyond[0])} gave no answer. {str(beyond[0].stopped).rstrip('.')}."
    return line


def _amount(trial: Attempt) -> str:
    return (
        f"{trial.height_m:.2f} m"
        if trial.wait_days is None
        else counted(float(day_text(trial.wait_days)), "day")
    )


def accuracy_statement(result: Result, accuracy: Accuracy | Unchecked) -> str:
    """Whether a finer analysis gives the same answers."""
    if isinstance(accuracy, Unchecked):
        return f"Accuracy was not checked: {accuracy.reason}. The results are those of the case as given."
    finer = "with elements half the size and tighter steps"
    if accuracy.verdict == "stopped":
        day, start = accuracy.stopped_day, result.case.time.start
        ending = "finishes" if day is None else f"stops {when(day, start)}"
        given = f"stops {when(result.stopped.day, start)}" if result.stopped else "finishes"
        return (
            f"Accuracy is not confirmed: {finer} the analysis {ending}, and as given it {given}. "
            "The days before a stop are sensitive to the mesh, so do not rely on them."
        )
    if accuracy.fails not in (None, bool(result.failure)):
        fine, given = ("fails", "holds") if accuracy.fails else ("holds", "fails")
        return f"Not accurate enough: {finer} the ground {fine}, and as given it {given}."
    worst = max(accuracy.changes, key=lambda change: abs(change.change) / change.tolerance)
    largest = (
        f"{quantity_words(worst.quantity)[0]} ({worst.name}) changes by "
        f"{100 * abs(worst.change):.1f} %, where {percent_text(worst.tolerance)} is allowed"
    )
    if accuracy.verdict == "accurate":
        return f"Accurate enough: {finer}, nothing changes much. Nearest to its tolerance, {largest}."
    return f"Not accurate enough: {finer}, {largest}."


def _accuracy_cure(result: Result, accuracy: Accuracy | Unchecked) -> str:
    if isinstance(accuracy, Unchecked) or accuracy.verdict != "inaccurate":
        return ""
    case = result.case
    steps = "steps half as long" if case.time.steps else f"tolerance = {case.time.tolerance / 10:g} in [time]"
    return f"Use refine = {2 * case.mesh.refine:g} in [mesh] and {steps}, and check again."


def _change_text(change: Change) -> str:
    return f"{quantity_words(change.quantity)[0]} {100 * change.change:+z.1f} %"
