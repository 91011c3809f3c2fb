"""An elliptic yield surface: upright in Cam-clay, and inclined about a fixed axis in the isotache law.

    r(y) = ln(1 + y^2/(M^2 - a0^2)), less its value at rest

The axis N0 is a state of rest with q/p = a0. The ellipse is that of Wheeler et al. (2003), without rotation.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from softsettle.case.materials import Clay
from softsettle.constitutive.clay.deviators import at_rest
from softsettle.constitutive.clay.parts import Returned, Shape
from softsettle.constitutive.elementary import log1p
from softsettle.kernel import inlined


@dataclass(frozen=True)
class Ellipse:
    """It passes through the K0 state at the preconsolidation pressure. `inclination` is a0."""

    clay: Clay
    inclination: float

    def shape(self, rounding_share: float) -> Shape:
        """Its constants. It is smooth, so nothing is rounded."""
        radius = math.sqrt(self.clay.M**2 - self.inclination**2)
        offset = math.log1p(((self.clay.stress_ratio_at_rest - self.inclination) / radius) ** 2)
        return Shape(at_rest(self.inclination), radius, offset, 0.0)

    def simple_shear_ratio(self) -> float:
        """Critical state in simple shear lies at half the mean stress of the ellipse's tip."""
        shape = self.shape(0.0)
        return (
            shape.radius / math.sqrt(3) * math.exp(self.clay.irreversibility * (shape.offset - math.log(2)))
        )

    @staticmethod
    @inlined
    def radial_return(shape: Shape, trial: float, relief: float) -> Returned:
        """The shear flow is proportional to y, so the return only scales the trial ratio."""
        radius, s_y = shape.radius, 2 / shape.radius
        y_trial = 1 / (1 + relief * s_y)
        y = y_trial * trial
        s = s_y * y
        r, r_y = log1p(s * s / 4) - shape.offset, 2 * y / (radius * radius + y * y)
        return Returned(y, y_trial, r, r_y, s, s_y, radius - s * y / 2, -s)
