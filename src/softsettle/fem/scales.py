"""What counts as a large change of the unknowns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.elements import PRESSURE, UNKNOWNS_PER_NODE, X, Y, unknown
from softsettle.fem.model import Model
from softsettle.fem.stage import Stage
from softsettle.fem.state import State
from softsettle.fem.trimming import is_sunken_row

# Early in a job the response so far is no yardstick; these shares of the expected response are.
LEAST_DISPLACEMENT, LEAST_PRESSURE = 0.01, 0.2
SIDEWAYS = 8.0  # an error of horizontal movement counts this many times
SUNKEN_ASPECT = 0.25  # height over width, of elements that get their height only when a fill is trimmed
UNLOADED, LEAST_COVER = 0.1, 5.0  # a share of the stress at rest, which was at least so many kPa
STILL_TO_COME = 0.25  # of the movement before the datum, while the pressure equals the load


class _ByEquation(NamedTuple):
    """What stays the same throughout a `stage`."""

    stage: Stage
    moving: Floats
    pressing: Floats
    on_forces: Floats
    strictness: Floats
    lengths: tuple[float, float]
    """Of the first two."""
    foundation: tuple[Ints, float]


class Scales:
    """Yardsticks for the errors of an iteration and of a step, from the model's loads and its response."""

    def __init__(self, model: Model) -> None:
        self.model, volume = model, model.geometry.volume
        self.load = load = _largest_load(model)
        self.least_displacement = LEAST_DISPLACEMENT * (load * model.compressibility(load)) * model.depth
        self.least_pressure = LEAST_PRESSURE * load
        self._latest: tuple[State, Floats] | None = None
        self._by_equation: _ByEquation | None = None
        soil, is_dug = model.soil, any(region.excavation is not None for region in model.mesh.regions)
        is_covered = soil.follows_void_ratio & (soil.at_rest.stress[:, Y] > LEAST_COVER)
        self._clay_under_cover = np.flatnonzero(is_covered & is_dug)
        cells = model.mesh.cells
        around = np.bincount(cells.ravel(), np.repeat(model.area.reshape(len(cells), -1).sum(axis=1), 8))
        self._importance = np.sqrt(around)
        self.has_datum = any(member.feels_small_differences for member in model.contributions.values())
        """Whether an answer is a small difference of what moves after some day, in which all errors count."""
        self._sideways = 1.0 if self.has_datum or model.soil.all_elastic else SIDEWAYS
        pushes = np.einsum(
            "cadg,cg->cad", np.abs(model.geometry.gradients[:, :8]), volume.reshape(len(cells), -1)
        )
        sunken = np.array([is_sunken_row(model.case, it) for it in model.mesh.regions])[
            model.mesh.region_of_cell
        ]
        pushes[sunken, :, X] = SUNKEN_ASPECT * pushes[sunken, :, Y]
        self._force_of_the_load = np.full((len(around), UNKNOWNS_PER_NODE), np.inf)
        for axis in (X, Y):
            self._force_of_the_load[:, axis] = load * np.bincount(cells.ravel(), pushes[:, :, axis].ravel())

    def has_unloaded_clay(self, state: State) -> bool:
        """Whether digging has left clay with almost no effective stress, so that it swells without bound."""
        if not len(points := self._clay_under_cover):
            return False
        points = points[self.model.ground(state).point_in_place[points]]
        return bool(
            (state.points.stress[points, Y] < UNLOADED * self.model.soil.at_rest.stress[points, Y]).any()
        )

    def force_weights(self, state: State) -> Floats:
        """Per equation: one over the force that a stress as large as the load would put on its node."""
        return self._of_the_stage(state).on_forces

    def foundation(self, state: State) -> tuple[Ints, float]:
        """The vertical equations of a building's beam and piles, and one over their large forces in all.

        With no building there are none, and the weight is zero.
        """
        return self._of_the_stage(state).foundation

    def weights(self, state: State) -> Floats:
        """Per equation. Weighted, a change as large as the response has a length of about one."""
        if self._latest is None or self._latest[0] is not state:
            self._latest = state, self._weights(state)
        return self._latest[1]

    def iteration_weights(self, state: State) -> Floats:
        """As `weights`, but stricter sideways: that movement is small, and soil that yields keeps its noise.

        A job with a datum has a tighter tolerance on everything instead.
        """
        return self.weights(state) * self._of_the_stage(state).strictness

    def _of_the_stage(self, state: State) -> _ByEquation:
        stage = self.model.stage(state)
        if self._by_equation is None or self._by_equation.stage is not stage:
            equations, importance = stage.equations, self._importance[stage.equations.node]
            forces = np.append(self._force_of_the_load, stage.own.large_force)[equations.free]
            moving, pressing = importance * equations.is_displacement, importance * equations.is_pressure
            strictness = np.where(equations.free == unknown(equations.node, X), self._sideways, 1.0)
            lengths = float(np.linalg.norm(moving)), float(np.linalg.norm(pressing))
            is_own = equations.free >= self._force_of_the_load.size
            rows = np.flatnonzero(is_own & equations.is_displacement & (state.datum is not None))
            foundation = rows, 1 / (float(forces[rows].sum()) or np.inf)
            self._by_equation = _ByEquation(
                stage, moving, pressing, 1 / forces, strictness, lengths, foundation
            )
        return self._by_equation

    def _weights(self, state: State) -> Floats:
        stage, moving, pressing, *_, (of_moving, of_pressing), _ = self._of_the_stage(state)
        equations = stage.equations
        # Only what happens after the datum matters, however far the ground had moved by then.
        moved = state.unknowns if state.datum is None else state.unknowns - state.datum
        displacement = float(np.linalg.norm(moving * moved.take(equations.free)))
        displacement = max(displacement, self.least_displacement * of_moving)
        if state.datum is not None:
            share = STILL_TO_COME * min(state.pressure / self.load, 1.0)
            displacement = max(
                displacement, share * float(np.linalg.norm(moving * state.datum.take(equations.free)))
            )
        pressure = max(state.peak_pressure, self.least_pressure) * of_pressing
        return moving / displacement + pressing / (pressure or 1.0)


def _largest_load(model: Model) -> float:
    """kPa. With no load it is the pressure of seepage, which drains can undo, or else one."""
    schedule, soil = model.schedule, model.soil
    loads = [np.abs(history.values).max() for history in schedule.pressures]
    loads += [10 * np.ptp(level.values) for level in schedule.water.histories]
    loads.append(np.abs(model.at_rest.nodal[:, PRESSURE]).max())
    if (dug := np.array([region.excavation is not None for region in model.mesh.regions])[soil.region]).any():
        loads.append(soil.at_rest.stress[dug, 1].max())
    if not soil.in_ground.all():
        in_fill = ~soil.in_ground
        width = max(np.ptp(model.point_xy[0, in_fill]), 1e-3)
        loads.append((soil.unit_weight * model.area)[in_fill].sum() / width)
    return float(max(loads) or max(np.abs(model.pressure_at_rest).max(), 1.0))
