"""What a run finds beyond its history and fields, as typed records.

A record is a dataclass whose fields are its keys in summary.json. A field at its default is left out there,
so a new field needs a default for older files to open. Each work has its own records in its folder.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from pydantic import TypeAdapter

from softsettle.io.files import plain

Record = TypeVar("Record")
Point = tuple[float, float]


@dataclass(frozen=True)
class Finding(Generic[Record]):
    """A `key` of summary.json, and the type of what stands under it. `Result.find` takes one."""

    key: str
    kind: type[Record]

    @cached_property
    def adapter(self) -> TypeAdapter[Record]:
        """Makes the record from its stored JSON values."""
        return TypeAdapter(self.kind)


def as_json(value: Any) -> Any:
    """A record, or a list or dict of records, in the types that JSON has. NaN becomes None."""
    if is_dataclass(value):
        items = ((field, getattr(value, field.name)) for field in fields(value))
        value = {field.name: item for field, item in items if item is not field.default}
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    return list(map(as_json, value)) if isinstance(value, list | tuple) else plain(value)


@dataclass(frozen=True)
class Solver:
    """The size of an analysis, and the work that it took."""

    cells: int
    unknowns: int
    steps: int
    rejected_steps: int
    iterations: int
    factorisations: int


@dataclass(frozen=True)
class BackgroundCreep:
    """The settlement at `x` by `day` with nothing built."""

    settlement_m: float
    x: float
    day: float
    with_excess_pressure: bool = False


@dataclass(frozen=True)
class Column:
    """The one-dimensional settlement at `x` by `day`. If there is none, the `reason` says why."""

    x: float
    day: float
    settlement_m: float | None
    far_apart: bool
    is_the_section: bool = False
    piles_left_out: bool = False
    reason: str | None = None


@dataclass(frozen=True)
class CirclePlace:
    """Where a slip circle lies. Its left and right ends are on the surface."""

    radius_m: float
    centre_m: Point
    left_m: Point
    right_m: Point


@dataclass(frozen=True)
class SurfacePlace:
    """Where a slip surface of any shape lies. It has no angle where Bishop's factor stands in on a circle."""

    points_m: list[Point]
    left_m: Point
    right_m: Point
    interslice_angle_deg: float | None


@dataclass(frozen=True)
class DaySafety:
    """The critical slip of one day. With Spencer's method that is `surface`, and the `circle` is Bishop's."""

    day: float
    safety_factor: float
    circle: CirclePlace | None
    surface: SurfacePlace | None = None
    circle_safety_factor: float | None = None

    @property
    def place(self) -> CirclePlace | SurfacePlace:
        """Where the slip with that safety factor lies."""
        place = self.surface or self.circle
        assert place
        return place

    @property
    def kind(self) -> str:
        """The word for that slip."""
        return "surface" if self.surface else "circle"


@dataclass(frozen=True, kw_only=True)
class Safety:
    """The slip check of a run. `assumed_strength` names the materials that the case gives no strength."""

    method: str
    circle_is_plane: bool = False
    piles_left_out: bool = False
    target: float
    lowest: DaySafety
    days: list[DaySafety]
    assumed_strength: list[str]
    clay_strength: dict[str, str] | None = None
    """Whether the strength of each clay is "given" or "assumed". Results of version 0.1 lack it."""


@dataclass(frozen=True)
class LowestFactor:
    """The lowest value of a factor, and its day."""

    day: float
    factor: float


@dataclass(frozen=True, kw_only=True)
class Failure:
    """The first day with a factor under 1. `of` names the foundation or the excavation, if it is one."""

    check: Literal["slip", "bearing", "uplift"]
    of: str | None = None
    day: float
    factor: float
    at: Point
    lowest: LowestFactor


SOLVER = Finding("solver", Solver)
BACKGROUND_CREEP = Finding("background_creep", BackgroundCreep)
COLUMN = Finding("column", Column)
STABILITY = Finding("stability", Safety)
FAILURE = Finding("failure", Failure)
