"""Where water can leave the soil that is in place: its drained faces, and the sand that has no outlet."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.ground import BASE
from softsettle.case.model import Case
from softsettle.case.permeability import typical_permeability
from softsettle.fem.boundary import outer_edges
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.mesh.mesh import Mesh

# Sealed sand has one pressure throughout. It gets that from a permeability this many times the largest of
# the soil around it, up to that of open gravel, m/day.
SEALED_CONTRAST, MOST_OPEN = 1e6, 1e4
AT_WATER_LEVEL = -2
AT_REST = -1.0
"""A day before any works."""


class Drainage:
    """Of the cells `in_place`. Sand here means any soil without `k` or `cv`. Arrays have one row per cell."""

    def __init__(self, case: Case, mesh: Mesh, in_place: Flags) -> None:
        self.mesh, self.in_place = mesh, in_place
        of_regions = [typical_permeability(case.materials[region.material]) for region in mesh.regions]
        self.typical_k: Floats = np.array(of_regions)[mesh.region_of_cell]
        """m/day; zero for sand."""
        self.has_k = in_place & (self.typical_k > 0)
        self._closed = np.zeros(len(mesh.nodes), dtype=bool)
        for side in ("base", "left", "right"):
            self._closed[getattr(mesh, side)] = getattr(case.ground, side) == "closed"

        sand = in_place & ~self.has_k
        self.body = _bodies(mesh, sand)
        """A number that the cells of one unbroken body of sand share; -1 for other cells."""
        self.source = np.full(len(sand), AT_WATER_LEVEL)
        """For sand that stands at one of `Ground.heads`, its key there."""
        self.torn = np.zeros_like(sand)
        """Sand with no head of its own that touches water at more than one level."""
        outer = self._open_faces(in_place)
        if case.ground.heads:
            self._share_heads(case, sand, outer)
        self.sealed = sand & ~_reaching(mesh, self.body, outer) & (self.source == AT_WATER_LEVEL)
        """Sand that reaches no drained face and no head."""
        around = self.has_k & np.isin(mesh.cells, mesh.cells[self.sealed]).any(axis=1)
        self._sealed_k = min(SEALED_CONTRAST * self.typical_k[around].max(initial=0.0), MOST_OPEN)
        self.permeable = self.has_k | self.sealed
        """Where there can be excess pressure."""
        self.drained_faces = self._open_faces(self.permeable)
        """The edges of those cells that touch air, a drained boundary, or sand with an outlet."""

    def with_sealed_sand(self, permeability: Floats) -> Floats:
        """The soil's own `permeability` by point, with that of sealed sand put in."""
        if not self._sealed_k:
            return permeability
        # By axis, since NumPy is slow along short rows.
        return np.where(self.sealed.repeat(POINTS_PER_CELL), self._sealed_k, permeability.T).T

    def _open_faces(self, cells: Flags) -> Ints:
        edges = outer_edges(self.mesh.cells[cells])
        return edges[~self._closed[edges[:, 1]]]

    def _share_heads(self, case: Case, sand: Flags, outer: Ints) -> None:
        """Sand stands at the water level if it reaches the top, or else at the head of what it touches."""
        mesh, heads = self.mesh, case.ground.heads
        own = [r.layer if r.layer is not None and r.layer in heads else AT_WATER_LEVEL for r in mesh.regions]
        self.source[sand] = np.array(own)[mesh.region_of_cell[sand]]
        bodies = _bodies(mesh, sand & (self.source == AT_WATER_LEVEL))
        waters = [(BASE if BASE in heads else AT_WATER_LEVEL, outer[np.isin(outer[:, 1], mesh.base)])]
        waters += [(layer, mesh.cells[self.source == layer]) for layer in heads if layer != BASE]
        waters += [(AT_WATER_LEVEL, outer[~np.isin(outer[:, 1], np.r_[mesh.base, mesh.left, mesh.right])])]
        fed = np.zeros_like(sand)
        for source, nodes in waters:
            touching = _reaching(mesh, bodies, nodes)
            self.torn |= touching & fed & (self.source != source)
            self.source[touching], fed = source, fed | touching


def _reaching(mesh: Mesh, bodies: Ints, nodes: Ints) -> Flags:
    """The cells of the `bodies` that hold any of the `nodes`."""
    return (bodies >= 0) & np.isin(bodies, bodies[np.isin(mesh.cells, nodes).any(axis=1)])


def _bodies(mesh: Mesh, cells: Flags) -> Ints:
    corners = mesh.cells[cells, :4]
    links = (np.ones(corners.size, dtype=bool), (np.repeat(corners[:, 0], 4), corners.ravel()))
    _, of_node = connected_components(sparse.csr_array(links, shape=(len(mesh.nodes),) * 2), directed=False)
    return np.where(cells, of_node[mesh.cells[:, 0]], -1)
