"""The map of settlement with a slider over time, for the report."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from matplotlib.colors import to_hex

from softsettle.plan.figures import Scale, map_figure, outlines_of
from softsettle.plan.result import PlanResult
from softsettle.plotting.image import packed
from softsettle.plotting.page import Picture, Widget
from softsettle.wording.days import when

MOST_SQUARES, MOST_DAYS = 20_000, 40
_BLANK = 65_535


def settlement_slider(result: PlanResult) -> Widget:
    """Its days run slowest where most happens. A large map is shown with fewer, larger squares."""
    raster, start, days = result.raster, result.plan.time.start, result.days
    stride = math.ceil(math.sqrt(len(result.points) / MOST_SQUARES))
    shown = np.flatnonzero((raster.rows % stride == 1 % stride) & (raster.columns % stride == 1 % stride))
    mean = np.abs(np.diff(np.nan_to_num(result.settlement[shown]), axis=1)).mean(axis=0)
    progress = mean / max(mean.sum(), 1e-30) + np.diff(np.log1p(days)) / math.log1p(days[-1]) / 8
    pace = np.r_[0, np.cumsum(progress)]
    evenly = np.interp(np.linspace(0, pace[-1], MOST_DAYS)[1:-1], pace, days)
    between = [float(f"{day:.2g}") for day in evenly]
    chosen = np.unique(np.minimum([0.0, *between, result.plan.handover or 0.0, days[-1]], days[-1]))
    values = np.array([result.settlement_on(day)[shown] for day in chosen.tolist()])
    scale = Scale.of(values)
    low, unit = scale.levels[0], (scale.levels[-1] - scale.levels[0]) / (_BLANK - 1)
    origin = np.array([raster.x[0], raster.y[0]])
    data = {
        "days": [when(day, start, "").capitalize() for day in chosen.tolist()],
        "values": packed(np.where(np.isnan(values), _BLANK, np.rint((values - low) / unit)), "<u2"),
        "points": packed(result.points[shown] - origin, "<f4"),
        "blank": _BLANK,
        "unit": float(unit),
        "levels": scale.levels.tolist(),
        "colours": list(map(to_hex, scale.colours)),
        "origin": origin.tolist(),
        "size": [float(np.ptp(raster.x)), float(np.ptp(raster.y))],
        "square": raster.spacing * stride,
        "outlines": [(line - origin).round(2).tolist() for line in outlines_of(result.plan)],
    }
    still = Picture(partial(map_figure, result, result.maps["settlement_m"], "Settlement (m)"))
    caption = f"The settlement of the original ground. In print, it is shown {when(days[-1], start)}."
    return Widget("map.html", {"data": data, "caption": caption}, still)
