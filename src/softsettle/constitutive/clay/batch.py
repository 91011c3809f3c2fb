"""The points that one call of the stress update works on, and the state variables of a clay."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.constitutive.clay.equations import Constants, Increment, increment_of
from softsettle.constitutive.law import OWN
from softsettle.kernel import inlined

OWN_VARIABLES = 5
LOG_P0, HARDENING, LARGEST_VERTICAL, LAST_MULTIPLIER, LAST_COMPACTION = range(OWN, OWN + OWN_VARIABLES)
"""LARGEST_VERTICAL is the greatest vertical effective stress so far, or the preconsolidation pressure, kPa.
The last two are the latest root, as m and the plastic volume strain m d. The next search starts from it."""


class Batch(NamedTuple):
    """The arguments of `Law.update`, and room to work in."""

    rows: Ints
    stress: Floats
    variables: Floats
    strain: Floats
    new_stress: Floats
    new_variables: Floats
    tangent: Floats
    tolerance: float  # a correction of the stress below this share is a point's last
    unsolved: Ints  # a copy of `rows`, which is overwritten
    lanes: Floats  # `lanes.ROOM` zeros


@inlined
def increment_in(clay: Constants, batch: Batch, row: np.uint64) -> Increment:
    """The step of the point in that row. An unsigned `row` spares the test for a negative index."""
    log_p0, hardening = batch.variables[row, LOG_P0], batch.variables[row, HARDENING]
    old, change = batch.stress, batch.strain
    stress = old[row, 0], old[row, 1], old[row, 2], old[row, 3]
    strain = change[row, 0], change[row, 1], change[row, 2], change[row, 3]
    return increment_of(clay, stress, log_p0, hardening, strain)
