"""The forecast at any places of a site, several batches of columns at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import joblib
import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.overbuild import LEVEL_TOLERANCE
from softsettle.plan.column.solver import Columns, Settlements, solve
from softsettle.plan.model import Materials, MaterialsAt, Places, SiteModel
from softsettle.plan.overbuild import overbuilt
from softsettle.plan.ready import ColumnsFor, Surcharge, first_day_within, residual_after
from softsettle.plan.timetable import Timetable
from softsettle.plan.trimming import Trimming

BATCH = 200
MOST_STORED_DAYS = 200


class Forecast(NamedTuple):
    """One row for each place, in m and days. All is NaN where the column did not converge."""

    settlement: Floats
    """Of the original ground, by place and day."""
    residual: Floats
    """Of the finished top; NaN without a handover."""
    ready: Floats
    """NaN without a limit, or if no wait is long enough."""
    handover: Floats
    """The first day on which it could be handed over: the ready day, or later under a surcharge."""
    surcharge: Floats
    """The index of the fill whose removal the ready day is of, or -1."""
    unfinished: Floats
    """The excess pore pressure on the last day, as a share of the stress that the column has gained."""
    extra: Floats
    """By place and each of `Forecaster.raised`: what `reach_top` and `trim_to` add to its thickness."""


class Forecaster:
    """With `refine`, cells and steps are so many times as fine as usual."""

    def __init__(self, model: SiteModel, refine: float = 1.0) -> None:
        self.model, self._refine, plan = model, refine, model.plan
        tops = [fill.reach_top for fill in plan.fills if fill.reach_top is not None]
        self.timetable = Timetable.of(plan, model.bodies, tops, refine)
        self.days = self.timetable.days
        is_trimmed = any(fill.trim_to is not None for fill in plan.fills)
        self.raised = np.arange(len(model.bodies) if tops or is_trimmed else 0)
        """The bodies that may be of another thickness than drawn."""
        removed = [body for body in model.bodies if body.gone < plan.time.end and not body.supports]
        removed.sort(key=lambda one: one.fill.removed or ())
        self._surcharges = [Surcharge(model, body) for body in removed] if plan.residual_limit else []

    @property
    def stored_rows(self) -> np.ndarray:
        """The rows of `days` for which maps are kept: all, or else the named days and some between them."""
        plan, count = self.model.plan, len(self.days)
        named = [plan.handover or 0.0, *plan.time.report[: MOST_STORED_DAYS // 2]]
        spread = np.linspace(0, count - 1, min(count, MOST_STORED_DAYS - len(named))).round().astype(np.int64)
        return np.union1d(spread, [self.timetable.row_of(day) for day in named])

    def over(
        self,
        points: Floats,
        materials_at: MaterialsAt | None = None,
        rows: np.ndarray | slice = slice(None),
        jobs: int | None = 1,
        advance: Callable[[int], None] = lambda count: None,
    ) -> Forecast:
        """At these places, with the settlement on the `rows` of `days`. `advance` is told of each batch."""

        def of_batch(batch: Floats) -> Forecast:
            forecast = self.at(self.model.places(batch), materials_at and materials_at(batch))
            return forecast._replace(settlement=forecast.settlement[:, rows].astype(np.float32))

        # The kernels release Python's lock, so threads keep the cores busy. The first batch compiles them.
        first, *others = np.array_split(points, -(-len(points) // BATCH))
        parts = [of_batch(first)]
        advance(len(first))
        threads = joblib.Parallel(n_jobs=jobs or -1, backend="threading", return_as="generator")
        for part in threads(map(joblib.delayed(of_batch), others)):
            parts.append(part)
            advance(len(part.residual))
        return Forecast(*map(np.concatenate, zip(*parts, strict=True)))

    def settle(
        self, places: Places, materials: Sequence[Materials] | None = None
    ) -> tuple[ColumnsFor, Settlements, Floats]:
        """The columns there, their settlements, and the thickness of their fill."""
        columns_with = partial(self.model.columns, places, materials=materials, refine=self._refine)
        trimming = Trimming(self.model.earthworks, places.ground.surface, columns_with)
        placed, lacking = overbuilt(self.model.bodies, places.fill, trimming, self.timetable)
        fill = trimming.trimmed(placed, self.timetable, np.arange(len(placed)))
        columns = columns_with(fill)

        def columns_for(timetable: Timetable, which: Ints) -> Columns:
            return columns_with(trimming.trimmed(placed, timetable, which)) if trimming.cuts else columns

        found = solve(columns, self.timetable)
        failed = np.isnan(found.ground[:, -1]) | ~(lacking < LEVEL_TOLERANCE)
        for values in found:
            values[failed] = np.nan
        return columns_for, found, fill

    def at(self, places: Places, materials: Sequence[Materials] | None = None) -> Forecast:
        """The forecast at those places, on all of `days`."""
        plan, (columns_for, found, fill) = self.model.plan, self.settle(places, materials)
        residual, ready, handover = np.full((3, len(fill)), np.nan)
        owner = np.full(len(fill), -1.0)
        if plan.handover is not None:
            residual = residual_after(self.timetable.row_of(plan.handover), found.top)
        if limit := plan.residual_limit:
            ready = first_day_within(limit, self.days, found.top)
            handover, last = ready.copy(), np.full(len(fill), -1)
            for rank, surcharge in enumerate(self._surcharges):
                is_there = places.fill[:, self.model.bodies.index(surcharge.body)] > 0
                last[is_there & surcharge.body.crest.holds(places.points) & np.isfinite(ready)] = rank
            for rank in np.unique(last[last >= 0]):
                surcharge, which = self._surcharges[rank], np.flatnonzero(last == rank)
                ready[which] = surcharge.ready_days(limit, columns_for, which)
                owner[which] = surcharge.body.index
                handover[which] = ready[which] + surcharge.handover - surcharge.planned
        extra = (fill - places.fill)[:, self.raised].astype(np.float32)
        return Forecast(found.ground, residual, ready, handover, owner, found.unfinished, extra)
