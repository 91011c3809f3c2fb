"""Modified Cam-clay (Roscoe & Burland 1968)."""

from __future__ import annotations

import math

from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.materials import CamClay
from softsettle.constitutive.clay_update import LOG_P0
from softsettle.constitutive.critical_state import CriticalStateLaw, Surface, stress_ratio
from softsettle.constitutive.law import Points


class CamClayLaw(CriticalStateLaw):
    """The ellipse q^2 = M^2 p (pc - p), drawn through the K0 state at the preconsolidation pressure."""

    def __init__(self, material: CamClay, regularisation: float) -> None:
        super().__init__(material, Surface(True, material.M), regularisation)

    @override
    def initial_state(self, stress: Floats) -> Floats:
        variables = super().initial_state(stress)
        variables[:, LOG_P0] += math.log(1 + (stress_ratio(self.material.K0) / self.surface.M) ** 2)
        return variables

    @override
    def strength(self, points: Points) -> Floats:
        return self.surface.M / math.sqrt(3) * 0.5**self.irreversibility * self.equivalent_pressure(points)
