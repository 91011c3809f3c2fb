"""The implicit stress update of the critical-state clays: the root of `clay_equations` at every point.

Points take turns in a few lanes. One loop evaluates the equations in all lanes, which the processor does
several at a time. Another moves each lane on, or hands it to the next point once its own is solved.
"""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.constitutive.clay_equations import (
    Constants,
    Increment,
    Row,
    cancelling,
    constants_of,
    flow_at,
    increment_of,
    residuals_at,
    stress_near,
    write_tangent,
)
from softsettle.constitutive.law import DRY_SIDE, OWN, PLASTIC_SHEAR, TREATMENT
from softsettle.kernel import inlined, kernel

OWN_VARIABLES = 4
LOG_P0, HARDENING, LAST_MULTIPLIER, LAST_COMPACTION = range(OWN, OWN + OWN_VARIABLES)

PLAIN_ITERATIONS, ALL_ITERATIONS = 16, 2000
# A correction of the stress below this share is the last. It leaves an error of about its square.
NEAR, NEAR_FOR_A_TANGENT = 1e-4, 1e-6

# A value stands at field + lane in one flat array, so that the compiler sees that no two overlap.
LANES = 16
ROW, ITERATION, X, M, X_LOW, X_HIGH, M_LOW, M_HIGH, DX, DM, CORRECTION, R1, R2, R2_M, S, W, STRESS = range(
    0, 17 * LANES, LANES
)
INCREMENT = STRESS + 4 * LANES
ROOM = INCREMENT + 11 * LANES
IDLE = -1.0  # as a lane's row


@kernel
def update_clay(
    law: tuple[float, ...],
    rows: Ints,
    stress: Floats,
    variables: Floats,
    strain: Floats,
    day: float,
    length: float,
    new_stress: Floats,
    new_variables: Floats,
    tangent: Floats,
    lanes: Floats,
) -> None:
    """`Law.update` for a clay. Each point starts from the root that `new_variables` holds from before.

    `lanes` is ROOM values, all IDLE.
    """
    clay, taken, finished = constants_of(law, day, length), 0, 0
    near = NEAR_FOR_A_TANGENT if len(tangent) else NEAR
    while finished < len(rows):
        for lane in range(LANES):
            if lanes[ROW + lane] == IDLE and taken < len(rows):
                row = np.uint64(rows[taken])
                _begin(
                    clay, _increment(clay, row, stress, variables, strain), row, new_variables, lanes, lane
                )
                taken += 1
        for lane in range(LANES):
            _evaluate(clay, lanes, lane)
        for lane in range(LANES):
            if lanes[ROW + lane] == IDLE:
                continue
            solved = lanes[CORRECTION + lane] < near and lanes[M + lane] + lanes[DM + lane] >= 0
            if solved or lanes[ITERATION + lane] == ALL_ITERATIONS:
                _finish(clay, lanes, lane, solved, variables, new_stress, new_variables)
                finished += 1
            else:
                _move_on(clay, lanes, lane)

    for index in range(len(rows) if len(tangent) else 0):
        row = np.uint64(rows[index])
        step = _increment(clay, row, stress, variables, strain)
        write_tangent(clay, step, *_last_root(clay, step, row, new_variables), tangent[row])


@inlined
def _begin(
    clay: Constants, step: Increment, row: np.uint64, new_variables: Floats, lanes: Floats, lane: int
) -> None:
    p_old, log_p_over_p0, ratio, hardening, volume, shear, f_old = step
    for i, value in enumerate((p_old, log_p_over_p0, *ratio, hardening, volume, *shear, f_old)):
        lanes[INCREMENT + i * LANES + lane] = value
    lanes[X + lane], lanes[M + lane] = _last_root(clay, step, row, new_variables)
    lanes[ROW + lane], lanes[ITERATION + lane] = np.int64(row), 0.0


@inlined
def _evaluate(clay: Constants, lanes: Floats, lane: int) -> None:
    """The equations at the lane's x and m, Newton's correction of those, and the stress after that."""
    step, x, m = _increment_in(lanes, lane), lanes[X + lane], lanes[M + lane]
    flow = flow_at(clay, step, x, m)
    at = residuals_at(clay, step, flow, x, m)
    elastic = m == 0 and at.R2 <= 1e-15 and lanes[ITERATION + lane] <= PLAIN_ITERATIONS
    dx, dm = (0.0, 0.0) if elastic else cancelling(at, at.R1, at.R2)
    lanes[DX + lane], lanes[DM + lane] = dx, dm
    lanes[CORRECTION + lane] = abs(dx) + abs(flow.w * dm) * flow.give
    lanes[R1 + lane], lanes[R2 + lane], lanes[R2_M + lane] = at.R1, at.R2, at.R2_m
    lanes[S + lane], lanes[W + lane] = flow.s, flow.w
    xx, yy, zz, xy = stress_near(clay, flow, dx, dm)
    at_stress = STRESS + lane
    lanes[at_stress], lanes[at_stress + LANES] = xx, yy
    lanes[at_stress + 2 * LANES], lanes[at_stress + 3 * LANES] = zz, xy


