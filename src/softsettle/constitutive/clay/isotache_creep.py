"""Creep that remembers its loading: the isotache law (Bjerrum 1967; den Haan 1996).

    exp(h/alpha) = 1 + (1/tau) integral of exp(f/alpha) dt

In one dimension, with nu = K0/(1 + K0), that is NEN-Bjerrum in linear strain and a-b-c in natural strain.
The rule takes whichever strain it is handed; the solver hands it the kind that its material is given in.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from softsettle.constitutive.clay.parts import Creep
from softsettle.constitutive.elementary import exp, softplus
from softsettle.constitutive.law import Interval
from softsettle.kernel import inlined


@dataclass(frozen=True)
class IsotacheCreep:
    """`alpha` is the strain per ln of time, and `tau` the length of a laboratory's load step, days."""

    alpha: float
    tau: float

    def in_step(self, step: Interval) -> Creep:
        """Its measure of time is the length of the step over tau."""
        time = step.length / self.tau
        return Creep(self.alpha, math.log(time) if time > 0 else -math.inf)

    @staticmethod
    @inlined
    def demand(creep: Creep, f: float, f_old: float, h_old: float) -> tuple[float, float]:
        """F adds the integral over this step to the hardening so far."""
        mean, log_slope = _mean_rate((f - f_old) / creep.alpha)
        growth, slope = softplus((f - h_old) / creep.alpha + creep.log_time, mean)
        return h_old + creep.alpha * growth, log_slope * slope


@inlined
def _mean_rate(z: float) -> tuple[float, float]:
    """For a step in which f/alpha rises by z: the mean of exp(f/alpha) as a share of its last value, and the
    derivative by z of that mean's logarithm. It makes the law exact at a constant stress, in any step.

    Over the step a rising f is taken as straight in time. Where it falls, exp(-f/alpha) is, as it nearly is
    in relaxation: a straight f would there keep up the first rate of creep for too long, and overshoot.
    """
    size = abs(z)
    if size < 1e-3:
        return 1 - z / 2 + z * z * (1 / 6 if z > 0 else 1 / 12), 0.5 + size / 12
    rise = 1 - exp(-size)
    inverse = 1 / (rise * size)  # one division serves all three quotients
    return (rise * rise if z > 0 else size * size) * inverse, (size - rise) * inverse
