"""The implicit stress update that the critical-state clays share.

With lambda* = lambda/(1 + e0), kappa* = kappa/(1 + e0) and M D = lambda* - kappa*, a surface is

    f = M D ln(p/p0) + D r(y),    y = |Q/p - N0|,

where Q is the deviator as a vector of length q, and N0 the stress ratio about which the surface is drawn.
Flow is associated. The hardening h, which is the plastic volume strain, is F(f): f itself without creep, and
alpha ln(1 + v0 t/alpha exp(f/alpha)) with it. The elastic law K = p/kappa* is integrated exactly.

On the dry side of critical state the clay dilates but does not soften, because softening would make the
answer depend on the mesh.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.materials import Clay
from softsettle.constitutive.law import DRY_SIDE, MEMORY_SIZE, OWN, PLASTIC_SHEAR, TREATMENT, Law, Points
from softsettle.kernel import kernel

LOG_P0, HARDENING, LAST_MULTIPLIER, LAST_COMPACTION = range(OWN, MEMORY_SIZE)

ROOT3 = math.sqrt(3)
LEAST_PRESSURE = 1e-6  # kPa; keeps the logarithm of a cracked point finite
LEAST_HARDENING = 5e-4  # per unit of plastic shear; keeps the creep rate finite at critical state
PLAIN_ITERATIONS, ALL_ITERATIONS = 16, 2000


class Surface(NamedTuple):
    """r(y) is the ellipse M ln(1 + y^2/M^2), or the cone y with its tip rounded within `rounding`."""

    elliptic: bool
    M: float
    eta0: float = 0.0
    rounding: float = 1.0
    alpha: float = 0.0
    v0: float = 0.0


class CriticalStateLaw(Law):
    follows_void_ratio = True

    def __init__(self, material: Clay, surface: Surface) -> None:
        self.material = material
        self.surface = surface
        self.kappa = material.swelling_slope / (1 + material.e0)
        self.plastic_slope = material.compression_slope / (1 + material.e0) - self.kappa
        self.irreversibility = 1 - material.swelling_slope / material.compression_slope
        self.shear_over_bulk = 1.5 * (1 - 2 * material.nu) / (1 + material.nu)
        self._constants = (self.kappa, self.plastic_slope, self.shear_over_bulk, *map(float, surface))

    def initial_memory(self, stress: Floats) -> Floats:
        memory = super().initial_memory(stress)
        vertical = np.array([self.material.preconsolidation(value) for value in stress[:, 1]])
        memory[:, LOG_P0] = np.log(vertical * (1 + 2 * self.material.K0) / 3)
        return memory

    def update(
        self, rows: Ints, accepted: Points, strain: Floats, day: float, trial: Points, tangent: Floats
    ) -> None:
        _update(self._constants, rows, *accepted, strain, float(day), *trial, tangent)

    def constrained_modulus(self, stress: Floats) -> Floats:
        return stress[:, :3].mean(axis=1) / self.kappa * (1 + 4 / 3 * self.shear_over_bulk)

    def equivalent_pressure(self, points: Points) -> Floats:
        """The mean stress of normally consolidated clay at the same void ratio, kPa."""
        tip = np.exp(points.memory[:, LOG_P0] + points.memory[:, HARDENING] / self.plastic_slope)
        mean = np.maximum(points.stress[:, :3].mean(axis=1), LEAST_PRESSURE)
        return tip**self.irreversibility * mean ** (1 - self.irreversibility)


def stress_ratio(earth_pressure: float) -> float:
    """q/p of a state at rest."""
    return 3 * (1 - earth_pressure) / (1 + 2 * earth_pressure)


@kernel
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


@kernel
def _demanded_hardening(f: float, alpha: float, log_time: float) -> tuple[float, float]:
    """F(f) and its derivative; with creep, a softplus."""
    if alpha == 0:
        return f, 1.0
    power = f / alpha + log_time
    if power > 30:
        return alpha * power, 1.0
    growth = math.exp(power)
    return alpha * math.log1p(growth), growth / (1 + growth)


@kernel
def _within(last: float, guess: float, low: float, high: float, stride: float) -> float:
    """Newton's `guess` if it is safe; else the bracket's middle, or a stride out of a half-open one."""
    if low == -np.inf:
        return guess if high - stride < guess < high else high - stride
    if high == np.inf:
        return guess if low < guess < low + stride else low + stride
    return guess if low < guess < high and abs(guess - last) < (high - low) / 2 else (low + high) / 2


@kernel
def _update(
    constants: tuple[float, ...],
    rows: Ints,
    stress: Floats,
    memory: Floats,
    strain: Floats,
    day: float,
    new_stress: Floats,
    new_memory: Floats,
    tangent: Floats,
) -> None:
    """Solve each point for x = ln(p/p_old) and the plastic multiplier m:

        volume:  strain_v - kappa* x - m d = 0
        surface: F(f) - h_old - m max(d, LEAST_HARDENING) = 0

    The stress ratio lies along T = Q_trial/p - N0, and d is the volume part of the flow. A suffix _x, _m, _y
    or _e is a derivative, the last by a strain. If plain Newton is slow to settle, the surface gives m for
    each x and the volume gives x, each inside a bracket.
    """
    kappa, MD, shear_over_bulk, elliptic, M, eta0, rounding, alpha, v0 = constants
    D = MD / M
    N1, N2 = -eta0 * ROOT3 / 2, -eta0 / 2
    work_share = 0.5 if elliptic else 1.0
    log_time = math.log(v0 * day / alpha) if alpha > 0 and day > 0 else -np.inf
    for row in rows:
        sx, sy, sz, ex, ey, ez = (
            stress[row, 0], stress[row, 1], stress[row, 2], strain[row, 0], strain[row, 1], strain[row, 2],
        )  # fmt: skip
        p_old = (sx + sy + sz) / 3
        A1, A2 = ROOT3 / 2 * (sx - sy) / p_old, (sz - (sx + sy) / 2) / p_old
        A3 = ROOT3 * stress[row, 3] / p_old
        E1, E2, E3 = (ex - ey) / ROOT3, (2 * ez - ex - ey) / 3, strain[row, 3] / ROOT3
        log_p = math.log(p_old)
        volume = max(ex + ey + ez, kappa * (math.log(LEAST_PRESSURE) - log_p))
        log_p -= memory[row, LOG_P0]
        hardening = memory[row, HARDENING]

        m = new_memory[row, LAST_MULTIPLIER]
        x = (volume - new_memory[row, LAST_COMPACTION]) / kappa
        x_low, x_high, m_low, m_high = -np.inf, np.inf, 0.0, np.inf
        solved = elastic = False
        for iteration in range(ALL_ITERATIONS):
            if iteration == PLAIN_ITERATIONS or (iteration < PLAIN_ITERATIONS and not m > 0):
                m = 0.0
                x = volume / kappa
            shrink = math.exp(-x)
            if abs(x) < 1e-3:
                secant, secant_x = 1 - x / 2 + x * x / 6, x / 3 - 0.5
            else:
                secant = (1 - shrink) / x
                secant_x = (shrink - secant) / x
            w, w_x = 3 * shear_over_bulk / kappa * secant, 3 * shear_over_bulk / kappa * secant_x  # 3 G/p
            T1, T2, T3 = A1 * shrink + w * E1 - N1, A2 * shrink + w * E2 - N2, A3 * shrink + w * E3
            T1_x, T2_x, T3_x = w_x * E1 - A1 * shrink, w_x * E2 - A2 * shrink, w_x * E3 - A3 * shrink
            length = math.sqrt(T1 * T1 + T2 * T2 + T3 * T3) + 1e-30
            n1, n2, n3 = T1 / length, T2 / length, T3 / length
            y, s, s_y, r, r_y = _radial_return(elliptic, M, rounding, length, w * m)
            demanded, demanded_f = _demanded_hardening(MD * (x + log_p) + D * r, alpha, log_time)

            lean = n1 * N1 + n2 * N2
            d = M - s * (work_share * y + lean)
            give = 1 / (1 + w * m * s_y)
            length_x = n1 * T1_x + n2 * T2_x + n3 * T3_x
            y_x, y_m = give * (length_x - s * m * w_x), -give * s * w
            d_y = -work_share * (s_y * y + s) - s_y * lean
            d_x = d_y * y_x - s / length * (N1 * T1_x + N2 * T2_x - lean * length_x)
            wet = 1.0 if d > LEAST_HARDENING else 0.0
            rate = max(d, LEAST_HARDENING)
            R1, R1_x, R1_m = volume - kappa * x - m * d, -kappa - m * d_x, -d - m * d_y * y_m
            R2 = demanded - hardening - m * rate
            R2_y = demanded_f * D * r_y
            R2_x = demanded_f * MD + R2_y * y_x - wet * m * d_x
            R2_m = R2_y * y_m - rate - wet * m * d_y * y_m
            inside = m == 0 and R2 <= 1e-15
            if inside and x == volume / kappa:
                solved = elastic = True
                dx = dm = 0.0
                break
            determinant = R1_x * R2_m - R1_m * R2_x
            dx, dm = (R1_m * R2 - R2_m * R1) / determinant, (R2_x * R1 - R1_x * R2) / determinant
            if abs(dx) + abs(w * dm) * give < 1e-6 and m + dm >= 0:
                solved = True
                break
            if iteration < PLAIN_ITERATIONS:
                damping = min(1.0, 1 / abs(dx))
                x, m = x + damping * dx, m + damping * dm
            elif not inside and abs(R2 / R2_m) > 1e-12 and m_high - m_low > 1e-14:
                m_low, m_high = (m, m_high) if R2 > 0 else (m_low, m)
                m = _within(m, m - R2 / R2_m, m_low, m_high, 3 * m + 1 / w)
            else:
                x_low, x_high = (x, x_high) if R1 > 0 else (x_low, x)
                x = _within(x, x + dx, x_low, x_high, 1.0)
                m, m_low, m_high = 0.0, 0.0, np.inf

        p = p_old / shrink if solved else np.nan
        kept = y / length
        Q1, Q2, Q3 = p * (N1 + y * n1), p * (N2 + y * n2), p * y * n3
        along = y_x - kept * length_x
        Q1_x, Q2_x = Q1 + p * (kept * T1_x + along * n1), Q2 + p * (kept * T2_x + along * n2)
        Q3_x = Q3 + p * (kept * T3_x + along * n3)
        along = p * y_m * dm
        Q1, Q2, Q3 = Q1 + Q1_x * dx + along * n1, Q2 + Q2_x * dx + along * n2, Q3 + Q3_x * dx + along * n3
        mean, x, m = p * (1 + dx), x + dx, m + dm
        new_stress[row, 0], new_stress[row, 1] = mean + Q1 / ROOT3 - Q2 / 3, mean - Q1 / ROOT3 - Q2 / 3
        new_stress[row, 2], new_stress[row, 3] = mean + 2 * Q2 / 3, Q3 / ROOT3

        compaction = 0.0 if elastic or not solved else volume - kappa * x
        new_memory[row, LAST_MULTIPLIER], new_memory[row, LAST_COMPACTION] = m if solved else 0.0, compaction
        new_memory[row, HARDENING] = hardening + max(compaction, m * LEAST_HARDENING)
        new_memory[row, PLASTIC_SHEAR] = memory[row, PLASTIC_SHEAR] + m * s
        new_memory[row, TREATMENT] = DRY_SIDE if compaction < -1e-5 else memory[row, TREATMENT]

        for j in range(4 if len(tangent) else 0):
            volume_e = 0.0 if j == 3 else 1.0
            E1_e, E2_e = (1 / ROOT3, -1 / ROOT3, 0.0, 0.0)[j], (-1 / 3, -1 / 3, 2 / 3, 0.0)[j]
            E3_e = (1 - volume_e) / ROOT3
            length_e = w * (n1 * E1_e + n2 * E2_e + n3 * E3_e)
            if elastic:
                x_e, m_e = volume_e / kappa, 0.0
            else:
                d_e = d_y * give * length_e - s / length * (w * (N1 * E1_e + N2 * E2_e) - lean * length_e)
                R1_e, R2_e = volume_e - m * d_e, R2_y * give * length_e - wet * m * d_e
                x_e = (R1_m * R2_e - R2_m * R1_e) / determinant
                m_e = (R2_x * R1_e - R1_x * R2_e) / determinant
            along = p * (y_m * m_e + (give - kept) * length_e)
            Q1_e = Q1_x * x_e + along * n1 + p * kept * w * E1_e
            Q2_e = Q2_x * x_e + along * n2 + p * kept * w * E2_e
            tangent[row, 0, j] = p * x_e + Q1_e / ROOT3 - Q2_e / 3
            tangent[row, 1, j] = p * x_e - Q1_e / ROOT3 - Q2_e / 3
            tangent[row, 2, j] = p * x_e + 2 * Q2_e / 3
            tangent[row, 3, j] = (Q3_x * x_e + along * n3 + p * kept * w * E3_e) / ROOT3
