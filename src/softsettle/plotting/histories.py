"""Figures against time: what was done to the ground, and what the gauges read."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softsettle.arrays import Floats
from softsettle.mesh.mesh import Mesh, Region
from softsettle.plotting.geometry import VerticalCut
from softsettle.plotting.style import RED, legend, new_figure
from softsettle.results.fields import FIELDS, is_dug, nodes_in_place
from softsettle.results.result import Result
from softsettle.works.registry import functions

Curves = dict[str, tuple[Floats, Floats]]
"""Days and values, by label."""

_MAX_VERTICALS = 5
_LONG_NAME = 16  # letters, beyond which the key leaves two panels too narrow for the usual ticks


def loading_figure(result: Result) -> Figure | None:
    """Fill, pressures and water level against time; None if nothing is done to the ground."""
    case, end = result.case, result.case.time.end
    water = {name: _held(level, end, level[0][1]) for name, level in case.ground.water_histories.items()}
    pressures = [item for of_work in functions("drawing", "pressures") for item in of_work(case).items()]
    fill = "Fill placed, less dug (m)" if is_dug(result.mesh) else "Fill placed (m)"
    panels = {
        fill: _fill_curves(result.mesh, end),
        "Pressure (kPa)": {label: _held(points, end) for label, points in pressures},
        "Elevation (m)": water,
    }
    panels = {label: curves for label, curves in panels.items() if curves}
    if not panels:
        return None
    figure, _ = new_figure(len(panels), height=0.7 + 1.6 * len(panels), sharex=True)
    last_change = 0.0
    for axes, (label, curves) in zip(figure.axes, panels.items(), strict=True):
        _plot(axes, curves)
        axes.set_ylabel(label)
        mark_stop(axes, result)
        legend(axes)
        for days, values in curves.values():
            last_change = max(last_change, days[1:][np.diff(values) != 0].max(initial=0.0))
    shown = min(end, 1.5 * max(last_change, result.stopped.day if result.stopped else 0.0)) or end
    figure.axes[-1].set(xlabel="Time (days)", xlim=(-0.01 * shown, shown))
    return figure


def settlement_figure(result: Result) -> Figure:
    """Each gauge's settlement, m, drawn downward, against time; without gauges, the largest anywhere."""
    figure = against_time(result, _readings(result, "settlement"))
    figure.axes[0].invert_yaxis()
    figure.axes[0].set_ylabel(FIELDS["settlement"].label)
    return figure


def pressure_figure(result: Result) -> Figure | None:
    """Excess pore pressure at the gauges, or else the largest anywhere; None if none ever arises."""
    for source in (_readings, _largest_anywhere):
        curves = source(result, "excess_pressure")
        if any(np.any(np.abs(values) > 1e-6) for _, values in curves.values()):
            figure = against_time(result, curves)
            figure.axes[0].set_ylabel(FIELDS["excess_pressure"].label)
            return figure
    return None


def mark_stop(axes: Axes, result: Result) -> None:
    """Draw a vertical line on the day that the analysis stopped, if it did."""
    if result.stopped is not None:
        axes.axvline(result.stopped.day, color=RED, ls=":", lw=1.2, label="Analysis stopped")


def against_time(result: Result, curves: Curves) -> Figure:
    """On a plain axis, and beside it on a logarithmic one if most steps lie early in the history."""
    days = result.history["day"]
    later = days[days > 0]
    has_log = len(later) > 1 and later[-1] > 8 * np.median(later)
    figure, _ = new_figure(1, 2 if has_log else 1, height=3.0, sharey=True)
    for axes in figure.axes:
        _plot(axes, curves)
        axes.set_xlabel("Time (days)")
        mark_stop(axes, result)
    if has_log:
        axes.set_xscale("log", nonpositive="mask")
        axes.set(xlabel="Time (days, logarithmic)", xlim=(max(later[0], later[-1] / 1e4), 1.2 * later[-1]))
        axes.minorticks_off()
        if any(len(name) > _LONG_NAME for name in curves):
            figure.axes[0].locator_params(axis="x", nbins=5)
    legend(axes)
    return figure


def _plot(axes: Axes, curves: Curves) -> None:
    for label, (days, values) in curves.items():
        axes.plot(days, values, label=label, marker="o" if len(days) == 1 else None)


def _readings(result: Result, name: str) -> Curves:
    history, column = result.history, f"{name}_{FIELDS[name].unit}"
    curves = {gauge.name: (history["day"], history[f"{gauge.name}.{column}"]) for gauge in result.case.gauges}
    return curves or _largest_anywhere(result, name)


def _largest_anywhere(result: Result, name: str) -> Curves:
    fields = (FIELDS[name].of(frame)[nodes_in_place(result.mesh, frame.active)] for frame in result.frames)
    largest = [values[np.abs(values).argmax()] for values in fields]
    return {"Largest anywhere": (np.array([frame.day for frame in result.frames]), np.array(largest))}


def _held(points: tuple[tuple[float, float], ...], end: float, before: float = 0.0) -> tuple[Floats, Floats]:
    last_day, last = points[-1]
    days, values = np.array([(0.0, before), (points[0][0], before), *points, (max(end, last_day), last)]).T
    return days, values


def _fill_curves(mesh: Mesh, end: float) -> Curves:
    """The thickness of fill on a few verticals, less that of dug ground, each with a history of its own."""
    fills = {index: region for index, region in enumerate(mesh.regions) if region.placed or region.removed}
    events = [day for region in fills.values() for lift in region.placings for day in lift[1:3]]
    events += [day for region in fills.values() for day in region.removed or ()]
    days = np.unique([0.0, end, *events, *np.nextafter(events, np.inf)])
    shares = np.array([_share_in_place(region, days) for region in fills.values()])
    middles = sorted({_thickest(mesh, index) for index in fills if (mesh.region_of_cell == index).any()})
    curves: Curves = {}
    for x in middles[:: -(-len(middles) // (3 * _MAX_VERTICALS)) or 1]:
        thickness = VerticalCut(mesh, x).thickness_by_region()[list(fills)] @ shares
        if not any(np.allclose(thickness, other, atol=0.02 * np.ptp(other)) for _, other in curves.values()):
            curves[f"x = {x:.1f} m"] = days, thickness
    return dict(list(curves.items())[:: -(-len(curves) // _MAX_VERTICALS) or 1])


def _thickest(mesh: Mesh, region: int) -> float:
    """The x of the middle of a fill's crest."""
    x, y = mesh.nodes[mesh.cells[mesh.region_of_cell == region]].reshape(-1, 2).T
    crest = np.unique(x[y > y.max() - 1e-6])
    middle = (crest[0] + crest[-1]) / 2
    return float(middle if len(crest) > 1 else np.clip(middle, x.min() + 1e-3, x.max() - 1e-3))


def _share_in_place(region: Region, days: Floats) -> Floats:
    def ramp(period: tuple[float, float] | None) -> Floats:
        if period is None:
            return np.zeros_like(days)
        return np.interp(days, period, (0, 1)) if period[1] > period[0] else (days > period[0]).astype(float)

    placed = sum(share * ramp((first, last)) for _, first, last, share in region.placings)
    return placed - ramp(region.removed)
