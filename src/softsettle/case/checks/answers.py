"""Faults of `[answers]`: questions that the rest of the case cannot answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from softsettle.case.answers import Answers
from softsettle.case.checks.checker import Checker, Remarks, Rules
from softsettle.case.model import Case, Gauge
from softsettle.io.faults import listed
from softsettle.io.keys import nearest

_MOST_NAMES = 12


def _handover_is_before_the_end(checker: Checker, answers: Answers, _: str) -> Remarks:
    if answers.handover is not None and answers.handover >= (end := checker.case.time.end):
        yield "handover", f"that is not before time.end = {end:g}; end the analysis with the service life"


def _names_gauges(checker: Checker, answers: Answers, _: str) -> Remarks:
    names = [gauge.name for gauge in checker.case.gauges]
    if not names and (answers.handover is None or answers.gauges or answers.differential):
        yield (), "the answers are given at gauges, and there are none; add [[gauges]] with a name and `at`"
        return
    paired = [name for pair in answers.differential for name in pair]
    for key, asked in (("gauges", answers.gauges or ()), ("differential", paired)):
        for name in asked:
            if name not in names:
                yield key, f"no gauge is named {name!r}; {choice_of(name, names)}"
    if any(first == second for first, second in answers.differential):
        yield "differential", "a gauge is paired with itself; name two gauges"


def _gauges_last(checker: Checker, answers: Answers, _: str) -> Remarks:
    case = checker.case
    first = case.time.end if answers.handover is None else answers.handover
    absent = {gauge.name for gauge in case.gauges if not _is_there(checker, gauge, (first, case.time.end))}
    cause = "is in a fill that is removed, or placed too late, or in soil that is dug out"
    cure = "move it into the ground, or into a fill that is there from handover to the end"
    paired = [name for pair in answers.differential for name in pair]
    for key, asked in (("gauges", answers.gauges or ()), ("differential", paired)):
        for name in filter(absent.__contains__, asked):
            yield key, f"the gauge {name!r} {cause}; {cure}"
    if answers.gauges is None and answers.handover is None and 0 < len(case.gauges) == len(absent):
        yield (), f"every gauge {cause}; add one, or {cure}"


def _wait_follows_some_work(checker: Checker, answers: Answers, _: str) -> Remarks:
    if "wait" not in answers.find or answers.handover is None or answers.surcharge is not None:
        return
    if min(_first_days(checker.case), default=answers.handover) >= answers.handover:
        yield "handover", "no load is there before this day, so waiting cannot help; hand over later"


def _first_days(case: Case) -> Iterator[float]:
    yield from (work.first_loading() for work in case.works)
    yield from (history[0][0] for history in case.ground.water_histories.values())
    yield from (0.0 for layer in case.ground.layers if layer.excess_pressure)


def _is_there(checker: Checker, gauge: Gauge, days: Sequence[float]) -> bool:
    """True too of a gauge that is outside the soil, which has a fault of its own."""
    bodies = checker.section.bodies_at(*gauge.at)
    return not bodies or any(all(map(body.is_there, days)) for body in bodies)


def choice_of(name: str, names: Sequence[str]) -> str:
    """The cure for a `name` that is none of the `names`."""
    meant = nearest(name, names)
    return f"did you mean {meant!r}?" if meant else f"use {listed(map(repr, names[:_MOST_NAMES]))}"


RULES: Rules = {
    "answers": [
        _handover_is_before_the_end,
        _names_gauges,
        _gauges_last,
        _wait_follows_some_work,
    ]
}
