"""The implicit stress update that the critical-state clays share.

With lambda* = lambda/(1 + e0), kappa* = kappa/(1 + e0) and M D = lambda* - kappa*, a surface is

    f = M D ln(p/p0) + D r(y),    y = |Q/p - N0|,

where Q is the deviator as a vector of length q, and N0 the stress ratio about which the surface is drawn.
Flow is associated. The hardening h, which is the plastic volume strain, is F(f): f itself without creep,
alpha ln(1 + v0 t/alpha exp(f/alpha)) with Sekiguchi's, and alpha ln(1 + integral of exp(f/alpha) dt/tau) with
the isotache law's. The elastic law K = p/kappa* is integrated exactly.

A step has two unknowns, x = ln(p/p_old) and the plastic multiplier m, and two equations:

    volume:   R1 = strain_v - kappa* x - m d = 0
    surface:  R2 = F(f) - h_old - m max(d, least_hardening) = 0

Per unit of m the plastic strain is d in volume and s in shear. `_flow` gives those for any x and m,
`_residuals` the two equations, `_solve` their root, and `_write_tangent` how the stress there follows the
strain. A suffix _x, _m, _y or _e is a derivative, the last by a component of the strain.

On the dry side of critical state, where d < 0, the clay dilates but does not soften, because softening would
make the answer depend on the mesh.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.constitutive.law import DRY_SIDE, OWN, PLASTIC_SHEAR, TREATMENT
from softsettle.kernel import inlined, kernel

OWN_VARIABLES = 4
LOG_P0, HARDENING, LAST_MULTIPLIER, LAST_COMPACTION = range(OWN, OWN + OWN_VARIABLES)

ROOT3 = math.sqrt(3)
LEAST_PRESSURE = 1e-6  # kPa; keeps the logarithm of a cracked point finite
PLAIN_ITERATIONS, ALL_ITERATIONS = 16, 2000
# A correction of the stress below this share is the last. It leaves an error of about its square.
NEAR, NEAR_FOR_A_TANGENT = 1e-4, 1e-6


Deviator = tuple[float, float, float]
"""The three components of a deviatoric stress or strain, scaled so that a stress has the length q."""


class _Clay(NamedTuple):
    """A law's constants in one step. `log_time` is ln(v0 t/alpha), or ln(dt/tau) if it `remembers`."""

    kappa: float
    MD: float
    shear_over_bulk: float
    least_hardening: float
    elliptic: float
    M: float
    N0: Deviator
    rounding: float
    alpha: float
    log_time: float
    remembers: bool


class _Increment(NamedTuple):
    """What one point starts a step with, and its strain in the step."""

    p_old: float
    log_p_over_p0: float
    ratio: Deviator  # Q_old/p_old
    hardening: float
    volume: float
    shear: Deviator
    f_old: float


class _Flow(NamedTuple):
    """The elastic trial ratio T = Q_trial/p - N0 = `length` n, and where the flow takes it: to y n."""

    p: float
    w: float  # 3 G/p, with G the secant over the step
    T_x: Deviator
    length: float
    length_x: float
    n: Deviator
    lean: float  # n . N0
    give: float  # dy/d(length)
    y: float
    y_x: float
    y_m: float
    r: float
    r_y: float
    s: float
    d: float
    d_x: float
    d_y: float


class _Residuals(NamedTuple):
    R1: float
    R1_x: float
    R1_m: float
    R2: float
    R2_x: float
    R2_m: float
    R2_y: float


class _Root(NamedTuple):
    """The last x and m that were tried, and the small correction that is still to be applied to them."""

    solved: bool
    elastic: bool
    x: float
    m: float
    dx: float
    dm: float


