"""The tables of a site in plan. Its works are those of a section, with an `outline` in place of `x`."""

from __future__ import annotations

from typing import ClassVar, Self

from pydantic import Field, field_validator, model_validator

from softsettle.case import Analysis, Answers, Drains, Fill, Fit, Gauge, Load, Time
from softsettle.case.ground import Drainage
from softsettle.case.materials import Material
from softsettle.case.model import ThroughTime
from softsettle.io import limits
from softsettle.io.faults import BadKey
from softsettle.io.schema import FilePath, Name, Point, Size, Table
from softsettle.io.units import Length
from softsettle.plan.outline import Outline

MAX_COLUMNS = 250_000
MAX_BOREHOLES = 500
MAX_STRATA = 100
"""Layers over the whole site, once those of the boreholes are matched."""
MAX_WORKS = 100
"""Fills, and again loads, and again zones of drains."""
MAX_SECTIONS = 50


class Site(Table):
    """`[plan]`: the area that is mapped, with a column every `grid` metres."""

    outline: Outline
    grid: Size
    water_level: Length
    base: Drainage
    crs: Name | None = None
    """The coordinate system, such as "EPSG:28992". It is only passed on to the GeoJSON files."""


class BoreholeLayer(Table):
    """A material, from the layer above down to the elevation `bottom`, m."""

    material: str
    bottom: Length
    head: Length | None = None
    """The water level, for a layer that drains freely to somewhere beyond the site."""


class Borehole(Table):
    """The ground at one place: `surface` and `layers`, or a cone test. Its last layer ends on the base."""

    name: Name
    at: Point
    surface: Length = 0.0
    """With `cpt`, by default the level that its file gives."""
    layers: tuple[BoreholeLayer, ...] = Field(default=(), max_length=MAX_STRATA)
    cpt: FilePath | None = None
    head: Length | None = None
    """With `cpt`: the `head` of every seam of sand. Without it, only thick sand has an outlet."""
    interpreted_from: str | None = None
    """The name of the cone test's file, once that has been turned into `layers`."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.cpt and self.layers:
            raise BadKey("cpt", "layers is given too; keep only one of the two")
        if not (self.cpt or self.layers):
            raise BadKey("layers", "this key is missing or empty; give it, or a cone test's file as cpt")
        if self.layers and "surface" not in self.model_fields_set:
            raise BadKey("surface", "this key is missing; give the level of the ground at the borehole")
        if self.layers and self.head is not None:
            raise BadKey("head", "give this in the layer that it belongs to")
        return self

    @model_validator(mode="after")
    def _goes_down(self) -> Self:
        above = self.surface
        for index, layer in enumerate(self.layers):
            if layer.bottom > above:
                raise BadKey(
                    ("layers", index, "bottom"),
                    f"this lies above the top of the layer, which is at {above:g}; list the layers from the "
                    "top down, and give elevations, positive upward, not depths",
                )
            above = layer.bottom
        if self.layers and self.surface - above < 0.01:
            raise BadKey("layers", "the ground has no thickness here; lower the bottom of the last layer")
        return self


class PlanFill(Fill):
    """`outline` is that of its crest. Without one, it covers the site and all around it."""

    x: ClassVar[None] = None  # type: ignore[misc]
    outline: Outline | None = None
    top: Length
    removed_to: Length | None = None
    trim_to: Length | None = None

    @property
    def cut(self) -> float | None:
        """The level above which it is drawn as removed, if not all of it is."""
        return self.removed_to if self.trim_to is None else self.trim_to


class PlanLoad(Load):
    """A pressure through time, kPa, within its `outline`."""

    x: ClassVar[None] = None  # type: ignore[misc]
    tank: ClassVar[None] = None  # type: ignore[misc]
    outline: Outline


class PlanDrains(Drains):
    """Vertical drains within an `outline`. They stop at the base where that is above their `bottom`."""

    x: ClassVar[None] = None  # type: ignore[misc]
    outline: Outline


class SectionLine(Table):
    """A line across the site, which is written as the ordinary case NAME.toml."""

    name: Name
    start: Point = Field(alias="from")
    to: Point


class PlanFit(Fit):
    """`correlation_length` is the distance over which a plate says much of the soil around it, m."""

    correlation_length: Size | None = None


class Plan(ThroughTime):
    """The validated, immutable description of a site in plan."""

    plan: Site
    boreholes: tuple[Borehole, ...] = Field(min_length=1, max_length=MAX_BOREHOLES)
    materials: dict[str, Material] = Field(default_factory=dict, max_length=limits.MAX_MATERIALS)
    fills: tuple[PlanFill, ...] = Field(default=(), max_length=MAX_WORKS)
    loads: tuple[PlanLoad, ...] = Field(default=(), max_length=MAX_WORKS)
    drains: tuple[PlanDrains, ...] = Field(default=(), max_length=MAX_WORKS)
    gauges: tuple[Gauge, ...] = Field(default=(), max_length=limits.MAX_GAUGES)
    sections: tuple[SectionLine, ...] = Field(default=(), max_length=MAX_SECTIONS)
    time: Time
    analysis: Analysis = Field(default_factory=Analysis, validate_default=True)
    answers: Answers | None = None
    fit: PlanFit | None = None

    @field_validator("analysis")
    @classmethod
    def _has_no_symmetry(cls, analysis: Analysis) -> Analysis:
        if analysis.is_axial:
            raise ValueError("a plan has no symmetry; remove that key, and give a round work as a circle")
        return analysis

    @property
    def follows_the_soil(self) -> bool:
        """Whether the geometry is updated."""
        return self.analysis.geometry == "updated"

    @property
    def handover(self) -> float | None:
        """The day from which residual settlement counts, if one is given."""
        return self.answers.handover if self.answers else None

    @property
    def residual_limit(self) -> float | None:
        """The most that the finished top may settle after handover, m, if that is given."""
        return self.answers.residual_limit if self.answers else None

    def fill_name(self, index: int) -> str:
        """The fill's own name, or else "fill 1" for index 0, and so on."""
        return self.fills[index].name or f"fill {index + 1}"
