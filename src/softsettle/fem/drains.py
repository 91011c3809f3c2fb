"""Vertical drains as a distributed sink: outflow = 8 kh (u - u_drain) / (9.81 De^2 mu) (Hansbo 1981)."""

from __future__ import annotations

import math

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.ground import Drains
from softsettle.fem.boundary import Verticals


def drain_factor(n: float, s: float, smear_ratio: float) -> float:
    """Hansbo's mu without well resistance, in the full form that also holds for closely spaced drains."""
    return (
        n**2 * (math.log(n / s) + smear_ratio * math.log(s) - 0.75)
        + s**2 * (1 - s**2 / (4 * n**2))
        + smear_ratio * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    ) / (n**2 - 1)


class DrainZone:
    """The integration points at (x, y) that a zone serves. `outlets` are the segments that drain freely."""

    def __init__(self, drains: Drains, x: Floats, y: Floats, outlets: Floats) -> None:
        self.points = np.flatnonzero((x >= drains.x[0]) & (x <= drains.x[1]) & (y >= drains.bottom))
        diameter = drains.drain_diameter
        n = drains.cell_diameter / diameter
        self.factor = drain_factor(
            n, (drains.smear_diameter or diameter) / diameter, drains.smear_ratio or 1.0
        )
        self.shape = 8 / drains.cell_diameter**2
        self.well_resistance = np.zeros(len(self.points))
        if drains.discharge:
            paths = _flow_paths(x[self.points], y[self.points], drains.bottom, outlets)
            self.well_resistance = math.pi * paths / drains.discharge * (1 - 1 / n**2)

    def sink_per_conductivity(self, kh: Floats) -> Floats:
        """1/m2, where the horizontal permeability of the zone's points is `kh`."""
        return self.shape / (self.factor + self.well_resistance * kh)


def _flow_paths(x: Floats, y: Floats, bottom: float, outlets: Floats) -> Floats:
    """z (2 l - z), where a drain is open at its top, and at any free-draining face that it reaches below."""
    verticals = Verticals(x)
    above, below = np.full(len(x), np.inf), np.full(len(x), -np.inf)
    for start, end in outlets:
        points, level = verticals.crossing(start, end)
        over, reached = level >= y[points], level >= bottom - 1e-6
        above[points] = np.minimum(above[points], np.where(over, level, np.inf))
        below[points] = np.maximum(below[points], np.where(~over & reached, level, -np.inf))
    mirrored = np.where(np.isfinite(below), below, 2 * bottom - above)
    return (above - y) * (y - mirrored)
