"""Springs and capacity of a driven steel pipe pile, from blow counts."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from scipy.optimize import brentq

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
    lateral_N: float
    """As given, or else the mean down to 1/beta."""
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
    bending = case.piles.E * math.pi / 64 * (diameter**4 - bore**4)
    modulus_per_blow = 0.2 * 28 * (100 * diameter) ** -0.75 * 1000 * TONNE_FORCE
    lateral_n = case.ground.lateral_N or _mean_n(case, modulus_per_blow * diameter / (4 * bending))
    shaft = perimeter * sum(_skin_friction(layer) * length for layer, length in passed)
    return Pile(
        diameter=diameter,
        steel_volume=math.pi / 4 * (diameter**2 - bore**2) * case.piles.length,
        bending=bending,
        lateral_N=lateral_n,
        subgrade_modulus=modulus_per_blow * lateral_n,
        axial_spring=26.5 * TONNE_FORCE * perimeter * sum(layer.N * length for layer, length in passed),
        shaft_capacity=shaft,
        capacity=shaft + _tip_resistance(case, diameter) * math.pi / 4 * diameter**2,
    )


def _mean_n(case: BridgeCase, beta4_per_blow: float) -> float:
    """The mean N down to z = 1/beta, or along the whole pile if that is shorter.

    beta^4 goes as that mean, so z^3 times the integral of N is fixed. It rises with z: there is one root.
    """
    blows, lengths = np.array([(layer.N, length) for layer, length in case.layers_passed()]).T
    depths, integrals = np.cumsum([0, *lengths]), np.cumsum([0, *(blows * lengths)])

    def excess(z: float) -> float:
        return float(beta4_per_blow * z**3 * np.interp(z, depths, integrals) - 1)

    if excess(depths[1]) >= 0:
        return float(blows[0])
    reach = depths[-1] if excess(depths[-1]) <= 0 else brentq(excess, depths[1], depths[-1])
    return float(np.interp(reach, depths, integrals) / reach)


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
