"""The search for the critical surface of any shape, by Spencer's method. It has no random part."""

from __future__ import annotations

import math
from bisect import insort
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.slip import polylines, spencer
from softsettle.slip.kernels import ARC, BASE
from softsettle.slip.search import QUICK, THOROUGH, Circle, CircleSearch, Effort, Span
from softsettle.slip.strength import soil_at, strength_at
from softsettle.slip.surface import Spencer, Surface
from softsettle.slip.wedges import VERTICES, along, along_weak_levels, soil_floors, weak_floors, wedges

LEAST_BOWL = 2.28
"""The least area of the part of a mass below its lower end, over the square of that part's depth.

A narrower bowl cannot move without shearing the soil inside it, which Spencer's method does not charge for:
under a strip load, a V fails at 4 c where the exact load is 5.14 c. This ratio is fitted to that load.
"""
_BOWL_BY_FRICTION = (7.0, 1.3, LEAST_BOWL)
"""That ratio as a polynomial in the mobilised tan phi under the bowl, fitted to Prandtl's (1920) loads."""
_BOWL_BY_RISE = 0.45
"""It grows by up to this as one end rises above the other by the bowl's depth.

This is fitted to the slope in uniform clay of Griffiths & Lane (1999).
"""


@dataclass(frozen=True)
class SurfaceEffort:
    """How many surfaces a search starts from, and how far it follows them."""

    circles: Effort
    floors: int
    """The most weak layers to lay wedges on."""
    starts: int
    """The distinct circles to start from. Each weak layer adds half as many wedges."""
    rounds: tuple[tuple[int, int, float, int], ...]
    """For each round of descents: the surfaces kept, their vertices, the first step and the sweeps."""


BRISK = SurfaceEffort(
    QUICK, 4, 6, ((18, 6, 0.04, 2), (6, 8, 0.03, 5), (2, 12, 0.015, 6), (1, 18, 0.01, 5), (1, 18, 0.005, 2))
)
CAREFUL = SurfaceEffort(
    THOROUGH,
    12,
    16,
    ((40, 6, 0.04, 3), (12, 8, 0.03, 8), (4, 12, 0.02, 10), (2, 18, 0.01, 12), (1, 24, 0.005, 8)),
)


