"""The clay of Sekiguchi & Ohta (1977), with or without creep."""

from __future__ import annotations

import math

from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.materials import CreepingClay, SekiguchiOhta
from softsettle.constitutive.critical_state import CriticalStateLaw, Surface, stress_ratio
from softsettle.constitutive.law import Points

CORNER_ROUNDING = 0.0025


class AnisotropicClayLaw(CriticalStateLaw):
    """Sekiguchi & Ohta's surface, about the K0 state, with a law of creep that has either `v0` or `tau`."""

    def __init__(
        self, material: CreepingClay, regularisation: float, v0: float = 0.0, tau: float = 0.0
    ) -> None:
        eta0 = stress_ratio(material.K0)
        surface = Surface(False, material.M, eta0, CORNER_ROUNDING, material.creep_slope, v0, tau)
        super().__init__(material, surface, regularisation)

    @override
    def strength(self, points: Points) -> Floats:
        """On a horizontal plane, which lies between the active and the passive strength."""
        M, irreversibility = self.surface.M, self.irreversibility
        anisotropy = math.sqrt(3) * self.surface.eta0 * irreversibility / (2 * M)
        ratio = M * math.exp(-irreversibility) / (math.sqrt(3) * math.cosh(anisotropy))
        return ratio * self.equivalent_pressure(points)


class SekiguchiOhtaLaw(AnisotropicClayLaw):
    """Clay that remembers its one-dimensional consolidation. Compression is positive; kPa and days.

        f = M D ln(p/p0) + D eta*,    eta* = sqrt(3/2) |s/p - s0/p0|,    M D = (lambda - kappa)/(1 + e0)

    p0 and s0 are the K0 state at the preconsolidation pressure. Without creep the plastic volume strain is
    the largest f so far. With creep it is alpha ln(1 + v0 t/alpha exp(f/alpha)), with t counted from day 0.

    The K0 state is a corner of this surface, where clay would have no shear stiffness. Within an eta* of
    0.0025 the corner is a parabola, which moves settlements by about 0.3 %.

    >>> from softsettle.constitutive.element_tests import oedometer
    >>> clay = SekiguchiOhta(unit_weight=15, Cc=0.9, Cs=0.1, e0=2, M=1.2, nu=0.33, K0=0.55, ocr=1)
    >>> float(oedometer(clay, 50.0, [500.0]).axial_strain[-1].round(3))  # Cc/(1 + e0) per tenfold load
    0.3
    """

    pauses_creep = True

    def __init__(self, material: SekiguchiOhta, regularisation: float) -> None:
        super().__init__(material, regularisation, v0=material.v0 or 0.0)
