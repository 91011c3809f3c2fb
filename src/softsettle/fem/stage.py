"""What stays the same while one set of regions is in place: cells, boundaries, drains and equations."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.fem.beam import beam_nodes, beam_unknowns
from softsettle.fem.boundary import Top, outer_edges
from softsettle.fem.drains import DrainZone
from softsettle.fem.elements import PRESSURE, ROTATION, X, Y, geometry_of
from softsettle.fem.equations import Equations
from softsettle.fem.hourglass import Hourglass
from softsettle.fem.shapes import POINTS_PER_CELL

if TYPE_CHECKING:
    from softsettle.fem.model import Model


class Stage:
    def __init__(self, model: Model, regions: frozenset[int], raised: Floats, with_beam: bool) -> None:
        mesh, case = model.mesh, model.case
        self._model = model
        self.in_place = np.isin(mesh.region_of_cell, list(regions))
        self.point_in_place = np.repeat(self.in_place, POINTS_PER_CELL)
        self.cells = model.cells._replace(live=np.flatnonzero(self.in_place))
        self.laws = [(law, rows[self.point_in_place[rows]]) for law, rows in model.soil.laws]
        self.positions = mesh.nodes + raised[:, None] * [0.0, 1.0]
        self.geometry = geometry_of(self.cells, self.positions)
        self._yielding = ~(mesh.is_triangle | model.soil.elastic[::POINTS_PER_CELL])[self.cells.live]
        cells = self.cells.live[self._yielding]
        skin = model.soil.skin.reshape(-1, POINTS_PER_CELL).mean(axis=1)[cells]
        self.hourglass = Hourglass(self.cells.nodes[cells], self.positions, skin) if len(cells) else None
        self.top = Top(mesh.nodes, mesh.cells[self.in_place])
        self.unit_loads = [self.top.unit_load(load.x) for load in case.loads]
        self.beam_nodes = np.zeros(0, dtype=int)
        if with_beam and case.building:
            self.beam_nodes = beam_nodes(case.building, mesh, self.in_place)

        self._permeable = self.in_place & model.soil.permeable[::POINTS_PER_CELL]
        faces = self._drained_faces()
        self.drained = np.unique(faces[:, ::2])
        x, y = np.where(self.point_in_place & model.soil.permeable, model.point_xy, np.nan)
        self.drain_zones = [DrainZone(zone, x, y, mesh.nodes[faces[:, ::2]]) for zone in case.drains]
        self.sealed = [self._under_membrane(zone.x) if zone.membrane else None for zone in case.drains]

    @cached_property
    def equations(self) -> Equations:
        mesh = self._model.mesh
        free = np.zeros((len(mesh.nodes), 4), dtype=bool)
        free[mesh.cells[self.in_place], X : Y + 1] = True
        free[mesh.cells[self._permeable, :4], PRESSURE] = True
        free[self.beam_nodes, ROTATION] = True
        free[self.drained, PRESSURE] = False
        free[mesh.base, X : Y + 1] = False
        free[mesh.left, X] = free[mesh.right, X] = False
        return self._model.number(free, self.cells, self._permeable, beam_unknowns(self.beam_nodes))

    @cached_property
    def constant_entries(self) -> Floats:
        """The part of the matrix that never changes."""
        entries = self.equations.no_entries()
        if self.hourglass:
            np.add.at(entries, self.equations.places[0][self._yielding, :16, :16], self.hourglass.matrices())
        return entries

    def _drained_faces(self) -> Ints:
        """The edges of the consolidating soil that touch air, free-draining soil or a drained boundary."""
        mesh, ground = self._model.mesh, self._model.case.ground
        closed: Flags = np.zeros(len(mesh.nodes), dtype=bool)
        for nodes, drainage in (
            (mesh.base, ground.base),
            (mesh.left, ground.left),
            (mesh.right, ground.right),
        ):
            closed[nodes] = drainage == "closed"
        edges = outer_edges(mesh.cells[self._permeable])
        return edges[~closed[edges[:, 1]]]

    def _under_membrane(self, extent: tuple[float, float]) -> Ints:
        """The top of the consolidating soil within `extent`."""
        nodes = self._model.mesh.nodes
        top = Top(nodes, self._model.mesh.cells[self._permeable]).edges
        ends = nodes[top[:, ::2]]
        middle = nodes[top[:, 1]]
        spans = (ends[:, 0, 0] < middle[:, :1]) & (middle[:, :1] < ends[:, 1, 0])
        highest = ~(spans & (middle[:, 1] > middle[:, 1:])).any(axis=1)
        within = (middle[:, 0] > extent[0]) & (middle[:, 0] < extent[1])
        return np.unique(top[highest & within, ::2])
