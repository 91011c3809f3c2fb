"""The maps and charts of a plan's report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle

from softsettle.arrays import Flags, Floats
from softsettle.plan.case import Plan, PlanFill, PlanLoad
from softsettle.plan.contours import round_levels
from softsettle.plan.ground import GroundModel
from softsettle.plan.outline import polygon_of
from softsettle.plan.result import PlanResult
from softsettle.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    RED,
    legend,
    new_figure,
    shorten,
    soil_colour,
)

MOST_NAMES = 30
MOST_CURVES = 12
_ON_WHITE = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}


class Scale(NamedTuple):
    """The colours of a map. Colour i lies between levels[i] and levels[i + 1]."""

    levels: Floats
    colours: Floats

    @classmethod
    def of(cls, values: np.ndarray) -> Scale:
        """Round levels that span the values, with darker colours for the larger ones."""
        levels = round_levels(values)
        return cls(levels, colormaps["YlGnBu"](np.linspace(0.04, 0.85, len(levels) - 1)))


def outlines_of(plan: Plan) -> Iterator[Floats]:
    """The edges of the site, of the fills' crests and of the loads, each as a closed line."""
    works: list[PlanFill | PlanLoad] = [*plan.fills, *plan.loads]
    for outline in filter(None, [plan.plan.outline, *(work.outline for work in works)]):
        yield from map(shapely.get_coordinates, shapely.get_parts(polygon_of(outline).boundary))


