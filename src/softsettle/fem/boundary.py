"""The outer faces of a set of cells, and pressures on them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.shapes import SIDES


def outer_edges(cells: Ints) -> Ints:
    """Rows of start, middle and end node, with the cells on their left."""
    edges = cells[:, SIDES].reshape(-1, 3)
    edges = edges[edges[:, 0] != edges[:, 2]]
    return edges[np.bincount(edges[:, 1])[edges[:, 1]] == 1]


class Top:
    """The edges that face upward, left to right. If `axial`, x is the radius."""

    def __init__(self, nodes: Floats, cells: Ints, axial: bool = False) -> None:
        self._axial = axial
        edges = outer_edges(cells)[:, ::-1]
        edges = edges[nodes[edges[:, 2], 0] - nodes[edges[:, 0], 0] > 1e-9]
        self.edges = edges[np.argsort(nodes[edges[:, 1], 0])]
        self.x = nodes[self.edges, 0]

    def value_at(self, x: Floats, nodal: Floats) -> Floats:
        """A value per node, read on the top at each `x`."""
        return np.interp(x, self.x.ravel(), nodal[self.edges].ravel())

    def unit_load(self, extent: Sequence[float]) -> tuple[Ints, Floats]:
        """Nodes and their shares (m, or m2/rad) of a pressure on `extent`, which may end within an edge."""
        left, width = self.x[:, :1], self.x[:, 2:] - self.x[:, :1]
        s = np.clip((np.asarray(extent) - left) / width, 0, 1)
        integrals = [s - 1.5 * s**2 + 2 / 3 * s**3, 2 * s**2 - 4 / 3 * s**3, 2 / 3 * s**3 - 0.5 * s**2]
        shares = np.hstack([np.diff(integral) for integral in integrals]) * width
        if self._axial:
            moments = [s**2 / 2 - s**3 + s**4 / 2, 4 / 3 * s**3 - s**4, s**4 / 2 - s**3 / 3]
            shares = left * shares + np.hstack([np.diff(moment) for moment in moments]) * width**2
        nodal = np.bincount(self.edges.ravel(), shares.ravel())
        return np.flatnonzero(nodal), nodal[nodal != 0]


def spans_at(nodes: Floats, cells: Ints, x: float) -> list[tuple[float, float]]:
    """The bottom and top of each stretch in which the vertical at `x` runs through `cells`."""
    vertical = Verticals(np.clip([x], nodes[:, 0].min() + 1e-6, nodes[:, 0].max() - 1e-6))
    edges = nodes[outer_edges(cells)]
    edges = edges[(edges[:, :, 0].min(axis=1) <= vertical.x) & (vertical.x <= edges[:, :, 0].max(axis=1))]
    levels = sorted(level for start, _, end in edges for level in vertical.crossing(start, end)[1].tolist())
    return list(zip(levels[::2], levels[1::2], strict=True))


class Verticals:
    """The vertical lines through a set of points."""

    def __init__(self, x: Floats) -> None:
        self.order = np.argsort(x)
        self.x = x[self.order]

    def crossing(self, start: Floats, end: Floats) -> tuple[Ints, Floats]:
        """The points whose line crosses the segment, and the elevation at which it does."""
        (x0, y0), (x1, y1) = sorted([tuple(start), tuple(end)])
        first, last = np.searchsorted(self.x, [x0, x1])
        return self.order[first:last], np.interp(self.x[first:last], [x0, x1], [y0, y1])
