"""Recording how the floor of a tank settles."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.tank import Tank, tank_of
from softsettle.fem.elements import Y
from softsettle.fem.history import History
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.results.result import Result

QUANTITIES = ("pressure_kPa", "centre_m", "edge_m", "dishing_m")


class TankLog:
    """The floor lies on whatever is on top, and its settlement counts from the tank's day."""

    def __init__(self, model: Model, tank: Tank) -> None:
        self._model, self.tank = model, tank
        self._pressures = [History(load.pressure) for load in tank.loads]
        self._laid: Floats | None = None
        self._rows: list[tuple[float, ...]] = []

    @classmethod
    def of(cls, model: Model) -> TankLog | None:
        """None without a tank, or if its load has no centre or no edge on the ground."""
        tank, x = tank_of(model.case), model.mesh.nodes[:, 0]
        return cls(model, tank) if tank and x.min() < 1e-3 and tank.radius < x.max() - 1e-3 else None

    def read(self, state: State) -> None:
        """Add the row of one step."""
        places = np.array([0.0, self.tank.radius - 1e-6])
        rise = self._model.ground(state).top.value_at(places, state.nodal[:, Y])
        if self._laid is None or state.day <= self.tank.day:
            self._laid = rise
        centre, edge = self._laid - rise
        row = (sum(pressure(state.day) for pressure in self._pressures), centre, edge, centre - edge)
        self._rows.append(row if state.day >= self.tank.day else (np.nan,) * len(row))

    def added_to(self, result: Result) -> Result:
        """The result with the columns `tank.*`, and `findings["tank"]`."""
        rows, days = np.array(self._rows).reshape(-1, len(QUANTITIES)), result.history["day"]
        named = {*result.case.time.report, *days[-1:]}.union(*(history.kinks for history in self._pressures))
        stages: list[dict[str, Any]] = [
            {"day": float(day)} | dict(zip(QUANTITIES, row.tolist(), strict=True))
            for day, row in zip(days, rows, strict=True)
            if day in named and day > self.tank.day
        ]
        columns = {f"tank.{quantity}": values for quantity, values in zip(QUANTITIES, rows.T, strict=True)}
        findings = {"tank": {"radius_m": self.tank.radius, "day": self.tank.day, "stages": stages}}
        return replace(result, history=result.history | columns, findings=result.findings | findings)
