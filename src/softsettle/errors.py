"""The ways in which a job ends without an answer."""

from __future__ import annotations

from datetime import date
from typing import Any

from softsettle.wording.days import when

IN_THE_CASE = "In the case file,"
"""These words open the last part of a stop's reason, which alone may name keys."""


class InputError(ValueError):
    """Bad input. Each fault names the key or line, the value and the cure; `source` names the file."""

    def __init__(self, *faults: str, source: object = None) -> None:
        super().__init__(*faults)
        self.faults = faults
        self.source = None if source is None else str(source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(prefix + fault for fault in self.faults)


class AnalysisStopped(RuntimeError):
    """The analysis could not pass `day`, because of what happened near the point `at`."""

    result: Any = None
    """From `run`: the Result, as far as the analysis went."""

    def __init__(self, day: float, at: tuple[float, float], reason: str) -> None:
        super().__init__(day, at, reason)
        self.day = day
        self.at = at
        self.reason = reason

    def __str__(self) -> str:
        return self.worded(None)

    def worded(self, start: date | None) -> str:
        """The message, with the date if `start` gives that of day 0."""
        x, y = self.at
        moment = when(self.day, start, exact=True)
        return f"The analysis stopped {moment}, near x = {x:.1f} m, y = {y:.1f} m: {self.reason}"

    def for_a_client(self, start: date | None) -> str:
        """The message without the part that names keys."""
        return self.worded(start).partition(f" {IN_THE_CASE}")[0]

    def cures(self) -> list[str]:
        """The part of the message that names keys, if it has one."""
        _, opening, cure = self.reason.partition(IN_THE_CASE)
        return [opening + cure] if opening else []


class GroundFails(AnalysisStopped):
    """A factor against slip, bearing or uplift is under 1 on `day`. Later results are no forecast."""

    def worded(self, start: date | None) -> str:
        """The message, with the date if `start` gives that of day 0."""
        return f"The ground fails {when(self.day, start)}, near x = {self.at[0]:z.1f} m: {self.reason}"


class WorkersLost(RuntimeError):
    """The workers kept dying, or the scheduler went away."""
