"""The volume of each excavation, the heave of its floor, and its factor against uplift."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from typing_extensions import override

from softsettle.results.findings import Failure, Finding, LowestFactor
from softsettle.results.summary import MOST_LINES, length_text
from softsettle.results.works import WorkSummary
from softsettle.wording.days import when
from softsettle.wording.verdict import Criterion

LEAST_FACTOR = 1.1
"""Against uplift. A lower one gets a warning, and under 1 the ground fails."""


@dataclass(frozen=True, order=True)
class Uplift:
    """At the top of an aquifer: the total weight over it and the steady pressure in it, kPa."""

    factor: float
    day: float
    x: float
    y: float
    weight_kPa: float
    pressure_kPa: float

    def words(self, start: date | None) -> str:
        """Where and when it is least, and what makes it. `start` is the date of day 0."""
        return (
            f"at x = {self.x:z.1f} m, y = {self.y:z.1f} m {when(self.day, start)} the water pressure is "
            f"{self.pressure_kPa:.1f} kPa under a weight of {self.weight_kPa:.1f} kPa, a factor of "
            f"{self.factor:.2f} against uplift"
        )


@dataclass(frozen=True, kw_only=True)
class Dug:
    """One excavation. Its volume is all round the axis with axial symmetry, and otherwise per metre."""

    name: str
    volume_m3: float | None = None
    volume_m3_per_m: float | None = None
    heave_m: float
    uplift: Uplift | None


EXCAVATIONS = Finding("excavations", list[Dug])


class ExcavationSummary(WorkSummary):
    """A line for each excavation."""

    place = 30

    @override
    def lines(self) -> Iterator[str]:
        for dig in (self.result.find(EXCAVATIONS) or [])[:MOST_LINES]:
            line = f"{dig.name}: the ground under it heaves by up to {length_text(dig.heave_m)}"
            if dig.uplift:
                line += f"; factor against uplift {dig.uplift.factor:.2f}, {self.when(dig.uplift.day)}"
            yield line + "."

    @override
    def criteria(self) -> Iterator[Criterion]:
        for dig in self.result.find(EXCAVATIONS) or ():
            if uplift := dig.uplift:
                name = f"Factor against uplift of {dig.name}"
                yield Criterion(name, uplift.factor, LEAST_FACTOR, at_least=True, where=self.when(uplift.day))

    @override
    def failures(self) -> Iterator[Failure]:
        for dig in self.result.find(EXCAVATIONS) or ():
            if (it := dig.uplift) and it.factor < 1 and it.day <= self.result.history["day"][-1]:
                at, lowest = (it.x, it.y), LowestFactor(it.day, it.factor)
                yield Failure(check="uplift", of=dig.name, day=it.day, factor=it.factor, at=at, lowest=lowest)
