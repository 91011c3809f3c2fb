"""A case on its mesh: all that does not change from day to day."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.model import Case
from softsettle.fem.beam import Beam
from softsettle.fem.elements import (
    UNKNOWNS_PER_NODE,
    Cells,
    Geometry,
    at_points,
    forces_and_outflow,
    forces_per_cell,
    geometry_of,
)
from softsettle.fem.equations import Equations
from softsettle.fem.ordering import elimination_groups
from softsettle.fem.schedule import Schedule, ramp
from softsettle.fem.soil import Soil
from softsettle.fem.stage import Stage
from softsettle.fem.state import State
from softsettle.mesh.mesh import Mesh

Overbuild = Mapping[int, tuple[Floats, Floats]]
"""By fill: x, and how much higher than its `top` the fill is built there."""


class Model:
    def __init__(self, case: Case, mesh: Mesh, overbuild: Overbuild | None = None) -> None:
        self.case, self.mesh, self.overbuild = case, mesh, overbuild or {}
        self.updated = case.analysis.geometry == "updated"
        self.schedule = Schedule(case)
        self.placing = [ramp(region.placed) if region.placed else None for region in mesh.regions]
        nodes = np.ascontiguousarray(mesh.cells, dtype=np.int64)
        self.cells = Cells(nodes, mesh.is_triangle.astype(np.int64), np.arange(len(nodes)))
        self.geometry = geometry_of(self.cells, np.ascontiguousarray(mesh.nodes, dtype=float))
        self.point_xy = np.array([at_points(self.cells, coordinate) for coordinate in mesh.nodes.T])
        self.soil = Soil(case, mesh, self.point_xy, self.schedule.water_level(0))
        self._beam: Beam | None = None
        self._groups = elimination_groups(mesh)
        self._last_stage: dict[tuple[frozenset[int], bool], Stage] = {}

        ground = frozenset(index for index, region in enumerate(mesh.regions) if region.placed is None)
        count = len(self.geometry.volume)
        self.at_rest = State(
            day=0.0,
            regions=ground,
            unknowns=np.zeros((len(mesh.nodes), UNKNOWNS_PER_NODE)),
            points=self.soil.at_rest,
            strain=np.zeros((count, 4)),
            cell_forces=forces_per_cell(self.geometry, self.soil.at_rest.stress, np.zeros(count)),
            squeezed=np.zeros(len(mesh.nodes)),
            birth_volume=self.geometry.volume,
            raised=np.zeros(len(mesh.nodes)),
        )
        self.held_at_rest = self._forces_that_hold_the_ground()

    def for_design(self, case: Case) -> Model:
        """The model of a case that differs only in its beam and piles, sharing all else with this one."""
        model = copy.copy(self)
        model.case, model._beam = case, None
        model.__dict__.pop("pile_stiffening", None)
        return model

    def stage(self, state: State) -> Stage:
        key = (state.regions, state.cast is not None)
        if key not in self._last_stage:
            self._last_stage.clear()
            self._last_stage[key] = Stage(self, state.regions, state.raised, with_beam=key[1])
        return self._last_stage[key]

    def beam(self, state: State) -> Beam | None:
        if self.case.building is None or state.cast is None:
            return None
        self._beam = self._beam or Beam(self.case.building, self.mesh, self.stage(state).beam_nodes)
        return self._beam

    def number(self, free: Flags, cells: Cells, permeable: Flags, beam: Ints) -> Equations:
        """Number the unknowns that are `free`. A subclass may hold more of them, or fewer."""
        return Equations(free, self._groups, cells, permeable, beam)

    def placed_volume(self, birth_volume: Floats, day: float) -> Floats:
        """Per point: the volume whose weight acts on `day`."""
        shares = np.array([placing(day) if placing else 1.0 for placing in self.placing])
        return birth_volume * shares[self.soil.region]

    def weight(self, placed_volume: Floats, geometry: Geometry, water_level: float) -> Floats:
        """Per point, kN/m, buoyant below the water level."""
        return placed_volume * (self.soil.unit_weight - self.soil.uplift * geometry.share_below(water_level))

    @cached_property
    def pile_stiffening(self) -> tuple[Ints, Floats]:
        """The pile zone's points and their factors; a point that the piles partly reach gets its share."""
        building = self.case.building
        if building is None or building.piles is None:
            return np.zeros(0, dtype=int), np.zeros(0)
        x, below = self.point_xy[0], self.geometry.share_below
        share = below(building.level) - below(building.level - building.piles.length)
        points = np.flatnonzero(
            ~self.soil.follows_void_ratio & (x > building.x[0]) & (x < building.x[1]) & (share > 0)
        )
        return points, 1 + (building.piles.stiffening - 1) * share[points]

    @cached_property
    def depth(self) -> float:
        """Of the original ground, m."""
        cells = self.mesh.cells[np.isin(self.mesh.region_of_cell, list(self.at_rest.regions))]
        return float(np.ptp(self.mesh.nodes[cells, 1]))

    def _forces_that_hold_the_ground(self) -> Floats:
        """The old surcharge, and whatever else the stresses at rest lack for equilibrium under a slope."""
        state = self.at_rest
        weight = self.weight(
            self.placed_volume(state.birth_volume, 0), self.geometry, self.schedule.water_level(0)
        )
        cells = self.stage(state).cells
        no_flow = np.zeros((len(weight), 4))
        return -forces_and_outflow(cells, self.geometry, state.unknowns, state.points.stress, weight, no_flow)
