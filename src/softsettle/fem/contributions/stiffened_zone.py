"""Friction piles as a stiffer zone of fill under the building (Demura, Ohta & Matsuo 1995)."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.building import Building
from softsettle.fem.contribution import Contribution, Terms
from softsettle.fem.domain import GroundInPlace


class StiffenedZone(Contribution):
    """All soil but clay is `factor` times stiffer, down to `depth` m under the building."""

    name = "building.piles.stiffening"

    def __init__(self, building: Building, depth: float, factor: float) -> None:
        self.day, self._building, self._depth, self._factor = building.day, building, depth, factor

    def terms(self, ground: GroundInPlace, first: int) -> Terms:
        """A point that the zone partly reaches gets its share."""
        domain, (left, right), level = ground.domain, self._building.x, self._building.level
        x, below = domain.point_xy[0], domain.geometry.share_below
        share = below(level) - below(level - self._depth)
        points = np.flatnonzero(~domain.soil.follows_void_ratio & (x > left) & (x < right) & (share > 0))
        return _Stiffer(points, 1 + (self._factor - 1) * share[points])


class _Stiffer(Terms):
    def __init__(self, points: Ints, factors: Floats) -> None:
        self._points, self._factors = points, factors

    def stiffening(self) -> tuple[Ints, Floats] | None:
        return (self._points, self._factors) if len(self._points) else None
