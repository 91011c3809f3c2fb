"""From corners to quadratic elements."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.errors import InputError
from softsettle.io.limits import MAX_UNKNOWNS
from softsettle.mesh.mesh import Mesh, Region

UNKNOWNS_PER_CELL = 7

_QUAD_QUARTERS = [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]
_TRIANGLE_QUARTERS = [[0, 4, 7, 7], [4, 1, 5, 5], [7, 5, 2, 2], [4, 5, 7, 7]]


def check_size(cells: float, cure: str) -> None:
    """Refuses a mesh of so many quadrilaterals if it is over the limit."""
    unknowns = cells * UNKNOWNS_PER_CELL
    if unknowns > MAX_UNKNOWNS:
        raise InputError(
            f"mesh: it would have about {float(f'{unknowns:.3g}'):,.0f} unknowns, and the limit is "
            f"{MAX_UNKNOWNS:,}; {cure}"
        )


def sides_of(corners: Ints) -> Ints:
    """The two ends of each side of each cell. A triangle's third side has no length."""
    return np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1)


def side_keys(sides: Ints, points: int) -> Ints:
    """One number for a side, whichever way it runs."""
    start, end = sides[..., 0].astype(np.int64), sides[..., 1].astype(np.int64)
    return np.minimum(start, end) * points + np.maximum(start, end)


def quadratic_mesh(
    points: Floats,
    corners: Ints,
    region_of_cell: Ints,
    regions: Sequence[Region],
    *,
    base: Ints,
    left: Ints,
    right: Ints,
) -> Mesh:
    """Adds a node at the middle of each side and drops unused points. Boundaries are given as sides."""
    count = len(points)
    # A corner is treated as a side of no length, so that one numbering serves both.
    ends = np.concatenate([np.stack([corners, corners], axis=-1), sides_of(corners)], axis=1)
    keys, cells = np.unique(side_keys(ends, count), return_inverse=True)
    nodes = (points[keys // count] + points[keys % count]) / 2

    def nodes_on(sides: Ints) -> Ints:
        sides = sides[np.isin(side_keys(sides, count), keys)]
        pairs = np.concatenate([sides, sides[:, [0, 0]], sides[:, [1, 1]]])
        return np.unique(np.searchsorted(keys, side_keys(pairs, count)))

    return Mesh(
        nodes,
        cells.reshape(-1, 8),
        region_of_cell,
        tuple(regions),
        nodes_on(base),
        nodes_on(left),
        nodes_on(right),
    )


def quartered(mesh: Mesh) -> Mesh:
    """The same mesh with every cell cut in four."""
    is_triangle = mesh.is_triangle
    quads, triangles = mesh.cells[~is_triangle], mesh.cells[is_triangle]
    points = np.vstack([mesh.nodes, mesh.nodes[quads[:, :4]].mean(axis=1)])
    quads = np.column_stack([quads, np.arange(len(mesh.nodes), len(points))])
    corners = np.vstack([quads[:, _QUAD_QUARTERS], triangles[:, _TRIANGLE_QUARTERS]]).reshape(-1, 4)
    regions = np.repeat(np.r_[mesh.region_of_cell[~is_triangle], mesh.region_of_cell[is_triangle]], 4)
    halves = np.stack([sides_of(mesh.cells[:, :4]), np.repeat(mesh.cells[:, 4:, None], 2, axis=2)], axis=-1)
    halves = halves.reshape(-1, 2)
    base, left, right = (halves[np.isin(halves[:, 1], nodes)] for nodes in (mesh.base, mesh.left, mesh.right))
    return quadratic_mesh(points, corners, regions, mesh.regions, base=base, left=left, right=right)
