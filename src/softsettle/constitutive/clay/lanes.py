"""One step of Newton's method for LANES points at once, each in a lane of the processor's vectors.

`load` copies a point into a lane, `improve` steps all lanes, and `store` copies a lane's answer out.
A value stands at FIELD + lane in one flat array, so that the compiler sees that no two overlap.
"""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.clay.batch import (
    HARDENING,
    LARGEST_VERTICAL,
    LAST_COMPACTION,
    LAST_MULTIPLIER,
    LOG_P0,
    Batch,
)
from softsettle.constitutive.clay.deviators import Row
from softsettle.constitutive.clay.equations import (
    INSIDE,
    Constants,
    correction_size,
    flow_at,
    increment_of,
    newton_step,
    residuals_at,
    stress_near,
)
from softsettle.constitutive.clay.parts import Demand, RadialReturn
from softsettle.constitutive.law import DRY_SIDE, PLASTIC_SHEAR, TREATMENT
from softsettle.kernel import inlined

LANES = 16
OLD_STRESS, STRAIN, NEW_STRESS = range(0, 12 * LANES, 4 * LANES)  # four components each
OLD_LOG_P0, OLD_HARDENING, MULTIPLIER, COMPACTION, SHEAR, CORRECTION, ROOM = range(
    12 * LANES, 19 * LANES, LANES
)
NOTICED_DILATION = 1e-5  # a point that dilates by more in a step is marked as on the dry side


@inlined
def load(batch: Batch, row: np.uint64, lane: int) -> None:
    """Put a point's accepted state, its strain and its latest root into a lane."""
    lanes = batch.lanes
    for i in range(4):
        lanes[OLD_STRESS + i * LANES + lane] = batch.stress[row, i]
        lanes[STRAIN + i * LANES + lane] = batch.strain[row, i]
    lanes[OLD_LOG_P0 + lane] = batch.variables[row, LOG_P0]
    lanes[OLD_HARDENING + lane] = batch.variables[row, HARDENING]
    lanes[MULTIPLIER + lane] = batch.new_variables[row, LAST_MULTIPLIER]
    lanes[COMPACTION + lane] = batch.new_variables[row, LAST_COMPACTION]


@inlined
def improve(radial_return: RadialReturn, demand: Demand, clay: Constants, lanes: Floats) -> None:
    """Take one step in every lane. A point whose m would fall below zero starts again as elastic."""
    for lane in range(LANES):
        stress, strain = _read(lanes, OLD_STRESS + lane), _read(lanes, STRAIN + lane)
        step = increment_of(clay, stress, lanes[OLD_LOG_P0 + lane], lanes[OLD_HARDENING + lane], strain)
        m, compaction = lanes[MULTIPLIER + lane], lanes[COMPACTION + lane]
        x = (step.volume - (compaction if m > 0 else 0.0)) / clay.kappa
        flow = flow_at(radial_return, clay, step, x, m)
        at = residuals_at(demand, clay, step, flow, x, m)
        dx, dm = (0.0, 0.0) if m == 0 and at.R2 <= INSIDE else newton_step(at, at.R1, at.R2)
        new, at_xx = stress_near(clay, flow, dx, dm), NEW_STRESS + lane
        lanes[at_xx], lanes[at_xx + LANES], lanes[at_xx + 2 * LANES], lanes[at_xx + 3 * LANES] = new
        lanes[CORRECTION + lane], lanes[SHEAR + lane] = correction_size(flow, m, dx, dm), flow.s

        damping = 1 / abs(dx) if abs(dx) > 1 else 1.0
        x, m = x + damping * dx, m + damping * dm
        lanes[MULTIPLIER + lane] = m if m > 0 else 0.0
        lanes[COMPACTION + lane] = step.volume - clay.kappa * x if m > 0 else 0.0


@inlined
def store(clay: Constants, batch: Batch, row: np.uint64, lane: int) -> bool:
    """Write a lane's stress and state to its point, and say whether the point is solved."""
    lanes, old, new = batch.lanes, batch.variables, batch.new_variables
    for i in range(4):
        batch.new_stress[row, i] = lanes[NEW_STRESS + i * LANES + lane]
    m, compaction = lanes[MULTIPLIER + lane], lanes[COMPACTION + lane]
    new[row, LAST_MULTIPLIER], new[row, LAST_COMPACTION] = m, compaction
    new[row, HARDENING] = lanes[OLD_HARDENING + lane] + max(compaction, m * clay.least_hardening)
    new[row, LARGEST_VERTICAL] = max(old[row, LARGEST_VERTICAL], lanes[NEW_STRESS + LANES + lane])
    new[row, PLASTIC_SHEAR] = old[row, PLASTIC_SHEAR] + m * lanes[SHEAR + lane]
    new[row, TREATMENT] = DRY_SIDE if compaction < -NOTICED_DILATION else old[row, TREATMENT]
    return bool(lanes[CORRECTION + lane] < batch.tolerance)


@inlined
def _read(lanes: Floats, first: int) -> Row:
    return lanes[first], lanes[first + LANES], lanes[first + 2 * LANES], lanes[first + 3 * LANES]
