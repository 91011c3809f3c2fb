"""Reading the gauges and the beam, step by step."""

from __future__ import annotations

from array import array

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.model import Gauge
from softsettle.errors import InputError
from softsettle.fem.beam import Beam
from softsettle.fem.elements import PRESSURE, ROTATION, X, Y
from softsettle.fem.model import Model
from softsettle.fem.shapes import POINTS_PER_CELL, shape_functions
from softsettle.fem.state import State
from softsettle.mesh.locate import cells_at
from softsettle.results.result import BeamHistory

QUANTITIES = ("settlement_m", "horizontal_m", "excess_pressure_kPa")


class GaugeLog:
    """Between two regions a gauge belongs to the older, so a plate under a fill reads from day 0."""

    def __init__(self, model: Model, gauge: Gauge) -> None:
        self.name, self._mesh = gauge.name, model.mesh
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
        self._zero: dict[int, Floats] = {}
        self._readings = array("d")

    def read(self, state: State) -> None:
        reading = None
        for cell, shapes in self._hosts:
            if self._mesh.region_of_cell[cell] in state.regions:
                values = state.unknowns[self._mesh.cells[cell]]
                moved = shapes[:8] @ values[:, :PRESSURE]
                moved = moved - self._zero.setdefault(cell, moved)
                pressure = self._permeable[cell] * shapes[8:] @ values[:4, PRESSURE]
                reading = reading or (0 - moved[Y], moved[X], pressure)
        self._readings.extend(reading or (np.nan,) * 3)

    def columns(self) -> dict[str, Floats]:
        readings = np.array(self._readings).reshape(-1, 3).T
        return {
            f"{self.name}.{quantity}": values for quantity, values in zip(QUANTITIES, readings, strict=True)
        }

    def _seniority(self, cell: int) -> tuple[float, bool]:
        placed = self._mesh.regions[self._mesh.region_of_cell[cell]].placed
        return placed[0] if placed else -1.0, not self._permeable[cell]


class BeamLog:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._beam: Beam | None = None
        self._days: list[float] = []
        self._rows: list[Floats] = []

    def read(self, state: State) -> None:
        self._beam = self._model.beam(state)
        if self._beam and state.cast is not None:
            moved = state.unknowns - state.cast
            own = moved[self._beam.nodes]
            self._days.append(state.day)
            self._rows.append(
                np.array([0 - own[:, Y], own[:, X], 0 - own[:, ROTATION], self._beam.curvature(moved)])
            )

    def history(self) -> BeamHistory | None:
        if self._beam is None:
            return None
        return BeamHistory(self._beam.x, np.array(self._days), *np.stack(self._rows, axis=1))
