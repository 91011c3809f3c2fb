"""The keys of `[[drains]]`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softsettle.case.materials import Material
from softsettle.case.work import Pairs, Work
from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_DRAIN_ZONES
from softsettle.io.schema import IN_METRES, Day, Extent, PressureHistory, Size
from softsettle.io.units import Discharge, Length, Number

ATMOSPHERE = 101.325  # kPa
_IN_METRES = IN_METRES.format("50 mm")


class Drains(Work):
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
    def pressures(self) -> list[Pairs]:
        """A vacuum loads the soil's skeleton as a pressure does."""
        return [self.vacuum] if self.vacuum else []

    @property
    def drain_diameter(self) -> float:
        """For a band, that of a round drain with the same perimeter (Hansbo 1979), m."""
        return self.diameter or 2 * sum(self.band or ()) / math.pi

    @property
    def cell_diameter(self) -> float:
        """Diameter of the cylinder of soil that one drain serves, m."""
        return self.spacing * (1.05 if self.pattern == "triangular" else 1.128)

    def drain_zone(self, materials: Mapping[str, Material]) -> Drains | None:
        """It is one itself."""
        return self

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
        require_whole_smear(self, "drain", self.drain_diameter, self.cell_diameter)
        return self

    @model_validator(mode="after")
    def _has_a_possible_vacuum(self) -> Self:
        if any(not 0 <= suction <= ATMOSPHERE for _, suction in self.vacuum or ()):
            raise BadKey(
                "vacuum", f"give suction as a positive number, at most one atmosphere, {ATMOSPHERE:.0f} kPa"
            )
        return self


def require_whole_smear(zone: Drains, what: str, low: float, high: float) -> None:
    """Raise BadKey unless any smear has both keys, and a diameter from `low` to `high`, m."""
    if (zone.smear_diameter is None) != (zone.smear_ratio is None):
        lacking = "smear_ratio" if zone.smear_ratio is None else "smear_diameter"
        raise BadKey(lacking, "this key is missing; smear needs both smear_diameter and smear_ratio")
    if zone.smear_diameter and low < high and not low <= zone.smear_diameter <= high:
        raise BadKey(
            "smear_diameter",
            f"give a value from the {what}'s diameter, {low:.4g} m, to that of its cell, {high:.4g} m",
        )


FIELD = tuple[Drains, ...], Field(default=(), max_length=MAX_DRAIN_ZONES)
