"""A whole consolidation job."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from softsettle.case.answers import Answers
from softsettle.case.design import Design
from softsettle.case.fit import Fit
from softsettle.case.ground import Ground
from softsettle.case.materials import Clay, Material
from softsettle.case.section import Section
from softsettle.case.stability import Stability
from softsettle.case.uncertainty import Uncertainty
from softsettle.case.work import Work
from softsettle.io import limits
from softsettle.io.calendar import DayOrDate, StartDate, counting_from
from softsettle.io.faults import BadKey
from softsettle.io.schema import CaseFile, Day, FilePath, Name, Point, Size, Table, require_days_in_order
from softsettle.io.units import Number
from softsettle.works.building.table import Building
from softsettle.works.columns.table import Columns
from softsettle.works.drains.table import Drains
from softsettle.works.excavations.table import Excavation
from softsettle.works.fills.table import Fill
from softsettle.works.loads.table import Load
from softsettle.works.piles.table import PileRow
from softsettle.works.registry import modules
from softsettle.works.reinforcement.table import Reinforcement

Count = Annotated[int, Field(gt=0)]


class Gauge(Table):
    """A point (x, y), m, whose movement and pore pressure go into history.csv under its name."""

    name: Name
    at: Point


class Time(Table):
    """With `start`, the date of day 0, any day of the case may be given as a date.

    `tolerance` scales the error allowed in a step: 0.1 is ten times tighter than the default.
    """

    end: DayOrDate = Field(gt=0)
    report: tuple[Day, ...] = Field(default=(), max_length=limits.MAX_LISTED_DAYS, fail_fast=True)
    steps: (
        Annotated[tuple[Day, ...], Field(min_length=1, max_length=limits.MAX_LISTED_DAYS, fail_fast=True)]
        | None
    ) = None
    scheme: Literal["bdf2", "euler"] = "bdf2"
    tolerance: Number = Field(default=1.0, ge=1e-4, le=10)
    start: StartDate | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _reads_dates(cls, keys: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        with counting_from(keys):
            return validate(keys)

    @field_validator("steps")
    @classmethod
    def _are_in_order(cls, days: tuple[float, ...] | None) -> tuple[float, ...] | None:
        require_days_in_order(days or ())
        return days


class Meshing(Table):
    """`refine` divides every element size of the mesh."""

    size: Size | None = None
    cells: tuple[Count, Count] | None = None
    file: FilePath | None = None
    refine: Number = Field(default=1.0, ge=0.25, le=16)
    join_lifts: bool = True
    """Whether many thin lifts of fill may share rows of elements."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = [key for key in ("size", "cells", "file") if getattr(self, key) is not None]
        if len(given) > 1:
            raise BadKey(given[1], f"{given[0]} is given too; keep only one of size, cells and file")
        return self


class Analysis(Table):
    """Whether the mesh stays as it was drawn (`"fixed"`) or follows the soil (`"updated"`).

    Where `geometry` is not given, a case with a clay law makes it `"updated"`.
    """

    geometry: Literal["fixed", "updated"] = "fixed"
    regularisation: Number = Field(default=1.0, ge=0.01, le=10)
    symmetry: Literal["plane", "axial"] = "plane"
    """With `"axial"`, x is the radius, and the section is turned about x = 0."""

    @property
    def is_axial(self) -> bool:
        """Whether x is the radius."""
        return self.symmetry == "axial"

    def for_soils(self, soils: Iterable[Material]) -> Analysis:
        """With the default geometry filled in but not marked as given, so it follows a change of soils."""
        if "geometry" in self.model_fields_set:
            return self
        has_clay = any(isinstance(soil, Clay) for soil in soils)
        values: dict[str, Any] = dict(self) | {"geometry": "updated" if has_clay else "fixed"}
        return Analysis.model_construct(set(self.model_fields_set), **values)


class ThroughTime(CaseFile):
    """What a section and a plan share. Each declares the keys itself, in the order of its own file."""

    if TYPE_CHECKING:
        time: Time
        fit: Fit | None

    @model_validator(mode="wrap")
    @classmethod
    def _reads_dates(cls, keys: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        with counting_from(keys.get("time") if isinstance(keys, dict) else None):
            return validate(keys)

    @field_validator("analysis", check_fields=False)
    @classmethod
    def _follows_clay(cls, analysis: Analysis, info: ValidationInfo) -> Analysis:
        return analysis.for_soils(info.data.get("materials", {}).values())

    @property
    def readings_day_zero(self) -> datetime | None:
        """The start of the date from which dated readings count: `fit.day_zero`, or else `time.start`."""
        zero = (self.fit and self.fit.day_zero) or self.time.start
        return datetime.combine(zero, datetime.min.time()) if zero else None


class _Site(ThroughTime):
    ground: Ground
    materials: dict[str, Material] = Field(max_length=limits.MAX_MATERIALS)


if TYPE_CHECKING:
    # Type checkers and editors cannot follow the registry, so they are told what it gives.
    class _Works(_Site):
        excavations: tuple[Excavation, ...] = ()
        fills: tuple[Fill, ...] = ()
        loads: tuple[Load, ...] = ()
        drains: tuple[Drains, ...] = ()
        columns: tuple[Columns, ...] = ()
        reinforcement: tuple[Reinforcement, ...] = ()
        piles: tuple[PileRow, ...] = ()
        building: Building | None = None
else:
    _Works = create_model(
        "_Works", __base__=_Site, **{kind: it.FIELD for kind, it in modules("table").items()}
    )


class Case(_Works):
    """The validated, immutable description of a consolidation job."""

    design: Design | None = None
    gauges: tuple[Gauge, ...] = Field(default=(), max_length=limits.MAX_GAUGES)
    time: Time
    mesh: Meshing = Field(default_factory=Meshing)
    analysis: Analysis = Field(default_factory=Analysis, validate_default=True)
    answers: Answers | None = None
    stability: Stability | None = None
    fit: Fit | None = None
    uncertainty: Uncertainty | None = None

    @property
    def drain_zones(self) -> list[Drains]:
        """The zones of drains, and the other works that serve as such."""
        return [zone for work in self.works if isinstance(zone := work.drain_zone(self.materials), Drains)]

    @property
    def works(self) -> list[Work]:
        """Every work of every kind, in the order of the registry."""
        tables = (getattr(self, kind) for kind in modules("table"))
        return [work for table in tables for work in ([table] if isinstance(table, Work) else table or ())]

    @property
    def section(self) -> Section:
        """The outlines of the layers, and of the soil that is placed and removed. Not for a mesh file."""
        return Section.of(self.ground, self.fills, self.excavations)

    @property
    def corner_share(self) -> float:
        """How much of the usual rounding the clay's corner keeps.

        The rounding lends a shear stiffness that steadies the analysis, but biases a beam's bending by 5 %.
        """
        return 0.1 if self.building else 1.0
