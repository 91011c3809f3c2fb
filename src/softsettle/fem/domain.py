"""The soil on its mesh: all of it, and the part that is in place in one stage."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.model import Case
from softsettle.case.section import ON_OUTLINE
from softsettle.fem.boundary import Top
from softsettle.fem.drainage import Drainage
from softsettle.fem.elements import (
    PRESSURE,
    UNKNOWNS_PER_NODE,
    Cells,
    X,
    Y,
    at_points,
    geometry_of,
    pressure_at_points,
)
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.soil import Soil
from softsettle.mesh.mesh import Mesh


class Domain:
    """Every cell that a case ever has, as drawn, with its soil at rest under `water_level`."""

    def __init__(self, case: Case, mesh: Mesh, water_level: float) -> None:
        self.case, self.mesh = case, mesh
        nodes = np.ascontiguousarray(mesh.cells, dtype=np.int64)
        self.cells = Cells(
            nodes, mesh.is_triangle.astype(np.int64), np.arange(len(nodes)), case.analysis.is_axial
        )
        self.geometry = geometry_of(self.cells, np.ascontiguousarray(mesh.nodes, dtype=float))
        self.area = self.geometry.area_of(self.geometry.volume)
        """Per point, in the section, m2."""
        self.point_xy = np.array([at_points(self.cells, coordinate) for coordinate in mesh.nodes.T])
        self.soil = Soil(case, mesh, self.point_xy, water_level)

    @cached_property
    def depth(self) -> float:
        """Of the original ground, m."""
        cells = self.mesh.cells[self.soil.in_ground[::POINTS_PER_CELL]]
        return float(np.ptp(self.mesh.nodes[cells, 1]))

    def compressibility(self, load: float) -> float:
        """The original ground's mean elastic mv, 1/kPa, once it carries `load` kPa more."""
        soil = self.soil
        modulus = soil.constrained_modulus(soil.at_rest.stress + load * np.array([1.0, 1.0, 1.0, 0.0]))
        return float(np.average(1 / modulus, weights=self.area * soil.in_ground))


class GroundInPlace:
    """The cells of some `regions`, with their top and their drained faces. Nodes are `raised`, m."""

    def __init__(self, domain: Domain, regions: frozenset[int], raised: Floats) -> None:
        mesh = domain.mesh
        self.domain, self.regions = domain, regions
        self.in_place = np.isin(mesh.region_of_cell, list(regions))
        self.point_in_place = np.repeat(self.in_place, POINTS_PER_CELL)
        self.cells = domain.cells._replace(live=np.flatnonzero(self.in_place))
        self.laws = [(law, rows[self.point_in_place[rows]]) for law, rows in domain.soil.laws]
        self.positions = mesh.nodes + raised[:, None] * [0.0, 1.0]
        self.geometry = geometry_of(self.cells, self.positions)
        self.top = Top(mesh.nodes, mesh.cells[self.in_place], domain.cells.axial)
        self.drainage = drainage = Drainage(domain.case, mesh, self.in_place)
        self.permeable, self.drained_faces = drainage.permeable, drainage.drained_faces
        in_sand = np.setdiff1d(mesh.cells[self.in_place, :4], mesh.cells[self.permeable, :4])
        self.drained = np.union1d(self.drained_faces[:, ::2], in_sand)
        """The nodes that have no excess pressure."""

    def pressure_at_points(self, nodal: Floats) -> Floats:
        """The excess pressure, kPa, from the unknowns by node."""
        return pressure_at_points(self.cells, nodal) * np.repeat(self.permeable, POINTS_PER_CELL)

    def free_unknowns(self) -> Flags:
        """By node and kind: those that the soil has and its boundaries do not hold."""
        mesh = self.domain.mesh
        free = np.zeros((len(mesh.nodes), UNKNOWNS_PER_NODE), dtype=bool)
        free[mesh.cells[self.in_place], X : Y + 1] = True
        free[mesh.cells[self.permeable, :4], PRESSURE] = True
        free[self.drained, PRESSURE] = False
        free[mesh.base, X : Y + 1] = False
        free[mesh.left, X] = free[mesh.right, X] = False
        if self.cells.axial:
            free[mesh.nodes[:, X] < ON_OUTLINE, X] = False
        return free
