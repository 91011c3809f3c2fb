"""The equations of one step at one point, for any surface and any rule (see `parts`).

Flow is associated, and the hardening h is the plastic volume strain. The elastic law K = p/kappa* is
integrated exactly. A step has two unknowns, x = ln(p/p_old) and the plastic multiplier m, and two equations:

    volume:   R1 = strain_v - kappa* x - m d = 0
    surface:  R2 = F(f) - h_old - m max(d, least_hardening) = 0

Per unit of m the plastic strain is d in volume and s in shear. `flow_at` gives those for any x and m,
`residuals_at` the two equations, and `response_to` how the stress at their root follows the strain.
A suffix _x, _m, _y or _e is a derivative, the last by a component of the strain.

On the dry side of critical state, where d < 0, the clay dilates but does not soften, because softening would
make the answer depend on the mesh.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from softsettle.constitutive.clay.deviators import (
    Deviator,
    Row,
    add,
    dot,
    shear_strain,
    shear_stress,
    times,
    whole_stress,
)
from softsettle.constitutive.clay.parts import Creep, Demand, RadialReturn, Shape
from softsettle.constitutive.elementary import exp, log
from softsettle.kernel import inlined

LEAST_PRESSURE = 1e-6  # kPa; keeps the logarithm of a cracked point finite
INSIDE = 1e-15  # the most R2 of a point that is elastic


class Constants(NamedTuple):
    """A clay's constants in one step."""

    kappa: float  # kappa*
    plastic_slope: float  # lambda* - kappa*
    shear_over_bulk: float
    least_hardening: float
    shape: Shape
    creep: Creep


class Increment(NamedTuple):
    """What one point starts a step with, and its strain in the step."""

    p_old: float
    ratio: Deviator  # Q_old/p_old
    volume: float
    shear: Deviator
    log_p_over_p0: float
    hardening: float


class Flow(NamedTuple):
    """The elastic trial ratio T = Q_trial/p - N0 = length n, and where the flow takes it: to y n."""

    p: float
    w: float  # 3 G/p, with G the secant over the step
    T_x: Deviator
    per_length: float  # 1/length
    length_x: float
    n: Deviator
    lean: float  # n . N0
    y: float
    y_length: float
    y_x: float
    y_m: float
    s: float
    d: float
    d_x: float
    d_y: float
    f: float
    f_y: float
    f_old: float


class Residuals(NamedTuple):
    """The two equations and their derivatives."""

    R1: float
    R1_x: float
    R1_m: float
    R2: float
    R2_x: float
    R2_m: float
    R2_y: float


@inlined
def increment_of(clay: Constants, stress: Row, log_p0: float, hardening: float, strain: Row) -> Increment:
    """The step of a point, from its accepted state. Swelling stops short of taking p below LEAST_PRESSURE."""
    p_old = (stress[0] + stress[1] + stress[2]) / 3
    log_p = log(p_old)
    volume = max(strain[0] + strain[1] + strain[2], clay.kappa * (math.log(LEAST_PRESSURE) - log_p))
    ratio = times(1 / p_old, shear_stress(stress))
    return Increment(p_old, ratio, volume, shear_strain(strain), log_p - log_p0, hardening)


@inlined
def flow_at(radial_return: RadialReturn, clay: Constants, step: Increment, x: float, m: float) -> Flow:
    """The radial return for any x and m."""
    shape, N0 = clay.shape, clay.shape.N0
    shrink = exp(-x)  # p_old/p
    if abs(x) < 1e-3:
        secant, secant_x = 1 - x / 2 + x * x / 6, x / 3 - 0.5
    else:
        secant = (1 - shrink) / x
        secant_x = (shrink - secant) / x
    stiffness = 3 * clay.shear_over_bulk / clay.kappa
    w, w_x = stiffness * secant, stiffness * secant_x
    T = add(add(times(shrink, step.ratio), w, step.shear), -1.0, N0)
    T_x = add(times(w_x, step.shear), -shrink, step.ratio)
    length = math.sqrt(dot(T, T)) + 1e-30
    per_length = 1 / length
    n = times(per_length, T)
    lean, length_x = dot(n, N0), dot(n, T_x)

    y, y_length, r, r_y, s, s_y, upright, upright_y = radial_return(shape, length, w * m)
    y_x, y_m = y_length * (length_x - s * m * w_x), -y_length * s * w
    d, d_y = upright - s * lean, upright_y - s_y * lean
    d_x = d_y * y_x - s * per_length * (dot(N0, T_x) - lean * length_x)

    T_old = add(step.ratio, -1.0, N0)
    r_old = radial_return(shape, math.sqrt(dot(T_old, T_old)), 0.0).r
    slope, p = clay.plastic_slope, step.p_old / shrink
    f, f_y, f_old = slope * (step.log_p_over_p0 + x + r), slope * r_y, slope * (step.log_p_over_p0 + r_old)
    return Flow(
        p, w, T_x, per_length, length_x, n, lean, y, y_length, y_x, y_m, s, d, d_x, d_y, f, f_y, f_old
    )


