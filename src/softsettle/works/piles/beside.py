"""Reading the soil beside rows of piles, on both of their sides."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from softsettle.arrays import Flags, Floats, Ints
from softsettle.fem.probes import Probes
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.mesh.chords import chords_of_lines
from softsettle.works.piles.layout import PileLayout

_HAIR = 1e-6  # m


class Beside:
    """The mean of the soil to the left and to the right of each spring along the shafts of a `layout`.

    A row that pushes sideways raises the stress in front of it and lowers it behind, so one side alone would
    make it stronger one way than the other. The soil is read so many `diameters` away on each side. Where
    that place is not `in_place` or is of another material, the soil at the row stands in for it.
    """

    def __init__(self, layout: PileLayout, in_place: Flags, diameters: tuple[float, ...] = (0.0,)) -> None:
        mesh, row, own = layout.mesh, layout.row, layout.probes
        reach = np.outer(diameters, layout.diameter) + _HAIR
        x = np.array([pile.x for pile in layout.rows]) + np.vstack([-reach, reach])
        x = x.clip(mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max())
        cells = _cells_at(layout, in_place, x)
        material = np.unique([region.material for region in mesh.regions], return_inverse=True)[1]
        material = material[mesh.region_of_cell]
        is_found = (cells >= 0) & (material[cells] == material[own.cells])
        x = np.where(is_found, x[:, row], np.array([path.x for path in layout.paths])[row])
        cells = np.where(is_found, cells, own.cells)

        weights = Probes(mesh, cells.ravel(), x.ravel(), np.tile(layout.levels, len(x))).weights / len(x)
        springs = np.tile(np.repeat(np.arange(len(row)), POINTS_PER_CELL), len(x))
        points = (POINTS_PER_CELL * cells.reshape(-1, 1) + np.arange(POINTS_PER_CELL)).ravel()
        places = springs.astype(np.int32), points.astype(np.int32)
        self._reading, self._averaging = (
            sparse.csr_array((shares.ravel(), places), (len(row), POINTS_PER_CELL * len(mesh.cells)))
            for shares in (weights, np.full(weights.shape, 1 / (POINTS_PER_CELL * len(x))))
        )

    def read(self, at_points: Floats) -> Floats:
        """A value that is known at the integration points, at each spring."""
        return np.asarray(self._reading @ at_points)

    def mean(self, at_points: Floats) -> Floats:
        """Its mean over the whole of the cells that are read."""
        return np.asarray(self._averaging @ at_points)

    def vertical(self, stress: Floats) -> Floats:
        """The vertical part of the effective `stress`, kPa, which counts as zero in tension."""
        return np.maximum(self.read(stress[:, 1]), 0.0)


def _cells_at(layout: PileLayout, in_place: Flags, x: Floats) -> Ints:
    """For each line of `x` and each spring, the cell at its level and its row's x; -1 if there is none."""
    cells, rows = np.full((len(x), len(layout.row)), -1), x.shape[1]
    starts = np.searchsorted(layout.row, range(rows + 1))
    for index, line in enumerate(chords_of_lines(layout.mesh, in_place, 0, x.ravel())):
        if len(line.cells):
            side, row = divmod(index, rows)
            springs = slice(starts[row], starts[row + 1])
            y = layout.levels[springs]
            found = line.high[:-1].searchsorted(y)
            is_within = (line.low[found] <= y) & (y <= line.high[found])
            cells[side, springs] = np.where(is_within, line.cells[found], -1)
    return cells
