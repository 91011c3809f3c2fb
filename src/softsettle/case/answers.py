"""The keys of `[answers]` and `[stability]`: what a client asks of a run."""

from __future__ import annotations

from softsettle.case.schema import Day, Table


class Answers(Table):
    handover: Day | None = None


class Stability(Table):
    method: str = "bishop"
