"""Recording how the floor of a tank settles, and its factor against bearing failure."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.elements import Y
from softsettle.fem.history import History
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.results.result import Result
from softsettle.simulation.bearing import BESIDE, Footprint, FootprintBearing
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import decision
from softsettle.wording.days import when
from softsettle.works.loads.findings import LOW_FACTOR, TANK, LowestBearing, TankFloor, TankStage
from softsettle.works.loads.tank import Tank, tank_of

QUANTITIES = ("pressure_kPa", "centre_m", "edge_m", "dishing_m", "bearing_factor")


class TankLog(Recorder):
    """The floor lies on whatever is on top, and its settlement counts from the tank's day."""

    place = 30

    def __init__(self, model: Model, tank: Tank) -> None:
        self._model, self.tank = model, tank
        self._pressures = [History(load.pressure) for load in tank.loads]
        self._bearing = _bearing_of(model, tank)
        self._laid: Floats | None = None
        self._rows: list[tuple[float, ...]] = []

    @classmethod
    def of(cls, model: Model) -> list[Recorder]:
        """There is none without a tank, or if its load has no centre or no edge on the ground."""
        tank, x = tank_of(model.case), model.mesh.nodes[:, 0]
        return [cls(model, tank)] if tank and x.min() < 1e-3 and tank.radius < x.max() - 1e-3 else []

    def read(self, state: State) -> None:
        """Add the row of one step."""
        places = np.array([0.0, self.tank.radius - 1e-6])
        rise = self._model.ground(state).top.value_at(places, state.nodal[:, Y])
        if self._laid is None or state.day <= self.tank.day:
            self._laid = rise
        if state.day < self.tank.day:
            self._rows.append((np.nan,) * len(QUANTITIES))
            return
        (centre, edge), pressure = self._laid - rise, sum(history(state.day) for history in self._pressures)
        self._rows.append((pressure, centre, edge, centre - edge, np.nan))
        self._bearing.read(state, pressure)

    def added_to(self, result: Result, last: State) -> Result:
        """The result with the columns `tank.*`, and `findings["tank"]`."""
        rows, days = np.array(self._rows).reshape(-1, len(QUANTITIES)), result.history["day"]
        rows[days >= self.tank.day, -1] = self._bearing.factors()
        named = {*result.case.time.report, *days[-1:]}.union(*(history.kinks for history in self._pressures))
        stages = [
            TankStage(day, *row)
            for day, row in zip(days, rows, strict=True)
            if day in named and day > self.tank.day
        ]
        columns = {f"tank.{quantity}": values for quantity, values in zip(QUANTITIES, rows.T, strict=True)}
        factors, lowest = columns["tank.bearing_factor"], None
        if np.isfinite(factors).any():
            lowest = LowestBearing(float(np.nanmin(factors)), float(days[np.nanargmin(factors)]))
        found = TankFloor(self.tank.radius, self.tank.day, stages, lowest)
        warnings = list(self._bearing.warnings())
        if lowest and lowest.bearing_factor < LOW_FACTOR:
            warnings.append(
                decision(
                    "tank-bearing-low",
                    f"The tank's bearing factor falls to {lowest.bearing_factor:.2f} "
                    f"{when(lowest.day, result.case.time.start)}, under {LOW_FACTOR:g}.",
                    "Fill it in smaller stages, or wait longer.",
                )
            )
        return result.with_columns(columns).with_finding(TANK, found).with_warnings(warnings)


def _bearing_of(model: Model, tank: Tank) -> FootprintBearing:
    """A circle on whatever is on top, sounded at its centre, halfway out and at its edge."""
    mesh, diameter = model.mesh, 2 * tank.radius
    beside = tank.radius + diameter * BESIDE[None]
    footprint = Footprint((0.0, tank.radius), float(mesh.nodes[:, Y].max()), (diameter, diameter), beside)
    within = mesh.nodes[mesh.cells[:, :4], 0].min(axis=1) < tank.radius
    regions = [mesh.regions[index] for index in np.unique(mesh.region_of_cell[within])]
    soils = [region.material for region in regions if not region.removed or region.removed[0] > tank.day]
    return FootprintBearing(model, footprint, soils, tank.loads)
