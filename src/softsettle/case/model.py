"""A whole consolidation job."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from softsettle.case.answers import Answers
from softsettle.case.building import Building
from softsettle.case.design import Design
from softsettle.case.fit import Fit
from softsettle.case.ground import Drains, Fill, Ground, Load
from softsettle.case.materials import Material
from softsettle.case.schema import CaseFile, Day, FilePath, Point, Size, Table
from softsettle.case.stability import Stability
from softsettle.case.units import Days, Number

Count = Annotated[int, Field(gt=0)]


class Gauge(Table):
    name: str
    at: Point


class Time(Table):
    """`tolerance` scales the error allowed in a step: 0.1 is ten times tighter than the default."""

    end: Days = Field(gt=0)
    report: tuple[Day, ...] = ()
    steps: tuple[Day, ...] | None = None
    scheme: Literal["bdf2", "euler"] = "bdf2"
    tolerance: Number = Field(default=1.0, ge=1e-4, le=10)


class Meshing(Table):
    """`refine` divides every element size of the default mesh."""

    size: Size | None = None
    cells: tuple[Count, Count] | None = None
    file: FilePath | None = None
    refine: Number = Field(default=1.0, ge=0.25, le=16)


class Analysis(Table):
    geometry: Literal["fixed", "updated"] = "fixed"


class Case(CaseFile):
    """The validated, immutable description of a consolidation job."""

    ground: Ground
    materials: dict[str, Material]
    fills: tuple[Fill, ...] = ()
    loads: tuple[Load, ...] = ()
    drains: tuple[Drains, ...] = ()
    building: Building | None = None
    design: Design | None = None
    gauges: tuple[Gauge, ...] = ()
    time: Time
    mesh: Meshing = Field(default_factory=Meshing)
    analysis: Analysis = Field(default_factory=Analysis)
    answers: Answers | None = None
    stability: Stability | None = None
    fit: Fit | None = None
