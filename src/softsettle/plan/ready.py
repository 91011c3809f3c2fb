"""Residual settlement, and the day on which each place is ready."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.plan.bodies import Body
from softsettle.plan.column.solver import Columns, solve
from softsettle.plan.model import SiteModel
from softsettle.plan.timetable import Timetable

SHORTEST_WAIT, WAITS = 5.0, 30
"""Days. The waits that are tried rise from this to `max_wait` in so many equal ratios."""
FELT_WITHIN = 2.0
"""Depths of the ground. A fill further from a surcharge still loads it, but needs no short steps."""

ColumnsFor = Callable[[Timetable, Ints], Columns]
"""Gives a batch of columns, of which those with these indices are right for that timetable."""


def residual_after(row: int, settlement: Floats) -> Floats:
    """By column: the most that it settles after the day of that row, m. Later swelling does not count."""
    return np.asarray(settlement[:, row:].max(axis=1) - settlement[:, row])


def first_day_within(limit: float, days: Floats, settlement: Floats) -> Floats:
    """By column: the day from which the settlement still to come stays within `limit`."""
    to_come = np.maximum.accumulate(settlement[:, ::-1], axis=1)[:, ::-1] - settlement
    over, rows = to_come > limit, np.arange(len(settlement))
    last = np.minimum(len(days) - 1 - over[:, ::-1].argmax(axis=1), len(days) - 2)
    share = (to_come[rows, last] - limit) / np.maximum(to_come[rows, last] - to_come[rows, last + 1], 1e-30)
    ready = np.where(over.any(axis=1), days[last] + share * np.diff(days)[last], 0.0)
    return np.where(np.isnan(settlement[:, -1]), np.nan, ready)


class Surcharge:
    """A body of fill that is removed, and the job as it would be if it came off on another day.

    As in a section, what follows there moves with it: the works that overlap it, handover and the end.
    """

    def __init__(self, model: SiteModel, body: Body) -> None:
        plan, self._model, self.body = model.plan, model, body
        assert body.fill.removed and plan.answers and plan.handover is not None
        self._fills = {one.index for one in model.bodies if one.crest.overlaps(body.crest)}
        self._loads = [area.overlaps(body.crest) for area in model.loading.loaded]
        self._drains = [area.overlaps(body.crest) for area in model.drained]
        fills = [plan.fills[index] for index in self._fills]
        # A surcharge that comes off in stages begins to do so with the first.
        self.planned = min(
            fill.removed[0] for fill in fills if fill.removed and fill.removed[0] >= body.fill.days[1]
        )
        earliest = max(fill.days[1] for fill in fills if fill.days[1] <= self.planned)
        self.handover = max(plan.handover, body.fill.removed[1])
        """The planned day from which its residual settlement counts."""
        waits = np.geomspace(min(SHORTEST_WAIT, plan.answers.max_wait / 100), plan.answers.max_wait, WAITS)
        self.days = np.unique([earliest, self.planned, *(earliest + waits)])
        """The first days of removal that may be tried."""
        felt = FELT_WITHIN * float(model.ground.thickness.sum(axis=1).max())
        self._is_near = [
            one.crest.polygon.distance(body.crest.polygon) < felt + model.earthworks.reach_of(one)
            for one in model.bodies
        ]
        self._timetable = cache(self._with_removal_on)

    def ready_days(self, limit: float, columns_for: ColumnsFor, which: Ints) -> Floats:
        """For those columns: the first day on which it may begin to come off; NaN if none in `max_wait`.

        A longer wait is taken to leave less settlement.
        """
        too_soon, enough = np.full(len(which), -1), np.full(len(which), len(self.days))
        above, below = np.full(len(which), np.nan), np.full(len(which), np.nan)
        rung = np.full(len(which), np.searchsorted(self.days, self.planned))
        while (is_open := enough - too_soon > 1).any():
            for tried in np.unique(rung[is_open]).tolist():
                rows, table = np.flatnonzero(is_open & (rung == tried)), self._timetable(tried)
                handover = table.row_of(self.handover + self.days[tried] - self.planned)
                columns = columns_for(table, which[rows])
                residual = residual_after(handover, solve(columns, table, which[rows]).top)
                meets = residual <= limit
                enough[rows[meets]], below[rows[meets]] = tried, residual[meets]
                too_soon[rows[~meets]], above[rows[~meets]] = tried, residual[~meets]
            rung = (too_soon + enough) // 2
        later = np.append(self.days, np.nan)[enough]
        share = np.nan_to_num((limit - below) / (above - below))
        return np.asarray(later - share * (later - self.days[np.maximum(too_soon, 0)]))

    def _with_removal_on(self, rung: int) -> Timetable:
        """The timetable of the job if the surcharge begins to come off on `days[rung]`."""
        plan, delay = self._model.plan, float(self.days[rung]) - self.planned

        def moved(days: Iterable[float]) -> tuple[float, ...]:
            return tuple(accumulate((day + delay * (day >= self.planned) for day in days), max))

        def history(pairs: Sequence[tuple[float, float]] | None) -> Any:
            return pairs and tuple(zip(moved(day for day, _ in pairs), (p for _, p in pairs), strict=True))

        fills, loads, drains = list(plan.fills), list(plan.loads), list(plan.drains)
        for index in self._fills:
            fill = fills[index]
            days = fill.days if fill.days[0] < self.planned or fill is self.body.fill else moved(fill.days)
            removed = fill.removed and moved(fill.removed)
            fills[index] = fill.model_copy(update={"days": days, "removed": removed})
        for index in np.flatnonzero(self._loads).tolist():
            loads[index] = loads[index].model_copy(update={"pressure": history(loads[index].pressure)})
        for index in np.flatnonzero(self._drains).tolist():
            zone = drains[index]
            drains[index] = zone.model_copy(
                update={"day": moved([zone.day])[0], "vacuum": history(zone.vacuum)}
            )
        time = plan.time.model_copy(update={"end": plan.time.end + delay, "report": (), "steps": None})
        tables = {"fills": fills, "loads": loads, "drains": drains, "time": time, "answers": None}
        delayed = plan.model_copy(update=tables)
        return Timetable.of(delayed, self._model.bodies, [self.handover + delay], is_near=self._is_near)
