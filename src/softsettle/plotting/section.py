"""The section: its soils, mesh, water, works and gauges."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from softsettle.arrays import Flags, Floats
from softsettle.case.ground import BASE
from softsettle.case.model import Case
from softsettle.case.water import first_level, level_at_rest
from softsettle.errors import AnalysisStopped
from softsettle.fem.boundary import spans_at
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.geometry import drawn_as_one, outline, vertical_scale
from softsettle.plotting.labels import label_beside
from softsettle.plotting.style import BLUE, INK, RED, hold_scale, legend, new_figure, shorten, soil_colour
from softsettle.results.fields import materials
from softsettle.works.registry import modules

_MAX_VECTOR_CELLS = 2_500
_MAX_GAUGE_NAMES = 16


def section_figure(case: Case, mesh: Mesh, stopped: AnalysisStopped | None = None) -> Figure:
    """Everything that the case ever holds, before any movement."""
    figure, axes = section_axes(mesh, extra_height=1.4)
    dug = np.array([region.excavation is not None for region in mesh.regions])[mesh.region_of_cell]
    for cells in filter(np.any, (dug, ~dug)):  # so that backfill covers what it replaces
        draw_materials(axes, mesh, cells, mesh.nodes)
    if dug.any():
        _draw_cells(axes, mesh.nodes[mesh.cells[dug, :4]], "Dug out", fill=False, hatch="\\" * 3, lw=0)
    removed = np.array([region.removed is not None for region in mesh.regions])[mesh.region_of_cell] & ~dug
    if removed.any():
        _draw_cells(axes, mesh.nodes[mesh.cells[removed, :4]], "Removed later", fill=False, hatch="///", lw=0)
    _draw_water(axes, case, mesh)
    for work in modules("drawing").values():
        work.draw(axes, case, mesh)
    if case.gauges:
        x, y = np.array([gauge.at for gauge in case.gauges]).T
        axes.plot(x, y, "o", ms=5.5, mfc="white", mec=INK, mew=1.2, label="Gauge", clip_on=False, zorder=5)
    if stopped is not None:
        axes.plot(*stopped.at, "X", ms=10, color=RED, mec="white", label="Analysis stopped", clip_on=False)
    axes.margins(0.01, 0.06)
    legend(axes, below=True)
    hold_scale(figure, vertical_scale(mesh))
    _name_gauges(axes, case)
    return figure


def section_axes(mesh: Mesh, rows: int = 1, extra_height: float = 0.7) -> tuple[Figure, Any]:
    """A figure with `rows` axes in the section's proportions, to be finished with `hold_scale`."""
    width, height = np.ptp(mesh.nodes, axis=0)
    scale = vertical_scale(mesh)
    inches = float(np.clip(7.4 * scale * height / width, 1.4, 3.6))
    figure, grid = new_figure(rows, height=rows * (inches + extra_height))
    for axes in figure.axes:
        axes.set(xlabel="x (m)", ylabel="Elevation (m)")
        axes.grid(False)
        axes.locator_params(nbins=8, steps=[1, 2, 5, 10])
    return figure, grid


def draw_materials(axes: Axes, mesh: Mesh, active: Flags, nodes: Floats) -> None:
    """Colour the `active` cells by material. `nodes` are the places to draw, m, moved or not."""
    names, material = materials(mesh)
    for index, name in enumerate(names):
        if (cells := active & (material == index)).any():
            look = {"facecolor": soil_colour(index), "edgecolor": (1, 1, 1, 0.55)}
            _draw_cells(
                axes, nodes[mesh.cells[cells, :4]], name, lw=min(0.35, 20 / len(active) ** 0.5), **look
            )
    draw_outlines(axes, mesh, active, nodes)


def draw_outlines(axes: Axes, mesh: Mesh, active: Flags, nodes: Floats) -> None:
    """Draw the edges of the layers and fills that are `active`, with their nodes at `nodes`, m."""
    sides, cell = outline(mesh, np.where(active, drawn_as_one(mesh), -1))
    axes.plot(*_joined(nodes[sides[active[cell]]]), "-", color=INK, lw=0.45)


def draw_members(axes: Axes, ends: Floats, label: str) -> None:
    """Draw straight members, thinner where there are many. `ends` are by member, end, and x or y, m."""
    if len(ends):
        width = float(np.clip(25 / len(ends), 0.4, 2.0))
        axes.plot(*_joined(ends), "-", color=INK, lw=width, solid_capstyle="butt", label=label, zorder=4)


def _draw_cells(axes: Axes, corners: Floats, label: str, **look: Any) -> None:
    """One path for all the cells, which draws far faster than one each."""
    patch = PathPatch(Path.make_compound_path_from_polys(corners), label=label, **look)
    patch.set_rasterized(len(corners) > _MAX_VECTOR_CELLS)
    axes.add_artist(patch)


def _joined(strokes: Floats) -> Floats:
    """The x and y of one line that lifts the pen between `strokes`: (stroke, point, x or y)."""
    return np.pad(strokes, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T


def _draw_water(axes: Axes, case: Case, mesh: Mesh) -> None:
    ground, (left, right) = case.ground, (mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max())
    bends = [x for x, _ in ground.water_table] if isinstance(ground.water_table, tuple) else []
    x = np.union1d(np.linspace(left, right, 21), np.clip(bends, left, right))
    label = "Water level" + " at first" * isinstance(ground.water_level, tuple)
    level = np.broadcast_to(level_at_rest(ground, x), x.shape)
    water: dict[str, Any] = {"marker": 7, "color": BLUE}  # the triangle that marks a water level
    axes.plot(x, level, "--", markevery=[len(x) - 2], lw=1.1, label=label, **water)
    for number, (source, head) in enumerate(ground.heads.items()):
        # A standpipe, from where the head acts up to its level.
        own = [region.layer == source or (source == BASE and not region.placed) for region in mesh.regions]
        cells = mesh.cells[np.array(own)[mesh.region_of_cell]]
        start, end = mesh.nodes[cells, 0].min(initial=right), mesh.nodes[cells, 0].max(initial=left)
        at = end - (0.12 + 0.04 * (number % 20)) * (end - start)
        if not len(cells) or not (spans := spans_at(mesh.nodes, cells, at)):
            continue
        foot = spans[0][0] if source == BASE else sum(spans[0]) / 2
        axes.plot(
            [at, at], [foot, first_level(head)], ":", markevery=[1], lw=1.3, label="Head at first", **water
        )


def _name_gauges(axes: Axes, case: Case) -> None:
    if len(case.gauges) > _MAX_GAUGE_NAMES:
        return
    names: dict[tuple[float, float], list[str]] = {}
    for gauge in case.gauges:
        names.setdefault(gauge.at, []).append(gauge.name)
    label_beside(axes, {at: shorten(", ".join(here)) for at, here in names.items()})
