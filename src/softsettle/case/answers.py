"""The keys of `[answers]`: what a client asks of a run."""

from __future__ import annotations

from softsettle.case.schema import Day, Table


class Answers(Table):
    handover: Day | None = None
