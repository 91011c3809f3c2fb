"""The geometry of a job: where each layer and fill lies, and what is on top on a given day."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.ground import Fill, Ground
from softsettle.case.line import TOUCHING, Line, aligned, merged, runs_above

ON_OUTLINE = 1e-6
"""A point this near a body counts as in it, m."""


@dataclass(frozen=True, eq=False)
class Body:
    """A layer, a fill, or the kept or removed part of a fill. Where it is absent, `top` equals `bottom`."""

    name: str
    material: str
    bottom: Line
    top: Line
    fill: int | None = None
    """Index into `case.fills`; None for the ground."""
    placed: tuple[float, float] | None = None
    removed: tuple[float, float] | None = None

    @property
    def area(self) -> float:
        """Between its top and its bottom, m2."""
        top, bottom = aligned(self.top, self.bottom)
        return float(np.diff(top.x) @ (top.y - bottom.y).mean(axis=1))

    @property
    def is_empty(self) -> bool:
        """Whether it has no thickness anywhere."""
        return not runs_above(*aligned(self.top, self.bottom)).any()

    def is_there(self, day: float) -> bool:
        """From the first day of placing until the last day of removal, on which it is gone."""
        born = self.placed is None or self.placed[0] <= day
        return born and (self.removed is None or day < self.removed[1])

    def holds(self, x: float, y: float) -> bool:
        """Whether the point is in the body or on its outline."""
        top, bottom = aligned(self.top, self.bottom)
        near = (top.x[:-1] - ON_OUTLINE <= x) & (x <= top.x[1:] + ON_OUTLINE) & runs_above(top, bottom)
        share = np.clip((x - top.x[:-1]) / np.diff(top.x), 0, 1)
        high, low = (line.y[:, 0] + share * np.diff(line.y)[:, 0] for line in (top, bottom))
        return bool((near & (low - ON_OUTLINE <= y) & (y <= high + ON_OUTLINE)).any())

    def rests_on(self, other: Body) -> bool:
        """Whether its bottom lies on the other's top along a stretch where both have thickness."""
        bottom, top, its_top, its_bottom = aligned(self.bottom, self.top, other.top, other.bottom)
        touching = np.abs(bottom.y - its_top.y).max(axis=1) < ON_OUTLINE
        return bool((touching & runs_above(top, bottom) & runs_above(its_top, its_bottom)).any())


@dataclass(frozen=True, eq=False)
class Section:
    """One body per layer, top down, then the fills as they are placed. A body may be empty."""

    extent: tuple[float, float]
    surface: Line
    layers: tuple[Body, ...]
    fills: tuple[Body, ...] = ()

    @classmethod
    def of(cls, ground: Ground, fills: Sequence[Fill] = ()) -> Section:
        """Fills are placed in the order of their first days, and in the given order on the same day."""
        if ground.x is None or ground.surface is None:
            raise ValueError("a section needs the ground's x, surface and layers")
        surface = Line.of(ground.surface, ground.x).simplified()
        section = cls(ground.x, surface, _layers(ground, surface, ground.x))
        top, last_day = surface, 0.0
        for index, fill in sorted(enumerate(fills), key=lambda item: item[1].days[0]):
            day = fill.days[0]
            if any(body.removed and last_day <= body.removed[1] <= day for body in section.fills):
                top = section.top_on(day)
            bodies = _fill_bodies(index, fill, top, ground.x)
            section = replace(section, fills=section.fills + bodies)
            top, last_day = bodies[-1].top, day
        return section

    @property
    def bodies(self) -> tuple[Body, ...]:
        """The layers from the top down, then the fills in the order of the case."""
        return self.layers + self.fills

    @property
    def base(self) -> Line:
        """The bottom of the lowest layer."""
        return self.layers[-1].bottom

    def top_on(self, day: float) -> Line:
        """The top of the ground and of the fills that are there on `day`, before any settlement."""
        return self._top_of(body for body in self.fills if body.is_there(day))

    def bodies_at(self, x: float, y: float, day: float | None = None) -> list[Body]:
        """What lies at a point on `day`, or on any day. A point on a boundary is in both bodies."""
        return [body for body in self.bodies if (day is None or body.is_there(day)) and body.holds(x, y)]

    def undermined(self) -> list[tuple[Body, Body]]:
        """Pairs (upper, lower) of fills in which the lower is taken away from under the upper."""
        return [
            (upper, lower)
            for i, lower in enumerate(self.fills)
            if lower.removed
            for upper in self.fills[i + 1 :]
            if upper.placed and upper.placed[0] < lower.removed[1]
            if upper.is_there(lower.removed[1]) and upper.rests_on(lower)
        ]

    def _top_of(self, bodies: Iterable[Body]) -> Line:
        lines = [line for body in bodies for line in (body.top, body.bottom)]
        x = merged(self.surface.x, *(line.x for line in lines))
        y = self.surface.on(x).y
        for top, bottom in zip(lines[::2], lines[1::2], strict=True):
            top = top.on(x)
            y = np.where(runs_above(top, bottom.on(x))[:, None], top.y, y)
        return Line(x, y).simplified()


