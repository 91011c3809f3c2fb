"""Vertical drains as a distributed sink: outflow = 8 kh (u - u_drain) / (9.81 De^2 mu) (Hansbo 1981)."""

from __future__ import annotations

import math

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats, Ints
from softsettle.case.ground import Drains
from softsettle.fem.boundary import Top, Verticals
from softsettle.fem.contribution import Contribution, Terms
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.elements import HORIZONTAL, PRESSURE, SINK, SUCTION, unknown
from softsettle.fem.history import History


def drain_factor(n: float, s: float, smear_ratio: float) -> float:
    """Hansbo's mu without well resistance, in the full form that also holds for closely spaced drains."""
    return (
        n**2 * (math.log(n / s) + smear_ratio * math.log(s) - 0.75)
        + s**2 * (1 - s**2 / (4 * n**2))
        + smear_ratio * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    ) / (n**2 - 1)


def vacuum_of(drains: Drains) -> History:
    """The suction in the drains, kPa, positive."""
    return History(drains.vacuum or [(0.0, 0.0)])


class DrainZone(Contribution):
    """One of `[[drains]]`, from its day on."""

    def __init__(self, name: str, drains: Drains) -> None:
        self.name, self.day, self.pressures, self._drains = name, drains.day, [vacuum_of(drains)], drains

    @override
    def terms(self, ground: GroundInPlace, first: int) -> Terms:
        return _Sink(self._drains, self.pressures[0], ground)


class Membrane(Contribution):
    """A sheet over a zone of drains, which holds the top of the consolidating soil at their vacuum."""

    def __init__(self, name: str, drains: Drains) -> None:
        self.name, self._extent, self._vacuum = name, drains.x, vacuum_of(drains)

    @override
    def terms(self, ground: GroundInPlace, first: int) -> Terms:
        mesh = ground.domain.mesh
        top = Top(mesh.nodes, mesh.cells[ground.permeable]).edges
        ends, middle = mesh.nodes[top[:, ::2]], mesh.nodes[top[:, 1]]
        spans = (ends[:, 0, 0] < middle[:, :1]) & (middle[:, :1] < ends[:, 1, 0])
        highest = ~(spans & (middle[:, 1] > middle[:, 1:])).any(axis=1)
        within = (middle[:, 0] > self._extent[0]) & (middle[:, 0] < self._extent[1])
        return _Sealed(unknown(np.unique(top[highest & within, ::2]), PRESSURE), self._vacuum)


class _Sealed(Terms):
    def __init__(self, pressures: Ints, vacuum: History) -> None:
        self._pressures, self._vacuum = pressures, vacuum

    def prescribe(self, day: float, unknowns: Floats) -> None:
        unknowns[self._pressures] = np.minimum(unknowns[self._pressures], -self._vacuum(day))


class _Sink(Terms):
    def __init__(self, drains: Drains, vacuum: History, ground: GroundInPlace) -> None:
        domain, self.vacuum = ground.domain, vacuum
        x, y = np.where(ground.point_in_place & domain.soil.permeable, domain.point_xy, np.nan)
        self.points = np.flatnonzero((x >= drains.x[0]) & (x <= drains.x[1]) & (y >= drains.bottom))
        diameter = drains.drain_diameter
        n = drains.cell_diameter / diameter
        self.factor = drain_factor(
            n, (drains.smear_diameter or diameter) / diameter, drains.smear_ratio or 1.0
        )
        self.shape = 8 / drains.cell_diameter**2
        self.well_resistance = np.zeros(len(self.points))
        if drains.discharge:
            outlets = domain.mesh.nodes[ground.drained_faces[:, ::2]]
            paths = _flow_paths(x[self.points], y[self.points], drains.bottom, outlets)
            self.well_resistance = math.pi * paths / drains.discharge * (1 - 1 / n**2)

    def add_flow(self, day: float, permeability: Floats, flow: Floats) -> None:
        mu = self.factor + self.well_resistance * permeability[self.points, 0]
        sink = flow[self.points, HORIZONTAL] * (self.shape / mu)
        flow[self.points, SINK] += sink
        flow[self.points, SUCTION] += sink * self.vacuum(day)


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
