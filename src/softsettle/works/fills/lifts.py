"""Thin lifts of one fill share an element row, so that the mesh does not grow with their number.

The row is meshed as one fill. Its weight and stiffness then grow lift by lift, spread over all of it.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.line import TOUCHING, Line, aligned, runs_above
from softsettle.case.model import Case
from softsettle.case.section import Body, Section, fill_name
from softsettle.mesh.mesh import Lift, Region
from softsettle.mesh.smoothing import smoothed
from softsettle.wording.cautions import Caution, numerics
from softsettle.works.fills.table import Fill

FEW_FILLS = 40
"""Up to this many, each has its own rows."""
ELEMENT_ROWS = 20
"""A row is at most the fill's whole height over this, and holds no wait longer than its time over this."""
OF_THE_FILL_UNDER = 1 / 3
"""Nor is it thicker than this share of the fill under it, which keeps the early readings as accurate."""
FINER_IF_WET = 2
"""In fill that consolidates, a row also moves the drained top ahead of time."""
MOST_UNLIKE = 0.1
"""The share of a lift's weight that may lie elsewhere along x than that of the first in its row."""


class JoinedLifts:
    """The `section` to be meshed, in which each element row is one fill."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.section = case.section
        self._rows: dict[int, list[_Shape]] = {}
        self._indices = list(range(len(case.fills)))
        if case.mesh.join_lifts and len(case.fills) > FEW_FILLS:
            self._rows = {one[0].index: one for one in _rows(case, self.section) if len(one) > 1}
        if self._rows:
            joined = {shape.index for row in self._rows.values() for shape in row[1:]}
            self._indices = [index for index in self._indices if index not in joined]
            fills = list(map(self._as_one, self._indices))
            self.section = Section.of(case.ground, fills, case.excavations)
            self._volumes = {shape.index: shape.volume for shape in _shapes(case, fills, self.section)}

    def region_of(self, region: Region) -> Region:
        """The region of a body of the `section`, with its fill's index in the case, and its lifts."""
        if region.fill is None:
            return region
        fill = self._indices[region.fill]
        row = self._rows.get(fill, [])
        lifts = (
            Lift(shape.index, *shape.fill.days, shape.volume / self._volumes[region.fill]) for shape in row
        )
        return replace(region, fill=fill, lifts=tuple(lifts))

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """That lifts were joined, if any were."""
        if not (rows := self._rows.values()):
            return ()
        thickest = max(sum(shape.height for shape in row) for row in rows)
        return (
            numerics(
                "lifts-joined",
                f"{sum(map(len, rows))} thin lifts share {len(rows)} rows of elements, up to {thickest:.2g} "
                "m thick, whose sides leave out steps smaller than a lift. Each lift adds its weight on "
                "its own days, spread over its row, which stiffens as it fills; pictures show a row whole "
                "from its first lift on.",
                "For a row to each lift, set mesh.join_lifts = false.",
            ),
        )

    def _as_one(self, index: int) -> Fill:
        fill = self._case.fills[index]
        name = fill_name(index, fill)
        if not (row := self._rows.get(index)):
            return fill.model_copy(update={"name": name})
        last, top = row[-1], _top_of(row, self._case)
        return fill.model_copy(
            update={
                "name": f"{name} to {fill_name(last.index, last.fill)}",
                "top": tuple(map(tuple, top.tolist())),
                "x": (float(top[0, 0]), float(top[-1, 0])),
                "slope": None,
                "days": (fill.days[0], max(shape.fill.days[1] for shape in row)),
            }
        )


@dataclass(frozen=True, eq=False)
class _Shape:
    """A fill as it is placed."""

    index: int
    fill: Fill
    bottom: Line
    top: Line
    thickness: Line
    left: float
    right: float
    lowest: float
    highest: float
    height: float
    """Its greatest thickness, m."""
    area: float
    volume: float
    """Per metre, or per radian about the axis."""

    @classmethod
    def of(cls, case: Case, index: int, fill: Fill, parts: list[Body]) -> _Shape | None:
        """From its bodies, the lowest first. None if it adds nothing."""
        top, bottom = aligned(parts[-1].top, parts[0].bottom)
        if not (there := runs_above(top, bottom)).any():
            return None
        x, thick = top.x, top.y - bottom.y
        left, right = x[:-1], x[1:]
        area = np.diff(x) @ thick.mean(axis=1)
        moment = np.diff(x) @ (thick[:, 0] * (2 * left + right) + thick[:, 1] * (left + 2 * right)) / 6
        sizes = left[there][0], right[there][-1], bottom.y[there].min(), top.y[there].max(), thick.max(), area
        volume = moment if case.analysis.is_axial else area
        return cls(index, fill, parts[0].bottom, parts[-1].top, Line(x, thick), *map(float, (*sizes, volume)))

    def overlaps(self, other: _Shape) -> bool:
        return min(self.right, other.right) - max(self.left, other.left) > TOUCHING

    def is_like(self, other: _Shape) -> bool:
        """Whether the two are of one soil, go together, and spread their weight alike."""
        if any(one.fill.cut is not None or one.fill.reach_top is not None for one in (self, other)):
            return False
        if (self.fill.material, self.fill.removed) != (other.fill.material, other.fill.removed):
            return False
        a, b = aligned(*(Line(one.thickness.x, one.thickness.y / one.area) for one in (self, other)))
        return bool(np.diff(a.x) @ np.abs(a.y - b.y).mean(axis=1) / 2 <= MOST_UNLIKE)


