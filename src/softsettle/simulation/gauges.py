"""Reading the gauges and the contributions, step by step."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.model import Gauge
from softsettle.case.water import hydrostatic
from softsettle.errors import InputError
from softsettle.fem.elements import PRESSURE, X, Y
from softsettle.fem.model import Model
from softsettle.fem.shapes import POINTS_PER_CELL, shape_functions
from softsettle.fem.state import State
from softsettle.mesh.locate import cells_at
from softsettle.results.result import Result
from softsettle.simulation.recorder import Recorder

QUANTITIES = ("settlement_m", "horizontal_m", "excess_pressure_kPa")
_COLUMNS = (*QUANTITIES, "pore_pressure_kPa")


class GaugeLog(Recorder):
    """Between two regions a gauge belongs to the older, so a plate under a fill reads from day 0."""

    place = 0

    def __init__(self, model: Model, gauge: Gauge) -> None:
        self.name, self._model, self._mesh = gauge.name, model, model.mesh
        self._permeable = model.soil.permeable[::POINTS_PER_CELL]
        self._hosts = sorted(
            (
                (cell, shape_functions(bool(model.cells.kind[cell]), xi, eta))
                for cell, xi, eta in cells_at(model.mesh, *gauge.at)
            ),
            key=lambda host: self._seniority(host[0]),
        )
        if not self._hosts:
            raise InputError(
                f"gauge {gauge.name!r} at {list(gauge.at)} is outside the mesh; move it into the soil"
            )
        self._at = gauge.at
        self._first_days = {cell: self._first_day(cell) for cell, _ in self._hosts}
        self._zero: dict[int, Floats] = {}
        self._readings = array("d")

    @classmethod
    @override
    def of(cls, model: Model) -> list[Recorder]:
        return [cls(model, gauge) for gauge in model.case.gauges]

    @override
    def read(self, state: State) -> None:
        reading = None
        for cell, shapes in self._hosts:
            if self._mesh.region_of_cell[cell] in state.regions and state.day >= self._first_days[cell]:
                values = state.nodal[self._mesh.cells[cell]]
                moved = shapes[:8] @ values[:, :PRESSURE]
                rise = self._model.updated * (moved[Y] + shapes[:8] @ state.raised[self._mesh.cells[cell]])
                moved = moved - self._zero.setdefault(cell, moved)
                pressure = self._model.ground(state).permeable[cell] * shapes[8:] @ values[:4, PRESSURE]
                reading = reading or (
                    0 - moved[Y],
                    moved[X],
                    pressure,
                    pressure + self._steady(state, cell, shapes, rise),
                )
        self._readings.extend(reading or (np.nan,) * len(_COLUMNS))

    @override
    def added_to(self, result: Result, last: State) -> Result:
        return _with_readings(result, [f"{self.name}.{quantity}" for quantity in _COLUMNS], self._readings)

    def _steady(self, state: State, cell: int, shapes: Floats, rise: float) -> float:
        """The pore pressure less the excess, kPa. With updated geometry the gauge sinks with the soil."""
        model, ground, x, y = self._model, self._model.ground(state), self._at[0], self._at[1] + rise
        if head := model.water.heads.get(ground.drainage.source[cell]):
            return float(hydrostatic(head(state.day), y))
        pressure = float(hydrostatic(model.water.level(x, state.day), y))
        if ground.seepage:
            pressure += ground.seepage.within(np.array([cell]), shapes[None, 8:], state.day).item()
        return pressure

    def _first_day(self, cell: int) -> float:
        """Where lifts share the cell: that of the lift that holds the gauge."""
        if not (lifts := self._mesh.regions[self._mesh.region_of_cell[cell]].lifts):
            return 0.0
        bodies, days = self._model.case.section.bodies, {lift.fill: lift.first_day for lift in lifts}
        holding = (days[body.fill] for body in bodies if body.fill in days and body.holds(*self._at))
        return min(holding, default=lifts[-1].first_day)

    def _seniority(self, cell: int) -> tuple[float, bool]:
        placed = self._mesh.regions[self._mesh.region_of_cell[cell]].placed
        return placed[0] if placed else -1.0, not self._permeable[cell]


class ContributionLog(Recorder):
    """The columns that contributions name; NaN while one is not in place."""

    place = 20

    def __init__(self, model: Model) -> None:
        self._model = model
        self._members = [member for member in model.contributions.values() if member.columns]
        self._readings = array("d")

    def read(self, state: State) -> None:
        """Add the row of one step."""
        for member in self._members:
            terms = self._model.stage(state).terms.get(member.name)
            self._readings.extend(terms.readings(state) if terms else [np.nan] * len(member.columns))

    @override
    def added_to(self, result: Result, last: State) -> Result:
        names = [name for member in self._members for name in member.columns]
        return _with_readings(result, names, self._readings)


def _with_readings(result: Result, names: list[str], readings: Sequence[float]) -> Result:
    """The result with a column for each name. The `readings` run row by row."""
    return result.with_columns({name: np.array(readings[i :: len(names)]) for i, name in enumerate(names)})
