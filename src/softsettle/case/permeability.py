"""The permeability that `k` and `kh`, or `cv` and `ch`, stand for, and how it falls with compression."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.materials import LN10, Clay, Elastic, Material, MohrCoulomb
from softsettle.io.units import WATER_UNIT_WEIGHT

TYPICAL_STRESS = 50.0  # kPa


class Permeability(NamedTuple):
    """A soil's permeability in one direction, m/day, and how it falls with compression."""

    initial: Floats | float
    fall_per_strain: float = 0.0
    """Of ln k, which keeps a clay's cv as it stiffens. It is zero where `Ck` says how k falls."""


def permeabilities(soil: Material, stress: Floats | float) -> tuple[Permeability, Permeability]:
    """Horizontal and vertical, of soil at rest under a vertical effective `stress` above zero, kPa.

    Both are zero if it drains freely.
    """
    vertical = _permeability(soil, stress, soil.k, soil.cv)
    return _permeability(soil, stress, soil.kh, soil.ch) if soil.kh or soil.ch else vertical, vertical


def slows_towards_drains(soil: Material) -> bool:
    """Whether, with updated geometry, its flow to drains is also scaled by the share of its thickness left.

    That is part of D-Settlement's rule for clay that is given by its ch and in linear strain.
    """
    return permeabilities(soil, TYPICAL_STRESS)[0].fall_per_strain > 0 and not soil.in_natural_strain


def typical_permeability(soil: Material) -> float:
    """Vertical, m/day, for comparing one soil with another; zero if it drains freely."""
    return float(permeabilities(soil, TYPICAL_STRESS)[1].initial)


def constrained_modulus(soil: Elastic | MohrCoulomb) -> float:
    """The elastic stiffness with no lateral strain, kPa, which links `k` to `cv`."""
    return soil.E * (1 - soil.nu) / ((1 + soil.nu) * (1 - 2 * soil.nu))


def _permeability(soil: Material, stress: Floats | float, k: float | None, cv: float | None) -> Permeability:
    """A clay has its `cv` at the preconsolidation pressure and, without `Ck`, all along the virgin line."""
    if cv is None:
        return Permeability(k or 0.0)
    if not isinstance(soil, Clay):
        return Permeability(WATER_UNIT_WEIGHT * cv / constrained_modulus(soil))
    preconsolidation = soil.preconsolidation(np.asarray(stress))
    at_preconsolidation = WATER_UNIT_WEIGHT * cv * soil.lambda_star / preconsolidation
    per_strain = LN10 * (1 + soil.e0) / soil.Ck if soil.Ck and soil.e0 else 1 / soil.lambda_star
    # A Ck far below the swelling index is no soil's, but must not overflow.
    opening = np.minimum((preconsolidation / stress) ** min(soil.kappa_star * per_strain, 10.0), 1e6)
    return Permeability(at_preconsolidation * opening, 0.0 if soil.Ck else per_strain)
