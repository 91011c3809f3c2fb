"""Marching through time: BDF2 with steps chosen by error control, started afresh at every break."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.limits import MAX_STEPS
from softsettle.errors import AnalysisStopped
from softsettle.fem import construction, failure
from softsettle.fem.balance import Balance, TimeStep
from softsettle.fem.beam import Beam
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort, Newton, Tolerance
from softsettle.fem.scales import Scales
from softsettle.fem.state import State

STEP_ERROR = 3e-3  # allowed in one step, as a share of the response
ITERATION_ERROR = 3e-4
MOST_SLACK = 5.0
FORCE_ERROR = 0.03
LONGEST_STEP = 1 / 12  # of the whole job
FASTEST_GROWTH = 2.4  # BDF2 is stable up to 1 + sqrt(2)
MOST_FAILURES = 60  # between two breaks


def solve(
    model: Model, start: State | None = None, until: float | None = None, effort: Effort | None = None
) -> Iterator[State]:
    """Yield the starting state and each converged step. Raises AnalysisStopped.

    Going on from a state that was yielded on the building's day gives the very steps of an unbroken run.
    """
    march = _March(model, effort or Effort())
    state = construction.build(model, start or model.at_rest)
    yield state
    end = model.case.time.end if until is None else until
    for next_break in [day for day in march.breaks if state.day < day < end] + [end] * (end > state.day):
        for state in march.to_break(construction.clear(model, state), next_break):  # noqa: B020
            failure.require_physical(model, state)
            march.count(state)
            if state.day < next_break:
                yield state
        state = construction.build(model, state)
        yield state


class _March:
    def __init__(self, model: Model, effort: Effort) -> None:
        time, schedule = model.case.time, model.schedule
        self.model, self.effort = model, effort
        self.newton, self.scales = Newton(effort), Scales(model)
        self.fixed = time.steps is not None
        self.second_order = time.scheme != "euler"
        self.step_error = STEP_ERROR * time.tolerance
        self.iteration_error = ITERATION_ERROR * min(time.tolerance, 1.0)
        self.stops = sorted({*time.report, *(time.steps or ()), time.end})
        self.breaks = sorted(
            schedule.breaks & {*self.stops, *schedule.stage_days} if self.fixed else schedule.breaks
        )

    def count(self, state: State) -> None:
        self.effort.steps += 1
        if self.effort.steps > 2 * MAX_STEPS:
            at = failure.stalled(self.model, self.model.at_rest, state).at
            raise AnalysisStopped(
                state.day, at, f"it took over {2 * MAX_STEPS:,} steps. Loosen time.tolerance."
            )

    def to_break(self, start: State, end: float) -> Iterator[State]:
        """A first step has no estimate of its error, so it stands or falls with the second."""
        model, span = self.model, end - start.day
        beam = model.beam(start)
        if model.case.building and start.day == model.case.building.day:
            self.newton.factors = None
        trail, failures = [start], 0
        step = math.inf if self.fixed else min(span / 4, max(start.step, span / 100))
        while trail[-1].day < end:
            last = trail[-1]
            day = self._landing(last.day, step, end)
            stop = min(end, self.stops[bisect_right(self.stops, last.day)])
            slack = min(MOST_SLACK, ((stop - start.day) / (day - start.day)) ** (1 / 3))
            state, error = self._try(trail, beam, day, slack)
            taken, order = day - last.day, min(len(trail), 3 if self.second_order else 2)
            held_back = len(trail) == 2 and not self.fixed
            if state is not None and (error <= 1 or taken < 1e-9 * span):
                if held_back:
                    yield last
                trail = [*trail[-2:], state]
                if len(trail) > 2 or self.fixed or day == end:
                    yield state
                step = self._next_step(taken, step, error, order)
                continue

            self.effort.rejected_steps += 1
            failures += state is None
            step = taken * (0.25 if state is None else max(0.1, 0.8 * error ** (-1 / order)))
            if held_back:
                step, trail = min(step, (last.day - start.day) / 2), [start]
            if failures > MOST_FAILURES or (
                state is None and step < max(1e-4 * (last.day - start.day), 1e-9 * span)
            ):
                raise failure.stalled(model, trail[0] if len(trail) > 1 else model.at_rest, trail[-1])

    def _next_step(self, taken: float, planned: float, error: float, order: int) -> float:
        if self.fixed:
            return 2 * planned
        if order == 1:
            return taken
        growth = min(FASTEST_GROWTH, 0.85 * max(error, 1e-9) ** (-1 / order))
        return min(taken * growth, LONGEST_STEP * self.model.case.time.end)

    def _landing(self, day: float, step: float, end: float) -> float:
        """The end of the next step, one of several equal ones to the next day that must be met."""
        stop = min(end, self.stops[bisect_right(self.stops, day)])
        count = math.ceil((stop - day) / step - 0.1)
        return stop if count <= 1 else max(day + (stop - day) / count, math.nextafter(day, math.inf))

    def _scheme(self, trail: list[State], day: float) -> TimeStep:
        step = day - trail[-1].day
        ratio = step / (trail[-1].day - trail[-2].day) if len(trail) > 1 else math.inf
        if not self.second_order or ratio > 10:
            return TimeStep(day, step)
        carried = ratio**2 / (1 + 2 * ratio) * (trail[-1].squeezed - trail[-2].squeezed)
        return TimeStep(day, step * (1 + ratio) / (1 + 2 * ratio), carried)

    def _try(
        self, trail: list[State], beam: Beam | None, day: float, slack: float
    ) -> tuple[State | None, float]:
        """The step's end state, and its error over that allowed, judged by its miss of an extrapolation."""
        guess = _extrapolated(trail, day)
        balance = Balance(self.model, trail[-1], beam, self._scheme(trail, day), guess)
        free = balance.stage.equations.free
        expected = guess.ravel()[free]
        weights = self.scales.weights(trail[-1]) / slack**0.5
        tolerance = Tolerance(
            weights / self.iteration_error, self.scales.force_weights(trail[-1]) / FORCE_ERROR
        )
        found = self.newton.solve(balance, expected, trail[-1].unknowns.ravel()[free], tolerance)
        if found is None:
            return None, math.inf
        state = balance.state()
        if failure.is_overstressed(self.model, state, self.scales.load):
            return None, math.inf
        if self.fixed or len(trail) == 1:
            return state, 0.0
        if not self.second_order:
            trail = trail[-2:]
            expected = _extrapolated(trail, day).ravel()[free]
        miss = np.linalg.norm((found - expected) * self.scales.weights(state))
        return state, float(miss * balance.flow_days / (day - trail[0].day) / self.step_error / slack)


def _extrapolated(trail: list[State], day: float) -> Floats:
    """The unknowns on `day` by the polynomial through the trail."""
    unknowns = trail[-1].unknowns.copy()
    for state in trail[:-1]:
        weight = math.prod(
            (day - other.day) / (state.day - other.day) for other in trail if other is not state
        )
        unknowns += weight * (state.unknowns - trail[-1].unknowns)
    return unknowns
