"""The ways in which a job ends without an answer."""

from __future__ import annotations

from typing import Any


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
    """From `run`: the Result up to that day."""

    def __init__(self, day: float, at: tuple[float, float], reason: str) -> None:
        super().__init__(day, at, reason)
        self.day = day
        self.at = at
        self.reason = reason

    def __str__(self) -> str:
        x, y = self.at
        return f"The analysis stopped on day {self.day:.6g}, near x = {x:.1f} m, y = {y:.1f} m: {self.reason}"


class WorkersLost(RuntimeError):
    """The workers kept dying, or the scheduler went away."""
