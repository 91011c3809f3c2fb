"""The ground at rest: its effective stress, and where that puts a clay against its yield surface."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.ground import BASE, Ground
from softsettle.case.line import TOUCHING, Line, aligned, runs_above
from softsettle.case.materials import Clay, Material, stress_ratio
from softsettle.case.model import Case
from softsettle.case.permeability import typical_permeability
from softsettle.case.section import Section
from softsettle.case.water import first_level, hydrostatic
from softsettle.io.units import WATER_UNIT_WEIGHT

ON_THE_SURFACE = 1e-6
"""A state whose `overstress` is below this is taken as inside the yield surface."""


@dataclass(frozen=True, eq=False)
class Verticals:
    """Vertical lines at every bend of the layers, where the extremes of stress lie. Rows are layers."""

    x: Floats
    tops: Floats
    bottoms: Floats
    present: Flags
    soils: tuple[Material, ...]
    ground: Ground
    water_level: Floats
    heads: dict[int, float]
    """As in `Ground.heads`."""

    @classmethod
    def of(cls, case: Case, section: Section) -> Verticals:
        """The verticals on both sides of each x at which a layer's outline or the water level bends."""
        ground = case.ground
        water = Line.of(ground.water_table or ground.water_levels[0], section.extent)
        water, *lines = aligned(water, section.surface, *(layer.bottom for layer in section.layers))
        levels = np.array([line.y.ravel() for line in lines])
        present = np.repeat([runs_above(*pair) for pair in pairwise(lines)], 2, axis=1)
        soils = tuple(case.materials[layer.material] for layer in section.layers)
        x = np.repeat(lines[0].x, 2)[1:-1]
        heads = {source: first_level(head) for source, head in ground.heads.items()}
        return cls(x, levels[:-1], levels[1:], present, soils, ground, water.y.ravel(), heads)

    def stress(self, y: Floats | float, layer: int) -> Floats:
        """Vertical effective stress at elevation `y` in that layer, on each vertical, kPa."""
        y = np.broadcast_to(y, self.x.shape)
        return self.overburden(y) - self.seepage_pressure(y, layer) - self.ground.layers[layer].excess_at(y)

    def overburden(self, y: Floats) -> Floats:
        """The vertical effective stress at elevation `y`, kPa, if the pore pressure were hydrostatic."""
        bottoms = np.clip(y, self.bottoms, self.tops)
        water = np.clip(self.water_level, bottoms, self.tops)
        dry = np.array([soil.unit_weight for soil in self.soils])
        buoyant = np.array([soil.weight_below_water - WATER_UNIT_WEIGHT for soil in self.soils])
        return np.asarray(self.ground.surcharge + dry @ (self.tops - water) + buoyant @ (water - bottoms))

    def seepage_pressure(self, y: Floats, layer: int) -> Floats:
        """What the heads add to the hydrostatic pressure, kPa, if water flows only up or down."""
        if not self.heads:
            return np.zeros(len(self.x))
        if layer in self.heads:
            return self._of_head(layer, y)
        top, bottom = self._at_contacts[layer : layer + 2]
        share = (self.tops[layer] - y) / np.maximum(self.tops[layer] - self.bottoms[layer], 1e-9)
        return np.asarray(top + share * (bottom - top))

    def turning_levels(self, layer: int) -> list[Floats]:
        """The elevations in a layer between which its stress runs straight."""
        profile = self.ground.layers[layer].excess_pressure
        levels = [self.water_level, *([y for y, _ in profile] if isinstance(profile, tuple) else ())]
        top, bottom = self.tops[layer], self.bottoms[layer]
        return [top, bottom, *(np.clip(level, bottom, top) for level in levels)]

    def largest_stress(self, layer: int) -> float:
        """The greatest vertical effective stress in that layer, kPa; 0 if it is absent."""
        stresses = np.array([self.stress(y, layer) for y in self.turning_levels(layer)])
        return float(stresses[:, self.present[layer]].max(initial=0.0))

    def _of_head(self, source: int, y: Floats) -> Floats:
        return hydrostatic(self.heads[source], y) - hydrostatic(self.water_level, y)

    @cached_property
    def _at_contacts(self) -> Floats:
        """`seepage_pressure` at the top of each layer and at the base. It falls with resistance."""
        ground, contacts = self.ground, np.vstack([self.tops, self.bottoms[-1]])
        known = np.full(contacts.shape, np.nan)
        known[0] = 0.0
        sides = [end for end, side in ((0, ground.left), (-1, ground.right)) if side == "drained"]
        for layer, (soil, present) in enumerate(zip(self.soils, self.present, strict=True)):
            is_open = present[sides].any() or (self.tops[layer] >= self.tops[0] - TOUCHING)[present].any()
            if is_open and not soil.consolidates:
                known[layer : layer + 2, present] = 0.0
        if ground.base == "drained":
            known[-1] = self._of_head(BASE, contacts[-1]) if BASE in self.heads else 0.0
        for layer in self.heads.keys() - {BASE}:
            both, present = slice(layer, layer + 2), self.present[layer]
            known[both, present] = self._of_head(layer, contacts[both])[:, present]
        k = np.array([typical_permeability(soil) or math.inf for soil in self.soils])
        resistance = (self.tops - self.bottoms) / k[:, None]
        passed = np.cumsum(np.vstack([0 * self.x, resistance + 1e-9 * (1 + resistance.sum(axis=0))]), axis=0)
        for values, along in zip(known.T, passed.T, strict=True):
            values[:] = np.interp(along, along[~np.isnan(values)], values[~np.isnan(values)])
        return known


def overconsolidation_ratio(clay: Clay, stress: float) -> float:
    """OCR at a vertical effective stress; infinite where only the preconsolidation is above zero."""
    if stress > 0:
        return clay.preconsolidation(stress) / stress
    return math.inf if clay.preconsolidation(0.0) > 0 else clay.ocr or 1.0


def overstress(clay: Clay, Ki: Floats | float, ocr: float) -> Floats:
    """The yield function of the starting state, over lambda* - kappa*. Positive is outside the surface."""
    eta, eta0, a0 = stress_ratio(np.asarray(Ki)), clay.stress_ratio_at_rest, clay.inclination
    size = np.log((1 + 2 * Ki) / (1 + 2 * clay.K0)) - math.log(ocr)
    if a0 is None:
        return np.asarray(size + np.abs(eta - eta0) / clay.M)
    m2 = clay.M**2 - a0**2
    return np.asarray(size + np.log((m2 + (eta - a0) ** 2) / (m2 + (eta0 - a0) ** 2)))


def fitting_earth_pressures(clay: Clay, ocr: float) -> tuple[float, float]:
    """The range of Ki about K0, to 0.001, that starts the clay inside its yield surface."""
    trials = np.arange(1, 10_001) / 1000
    outside = overstress(clay, trials, ocr) > ON_THE_SURFACE
    lowest = trials[outside & (trials < clay.K0)].max(initial=0.0) + 0.001
    highest = trials[outside & (trials > clay.K0)].min(initial=10.001) - 0.001
    return min(float(lowest), clay.K0), max(float(highest), clay.K0)


def most_surcharge(case: Case) -> float:
    """kPa: a bound on the pressure on the surface, at any place and on any day."""
    histories = [history for work in case.works for _, history in work.surface_loads]
    return case.ground.surcharge + sum(max(0.0, *(value for _, value in history)) for history in histories)
