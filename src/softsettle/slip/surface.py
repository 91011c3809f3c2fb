"""One slip surface of any shape, analysed by Spencer's method."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.slip import spencer
from softsettle.slip.search import Circle
from softsettle.slip.section import FAR, SlipSection
from softsettle.slip.sheets import sheet_entry

_CHORDS_OF_A_CIRCLE = 100
MOST_VERTICES = 200
BISHOP_STANDS_IN = "Spencer's equations have no solution on the critical circle, so its factor is Bishop's."


@dataclass(frozen=True, eq=False)
class Surface:
    """A slip surface and its safety factor. `vertices` are rows of (x, y), m, from left to right."""

    safety_factor: float
    vertices: Floats
    interslice_angle: float | None
    """Degrees, positive where the forces between slices dip the way that the mass slides.

    It is None on a circle where Spencer's equations have no solution, and Bishop's factor stands in.
    """

    @property
    def left(self) -> tuple[float, float]:
        """Where its left end meets the ground, m."""
        return float(self.vertices[0, 0]), float(self.vertices[0, 1])

    @property
    def right(self) -> tuple[float, float]:
        """Where its right end meets the ground, m."""
        return float(self.vertices[-1, 0]), float(self.vertices[-1, 1])

    def points(self) -> Floats:
        """The slip surface as a polyline, as a circle gives it."""
        return self.vertices

    def mirrored(self, x: float) -> Surface:
        """Its reflection in the vertical at `x`, m, with the same safety factor."""
        return replace(self, vertices=self.vertices[::-1] * (-1, 1) + (2 * x, 0))

    def summary(self) -> dict[str, object]:
        """Its vertices and ends, m, and its interslice angle, under their keys in summary.json."""
        return {
            "points_m": self.vertices.round(6).tolist(),
            "left_m": list(self.left),
            "right_m": list(self.right),
            "interslice_angle_deg": self.interslice_angle,
        }

    def __str__(self) -> str:
        return (
            f"The surface has its ends at x = {self.left[0]:z.2f} and {self.right[0]:z.2f} m, and goes down "
            f"to a level of {self.vertices[:, 1].min():z.2f} m"
        )


class Spencer:
    """Spencer's method on one section."""

    def __init__(self, section: SlipSection) -> None:
        self.section, self.ground = section, spencer.Ground.of(section)
        strips, bands = section.soil.shape
        self.table = np.empty((MOST_VERTICES + 2 * strips * (bands + 3), spencer.COLUMNS))
        """Room for the slices of one surface."""

    def surface(self, vertices: Floats, least_tilt: float = 0.0) -> Surface | None:
        """A polyline with its factor; None if it leaves the soil, cannot slide or has no solution."""
        factor, tilt, *_ = self._solve(vertices, least_tilt)
        return None if math.isinf(factor) else Surface(factor, vertices, math.degrees(math.atan(tilt)))

    def has_meaning(self, vertices: Floats) -> bool:
        """Whether the solution on a polyline is one that a search would accept."""
        return self._solve(vertices)[2] >= spencer.LEAST_M_ALPHA

    def on_circle(self, circle: Circle) -> Surface:
        """A circle with Spencer's factor, or with its own if Spencer's equations have no solution.

        Moments about its centre all but fix the factor of a circle, so any solution is accepted.
        """
        vertices = circle.points(_CHORDS_OF_A_CIRCLE + 1)
        return self.surface(vertices, -math.inf) or Surface(circle.safety_factor, vertices, None)

    def sense(self, vertices: Floats) -> float:
        """1 if the mass slides to the right, and -1 if to the left."""
        return self._solve(vertices)[3]

    def cut(self, vertices: Floats, widest: float) -> Floats:
        """The table of slices, each within one band and at most `widest`, m. The next call overwrites it."""
        return self.table[: self._solve(vertices, widest=widest)[-1]]

    def slices(self, vertices: Floats, least: int) -> dict[str, Floats]:
        """The columns of slices.csv. Weights are total; the base angle is positive where they drive."""
        points, table = np.array(vertices), np.empty((len(self.table) + least, spencer.COLUMNS))
        total = self.ground._replace(buoyant_level=-FAR)
        width = float(np.ptp(points[:, 0])) / least
        table = table[: spencer.solve(total, points, len(points), 0.0, width, table)[-1]]
        start, end, level, slope, friction = table[:, : spencer.THRUST].T
        return {
            "x_m": points[0, 0] + (start + end) / 2,
            "base_y_m": points[0, 1] + level + slope * (start + end) / 2,
            "width_m": end - start,
            "base_angle_deg": -self.sense(points) * np.degrees(np.arctan(slope)),
            "weight_kN_per_m": table[:, spencer.LOAD],
            "pore_pressure_kPa": table[:, spencer.UPLIFT] / (end - start),
            "c_kPa": table[:, spencer.BOND] / (end - start),
            "phi_deg": np.degrees(np.arctan(friction)),
        }

    def held_by(self, vertices: Floats) -> list[dict[str, Any]]:
        """The sheets that resist on a polyline, as summary.json lists them."""
        points, lengths, found = np.array(vertices), self.section.strips.sheets, []
        *_, sense, rows = self._solve(vertices)
        for i, row in enumerate(self.table[:rows]):
            for length, number in enumerate(lengths[:, -1].astype(int)):
                x, force = spencer.sheet_force(lengths, length, points[0], self.table, rows, i, sense)
                if force > 0:
                    at = points[0] + (x, row[spencer.LEVEL] + row[spencer.SLOPE] * x)
                    found.append(sheet_entry(self.section, number, at.tolist(), force))
        return found

    def _solve(
        self, vertices: Floats, least_tilt: float = 0.0, widest: float = math.inf
    ) -> tuple[float, float, float, float, int]:
        points = np.array(vertices, order="C")
        return spencer.solve(self.ground, points, len(points), least_tilt, widest, self.table)
