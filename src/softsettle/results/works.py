"""What each kind of work says of a result. A work states it in its findings.py."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.results.findings import Failure, Point
from softsettle.results.result import Result
from softsettle.wording.days import Preposition, when
from softsettle.wording.verdict import Criterion
from softsettle.works.registry import parts

GAUGES = 40
"""The place of the gauges' lines in the summary."""
_WORST: dict[str, np.ufunc] = {"bearing_factor": np.negative, "step_m": np.positive}


class Compared(NamedTuple):
    """The column `owner.quantity`, whose change is a share of its peak or, if that is more, of `scale`."""

    owner: str
    quantity: str
    scale: float = 0.0


class Footing(NamedTuple):
    """A foundation whose bearing factor is a `column` of the history. It fails `at` this place, m."""

    name: str
    column: str
    at: Point
    owner: str
    """What the accuracy check lists its factor under."""


class WorkSummary:
    """A kind of work in one result. Each method gives nothing unless overridden."""

    place = 80
    """Its lines come after those with a lower place."""
    words: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """The name in words and the unit of each quantity in `compared`."""
    settlements: ClassVar[Sequence[str]] = ()
    """Those quantities that are held to the tighter tolerance of a settlement."""

    def __init__(self, result: Result) -> None:
        self.result, self.case = result, result.case

    def when(self, day: float, word: Preposition = "on") -> str:
        """A moment of this case in words, such as "on day 31 (2025-04-01)"."""
        return when(day, self.case.time.start, word)

    def criteria(self) -> Iterable[Criterion]:
        """Its limits for the verdict, other than those that a study can set in `[design]`."""
        return ()

    def entries(self) -> dict[str, Any]:
        """What summary.json says of its columns of the history. Its findings are there already."""
        return {}

    def lines(self) -> Iterable[str]:
        """Its answer in words, for the terminal and the head of the report."""
        return ()

    def compared(self, small_movement: float) -> Iterable[Compared]:
        """Its columns for the accuracy check. A movement under `small_movement`, m, hardly matters."""
        return ()

    def banded(self) -> Iterable[str]:
        """Its columns that get a 90 % band."""
        return ()

    def footings(self) -> Iterable[Footing]:
        """Its foundations. The ground fails if the bearing factor of one falls under 1."""
        return ()

    def failures(self) -> Iterable[Failure]:
        """Its own factors under 1, other than those against slip and bearing."""
        return ()

    def extents(self, handover: float) -> Iterable[tuple[tuple[float, float], bool]]:
        """The range of x of each load that it puts on top, and whether that is there after `handover`."""
        return ()


def summaries(result: Result) -> list[WorkSummary]:
    """One for each kind of work, in the order of their places."""
    return sorted((kind(result) for kind in parts("findings", WorkSummary)), key=lambda work: work.place)


def final_and_peak(result: Result, owner: str) -> dict[str, dict[str, float | None]]:
    """The history's columns `owner.*`. None stands where the gauge or beam is not in place."""
    found: dict[str, dict[str, float | None]] = {"final": {}, "peak": {}, "peak_day": {}}
    for column, values in result.history.items():
        name, _, quantity = column.rpartition(".")
        if name == owner:
            row = None if np.isnan(values).all() else int(np.nanargmax(_WORST.get(quantity, np.abs)(values)))
            found["final"][quantity] = _value(values, len(values) - 1)
            found["peak"][quantity] = _value(values, row)
            found["peak_day"][quantity] = _value(result.history["day"], row)
    return found


def _value(values: Floats, row: int | None) -> float | None:
    return None if row is None or row < 0 or np.isnan(values[row]) else float(values[row]) + 0