def fill_name(index: int, fill: Fill) -> str:
    """The fill's own name, or else "fill 1" for index 0, and so on."""
    return fill.name or f"fill {index + 1}"


def _layers(ground: Ground, surface: Line, extent: tuple[float, float]) -> tuple[Body, ...]:
    """A bottom that rises above the surface is cut off there: the layer under it outcrops."""
    bodies = []
    top = surface
    for layer in ground.layers:
        bottom = Line.of(layer.bottom, extent).lower(top)
        bodies.append(Body(layer.material, layer.material, bottom, top))
        top = bottom
    return tuple(bodies)


def _fill_bodies(index: int, fill: Fill, below: Line, extent: tuple[float, float]) -> tuple[Body, ...]:
    top = _fill_top(fill, below, extent)
    whole = Body(fill_name(index, fill), fill.material, below, top, index, fill.days, fill.removed)
    if fill.removed is None or fill.removed_to is None:
        return (whole,)
    cut = Line.of(fill.removed_to, extent).lower(top).higher(below)
    kept = replace(whole, top=cut, removed=None)
    taken = replace(whole, name=f"{whole.name}, removed part", bottom=cut)
    return tuple(part for part in (kept, taken) if not part.is_empty) or (whole,)


def _fill_top(fill: Fill, below: Line, extent: tuple[float, float]) -> Line:
    """The top of the fill where there is any, and `below` elsewhere."""
    if fill.top is None:
        raise ValueError("a fill needs its top")
    crest = fill.x or extent
    line = Line.of(fill.top, crest)
    if fill.slope:
        run = max(extent[1], crest[1]) - min(extent[0], crest[0])
        points = line.points
        feet = points[[0, -1]] + [(-run, -run / fill.slope), (run, -run / fill.slope)]
        line = Line.of(tuple((x, y) for x, y in np.vstack([feet[0], points, feet[1]])), extent)
    else:
        line = Line.of(fill.top, extent)
    top, under = aligned(line.on(merged(line.x, np.clip(crest, *extent))), below)
    middle = (top.x[:-1] + top.x[1:]) / 2
    covered = (crest[0] < middle) & (middle < crest[1])
    if fill.slope:
        gap = top.y - under.y
        left, right = middle < crest[0], middle > crest[1]
        covered[left] = _until_it_lands(gap[left][::-1, ::-1])[::-1]
        covered[right] = _until_it_lands(gap[right])
    return Line(top.x, np.where(covered[:, None], np.maximum(top.y, under.y), under.y)).simplified()


def _until_it_lands(gap: Floats) -> np.ndarray:
    """Which runs of a slope, listed outward from the crest, come before it first meets what is below."""
    return np.logical_and.accumulate(gap.ravel() > 10 * TOUCHING)[::2]
