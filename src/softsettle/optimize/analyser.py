"""The coupled analysis of a study's designs, which share their history before the building."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort
from softsettle.fem.overbuild import overbuild_for
from softsettle.fem.state import State
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.optimize.foundation import (
    FAILS_BEFORE,
    RESPONSES,
    SLIP,
    STRESS,
    THETA,
    built_with,
    study_tables,
)
from softsettle.optimize.slip import SlipCheck
from softsettle.search.engine import Outcome
from softsettle.search.grid import Values
from softsettle.search.responses import worst_values
from softsettle.simulation.shared_steps import SharedSteps
from softsettle.simulation.simulate import record
from softsettle.stability.failure import with_first_failure
from softsettle.works.building.table import Building
from softsettle.works.piles.meshing import row_faults


class _Start(NamedTuple):
    """What the designs on one mesh share."""

    model: Model
    earlier: list[State]
    state: State
    """That on the building's day. Of those `earlier`, it has only what a finished level may be read from."""
    slip: SlipCheck


class Analyser:
    """Call it with each design. Each process solves the shared history once for each mesh."""

    def __init__(self, case: Case) -> None:
        self._building, self._design = study_tables(case)
        # Outcomes are saved and judged again under other limits, so their warnings must not know of any.
        self._case = case.model_copy(update={"design": None})
        self._starts: dict[int, _Start | str] = {}
        self.steps = SharedSteps()

    def __reduce__(self) -> tuple[type, tuple[Case]]:
        """What it has solved does not travel to a worker."""
        return Analyser, (self._case.model_copy(update={"design": self._design}),)

    def __call__(self, variables: Values) -> Outcome:
        """The worst value of each response on any day; or, if the analysis stops, the reason."""
        building = built_with(self._building, variables)
        case = self._case.model_copy(update={"building": building})
        if isinstance(start := self._start(building), str):
            return Outcome({}, start)
        for row in building.pile_rows():
            for _, fault in row_faults(case, start.model.mesh, "this design", row, building.level):
                return Outcome({}, fault)
        model, effort = start.model.with_works_of(case), Effort()
        states, days = chain(start.earlier, solve(model, start.state, effort=effort)), _named_days(model)
        result = record(model, states, effort, keeps_fields=lambda day: day >= building.day and day in days)
        if stop := result.stopped or with_first_failure(result).failure:
            return Outcome({}, str(stop))
        worst, when = worst_values(RESPONSES, result)
        if THETA not in worst or STRESS not in worst:
            return Outcome({}, "The analysis gave a response that is not a number.")
        if lowest := start.slip.lowest(result):
            worst[SLIP], when[SLIP] = lowest
        return Outcome(worst, None, list(dict.fromkeys([*result.warnings, *start.slip.warnings])), when)

    def _start(self, building: Building) -> _Start | str:
        """Our own mesh has a line at each real pile, so each number of piles has a mesh of its own."""
        typed, piles = self._building, building.piles
        has_lines = self._case.mesh.file is None and building.has_real_piles
        if (key := piles.number if has_lines and piles else 0) not in self._starts:
            if typed.piles and key not in (0, typed.piles.number):  # all else is as typed, for any design
                typed = typed.model_copy(update={"piles": typed.piles.replace(count=key)})
            try:
                self._starts[key] = self._solve_history(self._case.model_copy(update={"building": typed}))
            except AnalysisStopped as stop:
                self._starts[key] = f"{FAILS_BEFORE} {stop}"
        return self._starts[key]

    def _solve_history(self, case: Case) -> _Start:
        mesh = build_mesh(case.model_copy(update={"design": self._design}))  # which checks the whole grid
        model, effort, day = Model(case, mesh, overbuild_for(case, mesh)), Effort(), self._building.day
        days, named = _named_days(model), []

        def states() -> Iterator[State]:
            for state in self.steps(model, until=day, effort=effort):
                named.extend([state] * (state.day in days))
                yield state

        before = record(model, states(), effort, keeps_fields=days.__contains__)
        if before.stopped:
            raise before.stopped
        slip = SlipCheck(before, day, self._design.limits.safety_factor)
        reads_levels = case.answers or any(fill.trim_to is not None for fill in case.fills)
        return _Start(model, named[:-1] if reads_levels else [], named[-1], slip)


def _named_days(model: Model) -> set[float]:
    """Those on which slip is checked."""
    return {0.0, *model.schedule.breaks, *model.case.time.report, model.case.time.end}
