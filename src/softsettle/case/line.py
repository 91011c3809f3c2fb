"""Lines across a section: straight between breaks, with vertical steps allowed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from softsettle.arrays import Flags, Floats

TOUCHING = 1e-7
"""Points closer than this are the same point, m."""

Side = Literal["left", "right"]
Outline = float | tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class Line:
    """Between `x[i]` and `x[i + 1]` the elevation runs straight from `y[i, 0]` to `y[i, 1]`."""

    x: Floats
    y: Floats

    @classmethod
    def of(cls, level: Outline, extent: tuple[float, float]) -> Line:
        """A level, or a polyline held level beyond its ends, cut to `extent`."""
        points = np.array(level if isinstance(level, tuple) else [(extent[0], level)], dtype=float)
        before = (min(extent[0], points[0, 0]) - 1, points[0, 1])
        after = (max(extent[1], points[-1, 0]) + 1, points[-1, 1])
        x, y = np.vstack([before, points, after]).T
        runs = np.flatnonzero(np.diff(x) > TOUCHING)
        whole = cls(np.append(x[runs], x[-1]), np.column_stack([y[runs], y[runs + 1]]))
        return whole.between(*extent)

    def at(self, x: Floats | float, side: Side = "right") -> Floats:
        """Elevation at `x`; at a step, that on the given side of it."""
        return self._along(np.searchsorted(self.x, x, side) - 1, x)

    def on(self, breaks: Floats) -> Line:
        """The same line, cut at `breaks`, which hold all its own bends."""
        ends = np.array([breaks[:-1], breaks[1:]])
        run = self.x.searchsorted((ends[0] + ends[1]) / 2) - 1
        return Line(breaks, self._along(run, ends).T.copy())

    def between(self, left: float, right: float) -> Line:
        """Its part from x = `left` to `right`."""
        return self.on(merged(np.clip(self.x, left, right)))

    def higher(self, other: Line) -> Line:
        """The upper envelope of the two lines."""
        a, b = aligned(self, other)
        return Line(a.x, np.maximum(a.y, b.y)).simplified()

    def lower(self, other: Line) -> Line:
        """The lower envelope of the two lines."""
        a, b = aligned(self, other)
        return Line(a.x, np.minimum(a.y, b.y)).simplified()

    def simplified(self) -> Line:
        """Without the breaks at which nothing happens."""
        gradient = np.diff(self.y)[:, 0] / np.diff(self.x)
        steps = np.abs(self.y[1:, 0] - self.y[:-1, 1]) > TOUCHING
        bends = np.abs(np.diff(gradient)) > TOUCHING
        kept = np.flatnonzero(np.r_[True, steps | bends, True])
        return Line(self.x[kept], np.column_stack([self.y[kept[:-1], 0], self.y[kept[1:] - 1, 1]]))

    @property
    def points(self) -> Floats:
        """The line as a polyline, with two points at each step."""
        points = np.column_stack([np.repeat(self.x, 2)[1:-1], self.y.ravel()])
        return points[np.r_[True, np.abs(np.diff(points, axis=0)).max(axis=1) > TOUCHING]]

    def _along(self, run: np.ndarray | np.integer, x: Floats | float) -> Floats:
        run = np.minimum(np.maximum(run, 0), len(self.y) - 1)
        start, (first, last) = self.x[run], self.y.T[:, run]
        return np.asarray(first + (x - start) / (self.x[run + 1] - start) * (last - first))


def merged(*breaks: Floats) -> Floats:
    """All the breaks, rising, each once."""
    x = np.sort(np.concatenate(breaks))
    kept = np.concatenate([x[:1], x[1:][x[1:] - x[:-1] > TOUCHING]])
    kept[-1] = x[-1]
    return kept


def aligned(*lines: Line) -> list[Line]:
    """The lines on common breaks, between which none crosses the first."""
    x = merged(*(line.x for line in lines))
    first, *others = (line.on(x) for line in lines)
    more = [crossed for other in others if len(crossed := crossings(first, other))]
    if not more:
        return [first, *others]
    x = merged(x, *more)
    return [line.on(x) for line in lines]


def crossings(a: Line, b: Line) -> Floats:
    """Where two lines on the same breaks cross between them."""
    gap = a.y - b.y
    (run,) = ((np.minimum(*gap.T) < -TOUCHING) & (np.maximum(*gap.T) > TOUCHING)).nonzero()
    return a.x[run] + (a.x[run + 1] - a.x[run]) * gap[run, 0] / (gap[run, 0] - gap[run, 1])


def runs_above(a: Line, b: Line) -> Flags:
    """For each run of two aligned lines, whether `a` lies above `b`."""
    return np.asarray((a.y - b.y).max(axis=1) > 10 * TOUCHING)
