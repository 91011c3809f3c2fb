"""The keys of `[[columns]]`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softsettle.case.materials import Material, MohrCoulomb
from softsettle.case.work import Work
from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_DRAIN_ZONES
from softsettle.io.schema import IN_METRES, Day, Extent, Name, Size
from softsettle.io.units import Length, Number
from softsettle.works.drains.table import Drains, require_whole_smear

CEMENTED = 20.0  # kPa of cohesion, from which a column counts as mixed and not as stone


class Columns(Work):
    """A zone of stone or mixed columns as built, from the top of the ground on their `day` to `bottom`.

    They are drains too if their material has neither `k` nor `cv`.
    """

    name: Name
    material: str
    x: Extent
    bottom: Length
    diameter: Size
    spacing: Size
    pattern: Literal["triangular", "square"]
    day: Day = 0.0
    smear_diameter: Size | None = None
    smear_ratio: Annotated[Number, Field(ge=1)] | None = None

    @property
    def column_area(self) -> float:
        """The cross-section of one column, m2."""
        return math.pi * self.diameter**2 / 4

    @property
    def area_ratio(self) -> float:
        """The share of the zone's plan that the columns take up."""
        return self.column_area / (
            self.spacing**2 * (math.sqrt(3) / 2 if self.pattern == "triangular" else 1)
        )

    @property
    def cell_diameter(self) -> float:
        """The diameter of the cylinder of ground that one column serves, m."""
        return self.diameter / math.sqrt(self.area_ratio)

    @property
    def clear_gap(self) -> float:
        """The distance between the faces of two neighbouring columns, m."""
        return self.spacing - self.diameter

    def as_drains(self) -> Drains:
        """Drains of the same size, in the same places."""
        keys = ("x", "bottom", "diameter", "spacing", "pattern", "day", "smear_diameter", "smear_ratio")
        return Drains.model_construct(**{key: getattr(self, key) for key in keys})

    def drain_zone(self, materials: Mapping[str, Material]) -> Drains | None:
        """Columns of a material that drains freely are drains too."""
        return None if materials[self.material].consolidates else self.as_drains()

    @model_validator(mode="after")
    def _stand_apart(self) -> Self:
        if self.diameter > self.spacing:
            raise BadKey(
                "diameter",
                f"the columns are wider than their spacing of {self.spacing:g} m, so they would cut into "
                f"each other; give a smaller diameter or a wider spacing; {IN_METRES.format('800 mm')}",
            )
        return self

    @model_validator(mode="after")
    def _have_a_whole_smear_zone(self) -> Self:
        require_whole_smear(self.as_drains(), "column", self.diameter, self.cell_diameter)
        return self


def is_cemented(material: Material) -> bool:
    """Whether columns of it are mixed soil, and not stone."""
    return isinstance(material, MohrCoulomb) and material.c >= CEMENTED


FIELD = tuple[Columns, ...], Field(default=(), max_length=MAX_DRAIN_ZONES)
