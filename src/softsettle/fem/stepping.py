"""Marching through time: BDF2 with steps chosen by error control, started afresh at every break."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem import construction, failure
from softsettle.fem.balance import Balance, TimeStep
from softsettle.fem.elements import PRESSURE, UNKNOWNS_PER_NODE
from softsettle.fem.history import INSTANT
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort, Newton, Tolerance
from softsettle.fem.scales import Scales
from softsettle.fem.state import State

STEP_ERROR = 4e-3  # allowed in one step, as a share of the response
FOR_UNLOADED_CLAY = 0.1  # of that: its heave is a small part of the response, and yet is never given back
ITERATION_ERROR = 3e-4  # left by the iteration
FOR_SMALL_DIFFERENCES = 0.4  # of that, where an answer is a small difference of large movements
LAG_ERROR = 0.015  # the movement that overstress may hold back
LAG_UNDER_A_BEAM = 12.0  # that movement counts this many times, since it is all at the beam's ends and piles
FINEST_UNDER_A_BEAM = 0.06  # of the time since the last break: the shortest step that this asks for
SHORTEST_WAIT = 2e-4  # of the time between two breaks
QUIET_STEP = 0.01  # in steps that change the response by less, the iteration goes further
FORCE_ERROR = 0.03  # at any one node, as a share of the load
FOUNDATION_ERROR = 3e-4  # on average over a beam and its piles; about twice that of their load in all
MOST_SLACK = 5.0
LONGEST_STEP = 1 / 8  # of the whole job
FIRST_STEP = 1 / 8  # of the time to a report day, since a boundary layer hardly shows in a step's error
FASTEST_GROWTH = 2.4  # BDF2 is stable up to 1 + sqrt(2)
MOST_FAILURES = 60  # between two breaks


def solve(
    model: Model,
    start: State | None = None,
    until: float | None = None,
    effort: Effort | None = None,
    newton: Newton | None = None,
) -> Iterator[State]:
    """Yield the starting state and each converged step. Raises AnalysisStopped.

    The last state of a run `until` some day lacks the contributions that arrive on that day, so models that
    differ in those can all go on from it. Each then takes the very steps of its own unbroken run. To do so
    from another break, give the `newton` that reached it.
    """
    march = _March(model, effort or Effort())
    march.newton = newton or march.newton
    state = construction.build(model, start or model.at_rest, arrivals=until != (start or model.at_rest).day)
    yield state
    end = model.case.time.end if until is None else until
    for next_break in [day for day in sorted({*march.breaks, end}) if state.day < day <= end]:
        steps = march.to_break(construction.clear(model, state), next_break)
        for state in steps:
            march.effort.steps += 1
            failure.require_physical(model, state, march.effort.steps)
            if state.day < next_break:
                yield state
        state = construction.build(model, state, arrivals=until != state.day)
        yield state


def timing_until(model: Model, until: float) -> tuple[list[float], float]:
    """All that the case's end and report days decide of the steps to that day: their stops and limit."""
    time, days = model.case.time, sorted({0.0, until, *(day for day in model.schedule.breaks if day < until)})
    stops = sorted(day for day in {*time.report, time.end} if day <= until)
    return stops, min(LONGEST_STEP * time.end, float(np.diff(days).max(initial=0.0)))


