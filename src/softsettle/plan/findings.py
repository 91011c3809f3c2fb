"""From the forecast at every place to the answers for the site."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.plan.forecast import Forecast
from softsettle.plan.model import SiteModel
from softsettle.plan.result import Differential, FillAccount, GaugeAccount, Pair, Peak, Residual
from softsettle.plan.zoning import Zoning


@dataclass(frozen=True)
class Coverage:
    """The forecast at the `columns` of the map, then at the gauges, and then at the middle of each work.

    The last are there so that no work can hide between the columns. `bands` is as in `PlanResult.maps`.
    """

    model: SiteModel
    points: Floats
    columns: int
    forecast: Forecast
    zoning: Zoning
    bands: dict[str, Floats]

    @property
    def on_map(self) -> Flags:
        """Whether each place is a column of the map."""
        return np.arange(len(self.points)) < self.columns

    @property
    def converged(self) -> Flags:
        """Whether each place has a forecast."""
        return np.asarray(np.isfinite(self.forecast.settlement[:, -1]))

    @property
    def judged(self) -> Flags:
        """Where the limit applies: the finished top and the gauges, or only the gauges that are named."""
        plan = self.model.plan
        named = plan.answers and plan.answers.gauges
        judged = self.zoning.finished_top & (not named)
        judged[self.columns : self.columns + len(plan.gauges)] = [
            not named or g.name in named for g in plan.gauges
        ]
        return judged

    def peak(self) -> Peak | None:
        """The largest settlement at the end."""
        if (row := _worst(self.forecast.settlement[:, -1], self.converged)) is None:
            return None
        band = self._band("settlement", np.arange(len(self.points)) == row)
        return Peak(float(self.forecast.settlement[row, -1]), self._place(row), band)

    def residual(self, slope: Floats) -> Residual | None:
        """The residual settlement that is judged. `slope` is its slope at the columns of the map."""
        values, limit, top = self.forecast.residual, self.model.plan.residual_limit, self.zoning.finished_top
        if (row := _worst(values, self.judged)) is None:
            return None
        meets = None if limit is None else bool(values[row] <= limit)
        square = self.model.plan.plan.grid**2
        return Residual(
            float(values[row]),
            self._place(row),
            limit,
            None if meets and not self.converged[self.judged].all() else meets,
            square * int((top & self.on_map).sum()),
            None if limit is None else square * int((top & self.on_map & (values > limit)).sum()),
            _largest(slope, (top & ~self.zoning.near_edge)[: self.columns]),
            self._band("residual", self.judged),
        )

    def ready_day(self) -> float | None:
        """The first day on which all that is judged could be handed over, with every fill placed."""
        plan = self.model.plan
        placed = [fill.days[1] for fill in plan.fills if fill.days[0] < plan.time.end]
        return _latest(self.forecast.handover, self.judged, max(placed, default=0.0))

    def fills(self) -> Iterator[FillAccount]:
        """The volumes, settlements and days of each fill, in the order of the case."""
        model, forecast, square = self.model, self.forecast, self.model.plan.plan.grid**2
        drawn, extra = model.earthworks.volumes(model.loading.slices), np.zeros(len(model.bodies))
        thicker = np.nansum(forecast.extra[: self.columns], axis=0, dtype=float)
        extra[: len(thicker)] = square * thicker
        final, is_removed = forecast.settlement[:, -1], np.array([body.is_removed for body in model.bodies])
        for index, fill in enumerate(model.plan.fills):
            own = np.array([body.index == index for body in model.bodies])
            inside = model.bodies[own.argmax()].crest.holds(self.points)
            on_top = inside & self.zoning.finished_top
            judged = on_top if on_top.any() else inside
            is_surcharge = bool((waits := judged & (forecast.surcharge == index)).any())
            handover = _latest(forecast.handover, judged, fill.days[1])
            yield FillAccount(
                model.plan.fill_name(index),
                float((drawn + extra)[own].sum()),
                round(float(extra[own].sum()), 1) + 0.0,
                max(float((drawn + extra)[own & is_removed].sum()), 0.0),
                square * float(np.nansum(final[self.on_map & (self.zoning.uppermost == index)], dtype=float)),
                _largest(final, inside),
                _largest(forecast.residual, judged),
                is_surcharge,
                _latest(forecast.ready, waits, fill.days[1]) if is_surcharge else handover,
                handover,
            )

    def gauges(self) -> Iterator[GaugeAccount]:
        """The settlements at each gauge, in the order of the case."""
        for row, gauge in enumerate(self.model.plan.gauges, self.columns):
            final, residual = self.forecast.settlement[row, -1], self.forecast.residual[row]
            yield GaugeAccount(gauge.name, finite(final), finite(residual), bool(self.zoning.near_edge[row]))

    def differential(self, history: dict[str, Floats]) -> Iterator[Differential]:
        """How differently the gauges of each pair in `answers.differential` settle."""
        plan = self.model.plan
        places = {gauge.name: gauge.at for gauge in plan.gauges}
        for first, second in plan.answers.differential if plan.answers else ():
            gap = history[f"{first}.settlement_m"] - history[f"{second}.settlement_m"]
            later = gap[np.abs(history["day"] - (plan.handover or 0.0)).argmin() :]
            total, after = (finite(values[np.abs(values).argmax()]) for values in (gap, later - later[0]))
            distance = math.dist(places[first], places[second])
            yield Differential((first, second), distance, total, None if plan.handover is None else after)

    def _place(self, row: int) -> Pair:
        return float(self.points[row, 0]), float(self.points[row, 1])

    def _band(self, name: str, where: Flags) -> Pair | None:
        if not self.bands:
            return None
        low, high = (_largest(self.bands[f"{name}_{side}_m"], where) for side in ("low", "high"))
        return None if low is None or high is None else (low, high)


def finite(value: float | np.floating) -> float | None:
    """The value as a plain number, or None for NaN."""
    return float(value) if math.isfinite(value) else None


def _worst(values: Floats, where: Flags) -> int | None:
    rows = np.flatnonzero(where & np.isfinite(values))
    return int(rows[values[rows].argmax()]) if len(rows) else None


def _largest(values: Floats, where: Flags) -> float | None:
    return None if (row := _worst(values, where)) is None else float(values[row])


def _latest(days: Floats, where: Flags, earliest: float) -> float | None:
    """None if any of those places has no such day."""
    return finite(np.max(days[where], initial=earliest)) if where.any() else None