@kernel
def update_clay(
    constants: tuple[float, ...],
    rows: Ints,
    stress: Floats,
    variables: Floats,
    strain: Floats,
    day: float,
    length: float,
    new_stress: Floats,
    new_variables: Floats,
    tangent: Floats,
) -> None:
    """`Law.update` for a clay. Each point starts from the root that `new_variables` holds from before."""
    kappa, MD, shear_over_bulk, least_hardening, elliptic, M, eta0, rounding, alpha, v0, tau = constants
    remembers = alpha > 0 and tau > 0
    if remembers:
        log_time = math.log(length / tau) if length > 0 else -np.inf
    else:
        log_time = math.log(v0 * day / alpha) if alpha > 0 and day > 0 else -np.inf
    N0 = (-eta0 * ROOT3 / 2, -eta0 / 2, 0.0)
    clay = _Clay(
        kappa, MD, shear_over_bulk, least_hardening, elliptic, M, N0, rounding, alpha, log_time, remembers
    )
    near = NEAR_FOR_A_TANGENT if len(tangent) else NEAR
    for row in rows:
        sx, sy, sz, sxy = stress[row, 0], stress[row, 1], stress[row, 2], stress[row, 3]
        ex, ey, ez, exy = strain[row, 0], strain[row, 1], strain[row, 2], strain[row, 3]
        p_old = (sx + sy + sz) / 3
        log_p = math.log(p_old)
        log_p_over_p0 = log_p - variables[row, LOG_P0]
        ratio = (ROOT3 / 2 * (sx - sy) / p_old, (sz - (sx + sy) / 2) / p_old, ROOT3 * sxy / p_old)
        step = _Increment(
            p_old,
            log_p_over_p0,
            ratio,
            variables[row, HARDENING],
            max(ex + ey + ez, kappa * (math.log(LEAST_PRESSURE) - log_p)),
            _shear_strain(ex, ey, ez, exy),
            _surface(clay, log_p_over_p0, ratio) if remembers else 0.0,
        )
        x = (step.volume - new_variables[row, LAST_COMPACTION]) / kappa
        root, flow, residuals = _solve(clay, step, x, new_variables[row, LAST_MULTIPLIER], near)

        Q, Q_x = _deviator(clay, flow)
        Q = _add(_add(Q, root.dx, Q_x), flow.p * flow.y_m * root.dm, flow.n)
        for i, value in enumerate(_stress(flow.p * (1 + root.dx), Q)):
            new_stress[row, i] = value if root.solved else np.nan

        m = root.m + root.dm
        compaction = 0.0 if root.elastic or not root.solved else step.volume - kappa * (root.x + root.dx)
        new_variables[row, LAST_MULTIPLIER] = m if root.solved else 0.0
        new_variables[row, LAST_COMPACTION] = compaction
        new_variables[row, HARDENING] = step.hardening + max(compaction, m * clay.least_hardening)
        new_variables[row, PLASTIC_SHEAR] = variables[row, PLASTIC_SHEAR] + m * flow.s
        new_variables[row, TREATMENT] = DRY_SIDE if compaction < -1e-5 else variables[row, TREATMENT]
        if len(tangent):
            _write_tangent(clay, root, flow, residuals, Q_x, tangent[row])


@inlined
def _solve(clay: _Clay, step: _Increment, x: float, m: float, near: float) -> tuple[_Root, _Flow, _Residuals]:
    """Newton's method from x and m.

    If that is slow to settle, the surface gives m for each x and the volume gives x, each inside a bracket.
    """
    x_elastic = step.volume / clay.kappa
    x_low, x_high, m_low, m_high = -np.inf, np.inf, 0.0, np.inf
    iteration = 0
    while True:
        if iteration == PLAIN_ITERATIONS or (iteration < PLAIN_ITERATIONS and not m > 0):
            x, m = x_elastic, 0.0
        flow = _flow(clay, step, x, m)
        at = _residuals(clay, step, flow, x, m)
        inside = m == 0 and at.R2 <= 1e-15
        elastic = inside and x == x_elastic
        dx, dm = (0.0, 0.0) if elastic else _cancelling(at, at.R1, at.R2)
        solved = abs(dx) + abs(flow.w * dm) * flow.give < near and m + dm >= 0
        if solved or iteration == ALL_ITERATIONS:
            return _Root(solved, elastic, x, m, dx, dm), flow, at

        if iteration < PLAIN_ITERATIONS:
            damping = min(1.0, 1 / abs(dx))
            x, m = x + damping * dx, m + damping * dm
        elif not inside and abs(at.R2 / at.R2_m) > 1e-12 and m_high - m_low > 1e-14:
            m_low, m_high = (m, m_high) if at.R2 > 0 else (m_low, m)
            m = _within(m, m - at.R2 / at.R2_m, m_low, m_high, 3 * m + 1 / flow.w)
        else:
            x_low, x_high = (x, x_high) if at.R1 > 0 else (x_low, x)
            x = _within(x, x + dx, x_low, x_high, 1.0)
            m, m_low, m_high = 0.0, 0.0, np.inf
        iteration += 1


