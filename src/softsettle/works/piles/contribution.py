"""Free-standing rows of piles, each with a load and a shear on its heads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from typing_extensions import override

from softsettle.arrays import Flags, Floats
from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.fem.contribution import Contribution, Terms, TrialState
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.equations import Tangent
from softsettle.fem.history import INSTANT, History
from softsettle.fem.state import State
from softsettle.wording.cautions import Caution
from softsettle.works.piles.layout import PileLayout
from softsettle.works.piles.rows import PileRows, PileState, usable
from softsettle.works.piles.table import PileRow

QUANTITIES = ("settlement_m", "max_force_kN", "neutral_depth_m", "base_kN", "tension_kN")
QUANTITIES_OF_BENDING = ("horizontal_m", "moment_kNm", "stress_kPa")
LARGE_SHARE = 0.02  # of a row's load, as a large force on it
# kPa along a pile's width. A lighter load is lost beside the ground's own forces, and is no yardstick.
SLIGHT_PRESSURE = 1.0
# Close piles push the ground over as a wall would, before it can flow between them. So a growing shear
# past this share of their own limit is why no step converges.
HARD_PUSHED = 0.3


class FreeRows(Contribution):
    """Those of `[[piles]]` that are driven on one day."""

    is_set_out_on_site = True

    def __init__(self, rows: Sequence[PileRow]) -> None:
        self.rows, self.day, self.name = rows, rows[0].day, f"piles of day {rows[0].day!r}"
        self.loads = [History(row.load) for row in rows]
        self.shears = {index: History(row.shear) for index, row in enumerate(rows) if row.is_sheared}
        """By the index of the row."""
        self.pressures = [
            History((day, force / (row.spacing * row.length)) for day, force in history)
            for row in rows
            for history in (row.load, *[row.shear] * row.is_sheared)
        ]
        quantities = QUANTITIES + QUANTITIES_OF_BENDING
        self.columns = [f"{row.name}.{quantity}" for row in rows for quantity in quantities]

    @classmethod
    @override
    def of(cls, case: Case) -> Iterable[Contribution]:
        days = sorted({row.day for row in case.piles})
        return [cls([row for row in case.piles if row.day == day]) for day in days]

    @override
    def terms(self, ground: GroundInPlace, first: int) -> Terms:
        layout = PileLayout(self.rows, ground.domain, self.mesh_found(ground.domain.mesh), first)
        return FreeRowTerms(self, PileRows(layout, ground), ground)


class FreeRowTerms(Terms):
    """A row that has neither resistance nor load stays where it was driven."""

    def __init__(self, rows: FreeRows, piles: PileRows, ground: GroundInPlace) -> None:
        self._name, self._loads, self.piles, self.couplings = rows.name, rows.loads, piles, piles.couplings
        layout, at_rest = piles.layout, ground.domain.soil.at_rest
        shaft = np.bincount(layout.row, piles.shaft_limit(at_rest))
        largest = np.array([np.abs(load.values).max() for load in rows.loads]) / layout.spacing
        scale = np.where(largest > 0, np.minimum(largest, np.where(shaft > 0, shaft, largest)), shaft)
        self._shears, self._heads = rows.shears, piles.lateral.beams.heads
        shear = np.full(len(scale), np.inf)
        for index, history in rows.shears.items():
            shear[index] = np.abs(history.values).max() / layout.spacing[index]
        least = SLIGHT_PRESSURE * layout.diameter * np.bincount(layout.row, layout.length) / layout.spacing
        self.own = piles.own(LARGE_SHARE * np.maximum(scale, least), LARGE_SHARE * np.maximum(shear, least))

    def pile_state(self, state: State) -> PileState:
        """What it keeps."""
        return state.kept[self._name]

    @override
    def hold(self, is_free: Flags) -> None:
        for row, (across, rotation) in zip(self.piles.layout.rows, self._heads, strict=True):
            is_free[across], is_free[rotation] = row.head == "free", row.head != "fixed"

    @override
    def first_state(self, state: State) -> PileState:
        return self.piles.first_state(state)

    @override
    def next_state(self, trial: TrialState, kept: PileState) -> PileState:
        return self.piles.next_state(trial, kept)

    @override
    def add_loads(self, day: float, forces: Floats) -> None:
        forces[self.piles.layout.heads] -= self._load(day) / self.piles.layout.spacing
        for index, shear in self._shears.items():
            forces[self._heads[index, 0]] += shear(day) / self.piles.layout.spacing[index]

    @override
    def add_forces(self, trial: TrialState, forces: Floats) -> None:
        self.piles.add_forces(trial, self.pile_state(trial.start), forces)

    @override
    def add_constant_tangent(self, tangent: Tangent) -> None:
        self.piles.add_constant_tangent(tangent)

    @override
    def add_tangent(self, trial: TrialState, tangent: Tangent) -> None:
        self.piles.add_tangent(trial, self.pile_state(trial.start), tangent)

    @override
    def readings(self, state: State) -> Sequence[float]:
        kept, rise = self.pile_state(state), state.unknowns[self.piles.layout.heads]
        forces, neutral_depth = self.piles.forces(kept), self.piles.neutral_depth(kept)
        columns = [0 - rise, forces.largest, neutral_depth, forces.base, forces.tension]
        columns += [state.unknowns[self._heads[:, 0]], *self.piles.peaks(state.unknowns, kept)]
        return np.ravel(columns, order="F").tolist()

    @override
    def warnings(self, state: State) -> Iterable[Caution]:
        return self.piles.warnings()

    @override
    def failure(self, state: State, stalled: bool) -> AnalysisStopped | None:
        day = state.day + stalled * max(state.step, INSTANT)
        return self._under_its_load(state, day, stalled) or self._under_its_shear(state, day, stalled)

    def _under_its_shear(self, state: State, day: float, stalled: bool) -> AnalysisStopped | None:
        piles, kept = self.piles, self.pile_state(state).lateral
        for index, shear in self._shears.items():
            most = piles.lateral.shear_capacity(kept, state.points, index)
            now, ahead = abs(shear(state.day)), abs(shear(day))
            if ahead > usable(most, stalled):
                cause = f"the soil flows past a pile that has {most:.0f} kN across its head"
            elif stalled and ahead > max(now, HARD_PUSHED * most):
                cause = f"the ground in front of it gives way with {now:.0f} kN across each head"
            else:
                continue
            row = piles.layout.rows[index]
            reason = (
                f"the row {row.name!r} cannot hold its shear: {cause}. Lower the shear, hold the heads, or "
                "make the piles longer or wider."
            )
            return AnalysisStopped(state.day, (row.x, piles.layout.paths[index].head), reason)
        return None

    def _under_its_load(self, state: State, day: float, stalled: bool) -> AnalysisStopped | None:
        layout, load = self.piles.layout, self._load(day)
        shaft, base = np.multiply(self.piles.capacity(state.points, self.pile_state(state)), layout.spacing)
        base = base * (load > 0)
        index = int(np.argmax(np.abs(load) / (shaft + base + 1e-12)))
        if abs(load[index]) <= usable((shaft + base)[index], stalled):
            return None
        row, fate = layout.rows[index], "fails" if load[index] > 0 else "is pulled out"
        reason = (
            f"the row {row.name!r} {fate}: a pile can carry "
            f"{(shaft + base)[index]:.0f} kN, {shaft[index]:.0f} on its shaft and {base[index]:.0f} under "
            "its base. Lower its load, or make the piles longer or wider."
        )
        return AnalysisStopped(state.day, (row.x, layout.paths[index].head), reason)

    def _load(self, day: float) -> Floats:
        return np.array([load(day) for load in self._loads])
