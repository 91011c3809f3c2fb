"""Updated geometry: each step's increments act on the mesh as it is expected to lie at that step's end.

Stress that is already there keeps the nodal forces that it had. That is exact in one dimension. In two it
leaves out the turning of that stress with the soil, which would make normally consolidated clay, with almost
no stiffness against a first shear, buckle on the scale of the mesh.
"""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.elements import (
    PRESSURE,
    Geometry,
    Y,
    at_points,
    forces_per_cell,
    geometry_of,
)
from softsettle.fem.model import Model
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.stabilisation import stabilised
from softsettle.fem.state import State

DENSEST_VOID_RATIO = 0.2  # clay stiffens below this, so that its voids never close
LEAST_VOLUME = 0.3  # of what its compression implies; a cell that is folded further keeps its first shape


class MovedMesh:
    """For the step from `start`. Unknowns here, such as the `expected` ones, have one row per node."""

    def __init__(self, model: Model, start: State, expected: Floats) -> None:
        self._expected = expected
        self._ground = ground = model.ground(start)
        moved = geometry_of(ground.cells, ground.positions + expected[:, :PRESSURE])
        before = np.maximum(1 - start.compression, 0.02)
        folded = ~(moved.volume > LEAST_VOLUME * before * start.birth_volume) & ground.point_in_place
        if folded.any():
            cells, first = folded.reshape(-1, POINTS_PER_CELL).any(axis=1), ground.geometry
            folded = np.repeat(cells, POINTS_PER_CELL)
            moved.gradients[cells], moved.volume[folded] = first.gradients[cells], first.volume[folded]
            if moved.radius is not None and first.radius is not None:
                moved.radius[folded] = first.radius[folded]
        self.geometry: Geometry = moved

        self.shrinkage = moved.volume / start.birth_volume
        """Turns strain on this mesh into strain per original volume."""
        halfway = np.where(folded, before, (before + self.shrinkage) / 2)
        soil = model.soil
        densest = np.minimum(DENSEST_VOID_RATIO, soil.void_ratio / 2) + 1e-9
        voids = np.minimum(np.maximum((1 + soil.void_ratio) * halfway - 1, densest / 100), densest)
        self.felt = np.where(soil.follows_void_ratio & ~soil.in_natural_strain, densest / voids, 1 / halfway)
        """Turns that into the strain of the law: the change of void ratio, or natural strain."""
        self._carried = start.cell_forces - self._cell_forces(
            stabilised(soil.stabilisation, start.stress, start.strain), start.nodal, start.day
        )

    def carried_forces(self) -> Floats:
        """Per node: what the starting stress exerts beyond what it would on this mesh."""
        cells = self._ground.cells
        nodes = cells.nodes.take(cells.live, axis=0).ravel()
        forces = self._carried.take(cells.live, axis=0).reshape(-1, 2)
        return np.column_stack([np.bincount(nodes, force, len(self._expected)) for force in forces.T])

    def cell_forces(self, stress: Floats, unknowns: Floats, day: float) -> Floats:
        """What `State.cell_forces` becomes if the step ends with this stress and these unknowns."""
        return self._carried + self._cell_forces(stress, unknowns, day)

    def sunk(self, unknowns: Floats) -> Geometry:
        """With the levels that the trial gives, since buoyancy can be as stiff as peat."""
        rise = at_points(self._ground.cells, unknowns[:, Y] - self._expected[:, Y])
        return self.geometry._replace(level=self.geometry.level + rise)

    def _cell_forces(self, stress: Floats, unknowns: Floats, day: float) -> Floats:
        pressure = self._ground.pressure_at_points(unknowns, day)
        return forces_per_cell(self._ground.cells, self.geometry, stress, pressure)