@inlined
def _flow(clay: _Clay, step: _Increment, x: float, m: float) -> _Flow:
    shrink = math.exp(-x)  # p_old/p
    if abs(x) < 1e-3:
        secant, secant_x = 1 - x / 2 + x * x / 6, x / 3 - 0.5
    else:
        secant = (1 - shrink) / x
        secant_x = (shrink - secant) / x
    stiffness = 3 * clay.shear_over_bulk / clay.kappa
    w, w_x = stiffness * secant, stiffness * secant_x
    T = _add(_add(_times(shrink, step.ratio), w, step.shear), -1.0, clay.N0)
    T_x = _add(_times(w_x, step.shear), -shrink, step.ratio)
    length = math.sqrt(_dot(T, T)) + 1e-30
    n = _times(1 / length, T)
    lean, length_x = _dot(n, clay.N0), _dot(n, T_x)

    y, s, s_y, r, r_y = _radial_return(clay.elliptic, clay.M, clay.rounding, length, w * m)
    give = 1 / (1 + w * m * s_y)
    y_x, y_m = give * (length_x - s * m * w_x), -give * s * w

    work_share = 0.5 if clay.elliptic else 1.0
    d = clay.M - s * (work_share * y + lean)
    d_y = -work_share * (s_y * y + s) - s_y * lean
    d_x = d_y * y_x - s / length * (_dot(clay.N0, T_x) - lean * length_x)
    return _Flow(
        step.p_old / shrink, w, T_x, length, length_x, n, lean, give, y, y_x, y_m, r, r_y, s, d, d_x, d_y
    )


@inlined
def _residuals(clay: _Clay, step: _Increment, flow: _Flow, x: float, m: float) -> _Residuals:
    D = clay.MD / clay.M
    f = clay.MD * (x + step.log_p_over_p0) + D * flow.r
    if clay.remembers:
        F, F_f = _hardening_with_history(f, step.f_old, step.hardening, clay.alpha, clay.log_time)
    else:
        F, F_f = _demanded_hardening(f, clay.alpha, clay.log_time)
    d_m = flow.d_y * flow.y_m
    rate, m_if_wet = (flow.d, m) if flow.d > clay.least_hardening else (clay.least_hardening, 0.0)
    R2_y = F_f * D * flow.r_y
    return _Residuals(
        step.volume - clay.kappa * x - m * flow.d,
        -clay.kappa - m * flow.d_x,
        -flow.d - m * d_m,
        F - step.hardening - m * rate,
        F_f * clay.MD + R2_y * flow.y_x - m_if_wet * flow.d_x,
        R2_y * flow.y_m - rate - m_if_wet * d_m,
        R2_y,
    )


@inlined
def _cancelling(at: _Residuals, R1: float, R2: float) -> tuple[float, float]:
    """The changes of x and m that take R1 and R2 away from the two equations."""
    determinant = at.R1_x * at.R2_m - at.R1_m * at.R2_x
    return (at.R1_m * R2 - at.R2_m * R1) / determinant, (at.R2_x * R1 - at.R1_x * R2) / determinant


@inlined
def _deviator(clay: _Clay, flow: _Flow) -> tuple[Deviator, Deviator]:
    """Q = p (N0 + y n), and Q_x."""
    p, kept = flow.p, flow.y / flow.length
    Q = _times(p, _add(clay.N0, flow.y, flow.n))
    return Q, _add(_add(Q, p * kept, flow.T_x), p * (flow.y_x - kept * flow.length_x), flow.n)


@inlined
def _write_tangent(
    clay: _Clay, root: _Root, flow: _Flow, at: _Residuals, Q_x: Deviator, tangent: Floats
) -> None:
    """Nudge each strain in turn; x and m follow so that both equations still hold."""
    m, kept = root.m + root.dm, flow.y / flow.length
    for j in range(4):
        ex, ey, ez, exy = 1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2), 1.0 * (j == 3)
        volume_e, T_e = ex + ey + ez, _times(flow.w, _shear_strain(ex, ey, ez, exy))
        length_e = _dot(flow.n, T_e)
        y_e = flow.give * length_e
        if root.elastic:
            x_e, m_e = volume_e / clay.kappa, 0.0
        else:
            d_e = flow.d_y * y_e - flow.s / flow.length * (_dot(clay.N0, T_e) - flow.lean * length_e)
            rate_e = d_e if flow.d > clay.least_hardening else 0.0
            x_e, m_e = _cancelling(at, volume_e - m * d_e, at.R2_y * y_e - m * rate_e)
        along = flow.y_m * m_e + y_e - kept * length_e
        Q_e = _add(_add(_times(x_e, Q_x), flow.p * along, flow.n), flow.p * kept, T_e)
        for i, value in enumerate(_stress(flow.p * x_e, Q_e)):
            tangent[i, j] = value


