"""What becomes of each excavation's floor: its heave, and whether the water under it can lift it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np
from typing_extensions import override

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.model import Case
from softsettle.case.section import excavation_name
from softsettle.case.water import hydrostatic
from softsettle.fem.at_rest import overburden
from softsettle.fem.boundary import Top
from softsettle.fem.domain import Domain
from softsettle.fem.drainage import Drainage
from softsettle.fem.elements import Y
from softsettle.fem.history import INSTANT, History, ramp
from softsettle.fem.placing import Placing
from softsettle.fem.shapes import SIDES
from softsettle.fem.state import State
from softsettle.mesh.chords import cells_on
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.rows import DRAINING_CONTRAST
from softsettle.results.result import Result
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.works.building.contribution import Foundation
from softsettle.works.excavations.findings import EXCAVATIONS, LEAST_FACTOR, Dug, Uplift

_ARTESIAN = 0.1  # kPa over the hydrostatic pressure
_GREAT_HEAVE = 0.25  # of the depth that is dug
_FLOODED = 0.05  # m


class FloorLog(Recorder):
    """The soil that one excavation lays bare."""

    def __init__(self, domain: Domain, index: int) -> None:
        case, mesh = domain.case, domain.mesh
        self._domain, self._dig = domain, case.excavations[index]
        self.name = excavation_name(index, self._dig)
        self._dug = _dug_by(mesh, index)
        day = self._dig.days[0]
        left = cells_on(mesh, day) & mesh.cells_where(lambda it: not it.placed or it.placed[0] < day)
        self._nodes = np.intersect1d(mesh.cells[self._dug], mesh.cells[left])
        self._cells = left & np.isin(mesh.cells, self._nodes).any(axis=1)
        self._first_day = min(dig.days[0] for dig in case.excavations)
        self._start: Floats | None = None
        self._heave = 0.0
        self._flooding = 0.0
        found = [self._uplift(day) for day in self._days()]
        self.uplift = min(filter(None, (wet for wet, _ in found)), default=None)
        self._uplift_if_dry = min(filter(None, (dry for _, dry in found)), default=None)

    @classmethod
    def of(cls, model: Domain) -> list[FloorLog]:
        """One for each excavation that digs any cell."""
        dug = {model.mesh.regions[index].excavation for index in np.unique(model.mesh.region_of_cell)}
        return [cls(model, index) for index in range(len(model.case.excavations)) if index in dug]

    @classmethod
    @override
    def foreseen(cls, case: Case, mesh: Mesh, domain: Domain | None) -> Iterable[Caution]:
        floors = cls.of(domain or Domain(case, mesh)) if case.excavations else []
        return [warning for floor in floors for warning in floor._warnings(case.time.start)]

    def read(self, state: State) -> None:
        """Follow the heave, from the first day of any digging, for as long as the floor is there."""
        mesh, rise = self._domain.mesh, state.nodal[self._nodes, Y]
        if state.day <= self._first_day or self._start is None:
            self._start = rise
        there = self._cells & np.isin(mesh.region_of_cell, list(state.regions))
        heave = (rise - self._start)[np.isin(self._nodes, mesh.cells[there])]
        if state.day > self._dig.days[0]:
            self._heave = max(self._heave, float(heave.max(initial=0.0)))

    @override
    def added_to(self, result: Result, last: State) -> Result:
        result = result.with_finding(EXCAVATIONS, [*(result.find(EXCAVATIONS) or ()), self._record()])
        mesh = self._domain.mesh
        if self._heave <= _GREAT_HEAVE * (depth := np.ptp(mesh.nodes[mesh.cells[self._dug], Y])):
            return result
        warning = decision(
            "floor-heaves",
            f"The floor of {self.name} heaves by up to {self._heave:.2f} m, though it is dug only "
            f"{depth:.1f} m deep. Clay with almost no load on it flows up from under the sides, so this "
            "heave, and the settlement of what is built on it, are very uncertain.",
            "Cover the floor sooner, flatten the sides, or dig less deep.",
        )
        return result.with_warnings([warning])

    def _record(self) -> Dug:
        """Its volume, its heave so far, and its least factor against uplift."""
        volume = float(self._domain.geometry.volume.reshape(len(self._dug), -1)[self._dug].sum())
        if self._domain.cells.axial:
            return Dug(name=self.name, volume_m3=2 * np.pi * volume, heave_m=self._heave, uplift=self.uplift)
        return Dug(name=self.name, volume_m3_per_m=volume, heave_m=self._heave, uplift=self.uplift)

    def _warnings(self, start: date | None) -> Iterator[Caution]:
        """That the water below can lift the floor, or that water stands on it."""
        cure = "Lower the head below it, or dig less deep."
        if lifts := self.uplift is not None and self.uplift.factor < LEAST_FACTOR:
            assert self.uplift
            yield decision(
                "floor-uplift",
                f"The water below can lift the floor of {self.name}: {self.uplift.words(start)}.",
                cure,
            )
        if self._flooding > _FLOODED:
            yield assumption(
                "floor-flooded",
                f"The floor of {self.name} is up to {self._flooding:.2f} m below the water level, so it "
                "is taken as flooded to that level.",
                "If it is pumped dry, lower water_level for those days, and give the layers that keep "
                "their level a `head`.",
            )
            if not lifts and (dry := self._uplift_if_dry) and dry.factor < LEAST_FACTOR:
                yield decision(
                    "floor-uplift-if-dry",
                    f"If {self.name} is pumped dry, the water below can lift its floor: {dry.words(start)}.",
                    cure,
                )

    def _days(self) -> list[float]:
        """As the digging ends, as fills are taken off, and when each level is at its highest or lowest."""
        case, (first, last) = self._domain.case, self._dig.days
        days = {last, *(fill.removed[1] for fill in case.fills if fill.removed)}
        for level in self._domain.water.histories:
            if (later := level.days > first).any():
                days |= {level.days[later][pick(level.values[later])] for pick in (np.argmin, np.argmax)}
        return sorted(
            {min(float(day), case.time.end) for day in days if day >= first and case.time.end > first}
        )

    def _uplift(self, day: float) -> tuple[Uplift | None, Uplift | None]:
        """The least factor as the water stands, and that with no open water over the floor."""
        domain, case, mesh = self._domain, self._domain.case, self._domain.mesh
        gone = [ramp(region.removed)(day + INSTANT) if region.removed else 0.0 for region in mesh.regions]
        shares = Placing(mesh.regions).weight(day) - gone
        in_place = cells_on(mesh, day) & (shares > 0)[mesh.region_of_cell]
        top = Top(mesh.nodes, mesh.cells[in_place])

        def open_water(x: Floats) -> Floats:
            return np.maximum(domain.water.level(x, day) - top.value_at(x, mesh.nodes[:, 1]), 0.0)

        def flooded(x: Floats) -> Floats:
            """A building that the water lifts keeps it out."""
            if (building := case.building) and building.uplift and building.day <= day:
                return open_water(x) * ((x < building.x[0]) | (x > building.x[1]))
            return open_water(x)

        if day >= self._dig.days[1]:
            x = np.linspace(*_extent(mesh, self._dug), 99)
            self._flooding = max(self._flooding, flooded(x)[self._is_own(x, day)].max(initial=0.0))
        nodes, covered = _tops_of_aquifers(Drainage(case, mesh, in_place))
        under = self._is_own(mesh.nodes[nodes, 0], day)
        nodes, covered = nodes[under], covered[under]
        x, y = mesh.nodes[nodes].T
        level, seepage = domain.water.level(x, day), domain.seepage(in_place)
        artesian = seepage.at_nodes(day)[nodes] if seepage else np.zeros(len(nodes))
        pressure = hydrostatic(level, y) + artesian
        weight = hydrostatic(level, y) + overburden(case, mesh, x, y, level, shares) + self._loads(x, day)
        weight -= hydrostatic(open_water(x) - flooded(x), 0.0)

        def least(weight: Floats, counted: Flags) -> Uplift | None:
            if not (counted := counted & (pressure > _ARTESIAN)).any():
                return None
            i = np.flatnonzero(counted)[(weight[counted] / pressure[counted]).argmin()]
            return Uplift(*map(float, (weight[i] / pressure[i], day, x[i], y[i], weight[i], pressure[i])))

        pumped = hydrostatic(flooded(x), 0.0)
        return least(weight, artesian > _ARTESIAN), least(weight - pumped, covered & (pumped > 0))

    def _is_own(self, x: Floats, day: float) -> Flags:
        """Whether each `x` is in this excavation, and in none that has gone on from it by `day`."""
        mesh, (left, right) = self._domain.mesh, _extent(self._domain.mesh, self._dug)
        own = (left < x) & (x < right)
        for index, later in enumerate(self._domain.case.excavations):
            if self._dig.days < later.days and later.days[0] < day and (dug := _dug_by(mesh, index)).any():
                left, right = _extent(mesh, dug)
                own &= (x < left) | (right < x)
        return own

    def _loads(self, x: Floats, day: float) -> Floats:
        case = self._domain.case
        loads = [(at, History(history)(day)) for work in case.works for at, history in work.surface_loads]
        if case.building:
            loads.append((case.building.x, Foundation(case.building).pressure(day)))
        return sum((value * ((left < x) & (x < right)) for (left, right), value in loads), np.zeros(len(x)))


def _dug_by(mesh: Mesh, index: int) -> Flags:
    return mesh.cells_where(lambda region: region.excavation == index)


def _extent(mesh: Mesh, cells: Flags) -> tuple[float, float]:
    x = mesh.nodes[mesh.cells[cells], 0]
    return float(x.min()), float(x.max())


def _tops_of_aquifers(drainage: Drainage) -> tuple[Ints, Flags]:
    """The middle nodes of sides where water comes freely from below, and whether tighter soil covers each."""
    mesh, cells = drainage.mesh, np.flatnonzero(drainage.in_place)
    start, middle, end = mesh.cells[cells][:, SIDES].reshape(-1, 3).T
    k = np.repeat(np.where(drainage.permeable, drainage.typical_k, np.inf)[cells], 4)
    run = mesh.nodes[end, 0] - mesh.nodes[start, 0]
    above, below = np.zeros((2, len(mesh.nodes)))
    below[np.intersect1d(mesh.base, drainage.drained_faces[:, 1])] = np.inf
    above[middle[run > 1e-9]], below[middle[run < -1e-9]] = k[run > 1e-9], k[run < -1e-9]
    covered = (above > 0) & (below > DRAINING_CONTRAST * above)
    nodes = np.flatnonzero(covered | ((above == 0) & (below == np.inf)))
    return nodes, covered[nodes]
