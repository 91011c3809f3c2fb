"""The unit cells of one zone of columns, through one step."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from typing_extensions import override

from softsettle.arrays import Flags, Floats, Ints
from softsettle.constitutive.law import NO_TANGENT, NORMAL, OWN, TREATMENT, Interval, Law, Points
from softsettle.fem.contribution import Composite, TrialState
from softsettle.fem.coupling import Coupling
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.elements import PRESSURE, unknown
from softsettle.fem.shapes import POINTS_PER_CELL, VALUES
from softsettle.fem.soil import LEAST_STRESS
from softsettle.fem.state import State
from softsettle.works.columns import unit_cell
from softsettle.works.columns.unit_cell import DRIVERS, PARTS, RADIAL, Cells, Iterates

MOST_ITERATIONS = 55
_NO_MODULI = np.zeros((0, 4, DRIVERS))


class CellStates(NamedTuple):
    """What a zone keeps, for each of the `points` that its columns passed through on their day."""

    points: Ints
    stress: Floats
    variables: Floats
    """Both are by part and cell. The column is the first part."""
    resisting: Floats
    sensitivity: Floats
    """See `Iterates`."""
    first_stress: Floats
    """The vertical stress in column and soil alike on their day, with the excess pressure, kPa."""


class UnitCells:
    """The cells of a zone at those of its `points` that are in place in one stage."""

    def __init__(self, ground: GroundInPlace, points: Ints, area_ratio: float, law: Law, drain: bool) -> None:
        self.all_points, self.column_law = points, law
        self.is_here: Flags = ground.point_in_place[points]
        self.points = points = points[self.is_here]
        self.soil_laws = [
            (soil_law, cells)
            for soil_law, rows in ground.laws
            if len(cells := np.flatnonzero(np.isin(points, rows)))
        ]
        count = len(points)
        self.laws = [(law, np.arange(count), np.arange(count))]
        """Each law, its rows among the parts, and the cells of those rows."""
        self.laws += [
            (law, np.r_[cells + count, cells + 2 * count], np.r_[cells, cells])
            for law, cells in self.soil_laws
        ]
        element, place = np.divmod(points, POINTS_PER_CELL)
        corners = ground.cells.nodes[element, :4]
        self.is_drain: Flags = drain & ground.permeable[element]
        self.any_drain = bool(self.is_drain.any())
        shapes = VALUES[ground.cells.kind[element], 8:, place] * self.is_drain[:, None]
        parts = unit_cell.parts_of(area_ratio)
        self.form = Cells(area_ratio, parts, points, corners, unknown(corners, PRESSURE), shapes)

    def pressure(self, unknowns: Floats) -> Floats:
        """By how much the pore pressure in the soil exceeds that in the column, kPa."""
        return np.asarray(np.einsum("ca,ca->c", unknowns.take(self.form.pressures), self.form.shapes))

    def installed(self, state: State) -> CellStates:
        """The columns take the place of soil, and its total stress."""
        soil, law = state.points, self.column_law
        stress = np.tile(soil.stress[self.all_points], (PARTS, 1, 1))
        stress[0, self.is_here] += np.outer(self.pressure(state.unknowns), NORMAL)
        if law.follows_void_ratio:
            stress[0, :, :3] = np.maximum(stress[0, :, :3], LEAST_STRESS)
        count, width = len(self.all_points), soil.variables.shape[1]
        variables = np.zeros((PARTS, count, max(width, OWN + law.own_variables)))
        variables[0, :, : OWN + law.own_variables] = law.initial_state(stress[0])
        variables[1:, :, :width] = soil.variables[self.all_points]
        nothing = np.zeros((count, 2)), np.zeros((count, 3, DRIVERS))
        return CellStates(self.all_points, stress, variables, *nothing, stress[0, :, 1].copy())


class ColumnsInStep(Composite):
    """Each trial starts from the mismatches of the last one."""

    def __init__(self, zone: UnitCells, start: State, kept: CellStates, step: Interval) -> None:
        self._zone, self._kept, self._step = zone, kept, step
        here, count = zone.is_here, len(zone.points)
        self._start = Points(
            *(part.compress(here, 1).reshape(PARTS * count, -1) for part in (kept.stress, kept.variables))
        )
        self._trial = self._start.copy()
        self._volume = zone.form.area_ratio * start.birth_volume[zone.points]
        self._first_drivers = np.zeros((count, DRIVERS))
        self._first_drivers[:, 4] = zone.pressure(start.unknowns)
        self._stress, self._tangent = self._trial.stress.reshape(PARTS, -1, 4), np.zeros((PARTS, count, 4, 4))
        self._felt: Floats | float = 1.0
        self._is_first = True

        restraint = np.empty((count, 4))
        restraint[:, 2:] = kept.resisting[here]
        for law, cells in zone.soil_laws:
            soil = Points(*(part.take(zone.points[cells], 0) for part in start.points))
            restraint[cells, 0], restraint[cells, 1] = law.shear_modulus(soil.stress), law.own_strength(soil)
        self._cells = Iterates(
            drivers=self._first_drivers.copy(),
            mismatch=np.zeros((count, 3)),
            sensitivity=kept.sensitivity[here],
            restraint=restraint,
            resisting=np.zeros((count, 2)),
            move=np.zeros((count, 3)),
            trust=np.zeros((count, 2)),
            unsolved=np.ones(count, dtype=bool),
            stress=np.zeros((count, 4)),
            moduli=_NO_MODULI,
            strain=np.zeros((PARTS, count, 4)),
        )

    @override
    def update(self, trial: TrialState, strain: Floats, stress: Floats, moduli: Floats) -> None:
        points, shape = self._zone.points, (len(self._volume), 4, DRIVERS)
        cells = self._cells = self._cells._replace(moduli=np.zeros(shape) if len(moduli) else _NO_MODULI)
        unit_cell.predict(self._zone.form, cells, strain, trial.unknowns)
        self._solve(with_tangent=len(moduli) > 0 or self._is_first)
        if len(moduli):
            moduli[points] = cells.moduli[:, :, :4]
        self._is_first = not unit_cell.hand_over(
            points, cells.stress, self._stress, stress, trial.points.stress
        )
        if self._is_first:  # the next trial must start afresh
            cells.drivers[:], cells.mismatch[:], cells.sensitivity[:] = self._first_drivers, 0.0, 0.0

    @override
    def remove_drained_volume(self, felt: Floats | None, volume_change: Floats) -> None:
        if self._zone.any_drain:
            self._felt = 1.0 if felt is None else felt[:, 0].take(self._zone.points)
            unit_cell.remove_drained(self._zone.form, self._cells, self._volume / self._felt, volume_change)

    @override
    def coupling(self) -> Coupling | None:
        zone, cells, ratio = self._zone, self._cells, self._zone.form.area_ratio
        if not zone.any_drain:
            return None
        by_driver = ratio * (np.append(NORMAL, 0.0) + 2 * (1 - ratio) * cells.sensitivity[:, RADIAL])
        parts = cells.moduli[:, :, 4], by_driver[:, :4], by_driver[:, 4] / self._felt
        return Coupling(zone.points[zone.is_drain], *(part[zone.is_drain] for part in parts))

    @override
    def accept(self, trial: TrialState) -> CellStates:
        zone, cells, kept = self._zone, self._cells, self._kept
        stress, variables = (part.reshape(PARTS, len(zone.points), -1) for part in self._trial)
        soil = (variables[1] + variables[2]) / 2
        soil[:, TREATMENT] = variables[1:, :, TREATMENT].max(axis=0)
        trial.points.variables[zone.points] = soil[:, : trial.points.variables.shape[1]]
        new = CellStates._make(part.copy() for part in kept)
        new.stress[:, zone.is_here], new.variables[:, zone.is_here] = stress, variables
        new.resisting[zone.is_here], new.sensitivity[zone.is_here] = cells.resisting, cells.sensitivity
        return new

    def _solve(self, with_tangent: bool) -> None:
        """A cell that finds no answer gets a stress of NaN.

        Most cells are right at once. Unless `with_tangent`, their soil keeps its last tangent, which is dear.
        """
        zone, cells = self._zone, self._cells
        strain, tangent = cells.strain.reshape(-1, 4), self._tangent.reshape(-1, 4, 4)
        for iteration in range(MOST_ITERATIONS):
            for law, rows, their_cells in zone.laws:
                if len(rows := rows[cells.unsolved[their_cells]] if iteration else rows):
                    wanted = tangent if with_tangent or iteration or law is zone.column_law else NO_TANGENT
                    law.update(rows, self._start, strain, self._step, self._trial, wanted)
            if not unit_cell.improve(zone.form, cells, self._stress, self._tangent, iteration):
                return
        cells.stress[cells.unsolved] = np.nan
