"""What a yield surface and a rule for hardening each supply to a clay.

A surface is f = (lambda* - kappa*) (ln(p/p0) + r(y)), with y = |Q/p - N0|. Q is the deviator as a vector of
length q, N0 is the stress ratio about which the surface is drawn, and p0 is the mean stress at rest under the
first preconsolidation pressure. A rule says what plastic volume strain F a value of f demands.

Each part is a small class that holds its parameters, and has one static method that is compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from softsettle.constitutive.clay.deviators import Deviator
from softsettle.constitutive.law import Interval


class Shape(NamedTuple):
    """The constants of a surface."""

    N0: Deviator
    radius: float  # the y of critical state, in a direction square to N0
    offset: float  # taken from r, so that f = 0 at rest under the preconsolidation pressure
    rounding: float  # the y within which a corner is rounded


class Returned(NamedTuple):
    """The surface and its flow where a radial return ends. A suffix _y is a derivative by y.

    Per unit of the plastic multiplier, the plastic strain is s in shear, along the unit vector n of Q/p - N0,
    and `upright` - s n . N0 in volume.
    """

    y: float
    y_trial: float  # the derivative of y by the trial ratio
    r: float
    r_y: float
    s: float
    s_y: float
    upright: float
    upright_y: float


class Creep(NamedTuple):
    """The constants of a rule in one step: the slope of creep, and the logarithm of its measure of time."""

    alpha: float
    log_time: float


RadialReturn = Callable[[Shape, float, float], Returned]
Demand = Callable[[Creep, float, float, float], tuple[float, float]]


class Surface(Protocol):
    """A yield surface with associated flow."""

    def shape(self, rounding_share: float) -> Shape:
        """Its constants, with that share of the usual rounding of any corner."""

    def simple_shear_ratio(self) -> float:
        """Its undrained strength on a horizontal plane, over the equivalent pressure."""

    @staticmethod
    def radial_return(shape: Shape, trial: float, relief: float) -> Returned:
        """Solve y + `relief` s(y) = `trial`."""


class Rule(Protocol):
    """A rule for hardening, with or without creep."""

    def in_step(self, step: Interval) -> Creep:
        """Its constants in that step."""

    @staticmethod
    def demand(creep: Creep, f: float, f_old: float, h_old: float) -> tuple[float, float]:
        """Give F and dF/df, from f, and the f and the hardening before the step."""
