"""Running the solver on a case and recording what it yields."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace

import numpy as np

from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort
from softsettle.fem.overbuild import overbuild_for
from softsettle.fem.state import State
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.mesh.mesh import Mesh
from softsettle.progress import Progress
from softsettle.results.findings import SOLVER, Solver
from softsettle.results.result import Result
from softsettle.simulation.frames import FrameLog
from softsettle.simulation.gauges import ContributionLog, GaugeLog
from softsettle.simulation.recorder import Recorder
from softsettle.simulation.warnings import ground_warnings
from softsettle.works.registry import parts

March = Callable[..., Iterable[State]]
"""`solve`, or what stands in for it."""


def simulate(
    case: Case,
    mesh: Mesh | None = None,
    *,
    fields: bool = True,
    progress: Progress | None = None,
    march: March = solve,
) -> Result:
    """Analyse a valid case. A stop is not raised but given in the result, with all that came before it."""
    mesh, effort = mesh or build_mesh(case), Effort()
    model = Model(case, mesh, overbuild_for(case, mesh))
    return record(
        model, march(model, effort=effort), effort, keeps_fields=lambda day: fields, progress=progress
    )


def record(
    model: Model,
    states: Iterable[State],
    effort: Effort,
    *,
    keeps_fields: Callable[[float], bool],
    progress: Progress | None = None,
) -> Result:
    """The result of the solver's `states`, with fields on the days for which `keeps_fields` is true."""
    case, mesh, frame_log = model.case, model.mesh, FrameLog(model)
    kinds: list[type[Recorder]] = [GaugeLog, ContributionLog, *parts("recorder", Recorder)]
    kinds.sort(key=lambda kind: kind.place)
    recorders = [recorder for kind in kinds for recorder in kind.of(model)]
    days, stopped, state = array("d"), None, model.at_rest
    try:
        for state in states:
            days.append(state.day)
            for recorder in recorders:
                recorder.read(state)
            if keeps_fields(state.day):
                frame_log.read(state)
                stored_days = {frame.day for frame in frame_log.frames}
                for recorder in recorders:
                    recorder.read_frame(state, stored_days)
            if progress:
                progress(state.day, case.time.end)
    except AnalysisStopped as stop:
        stopped = stop.with_traceback(None)

    result = Result(
        case=case,
        mesh=replace(mesh, nodes=model.ground(state).positions),
        history={"day": np.array(days)},
        frames=tuple(frame_log.frames),
        warnings=tuple(ground_warnings(model, state)),
        stopped=stopped,
    )
    for recorder in recorders:
        result = recorder.added_to(result, state)
    solver = Solver(len(mesh.cells), model.stage(state).equations.count, **asdict(effort))
    return result.with_finding(SOLVER, solver)
