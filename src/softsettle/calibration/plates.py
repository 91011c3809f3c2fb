"""Asaoka's and the hyperbolic estimate for each plate, beside a fit or by themselves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.fem.history import ramp
from softsettle.fem.schedule import Schedule
from softsettle.io.tables.account import ColumnUse, account_summary
from softsettle.results.summary import length_text
from softsettle.site.observational import ESTIMATES, METHODS, Observation, observe
from softsettle.site.readings import Readings, Series
from softsettle.wording.cautions import Caution, assumption
from softsettle.wording.days import when


@dataclass(frozen=True, eq=False)
class Plate:
    """The readings of one settlement plate, with what Asaoka's and the hyperbolic method make of them."""

    series: Series
    observation: Observation
    start: date | None = None
    """The date of day 0, if a case gives it."""

    @property
    def name(self) -> str:
        """As in the file, or "plate" if the file names none."""
        return self.series.gauge or "plate"

    def line(self) -> str:
        """In words: each method's estimate or why it gives none, and any reading that lies beyond one."""
        found = self.observation
        finals = [
            f"{ESTIMATES[key]} {length_text(one.final_settlement)}" for key, one in found.estimates.items()
        ]
        if not finals:
            return f"{self.name}, from its readings alone: no estimate, as {found.refusals['asaoka']}."
        refused = "".join(f" No {METHODS[key]} estimate, as {why}." for key, why in found.refusals.items())
        first, last = when(found.window[0], self.start, "from"), when(found.window[1], self.start, "to")
        zero = ", counted from its first reading" if self.series.from_first_reading else ""
        return (
            f"{self.name}, by its readings alone, {first} {last}: "
            f"{', '.join(finals)}{zero}.{refused}{self.caution()}"
        )

    def passed(self) -> list[str]:
        """The methods whose estimate is less than a reading, whether that reading was used or held back."""
        most = self.series.values.max()
        return [key for key, one in self.observation.estimates.items() if one.final_settlement < most]

    def caution(self) -> str:
        """A sentence, after a space, if the plate has already read more than an estimate; or else nothing."""
        if not (passed := self.passed()):
            return ""
        at, names = int(self.series.values.argmax()), " and ".join(METHODS[key] for key in passed)
        return (
            f" The {names} value is below the reading of {length_text(self.series.values[at])} "
            f"{when(self.series.days[at], self.start)}, so do not take it as the final settlement."
        )

    def summary(self) -> dict[str, Any]:
        """Its entry in summary.json: each method's estimate, m, or None, and the days used."""
        found = self.observation
        finals = {f"{key}_m": found.estimates[key].final_settlement for key in found.estimates}
        return (
            dict.fromkeys(f"{key}_m" for key in METHODS)
            | finals
            | {"window_days": found.window, "window_basis": found.window_basis, "refusals": found.refusals}
            | {"below_a_reading": self.passed()}
        )


@dataclass(frozen=True, eq=False)
class Plates:
    """What readings say with no case."""

    plates: Sequence[Plate]
    warnings: Sequence[Caution]
    columns: Sequence[ColumnUse] = ()
    others: Sequence[Series] = ()
    """The readings that are not settlements, and so give no estimate."""

    @classmethod
    def of(cls, readings: Readings, since: float | None = None, until: float | None = None) -> Plates:
        """Estimates from the readings between days `since` and `until`.

        Raises InputError if none of the readings is a settlement.
        """
        settlements = [one for one in readings.series if one.kind == "settlement"]
        if not settlements:
            raise InputError(
                "there are no settlements; to fit pore pressures, put a case before the readings, or name a "
                'column of settlements with --column "HEADING=settlement"',
                *readings.warnings,
            )
        plates = [Plate(one, observe(one, since, until)) for one in settlements]
        warnings = [*readings.warnings, *(text for plate in plates for text in plate.observation.warnings)]
        if readings.day_zero_assumed:
            warnings.append(
                assumption(
                    "day-zero-assumed",
                    f"Days count from the first date, {readings.day_zero:%Y-%m-%d}.",
                    "--day-zero sets another.",
                )
            )
        if since is None and any(plate.series.fill is None for plate in plates):
            warnings.append(
                assumption(
                    "load-assumed-constant",
                    "The load is assumed to be constant over the later half of the readings.",
                    "Give the day from which it is with --since.",
                )
            )
        return cls(
            plates, warnings, readings.columns, [one for one in readings.series if one not in settlements]
        )

    def answer(self) -> list[str]:
        """For each plate, a line of estimates and a line on its last reading."""
        lines = [line for plate in self.plates for line in (plate.line(), _last_reading(plate))]
        others = (f"{one.gauge} {one.kind.replace('_', ' ')}".strip() for one in self.others)
        return [*lines, f"Not used without a case: {', '.join(others)}."] if self.others else lines

    def summary(self) -> dict[str, Any]:
        """What summary.json holds: each plate's last reading and estimates, m, and the warnings."""
        gauges = {
            plate.name: {
                "last_reading": {"day": plate.series.days[-1], "settlement_m": plate.series.values[-1]},
                **plate.summary(),
            }
            for plate in self.plates
        }
        return {"gauges": gauges, "columns": account_summary(self.columns), "warnings": self.warnings}


def steady_load(case: Case, day: float) -> tuple[float, float | None]:
    """When the last change of load or drainage begun before `day` ends, and when the next one begins."""
    changes = list(_changes(case))
    since = max((end for start, end in changes if start < day), default=0.0)
    return since, min((start for start, _ in changes if day <= start < case.time.end), default=None)


def _changes(case: Case) -> Iterator[tuple[float, float]]:
    schedule = Schedule(case)
    earthworks = [ramp(period) for work in case.works for period in (work.placing, work.removal) if period]
    for history in (*earthworks, *schedule.pressures, *schedule.water.histories):
        for (start, before), (end, after) in pairwise(zip(history.days, history.values, strict=True)):
            if before != after:
                yield float(start), round(float(end), 3)
    yield from ((zone.day, zone.day) for zones in (case.drains, case.columns) for zone in zones)


def _last_reading(plate: Plate) -> str:
    day, settlement = plate.series.days[-1], plate.series.values[-1]
    return f"{plate.name} last read {length_text(settlement)}, {when(day, plate.start)}."
