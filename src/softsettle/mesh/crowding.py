"""Joins the narrow columns that the lifts of a sloping fill leave behind.

Each lift's crest starts a vertical through everything under it, so the cells would grow with the square
of the number of lifts. Where only the top node of a vertical is needed, the rest of it can go.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

import numpy as np

from softsettle.arrays import Ints
from softsettle.case.line import TOUCHING
from softsettle.mesh.locate import cross
from softsettle.mesh.outline import Outline
from softsettle.mesh.sizes import Sizes
from softsettle.mesh.strips import Columns


def without_crowding(columns: Columns, outline: Outline, sizes: Sizes) -> Columns:
    """Drops each vertical that it can, as long as the joined column is no wider than `sizes` allows."""
    x = columns.points[:, 0]
    kept = np.unique(x).tolist()
    needed = set(outline.edges).union(*(body.top.x for body in outline.bodies if body.fill is None))
    for strip in range(1, len(outline.x) - 1):
        at, before, after = outline.x[strip], sizes.columns[strip - 1], sizes.columns[strip]
        i = bisect_left(kept, at)
        allowed = min(before.last, before.largest, after.first, after.largest)
        if kept[i + 1] - kept[i - 1] > allowed or at in needed:
            continue
        if joined := _without_vertical(columns, *np.flatnonzero(x == at)[[0, -1]]):
            columns = joined
            del kept[i]
    return columns


def _without_vertical(columns: Columns, bottom: int, top: int) -> Columns | None:
    """The cells on its two sides joined in pairs, or None if that would change any outline."""
    touching = ((columns.corners >= bottom) & (columns.corners < top)).any(axis=1)
    pairs = defaultdict(list)
    for body, cell in zip(
        columns.body_of_cell[touching].tolist(), columns.corners[touching].tolist(), strict=True
    ):
        ring = list(dict.fromkeys(cell))
        pairs[body, *sorted(node for node in ring if bottom <= node <= top)].append(ring)
    if not pairs or any(len(key) != 3 or len(rings) != 2 for key, rings in pairs.items()):
        return None
    rings = np.array([_around(low, high, *sorted(rings, key=min)) for (_, low, high), rings in pairs.items()])
    dropped = (rings >= bottom) & (rings < top)
    cells = [
        list(dict.fromkeys(ring)) for ring in np.where(dropped, np.roll(rings, 1, axis=1), rings).tolist()
    ]
    if any(len(cell) != 4 for cell in cells) or not _keeps_shape(columns, rings, dropped, np.array(cells)):
        return None
    on_base = (columns.base == bottom).any(axis=1)
    return replace(
        columns,
        corners=np.vstack([columns.corners[~touching], cells]),
        body_of_cell=np.r_[columns.body_of_cell[~touching], [body for body, *_ in pairs]],
        base=np.vstack([columns.base[~on_base], columns.base[on_base][columns.base[on_base] != bottom]]),
    )


def _around(low: int, high: int, left: list[int], right: list[int]) -> list[int]:
    """Six nodes anticlockwise around two cells that share the side from `low` to `high`."""
    before, after = left[left.index(low) - 1], left[(left.index(high) + 1) % len(left)]
    return [
        before,
        low,
        right[(right.index(low) + 1) % len(right)],
        right[right.index(high) - 1],
        high,
        after,
    ]


def _keeps_shape(columns: Columns, rings: Ints, dropped: np.ndarray, cells: Ints) -> bool:
    """Whether lines run straight through the dropped nodes, and the new cells are convex."""

    def offsets(polygons: Ints) -> np.ndarray:
        xy = columns.points[polygons]
        before, after = np.roll(xy, 1, axis=1), np.roll(xy, -1, axis=1)
        return cross(xy - before, after - before) / np.linalg.norm(after - before, axis=-1)

    bends = offsets(rings)[dropped & columns.is_on_line[rings]]
    return bool(np.all(np.abs(bends) < TOUCHING) and np.all(offsets(cells) > TOUCHING))
