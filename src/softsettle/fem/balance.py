"""The balance of forces and of water at the end of one step, and its derivative."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.units import WATER_UNIT_WEIGHT
from softsettle.fem import elements
from softsettle.fem.beam import Beam
from softsettle.fem.elements import HORIZONTAL, PRESSURE, SINK, SUCTION, VERTICAL, Geometry, Y
from softsettle.fem.model import Model
from softsettle.fem.shapes import VALUES
from softsettle.fem.state import State
from softsettle.fem.turning import turned, turned_tangent

NO_TANGENT = np.empty((0, 4, 4))
DENSEST_VOID_RATIO = 0.2  # with updated geometry, clay stiffens below this so that its voids never close


class Balance:
    """From `start` to `day`. The water balance at each node is

        volume squeezed out in the step - `carried` = `flow_days` x outflow at the step's end,

    which is backward Euler when nothing is carried, and BDF2 with that scheme's weights.
    """

    def __init__(
        self,
        model: Model,
        start: State,
        beam: Beam | None,
        day: float,
        flow_days: float,
        carried: Floats | float,
    ) -> None:
        self.model, self.start, self.beam = model, start, beam
        self.day, self.flow_days, self.carried = day, flow_days, carried
        self.stage = stage = model.stage(start)
        self.water_level = model.schedule.water_level(day)
        self.vacuums = [vacuum(day) for vacuum in model.schedule.vacuums]
        self.installed = [zone.day <= start.day for zone in model.case.drains]
        self.placed_volume = model.placed_volume(start.birth_volume, day)
        self.external = self._external_forces()
        self.held = self._held_unknowns()
        self.flow_varies = bool(model.soil.closing_rate.any())

        # The latest trial.
        self.unknowns, self.points, self.geometry = self.held, start.points.copy(), stage.geometry
        self.strain, self.angle, self.squeezed = np.zeros_like(start.strain), start.angle, 0 * start.squeezed
        self.weight = model.weight(self.placed_volume, self.geometry, self.water_level)
        self.flow = self._flow()
        self.tangent = NO_TANGENT

    def residual(self, free: Floats, with_tangent: bool = False) -> Floats:
        """What the equations lack when their unknowns are `free`; NaN if the soil has no such state."""
        equations = self.stage.equations
        unknowns = self.held.copy()
        unknowns.ravel()[equations.free] = free
        return self.nodal_residual(unknowns, with_tangent).ravel()[equations.free]

    def nodal_residual(self, unknowns: Floats, with_tangent: bool = False) -> Floats:
        self.unknowns = unknowns
        self.tangent = np.zeros((len(self.strain), 4, 4)) if with_tangent else NO_TANGENT
        stress = self._deform(unknowns - self.start.unknowns)
        if self.flow_varies:
            self.flow = self._flow()
        nodal = elements.forces_and_outflow(
            self.stage.cells, self.geometry, unknowns, stress, self.weight, self.flow
        )
        nodal[:, PRESSURE] = self.squeezed - self.carried - self.flow_days * nodal[:, PRESSURE]
        nodal += self.external
        if self.beam and self.start.cast is not None:
            np.subtract.at(
                nodal.ravel(), self.beam.unknowns, self.beam.end_forces(unknowns - self.start.cast)
            )
        return nodal

    def entries(self) -> Floats:
        """Minus the derivative of the latest residual, which must have been taken `with_tangent`."""
        equations, geometry, cells = self.stage.equations, self.geometry, self.stage.cells
        tangent, buoyancy = self.tangent, np.zeros(len(self.tangent))
        if self.model.updated:
            tangent = turned_tangent(tangent, self.angle)
            crossing = np.abs(geometry.level - self.water_level) < geometry.height / 2
            buoyancy = crossing * self.placed_volume * self.model.soil.uplift / geometry.height
        entries = equations.no_entries()
        shape = (cells.kind, cells.live, VALUES, geometry.gradients, geometry.volume)
        elements.add_matrices(
            *shape, tangent, buoyancy, self.flow, self.flow_days, equations.places[0], entries
        )
        if self.beam:
            np.add.at(entries, equations.places[1], self.beam.stiffness)
        return entries

    def storage(self) -> Floats:
        """Per unknown: roughly the water that a kPa of pressure moves at that node, or zero."""
        modulus = self.model.soil.constrained_modulus(self.start.points.stress)
        per_cell = (self.geometry.volume / np.maximum(modulus, 10.0)).reshape(-1, 4).mean(axis=1)
        cells = self.stage.cells
        nodal = np.zeros_like(self.unknowns)
        np.add.at(nodal[:, PRESSURE], cells.nodes[cells.live, :4], per_cell[cells.live, None])
        return nodal.ravel()[self.stage.equations.free]

    def state(self) -> State:
        """The latest trial, accepted."""
        start = self.start
        pressure = self.unknowns.ravel()[self.stage.equations.free[self.stage.equations.is_pressure]]
        return replace(
            start,
            day=self.day,
            unknowns=self.unknowns,
            points=self.points,
            strain=start.strain + self.strain,
            angle=self.angle,
            squeezed=start.squeezed + self.squeezed,
            releases=tuple(release for release in start.releases if release.progress(self.day) < 1),
            step=self.day - start.day,
            peak_pressure=max(
                start.peak_pressure, float(np.sqrt(pressure @ pressure / max(len(pressure), 1)))
            ),
        )

    def _deform(self, change: Floats) -> Floats:
        """Take the trial through a `change` of the unknowns, and give its stress in the section's axes."""
        model, stage, start = self.model, self.stage, self.start
        if model.updated:
            felt, stiffening = self._move_the_mesh(change)
        else:
            self.strain, _, self.squeezed = elements.strain_of(stage.cells, stage.geometry, change)
            felt, stiffening = self.strain, None
        piled, factors = model.pile_stiffening
        if self.beam and len(piled):
            stiffening = np.ones(len(felt)) if stiffening is None else stiffening
            stiffening[piled] *= factors
        if stiffening is not None:
            felt = felt * stiffening[:, None]
        for law, rows in stage.laws:
            law.update(rows, start.points, felt, self.day, self.points, self.tangent)
        if stiffening is not None and len(self.tangent):
            self.tangent *= stiffening[:, None, None]
        stress = self._with_skin(self.points.stress)
        return turned(stress, self.angle) if model.updated else stress

    def _move_the_mesh(self, change: Floats) -> tuple[Floats, Floats]:
        """The strain on the geometry half way through the step, and the factor by which each law feels it."""
        model, stage, start = self.model, self.stage, self.start
        positions = stage.positions + self.unknowns[:, :2]
        halfway: Geometry = elements.geometry_of(stage.cells, positions - change[:, :2] / 2)
        self.geometry = elements.geometry_of(stage.cells, positions)
        self.weight = model.weight(self.placed_volume, self.geometry, self.water_level)
        strain, spin, self.squeezed = elements.strain_of(stage.cells, halfway, change)
        self.angle = start.angle + spin
        self.strain = turned(strain, -start.angle - spin / 2, shear_factor=2)

        # A clay's strain is its change of void ratio over 1 + e0, which keeps e straight against ln p.
        shrunk, e0 = halfway.volume / start.birth_volume, model.soil.void_ratio
        densest = np.minimum(DENSEST_VOID_RATIO, e0 / 2)
        left = np.clip((1 + e0) * shrunk - 1, 1e-2 * densest + 1e-9, densest + 1e-9)
        factor = np.where(model.soil.follows_void_ratio, shrunk * (densest + 1e-9) / left, 1.0)
        return self.strain, np.where(self.geometry.volume > 0, factor, np.nan)

    def _with_skin(self, stress: Floats) -> Floats:
        rows = self.stage.skin_points
        if not len(rows):
            return stress
        modulus, strain = self.model.soil.skin[rows], self.start.strain[rows] + self.strain[rows]
        stress = stress.copy()
        stress[rows, 0] += 2 * modulus * strain[:, 0]
        stress[rows, 3] += modulus * strain[:, 3]
        if len(self.tangent):
            self.tangent[rows, 0, 0] += 2 * modulus
            self.tangent[rows, 3, 3] += modulus
        return stress

    def _flow(self) -> Floats:
        soil = self.model.soil
        permeability = soil.permeability
        if self.flow_varies:
            compression = (
                self.start.strain[:, 0] + self.start.strain[:, 1] + self.strain[:, 0] + self.strain[:, 1]
            )
            lost = -np.expm1(-compression) if self.model.updated else compression
            closed = np.clip((1 + soil.void_ratio) * lost, -soil.void_ratio, soil.void_ratio)
            permeability = permeability * np.exp(-soil.closing_rate * closed)[:, None]
        flow = np.zeros((len(permeability), 4))
        flow[:, HORIZONTAL : VERTICAL + 1] = permeability / WATER_UNIT_WEIGHT
        for zone, installed, vacuum in zip(self.stage.drain_zones, self.installed, self.vacuums, strict=True):
            if installed:
                sink = flow[zone.points, HORIZONTAL] * zone.sink_per_conductivity(
                    permeability[zone.points, 0]
                )
                flow[zone.points, SINK] += sink
                flow[zone.points, SUCTION] += sink * vacuum
        return flow

    def _held_unknowns(self) -> Floats:
        unknowns = self.start.unknowns.copy()
        unknowns[self.stage.drained, PRESSURE] = 0.0
        for nodes, vacuum in zip(self.stage.sealed, self.vacuums, strict=True):
            if nodes is not None:
                unknowns[nodes, PRESSURE] = np.minimum(unknowns[nodes, PRESSURE], -vacuum)
        return unknowns

    def _external_forces(self) -> Floats:
        schedule, day = self.model.schedule, self.day
        forces = self.model.held_at_rest.copy()
        for pressure, (nodes, shares) in zip(schedule.loads, self.stage.unit_loads, strict=True):
            forces[nodes, Y] -= pressure(day) * shares
        if self.beam:
            bearing = schedule.building_pressure(day) + schedule.beam_weight(day) * self.beam.weight
            forces[self.beam.nodes, Y] -= bearing * self.beam.load_shares
        for release in self.start.releases:
            forces[:, :2] += (1 - release.progress(day)) * release.forces
        return forces