@inlined
def _radial_return(
    elliptic: float, M: float, rounding: float, trial: float, relief: float
) -> tuple[float, float, float, float, float]:
    """Solve y + relief s(y) = trial, where s is the shear part of the flow. Gives y, s, ds/dy, r, dr/dy."""
    if elliptic:
        y = trial / (1 + 2 * relief / M)
        return y, 2 * y / M, 2 / M, M * math.log(1 + (y / M) ** 2), 2 * M * y / (M * M + y * y)
    if trial - relief > rounding:
        return trial - relief, 1.0, 0.0, trial - relief - rounding / 2, 1.0
    slope = trial / (rounding + relief)
    return slope * rounding, slope, 1 / rounding, slope * slope * rounding / 2, slope


@inlined
def _demanded_hardening(f: float, alpha: float, log_time: float) -> tuple[float, float]:
    """F(f) and its derivative; with creep, a softplus."""
    if alpha == 0:
        return f, 1.0
    power = f / alpha + log_time
    if power > 30:
        return alpha * power, 1.0
    growth = math.exp(power)
    return alpha * math.log1p(growth), growth / (1 + growth)


@inlined
def _hardening_with_history(
    f: float, f_old: float, h_old: float, alpha: float, log_time: float
) -> tuple[float, float]:
    """The isotache law's F(f) and its derivative, exact at a constant stress for a step of any length.

    Over the step a rising f is taken as straight in time. Where it falls, exp(-f/alpha) is, as it nearly is
    in relaxation: a straight f would there keep up the first rate of creep for too long, and overshoot.
    """
    z = (f - f_old) / alpha
    size = abs(z)
    if size < 1e-3:
        share, share_z = 1 - size / 2 + size * size / 6, 0.5 + size / 12
    else:
        decay = math.exp(-size)
        share, share_z = (1 - decay) / size, 1 / (1 - decay) - 1 / size
    mean = share if z > 0 else 1 / share  # of exp(f/alpha) over the step, as a share of its last value
    power = (f - h_old) / alpha + log_time
    if power > 100:
        return h_old + alpha * (power + math.log(mean)), share_z
    growth = math.exp(power) * mean
    return h_old + alpha * math.log1p(growth), share_z * growth / (1 + growth)


@inlined
def _surface(clay: _Clay, log_p_over_p0: float, ratio: Deviator) -> float:
    """f at a stress."""
    T = _add(ratio, -1.0, clay.N0)
    r = _radial_return(clay.elliptic, clay.M, clay.rounding, math.sqrt(_dot(T, T)), 0.0)[3]
    return clay.MD * (log_p_over_p0 + r / clay.M)


@inlined
def _within(last: float, guess: float, low: float, high: float, stride: float) -> float:
    """Newton's `guess` if it is safe; else the bracket's middle, or a stride out of a half-open one."""
    if low == -np.inf:
        return guess if high - stride < guess < high else high - stride
    if high == np.inf:
        return guess if low < guess < low + stride else low + stride
    return guess if low < guess < high and abs(guess - last) < (high - low) / 2 else (low + high) / 2


@inlined
def _shear_strain(xx: float, yy: float, zz: float, xy: float) -> Deviator:
    return (xx - yy) / ROOT3, (2 * zz - xx - yy) / 3, xy / ROOT3


@inlined
def _stress(p: float, Q: Deviator) -> tuple[float, float, float, float]:
    return p + Q[0] / ROOT3 - Q[1] / 3, p - Q[0] / ROOT3 - Q[1] / 3, p + 2 * Q[1] / 3, Q[2] / ROOT3


@inlined
def _dot(a: Deviator, b: Deviator) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _times(factor: float, a: Deviator) -> Deviator:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def _add(a: Deviator, factor: float, b: Deviator) -> Deviator:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]
