"""What drains ask of the mesh."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.case.materials import Clay
from softsettle.mesh.features import Features
from softsettle.mesh.gmsh_fit import above_ground, cells_within, outside
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.needs import MeshNeeds, Refinement
from softsettle.mesh.outline import Lines
from softsettle.wording.cautions import Caution, decision

AT_EDGE_OF_ZONE, AT_TIPS = 0.12, 0.05
"""As shares of the thickness that consolidates."""
TIPS_PER_DRAIN_CELL = 0.4
EDGE_PER_DRAIN_CELL = 0.2
"""Of the diameter that one drain serves, which is about the width over which pressure rises out of a zone."""
NEARLY_WHOLE = 0.9
"""Of the fill's height."""


class DrainsInMesh(MeshNeeds):
    """Elements follow the outline of a zone, and are small along it."""

    def lines(self) -> Lines:
        """The sides and the ends of each zone."""
        zones = self.case.drains
        tops = [zone.top for zone in zones if zone.top is not None]
        return Lines([*(zone.bottom for zone in zones), *tops], [zone.x for zone in zones])

    def refine(self, features: Features, asked: Refinement) -> None:
        """Beside a zone and under its tips, the clay drains towards it as to a face."""
        left, right = features.outline.x[[0, -1]]
        for zone in self.case.drains:
            width = min(AT_EDGE_OF_ZONE * features.wet_depth, EDGE_PER_DRAIN_CELL * zone.cell_diameter)
            asked.local_columns += [(x, width) for x in zone.x if left < x < right]
            height = min(AT_TIPS * features.wet_depth, TIPS_PER_DRAIN_CELL * zone.cell_diameter)
            asked.rows += [(level, height) for level in (zone.bottom, zone.top) if level is not None]
        # Clay is then pulled in about as far as it is pushed out. What is left is small, and its error comes
        # from the whole section.
        asked.throughout |= _end_under_load(features)

    def gmsh_faults(self, mesh: Mesh) -> Iterator[str]:
        """Each zone must reach into the mesh."""
        yield from outside(mesh, "drains", (zone.x for zone in self.case.drains))
        yield from above_ground(mesh, "drains", ((zone.x, zone.bottom) for zone in self.case.drains))

    def gmsh_warnings(self, mesh: Mesh) -> Iterator[Caution]:
        """Each zone should reach soil that consolidates."""
        for number, zone in enumerate(self.case.drains, 1):
            reached = mesh.materials_of(cells_within(mesh, zone.x, zone.bottom))
            if not any(self.case.materials[name].consolidates for name in reached):
                key = f"drains[{number}].bottom"
                yield decision(
                    "drains-no-effect",
                    "A zone of drains reaches no soil that consolidates.",
                    f"{key}: the drains reach no material that has k, so they have no effect",
                )


def _end_under_load(features: Features) -> bool:
    """Whether loaded clay goes on beyond a zone of drains, for more than the width that one serves."""
    x, zones = features.outline.x, features.case.drains
    if not any(isinstance(soil, Clay) for soil in features.materials):
        return False
    ends, fill = np.repeat(x, 2)[1:-1], (features.skyline - features.surface).ravel()
    loaded = [stretch for work in features.case.works for stretch, _ in work.surface_loads]
    for zone in zones:
        for edge, outward in zip(zone.x, (-1, 1), strict=True):
            beyond = edge + outward * zone.cell_diameter
            if not x[0] < beyond < x[-1] or any(other.x[0] < beyond < other.x[1] for other in zones):
                continue
            is_filled = np.interp(beyond, ends, fill) > max(NEARLY_WHOLE * fill.max(), features.outline.snap)
            if is_filled or any(left < beyond < right for left, right in loaded):
                return True
    return False
