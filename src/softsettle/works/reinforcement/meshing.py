"""Whether sheets lie in a mesh from a Gmsh file. They need no line of any mesh."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from softsettle.arrays import Flags
from softsettle.mesh.chords import cells_in_place
from softsettle.mesh.locate import cells_at
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.needs import MeshNeeds
from softsettle.works.reinforcement.checks import unsupported


class SheetsInMesh(MeshNeeds):
    """A sheet is tied to whichever elements it passes through."""

    def gmsh_faults(self, mesh: Mesh) -> Iterator[str]:
        """Each sheet must lie in or on soil on its day."""
        days = [fill.days[0] for fill in self.case.fills]
        for number, sheet in enumerate(self.case.reinforcement, 1):
            hosts = [[cell for cell, *_ in cells_at(mesh, x, sheet.level)] for x in sheet.test_points()]
            for key, text in unsupported(sheet, partial(_are_held, mesh, hosts), days):
                yield f"reinforcement[{number}].{key}: {text}"


def _are_held(mesh: Mesh, hosts: list[list[int]], day: float) -> Flags:
    there = cells_in_place(mesh, day)
    return np.array([there[cells].any() for cells in hosts])
