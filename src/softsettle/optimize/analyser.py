"""The coupled analysis of a study's designs, which share their history before the building."""

from __future__ import annotations

from typing import NamedTuple

from softsettle.case.model import Case, Time
from softsettle.errors import AnalysisStopped
from softsettle.fem.state import State
from softsettle.mesh.build import build_mesh
from softsettle.mesh.mesh import Mesh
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
from softsettle.simulation.simulate import simulate
from softsettle.works.building.designs import SharedHistory, after_building, before_building
from softsettle.works.building.table import Building
from softsettle.works.piles.meshing import row_faults


class _Start(NamedTuple):
    """What the designs on one mesh share."""

    mesh: Mesh
    state: State
    slip: SlipCheck


class Analyser:
    """Solves the shared history when it is made, or raises AnalysisStopped. Call it with each design."""

    def __init__(self, case: Case, keep_steps: bool = False) -> None:
        self._building, self._design = study_tables(case)
        # Outcomes are saved and judged again under other limits, so their warnings must not know of any.
        self._case = case.model_copy(update={"design": None})
        self.history, start = self._solve_history(self._case, keep_steps)
        self._starts: dict[int, _Start | str] = {self._mesh_key(self._building): start}
        if not self._building.day:
            # There was no history, so one short step compiles the kernels once for all workers.
            moment = Time(end=1e-3, steps=(1e-3,))
            simulate(case.model_copy(update={"time": moment}), start.mesh, fields=False)

    def __getstate__(self) -> dict[str, object]:
        """Of the history, a worker needs only the last state."""
        return {name: value for name, value in vars(self).items() if name != "history"}

    def __call__(self, variables: Values) -> Outcome:
        """The worst value of each response on any day; or, if the analysis stops, the reason."""
        building = built_with(self._building, variables)
        case = self._case.model_copy(update={"building": building})
        if (key := self._mesh_key(building)) not in self._starts:
            try:
                self._starts[key] = self._solve_history(case)[1]
            except AnalysisStopped as stop:
                self._starts[key] = f"{FAILS_BEFORE} {stop}"
        if isinstance(start := self._starts[key], str):
            return Outcome({}, start)
        for row in building.pile_rows():
            for _, fault in row_faults(case, start.mesh, "this design", row, building.level):
                return Outcome({}, fault)
        result = after_building(case, start.mesh, start.state)
        if result.stopped:
            return Outcome({}, str(result.stopped))
        worst, days = worst_values(RESPONSES, result)
        if THETA not in worst or STRESS not in worst:
            return Outcome({}, "The analysis gave a response that is not a number.")
        if lowest := start.slip.lowest(result):
            worst[SLIP], days[SLIP] = lowest
        return Outcome(worst, None, list(dict.fromkeys([*result.warnings, *start.slip.warnings])), days)

    def _mesh_key(self, building: Building) -> int:
        """Our own mesh has a line at each real pile, so each number of piles has a mesh of its own."""
        is_ours = self._case.mesh.file is None
        return building.piles.number if is_ours and building.piles and building.has_real_piles else 0

    def _solve_history(self, case: Case, keep_steps: bool = False) -> tuple[SharedHistory, _Start]:
        mesh = build_mesh(case.model_copy(update={"design": self._design}))  # which checks the whole grid
        history, before = before_building(case, mesh, keep_steps=keep_steps)
        slip = SlipCheck(before, self._building.day, self._design.limits.safety_factor)
        return history, _Start(mesh, history.state, slip)
