"""What pictures need from a mesh: outlines, vertical cuts, a scale, and triangles to colour."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.mesh.locate import cross
from softsettle.mesh.mesh import Mesh
from softsettle.results.fields import Field
from softsettle.results.result import Frame

_SIDES = [[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]]
_CORNERS = [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6]]
_TRIANGLES = np.array([[*_CORNERS, [4, 5, 7], [5, 6, 7]], [*_CORNERS, [4, 5, 6], [4, 6, 7]]])
"""A cell's triangles, with its middle cut from node 5 to 7, or from 4 to 6."""
_PLEASING_SHAPE = 3.0
"""A picture's width over its height."""
_FEW_LIFTS = 12
_THINNEST_DRAWN = 0.05
"""The thinnest group of lifts that gets an outline, as a share of the section's height."""


def outline(mesh: Mesh, group_of_cell: Ints | Flags) -> tuple[Ints, Ints]:
    """The sides (end, middle and end node, anticlockwise) around each group of cells, and their cells."""
    sides = mesh.cells[:, _SIDES].reshape(-1, 3)
    keys = np.repeat(group_of_cell, 4).astype(np.int64) * len(mesh.nodes) + sides[:, 1]
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    outer = first[(count == 1) & (sides[first, 0] != sides[first, 2])]
    return sides[outer], outer // 4


def drawn_as_one(mesh: Mesh) -> Ints:
    """A group for each cell: its region, except that many thin lifts are taken a few at a time.

    A line around each would blacken the fill.
    """
    group = np.arange(len(mesh.regions))
    if sum(region.placed is not None for region in mesh.regions) > _FEW_LIFTS:
        corners = mesh.nodes[mesh.cells[:, :4]]
        areas = cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
        least, gathered, kind = _THINNEST_DRAWN * np.ptp(mesh.nodes[:, 1]), 0.0, None
        for i in np.unique(mesh.region_of_cell):
            region, cells = mesh.regions[i], mesh.region_of_cell == i
            thickness = areas[cells].sum() / np.ptp(corners[cells, :, 0])
            before, kind = kind, (region.material, region.removed) if region.placed else None
            if kind is None or kind != before or max(gathered, thickness) >= least:
                lowest, gathered = i, 0.0
            group[i] = lowest
            gathered += thickness
    return group[mesh.region_of_cell]


def top_nodes(mesh: Mesh, cells: Flags) -> Ints:
    """The nodes along the top of some cells, from left to right."""
    sides, owner = outline(mesh, cells)
    x = mesh.nodes[:, 0]
    top = sides[cells[owner] & (x[sides[:, 2]] < x[sides[:, 0]] - 1e-9)]
    return top[np.argsort(x[top[:, 1]]), ::-1].ravel()


def along_sides(values: Floats) -> Floats:
    """Values at the end, middle and end node of each side in turn, filled in on the sides' parabolas."""
    s = np.linspace(-1, 1, 9)
    return (values.reshape(-1, 3) @ np.array([s * (s - 1) / 2, 1 - s * s, s * (s + 1) / 2])).ravel()


class VerticalCut:
    """The points where a vertical line meets the sides of cells, from the bottom up."""

    def __init__(self, mesh: Mesh, x: float) -> None:
        along = mesh.nodes[:, 0]
        x = min(x, along.max() - 1e-6)
        halves = mesh.cells[:, [side[i : i + 2] for side in _SIDES for i in (0, 1)]]
        cell, half = np.nonzero((along[halves[..., 0]] <= x) != (along[halves[..., 1]] <= x))
        self._start, self._end = halves[cell, half].T
        self._share = (x - along[self._start]) / (along[self._end] - along[self._start])
        self._cell = cell
        self._mesh = mesh

    def profile(self, nodal: Floats, cells: Flags) -> tuple[Floats, Floats]:
        """Values and their elevations, within `cells`."""
        values, y = (self._sample(v)[cells[self._cell]] for v in (nodal, self._mesh.nodes[:, 1]))
        order = np.argsort(y)
        return values[order], y[order]

    def thickness_by_region(self) -> Floats:
        """How much of each of the mesh's regions the vertical passes through, m."""
        mesh = self._mesh
        is_top = mesh.nodes[self._end, 0] < mesh.nodes[self._start, 0]
        signed = np.where(is_top, 1, -1) * self._sample(mesh.nodes[:, 1])
        return np.bincount(mesh.region_of_cell[self._cell], signed, len(mesh.regions)).astype(float)

    def _sample(self, nodal: Floats) -> Floats:
        return nodal[self._start] + self._share * (nodal[self._end] - nodal[self._start])


