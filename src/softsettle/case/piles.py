"""The keys of `[[piles]]` and `[building.piles]`."""

from __future__ import annotations

import math
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_PILE_ROWS, MAX_POINTS
from softsettle.io.schema import IN_METRES, Day, Modulus, Name, Size, Table, day_by_day, one_or_more
from softsettle.io.units import Force, Length, Number

_WIDEST_M = 10.0
_SHORTEST_M = 0.1


def _not_millimetres(diameter: float) -> float:
    if diameter > _WIDEST_M:
        raise ValueError(f"no pile is over {_WIDEST_M:g} m wide; {IN_METRES.format('400 mm')}")
    return diameter


Diameter = Annotated[Length, Field(ge=0.01), AfterValidator(_not_millimetres)]
ForceHistory = Annotated[
    tuple[tuple[Day, Force], ...],
    Field(min_length=1, max_length=MAX_POINTS, fail_fast=True),
    AfterValidator(day_by_day),
]
Positions = Annotated[
    tuple[Length, ...], Field(min_length=1, max_length=MAX_PILE_ROWS), BeforeValidator(one_or_more)
]


class PileRow(Table):
    """Piles at one `x`, `spacing` metres apart out of the plane, from the top of the ground on their `day`.

    `load` is [day, kN] pairs on each head, positive down.
    """

    name: Name
    x: Length
    length: Length = Field(ge=_SHORTEST_M)
    diameter: Diameter
    E: Modulus
    spacing: Size
    day: Day = 0.0
    load: ForceHistory = ((0.0, 0.0),)

    @property
    def area(self) -> float:
        """Of one pile, taken as solid, m2."""
        return math.pi * self.diameter**2 / 4

    @model_validator(mode="after")
    def _piles_do_not_overlap(self) -> Self:
        if self.spacing < self.diameter:
            raise BadKey(
                "spacing",
                f"piles {self.diameter:g} m wide overlap; give the distance between their centres, "
                "which is at least their diameter",
            )
        return self


class Piles(Table):
    """The `count` piles under one beam.

    With a `diameter` they are real: they stand at `x`, or at the centres of `count` equal bays. Without one
    they only make all soil but clay `stiffening` times stiffer, down to their `length`.
    """

    length: Length = Field(ge=0)
    stiffening: Annotated[Number, Field(ge=1)] | None = None
    count: int = Field(default=0, ge=0, strict=True)
    diameter: Diameter | None = None
    E: Modulus | None = None
    x: Positions | None = None

    @property
    def number(self) -> int:
        """Under one beam: `count`, or as many as `x` lists."""
        return len(self.x) if self.x else self.count

    @model_validator(mode="after")
    def _is_real_or_a_zone(self) -> Self:
        if self.diameter is not None:
            if self.E is None:
                raise BadKey("E", 'this key is missing; give the modulus of the piles, as in "30 GPa"')
        elif self.E is not None or self.x is not None:
            raise BadKey("diameter", "this key is missing; E and x are for real piles, which have a diameter")
        elif self.stiffening is None:
            raise BadKey(
                "stiffening",
                "this key is missing; give diameter and E for piles that carry load, or stiffening for a "
                "stiffened zone of fill",
            )
        return self

    @model_validator(mode="after")
    def _can_be_counted(self) -> Self:
        if self.x and "count" in self.model_fields_set and self.count != len(self.x):
            raise BadKey("count", f"x lists {len(self.x)} piles; make them agree, or leave count out")
        if self.diameter is not None and not 0 < self.number <= MAX_PILE_ROWS:
            raise BadKey("count", f"give the number of piles under a beam, 1 to {MAX_PILE_ROWS}, or their x")
        return self
