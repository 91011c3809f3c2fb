"""Analyses of cases that are alike share their steps, up to the first day on which the cases differ.

Steps are shared only where they would be the very same, so each analysis gives the numbers of its own run.
Cases on different meshes share nothing.
"""

from __future__ import annotations

import hashlib
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, takewhile
from typing import Any, NamedTuple

from softsettle.case.work import Pairs, Span, Work, timed_keys
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort, Newton
from softsettle.fem.scales import Scales
from softsettle.fem.state import State
from softsettle.fem.stepping import solve, timing_until
from softsettle.io.schema import Table
from softsettle.works.registry import modules

MOST_KEPT_BYTES = 100_000_000
_NOT_FOR_THE_SOLVER = {"title", "design", "gauges", "answers", "fit", "uncertainty", "time"}


class _Stretch(NamedTuple):
    """The steps from one change of loading to the next, and the iteration as it stood at their end."""

    states: list[State]
    """The last lacks what arrives on its day, so cases that differ in that can go on from it."""
    newton: Newton
    size: int


class SharedSteps:
    """Stands in for `solve`, and keeps the latest steps for the analyses that follow."""

    def __init__(self) -> None:
        self._stretches: OrderedDict[str, _Stretch] = OrderedDict()
        self.steps_shared = 0
        """How many steps have been read, and not solved again."""

    def __call__(self, model: Model, *, effort: Effort, until: float | None = None) -> Iterator[State]:
        """Yield the starting state and each converged step. Raises AnalysisStopped."""
        keys, start, newton = _keys_by_day(model, until), None, Newton(effort)
        known = list(takewhile(self._stretches.__contains__, keys.values()))
        for stretch in [self._stretches[key] for key in known]:
            vars(effort).update(vars(stretch.newton.effort))
            self.steps_shared += len(stretch.states) - 1
            (*earlier, start), newton = stretch.states, stretch.newton
            yield from earlier
        if start:
            newton = newton.moved(None, model.stage(start), effort)
        for day, key in list(keys.items())[len(known) :]:
            states: list[State] = []
            size = 0
            for start in solve(model, start, day, effort, newton):  # noqa: B020
                size += _size(start)
                states = [*states, start] if size < MOST_KEPT_BYTES else [start]
                if start.day < day:
                    yield start
            kept = newton.moved(model.stage(states[-1]), None, replace(effort))
            size += kept.factors.nbytes if kept.factors else 0
            self._stretches[key] = _Stretch(states, kept, size)
            self._make_room(list(keys.values()))
        yield from solve(model, start, until, effort, newton)

    def _make_room(self, in_use: list[str]) -> None:
        """A stretch is of no use without those before it, so the earliest are kept longest."""
        for key in reversed(in_use):
            if key in self._stretches:
                self._stretches.move_to_end(key)
        while sum(stretch.size for stretch in self._stretches.values()) > MOST_KEPT_BYTES:
            self._stretches.popitem(last=False)


def _size(state: State) -> int:
    return sum(part.nbytes for part in (state.unknowns, *state.points, state.strain, state.cell_forces))


def _keys_by_day(model: Model, until: float | None) -> dict[float, str]:
    """For each change of loading, in order, a digest of all that decides the steps up to its day."""
    case, mesh, scales = model.case, model.mesh, Scales(model)
    if case.time.steps is not None:
        return {}
    digest = hashlib.sha256()
    for array in (mesh.nodes, mesh.cells, mesh.region_of_cell, *chain(*model.overbuild.values())):
        digest.update(array.tobytes())
    others = case.model_dump(exclude={*_NOT_FOR_THE_SOLVER, *modules("table"), "ground"})
    settings = (case.time.scheme, case.time.tolerance, case.corner_share, scales.load, scales.has_datum)
    digest.update(repr((others, settings)).encode())
    keys = {}
    for day in sorted(day for day in model.schedule.breaks if 0 < day < case.time.end):
        if until is not None and day > until:
            break
        regions = [
            replace(it, placed=_begun(it.placed, day), removed=_begun(it.removed, day)) for it in mesh.regions
        ]
        works = [_known_by(work, day) for work in case.works if _has_begun(work, day)]
        members = [name for name, it in model.contributions.items() if it.day is None or it.day < day]
        known = (day, timing_until(model, day), regions, works, members, _known_by(case.ground, day))
        digest.update(repr(known).encode())
        keys[day] = digest.hexdigest()
    return keys


def _has_begun(work: Work, day: float) -> bool:
    """A work that only arrives on that day has not."""
    first = min((first for first, _ in work.activities()), default=0.0)
    return first < day or first == day != getattr(work, "day", None)


def _begun(period: Span | None, day: float) -> Span | None:
    return period if period and period[0] <= day else None


def _known_by(value: Any, day: float) -> Any:
    """The value of a key, without what its tables say of later days."""
    if isinstance(value, tuple):
        return [_known_by(item, day) for item in value]
    if not isinstance(value, Table):
        return value
    known = {key: _known_by(inner, day) for key, inner in value}
    known |= {key: moment if moment <= day else "later" for key, moment in timed_keys(value, "day")}
    known |= {key: _begun(period, day) for key, period in timed_keys(value, "period")}
    return known | {key: _history_by(points, day) for key, points in timed_keys(value, "history")}


def _history_by(points: Pairs, day: float) -> Pairs:
    """A change that is under way on that day counts whole."""
    count = sum(moment <= day for moment, _ in points)
    is_changing = 0 < count < len(points) and points[count][1] != points[count - 1][1]
    return points[: max(count + is_changing, 1)]
