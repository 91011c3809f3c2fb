"""What acts on the ground on each day.

Every history is continuous: an instant change is spread over INSTANT, about a second, from its day on.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from softsettle.case.model import Case

INSTANT = 1e-5  # days


class History:
    """A value that runs straight between [day, value] pairs, from `before` until the first."""

    def __init__(self, points: Iterable[Sequence[float]], before: float = 0.0) -> None:
        days: list[float] = []
        values: list[float] = []
        for day, value in points:
            if not days:
                days, values = [day], [before]
            if day > days[-1] or value != values[-1]:
                days.append(max(day, days[-1] + INSTANT))
                values.append(value)
        self.days, self.values = np.array(days), np.array(values)

    def __call__(self, day: float) -> float:
        return float(np.interp(day, self.days, self.values))

    @property
    def kinks(self) -> list[float]:
        """The days on which its rate changes."""
        rates = np.concatenate([[0], np.diff(self.values) / np.diff(self.days), [0]])
        return self.days[~np.isclose(rates[1:], rates[:-1], rtol=1e-9, atol=0)].tolist()


def ramp(period: Sequence[float]) -> History:
    """From 0 on the first day to 1 on the second."""
    return History([(period[0], 0.0), (period[1], 1.0)])


class Schedule:
    def __init__(self, case: Case) -> None:
        level, building = case.ground.water_level, case.building
        levels = level if isinstance(level, tuple) else ((0.0, level),)
        self.water_level = History(levels, before=levels[0][1])
        self.loads = [History(load.pressure) for load in case.loads]
        self.vacuums = [History(zone.vacuum or [(0.0, 0.0)]) for zone in case.drains]
        self.building_pressure = History(building.pressure if building else [(0.0, 0.0)])
        weighs = building is not None and building.beam.unit_weight > 0
        self.beam_weight = History([(building.day if building else 0.0, float(weighs))])

        periods = [period for fill in case.fills for period in (fill.days, fill.removed) if period]
        self.stage_days = {period[0] for period in periods} | {zone.day for zone in case.drains}
        self.stage_days |= {building.day} if building else set()
        histories = [self.water_level, self.building_pressure, self.beam_weight, *self.loads, *self.vacuums]
        self.breaks = self.stage_days.union(*(history.kinks for history in [*histories, *map(ramp, periods)]))
        """The days on which anything starts, stops or changes its rate."""
        pressures = [self.building_pressure, *self.loads, *self.vacuums]
        falls = [day for history in pressures for day in history.days[:-1][np.diff(history.values) < 0]]
        self.first_unloading = min(
            [*falls, *(fill.removed[0] for fill in case.fills if fill.removed), np.inf]
        )
