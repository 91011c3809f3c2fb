"""From corners to quadratic elements."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.limits import MAX_UNKNOWNS
from softsettle.errors import InputError
from softsettle.mesh.mesh import Mesh, Region

UNKNOWNS_PER_CELL = 7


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
