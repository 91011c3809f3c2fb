"""How much higher a fill must be built to stand at its `top` after settlement."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.fem.boundary import Top
from softsettle.fem.elements import Y
from softsettle.fem.model import Model, Overbuild
from softsettle.fem.stepping import solve
from softsettle.mesh.mesh import Mesh

LEVEL_TOLERANCE = 0.005  # m
MOST_TRIALS = 15


def overbuild_for(case: Case, mesh: Mesh) -> Overbuild:
    """Found by repeated analysis. The building is left out, so that every design stands on the same fill.

    If a trial stops early, its overbuild is given back, so that the analysis proper shows why.
    """
    tops = {
        index: _top_nodes(mesh, index) for index, fill in enumerate(case.fills) if fill.reach_top is not None
    }
    if not tops:
        return {}
    days = {index: case.fills[index].reach_top or 0.0 for index in tops}
    report = sorted({*case.time.report, *days.values()})
    trial = case.model_copy(update={"building": None, "time": case.time.replace(report=report)})
    splits = np.cumsum([len(nodes) for nodes in tops.values()])
    extra, relaxation, last = np.zeros(splits[-1]), 1.0, None
    for _ in range(MOST_TRIALS):
        parts = zip(tops.items(), np.split(extra, splits[:-1]), strict=True)
        overbuild = {index: (mesh.nodes[nodes, 0], part) for (index, nodes), part in parts}
        try:
            lacking = np.maximum(_lacking(Model(trial, mesh, overbuild), tops, days), -extra)
        except AnalysisStopped:
            return overbuild
        if np.abs(lacking).max() < LEVEL_TOLERANCE * case.analysis.regularisation:
            return overbuild
        if last is not None:  # Aitken's secant
            change = lacking - last
            relaxation = float(np.clip(-relaxation * (last @ change) / (change @ change), 0.5, 4.0))
        extra, last = np.maximum(extra + relaxation * lacking, 0.0), lacking
    x, y = mesh.nodes[np.concatenate(list(tops.values()))[np.abs(lacking).argmax()]].tolist()
    reason = "the fill sinks about as fast as it is raised. Leave out `reach_top`, or lower its `top`."
    raise AnalysisStopped(max(days.values()), (x, y), reason)


def _top_nodes(mesh: Mesh, fill: int) -> Ints:
    """Left to right, without those that it shares with what was there before it."""
    own = np.array([region.fill == fill for region in mesh.regions])
    first_day = min(region.placed[0] for region in mesh.regions if region.placed and region.fill == fill)
    older = np.array(
        [
            (region.placed is None and (region.removed or (np.inf,))[0] > first_day)
            or (
                region.placed is not None
                and (region.placed[0], region.fill) < (first_day, fill)
                and (region.removed or (np.inf,))[0] >= first_day
            )
            for region in mesh.regions
        ]
    )
    top = Top(mesh.nodes, mesh.cells[own[mesh.region_of_cell]])
    nodes = np.setdiff1d(top.edges, mesh.cells[older[mesh.region_of_cell]])
    return nodes[np.argsort(mesh.nodes[nodes, 0])]


def _lacking(model: Model, tops: dict[int, Ints], days: dict[int, float]) -> Floats:
    found = {}
    for state in solve(model, until=max(days.values())):
        for index, nodes in tops.items():
            if state.day <= days[index]:
                found[index] = -state.nodal[nodes, Y] - state.raised[nodes]
    return np.concatenate([found[index] for index in tops])
