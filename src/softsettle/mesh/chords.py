"""Where horizontal and vertical lines run through a mesh."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.mesh.locate import NEAR_M, ON_SIDE_M
from softsettle.mesh.mesh import Mesh

_SLIVER_M = 1e-4
_NEXT_CORNER = np.array([1, 2, 3, 0])


class Chords(NamedTuple):
    """Where a line runs through `cells`, in rising order: from `low` to `high` along it, m."""

    cells: Ints
    low: Floats
    high: Floats

    def reversed(self) -> Chords:
        """In falling order."""
        return Chords(self.cells[::-1], self.low[::-1], self.high[::-1])


def cells_on(mesh: Mesh, day: float) -> Flags:
    """The cells that the solver has just after `day`: they come and go as the work on them begins."""
    begun = mesh.cells_where(lambda region: not region.placed or region.placed[0] <= day)
    return begun & mesh.cells_where(lambda region: not region.removed or region.removed[0] > day)


def cells_in_place(mesh: Mesh, day: float) -> Flags:
    """The cells that are there on `day`: from the start of their placing to the end of their removal."""
    begun = mesh.cells_where(lambda region: not region.placed or region.placed[0] <= day)
    return begun & mesh.cells_where(lambda region: not region.removed or region.removed[1] > day)


def chords(mesh: Mesh, among: Flags, axis: int, at: float) -> Chords:
    """Of the line on which coordinate `axis` is `at`. One between two cells takes the right or the upper."""
    return chords_of_lines(mesh, among, axis, np.array([at]))[0]


def chords_of_lines(mesh: Mesh, among: Flags, axis: int, at: Floats) -> list[Chords]:
    """The `chords` of each of several parallel lines."""
    ends = mesh.nodes[:, axis]
    at = np.minimum(np.maximum(at, ends.min()), ends.max() - ON_SIDE_M)
    corners = ends.take(mesh.cells.T[:4])
    crosses = among & (corners.min(axis=0) <= at[:, None]) & (corners.max(axis=0) > at[:, None])
    line, cells = np.divmod(np.flatnonzero(crosses), len(among))
    low, high = chord_ends(mesh.nodes[mesh.cells[cells, :4]], axis, at[line])
    order = np.lexsort((low + high, line))
    order = order[(high - low)[order] > ON_SIDE_M]
    parts = (order[slice(*each)] for each in pairwise(np.searchsorted(line[order], range(len(at) + 1))))
    return [Chords(cells[part], low[part], high[part]) for part in parts]


def chord_ends(corners: Floats, axis: int, at: Floats) -> tuple[Floats, Floats]:
    """Per convex cell, where the line on which coordinate `axis` is `at` enters and leaves it, m."""
    u, v = corners[..., axis] - at[:, None], corners[..., 1 - axis]
    next_u, next_v = u.take(_NEXT_CORNER, axis=1), v.take(_NEXT_CORNER, axis=1)
    crossed = (u <= 0) != (next_u <= 0)
    along = v + (next_v - v) * u / np.where(crossed, u - next_u, 1.0)
    return np.where(crossed, along, np.inf).min(axis=1), np.where(crossed, along, -np.inf).max(axis=1)


def pieces_of(line: Chords, low: float, high: float, longest: float) -> Chords:
    """The part of `line` between `low` and `high`, with each chord cut into equal pieces, m."""
    start, end = np.maximum(line.low, low), np.minimum(line.high, high)
    counts = ((end - start > _SLIVER_M) * np.maximum(np.ceil((end - start) / longest - 1e-6), 1)).astype(int)
    chord = np.repeat(np.arange(len(counts)), counts)
    size, before = ((end - start) / np.maximum(counts, 1))[chord], (np.cumsum(counts) - counts)[chord]
    lows = start[chord] + size * (np.arange(len(chord)) - before)
    return Chords(line.cells[chord], lows, lows + size)


def is_covered(mesh: Mesh, x: float, level: float, day: float) -> bool:
    """Whether soil that is not removed by `day` lies, or will lie, above this point."""
    stays = mesh.cells_where(lambda region: not region.removed or region.removed[0] > day)
    return bool(chords(mesh, stays, 0, x).high.max() > level + NEAR_M)