class _March:
    def __init__(self, model: Model, effort: Effort) -> None:
        time, schedule = model.case.time, model.schedule
        self.model, self.effort = model, effort
        self.newton, self.scales = Newton(effort), Scales(model)
        self.lag = 0.0
        self.fixed = time.steps is not None
        self.highest_order = 2 if time.scheme == "euler" else 3
        """Of a step's own error."""
        self.step_error = STEP_ERROR * time.tolerance
        self.iteration_error = ITERATION_ERROR * min(time.tolerance, 1.0)
        self.force_error = FORCE_ERROR * min(model.case.analysis.regularisation, 1.0)
        self.foundation_error = FOUNDATION_ERROR * math.sqrt(min(time.tolerance, 1.0))
        self.lag_error = LAG_ERROR * min(model.case.analysis.regularisation, 1.0)
        remembers = any(law.remembers_loading for law, _ in model.soil.laws)
        self.creep_slows = schedule.first_unloading if remembers else math.inf
        """The day after which creep is slight beside the settlement so far, and yet is the answer sought."""
        self.stops = sorted({*time.report, *(time.steps or ()), time.end})
        self.breaks = schedule.breaks & {*self.stops, *schedule.stage_days} if self.fixed else schedule.breaks

    def to_break(self, start: State, end: float) -> Iterator[State]:
        """A first step has no estimate of its error, so it stands or falls with the second."""
        trail, failures, span = [start], 0, end - start.day
        step = math.inf if self.fixed else _first_step(start.step, span)
        if not self.fixed and (named := self.stops[bisect_right(self.stops, start.day)]) <= end:
            step = min(step, FIRST_STEP * (named - start.day))
        while (last := trail[-1]).day < end:
            stop = min(end, self.stops[bisect_right(self.stops, last.day)])
            day = _landing(last.day, step, stop)
            state, error = self._try(
                trail, day, start.day, _slack(last, (stop - start.day) / (day - start.day))
            )
            taken, order = day - last.day, min(len(trail), self.highest_order)
            held_back = len(trail) == 2 and not self.fixed
            if state is not None and (error <= 1 or taken < 1e-9 * max(span, day)):
                if held_back:
                    yield last
                trail = [*trail[-2:], state]
                if len(trail) > 2 or self.fixed or day == end:
                    yield state
                growth = min(FASTEST_GROWTH, 0.85 * max(error, 1e-9) ** (-1 / order)) if order > 1 else 1.0
                longest = self._longest_step(state, start.day, span)
                step = 2 * step if self.fixed else min(taken * growth, longest)
                continue

            self.effort.rejected_steps += 1
            failures += state is None
            step = taken * (0.25 if state is None else max(0.1, 0.8 * error ** (-1 / order)))
            if held_back:
                step, trail = min(step, (last.day - start.day) / 2), [start]
            shortest = max(1e-4 * (last.day - start.day), 1e-9 * span)
            if failures > MOST_FAILURES or (state is None and step < shortest):
                raise failure.stalled(
                    self.model, trail[0] if len(trail) > 1 else self.model.at_rest, trail[-1]
                )

    def _longest_step(self, state: State, since: float, span: float) -> float:
        """After the step to `state`, which lies in the `span` days that follow the break on day `since`."""

        def shedding(weight: float, shortest: float) -> float:
            return max(state.step / min(max(weight * self.lag, 1e-9), 3.0), shortest)

        time = self.model.case.time
        # Near collapse the load must wait for the overstress to be shed, or it would outrun the failure.
        longest = min(LONGEST_STEP * time.end, shedding(1.0, SHORTEST_WAIT * span))
        if state.datum is None:
            return longest
        # Soil that sheds it late also distorts a building's bending.
        finest = FINEST_UNDER_A_BEAM * math.sqrt(min(time.tolerance, 1.0)) * (state.day - since)
        return min(longest, shedding(LAG_UNDER_A_BEAM, finest))

    def _time_step(self, trail: list[State], day: float) -> TimeStep:
        step = day - trail[-1].day
        ratio = step / (trail[-1].day - trail[-2].day) if len(trail) > 1 else math.inf
        if self.highest_order == 2 or ratio > 10:
            return TimeStep(day, step)
        carried = ratio**2 / (1 + 2 * ratio) * (trail[-1].volume_change - trail[-2].volume_change)
        return TimeStep(day, step * (1 + ratio) / (1 + 2 * ratio), carried)

    def _try(self, trail: list[State], day: float, since: float, slack: float) -> tuple[State | None, float]:
        """The step's end state, and its error over that allowed, judged by its miss of an extrapolation."""
        last = trail[-1]
        guess = _guess(trail, day, since, self.model.soil.all_elastic)
        balance = Balance(self.model, last, self._time_step(trail, day), guess)
        free = balance.stage.equations.free
        guess, start, weights = guess.take(free), last.unknowns.take(free), self.scales.weights(last)
        # In a quiet spell only the noise of the iteration would move, and clay keeps what it is given.
        change = np.linalg.norm((guess - start) * weights) if trail[1:] else math.inf
        allowed = self.iteration_error * min(max(float(change) / QUIET_STEP, 0.1), math.sqrt(slack))
        allowed *= FOR_SMALL_DIFFERENCES if self.scales.has_datum or day > self.creep_slows else 1.0
        on_unknowns = self.scales.iteration_weights(last) / allowed
        on_forces = self.scales.force_weights(last) / self.force_error
        foundation, on_foundation = self.scales.foundation(last)
        tolerance = Tolerance(on_unknowns, on_forces, foundation, on_foundation / self.foundation_error)
        if not self.newton.solve(balance, guess, start, tolerance):
            return None, math.inf
        state = balance.state()
        if failure.of_a_contribution(self.model, state, stalled=False):
            return None, math.inf  # shorter steps then close in on the day of failure
        weights = self.scales.weights(state)
        self.lag = self._lag(balance, weights)
        if self.fixed or len(trail) == 1:
            return state, 0.0
        trail = trail[-self.highest_order :]
        miss = (state.unknowns - _extrapolated(trail, day)).take(free) * weights
        error = np.linalg.norm(miss) * balance.flow_days / (day - trail[0].day)
        slack *= FOR_UNLOADED_CLAY if self.scales.has_unloaded_clay(state) else 1.0
        return state, float(error / (self.step_error * slack))

    def _lag(self, balance: Balance, weights: Floats) -> float:
        """The movement that overstress holds back, over that allowed."""
        forces = balance.overstress_forces()
        if forces is None or self.newton.factors is None:
            return 0.0
        return float(np.linalg.norm(self.newton.factors.solve(forces) * weights)) / self.lag_error


