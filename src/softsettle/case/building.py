"""The keys of `[building]`."""

from __future__ import annotations

from pydantic import Field

from softsettle.case.schema import Day, Extent, Modulus, PressureHistory, Size, Table
from softsettle.case.units import Length, Number, UnitWeight


class Beam(Table):
    """One foundation beam per `spacing` metres out of the plane."""

    width: Size
    depth: Size
    E: Modulus
    spacing: Size = 1.0
    unit_weight: UnitWeight = Field(default=0.0, ge=0)

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def second_moment(self) -> float:
        return self.width * self.depth**3 / 12


class Piles(Table):
    """Friction piles, which make the elastic ground `stiffening` times stiffer down to `length`."""

    length: Length = Field(ge=0)
    stiffening: Number = Field(ge=1)
    count: int = Field(default=0, ge=0)


class Building(Table):
    x: Extent
    level: Length
    day: Day
    pressure: PressureHistory = ((0.0, 0.0),)
    beam: Beam
    piles: Piles | None = None
