"""Rows of piles cut into elements, with the places of their springs.

The ground's displacement is its mean along a row, so the springs hold only what a plane section cannot: the
dimple around each pile. All is per metre out of the plane, which is one pile's over the row's spacing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.domain import Domain
from softsettle.fem.elements import Y, unknown
from softsettle.fem.probes import Probes
from softsettle.fem.springs import LinearElements, Springs
from softsettle.mesh.chords import cells_on, chord_ends, chords_of_lines, pieces_of
from softsettle.mesh.locate import NEAR_M
from softsettle.mesh.mesh import Mesh
from softsettle.works.piles.path import PilePath, level_in, pile_paths
from softsettle.works.piles.table import PileRow
from softsettle.works.piles.tip_zones import TipZones

LONGEST_ELEMENT = 1.5  # m
FEWEST_ELEMENTS = 6
SPRINGS_PER_ELEMENT = 4
LEAST_FACTOR = 0.1  # in the springs' formulas, which would make those of close piles rigid


class PileLayout:
    """Elements run down each row in turn. Own unknowns, the rise of the nodes, are numbered from `first`.

    `mesh` is the ground as it lies when they are driven, in which their lengths are measured. With `heads`,
    the rows hang from those unknowns, which are drawn at `level`. Otherwise each owns its head too.
    """

    def __init__(
        self,
        rows: Sequence[PileRow],
        domain: Domain,
        mesh: Mesh,
        first: int,
        heads: Ints | None = None,
        level: float | None = None,
    ) -> None:
        self.rows, self.mesh, self.fineness = rows, mesh, np.sqrt(domain.case.analysis.regularisation)
        drawn = pile_paths(domain.mesh, rows, [level] * len(rows), [np.inf] * len(rows))
        longest = [self.fineness * min(LONGEST_ELEMENT, row.length / FEWEST_ELEMENTS) for row in rows]
        self.paths = paths = pile_paths(mesh, rows, [level_in(mesh, it, it.head) for it in drawn], longest)
        self.drawn_heads = [path.head for path in drawn]
        self.drawn_tips = [level_in(domain.mesh, path, path.tip) for path in paths]
        """Elevations on the section as drawn, m."""
        self.diameter, self.spacing, self.area, young = np.array(
            [(row.diameter, row.spacing, row.area, row.E) for row in rows]
        ).T
        cells, low, high = map(np.concatenate, zip(*(path.shaft.reversed() for path in paths), strict=True))
        row = np.repeat(np.arange(len(rows)), [len(path.shaft.cells) for path in paths])
        is_top = np.diff(row, prepend=-1) > 0

        self.lower = first + np.arange(len(row))
        self.heads = first + len(row) + np.arange(len(rows)) if heads is None else heads
        self.upper = np.where(is_top, self.heads[row], self.lower - 1)
        self.tips = self.lower[np.roll(is_top, -1)]
        stiffness = (young * self.area / self.spacing)[row] / (high - low)
        self.bars = LinearElements.bars(self.lower, self.upper, stiffness)
        self.beside, self.row_of_own = _nearest_side(mesh, cells, low), row
        self.beside_heads = _nearest_side(mesh, cells[is_top], high[is_top])
        if heads is None:
            self.beside = np.append(self.beside, self.beside_heads)
            self.row_of_own = np.append(row, np.arange(len(rows)))
        self._lay_the_shaft(mesh, row, cells, low, high)
        self._lay_the_base(mesh)

    def rise(self, unknowns: Floats) -> Floats:
        """The piles' own, at each shaft spring."""
        return (
            np.outer(unknowns[self.upper], 1 - _DOWN).ravel() + np.outer(unknowns[self.lower], _DOWN).ravel()
        )

    def _lay_the_shaft(self, mesh: Mesh, row: Ints, cells: Ints, low: Floats, high: Floats) -> None:
        x, head = np.array([(path.x, path.head) for path in self.paths]).T
        self.row = np.repeat(row, SPRINGS_PER_ELEMENT)
        """Per shaft spring, as are `length`, `levels`, `depth`, `probes`, `missed_kink` and `softness`."""
        self.length = np.outer(high - low, _SHARES).ravel()
        self.levels = y = (high[:, None] - np.outer(high - low, _DOWN)).ravel()
        self.depth = head[self.row] - y
        self.probes = Probes(mesh, np.repeat(cells, SPRINGS_PER_ELEMENT), x[self.row], y)
        of_pile = np.tile(np.column_stack([_DOWN - 1, -_DOWN]), (len(row), 1))
        self.shaft = Springs(
            np.column_stack([self.upper, self.lower, unknown(mesh.cells[cells], Y)]),
            np.hstack([of_pile, self.probes.shapes]).reshape(len(row), SPRINGS_PER_ELEMENT, -1),
        )
        self.logarithm = np.maximum(np.log(self.spacing / (np.pi * self.diameter)), LEAST_FACTOR)
        self.missed_kink = _missed_kink(mesh, self.probes.cells, x, self.row, y)
        self.softness = (self.spacing * self.logarithm / (2 * np.pi))[self.row] + self.missed_kink
        """m: a shaft spring's stiffness per metre of pile is G over this."""

    def _lay_the_base(self, mesh: Mesh) -> None:
        self.tip_zones = TipZones(mesh, self.paths, self.diameter)
        spread = list(_spread(mesh, self.rows, self.paths))
        # Shorter rows are filled up with the tip's own unknown, at no weight.
        unknowns = np.repeat(self.tips[:, None], 1 + max(len(rises) for rises, _ in spread), axis=1)
        weights = np.zeros(unknowns.shape)
        for index, (rises, shares) in enumerate(spread):
            unknowns[index, 1 : 1 + len(rises)], weights[index, : 1 + len(rises)] = rises, [-1.0, *shares]
        self.base = Springs(unknowns, weights[:, None])
        crowding = np.maximum(1 - 2 * self.diameter / self.spacing, LEAST_FACTOR)
        self.base_size = 2 * self.diameter / (crowding * self.spacing)
        """A base spring's stiffness is this times G/(1 - nu)."""


