"""The cells that a row of piles passes through. A row needs no line of the mesh."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from softsettle.mesh.chords import Chords, cells_on, chord_ends, chords_of_lines, pieces_of
from softsettle.mesh.locate import NEAR_M
from softsettle.mesh.mesh import Mesh
from softsettle.works.piles.table import PileRow


class PilePath(NamedTuple):
    """Elevations are m. `x` is the row's, moved off any line of the mesh by a hair."""

    x: float
    head: float
    tip: float
    shaft: Chords
    """From the tip up."""
    under_the_tip: int
    """The cell that the base bears on: on a boundary the lower one, if there is any."""
    floor: float
    """The bottom of the mesh."""
    line: Chords
    """The whole vertical through the row."""

    @property
    def length(self) -> float:
        """m."""
        return self.head - self.tip


def pile_path(mesh: Mesh, row: PileRow, head: float | None = None) -> PilePath:
    """Down from `head`, by default the top on the row's day. It stops at the bottom of the mesh."""
    return pile_paths(mesh, [row], [head], [np.inf])[0]


def pile_paths(
    mesh: Mesh, rows: Sequence[PileRow], heads: Sequence[float | None], longest: Sequence[float]
) -> list[PilePath]:
    """The `pile_path` of each of the `rows` of one day, in pieces no longer than its `longest`, m."""
    left, right, x = mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max(), np.array([row.x for row in rows])
    x = np.clip(x, left, right) + np.copysign(1e-6, (left + right) / 2 - x)
    lines = chords_of_lines(mesh, cells_on(mesh, rows[0].day), 0, x)
    return [_path(*each) for each in zip(rows, x, lines, heads, longest, strict=True)]


def _path(row: PileRow, x: float, line: Chords, head: float | None, longest: float) -> PilePath:
    head = float(line.high[-1]) if head is None else head
    tip = max(head - row.length, float(line.low[0]))
    under = max(int(np.searchsorted(line.low, tip - NEAR_M)) - 1, 0)
    shaft = pieces_of(line, tip, head, longest)
    return PilePath(x, head, tip, shaft, line.cells[under], float(line.low[0]), line)


def level_in(other: Mesh, path: PilePath, level: float) -> float:
    """Where the soil at `level` on the vertical of a `path` lies in an `other` shape of the same mesh, m."""
    line = path.line
    low, high = chord_ends(other.nodes[other.cells[line.cells, :4]], 0, np.full(len(line.cells), path.x))
    return float(np.interp(level, np.append(line.low, line.high[-1]), np.append(low, high[-1])))
