"""Sway of the footing, from Chang's long pile with a fixed head on uniform springs."""

from __future__ import annotations

import math
from dataclasses import dataclass

from softsettle.foundations.tower.case import Ground
from softsettle.foundations.tower.foundation import Foundation

# K = 0.2 x 28 N D^(-3/4) in kgf/cm3 with D in cm, restated for kN/m3 with D in m.
_SUBGRADE_PER_BLOW = 0.2 * 28 * 9806.65 * 100**-0.75


@dataclass(frozen=True)
class Sway:
    """`deviation_m` is the standard deviation of `sway_m`, to first order in the blow counts."""

    sway_m: float
    deviation_m: float
    N: float
    subgrade_kN_per_m3: float
    beta_per_m: float


def sway_of(foundation: Foundation) -> Sway:
    """How far the footing moves sideways, with its piles as beams on springs that follow from N."""
    case, D = foundation.case, foundation.diameter
    group_factor = min(1.0, 1 - 0.2 * (2.5 - foundation.spacing / D))
    subgrade_per_blow = group_factor * _SUBGRADE_PER_BLOW * D**-0.75
    beta4_per_blow = subgrade_per_blow * D / (4 * case.concrete.E * math.pi * D**4 / 64)
    if case.ground.lateral_N == "top":
        top = case.ground.layers[0]
        N, variation = top.N, 0.75 * (top.N_deviation or 0.0) / top.N
    else:
        N, variation = _mean_N(case.ground, beta4_per_blow)
    subgrade, beta = subgrade_per_blow * N, (beta4_per_blow * N) ** 0.25
    sway = case.loads.shear / foundation.piles * beta / (subgrade * D)
    return Sway(sway, sway * variation, N, subgrade, beta)


def _mean_N(ground: Ground, beta4_per_blow: float) -> tuple[float, float]:
    """The mean N down to z = 1/beta, and the sway's coefficient of variation.

    With I the integral of N down to z, the depth solves z^3 I = 1 / beta4_per_blow. The left side only rises,
    so there is one root. Sway goes as z^3, so a change dI at fixed depth alters it by 3 dI / (3 I + z N(z)).
    """
    strata = [(layer.thickness, layer.N, layer.N_deviation or 0.0) for layer in ground.layers]
    strata.append((math.inf, ground.tip_N, ground.tip_N_deviation))
    target = 1 / beta4_per_blow
    top = integral = variance = 0.0
    for thickness, N, deviation in strata:
        if (top + thickness) ** 3 * (integral + N * thickness) >= target:
            break
        top += thickness
        integral += N * thickness
        variance += (deviation * thickness) ** 2
    inside = _depth_into_layer(top, integral, N, target)
    depth, integral = top + inside, integral + N * inside
    variance += (deviation * inside) ** 2
    return integral / depth, 3 * math.sqrt(variance) / (3 * integral + depth * N)


def _depth_into_layer(top: float, integral: float, N: float, target: float) -> float:
    """The root t of (top + t)^3 (integral + N t) = target."""
    from scipy.optimize import brentq

    # Either term of the second factor would reach the target alone by this depth.
    beyond = min(
        (target / N) ** 0.25 if N else math.inf, math.cbrt(target / integral) if integral else math.inf
    )
    return float(brentq(lambda t: (top + t) ** 3 * (integral + N * t) - target, 0, 2 * beyond, xtol=1e-300))