@inlined
def residuals_at(
    demand: Demand, clay: Constants, step: Increment, flow: Flow, x: float, m: float
) -> Residuals:
    """The two equations, for the `flow` at this x and m."""
    F, F_f = demand(clay.creep, flow.f, flow.f_old, step.hardening)
    d_m = flow.d_y * flow.y_m
    rate, m_if_wet = (flow.d, m) if flow.d > clay.least_hardening else (clay.least_hardening, 0.0)
    R2_y = F_f * flow.f_y
    return Residuals(
        step.volume - clay.kappa * x - m * flow.d,
        -clay.kappa - m * flow.d_x,
        -flow.d - m * d_m,
        F - step.hardening - m * rate,
        F_f * clay.plastic_slope + R2_y * flow.y_x - m_if_wet * flow.d_x,
        R2_y * flow.y_m - rate - m_if_wet * d_m,
        R2_y,
    )


@inlined
def newton_step(at: Residuals, R1: float, R2: float) -> tuple[float, float]:
    """The changes of x and m that take R1 and R2 away from the two equations."""
    determinant = at.R1_x * at.R2_m - at.R1_m * at.R2_x
    return (at.R1_m * R2 - at.R2_m * R1) / determinant, (at.R2_x * R1 - at.R1_x * R2) / determinant


@inlined
def correction_size(flow: Flow, m: float, dx: float, dm: float) -> float:
    """The share by which a change of x and m alters the stress; infinite if it takes m below zero."""
    return abs(dx) + abs(flow.w * dm) * flow.y_length if m + dm >= 0 else math.inf


@inlined
def stress_near(clay: Constants, flow: Flow, dx: float, dm: float) -> Row:
    """The stress after a small change of the x and m of `flow`."""
    Q, Q_x = _deviator(clay, flow)
    return whole_stress(flow.p * (1 + dx), add(add(Q, dx, Q_x), flow.p * flow.y_m * dm, flow.n))


@inlined
def response_to(clay: Constants, flow: Flow, at: Residuals, m: float, unit: Row) -> tuple[Row, float, float]:
    """The derivatives of the stress, x and m along a `unit` strain, such that both equations still hold."""
    Q_x, kept = _deviator(clay, flow)[1], flow.y * flow.per_length
    volume_e, T_e = unit[0] + unit[1] + unit[2], times(flow.w, shear_strain(unit))
    length_e = dot(flow.n, T_e)
    y_e = flow.y_length * length_e
    if m == 0:
        x_e, m_e = volume_e / clay.kappa, 0.0
    else:
        d_e = flow.d_y * y_e - flow.s * flow.per_length * (dot(clay.shape.N0, T_e) - flow.lean * length_e)
        rate_e = d_e if flow.d > clay.least_hardening else 0.0
        x_e, m_e = newton_step(at, volume_e - m * d_e, at.R2_y * y_e - m * rate_e)
    along = flow.y_m * m_e + y_e - kept * length_e
    Q_e = add(add(times(x_e, Q_x), flow.p * along, flow.n), flow.p * kept, T_e)
    return whole_stress(flow.p * x_e, Q_e), x_e, m_e


@inlined
def _deviator(clay: Constants, flow: Flow) -> tuple[Deviator, Deviator]:
    """Q = p (N0 + y n), and Q_x."""
    p, kept = flow.p, flow.y * flow.per_length
    Q = times(p, add(clay.shape.N0, flow.y, flow.n))
    return Q, add(add(Q, p * kept, flow.T_x), p * (flow.y_x - kept * flow.length_x), flow.n)