def _first_step(last_step: float, span: float) -> float:
    """Of the `span` days to the next break. After short steps, even a long wait starts with a short one."""
    if span < 2 * INSTANT:  # no water flows, so there is no boundary layer to follow
        return span / 4
    return min(span / 4, max(last_step, min(span / 100, max(4 * last_step, span / 1000))))


def _slack(state: State, time_to_go: float) -> float:
    """Consolidation forgets an error, so more is allowed long before the next named day.

    That ends as the pressure runs out: an overshoot would then compress clay for good.
    """
    left = state.pressure / state.peak_pressure if state.peak_pressure else 1.0
    return float(min(MOST_SLACK, time_to_go ** (1 / 3)) ** (left * left))


def _landing(day: float, step: float, stop: float) -> float:
    """The end of the next step, which is one of several equal ones to `stop`."""
    count = math.ceil((stop - day) / step - 0.1)
    return stop if count <= 1 else max(day + (stop - day) / count, math.nextafter(day, math.inf))


def _guess(trail: list[State], day: float, since: float, all_elastic: bool) -> Floats:
    """The extrapolation, but with the ground moving on just as in the last step, only by more or less.

    Clay on the corner of its surface shears freely up to a limit, and is stiff beyond it. A movement of the
    last one's shape keeps every point on its side of that limit, where a curve would magnify their noise.
    Elastic ground has no such limit, and goes smoothly with the root of the time `since` the last break.
    """
    if all_elastic and trail[0].day > since:
        return _extrapolated(trail, day, lambda each: math.sqrt(each - since))
    last, guess = trail[-1], _extrapolated(trail, day)
    if len(trail) < 3:
        return guess
    is_pressure = slice(PRESSURE, last.nodal.size, UNKNOWNS_PER_NODE)
    moved, ahead = last.unknowns - trail[-2].unknowns, guess - last.unknowns
    moved[is_pressure] = 0.0
    moved *= (ahead @ moved) / (moved @ moved or 1.0)
    moved[is_pressure] = ahead[is_pressure]
    return last.unknowns + moved


def _extrapolated(trail: list[State], day: float, clock: Callable[[float], float] = float) -> Floats:
    """The unknowns on `day` by the polynomial through the trail, in the time of `clock`."""
    unknowns = trail[-1].unknowns.copy()
    for state in trail[:-1]:
        others = (clock(other.day) for other in trail if other is not state)
        weight = math.prod((clock(day) - other) / (clock(state.day) - other) for other in others)
        unknowns += weight * (state.unknowns - trail[-1].unknowns)
    return unknowns
