"""The reinforcement of a run, as it lies on any stored day."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.fem.shapes import shape_functions
from softsettle.results.result import Frame, Result
from softsettle.slip.sheets import LaidSheet
from softsettle.stability.works import WorkInSlip
from softsettle.works.reinforcement.anchorage import held_ends, hosts_of
from softsettle.works.reinforcement.findings import SHEETS
from softsettle.works.reinforcement.table import Reinforcement


class SheetsInSlip(WorkInSlip):
    """Those that can take tension. Each counts with its full strength, however little it has strained."""

    @override
    def sheets(self, frame: Frame) -> Iterable[LaidSheet]:
        return [piece for sheet in self._laid for piece in sheet.pieces(frame)]

    @override
    def counted(self) -> Iterator[str]:
        if self.case.reinforcement:
            yield "Each sheet counts with its strength, or with the force that pulls it out if that is less."

    @cached_property
    def _laid(self) -> list[_Sheet]:
        found = self.result.find(SHEETS) or {}
        return [
            _Sheet(self.result, sheet, np.array(entry.x_m), np.array(entry.y_m))
            for sheet in self.case.reinforcement
            if sheet.stiffness and (entry := found.get(sheet.name))
        ]


class _Sheet:
    def __init__(self, result: Result, sheet: Reinforcement, x: Floats, y: Floats) -> None:
        self._sheet, self._mesh, self._x, self._y = sheet, result.mesh, x, y
        self._settles = result.case.analysis.geometry == "updated"
        self._hosts = [hosts_of(result.mesh, *point, sheet.day) for point in zip(x, y, strict=True)]

    def pieces(self, frame: Frame) -> Iterator[LaidSheet]:
        sheet, mesh, x, y = self._sheet, self._mesh, self._x, self._y.copy()
        if frame.day <= sheet.day:
            return
        hosts = [next((host for host in hosts if frame.active[host.cell]), None) for hosts in self._hosts]
        for point, host in enumerate(hosts if self._settles else ()):
            if host:
                nodes = mesh.cells[host.cell]
                shapes = shape_functions(bool(nodes[2] == nodes[3]), host.xi, host.eta)
                y[point] += shapes[:8] @ frame.displacement[nodes, 1]
        bounds, held = np.r_[sheet.x[0], (x[:-1] + x[1:]) / 2, sheet.x[1]], held_ends(mesh, sheet)
        changes = np.flatnonzero(np.diff([False, *(host is not None for host in hosts), False]))
        for first, last in changes.reshape(-1, 2):
            along = np.r_[bounds[first], x[first:last], bounds[last]]
            points = np.column_stack([along, np.interp(along, x[first:last], y[first:last])])
            ends = (held[0] and first == 0, held[1] and last == len(x))
            yield LaidSheet(sheet.name, points, sheet.strength, sheet.grip, ends)
