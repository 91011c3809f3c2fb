"""The soil that a zone of drains passes through."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.section import ON_OUTLINE
from softsettle.fem.boundary import Top
from softsettle.mesh.mesh import Mesh, Region
from softsettle.works.drains.table import Drains


def top_of_drains(drains: Drains, mesh: Mesh, x: Floats) -> Floats:
    """Their `top`, or else that of the ground on their day, on which a fill may be partly placed."""
    if drains.top is not None:
        return np.full(len(x), drains.top)
    shares = np.array([_share(region, drains.day) for region in mesh.regions])

    def top_of(regions: Flags) -> Floats:
        return Top(mesh.nodes, mesh.cells[regions[mesh.region_of_cell]]).value_at(x, mesh.nodes[:, 1])

    there = shares == 1
    level = below = top_of(there)
    for index in np.flatnonzero((shares > 0) & ~there):
        there[index] = True
        above = top_of(there)
        level, below = level + shares[index] * (above - below), above
    return level


def there_for_drains(drains: Drains, mesh: Mesh) -> Flags:
    """Per cell: whether it is there as they go in. With a `top`, they also rise through later fill."""
    return mesh.cells_where(lambda region: drains.top is not None or _share(region, drains.day) > 0)


def touched_by_drains(drains: Drains, mesh: Mesh) -> Flags:
    """Per cell: whether they pass through it, or end at it."""
    x, y = mesh.nodes[mesh.cells[:, 4:]].transpose(2, 0, 1)
    under_top = y <= top_of_drains(drains, mesh, x.ravel()).reshape(x.shape) + ON_OUTLINE
    within = (x > drains.x[0]) & (x < drains.x[1]) & (y >= drains.bottom - ON_OUTLINE) & under_top
    return np.asarray(within.any(axis=1))


def _share(region: Region, day: float) -> float:
    if region.removed and region.removed[1] <= day:
        return 0.0
    if region.placed is None or day >= region.placed[1]:
        return 1.0
    return sum(
        share * (1.0 if day >= last else (day - first) / (last - first))
        for _, first, last, share in region.placings
        if day >= first
    )
