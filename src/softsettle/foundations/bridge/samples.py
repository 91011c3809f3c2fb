"""The random inputs. Every design meets the same ones, so sampling noise hardly disturbs their ranking."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from softsettle.arrays import Floats
from softsettle.foundations.bridge.case import BridgeCase, Factor, Strength

_SOBOL_BITS = 30


@dataclass(frozen=True, eq=False)
class Samples:
    """Per sample, the factor on the design load; and per sample and footing, those on the pile formulas."""

    load: Floats
    axial: Floats
    lateral: Floats
    capacity: Floats

    def under_design_load(self, most: int) -> Samples:
        """The ground of the first samples, up to `most`, with the load at its design value."""
        return Samples(
            np.ones_like(self.load[:most]), self.axial[:most], self.lateral[:most], self.capacity[:most]
        )


def draw(case: BridgeCase) -> Samples:
    """Scrambled Sobol points, seeded by the case."""
    from scipy.stats.qmc import Sobol

    spread, live = case.uncertainty, case.loads.live
    points = Sobol(7, bits=_SOBOL_BITS, seed=spread.seed).random_base2(math.ceil(math.log2(spread.samples)))
    normal = ndtri(points[: spread.samples] + 0.5 / 2**_SOBOL_BITS)  # off zero, where ndtri is infinite
    lateral, axial, load, own = np.split(normal, [2, 4, 5], axis=1)
    capacity = spread.correlation * axial + math.sqrt(1 - spread.correlation**2) * own
    return Samples(
        load=1 - live.share + live.share * live.mean * np.maximum(1 + live.cov * load[:, 0], 0),
        axial=_lognormal(spread.axial, axial),
        lateral=_lognormal(spread.lateral, lateral),
        capacity=_lognormal(spread.capacity, capacity),
    )


def yield_probability(strength: Strength, stress: Floats) -> Floats:
    """The chance that the strength is below each stress: far too small to find by counting samples."""
    median, deviation = _log_moments(strength)
    with np.errstate(divide="ignore"):
        return ndtr(np.log(stress / median) / deviation)


def _lognormal(factor: Factor, normal: Floats) -> Floats:
    median, deviation = _log_moments(factor)
    return median * np.exp(deviation * normal)


def _log_moments(variable: Factor | Strength) -> tuple[float, float]:
    """The median, and the standard deviation of the logarithm."""
    return variable.mean / math.sqrt(1 + variable.cov**2), math.sqrt(math.log1p(variable.cov**2))
