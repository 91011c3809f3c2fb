"""The undrained strength of clay as it consolidates, kPa."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.materials import Clay
from softsettle.case.strength import simple_shear_ratio, strength_exponent
from softsettle.constitutive.clay.batch import HARDENING, LARGEST_VERTICAL, LOG_P0
from softsettle.constitutive.clay.equations import LEAST_PRESSURE
from softsettle.constitutive.law import Points


def undrained_strength(clay: Clay, points: Points) -> Floats:
    """The strength by which slip, bearing and piles are checked, whatever the clay's law.

    With `su_ratio` it follows the vertical effective stress, and the OCR against the largest such stress so
    far. Without, it is that of Sekiguchi & Ohta's surface in simple shear, and follows the void ratio.
    """
    if clay.su_ratio is None:
        return _constants(clay)[0] * equivalent_pressure(clay, points)
    vertical = np.maximum(points.stress[:, 1], LEAST_PRESSURE)
    ocr = np.maximum(points.variables[:, LARGEST_VERTICAL] / vertical, 1.0)
    return np.asarray(clay.su_ratio * vertical * ocr ** strength_exponent(clay))


def equivalent_pressure(clay: Clay, points: Points) -> Floats:
    """The mean stress of normally consolidated clay at rest that has the same void ratio, kPa."""
    (xx, yy, zz, _), variables = points.stress.T, points.variables
    _, plastic_slope, irreversibility = _constants(clay)
    log_yield = variables[:, LOG_P0] + variables[:, HARDENING] / plastic_slope
    log_mean = np.log(np.maximum((xx + yy + zz) / 3, LEAST_PRESSURE))
    return np.asarray(np.exp(log_mean + irreversibility * (log_yield - log_mean)))


@lru_cache(maxsize=64)
def _constants(clay: Clay) -> tuple[float, float, float]:
    """They take longer to find from the clay's keys than the strength of a thousand points does."""
    return simple_shear_ratio(clay), clay.lambda_star - clay.kappa_star, clay.irreversibility
