"""The tank of a case with axial symmetry: its loads on a disc about the axis."""

from __future__ import annotations

from typing import NamedTuple

from softsettle.case.ground import Load
from softsettle.case.model import Case

_SAME = 1e-3  # m


class Tank(NamedTuple):
    """A flexible round floor. All its `loads` have its `radius`, m."""

    radius: float
    loads: tuple[Load, ...]

    @property
    def day(self) -> float:
        """When its floor is laid: the first day of its loads' histories."""
        return min(load.pressure[0][0] for load in self.loads)


def tank_of(case: Case) -> Tank | None:
    """Where discs of several radii are loaded, the tank is that with the highest pressure."""
    discs = [load for load in case.loads if load.x[0] < _SAME] if case.analysis.is_axial else []
    if case.ground.x and not case.mesh.file:
        discs = [load for load in discs if case.ground.x[0] < _SAME < case.ground.x[1] - load.x[1]]
    if not discs:
        return None
    radius = max(discs, key=lambda load: load.peak).x[1]
    return Tank(radius, tuple(load for load in discs if abs(load.x[1] - radius) < _SAME))
