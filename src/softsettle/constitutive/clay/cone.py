"""The yield surface of Sekiguchi & Ohta (1977): r(y) = y/M, a cone whose corner is the K0 state."""

from __future__ import annotations

from dataclasses import dataclass

from softsettle.case.materials import Clay
from softsettle.case.strength import simple_shear_ratio
from softsettle.constitutive.clay.deviators import at_rest
from softsettle.constitutive.clay.parts import Returned, Shape
from softsettle.kernel import inlined

CORNER_ROUNDING = 0.0025


@dataclass(frozen=True)
class Cone:
    """At its corner clay would have no shear stiffness, so within a y of CORNER_ROUNDING it is a parabola."""

    clay: Clay

    def shape(self, rounding_share: float) -> Shape:
        """Its constants. The usual rounding moves settlements by about 0.3 %."""
        N0 = at_rest(self.clay.stress_ratio_at_rest)
        return Shape(N0, float(self.clay.M), 0.0, rounding_share * CORNER_ROUNDING)

    def simple_shear_ratio(self) -> float:
        """It lies between the active and the passive strength."""
        return simple_shear_ratio(self.clay)

    @staticmethod
    @inlined
    def radial_return(shape: Shape, trial: float, relief: float) -> Returned:
        """The shear flow is 1 on the cone, and falls to 0 across the rounded corner."""
        M, rounding = shape.radius, shape.rounding
        if trial - relief > rounding:
            y, y_trial, s, s_y = trial - relief, 1.0, 1.0, 0.0
            height = y - rounding / 2
        else:
            y_trial, s_y = rounding / (rounding + relief), 1 / rounding
            y = y_trial * trial
            s = s_y * y
            height = s * y / 2
        return Returned(y, y_trial, height / M, s / M, s, s_y, M - s * y, -s_y * y - s)
