"""Sekiguchi's creep, which runs on one clock from day 0: F = alpha ln(1 + v0 t/alpha exp(f/alpha))."""

from __future__ import annotations

import math
from dataclasses import dataclass

from softsettle.constitutive.clay.parts import Creep
from softsettle.constitutive.elementary import softplus
from softsettle.constitutive.law import Interval
from softsettle.kernel import inlined


@dataclass(frozen=True)
class ClockCreep:
    """`alpha` is the strain per ln of time, and `v0` the first rate of strain on the surface, per day."""

    alpha: float
    v0: float

    def in_step(self, step: Interval) -> Creep:
        """Its measure of time is v0 t/alpha, at the end of the step."""
        time = self.v0 * step.day / self.alpha
        return Creep(self.alpha, math.log(time) if time > 0 else -math.inf)

    @staticmethod
    @inlined
    def demand(creep: Creep, f: float, f_old: float, h_old: float) -> tuple[float, float]:
        """F depends on today's stress alone."""
        growth, slope = softplus(f / creep.alpha + creep.log_time, 1.0)
        return creep.alpha * growth, slope
