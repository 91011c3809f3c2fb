"""What the viewer shows of a plan: a block of its layers, with the settled ground on top."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.errors import InputError
from softsettle.plan.area import grid_within
from softsettle.plan.case import Plan
from softsettle.plan.ground import GroundModel, Profiles
from softsettle.plan.outline import polygon_of
from softsettle.plan.raster import Raster
from softsettle.plan.result import PlanResult
from softsettle.plotting.geometry import round_down
from softsettle.plotting.style import shorten
from softsettle.wording.days import when

MATERIAL = "material"
LABELS = {
    "settlement": "Settlement (m)",
    "residual": "Residual settlement (m)",
    "ready_day": "Ready day",
    MATERIAL: "Layers",
}
_MAPS = {"residual": "residual_m", "ready_day": "ready_day"}
_MOST_POINTS = 40_000
_MOST_EXAGGERATION = 10_000


@dataclass(frozen=True, eq=False)
class PlanView:
    """A result, or only the ground of a plan. Settlement is drawn `exaggeration` times over."""

    plan: Plan
    result: PlanResult | None = None
    exaggeration: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.exaggeration <= _MOST_EXAGGERATION:
            raise InputError(
                f"exaggeration {self.exaggeration:g}: give a factor from 0 to {_MOST_EXAGGERATION:,}"
            )

    @property
    def fields(self) -> list[str]:
        """The names that --field accepts."""
        if self.result is None:
            return [MATERIAL]
        maps = [name for name, column in _MAPS.items() if column in self.result.maps]
        return ["settlement", *maps, MATERIAL]

    @property
    def days(self) -> list[float]:
        """The days that are kept."""
        return [0.0] if self.result is None else list(self.result.days.tolist())

    def choose(self, field: str | None, day: float | None) -> tuple[str, float]:
        """The field and day checked, or their defaults."""
        name = self.fields[0] if field is None else field.strip().lower().replace("-", "_").replace(" ", "_")
        if name not in self.fields:
            raise InputError(f"there is no field {field!r}; here there is {', '.join(self.fields)}")
        if self.result and day is not None:
            self.result.settlement_on(day)
        return name, self.days[-1] if day is None or self.result is None else day

    def values(self, field: str, day: float) -> Floats:
        """The field on that day, at every column of the result."""
        assert self.result
        return self.result.maps[_MAPS[field]] if field in _MAPS else self.result.settlement_on(day)

    def heading(self, field: str, day: float) -> str:
        """The title over the picture."""
        is_timed = self.result is not None and field not in _MAPS
        return f"{LABELS[field]} {when(day, self.plan.time.start)}" if is_timed else LABELS[field]

    @property
    def footnote(self) -> str:
        """The plan's title, and any distortion of the picture."""
        notes = [shorten(self.plan.title, 70)] if self.plan.title else []
        notes += [f"vertical scale x {self.vertical_scale:g}", "seen from the south-west"]
        return "   ·   ".join(notes + [f"settlement x {self.exaggeration:g}"] * (self.exaggeration != 1))

    @cached_property
    def ground(self) -> GroundModel:
        """The ground between the boreholes."""
        return GroundModel(self.plan.boreholes)

    @cached_property
    def vertical_scale(self) -> float:
        """Enough for the layers of a wide site to be seen."""
        width = math.sqrt(polygon_of(self.plan.plan.outline).area)
        return round_down(max(0.3 * width / self.ground.thickness.sum(axis=1).max(), 1.0))

    @cached_property
    def block(self) -> Block:
        """The columns that are drawn: all of them, unless they are very many."""
        site = self.plan.plan
        points = self.result.points if self.result else grid_within(polygon_of(site.outline), site.grid)
        raster, stride = Raster(points, site.grid), math.ceil(math.sqrt(len(points) / _MOST_POINTS))
        index = np.nan_to_num(raster.of(np.arange(len(points))), nan=-1).astype(np.int64)
        index = index[1::stride, 1::stride]
        quads = np.dstack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]).reshape(-1, 4)
        rows, corners = np.unique(quads[(quads >= 0).all(axis=1)], return_inverse=True)
        if not len(rows):
            raise InputError("the site has too few columns to be drawn; use a finer grid")
        return Block(rows, points[rows], corners.reshape(-1, 4), self.ground.at(points[rows]))


@dataclass(frozen=True, eq=False)
class Block:
    """Some `rows` of the map, joined into `quads` of four places each."""

    rows: Ints
    points: Floats
    quads: Ints
    ground: Profiles
