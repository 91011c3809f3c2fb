"""Where water can leave the soil that is in place: its drained faces, and the sand that has no outlet."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.model import Case
from softsettle.case.permeability import typical_permeability
from softsettle.fem.boundary import outer_edges
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.mesh.mesh import Mesh

# Sealed sand has one pressure throughout. It gets that from a permeability this many times the largest of
# the soil around it, up to that of open gravel, m/day.
SEALED_CONTRAST, MOST_OPEN = 1e6, 1e4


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
        self.sealed = sand & ~self._reaching(self._open_faces(in_place))
        """Sand that reaches no drained face."""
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
        return np.where(np.repeat(self.sealed, POINTS_PER_CELL)[:, None], self._sealed_k, permeability)

    def _open_faces(self, cells: Flags) -> Ints:
        edges = outer_edges(self.mesh.cells[cells])
        return edges[~self._closed[edges[:, 1]]]

    def _reaching(self, nodes: Ints) -> Flags:
        """The bodies of sand that hold any of the `nodes`."""
        touching = np.isin(self.mesh.cells, nodes).any(axis=1)
        return (self.body >= 0) & np.isin(self.body, self.body[touching])


def cells_from(mesh: Mesh, day: float) -> Flags:
    """Those that the solver has from `day` on: soil comes, and goes, on the first day of its period."""
    there = [
        (region.placed is None or region.placed[0] <= day)
        and not (region.removed and region.removed[0] <= day)
        for region in mesh.regions
    ]
    return np.array(there)[mesh.region_of_cell]


def _bodies(mesh: Mesh, cells: Flags) -> Ints:
    corners = mesh.cells[cells, :4]
    links = (np.ones(corners.size, dtype=bool), (np.repeat(corners[:, 0], 4), corners.ravel()))
    _, of_node = connected_components(sparse.csr_array(links, shape=(len(mesh.nodes),) * 2), directed=False)
    return np.where(cells, of_node[mesh.cells[:, 0]], -1)