def _gauss(count: int) -> tuple[Floats, Floats]:
    places, weights = np.polynomial.legendre.leggauss(count)
    return (1 + places) / 2, weights / 2


_DOWN, _SHARES = _gauss(SPRINGS_PER_ELEMENT)
_ACROSS, _ = _gauss(2)


def _nearest_side(mesh: Mesh, cells: Ints, y: Floats) -> Ints:
    """The middle node of each cell's top or bottom side, whichever is nearer to the elevation `y`."""
    middles, each = mesh.cells[cells, 4:], np.arange(len(cells))
    levels = mesh.nodes[middles, 1]
    is_upper = y > (levels.min(axis=1) + levels.max(axis=1)) / 2
    return middles[each, np.where(is_upper, levels.argmax(axis=1), levels.argmin(axis=1))]


def _missed_kink(mesh: Mesh, cells: Ints, x: Floats, row: Ints, y: Floats) -> Floats:
    """The softness, m, that the mesh misses where a row lies inside a cell.

    A row shears the ground to a kink, which a cell can only round off. Across the cell's width this is the
    exact movement under equal forces on all the rows within it, less that of a parabola.
    """
    left, right = chord_ends(mesh.nodes[mesh.cells[cells, :4]], 1, y)
    width = np.maximum(right - left, 1e-9)
    own = np.clip((x[row] - left) / width, 0, 1)
    missed = np.zeros(len(row))
    for place in x:
        other = np.clip((place - left) / width, 0, 1)
        exact = np.minimum(own, other) * (1 - np.maximum(own, other))
        missed += exact - 3 * own * (1 - own) * other * (1 - other)
    return np.asarray(width * np.maximum(missed, 0))


def _spread(mesh: Mesh, rows: Sequence[PileRow], paths: Sequence[PilePath]) -> Iterator[tuple[Ints, Floats]]:
    """The unknowns that each base bears on, and their shares. On a point, the mesh would set the answer."""
    levels = np.array([max(path.tip - NEAR_M, path.floor + NEAR_M) for path in paths])
    lines = chords_of_lines(mesh, cells_on(mesh, rows[0].day), 1, levels)
    reaches = [row.spacing / (2 * np.pi) for row in rows]
    lines = [
        pieces_of(line, path.x - reach, path.x + reach, np.inf)
        for line, path, reach in zip(lines, paths, reaches, strict=True)
    ]
    cells, low, high = map(np.concatenate, zip(*lines, strict=True))
    row = np.repeat(np.arange(len(rows)), [2 * len(line.cells) for line in lines])
    x, widths = (low[:, None] + np.outer(high - low, _ACROSS)).ravel(), np.repeat(high - low, 2)
    probes = Probes(mesh, np.repeat(cells, 2), x, np.array([path.tip for path in paths])[row])
    shares = probes.shapes * (widths / np.bincount(row, widths)[row])[:, None]
    for index in range(len(rows)):
        nodes, slot = np.unique(probes.nodes[row == index].ravel(), return_inverse=True)
        yield unknown(nodes, Y), np.bincount(slot, shares[row == index].ravel()).astype(float)
