"""Relative settlement of a beam, after Demura, Ohta & Matsuo (1995).

Spans run between the beam's ends and its inflection points. A span's sag is its largest departure from its
chord, and its relative settlement is sag / (length / 2).
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from softsettle.arrays import Floats

IGNORED_SHARE = 0.05
"""A stretch whose curvature stays under this share of the beam's peak makes no span of its own."""
ROUND_OFF_RAD = 1e-8
"""A beam whose peak curvature times its length is less than this is straight."""


@dataclass(frozen=True)
class Span:
    """A stretch of beam from x = `start` to `end`, which lies `sag` m from its chord at x = `at`."""

    start: float
    end: float
    sag: float
    at: float
    sagging: bool
    """Whether it hangs below its chord; if not, it hogs."""

    @property
    def relative_settlement(self) -> float:
        """The sag over half the span's length, rad. It is never negative."""
        return self.sag / ((self.end - self.start) / 2)


class Profile:
    """Settlement along a beam: between two nodes, the cubic through their settlements and slopes."""

    def __init__(self, x: Floats, settlement: Floats, slope: Floats) -> None:
        self.x = x
        self._length = x[1:] - x[:-1]
        chord = (settlement[1:] - settlement[:-1]) / self._length
        square = (3 * chord - 2 * slope[:-1] - slope[1:]) / self._length
        cube = (slope[:-1] + slope[1:] - 2 * chord) / self._length**2
        self._powers = np.array([settlement[:-1], slope[:-1], square, cube])

    def __call__(self, x: Floats) -> Floats:
        """The settlement at `x`, m, positive down."""
        along, (constant, linear, square, cube) = self._cubic_at(x)
        return constant + along * (linear + along * (square + along * cube))

    def slope(self, x: Floats) -> Floats:
        """d(settlement)/dx at `x`: positive where the beam goes down to the right."""
        along, (_, linear, square, cube) = self._cubic_at(x)
        return linear + along * (2 * square + 3 * along * cube)

    def mean_curvature(self, reach: float) -> Floats:
        """Per node, 1/m, positive when sagging: over the nearest stretch of beam that is `reach` m long."""
        middle = np.clip(self.x, self.x[0] + reach / 2, self.x[-1] - reach / 2)
        return (self.slope(middle - reach / 2) - self.slope(middle + reach / 2)) / reach

    def turning_points(self, slope: float) -> Floats:
        """The nodes and every x with this slope: where the departure from a line of this slope can peak."""
        a, b, c = 3 * self._powers[3], 2 * self._powers[2], self._powers[1] - slope
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2  # stays exact as `a` vanishes
            roots = np.array([q / a, c / q])
        return np.concatenate([self.x, (self.x[:-1] + roots)[(roots > 0) & (roots < self._length)]])

    def largest(self) -> float:
        """The greatest settlement anywhere along it, m, between the nodes too."""
        return float(self(self.turning_points(0.0)).max())

    def span(self, start: float, end: float) -> Span:
        """The stretch from x = `start` to `end`, m, with its furthest point from its chord."""
        left, right = self(np.array([start, end]))
        slope = (right - left) / (end - start)
        x = self.turning_points(slope)
        x = np.append(x[(x > start) & (x < end)], start)
        below_chord = self(x) - left - slope * (x - start)
        worst = np.abs(below_chord).argmax()
        return Span(start, end, abs(float(below_chord[worst])), float(x[worst]), bool(below_chord[worst] > 0))

    def _cubic_at(self, x: Floats) -> tuple[Floats, Floats]:
        element = np.searchsorted(self.x[1:-1], x)
        return x - self.x[element], self._powers[:, element]


def peak_curvature(x: Floats, curvature: Floats) -> Floats:
    """The largest size of the curvature along the last axis; zero where there is only round-off."""
    peak = np.abs(curvature).max(axis=-1)
    return np.where(peak * (x[-1] - x[0]) < ROUND_OFF_RAD, 0.0, peak)


def inflection_points(x: Floats, curvature: Floats) -> list[float]:
    """Where the curvature passes from one sign to the other, with at least 5 % of its peak on both sides."""
    peak = peak_curvature(x, curvature)
    if peak == 0:
        return []
    bent = np.flatnonzero(np.abs(curvature) >= IGNORED_SHARE * peak)
    sagging = curvature[bent] > 0
    gaps = [slice(bent[i], bent[i + 1] + 1) for i in np.flatnonzero(sagging[1:] != sagging[:-1])]
    return [
        (_first_zero(x[gap], curvature[gap]) + _first_zero(x[gap][::-1], curvature[gap][::-1])) / 2
        for gap in gaps
    ]


def spans(profile: Profile, curvature: Floats) -> list[Span]:
    """The spans from left to right, given the curvature at the profile's nodes."""
    start, end = float(profile.x[0]), float(profile.x[-1])
    if peak_curvature(profile.x, curvature) == 0:
        return [Span(start, end, sag=0.0, at=(start + end) / 2, sagging=False)]
    return [profile.span(*ends) for ends in pairwise([start, *inflection_points(profile.x, curvature), end])]


def _first_zero(x: Floats, values: Floats) -> float:
    after = int(np.argmax(values * np.sign(values[0]) <= 0))
    share = values[after - 1] / (values[after - 1] - values[after])
    return float(x[after - 1] + share * (x[after] - x[after - 1]))
