"""All that presses on a building's floor: its own weight, loads and soil over it, and water under it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.domain import Domain
from softsettle.fem.history import History, ramp
from softsettle.fem.placing import Placing
from softsettle.fem.probes import cell_means
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.state import State
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.chords import chords
from softsettle.works.building.table import Building

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_SHAPES = np.array([(1 - _GAUSS) * (1 - 2 * _GAUSS), 4 * _GAUSS * (1 - _GAUSS), _GAUSS * (2 * _GAUSS - 1)])
_THINNEST_COVER = 5e-3  # m


class FloorPressures(NamedTuple):
    """kPa at each place of a `Floor`."""

    soil: Floats
    """Of what lies over the beam, buoyant below the water level."""
    uplift: Floats
    """Of the water that stands higher than the beam and the soil on it."""


class Floor:
    """The slab that spans between the beams. It is read at two places on each side of a cell under it.

    `corners` are the x of those sides' ends, m. Nodal values are those of the corners and middles in turn.
    """

    def __init__(self, building: Building, domain: Domain, corners: Floats) -> None:
        self._building, self._water = building, domain.water
        sides = np.diff(corners)
        self.x = (corners[:-1, None] + np.outer(sides, _GAUSS)).ravel()
        self.widths = np.repeat(sides / 2, 2)
        self._nodes = 2 * np.arange(len(sides))[:, None] + np.arange(3)
        bounds = corners[0] + np.r_[0.0, np.cumsum(self.widths)]
        self._loads = [
            (History(history), np.diff(bounds.clip(*x)) / self.widths)
            for work in domain.case.works
            for x, history in work.surface_loads
            if x[0] < building.x[1] and x[1] > building.x[0]
        ]
        self._cover = _Cover.over(building, domain, self.x)
        self._shares = self.widths / self.widths.sum()
        self.bare = FloorPressures(np.zeros(len(self.x)), np.zeros(len(self.x)))
        """The `pressures` while it lies above the water, with no soil on it. Do not write into them."""

    @property
    def is_covered(self) -> bool:
        """Whether soil ever lies over the beam."""
        return self._cover is not None

    @property
    def is_loaded(self) -> bool:
        """Whether other works ever put `loads` on it."""
        return bool(self._loads)

    @property
    def most_load(self) -> float:
        """The mean pressure of the loads at their largest and of all the soil over it, kPa."""
        loads = sum(np.abs(history.values).max() * self.mean(share) for history, share in self._loads)
        return float(loads + (self.mean(self._cover.whole_weight) if self._cover else 0.0))

    def loads(self, day: float) -> Floats:
        """The pressure of the loads that other works put on it, kPa."""
        return sum((history(day) * share for history, share in self._loads), np.zeros(len(self.x)))

    def pressures(self, day: float, state: State, levels: Floats) -> FloorPressures:
        """The pressures when its nodes lie at `levels`, m, and the soil has the volumes of `state`."""
        head = self._water.level(self.x, day) - levels.take(self._nodes).dot(_SHAPES).ravel()
        if not self._cover and not (self._building.uplift and head.max() > 0):
            return self.bare
        soil, sunken = self._cover.on(day, state, head) if self._cover else (self.bare.soil, 0.0)
        return FloorPressures(
            soil, self._building.uplift * WATER_UNIT_WEIGHT * np.maximum(head - sunken, 0.0)
        )

    def on_nodes(self, pressure: Floats) -> Floats:
        """The forces of a `pressure`, kN per metre out of the plane."""
        of_sides = (pressure * self.widths).reshape(-1, 2).dot(_SHAPES.T)
        return np.asarray(np.bincount(self._nodes.ravel(), of_sides.ravel()), float)

    def mean(self, pressure: Floats) -> float:
        """The mean of a `pressure` over the building's length."""
        return float(pressure.dot(self._shares))


class _Cover:
    """The pieces of soil, original or placed, on the vertical above each place."""

    def __init__(self, domain: Domain, count: int, pieces: Floats) -> None:
        self._domain, self._count, self._placing = domain, count, Placing(domain.mesh.regions)
        self._place, self._cells = pieces[:2].astype(int)
        self._bottom, self._thickness = pieces[2:]
        self._region = domain.mesh.region_of_cell[self._cells]
        self._removals = [(i, ramp(it.removed)) for i, it in enumerate(domain.mesh.regions) if it.removed]
        points = self._cells * POINTS_PER_CELL
        self._unit_weight, self._buoyancy = domain.soil.unit_weight[points], domain.soil.uplift[points]
        self._drawn_volume = cell_means(domain.geometry.volume, self._cells)
        self.whole_weight = self._sum(self._unit_weight * self._thickness)

    @classmethod
    def over(cls, building: Building, domain: Domain, x: Floats) -> _Cover | None:
        """None if no soil lies over the beam from its day on."""
        mesh, level = domain.mesh, building.level
        stays = np.array([not region.removed or region.removed[1] > building.day for region in mesh.regions])
        corners = mesh.nodes[mesh.cells[:, :4]]
        among = stays[mesh.region_of_cell] & (corners[..., 1].mean(axis=1) > level)
        among &= (corners[..., 0].max(axis=1) > x[0]) & (corners[..., 0].min(axis=1) < x[-1])
        pieces = [
            (place, cell, max(low - level, 0.0), high - max(low, level))
            for place, at in enumerate(x if among.any() else ())
            for cell, low, high in zip(*chords(mesh, among, 0, at), strict=True)
            if high > level + _THINNEST_COVER
        ]
        return cls(domain, len(x), np.array(pieces).T) if pieces else None

    def on(self, day: float, state: State, head: Floats) -> tuple[Floats, Floats]:
        """Its pressure, kPa, and its thickness under water, m, where water stands `head` m above the beam."""
        present = self._placing.weight(day)
        for region, removal in self._removals:
            present[region] -= removal(day)
        placed = self._thickness * present[self._region]
        placed *= cell_means(state.birth_volume, self._cells) / self._drawn_volume
        submerged = ((head[self._place] - self._bottom) / self._thickness).clip(0, 1)
        weight = self._sum(placed * (self._unit_weight - self._buoyancy * submerged))
        return weight, self._sum(placed * submerged)

    def _sum(self, of_pieces: Floats) -> Floats:
        return np.asarray(np.bincount(self._place, of_pieces, self._count), float)
