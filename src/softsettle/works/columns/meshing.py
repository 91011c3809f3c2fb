"""What columns ask of the mesh."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.mesh.features import Features
from softsettle.mesh.gmsh_fit import above_ground, outside
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.needs import MeshNeeds, Refinement
from softsettle.mesh.outline import Lines

AT_EDGE_OF_ZONE, AT_TIPS = 0.1, 0.05
"""As shares of the depth of the ground."""


class ColumnsInMesh(MeshNeeds):
    """Elements follow the outline of a zone, and are small along it. The spacing changes nothing."""

    def lines(self) -> Lines:
        """The sides and the bottom of each zone."""
        return Lines([zone.bottom for zone in self.case.columns], [zone.x for zone in self.case.columns])

    def refine(self, features: Features, asked: Refinement) -> None:
        """Beside a zone and under its tips, the clay shears, and may drain towards it as to a face."""
        left, right = features.outline.x[[0, -1]]
        depth = features.wet_depth
        for zone in self.case.columns:
            asked.local_columns += [(x, AT_EDGE_OF_ZONE * depth) for x in zone.x if left < x < right]
            asked.rows.append((zone.bottom, AT_TIPS * depth))

    def gmsh_faults(self, mesh: Mesh) -> Iterator[str]:
        """Each zone must reach into the mesh."""
        yield from outside(mesh, "columns", (zone.x for zone in self.case.columns))
        yield from above_ground(mesh, "columns", ((zone.x, zone.bottom) for zone in self.case.columns))
