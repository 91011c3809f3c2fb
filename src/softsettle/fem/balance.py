"""The balance of forces and of water at the end of one step, and its derivative."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import NO_TANGENT, Interval
from softsettle.fem import elements
from softsettle.fem.elements import HORIZONTAL, PRESSURE, SINK, SUCTION, VERTICAL, Y
from softsettle.fem.model import Model
from softsettle.fem.moving_mesh import MovedMesh
from softsettle.fem.shapes import VALUES
from softsettle.fem.skin import with_skin
from softsettle.fem.state import State
from softsettle.io.units import WATER_UNIT_WEIGHT

# Clay that is on the corner of its surface, or cracked, has no stiffness against some strains. The matrix
# gets this share of its elastic modulus, which steadies the iteration and leaves the answer alone.
STEADYING = 0.025 * np.diag([1.0, 1.0, 1.0, 0.5])


class TimeStep(NamedTuple):
    """The water balance at each node is

        volume squeezed out in the step - `carried` = `flow_days` x outflow on the step's last `day`,

    which is backward Euler when nothing is carried, and BDF2 with that scheme's weights.
    """

    day: float
    flow_days: float = 0.0
    carried: Floats | float = 0.0


class Balance:
    """The equations of one step from `start`, to unknowns that are `expected` to be near these."""

    def __init__(self, model: Model, start: State, step: TimeStep, expected: Floats) -> None:
        self.model, self.start, self.beam = model, start, model.beam(start)
        self.day, self.flow_days, self.carried = step
        self.stage = model.stage(start)
        self.moved = MovedMesh(model, start, expected) if model.updated else None
        self.water_level = model.schedule.water_level(self.day)
        self.vacuums = [vacuum(self.day) for vacuum in model.schedule.vacuums]
        self.installed = [zone.day <= start.day for zone in model.case.drains]
        self.placed_volume = model.placed_volume(start.birth_volume, self.day)
        self.external = self._external_forces()
        self.held = self._held_unknowns()
        self.stiffening = self._stiffening()
        self.flow_varies = bool(model.soil.closing_rate.any())

        # The latest trial.
        self.unknowns, self.points, self.stress = self.held, start.points.copy(), start.points.stress
        self.strain, self.squeezed = np.zeros_like(start.strain), np.zeros_like(start.squeezed)
        self.geometry = self.moved.geometry if self.moved else self.stage.geometry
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
        self._deform(unknowns - self.start.unknowns)
        if self.moved:
            self.geometry = self.moved.sunk(unknowns)
            self.weight = self.model.weight(self.placed_volume, self.geometry, self.water_level)
        if self.flow_varies:
            self.flow = self._flow()
        nodal = elements.forces_and_outflow(
            self.stage.cells, self.geometry, unknowns, self.stress, self.weight, self.flow
        )
        nodal[:, PRESSURE] = self.squeezed - self.carried - self.flow_days * nodal[:, PRESSURE]
        nodal += self.external
        if self.stage.hourglass:
            nodal -= self.stage.hourglass.resistance(unknowns)
        if self.beam and self.start.cast is not None:
            np.subtract.at(
                nodal.ravel(), self.beam.unknowns, self.beam.end_forces(unknowns - self.start.cast)
            )
        return nodal

    def entries(self, flow_days: float) -> Floats:
        """Minus the derivative of the latest residual, which must have been taken `with_tangent`."""
        equations, geometry, cells = self.stage.equations, self.geometry, self.stage.cells
        soil, buoyancy = self.model.soil, np.zeros(len(self.tangent))
        modulus = soil.follows_void_ratio * soil.constrained_modulus(self.points.stress)
        tangent = self.tangent + modulus[:, None, None] * STEADYING
        if self.moved:
            tangent = tangent * self.moved.shrinkage[:, None, None]
            crossing = np.abs(geometry.level - self.water_level) < geometry.height / 2
            buoyancy = crossing * self.placed_volume * soil.uplift / geometry.height
        entries = self.stage.constant_entries.copy()
        shape = (cells.kind, cells.live, VALUES, geometry.gradients, geometry.volume)
        elements.add_matrices(*shape, tangent, buoyancy, self.flow, flow_days, equations.places[0], entries)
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

    def overstress_forces(self) -> Floats | None:
        """Per unknown: the forces of the stress that the latest trial holds beyond the soil's strength."""
        stress = np.zeros_like(self.stress)
        for law, rows in self.stage.laws:
            if (overstress := law.overstress(self.points.variables)) is not None:
                stress[rows] = overstress[rows]
        if not stress.any():
            return None
        nothing = np.zeros(len(stress)), np.zeros_like(self.flow)
        nodal = elements.forces_and_outflow(self.stage.cells, self.geometry, self.unknowns, stress, *nothing)
        return nodal.ravel()[self.stage.equations.free]

    def state(self) -> State:
        """The latest trial, accepted."""
        start = self.start
        pressures = self.unknowns.ravel()[self.stage.equations.free[self.stage.equations.is_pressure]]
        pressure = float(np.sqrt(pressures @ pressures / max(len(pressures), 1)))
        return replace(
            start,
            day=self.day,
            unknowns=self.unknowns,
            points=self.points,
            strain=start.strain + self.strain,
            cell_forces=self.moved.cell_forces(self.stress, self.unknowns)
            if self.moved
            else start.cell_forces,
            squeezed=start.squeezed + self.squeezed,
            releases=tuple(release for release in start.releases if release.progress(self.day) < 1),
            step=self.day - start.day,
            pressure=pressure,
            peak_pressure=max(start.peak_pressure, pressure),
        )

    def _deform(self, change: Floats) -> None:
        start, soil = self.start, self.model.soil
        self.strain, self.squeezed = elements.strain_of(self.stage.cells, self.geometry, change)
        if self.moved:
            self.strain *= self.moved.shrinkage[:, None]
        felt = self.strain if self.stiffening is None else self.strain * self.stiffening[:, None]
        for law, rows in self.stage.laws:
            law.update(
                rows, start.points, felt, Interval(self.day, self.day - start.day), self.points, self.tangent
            )
        if len(self.tangent) and self.stiffening is not None:
            self.tangent *= self.stiffening[:, None, None]
        self.stress = self.points.stress
        if soil.has_skin:
            self.stress = with_skin(soil.skin, self.stress, start.strain + self.strain, self.tangent)

    def _stiffening(self) -> Floats | None:
        """The factor by which each law feels its strain, if any differs from one."""
        piled, factors = self.model.pile_stiffening
        if not (self.beam and len(piled)):
            return self.moved.felt if self.moved else None
        stiffening = self.moved.felt.copy() if self.moved else np.ones(len(self.placed_volume))
        stiffening[piled] *= factors
        return stiffening

    def _flow(self) -> Floats:
        soil = self.model.soil
        permeability = soil.permeability
        if self.flow_varies:
            compression = self.start.compression + self.strain[:, 0] + self.strain[:, 1]
            closed = np.clip((1 + soil.void_ratio) * compression, -soil.void_ratio, soil.void_ratio)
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
        if self.moved:
            forces[:, :2] += self.moved.carried_forces()
        return forces