class SurfaceSearch:
    """Polylines that are concave upward, within the limits of a search for `circles` by Bishop's method."""

    def __init__(self, circles: CircleSearch) -> None:
        self._circles, self._section = circles, circles.slicer.section
        self.method = Spencer(self._section)
        self.analysed = 0
        """The number of polylines analysed so far."""

    def critical(
        self, effort: SurfaceEffort, middles: Span | None = None
    ) -> tuple[Circle | None, Surface | None]:
        """The critical circle, and the surface of lowest factor, which may be that circle."""
        chords = self._circles.chords(effort.circles, middles)
        scanned = self._circles.scan(effort.circles, chords)
        trials = self._circles.follow(scanned, effort.circles)
        circle = self._circles.circle(trials)
        shapes, floors = self._starts(effort, np.vstack([trials[:1], scanned]), chords)
        factor = circle.safety_factor if circle else 1.0
        for number, (kept, vertices, size, sweeps) in enumerate(effort.rounds):
            if not len(shapes):
                break
            shapes, floors = shapes[:kept], floors[:kept]
            if number == 1:
                more = along_weak_levels(self._section, shapes[0])
                shapes, floors = np.concatenate([shapes, more]), np.append(floors, np.full(len(more), BASE))
            if vertices > shapes.shape[1] - 1:
                shapes = np.array([self._refined(shape, vertices) for shape in shapes])
            if number >= len(effort.rounds) - 2:
                floors = np.full_like(floors, BASE)
            bowls = self._least_bowls(shapes, factor)
            shapes, floors, factors = self._descend(shapes, floors, bowls, size, sweeps)
            factor = factors.min(initial=math.inf)
            chosen = _distinct(shapes, len(shapes), 0.03)
            shapes, floors = shapes[chosen], floors[chosen]
        found = [self.method.surface(shape[:-1]) for shape in shapes[:1]]
        found += [self.method.on_circle(circle)] if circle else []
        return circle, min(filter(None, found), key=lambda surface: surface.safety_factor, default=None)

    def factor_below(self, threshold: float, vertices: Floats) -> float:
        """The factor of a given polyline; infinite unless it is admissible and below `threshold`."""
        surface = self.method.surface(vertices)
        if surface is None or surface.safety_factor >= threshold or not self.method.has_meaning(vertices):
            return math.inf
        _, depth, area = polylines.bowl(np.array(vertices), len(vertices))
        least = self._least_bowls(np.vstack([vertices, vertices[:1]])[None], surface.safety_factor)[0]
        return surface.safety_factor if area >= 0.99 * least * depth**2 else math.inf

    def _starts(self, effort: SurfaceEffort, arcs: Floats, chords: Floats) -> tuple[Floats, Ints]:
        """The best shapes of each family in turn, and for each the line that it must keep above."""
        surface = self._circles.outline.surface
        left, right, xc, yc, radius = arcs[:, ARC:].T
        first, last = np.arcsin((np.array([left - xc, right - xc]) / radius).clip(-1, 1))
        angles = np.linspace(first, last, VERTICES)
        points = np.array([xc + radius * np.sin(angles), yc - radius * np.cos(angles)]).T
        inscribed = np.concatenate([points, arcs[:, None, :2]], axis=1)
        picked = _distinct(inscribed, effort.starts, 0.15)
        families: list[tuple[Floats, Ints]] = [(inscribed[picked], np.full(len(picked), BASE))]
        tried = [
            (wedges(surface, chords, line), number)
            for number, line in weak_floors(self._section, effort.floors)
        ]
        tried += [(along(surface, line), BASE) for line in soil_floors(self._section)]
        for shapes, floor in tried:
            floors, bowls = np.full(len(shapes), floor), np.full(len(shapes), LEAST_BOWL)
            shapes, floors, _ = self._descend(shapes, floors, bowls, 0.0, 0)
            picked = _distinct(shapes, effort.starts // 2, 0.3)
            families.append((shapes[picked], floors[picked]))
        order = np.argsort(np.concatenate([np.arange(len(floors)) for _, floors in families]), kind="stable")
        shapes, floors = (np.concatenate(parts)[order] for parts in zip(*families, strict=True))
        return shapes, floors

    def _descend(
        self, shapes: Floats, floors: Ints, bowls: Floats, size: float, sweeps: int
    ) -> tuple[Floats, Ints, Floats]:
        """The shapes and their floors after moving downhill, lowest factor first, less those rejected."""
        shapes, factors, method = shapes.copy(), np.empty(len(shapes)), self.method
        settings, rows = (shapes, floors, bowls, size, sweeps, method.table, factors), shapes.shape[1]
        room = *np.empty((2, rows, 2)), np.empty((rows - 1) * polylines.MOVES)
        self.analysed += polylines.descend(method.ground, self._circles.outline, *settings, *room)
        order = np.argsort(factors, kind="stable")[: np.isfinite(factors).sum()]
        return shapes[order], floors[order], factors[order]

    def _least_bowls(self, shapes: Floats, factor: float) -> Floats:
        """The least ratio for each shape, from the mean friction under its bowl at about this `factor`."""
        start, sides = shapes[:, :-2, None], np.diff(shapes[:, :-1], axis=1)[:, :, None]
        x, y = np.moveaxis(start + sides * (np.arange(8)[:, None] + 0.5) / 8, -1, 0)
        weights = sides[..., 0] * np.maximum(shapes[:, [0, -2], 1].min(axis=1)[:, None, None] - y, 0)
        friction = soil_at(self._section, x.ravel(), y.ravel())[1].reshape(x.shape)
        mean = (weights * friction).sum(axis=(1, 2)) / np.maximum(weights.sum(axis=(1, 2)), 1e-12)
        ends = shapes[:, [0, -2], 1]
        rise = np.ptp(ends, axis=1) / np.maximum(ends.min(axis=1) - shapes[:, :-1, 1].min(axis=1), 1e-9)
        return np.asarray(
            np.polyval(_BOWL_BY_FRICTION, mean / max(factor, 1.0)) + _BOWL_BY_RISE * rise.clip(0, 1)
        )

    def _refined(self, shape: Floats, vertices: int) -> Floats:
        """The same surface with more vertices: where the strength jumps, then in the longest sides."""
        x, y = shape[:-1].T
        width = x[-1] - x[0]
        edges = x[0] + self.method.cut(shape[:-1], width)[1:, spencer.START]
        sides = np.add.outer((-1e-4, 1e-4), edges).ravel()
        before, after = strength_at(self._section, sides, np.interp(sides, x, y)).reshape(2, -1)
        with np.errstate(invalid="ignore"):
            jumps = np.abs(after - before) / (after + before)
        kept = x.tolist()
        for edge in edges[np.argsort(-jumps)[: (jumps > 0.15).sum()]].tolist():
            if len(kept) < vertices and min(abs(edge - other) for other in kept) > 0.01 * width:
                insort(kept, edge)
        points = list(zip(kept, np.interp(kept, x, y).tolist(), strict=True))
        while len(points) < vertices:
            a, b = max(
                pairwise(points), key=lambda side: (side[1][0] - side[0][0] > 0.004 * width, math.dist(*side))
            )
            insort(points, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2))
        return np.array([*points, shape[-1]])


def _distinct(shapes: Floats, count: int, apart: float) -> list[int]:
    """The first `count` shapes whose ends and depth differ from earlier ones by `apart` times the width."""
    marks = np.column_stack([shapes[:, -1], 3 * shapes[:, :-1, 1].min(axis=1)])
    left, chosen = np.arange(len(shapes)), list[int]()
    while len(left) and len(chosen) < count:
        chosen.append(int(left[0]))
        first, left = marks[left[0]], left[1:]
        left = left[np.abs(marks[left] - first).sum(axis=1) > apart * (first[1] - first[0])]
    return chosen
