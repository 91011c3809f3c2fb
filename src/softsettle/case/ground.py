"""The keys of `[ground]`: its layers and its water."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from softsettle.arrays import Floats
from softsettle.case.work import Pairs
from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_LAYERS
from softsettle.io.schema import SOME_POINTS, Extent, Level, LevelHistory, Table, number_or_list
from softsettle.io.units import Length, Stress

Drainage = Literal["drained", "closed"]

BASE = -1
"""Stands for the base among the indices of layers."""


def _down_or_up(points: Pairs) -> Pairs:
    rises = {upper > lower for (lower, _), (upper, _) in pairwise(points) if upper != lower}
    if len(rises) > 1:
        raise ValueError("give [elevation, kPa] pairs in order, from the top down")
    return points


Head = Annotated[
    Annotated[Length, Tag("<number>")] | Annotated[LevelHistory, Tag("<list>")], Discriminator(number_or_list)
]
"""The elevation at which water stands, or a history of it."""
_Profile = Annotated[tuple[tuple[Length, Stress], ...], SOME_POINTS, AfterValidator(_down_or_up)]
PressureProfile = Annotated[
    Annotated[Stress, Tag("<number>")] | Annotated[_Profile, Tag("<list>")], Discriminator(number_or_list)
]


class Layer(Table):
    """One of `ground.layers`: a material, from the layer above down to the elevation `bottom`, m."""

    material: str
    bottom: Level
    head: Head | None = None
    """The piezometric level in a layer that drains freely."""
    excess_pressure: PressureProfile | None = None
    """Still to dissipate on day 0: kPa, or [elevation, kPa] pairs."""

    def excess_at(self, y: Floats) -> Floats:
        """`excess_pressure` at these elevations, kPa."""
        if not isinstance(given := self.excess_pressure, tuple):
            return np.full(np.shape(y), given or 0.0)
        levels, pressures = np.array(given[::-1] if given[0][0] > given[-1][0] else given).T
        return np.asarray(np.interp(y, levels, pressures))


class Ground(Table):
    """`x`, `surface` and `layers` are left out only when a mesh file gives the geometry."""

    x: Extent | None = None
    surface: Level | None = None
    layers: tuple[Layer, ...] = Field(default=(), max_length=MAX_LAYERS)
    water_level: Head | None = None
    water_table: Level | None = None
    """A steady, sloping level, in place of `water_level`."""
    base: Drainage
    base_head: Head | None = None
    """The piezometric level at a drained base."""
    left: Drainage = "closed"
    right: Drainage = "closed"
    surcharge: Stress = Field(default=0.0, ge=0)

    @property
    def water_levels(self) -> tuple[float, ...]:
        """Every level of the water that is given, m: day by day from that at rest, or from left to right."""
        water = self.water_table if self.water_level is None else self.water_level
        return tuple(level for _, level in water) if isinstance(water, tuple) else (water or 0.0,)

    @property
    def water_falls(self) -> bool:
        """Whether the water level is ever lowered."""
        return isinstance(self.water_level, tuple) and any(b < a for a, b in pairwise(self.water_levels))

    @property
    def heads(self) -> dict[int, float | Pairs]:
        """The heads that are given, by the index of their layer. That of the base is under `BASE`."""
        given = {BASE: self.base_head} | {index: layer.head for index, layer in enumerate(self.layers)}
        return {source: head for source, head in given.items() if head is not None}

    @property
    def has_water_by_layer(self) -> bool:
        """Whether any layer has a `head` or an `excess_pressure`."""
        return any(layer.head is not None or layer.excess_pressure is not None for layer in self.layers)

    @property
    def water_histories(self) -> dict[str, Pairs]:
        """The water level and the heads that are given by day, each under its name in words."""
        levels = {"Water level": self.water_level}
        levels |= {f"Head {self.place_of(source)}": head for source, head in self.heads.items()}
        return {name: level for name, level in levels.items() if isinstance(level, tuple)}

    def place_of(self, source: int) -> str:
        """In words, where one of `heads` acts."""
        return "at the base" if source == BASE else f"in layer {source + 1} ({self.layers[source].material})"

    @model_validator(mode="after")
    def _has_one_water_level(self) -> Self:
        if self.water_level is None and self.water_table is None:
            raise BadKey(
                "water_level", "this key is missing; give it, or water_table for a level that slopes"
            )
        if self.water_level is not None and self.water_table is not None:
            raise BadKey(
                "water_table",
                "water_level is given too; keep water_table if the level slopes, or else water_level",
            )
        return self

    @model_validator(mode="after")
    def _has_a_head_only_where_it_drains(self) -> Self:
        if self.base_head is not None and self.base == "closed":
            raise BadKey("base_head", 'no water crosses a closed base; set base = "drained", or remove this')
        return self
