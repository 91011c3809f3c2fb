"""Building blocks of every case format."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PrivateAttr,
    Tag,
    ValidationInfo,
    model_validator,
)

from softsettle.io.calendar import DayOrDate
from softsettle.io.faults import Place
from softsettle.io.limits import MAX_POINTS, MAX_RANGE_VALUES
from softsettle.io.typed import Typed
from softsettle.io.units import Length, Number, Stress
from softsettle.wording.verdict import Unit

IN_METRES = 'plain numbers are metres, so give a unit, as in "{}"'
"""The cure for millimetres typed as a plain number; format it with an example."""


class Table(BaseModel):
    """An immutable table of a case file, in which an unknown key is an error."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    def replace(self, **changes: Any) -> Self:
        """Make a checked copy with some keys changed.

        Parameters
        ----------
        **changes
            The keys to change, with their new values.

        Returns
        -------
        Self
            The copy.
        """
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self).model_validate(given | changes)


def _as_label(value: Any) -> Any:
    if isinstance(value, float):
        raise ValueError('put it in quotes, as in "2417.10", so that it is shown as typed')
    return str(value) if isinstance(value, int | date) else value


_Label = Annotated[str, BeforeValidator(_as_label), Field(max_length=120)]


class Project(Table):
    """What heads every page of a report. A key that is left out leaves its box blank."""

    number: _Label = ""
    client: _Label = ""
    author: _Label = ""
    checker: _Label = ""
    revision: _Label = ""


class CaseFile(Table):
    """The keys that open every case file."""

    format: Literal[1] = 1
    title: str = ""
    project: Project | None = None
    _typed: Typed = PrivateAttr(default_factory=Typed)

    def replace(self, **changes: Any) -> Self:
        """As `Table.replace`. The copy remembers the units in which this case was typed."""
        return with_typed(super().replace(**changes), self._typed)


Format = TypeVar("Format", bound=CaseFile)


def typed_of(case: CaseFile) -> Typed:
    """The text of the quantities that the case's file gave with a unit."""
    return case._typed


def typed_unit(case: CaseFile, place: Place, held_in: str) -> Unit | None:
    """The unit in which the case's value at `place` was typed, for the `typed` of a Criterion."""
    return case._typed.unit(place, held_in)


def with_typed(case: Format, typed: Typed) -> Format:
    """The case, which has just been made, told how it was typed."""
    case._typed = typed
    return case


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError("give [left, right] with left below right")
    return pair


def _in_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("give [first day, last day] in that order")
    return pair


def _left_to_right(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for (before, _), (after, _) in pairwise(points):
        if after < before:
            raise ValueError(f"the line doubles back from x = {before:g} to {after:g}; list it left to right")
    return points


def require_days_in_order(days: Iterable[float]) -> None:
    """Raise ValueError if a day comes before the one ahead of it. Equal days are allowed."""
    for before, after in pairwise(days):
        if after < before:
            raise ValueError(f"day {after:g} follows day {before:g}; list the days in order")


def day_by_day(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    """The [day, value] pairs of a history. Raises ValueError unless their days are in order."""
    require_days_in_order(day for day, _ in points)
    return points


def number_or_list(value: Any) -> str:
    """Tells a union's branches apart. Tags are in angle brackets so that messages can leave them out."""
    return "<list>" if isinstance(value, list | tuple) else "<number>"


def _list_or_range(value: Any) -> str:
    return "<range>" if isinstance(value, dict | Range) else "<list>"


def one_or_more(value: Any) -> Any:
    """Lets a lone value stand for a list of one."""
    return [value] if isinstance(value, str | int | float) else value


def _beside_the_case(path: Path, info: ValidationInfo) -> Path:
    if "\0" in str(path) or not path.name:
        raise ValueError("give the name of a file")
    # A case written on Windows must run elsewhere too.
    return info.context["folder"] / str(path).replace("\\", "/") if info.context else path


def _readable(name: str) -> str:
    if not name.strip() or any(unicodedata.category(letter) == "Cc" for letter in name):
        raise ValueError("give a name that is not blank, on one line")
    return name


FilePath = Annotated[Path, AfterValidator(_beside_the_case)]
"""A path, which in a case file is relative to that file."""
Name = Annotated[str, Field(max_length=200), AfterValidator(_readable)]
Positive = Annotated[Number, Field(gt=0)]
Price = Annotated[Number, Field(ge=0)]
Day = Annotated[DayOrDate, Field(ge=0)]
"""A moment in the job, which may be given as a date. A length of time is `Days`."""
Size = Annotated[Length, Field(gt=0)]
Modulus = Annotated[Stress, Field(gt=0)]
Point = tuple[Length, Length]
Extent = Annotated[tuple[Length, Length], AfterValidator(_rising)]
Period = Annotated[tuple[Day, Day], AfterValidator(_in_order)]
SOME_POINTS = Field(min_length=1, max_length=MAX_POINTS, fail_fast=True)
Polyline = Annotated[
    tuple[Point, ...],
    Field(min_length=2, max_length=MAX_POINTS, fail_fast=True),
    AfterValidator(_left_to_right),
]
Level = Annotated[
    Annotated[Length, Tag("<number>")] | Annotated[Polyline, Tag("<list>")], Discriminator(number_or_list)
]
"""An elevation, or a polyline that is held level beyond its ends."""
PressureHistory = Annotated[tuple[tuple[Day, Stress], ...], SOME_POINTS, AfterValidator(day_by_day)]
"""[day, kPa] pairs: zero before the first, straight between, held after the last."""
LevelHistory = Annotated[tuple[tuple[Day, Length], ...], SOME_POINTS, AfterValidator(day_by_day)]


class Range(Table):
    """Evenly spaced lengths, from `from` to at most `to`."""

    start: Length = Field(alias="from", ge=0)
    to: Length
    step: Length

    @model_validator(mode="after")
    def _has_values(self) -> Self:
        if self.step <= 0:
            raise ValueError("give a step above zero")
        if self.to < self.start:
            raise ValueError("the range is empty; make `to` at least `from`")
        if (self.to - self.start) / self.step >= MAX_RANGE_VALUES:
            raise ValueError(f"the range has over {MAX_RANGE_VALUES:,} values; use a longer step")
        return self


_Size = Annotated[Length, Field(ge=0)]
Lengths = Annotated[
    Annotated[
        tuple[_Size, ...],
        Field(min_length=1, max_length=MAX_RANGE_VALUES),
        BeforeValidator(one_or_more),
        Tag("<list>"),
    ]
    | Annotated[Range, Tag("<range>")],
    Discriminator(_list_or_range),
]
"""The values that a design variable may take: a list or `{from, to, step}`."""


def values_of(choices: tuple[float, ...] | Range) -> tuple[float, ...]:
    """The distinct values of a design variable, rising."""
    if isinstance(choices, Range):
        count = int((choices.to - choices.start) / choices.step + 1e-9) + 1
        return tuple(round(choices.start + i * choices.step, 10) for i in range(count))
    return tuple(sorted(set(choices)))
