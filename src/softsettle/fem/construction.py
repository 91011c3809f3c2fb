"""The changes between stages: a fill is placed, a fill is taken off, the beam is cast."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.balance import Balance, TimeStep
from softsettle.fem.boundary import Top
from softsettle.fem.elements import PRESSURE, X, Y, geometry_of
from softsettle.fem.model import Model
from softsettle.fem.schedule import History, ramp
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.state import Release, State


def build(model: Model, state: State) -> State:
    """Put in place what begins on the state's day."""
    regions, building = model.mesh.regions, model.case.building
    due = [index for index, region in enumerate(regions) if region.placed and region.placed[0] == state.day]
    for fill in sorted({regions[index].fill or 0 for index in due if index not in state.regions}):
        state = _place(model, state, fill, [index for index in due if regions[index].fill == fill])
    if building and building.day == state.day and state.cast is None:
        state = replace(state, cast=state.unknowns)
    return state


def clear(model: Model, state: State) -> State:
    """Take out the fills whose removal begins on the state's day. Their load fades over its period."""
    periods = {index: model.mesh.regions[index].removed for index in state.regions}
    for period in sorted({period for period in periods.values() if period and period[0] == state.day}):
        leaving = {index for index in state.regions if periods[index] == period}
        state = _without_a_jolt(model, state, replace(state, regions=state.regions - leaving), ramp(period))
    return state


def _place(model: Model, state: State, fill: int, regions: list[int]) -> State:
    """A fill is born free of stress, with its drawn thickness, on the ground as that has settled."""
    mesh, stage = model.mesh, model.stage(state)
    born = np.isin(mesh.region_of_cell, regions)
    if not born.any():
        return state
    nodes = np.setdiff1d(mesh.cells[born], mesh.cells[stage.in_place])
    x, y = mesh.nodes[nodes].T
    unknowns, raised = state.unknowns.copy(), state.raised.copy()
    unknowns[nodes] = 0.0
    for axis in (X, Y):
        unknowns[nodes, axis] = stage.top.value_at(x, state.unknowns[:, axis])
    raised[nodes] = stage.top.value_at(x, state.raised)
    if fill in model.overbuild:
        base, top = (
            face.value_at(x, mesh.nodes[:, 1]) for face in (stage.top, Top(mesh.nodes, mesh.cells[born]))
        )
        share = np.clip((y - base) / np.maximum(top - base, 1e-9), 0, 1)
        raised[nodes] += share * np.interp(x, *model.overbuild[fill])

    positions = mesh.nodes + raised[:, None] * [0.0, 1.0] + model.updated * unknowns[:, :2]
    volume = geometry_of(model.cells._replace(live=np.flatnonzero(born)), positions).volume
    birth_volume = np.where(np.repeat(born, POINTS_PER_CELL), volume, state.birth_volume)
    placed = replace(
        state,
        regions=state.regions | set(regions),
        unknowns=unknowns,
        raised=raised,
        birth_volume=birth_volume,
    )
    return _without_a_jolt(model, state, placed, ramp(model.case.fills[fill].days))


def _without_a_jolt(model: Model, before: State, after: State, progress: History) -> State:
    """Hold the new stage in the old one's equilibrium, by forces that fade as the work goes on."""
    old, _ = _unbalanced(model, before)
    new, held = _unbalanced(model, after)
    releases = (*after.releases, Release(old - new, progress))
    return replace(after, unknowns=held.unknowns, cell_forces=held.cell_forces, releases=releases)


def _unbalanced(model: Model, state: State) -> tuple[Floats, State]:
    balance = Balance(model, state, TimeStep(state.day), state.unknowns)
    return balance.nodal_residual(balance.held)[:, :PRESSURE], balance.state()
