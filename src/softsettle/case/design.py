"""The keys of `[design]`."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from softsettle.io.limits import MAX_DESIGNS
from softsettle.io.schema import Lengths, Modulus, Price, Size, Table, values_of
from softsettle.io.units import Length, Radians

Angle = Annotated[Radians, Field(gt=0)]


class Limits(Table):
    """What a design may not exceed on any day. A limit that is left out is not checked."""

    relative_settlement: Angle | None = None
    stress: Modulus | None = None
    tilt: Angle | None = None
    settlement: Size | None = None
    frame_stress: Modulus | None = None


class Prices(Table):
    """Per m3 of concrete and excavation, m2 of formwork, and m of pile and driving.

    `excavation_width` is the width dug for one beam. `currency` is only a label.
    """

    concrete: Price
    formwork: Price
    excavation: Price
    excavation_width: Length = Field(ge=0)
    pile: Price
    driving: Price
    currency: str = Field(default="", max_length=12)


class Design(Table):
    """The grid of beam depths and pile lengths to search."""

    beam_depth: Lengths
    pile_length: Lengths
    limits: Limits
    prices: Prices

    @field_validator("beam_depth")
    @classmethod
    def _has_depth(cls, depths: Any) -> Any:
        if values_of(depths)[0] <= 0:
            raise ValueError("a beam needs some depth; start above zero")
        return depths

    @model_validator(mode="after")
    def _is_not_too_large(self) -> Self:
        count = len(values_of(self.beam_depth)) * len(values_of(self.pile_length))
        if count > MAX_DESIGNS:
            raise ValueError(
                f"the grid has {count:,} designs, over the limit of {MAX_DESIGNS:,}; "
                "use longer steps, and --refine to search between them"
            )
        return self
