"""One load step in time: Taylor's root-time and Casagrande's log-time constructions, and creep."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats
from softsettle.site.oedometer.compression import Line
from softsettle.site.oedometer.specimen import CannotInterpret

TAYLOR_RATIO = 1.15
PARABOLIC = (0.25, 0.6)
"""The degrees of consolidation between which a curve is past bedding and straight against root time."""
PRIMARY_OVER = 3.0
"""Times t90: by then primary consolidation is 99.8 % done."""
MIN_TAIL = 0.3  # tenfold times
S_SHAPE = 0.7
"""The tail is flatter than this share of the steepest slope when the curve has an end of primary."""
MIN_READINGS = 6
_NO_START = "no straight start against root time"


@dataclass(frozen=True)
class RootTime:
    """`early` gives strain against the root of days; its intercept is the corrected zero."""

    early: Line
    t90: float

    @property
    def stretched(self) -> Line:
        """Taylor's second line, 1.15 times as far along root time, which cuts the curve at t90."""
        return Line(self.early.intercept, self.early.slope / TAYLOR_RATIO)

    @property
    def end_of_primary(self) -> float:
        """The strain at full consolidation, scaled up from that at 90 %."""
        return float(self.stretched.at(np.sqrt(self.t90) / 0.9))


@dataclass(frozen=True)
class LogTime:
    """`tangent` gives strain against log10 of days, at the steepest point."""

    tangent: Line
    t50: float
    strain_50: float


def root_time(days: Floats, strain: Floats) -> RootTime:
    """The early line is fitted to a stretch of consolidation that it defines itself, so it is iterated."""
    _check(strain)
    root, tried = np.sqrt(days), set()
    zero, full = strain[0], strain[-1]
    while (stretch := _parabolic_stretch((strain - zero) / (full - zero))) not in tried:
        tried.add(stretch)
        first, end = stretch
        found = _taylor(root, strain, Line.fitted(root[first:end], strain[first:end]), end)
        zero, full = found.early.intercept, found.end_of_primary
    return found


def _check(strain: Floats) -> None:
    if len(strain) < MIN_READINGS:
        raise CannotInterpret(f"fewer than {MIN_READINGS} readings")
    if strain[-1] <= strain[0]:
        raise CannotInterpret("no compression")


def _parabolic_stretch(degree: Floats) -> tuple[int, int]:
    first, end = (int(np.argmax(degree > limit)) for limit in PARABOLIC)
    if end < 3:
        raise CannotInterpret(_NO_START)
    return min(first, end - 3), end


def _taylor(root: Floats, strain: Floats, early: Line, end: int) -> RootTime:
    stretched = RootTime(early, 0.0).stretched
    ahead = np.flatnonzero(strain > stretched.at(root))
    if early.slope <= 0 or not len(ahead) or ahead[-1] < end - 1:
        raise CannotInterpret(_NO_START)
    if ahead[-1] == len(root) - 1:
        raise CannotInterpret("primary consolidation is not over")
    between = np.linspace(root[ahead[-1]], root[ahead[-1] + 1], 200)
    gap = _smooth(root, strain, between) - stretched.at(between)
    return RootTime(early, float(between[np.argmin(np.abs(gap))] ** 2))


def creep_line(days: Floats, strain: Floats, t90: float | None) -> Line:
    """Strain against log10 of days over the last tenfold of time, or as much of it as follows primary.

    Without t90, the curve must at least have passed its steepest point before then.
    """
    _check(strain)
    tail = days >= max(days[-1] / 10, PRIMARY_OVER * (t90 or 0))
    log_days = np.log10(days[tail])
    if len(log_days) < 2 or np.ptp(log_days) < MIN_TAIL:
        raise CannotInterpret("too few readings follow primary consolidation")
    if t90 is None and _steepest(days, strain)[0] > log_days[0] - MIN_TAIL:
        raise CannotInterpret("the curve is still steepening near its end")
    line = Line.fitted(log_days, strain[tail])
    if line.slope <= 0:
        raise CannotInterpret("no creep shows")
    return line


def log_time(days: Floats, strain: Floats, creep: Line) -> LogTime:
    """Casagrande's construction, given the line of `creep` against log10 of days.

    Raises CannotInterpret if the curve has no S-shape or too few early readings.
    """
    _, tangent = _steepest(days, strain)
    if creep.slope > S_SHAPE * tangent.slope:
        raise CannotInterpret("no S-shape against log time")
    x, full = np.log10(days), float(creep.at(tangent.meets(creep)))
    # On a parabola, as much strain lies before t as between t and 4 t.
    later = _smooth(x, strain, np.minimum(x + np.log10(4), x[-1]))
    early = later < strain[0] + 0.5 * (full - strain[0])
    if not early.any():
        raise CannotInterpret("too few early readings for a corrected zero")
    half = (float(np.median(2 * strain[early] - later[early])) + full) / 2
    trial = np.linspace(x[0], x[-1], 5000)
    return LogTime(tangent, float(10 ** trial[np.argmax(_smooth(x, strain, trial) >= half)]), half)


def _steepest(days: Floats, strain: Floats) -> tuple[float, Line]:
    """The log10 of the day on which strain against log time is steepest, and the tangent there."""
    x = np.log10(days)
    reach = min(np.log10(2) / 2, np.ptp(x) / 4)  # a chord over a doubling of time is not led by scatter
    middle = np.linspace(x[0] + reach, x[-1] - reach, 300)
    before, after = _smooth(x, strain, middle - reach), _smooth(x, strain, middle + reach)
    at = int(np.argmax(after - before))
    slope = (after[at] - before[at]) / (2 * reach)
    return float(middle[at]), Line.through(middle[at], (before[at] + after[at]) / 2, float(slope))


def _smooth(x: Floats, y: Floats, at: Floats) -> Floats:
    """Readings taken by hand double in time, and straight lines between them would cut the bend."""
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(x, y)(at)
