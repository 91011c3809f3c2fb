"""The curve of strain against log stress: its slopes and the preconsolidation pressure."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from softsettle.arrays import Floats
from softsettle.site.oedometer.specimen import CannotInterpret

STRAIGHT = 0.9
"""Chords at least this steep, as a share of the steepest, belong to the virgin line."""
WEAK_BEND, NO_BEND = 0.5, 0.8
"""The flattest early chord as a share of the virgin slope."""
MIN_CHORD = math.log10(1.3)
"""Between closer stresses, a chord shows mostly scatter."""
METHODS_AGREEMENT = 1.4


@dataclass(frozen=True)
class Line:
    """y = intercept + slope x, in whatever axes a construction is drawn."""

    intercept: float
    slope: float

    @classmethod
    def fitted(cls, x: Floats, y: Floats) -> Line:
        """The line that fits the points best, by least squares in y."""
        slope = float((x - x.mean()) @ (y - y.mean()) / np.sum((x - x.mean()) ** 2))
        return cls.through(float(x.mean()), float(y.mean()), slope)

    @classmethod
    def through(cls, x: float, y: float, slope: float) -> Line:
        """The line of that slope which passes the point (x, y)."""
        return cls(y - slope * x, slope)

    def at(self, x: Floats | float) -> Floats:
        """Its y at `x`."""
        return self.intercept + self.slope * np.asarray(x)

    def meets(self, other: Line) -> float:
        """The x at which the two cross. They must not be parallel."""
        return (other.intercept - self.intercept) / (self.slope - other.slope)


@dataclass(frozen=True)
class Casagrande:
    """The point of greatest curvature, its tangent, and the line halfway between that and the horizontal."""

    log_stress: float
    tangent: Line
    bisector: Line
    sigma_p: float


@dataclass(frozen=True)
class Compression:
    """Lines give strain against log10 of the stress in kPa, so their slopes are Cc/(1 + e0) and the like."""

    virgin: Line
    swelling_ratio: float | None
    """From the unloading steps."""
    recompression: Line | None
    sigma_p: float | None
    """kPa, where the recompression line meets the virgin line."""
    casagrande: Casagrande | None
    warnings: tuple[str, ...]


def interpret_compression(stress: Floats, strain: Floats) -> Compression:
    """From the end of each step, in the order of the test. Stresses are above zero."""
    x, y = _first_loading(np.log10(stress), strain)
    if len(x) < 3:
        raise CannotInterpret(f"it needs three rising loads, and has {len(x)}")
    chords = np.diff(y) / np.diff(x)
    first, last = _steepest_run(chords)
    virgin = Line.fitted(x[first : last + 2], y[first : last + 2])
    swelling = _swelling_ratio(np.log10(stress), strain)
    warnings = []
    if first == len(chords) - 1:
        warnings.append("the curve still steepens at the last load, so Cc and sigma_p may be too low")
    flattest = int(np.argmin(chords[:first])) if first else 0
    if chords[flattest] > NO_BEND * virgin.slope:
        warnings.append(
            f"the curve has no bend, so sigma_p is not found; it may lie below {10 ** x[0]:.3g} kPa"
        )
        return Compression(virgin, swelling, None, None, None, tuple(warnings))
    if chords[flattest] > WEAK_BEND * virgin.slope:
        warnings.append("the bend is weak, as in a disturbed specimen, so sigma_p is uncertain")
    slope = chords[flattest]
    if first == 1:  # the only early chord may straddle the bend
        slope = min(swelling or 0.0, slope)
        warnings.append("only one load lies clearly before the bend, so sigma_p is uncertain")
    recompression = Line.through(x[flattest], y[flattest], float(slope))
    sigma_p = 10 ** recompression.meets(virgin)
    casagrande = _casagrande(x, y, virgin, x[first])
    if max(sigma_p / casagrande.sigma_p, casagrande.sigma_p / sigma_p) > METHODS_AGREEMENT:
        warnings.append(
            f"two lines give sigma_p = {sigma_p:.3g} kPa, but Casagrande gives {casagrande.sigma_p:.3g}"
        )
    if swelling and swelling < slope:
        matching = 10 ** Line.through(x[0], y[0], swelling).meets(virgin)
        if sigma_p > METHODS_AGREEMENT * matching:
            warnings.append(
                "early loading is much steeper than swelling, so the material compresses less than the "
                f"specimen did; sigma_p = {matching:.3g} kPa would match it"
            )
    return Compression(virgin, swelling, recompression, sigma_p, casagrande, tuple(warnings))


def _first_loading(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    kept = [0] if len(x) else []
    for index in range(1, len(x)):
        if x[index] >= x[kept[-1]] + MIN_CHORD and x[index] > x[:index].max():
            kept.append(index)
    return x[kept], y[kept]


def _steepest_run(chords: Floats) -> tuple[int, int]:
    first = last = int(np.argmax(chords))
    if chords[first] <= 1e-6:
        raise CannotInterpret("it does not compress as the load rises")
    straight = chords >= STRAIGHT * chords[first]
    while first > 0 and straight[first - 1]:
        first -= 1
    while last + 1 < len(chords) and straight[last + 1]:
        last += 1
    return first, last


def _swelling_ratio(x: Floats, y: Floats) -> float | None:
    """The slope of the chords of the unloading branches, the longer ones counting for more."""
    branches = [
        list(steps) for falls, steps in groupby(range(len(x) - 1), lambda i: x[i + 1] < x[i]) if falls
    ]
    run = np.array([x[branch[0]] - x[branch[-1] + 1] for branch in branches])
    rise = np.array([y[branch[0]] - y[branch[-1] + 1] for branch in branches])
    return float(run @ rise / (run @ run)) if run @ rise > 0 else None


def _casagrande(x: Floats, y: Floats, virgin: Line, virgin_starts: float) -> Casagrande:
    """Curvature and angles depend on the plot's scale: here the virgin line stands at 45 degrees."""
    from scipy.interpolate import CubicSpline

    curve = CubicSpline(x, y / virgin.slope, bc_type="natural")
    trial = np.linspace(x[0], virgin_starts, 200)
    bend = float(trial[np.argmax(curve(trial, 2) / (1 + curve(trial, 1) ** 2) ** 1.5)])
    strain, angle = float(curve(bend)) * virgin.slope, math.atan(curve(bend, 1))
    tangent = Line.through(bend, strain, math.tan(angle) * virgin.slope)
    bisector = Line.through(bend, strain, math.tan(angle / 2) * virgin.slope)
    return Casagrande(bend, tangent, bisector, 10 ** bisector.meets(virgin))