def _shapes(case: Case, fills: Sequence[Fill], section: Section) -> list[_Shape]:
    """The shapes of the `fills` that drew the section, in the order of their placing."""
    parts: dict[int, list[Body]] = {}
    for body in section.fills:
        parts.setdefault(body.fill or 0, []).append(body)
    return [shape for index, some in parts.items() if (shape := _Shape.of(case, index, fills[index], some))]


def _top_of(row: list[_Shape], case: Case) -> Floats:
    """As a polyline. Each step or ledge that the lifts leave on a side would start a column, so they go."""
    first, last = row[0], row[-1]
    left, right = min(shape.left for shape in row), max(shape.right for shape in row)
    top, bottom = aligned(last.top.between(left, right), first.bottom.between(left, right))
    exact = top.simplified().points
    if len(exact) <= len(first.top.between(left, right).points) + 2:
        return exact
    heights = [shape.height for shape in row]
    thick = np.flatnonzero((top.y - bottom.y).max(axis=1) > 0.9 * min(heights))
    points = last.top.between(top.x[thick[0]], top.x[thick[-1] + 1]).points
    crest = last.fill.x or (left, right)
    points = smoothed(points, max(heights), (crest[0] < points[:, 0]) & (points[:, 0] < crest[1]))
    smooth = Line.of(tuple(map(tuple, points)), (points[0, 0], points[-1, 0]))
    drawn, meshed = Body("", "", bottom, top), Body("", "", bottom.between(*smooth.x[[0, -1]]), smooth)
    loses_a_gauge = any(drawn.holds(*gauge.at) and not meshed.holds(*gauge.at) for gauge in case.gauges)
    return exact if loses_a_gauge else points


def _rows(case: Case, section: Section) -> list[list[_Shape]]:
    """Each fill joins the row that it lies on, if it can. Fills side by side may be built by turns."""
    shapes, events = (
        _shapes(case, case.fills, section),
        sorted(day for work in case.works for day in work.days_at_the_top()),
    )
    longest_wait = np.ptp([fill.days for fill in case.fills]) / ELEMENT_ROWS / case.mesh.refine
    rows: list[list[_Shape]] = []
    uncovered: list[tuple[list[_Shape], float]] = []
    for shape, (under, whole) in zip(shapes, _heights(shapes), strict=True):
        touched = [any(map(shape.overlaps, row)) for row, _ in uncovered]
        below = [entry for entry, is_touched in zip(uncovered, touched, strict=True) if is_touched]
        uncovered = [entry for entry, is_touched in zip(uncovered, touched, strict=True) if not is_touched]
        row, room = below[0] if len(below) == 1 else ([], 0.0)
        day = shape.fill.days[0]
        if not (
            shape.height <= room + TOUCHING
            and day - row[-1].fill.days[1] <= longest_wait
            and bisect_left(events, row[0].fill.days[0]) == bisect_right(events, day)
            and shape.is_like(row[0])
        ):
            finer = FINER_IF_WET if case.materials[shape.fill.material].consolidates else 1
            room = min(whole / ELEMENT_ROWS, under * OF_THE_FILL_UNDER) / (finer * case.mesh.refine)
            rows.append(row := [])
        row.append(shape)
        uncovered.append((row, room - shape.height))
    return rows


def _heights(shapes: list[_Shape]) -> Iterator[tuple[float, float]]:
    """At the middle of each fill, about how much was placed before it, and how much in all, m."""
    left, right, lowest, highest, height = np.array(
        [(shape.left, shape.right, shape.lowest, shape.highest, shape.height) for shape in shapes]
    ).T
    for i, middle in enumerate((left + right) / 2):
        there = (left < middle) & (middle < right)
        floor = lowest[there].min()
        under, whole = height[:i] @ there[:i], height @ there
        yield min(under, highest[i] - height[i] - floor), min(whole, highest[there].max() - floor)