def vertical_scale(mesh: Mesh) -> float:
    """How many times elevations are stretched so that the section can be read; 1 if it can be as it is."""
    width, height = np.ptp(mesh.nodes, axis=0)
    wanted = width / height / _PLEASING_SHAPE
    return 1.0 if 0.3 < wanted < 2 else round_down(wanted)


def scale_note(mesh: Mesh) -> str:
    """A sentence for a caption if the section is drawn stretched; else empty."""
    scale = vertical_scale(mesh)
    return "" if scale == 1 else f"The vertical scale is {scale:g} times the horizontal."


def round_down(value: float) -> float:
    """The largest of 1 to 5, 10 to 50 and so on that is at most `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max(step for step in (1, 2, 3, 4, 5) if step == 1 or step * decade <= value)


@dataclass(frozen=True, eq=False)
class Triangles:
    """The mesh as flat triangles. Regions share no vertex, so that a field may jump between them."""

    points: Floats
    corners: Ints
    cell: Ints
    """Per triangle: the cell that it is part of."""
    vertex_of: Ints
    """Per cell and node of it: the vertex."""
    mesh: Mesh

    @classmethod
    def of(cls, mesh: Mesh, max_vertices: float = math.inf) -> Triangles:
        """Where the mesh has more nodes than allowed, close neighbours merge into one vertex."""
        unit = (mesh.nodes - mesh.nodes.min(axis=0)) / np.ptp(mesh.nodes, axis=0)
        place, columns = np.arange(len(mesh.nodes)), 600
        while True:
            keys = place[mesh.cells] * len(mesh.regions) + mesh.region_of_cell[:, None]
            vertices, vertex_of = np.unique(keys, return_inverse=True)
            if len(vertices) <= max_vertices or columns < 4:
                break
            column, row = np.rint(unit * (columns, columns // 2)).astype(np.int64).T
            place, columns = column * (columns + 1) + row, int(columns * 0.8)
        points = np.column_stack([_means(place, along) for along in mesh.nodes.T])
        corners = np.take_along_axis(vertex_of, _cut_the_short_way(mesh), axis=1).reshape(-1, 3)
        whole = np.flatnonzero((corners != np.roll(corners, 1, axis=1)).all(axis=1))
        cell = whole // _TRIANGLES.shape[1]
        return cls(points[vertices // len(mesh.regions)], corners[whole], cell, vertex_of, mesh)

    def values(self, field: Field, frame: Frame) -> Floats:
        """Per vertex, averaged over what meets there; zero where nothing is in place."""
        given = field.of(frame)
        spread = given[self.mesh.cells] if field.on_nodes else np.repeat(given[:, None], 8, axis=1)
        return _means(self.vertex_of[frame.active].ravel(), spread[frame.active].ravel(), len(self.points))


def _cut_the_short_way(mesh: Mesh) -> Ints:
    """Per cell, the corners of its triangles. A cut along a slender cell would put teeth on the contours."""
    middles = mesh.nodes[mesh.cells[:, 4:]]
    from_4, from_5 = np.linalg.norm(middles[:, :2] - middles[:, 2:], axis=2).T
    return _TRIANGLES[(from_4 < from_5).astype(int)].reshape(len(mesh.cells), -1)


def _means(group: Ints, values: Floats, groups: int = 0) -> Floats:
    return np.bincount(group, values, groups) / np.maximum(np.bincount(group, minlength=groups), 1)
