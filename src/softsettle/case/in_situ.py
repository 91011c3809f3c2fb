"""The ground at rest: its effective stress, and where that puts a clay against its yield surface."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.line import Line, aligned, runs_above
from softsettle.case.materials import CamClay, Clay, Soil
from softsettle.case.model import Case
from softsettle.case.section import Section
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
    soils: tuple[Soil, ...]
    water_level: float
    surcharge: float

    @classmethod
    def of(cls, case: Case, section: Section) -> Verticals:
        """The verticals on both sides of each x at which a layer's outline or the water level bends."""
        ground = case.ground
        water_level = ground.water_levels[0]
        outlines = [section.surface, *(layer.bottom for layer in section.layers)]
        _, *lines = aligned(Line.of(water_level, section.extent), *outlines)
        levels = np.array([line.y.ravel() for line in lines])
        present = np.repeat([runs_above(*pair) for pair in pairwise(lines)], 2, axis=1)
        soils = tuple(case.materials[layer.material] for layer in section.layers)
        x = np.repeat(lines[0].x, 2)[1:-1]
        return cls(x, levels[:-1], levels[1:], present, soils, water_level, ground.surcharge)

    def stress(self, y: Floats | float) -> Floats:
        """Vertical effective stress at elevation `y` on each vertical, kPa."""
        bottoms = np.clip(y, self.bottoms, self.tops)
        water = np.clip(self.water_level, bottoms, self.tops)
        dry = np.array([soil.unit_weight for soil in self.soils])
        buoyant = np.array([soil.weight_below_water - WATER_UNIT_WEIGHT for soil in self.soils])
        return np.asarray(self.surcharge + dry @ (self.tops - water) + buoyant @ (water - bottoms))

    def largest_stress(self, layer: int) -> float:
        """The greatest vertical effective stress at the bottom of that layer, kPa; 0 if it is absent."""
        return float(self.stress(self.bottoms[layer])[self.present[layer]].max(initial=0.0))


def overconsolidation_ratio(clay: Clay, stress: float) -> float:
    """OCR at a vertical effective stress; infinite where only the preconsolidation is above zero."""
    if stress > 0:
        return clay.preconsolidation(stress) / stress
    return math.inf if clay.preconsolidation(0.0) > 0 else clay.ocr or 1.0


def overstress(clay: Clay, Ki: Floats | float, ocr: float) -> Floats:
    """The yield function of the starting state, over lambda* - kappa*. Positive is outside the surface."""
    eta, eta0 = (3 * (1 - K) / (1 + 2 * K) for K in (Ki, clay.K0))
    size = np.log((1 + 2 * Ki) / (1 + 2 * clay.K0)) - math.log(ocr)
    if isinstance(clay, CamClay):
        return np.asarray(size + np.log((clay.M**2 + eta**2) / (clay.M**2 + eta0**2)))
    return np.asarray(size + np.abs(eta - eta0) / clay.M)


def fitting_earth_pressures(clay: Clay, ocr: float) -> tuple[float, float]:
    """The range of Ki about K0, to 0.001, that starts the clay inside its yield surface."""
    trials = np.arange(1, 10_001) / 1000
    outside = overstress(clay, trials, ocr) > ON_THE_SURFACE
    lowest = trials[outside & (trials < clay.K0)].max(initial=0.0) + 0.001
    highest = trials[outside & (trials > clay.K0)].min(initial=10.001) - 0.001
    return min(float(lowest), clay.K0), max(float(highest), clay.K0)
