"""The water in the ground: where it stands, and the heads of the layers and the base."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.ground import Ground
from softsettle.case.work import Pairs
from softsettle.io.units import WATER_UNIT_WEIGHT


def first_level(head: float | Pairs) -> float:
    """The level, m, under which the ground is at rest: the only one, or the first of a history."""
    return head[0][1] if isinstance(head, tuple) else head


def level_at_rest(ground: Ground, x: Floats | float) -> Floats | float:
    """The elevation of the water table, m; one number if it is level."""
    if isinstance(ground.water_table, tuple):
        along, levels = np.array(ground.water_table).T
        return np.asarray(np.interp(x, along, levels))
    return ground.water_levels[0]


def hydrostatic(level: Floats | float, y: Floats | float) -> Floats:
    """kPa at elevation `y` in water that stands at `level`; none above it."""
    return np.asarray(WATER_UNIT_WEIGHT * np.maximum(np.subtract(level, y), 0.0))
