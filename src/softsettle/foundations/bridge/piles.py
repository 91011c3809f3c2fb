"""Springs and capacity of a driven steel pipe pile, from blow counts."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import takewhile

from softsettle.foundations.bridge.case import BridgeCase, Layer

TONNE_FORCE = 9.80665  # kN; the empirical formulas are in tonnes and centimetres
_MOST_TIP_N = 40


@dataclass(frozen=True)
class Pile:
    """One pile with every random factor at 1, in kN and m."""

    diameter: float
    steel_volume: float
    bending: float
    """EI."""
    subgrade_modulus: float
    """kh0, for a free head that has swayed 1 cm."""
    axial_spring: float
    """Kv0, the secant stiffness at a settlement of 1.5 cm."""
    shaft_capacity: float
    capacity: float

    @property
    def beta(self) -> float:
        """Chang's characteristic value (1/m) for kh0."""
        return (self.subgrade_modulus * self.diameter / (4 * self.bending)) ** 0.25


def pile_of(case: BridgeCase, diameter: float) -> Pile:
    """The section, ground springs and resistances of one steel pipe pile of `diameter` m."""
    bore, perimeter = diameter - 2 * case.piles.wall, math.pi * diameter
    passed = case.layers_passed()
    lateral_n = case.ground.lateral_N or case.ground.layers[0].N
    shaft = perimeter * sum(_skin_friction(layer) * length for layer, length in passed)
    return Pile(
        diameter=diameter,
        steel_volume=math.pi / 4 * (diameter**2 - bore**2) * case.piles.length,
        bending=case.piles.E * math.pi / 64 * (diameter**4 - bore**4),
        subgrade_modulus=0.2 * 28 * lateral_n * (100 * diameter) ** -0.75 * 1000 * TONNE_FORCE,
        axial_spring=26.5 * TONNE_FORCE * perimeter * sum(layer.N * length for layer, length in passed),
        shaft_capacity=shaft,
        capacity=shaft + _tip_resistance(case, diameter) * math.pi / 4 * diameter**2,
    )


def _skin_friction(layer: Layer) -> float:
    if layer.skin_friction is not None:
        return layer.skin_friction
    return TONNE_FORCE * (min(layer.N, 15) if layer.kind == "clay" else min(layer.N / 5, 10))


def _tip_resistance(case: BridgeCase, diameter: float) -> float:
    """An open pipe plugs fully once it is five diameters into ground as firm as that at its tip."""
    if case.ground.tip_resistance is not None:
        return case.ground.tip_resistance
    upward = case.layers_passed()[::-1]
    tip_n = min(upward[0][0].N, _MOST_TIP_N)
    embedment = sum(length for _, length in takewhile(lambda passed: tip_n <= passed[0].N, upward))
    return TONNE_FORCE * tip_n * min(30, 6 * embedment / diameter)
