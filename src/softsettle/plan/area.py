"""Which points lie in a polygon, and how far the others are from it."""

from __future__ import annotations

import math
import threading

import numpy as np
import shapely

from softsettle.arrays import Flags, Floats
from softsettle.plan.outline import Drawn, polygon_of

_SAMPLES = 4_000
_SHAPELY = threading.Lock()


class Area:
    """A polygon that several threads may ask about, which Shapely's prepared geometry does not allow."""

    def __init__(self, polygon: shapely.Geometry) -> None:
        self.polygon = polygon
        self._near: dict[float, shapely.Geometry] = {}

    @classmethod
    def of(cls, outline: Drawn) -> Area:
        """The area within an outline of the case."""
        return cls(polygon_of(outline))

    def holds(self, points: Floats) -> Flags:
        """Whether each point lies in it or on its edge."""
        with _SHAPELY:
            return np.asarray(shapely.intersects_xy(self.polygon, points))

    def overlaps(self, other: Area) -> bool:
        """Whether the two share more than a sliver."""
        with _SHAPELY:
            shared = self.polygon.intersection(other.polygon).area
            return bool(shared > 0.05 * min(self.polygon.area, other.polygon.area))

    def distance(self, points: Floats, reach: float) -> Floats:
        """How far outside it each point lies, m. It may be infinite beyond `reach`."""
        lowest, highest = np.reshape(self.polygon.bounds, (2, 2))
        if (points.max(axis=0) + reach < lowest).any() or (points.min(axis=0) - reach > highest).any():
            return np.full(len(points), np.inf)
        distance = np.where(self.holds(points), 0.0, np.inf)
        if reach > 0:
            with _SHAPELY:
                if reach not in self._near:
                    self._near[reach] = self.polygon.buffer(1.1 * reach, quad_segs=2)
                near = np.flatnonzero(distance)
                near = near[shapely.intersects_xy(self._near[reach], points[near])]
                distance[near] = shapely.distance(self.polygon, shapely.points(points[near]))
        return distance


def grid_within(polygon: shapely.Geometry, spacing: float) -> Floats:
    """The centres of the squares of a grid that lie in a polygon, row by row from the south-west."""
    west, south, east, north = polygon.bounds
    rows = np.arange(south + spacing / 2, north, spacing)
    ends = np.stack([np.column_stack([np.full(len(rows), x), rows]) for x in (west, east)], axis=1)
    # Row by row, since a long and narrow site may fill very little of its bounding box.
    pieces = shapely.get_parts(shapely.intersection(shapely.linestrings(ends), polygon))
    left, y, right, _ = shapely.bounds(pieces[~shapely.is_empty(pieces)]).T
    first = np.ceil((left - west) / spacing - 0.5).astype(np.int64)
    counts = np.maximum(np.floor((right - west) / spacing - 0.5).astype(np.int64) + 1 - first, 0)
    places = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    points = np.column_stack([np.repeat(y, counts), west + spacing * (places + 0.5)])
    return np.ascontiguousarray(np.unique(points, axis=0)[:, ::-1])


def samples_of(polygon: shapely.Geometry) -> Floats:
    """A few thousand points that cover a polygon evenly. However thin it is, there is at least one."""
    spacing = max(math.sqrt(polygon.area / _SAMPLES), polygon.length / (10 * _SAMPLES))
    return np.vstack([grid_within(polygon, spacing), polygon.representative_point().coords])
