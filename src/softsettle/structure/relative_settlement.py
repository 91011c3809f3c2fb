"""Relative settlement of a beam, after Demura, Ohta & Matsuo (1995).

Spans run between the beam's ends and its inflection points. A span's sag is its largest departure from its
chord, and its relative settlement is sag / (length / 2).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints

IGNORED_SHARE = 0.05
"""A stretch whose curvature stays under this share of the beam's peak makes no span of its own."""
ROUND_OFF_RAD = 1e-8
"""A beam whose peak curvature times its length is less than this is straight."""
_EVERY_DAY = slice(None)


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


class Spans(NamedTuple):
    """The spans of many days, day by day and from left to right. Every day has at least one."""

    day: Ints
    """The row of the `Profile`."""
    start: Floats
    end: Floats
    departure: Floats
    """The sag, m: positive below the chord, and negative above it."""
    at: Floats

    def on(self, day: int) -> list[Span]:
        """Those of one row."""
        rows = np.column_stack(self[1:])[self.day == day].tolist()
        return [Span(start, end, abs(sag), at, sagging=sag > 0) for start, end, sag, at in rows]

    def worst(self) -> tuple[Floats, Floats]:
        """Per day: the largest sag, m, and the largest relative settlement, rad."""
        sag, firsts = np.abs(self.departure), np.flatnonzero(np.diff(self.day, prepend=-1))
        relative = sag / ((self.end - self.start) / 2)
        return np.maximum.reduceat(sag, firsts), np.maximum.reduceat(relative, firsts)


class Profile:
    """Settlement along a beam: between two nodes, the cubic through their settlements and slopes.

    `settlement` and `slope` have a row for each day. A method's `day` is the row for each `x`, or all rows.
    """

    def __init__(self, x: Floats, settlement: Floats, slope: Floats) -> None:
        self.x, length = x, np.diff(x)
        chord, left, right = np.diff(settlement) / length, slope[:, :-1], slope[:, 1:]
        square, cube = (3 * chord - 2 * left - right) / length, (left + right - 2 * chord) / length**2
        self._powers = np.array([settlement[:, :-1], left, square, cube])

    def __call__(self, x: Floats, day: Ints | slice = _EVERY_DAY) -> Floats:
        """The settlement at `x`, m, positive down."""
        along, (constant, linear, square, cube) = self._cubic_at(x, day)
        return constant + along * (linear + along * (square + along * cube))

    def slope(self, x: Floats, day: Ints | slice = _EVERY_DAY) -> Floats:
        """d(settlement)/dx at `x`: positive where the beam goes down to the right."""
        along, (_, linear, square, cube) = self._cubic_at(x, day)
        return linear + along * (2 * square + 3 * along * cube)

    def mean_curvature(self, reach: float) -> Floats:
        """By day and node, 1/m, positive when sagging: over the nearest stretch that is `reach` m long."""
        middle = np.clip(self.x, self.x[0] + reach / 2, self.x[-1] - reach / 2)
        return (self.slope(middle - reach / 2) - self.slope(middle + reach / 2)) / reach

    def largest(self) -> Floats:
        """Per day, the greatest settlement anywhere along it, m, between the nodes too."""
        _, settlement = _extremes(self._powers, np.zeros(1), np.diff(self.x))
        return np.asarray(settlement.max(axis=(0, 2)))

    def spans(self, day: Ints, start: Floats, end: Floats) -> Spans:
        """The stretches from x = `start` to `end`, m, each with its furthest point from its chord."""
        left = self(start, day)
        tilt = (self(end, day) - left) / (end - start)
        # A piece is the part of one element that lies in one span.
        leftmost = np.searchsorted(self.x[1:-1], start, side="right")
        counts = np.searchsorted(self.x[1:-1], end) - leftmost + 1
        span, firsts = np.repeat(np.arange(len(day)), counts), np.cumsum(counts) - counts
        element = np.arange(len(span)) + (leftmost - firsts)[span]
        x, begins = self.x[element], start[span] - self.x[element]
        powers = self._powers.reshape(4, -1).take(day[span] * (len(self.x) - 1) + element, axis=1)
        powers[0] -= left[span] - tilt[span] * begins
        powers[1] -= tilt[span]
        ends = np.minimum(end[span], self.x[element + 1]) - x
        along, departure = _extremes(powers, np.maximum(begins, 0.0), ends)

        size = np.abs(departure).max(axis=0)
        furthest = np.flatnonzero(size == np.maximum.reduceat(size, firsts)[span])
        piece = furthest[np.searchsorted(furthest, firsts)]
        place = np.abs(departure[:, piece]).argmax(axis=0), piece
        return Spans(day, start, end, departure[place], x[piece] + along[place])

    def _cubic_at(self, x: Floats, day: Ints | slice) -> tuple[Floats, Floats]:
        element = np.searchsorted(self.x[1:-1], x)
        return x - self.x[element], self._powers[:, day, element]


def peak_curvature(x: Floats, curvature: Floats) -> Floats:
    """The largest size of the curvature along the last axis; zero where there is only round-off."""
    peak = np.abs(curvature).max(axis=-1)
    return np.where(peak * (x[-1] - x[0]) < ROUND_OFF_RAD, 0.0, peak)


def inflection_points(x: Floats, curvature: Floats) -> tuple[Ints, Floats]:
    """Where the curvature passes from one sign to the other, with at least 5 % of its peak on both sides.

    `curvature` has a row for each day. Each point is given by its row and its x, which lies midway between
    the first and the last zero on the way from one side to the other.
    """
    peak, values = peak_curvature(x, curvature)[:, None], curvature.ravel()
    bent, sign = np.flatnonzero((np.abs(curvature) >= IGNORED_SHARE * peak) & (peak > 0)), np.sign(values)
    turns = np.flatnonzero((np.diff(sign[bent]) != 0) & (np.diff(bent // len(x)) == 0))
    zeros = np.flatnonzero(np.diff(sign))
    before = zeros.take([np.searchsorted(zeros, bent[turns]), np.searchsorted(zeros, bent[turns + 1]) - 1])
    share, (day, node) = values[before] / (values[before] - values[before + 1]), np.divmod(before, len(x))
    return day[0], (x[node] + share * (x[node + 1] - x[node])).mean(axis=0)


def spans(profile: Profile, curvature: Floats) -> Spans:
    """The spans of each day, given the curvature by day and node."""
    x, days = profile.x, np.arange(len(curvature))
    day, points = inflection_points(x, curvature)
    firsts, beyond = np.searchsorted(day, days), np.searchsorted(day, days, side="right")
    found = profile.spans(
        np.insert(day, firsts, days), np.insert(points, firsts, x[0]), np.insert(points, beyond, x[-1])
    )
    is_straight = (peak_curvature(x, curvature) == 0)[found.day]
    found.departure[is_straight], found.at[is_straight] = 0.0, (x[0] + x[-1]) / 2
    return found


def _extremes(powers: Floats, first: Floats, last: Floats) -> tuple[Floats, Floats]:
    """Four places from `first` to `last` along each cubic, which include its extremes; then its values."""
    constant, linear, square, cube = powers
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # This form of the two roots stays exact as `cube` vanishes.
        q = -square - np.copysign(np.sqrt(square * square - 3 * cube * linear), square)
        along = np.stack(np.broadcast_arrays(first, last, q / (3 * cube), linear / q))
    along = np.fmin(np.fmax(along, first), last)
    return along, constant + along * (linear + along * (square + along * cube))
