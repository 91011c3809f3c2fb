"""The balance of forces and of water at the end of one step, and its derivative."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import NO_TANGENT, NORMAL, Interval
from softsettle.fem import elements, hoop
from softsettle.fem.contribution import TrialState
from softsettle.fem.elements import HORIZONTAL, PRESSURE, SINK, VERTICAL, by_component, by_node
from softsettle.fem.equations import Tangent
from softsettle.fem.model import Model
from softsettle.fem.moving_mesh import MovedMesh
from softsettle.fem.shapes import POINTS_PER_CELL, VALUES
from softsettle.fem.stabilisation import stabilised
from softsettle.fem.state import State
from softsettle.io.units import WATER_UNIT_WEIGHT

# Clay that is on the corner of its surface, or cracked, has no stiffness against some strains. The matrix
# gets this share of its elastic modulus, which steadies the iteration and leaves the answer alone.
STEADYING = 0.025 * np.diag([1.0, 1.0, 1.0, 0.5])
LEAST_MODULUS = 10.0  # kPa, in an estimate of storage


class TimeStep(NamedTuple):
    """The water balance at each node is

        loss of volume in the step - `carried` = `flow_days` x outflow on the step's last `day`,

    which is backward Euler when nothing is carried, and BDF2 with that scheme's weights.
    """

    day: float
    flow_days: float = 0.0
    carried: Floats | float = 0.0


class Balance:
    """The equations of one step from `start`, to unknowns that are `expected` to be near these."""

    def __init__(self, model: Model, start: State, step: TimeStep, expected: Floats) -> None:
        self.model, self.start = model, start
        self.day, self.flow_days = float(step.day), float(step.flow_days)
        self._interval = Interval(self.day, self.day - start.day)
        self.stage = model.stage(start)
        self.ground, self.terms = self.stage.ground, self.stage.terms.values()
        self._composites = {
            name: terms.composite(start, self._interval) for name, terms in self.stage.composites.items()
        }
        self.moved = MovedMesh(model, start, self._by_node(expected)) if model.updated else None
        self.water_level = model.water.level(model.point_xy[0], self.day)
        self.placed_volume = model.placed_volume(start.birth_volume, self.day)
        self.external = self._external_forces()
        self._by_node(self.external)[:, PRESSURE] -= step.carried
        self.steady = self._steady_pressure()
        self.stiffening = self._stiffening()
        self._shrinkage = by_component(self.moved.shrinkage) if self.moved else None
        self._compression = start.compression if model.soil.flow_varies else 0.0

        # The latest trial, which the next one overwrites.
        self.unknowns, self.points = self._held_unknowns(), start.points.copy()
        self.stress = self._composite_stress = start.stress
        self._trial = TrialState(self.day, start, self.unknowns, self.points)
        self._change = self.unknowns - start.unknowns
        self._nodal, self._nodal_change = self._by_node(self.unknowns), self._by_node(self._change)
        self.strain: Floats = np.zeros(start.strain.shape)
        self.volume_change: Floats = np.zeros(len(start.volume_change))
        self.geometry = self.moved.geometry if self.moved else self.ground.geometry
        self.weight = model.weight(self.placed_volume, self.geometry, self.water_level)
        self.flow = self._flow()
        self.moduli = NO_TANGENT

    def residual(self, free: Floats, with_tangent: bool = False) -> Floats:
        """What the equations lack when their unknowns are `free`; NaN if the soil has no such state."""
        places = self.stage.equations.free
        self.unknowns[places] = free
        np.subtract(self.unknowns, self.start.unknowns, out=self._change)
        return self.whole_residual(with_tangent).take(places)

    def whole_residual(self, with_tangent: bool = False) -> Floats:
        """At the latest trial, for every unknown: kN/m for a displacement, m3/m for a pressure."""
        self.moduli = np.zeros((len(self.strain), 4, 4)) if with_tangent else NO_TANGENT
        self._deform()
        nodal, stress, residual = self._nodal, self.stress, self.external.copy()
        if self.moved:
            self.geometry = self.moved.sunk(nodal)
            self.weight = self.model.weight(self.placed_volume, self.geometry, self.water_level)
        if self.model.soil.flow_varies:
            self.flow = self._flow()
        if self.steady:
            nodal, stress = nodal + self.steady[0], stress + self.steady[1]
        of_nodes = self._by_node(residual)
        of_nodes[:, PRESSURE] += self.volume_change
        elements.add_forces(
            self.ground.cells, self.geometry, nodal, stress, self.weight, self.flow, self.flow_days, of_nodes
        )
        for terms in self.terms:
            terms.add_forces(self._trial, residual)
        return residual

    def tangent(self, moduli: Floats) -> Tangent:
        """Minus the derivative of the latest residual, for soil with these `moduli`."""
        equations, geometry, cells = self.stage.equations, self.geometry, self.ground.cells
        soil, buoyancy = self.model.soil, np.zeros(len(self.moduli))
        if self.moved:
            crossing = np.abs(geometry.level - self.water_level) < geometry.height / 2
            buoyancy = crossing * self.placed_volume * soil.uplift / geometry.height
        tangent = self.stage.constant_tangent.copy()
        shape = (cells.kind, cells.live, VALUES, geometry.gradients, geometry.volume)
        places = equations.places[0]
        elements.add_matrices(*shape, moduli, buoyancy, self.flow, self.flow_days, places, tangent.values)
        if geometry.radius is not None:
            rings = (geometry.radius, moduli, self.flow[:, VERTICAL])
            hoop.add_matrices(*shape, *rings, places, np.empty((20, 20)), tangent.values)
        for composite in self._composites.values():
            if coupling := composite.coupling():
                coupling.add_to(tangent, cells, geometry)
        for terms in self.terms:
            terms.add_tangent(self._trial, tangent)
        return tangent

    def steadied_moduli(self) -> Floats:
        """Per point, for the matrix. The latest residual must have been taken `with_tangent`."""
        soil = self.model.soil
        elastic = soil.follows_void_ratio * soil.constrained_modulus(self.points.stress)
        moduli = self.moduli + elastic[:, None, None] * STEADYING
        return moduli * self.moved.shrinkage[:, None, None] if self.moved else moduli

    def storage(self) -> Floats:
        """Per unknown: roughly the water that a kPa of pressure moves at that node, or zero."""
        modulus = self.model.soil.constrained_modulus(self.start.points.stress)
        per_cell = (self.geometry.volume / np.maximum(modulus, LEAST_MODULUS)).reshape(-1, 4).mean(axis=1)
        cells = self.ground.cells
        storage, corners = np.zeros_like(self.unknowns), cells.nodes[cells.live, :4].ravel()
        np.add.at(storage, elements.unknown(corners, PRESSURE), per_cell[cells.live].repeat(4))
        return storage[self.stage.equations.free]

    def overstress_forces(self) -> Floats | None:
        """Per unknown: the forces of the stress that the latest trial holds beyond the soil's strength."""
        stress = None
        for law, rows in self.ground.laws:
            if (overstress := law.overstress(self.points.variables)) is not None:
                stress = np.zeros(self.stress.shape) if stress is None else stress
                stress[rows] = overstress[rows]
        if stress is None or not stress.any():
            return None
        nothing, forces = (np.zeros(len(stress)), np.zeros_like(self.flow), 0.0), np.zeros_like(self.unknowns)
        elements.add_forces(
            self.ground.cells, self.geometry, self._nodal, stress, *nothing, self._by_node(forces)
        )
        return forces[self.stage.equations.free]

    def state(self) -> State:
        """The latest trial, accepted. It takes over the trial's arrays, so make no other after it."""
        start, trial = self.start, self._trial
        kept = dict(start.kept) | {
            name: composite.accept(trial) for name, composite in self._composites.items()
        }
        kept |= {name: terms.next_state(trial, kept[name]) for name, terms in self.stage.terms.items()}
        pressures = self.unknowns.take(self.stage.equations.free_pressures)
        pressure = float(np.sqrt(pressures @ pressures / max(len(pressures), 1)))
        return replace(
            start,
            day=self.day,
            unknowns=self.unknowns,
            points=self.points,
            strain=start.strain + self.strain,
            cell_forces=self.moved.cell_forces(self.stress, self._nodal, self.day)
            if self.moved
            else start.cell_forces,
            volume_change=start.volume_change + self.volume_change,
            releases=tuple(release for release in start.releases if release.progress(self.day) < 1),
            kept=kept,
            step=self.day - start.day,
            pressure=pressure,
            peak_pressure=max(start.peak_pressure, pressure),
            composite_stress=self._composite_stress if self._composites else None,
        )

    def _deform(self) -> None:
        start, soil = self.start, self.model.soil
        self.volume_change = elements.deform(
            self.ground.cells, self.geometry, self._nodal_change, self.strain
        )
        if self._shrinkage is not None:
            self.strain *= self._shrinkage
        felt = self.strain if self.stiffening is None else self.strain * self.stiffening
        for law, rows in self.stage.laws:
            law.update(rows, start.points, felt, self._interval, self.points, self.moduli)
        self.stress = self.points.stress
        if self._composites:
            self.stress = self._composite_stress = self.stress.copy()
        for composite in self._composites.values():
            composite.update(self._trial, felt, self.stress, self.moduli)
            composite.remove_drained_volume(self.stiffening, self.volume_change)
        if len(self.moduli) and self.stiffening is not None:
            self.moduli *= self.stiffening[:, None]
        if soil.is_stabilised:
            self.stress = stabilised(soil.stabilisation, self.stress, start.strain + self.strain, self.moduli)

    def _stiffening(self) -> Floats | None:
        """The factor by which each law feels its strain, if any differs from one."""
        if self.moved is None:
            return self.stage.stiffening
        felt = by_component(self.moved.felt)
        return felt if self.stage.stiffening is None else felt * self.stage.stiffening

    def _flow(self) -> Floats:
        soil = self.model.soil
        permeability, compression = soil.permeability, None
        if soil.flow_varies:
            compression = self._compression + self.strain.dot(NORMAL)
            permeability = soil.permeability_after(compression)
        permeability = self.ground.drainage.with_sealed_sand(permeability)
        flow = np.zeros((len(permeability), 4), order="F")
        np.divide(permeability, WATER_UNIT_WEIGHT, out=flow[:, HORIZONTAL : VERTICAL + 1])
        for terms in self.terms:
            terms.add_flow(self.day, permeability, flow)
        if self.moved and compression is not None and soil.any_slows_towards_drains:
            flow[:, SINK:] *= soil.flow_to_drains(compression)[:, None]
        return flow

    def _steady_pressure(self) -> tuple[Floats, Floats] | None:
        """What heads add: to the unknowns by node and, where the soil drains freely, to its stress."""
        if (seepage := self.ground.seepage) is None:
            return None
        in_sand = seepage.at_points(self.day) * np.repeat(~self.ground.permeable, POINTS_PER_CELL)
        return np.outer(seepage.at_nodes(self.day), [0.0, 0.0, 1.0]), np.outer(in_sand, NORMAL)

    def _held_unknowns(self) -> Floats:
        unknowns = self.start.unknowns.copy()
        self._by_node(unknowns)[self.ground.drained, PRESSURE] = 0.0
        for terms in self.terms:
            terms.prescribe(self.day, unknowns)
        return unknowns

    def _external_forces(self) -> Floats:
        forces = np.zeros(self.stage.size)
        self._by_node(forces)[:] = self.model.held_at_rest(self.start)
        for terms in self.terms:
            terms.add_loads(self.day, forces)
        for release in self.start.releases:
            forces[: len(release.forces)] += (1 - release.progress(self.day)) * release.forces
        if self.moved:
            self._by_node(forces)[:, :2] += self.moved.carried_forces()
        return forces

    def _by_node(self, vector: Floats) -> Floats:
        return by_node(vector, len(self.start.raised))