@inlined
def _move_on(clay: Constants, lanes: Floats, lane: int) -> None:
    """By Newton's method.

    If that is slow to settle, the surface gives m for each x and the volume gives x, each inside a bracket.
    """
    x, m, dx = lanes[X + lane], lanes[M + lane], lanes[DX + lane]
    lanes[ITERATION + lane] = iteration = lanes[ITERATION + lane] + 1
    if iteration <= PLAIN_ITERATIONS:
        damping = 1.0 if abs(dx) <= 1 else 1 / abs(dx)
        x, m = x + damping * dx, m + damping * lanes[DM + lane]
        if iteration == PLAIN_ITERATIONS or not m > 0:
            x, m = _increment_in(lanes, lane).volume / clay.kappa, 0.0
            lanes[X_LOW + lane], lanes[X_HIGH + lane] = -np.inf, np.inf
            lanes[M_LOW + lane], lanes[M_HIGH + lane] = 0.0, np.inf
    else:
        excess, dm = lanes[R2 + lane], -lanes[R2 + lane] / lanes[R2_M + lane]
        inside = m == 0 and excess <= 1e-15
        if not inside and abs(dm) > 1e-12 and lanes[M_HIGH + lane] - lanes[M_LOW + lane] > 1e-14:
            lanes[(M_LOW if excess > 0 else M_HIGH) + lane] = m
            m = _within(m, m + dm, lanes[M_LOW + lane], lanes[M_HIGH + lane], 3 * m + 1 / lanes[W + lane])
        else:
            lanes[(X_LOW if lanes[R1 + lane] > 0 else X_HIGH) + lane] = x
            x = _within(x, x + dx, lanes[X_LOW + lane], lanes[X_HIGH + lane], 1.0)
            m, lanes[M_LOW + lane], lanes[M_HIGH + lane] = 0.0, 0.0, np.inf
    lanes[X + lane], lanes[M + lane] = x, m


@inlined
def _finish(
    clay: Constants,
    lanes: Floats,
    lane: int,
    solved: bool,
    variables: Floats,
    new_stress: Floats,
    new_variables: Floats,
) -> None:
    row, step = np.uint64(np.int64(lanes[ROW + lane])), _increment_in(lanes, lane)
    for i in range(4):
        new_stress[row, i] = lanes[STRESS + i * LANES + lane] if solved else np.nan
    x, m = lanes[X + lane] + lanes[DX + lane], lanes[M + lane] + lanes[DM + lane]
    compaction = step.volume - clay.kappa * x if solved and m > 0 else 0.0
    new_variables[row, LAST_MULTIPLIER] = m if solved else 0.0
    new_variables[row, LAST_COMPACTION] = compaction
    new_variables[row, HARDENING] = step.hardening + max(compaction, m * clay.least_hardening)
    new_variables[row, PLASTIC_SHEAR] = variables[row, PLASTIC_SHEAR] + m * lanes[S + lane]
    new_variables[row, TREATMENT] = DRY_SIDE if compaction < -1e-5 else variables[row, TREATMENT]
    lanes[ROW + lane] = IDLE


@inlined
def _last_root(
    clay: Constants, step: Increment, row: np.uint64, new_variables: Floats
) -> tuple[float, float]:
    """x and m, had the point compacted as much as at its last update."""
    m, compaction = new_variables[row, LAST_MULTIPLIER], new_variables[row, LAST_COMPACTION]
    return ((step.volume - compaction) / clay.kappa, m) if m > 0 else (step.volume / clay.kappa, 0.0)


@inlined
def _increment(
    clay: Constants, row: np.uint64, stress: Floats, variables: Floats, strain: Floats
) -> Increment:
    return increment_of(
        clay, _row_of(stress, row), variables[row, LOG_P0], variables[row, HARDENING], _row_of(strain, row)
    )


@inlined
def _increment_in(lanes: Floats, lane: int) -> Increment:
    first = INCREMENT + lane
    ratio = lanes[first + 2 * LANES], lanes[first + 3 * LANES], lanes[first + 4 * LANES]
    shear = lanes[first + 7 * LANES], lanes[first + 8 * LANES], lanes[first + 9 * LANES]
    hardening, volume, f_old = lanes[first + 5 * LANES], lanes[first + 6 * LANES], lanes[first + 10 * LANES]
    return Increment(lanes[first], lanes[first + LANES], ratio, hardening, volume, shear, f_old)


@inlined
def _row_of(values: Floats, row: np.uint64) -> Row:
    return values[row, 0], values[row, 1], values[row, 2], values[row, 3]


@inlined
def _within(last: float, guess: float, low: float, high: float, stride: float) -> float:
    """Newton's `guess` if it is safe; else the bracket's middle, or a stride out of a half-open one."""
    if low == -np.inf:
        return guess if high - stride < guess < high else high - stride
    if high == np.inf:
        return guess if low < guess < low + stride else low + stride
    return guess if low < guess < high and abs(guess - last) < (high - low) / 2 else (low + high) / 2
