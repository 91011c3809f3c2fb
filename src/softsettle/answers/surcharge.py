"""The least surcharge height, or the least wait, that keeps residual settlement within its limit."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from typing_extensions import override

from softsettle.answers.findings import ANSWERS, Attempt, Least, LeastHeight, LeastWait, Stopped
from softsettle.answers.residual import residual
from softsettle.answers.threshold import Sample, Scale, least
from softsettle.answers.waiting import Wait
from softsettle.case.answers import Sought
from softsettle.case.checks.valid import require_valid
from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped, InputError
from softsettle.results.findings import STABILITY
from softsettle.results.result import Result
from softsettle.search.engine import Outcome, Outcomes, Search
from softsettle.search.grid import Design
from softsettle.search.responses import SLIP
from softsettle.works.registry import functions, parts

WAIT_PRECISION = 0.02  # of the wait
_RESIDUAL, _FAILS_LATER, _TRIMMED = "residual_m", "failure_day", "trimmed_m"


class Variable(ABC):
    """What a search varies. `given` is its value in the user's case."""

    sought: ClassVar[Sought]
    """Its name in `answers.find`."""
    given: float
    scale: Scale
    first_day: float
    """Nothing up to this day depends on it."""

    @abstractmethod
    def __init__(self, case: Case) -> None: ...

    @abstractmethod
    def case(self, value: float) -> Case:
        """The case with this value. Raises InputError if that cannot be built."""

    @abstractmethod
    def built(self, value: float, attempt: Attempt) -> LeastHeight | LeastWait:
        """The attempt with that value, and what to type into the case file to build it."""


def with_least(result: Result, analyse: Callable[[Case], Result]) -> Result:
    """A finished result with its answers, and now `least_height` and `least_wait` too if they are asked for.

    `analyse` runs a case with its safety factor. Each search changes one thing from the case as given.
    """
    answers = result.find(ANSWERS)
    assert result.case.answers and answers
    asked = result.case.answers.find if answers.residual else ()
    found = {sought: _search(result, sought, analyse) for sought in dict.fromkeys(asked)}
    answers = replace(answers, least_height=found.get("height"), least_wait=found.get("wait"))
    return result.with_finding(ANSWERS, answers)


@dataclass(frozen=True)
class _Run(Sample):
    safety_factor: float | None = None
    stopped: str | None = None
    needs_more: bool = False
    """More preloading may cure what stopped it: a failure after the wait, or a top that ends too low."""

    def meets(self, limit: float) -> bool:
        return self.stopped is None and super().meets(limit)

    def exceeds(self, limit: float) -> bool:
        return self.needs_more or (self.stopped is None and super().exceeds(limit))


def _search(result: Result, sought: Sought, analyse: Callable[[Case], Result]) -> Least:
    assert result.case.answers and result.case.answers.residual_limit
    limit = result.case.answers.residual_limit
    kinds: list[type[Variable]] = [_Waiting, *parts("variables", Variable)]
    variable = next(kind for kind in kinds if kind.sought == sought)(result.case)

    with _Find(variable, analyse) as search:
        search.saved.add({sought: variable.given}, _outcome(result))
        runs = [search.attempt(variable.given)]
        if not (result.failure and result.failure.day <= variable.first_day):
            runs = least(search.attempt, runs[0], limit, variable.scale)
    runs = sorted(runs, key=lambda run: run.value)
    trials = [
        Attempt(
            height_m=run.value if sought == "height" else None,
            wait_days=run.value if sought == "wait" else None,
            residual_m=run.response,
            meets_limit=run.meets(limit),
            safety_factor=run.safety_factor,
            stopped=run.stopped,
        )
        for run in runs
    ]
    meeting = (variable.built(run.value, it) for run, it in zip(runs, trials, strict=True) if it.meets_limit)
    return Least(next(meeting, None), variable.given, trials)


class _Find(Search):
    """A study of one variable, whose next value is chosen from the trials so far."""

    def __init__(self, variable: Variable, analyse: Callable[[Case], Result]) -> None:
        super().__init__(Outcomes())
        self._variable, self._analyse_case = variable, analyse

    @override
    def analyser(self) -> Callable[[Design], Outcome]:
        return self._outcome_of

    def attempt(self, value: float) -> _Run:
        (trial,) = self.try_designs([{self._variable.sought: value}])
        found = trial.responses
        # A longer wait does not raise a top that has already sunk below its level.
        rises = _TRIMMED in found and (self._variable.sought == "height" or found[_TRIMMED] > 0)
        return _Run(
            value, found.get(_RESIDUAL), found.get(SLIP), trial.failure, rises or _FAILS_LATER in found
        )

    def _outcome_of(self, design: Design) -> Outcome:
        try:
            return _outcome(self._analyse_case(self._variable.case(design[self._variable.sought])))
        except AnalysisStopped as stop:
            return Outcome({}, str(stop))
        except InputError as error:
            return Outcome({}, f"It cannot be built: {error.faults[0]}")


def _outcome(result: Result) -> Outcome:
    responses = {SLIP: safety.lowest.safety_factor} if (safety := result.find(STABILITY)) else {}
    if result.failure and result.failure.day > Wait.of(result.case).end:
        responses[_FAILS_LATER] = result.failure.day
    if reason := why_unjudged(result):
        return Outcome(responses, reason)
    found = residual(result)
    assert found
    responses[_RESIDUAL] = found.settlement_m
    for shortfalls in functions("variables", "shortfalls"):
        for words, trimmed in shortfalls(result):
            return Outcome(responses | {_TRIMMED: trimmed}, words)
    return Outcome(responses)


def why_unjudged(result: Result) -> str | None:
    """Why a result cannot be held to a limit: its ground fails, or its residual settlement is not known."""
    if result.failure or result.stopped:
        return str(result.failure or result.stopped)
    if result.case.answers is None or result.case.answers.handover is None:
        return None
    if (found := residual(result)) is None:
        return "No gauge is in place from handover on."
    if isinstance(found.with_memory, Stopped):
        return f"With a memory in the clay: {found.with_memory.stopped}"
    return None


class _Waiting(Variable):
    sought = "wait"

    def __init__(self, case: Case) -> None:
        assert case.answers
        self._wait = wait = Wait.of(case)
        self.given, self.first_day = wait.end - wait.start, wait.start
        step = min(1.0, 10.0 ** math.floor(math.log10(case.time.end) - 3))
        self.scale = Scale(step, case.answers.max_wait, WAIT_PRECISION, typical=wait.end)

    def case(self, value: float) -> Case:
        trial = self._wait.lasting(value)
        require_valid(trial)
        return trial

    def built(self, value: float, attempt: Attempt) -> LeastWait:
        case, start = self.case(value), self._wait.start
        assert case.answers and case.answers.handover is not None
        handover, end = case.answers.handover, case.time.end
        return LeastWait(
            **vars(attempt), from_day=start, until_day=start + value, handover_day=handover, end_day=end
        )
