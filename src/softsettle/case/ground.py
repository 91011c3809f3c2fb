"""The ground and what is done to it: fills, loads and drains."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_LAYERS
from softsettle.io.schema import (
    IN_METRES,
    Day,
    Extent,
    Level,
    LevelHistory,
    Name,
    Period,
    PressureHistory,
    Size,
    Table,
    number_or_list,
)
from softsettle.io.units import Discharge, Length, Number, Stress

Drainage = Literal["drained", "closed"]

ATMOSPHERE = 101.325  # kPa
_IN_METRES = IN_METRES.format("50 mm")


class Layer(Table):
    """One of `ground.layers`: a material, from the layer above down to the elevation `bottom`, m."""

    material: str
    bottom: Level


class Ground(Table):
    """`x`, `surface` and `layers` are left out only when a mesh file gives the geometry."""

    x: Extent | None = None
    surface: Level | None = None
    layers: tuple[Layer, ...] = Field(default=(), max_length=MAX_LAYERS)
    water_level: Annotated[
        Annotated[Length, Tag("<number>")] | Annotated[LevelHistory, Tag("<list>")],
        Discriminator(number_or_list),
    ]
    base: Drainage
    left: Drainage = "closed"
    right: Drainage = "closed"
    surcharge: Stress = Field(default=0.0, ge=0)

    @property
    def water_levels(self) -> tuple[float, ...]:
        """Every water level that is given, beginning with that of the ground at rest, m."""
        water = self.water_level
        return tuple(level for _, level in water) if isinstance(water, tuple) else (water,)

    @property
    def water_falls(self) -> bool:
        """Whether the water level is ever lowered."""
        return isinstance(self.water_level, tuple) and any(b < a for a, b in pairwise(self.water_levels))


class Fill(Table):
    """Fill up to `top` over whatever lies there. With a mesh file, `name` picks its elements instead."""

    material: str
    name: Name | None = None
    x: Extent | None = None
    top: Level | None = None
    slope: Annotated[Number, Field(ge=0, le=1000)] | None = None
    days: Period
    removed: Period | None = None
    removed_to: Level | None = None
    """Only what lies above this level is removed."""
    reach_top: Day | None = None
    """Enough extra is placed for the fill to stand at `top` on this day, after settlement."""

    @model_validator(mode="after")
    def _is_removed_after_placing(self) -> Self:
        if self.removed and (self.removed[0] < self.days[1] or self.removed[1] <= self.days[0]):
            raise BadKey("removed", f"the fill is placed until day {self.days[1]:g}; remove it after that")
        if self.removed is None and self.removed_to is not None:
            raise BadKey("removed_to", "the days of removal are missing; add removed = [first day, last day]")
        return self

    @model_validator(mode="after")
    def _reaches_its_top_while_whole(self) -> Self:
        if self.reach_top is None:
            return self
        if self.reach_top < self.days[1]:
            raise BadKey(
                "reach_top", f"the fill is placed until day {self.days[1]:g}; give that day or later"
            )
        if self.removed and self.reach_top > self.removed[0]:
            raise BadKey("reach_top", f"removal begins on day {self.removed[0]:g}; give that day or earlier")
        return self


class Load(Table):
    """A pressure through time, kPa, downward on whatever is then the top between the two `x`, m."""

    x: Extent
    pressure: PressureHistory


class Drains(Table):
    """A zone of vertical drains as built: round with `diameter`, or `band = [width, thickness]`."""

    x: Extent
    bottom: Length
    top: Length | None = None
    """By default, the top of the ground on their `day`."""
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

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.top is not None and self.top <= self.bottom:
            raise BadKey("top", f"give an elevation above that of the tips, bottom = {self.bottom:g}")
        return self

    @model_validator(mode="after")
    def _fits_its_cell(self) -> Self:
        if (self.diameter is None) == (self.band is None):
            raise BadKey("diameter", "give either diameter, for a round drain, or band = [width, thickness]")
        if self.drain_diameter >= self.spacing:
            key = "band" if self.band else "diameter"
            raise BadKey(key, f"the drain is wider than its spacing of {self.spacing:g} m; {_IN_METRES}")
        return self

    @model_validator(mode="after")
    def _has_a_whole_smear_zone(self) -> Self:
        if (self.smear_diameter is None) != (self.smear_ratio is None):
            lacking = "smear_ratio" if self.smear_ratio is None else "smear_diameter"
            raise BadKey(lacking, "this key is missing; smear needs both smear_diameter and smear_ratio")
        low, high = self.drain_diameter, self.cell_diameter
        if self.smear_diameter and low < high and not low <= self.smear_diameter <= high:
            raise BadKey(
                "smear_diameter",
                f"give a value from the drain's diameter, {low:.4g} m, to that of its cell, {high:.4g} m",
            )
        return self

    @model_validator(mode="after")
    def _has_a_possible_vacuum(self) -> Self:
        if any(not 0 <= suction <= ATMOSPHERE for _, suction in self.vacuum or ()):
            raise BadKey(
                "vacuum", f"give suction as a positive number, at most one atmosphere, {ATMOSPHERE:.0f} kPa"
            )
        return self
