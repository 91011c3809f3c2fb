"""The ground and what is done to it: fills, loads and drains."""

from __future__ import annotations

import math
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from softsettle.case.schema import (
    Day,
    Extent,
    Level,
    LevelHistory,
    Period,
    PressureHistory,
    Size,
    Table,
    number_or_list,
)
from softsettle.case.units import Discharge, Length, Number, Stress

Drainage = Literal["drained", "closed"]


class Layer(Table):
    material: str
    bottom: Level


class Ground(Table):
    """`x`, `surface` and `layers` are left out only when a mesh file gives the geometry."""

    x: Extent | None = None
    surface: Level | None = None
    layers: tuple[Layer, ...] = ()
    water_level: Annotated[
        Annotated[Length, Tag("<number>")] | Annotated[LevelHistory, Tag("<list>")],
        Discriminator(number_or_list),
    ]
    base: Drainage
    left: Drainage = "closed"
    right: Drainage = "closed"
    surcharge: Stress = Field(default=0.0, ge=0)


class Fill(Table):
    """Fill up to `top` over whatever lies there. With a mesh file, `name` picks its elements instead."""

    material: str
    name: str | None = None
    x: Extent | None = None
    top: Level | None = None
    slope: Annotated[Number, Field(ge=0)] | None = None
    days: Period
    removed: Period | None = None
    removed_to: Level | None = None
    """Only what lies above this level is removed."""
    reach_top: Day | None = None
    """Enough extra is placed for the fill to stand at `top` on this day, after settlement."""


class Load(Table):
    x: Extent
    pressure: PressureHistory


class Drains(Table):
    """A zone of vertical drains as built: round with `diameter`, or `band = [width, thickness]`."""

    x: Extent
    bottom: Length
    spacing: Size
    pattern: Literal["triangular", "square"]
    diameter: Size | None = None
    band: tuple[Size, Size] | None = None
    smear_diameter: Size | None = None
    smear_ratio: Annotated[Number, Field(ge=1)] | None = None
    discharge: Annotated[Discharge, Field(gt=0)] | None = None
    day: Day = 0.0
    vacuum: PressureHistory | None = None
    membrane: bool = False

    @property
    def drain_diameter(self) -> float:
        """For a band, that of a round drain with the same perimeter (Hansbo 1979), m."""
        return self.diameter or 2 * sum(self.band or ()) / math.pi

    @property
    def cell_diameter(self) -> float:
        """Diameter of the cylinder of soil that one drain serves, m."""
        return self.spacing * (1.05 if self.pattern == "triangular" else 1.128)
