"""What each kind of work adds to the slip check. A work states it in its slip.py."""

from __future__ import annotations

from collections.abc import Iterable

from softsettle.arrays import Floats
from softsettle.results.result import Frame, Result
from softsettle.slip.buried import BuriedLoad
from softsettle.slip.dowels import Dowel
from softsettle.slip.meshed import CellSoil
from softsettle.slip.section import SlipSection
from softsettle.slip.sheets import LaidSheet
from softsettle.works.registry import parts

SurfaceLoads = list[tuple[tuple[float, float], float]]
"""Ranges of x, m, each with its pressure on the top, kPa."""


class WorkInSlip:
    """A kind of work in the slip check of one result. Each method gives nothing unless overridden.

    Soil that is placed or dug out needs none, since the check takes it from the mesh. A work gives no help
    on its own day, because the ground has had to stand without it until then.
    """

    def __init__(self, result: Result) -> None:
        self.result, self.case = result, result.case

    def loads(self, day: float) -> SurfaceLoads:
        """Its loads on the top. It gives the same ranges on every day, even where the pressure is zero."""
        return []

    def buried_loads(self, day: float, on_top: SurfaceLoads) -> Iterable[BuriedLoad]:
        """The loads that it passes to the ground at depth. `on_top` are those of all the works."""
        return ()

    def beams(self) -> list[tuple[float, float, float]]:
        """The stiff beams that carry its loads: the x of both ends, and the length that each bridges, m."""
        return []

    def sheets(self, frame: Frame) -> Iterable[LaidSheet]:
        """The sheets whose tension holds a slip back on the frame's day."""
        return ()

    def treated(self, frame: Frame, soil: CellSoil, placed: Floats) -> CellSoil:
        """The soil of each cell, as this work changes it. `placed` is the share of each cell in place."""
        return soil

    def dowels(self, day: float, section: SlipSection, capacity: float | None) -> Iterable[Dowel]:
        """The rows that resist a slip which cuts them in that day's `section`, by Spencer's method.

        Those with no moment capacity of their own have this `capacity`, kN m. If it is None they never break.
        """
        return ()

    def unbreakable(self) -> Iterable[tuple[str, float]]:
        """The rows that have no moment capacity of their own, in words, each with its day."""
        return ()

    def counted(self) -> Iterable[str]:
        """Sentences for the report, on how the check counts it."""
        return ()

    def left_out(self) -> Iterable[str]:
        """Sentences on the help that it gives and the check leaves out, for the report and a low factor."""
        return ()


def slip_parts(result: Result) -> list[WorkInSlip]:
    """One for each kind of work that has a part in the check."""
    return [kind(result) for kind in parts("slip", WorkInSlip)]
