"""The wait in a programme of works, and the same case with a longer or shorter one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from softsettle.case.model import Case
from softsettle.io.schema import Table

Points = tuple[tuple[float, float], ...]
Entry = TypeVar("Entry", bound=Table)


@dataclass(frozen=True)
class Wait:
    """From the end of the last work to the removal of the surcharge or, without one, to handover."""

    case: Case
    start: float
    end: float

    @classmethod
    def of(cls, case: Case) -> Wait:
        """From the end of the last earlier work to the surcharge's removal, or else to handover."""
        assert case.answers and case.answers.handover is not None
        surcharge = case.answers.surcharge
        removals = (
            fill.removed[0] for fill in case.fills if surcharge and fill.name == surcharge and fill.removed
        )
        end = next(removals, case.answers.handover)
        start = max(
            (last if last <= end else first for first, last in _works(case) if first < end), default=0.0
        )
        return cls(case, start, end)

    def lasting(self, days: float) -> Case:
        """All that follows the wait moves with its end, `time.end` too, so the service life is the same.

        A change that is under way when the wait ends is stretched. Steps are chosen by error control.
        """
        return _Move(self.start, self.end, self.start + days).case(self.case)


def _works(case: Case) -> Iterator[tuple[float, float]]:
    """The first and last day of everything that is done."""
    yield from (period for fill in case.fills for period in (fill.days, fill.removed) if period)
    yield from (dig.days for dig in case.excavations)
    yield from (
        (work.day, work.day) for works in (case.drains, case.reinforcement, case.piles) for work in works
    )
    pressures = [load.pressure for load in case.loads] + [zone.vacuum for zone in case.drains if zone.vacuum]
    pressures += [row.load for row in case.piles]
    if case.building:
        yield case.building.day, case.building.day
        pressures.append(case.building.pressure)
    histories = [((points[0][0], 0.0), *points) for points in pressures]
    histories += case.ground.water_histories.values()
    for points in histories:
        yield from ((first, last) for (first, old), (last, new) in pairwise(points) if new != old)


@dataclass(frozen=True)
class _Move:
    """Keeps the days up to `start`, and takes `end` to `new_end`."""

    start: float
    end: float
    new_end: float

    def case(self, case: Case) -> Case:
        time = case.time.model_copy(update={"steps": None, "scheme": "bdf2"})
        report = tuple(sorted(set(map(self.day, time.report))))
        layers = tuple(self.entry(layer, histories=["head"]) for layer in case.ground.layers)
        ground = case.ground.model_copy(update={"layers": layers})
        return case.model_copy(
            update={
                "ground": self.entry(ground, histories=["water_level", "base_head"]),
                "excavations": tuple(self.entry(dig, periods=["days"]) for dig in case.excavations),
                "fills": tuple(self.entry(fill, ["reach_top"], ["days", "removed"]) for fill in case.fills),
                "loads": tuple(self.entry(load, histories=["pressure"]) for load in case.loads),
                "drains": tuple(self.entry(zone, ["day"], histories=["vacuum"]) for zone in case.drains),
                "reinforcement": tuple(self.entry(sheet, ["day"]) for sheet in case.reinforcement),
                "piles": tuple(self.entry(row, ["day"], histories=["load"]) for row in case.piles),
                "building": case.building and self.entry(case.building, ["day"], histories=["pressure"]),
                "answers": case.answers and self.entry(case.answers, ["handover"]),
                "time": time.model_copy(update={"end": self.day(time.end), "report": report}),
            }
        )

    def entry(
        self,
        entry: Entry,
        days: Sequence[str] = (),
        periods: Sequence[str] = (),
        histories: Sequence[str] = (),
    ) -> Entry:
        """`entry` with these of its keys moved."""
        given: dict[str, Any] = {key: value for key, value in entry if value is not None}
        changes: dict[str, Any] = {key: self.day(given[key]) for key in days if key in given}
        changes |= {key: self.period(*given[key]) for key in periods if key in given}
        changes |= {key: self.history(given[key]) for key in histories if isinstance(given.get(key), tuple)}
        return entry.model_copy(update=changes)

    def day(self, day: float) -> float:
        if day >= self.end:
            return self.new_end + (day - self.end)
        if day <= self.start:
            return day
        return self.start + (day - self.start) / (self.end - self.start) * (self.new_end - self.start)

    def period(self, first: float, last: float) -> tuple[float, float]:
        """A work that ends on the very day that the wait does comes before the wait."""
        return (first, last) if first < last <= self.start else (self.day(first), self.day(last))

    def history(self, points: Points) -> Points:
        moved = [(self.day(points[0][0]), points[0][1])]
        for (first, _), (last, value) in pairwise(points):
            days = sorted({self.period(first, last)[1], self.day(last)})
            moved += [(day, value) for day in days]
        return tuple(moved)