def _map_axes(result: PlanResult, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    raster = result.raster
    shape = np.ptp(raster.y) / np.ptp(raster.x)
    height = rows * float(np.clip(6.6 / columns * shape, 1.5, 4.2)) + 0.9
    figure, grid = new_figure(rows, columns, height=height, sharex=True, sharey=True, squeeze=False)
    for axes in grid.ravel():
        for line in outlines_of(result.plan):
            axes.plot(*line.T, color=INK, linewidth=0.6, linestyle="-")
        axes.set(xlim=raster.x[[0, -1]], ylim=raster.y[[0, -1]], aspect=1)
        axes.set(xlabel="Easting (m)", ylabel="Northing (m)")
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.locator_params(nbins=6 // columns + 1)
        axes.grid(False)
        axes.label_outer()
    return figure, list(grid.ravel())


def _paint(axes: Axes, result: PlanResult, values: np.ndarray, scale: Scale) -> AxesImage:
    raster, half = result.raster, result.raster.spacing / 2
    extent = (raster.x[0] - half, raster.x[-1] + half, raster.y[0] - half, raster.y[-1] + half)
    norm, colours = BoundaryNorm(scale.levels, len(scale.colours), clip=True), ListedColormap(scale.colours)
    return axes.imshow(raster.of(values), colours, norm, origin="lower", extent=extent, interpolation="none")


def _hatch(axes: Axes, result: PlanResult, where: Flags, hatch: str, colour: Any, label: str) -> None:
    """Hatch some columns of a map, if there are any, and put that hatching into the key."""
    if where.any():
        raster = result.raster
        inside = np.nan_to_num(raster.of(where))
        hatched = axes.contourf(raster.x, raster.y, inside, [0.5, 2], colors="none", hatches=[hatch])
        hatched.set(edgecolor=colour, linewidth=0)
        key = Rectangle((np.nan, np.nan), 0, 0, fc="none", ec=GREY, lw=0, hatch=hatch * 2, label=label)
        axes.add_patch(key)


def _write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[int, int], **look: Any) -> None:
    axes.annotate(text, at, offset, textcoords="offset points", fontsize=8, **look)


def _mark(axes: Axes, named: Sequence[tuple[str, tuple[float, float]]], marker: str, label: str) -> None:
    if named:
        x, y = np.array([at for _, at in named]).T
        axes.plot(x, y, marker, color=INK, mfc="white", markersize=5, label=label, linestyle="none")
    for name, at in named if len(named) <= MOST_NAMES else ():
        _write(axes, shorten(name, 16), at, (5, 5), bbox=_ON_WHITE)


def map_figure(result: PlanResult, values: np.ndarray, label: str, limit: float | None = None) -> Figure:
    """One value for each column, with a red line at any `limit`. Slopes and edges are hatched."""
    figure, (axes,) = _map_axes(result)
    scale, raster = Scale.of(values), result.raster
    image = _paint(axes, result, values, scale)
    figure.colorbar(image, ax=axes, label=label, shrink=0.85, ticks=scale.levels, format="{x:,g}")
    near = result.maps["near_edge"] & np.isfinite(values)
    _hatch(axes, result, near, "//", (0.4, 0.44, 0.49, 0.45), "Near an edge: use a section")
    if limit is not None and (values > limit).any() and (values < limit).any():
        axes.contour(raster.x, raster.y, raster.of(values), [limit], colors=RED, linewidths=1.6)
        axes.plot([], [], color=RED, linewidth=1.6, linestyle="-", label="The limit")
    _mark(axes, [(gauge.name, gauge.at) for gauge in result.plan.gauges], "s", "Plate")
    legend(axes, below=True)
    return figure


def band_figure(result: PlanResult, low: Floats, high: Floats, label: str) -> Figure:
    """The two sides of a band, side by side on one scale."""
    figure, both = _map_axes(result, 1, 2)
    scale = Scale.of(np.r_[low, high])
    for axes, values, title in zip(both, (low, high), ("Low side (5 %)", "High side (95 %)"), strict=True):
        image = _paint(axes, result, values, scale)
        axes.set_title(title, loc="left", fontsize=10)
        _mark(axes, [("", gauge.at) for gauge in result.plan.gauges], "s", "Plate")
    figure.colorbar(image, ax=both, label=label, shrink=0.85, format="{x:,g}")
    return figure


def site_figure(result: PlanResult) -> Figure:
    """The depth of the ground, with the boreholes, the sections and where the ground is extrapolated."""
    figure, (axes,) = _map_axes(result)
    plan, ground = result.plan, GroundModel(result.plan.boreholes)
    parts = np.array_split(result.points, 1 + len(result.points) // 20_000)
    depth = np.concatenate([ground.at(part).thickness.sum(axis=1) for part in parts])
    levels = round_levels(depth)
    scale = Scale(levels, colormaps["YlOrBr"](np.linspace(0.05, 0.6, len(levels) - 1)))
    figure.colorbar(_paint(axes, result, depth, scale), ax=axes, label="Depth to the base (m)", shrink=0.85)
    _hatch(axes, result, result.maps["extrapolated"], "..", GREY, "Beyond the boreholes: extrapolated")
    for line in plan.sections:
        axes.plot(*np.transpose([line.start, line.to]), "-", color=BLUE, linewidth=2, label="Section")
        _write(axes, shorten(line.name, 20), line.start, (5, -4), color=BLUE, bbox=_ON_WHITE)
    for index, fill in enumerate(plan.fills if len(plan.fills) <= MOST_CURVES else ()):
        if fill.outline:
            corners = shapely.get_coordinates(polygon_of(fill.outline)).tolist()
            north_west = max(corners, key=lambda at: at[1] - at[0])
            _write(axes, shorten(plan.fill_name(index), 20), north_west, (4, -10), style="italic")
    _mark(axes, [(hole.name, hole.at) for hole in plan.boreholes], "o", "Borehole")
    _mark(axes, [(gauge.name, gauge.at) for gauge in plan.gauges], "s", "Plate")
    legend(axes, below=True)
    return figure


def boreholes_figure(plan: Plan) -> Figure:
    """The log of each borehole, side by side."""
    figure, axes = new_figure(height=3.0)
    holes, names = plan.boreholes[:MOST_NAMES], list(plan.materials)
    for x, hole in enumerate(holes):
        top, sides = hole.surface, [x - 0.25, x + 0.25]
        for layer in hole.layers:
            colour = soil_colour(names.index(layer.material))
            axes.fill_between(
                sides, top, layer.bottom, facecolor=colour, edgecolor=INK, lw=0.4, label=layer.material
            )
            top = layer.bottom
    axes.axhline(plan.plan.water_level, color=BLUE, linewidth=1, linestyle="--", label="Water level")
    labels = [shorten(hole.name, 14) for hole in holes]
    axes.set_xticks(range(len(holes)), labels, rotation=90 * (len(holes) > 8))
    axes.set(ylabel="Elevation (m)", xlim=(-0.75, max(len(holes), 4) - 0.25))
    axes.grid(False, axis="x")
    legend(axes)
    return figure


def plates_figure(result: PlanResult) -> Figure:
    """The settlement of the plates through time: during the works, and then to the end."""
    figure, both = new_figure(1, 2, sharey=True, width_ratios=(3, 2))
    plan, days, fit = result.plan, result.history["day"], result.findings.fit
    readings = {plate.name: plate for plate in fit.plates} if fit else {}
    read_first = sorted(plan.gauges, key=lambda one: one.name not in readings)
    for index, gauge in enumerate(read_first[:MOST_CURVES]):
        colour = PALETTE[index % len(PALETTE)]
        for axes in both:
            axes.plot(days, result.history[f"{gauge.name}.settlement_m"], label=gauge.name)
            if fit:
                band = (result.history[f"{gauge.name}.settlement_{side}_m"] for side in ("low", "high"))
                axes.fill_between(days, *band, color=colour, alpha=0.15, linewidth=0)
            if plate := readings.get(gauge.name):
                axes.plot(plate.days, plate.readings_m, ".", color=colour, markersize=3, linestyle="none")
    changes = [day for fill in plan.fills for day in (*fill.days, *(fill.removed or ()))]
    changes += [plan.handover or 0.0, fit.last_day if fit else 0.0]
    works = min(1.3 * max(changes), days[-1]) or days[-1] / 10
    for axes in both if plan.handover else ():
        axes.axvline(plan.handover, color=ORANGE, linewidth=1, linestyle=":", label="Handover")
    both[0].set(xlim=(0, works), xlabel="Time (days)", ylabel="Settlement (m)")
    both[1].set(
        xscale="log", xlim=(min(works, days[-1] / 10) / 3, days[-1]), xlabel="Time (days, logarithmic)"
    )
    both[0].invert_yaxis()
    legend(both[1])
    return figure
