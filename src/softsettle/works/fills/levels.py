"""The level at which the crest of each fill ends, after settlement."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.section import ON_OUTLINE, fill_name
from softsettle.fem.boundary import Top
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.fem.trimming import is_sunken_row, levels_in, trim_level, trim_of
from softsettle.works.fills.findings import LEVEL_TOLERANCE, FinishedLevel
from softsettle.works.fills.sunken_row import is_trimmed_off

STEEPEST = 0.2
"""A face that is steeper than 1 in 5 is a side slope."""
_STRIPS = 2000


class Levels:
    """Levels are read at handover or, without one, on the last day.

    A trimmed top is read earlier if something is built on it, and as trimming ends if there is no handover.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._mesh, self._case = model, model.mesh, model.case
        case = model.case
        self._handover = case.answers.handover if case.answers else None
        self._day = case.time.end if self._handover is None else self._handover
        self._trims = {
            i: it.removed for i, it in enumerate(case.fills) if it.removed and it.trim_to is not None
        }
        self._crests = {fill: self._trimmed_crest(fill) for fill in self._trims}
        self._read_on = {fill: self._day_of_reading(fill) for fill, x in self._crests.items() if len(x)}
        self._days = {self._day, *self._read_on.values(), *(first for first, _ in self._trims.values())}
        self._states: dict[float, State] = {}
        self._reached = 0.0

    def read(self, state: State) -> None:
        """Take in one step."""
        self._reached = state.day
        self._states |= {day: state for day in self._days if state.day <= day}

    def trimmed_volume(self, fill: int) -> float | None:
        """m3 per metre, or all round the axis. None if the fill has not been trimmed."""
        if fill not in self._trims or self._trims[fill][0] > self._reached:
            return None
        if not (x := self._mesh.nodes[self._trimmed_cells({fill}), 0]).size:
            return 0.0
        width = np.ptp(x) / _STRIPS
        middles = x.min() + width * (np.arange(_STRIPS) + 0.5)
        goes = trim_of(self._model, self._states[self._trims[fill][0]], fill, middles).goes
        return float(width * (goes * 2 * np.pi * middles if self._model.cells.axial else goes).sum())

    def found(self, last: State) -> list[FinishedLevel]:
        """The finished levels whose day the analysis has reached."""
        trimmed = [self._trimmed_level(fill, day) for fill, day in self._read_on.items() if day <= last.day]
        return [*(self._drawn_levels() if self._day <= last.day else ()), *trimmed]

    def _drawn_levels(self) -> Iterator[FinishedLevel]:
        mesh, state = self._mesh, self._states[self._day]
        top = Top(mesh.nodes, mesh.cells[np.isin(mesh.region_of_cell, list(state.regions))])
        levels = levels_in(mesh, state)
        for index in sorted(state.regions):
            region = mesh.regions[index]
            if not region.placed or region.placed[1] > self._day or is_sunken_row(self._case, region):
                continue
            fill = region.placings[-1].fill
            if region.removed or fill in self._trims:
                continue
            own = np.isin(top.edges[:, 1], mesh.cells[mesh.region_of_cell == index])
            on_crest = self._is_crest(top, None if self._case.fills[fill].removed else fill)
            if len(nodes := np.unique(top.edges[own & on_crest])):
                x, drawn = mesh.nodes[nodes].T
                yield self._lowest(fill, self._day, x, levels[nodes], drawn)

    def _trimmed_level(self, fill: int, day: float) -> FinishedLevel:
        mesh, x, together = self._mesh, self._crests[fill], self._trimmed_with(fill)
        before, cells = self._states[self._trims[fill][0]], self._trimmed_cells(together)
        intended = trim_level(self._case.fills[fill], x)
        stays = sum(trim_of(self._model, before, other, x).stays for other in together)
        levels = Top(-mesh.nodes, cells).value_at(-x, levels_in(mesh, self._states[day])) + stays
        margin = Top(mesh.nodes, cells).value_at(x, levels_in(mesh, before)) - intended
        return self._lowest(fill, day, x, levels, intended, float(margin.min()))

    def _lowest(
        self, fill: int, day: float, x: Floats, levels: Floats, intended: Floats, margin: float | None = None
    ) -> FinishedLevel:
        worst = int(np.argmax(intended - levels))
        shortfall = float(intended[worst] - levels[worst])
        return FinishedLevel(
            name=fill_name(fill, self._case.fills[fill]),
            day=day,
            x=float(x[worst]),
            level_m=float(levels[worst]),
            intended_m=float(intended[worst]),
            shortfall_m=shortfall,
            is_short=shortfall > LEVEL_TOLERANCE,
            is_trimmed=margin is not None,
            margin_m=margin,
        )

    def _day_of_reading(self, fill: int) -> float:
        (first, last), x, building = self._trims[fill], self._crests[fill], self._case.building
        built = [(building.day, building.x)] if building else []
        for index, region in enumerate(self._mesh.regions):
            if region.placed and region.placed[0] >= first and not is_sunken_row(self._case, region):
                covered = self._mesh.nodes[self._mesh.cells[self._mesh.region_of_cell == index], 0]
                built += [(region.placed[0], (covered.min(), covered.max()))] if covered.size else []
        days = [day for day, (left, right) in built if day >= first and left < x.max() and x.min() < right]
        return max(last, min([*days, last if self._handover is None else self._handover]))

    def _trimmed_crest(self, fill: int) -> Floats:
        """The x of the nodes of its crest, where no other fill that is trimmed with it lies on top."""
        top = Top(self._mesh.nodes, self._trimmed_cells(self._trimmed_with(fill)))
        own = np.isin(top.edges[:, 1], self._trimmed_cells({fill}))
        crest = own & self._is_crest(top, fill)
        if not crest.any() and own.all():  # a heap has only its summit
            return top.x.ravel()[np.argsort(self._mesh.nodes[top.edges.ravel(), 1])[-1:]]
        return np.unique(top.x[crest])

    def _is_crest(self, top: Top, fill: int | None) -> Flags:
        """Per edge: whether it is gentle, and within the `x` of the fill, if that is given."""
        rise = np.abs(np.diff(self._mesh.nodes[top.edges[:, ::2], 1]))[:, 0]
        left, right = (fill is not None and self._case.fills[fill].x) or (-np.inf, np.inf)
        within = (left - ON_OUTLINE < top.x[:, 1]) & (top.x[:, 1] < right + ON_OUTLINE)
        return np.asarray(within & (rise <= STEEPEST * (top.x[:, 2] - top.x[:, 0])))

    def _trimmed_with(self, fill: int) -> set[int]:
        return {other for other, period in self._trims.items() if period == self._trims[fill]}

    def _trimmed_cells(self, fills: set[int]) -> Ints:
        chosen = self._mesh.cells_where(lambda it: it.fill in fills and is_trimmed_off(self._case, it))
        return self._mesh.cells[chosen]
