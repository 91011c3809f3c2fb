"""Contours of the fields: as a figure, and as the data behind the page's day slider."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from softsettle.arrays import Floats, Ints
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.geometry import Triangles, drawn_as_one, outline, vertical_scale
from softsettle.plotting.image import packed
from softsettle.plotting.profiles import spread
from softsettle.plotting.section import draw_outlines, section_axes
from softsettle.plotting.style import hold_scale
from softsettle.results.fields import FIELDS, Field, frame_on, nodes_in_place
from softsettle.results.result import Frame, Result
from softsettle.wording.days import when

SLIDER_FIELDS = (
    "settlement",
    "excess_pressure",
    "horizontal",
    "vertical_stress",
    "horizontal_stress",
    "plastic_strain",
)
_MAX_SLIDER_DAYS = 40
_MAX_VERTICES = 6_000
"""With the days and fields above, this keeps the slider's data under 4 MB."""
_BANDS, _MOST_KEY_LABELS = 14, 6
_ABOVE_ZERO, _BELOW_ZERO = colormaps["YlGnBu"], colormaps["Oranges"]
_ROUND_OFF = 1e-9
_LARGEST_WORD = 2**16 - 1


@dataclass(frozen=True, eq=False)
class ColourScale:
    """Bands between round `levels`. They darken away from zero: to blue above it, to orange below."""

    levels: Floats
    colours: list[str]

    @classmethod
    def spanning(cls, values: Iterable[Floats]) -> ColourScale:
        """Bands at round numbers that cover zero and the values."""
        ends = np.array([(0.0, 0.0), *((part.min(), part.max()) for part in values)])
        low, high = ends.min(), ends.max()
        if high - low < _ROUND_OFF:
            low, high = 0.0, 1.0
        # A trace of the other sign, such as a little heave, shares the end band instead of getting its own.
        slight = 0.02 * (high - low)
        low, high = (0.0 if -low < slight else low), (0.0 if high < slight else high)
        levels = _levels(low, high)
        middles = ((levels[1:] + levels[:-1]) / 2).round(14)
        shades = middles / np.abs(levels).max()
        colours = [_ABOVE_ZERO(shade) if shade >= 0 else _BELOW_ZERO(0.15 - shade) for shade in shades]
        return cls(levels, [to_hex(colour) for colour in colours])

    @classmethod
    def of(cls, result: Result, field: Field, frames: Iterable[Frame]) -> ColourScale:
        """One scale for the field in all of `frames`, from the soil that is in place in each."""
        return cls.spanning(_in_place(result, field, frame) for frame in frames)


def _levels(low: float, high: float) -> Floats:
    """With values of both signs, zero is the middle of a band.

    On an edge, it would shade the far ground as heave for the last fraction of a millimetre.
    """
    if not low < 0 < high:
        levels = np.asarray(MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    else:
        step = np.diff(MaxNLocator(_BANDS + 4, steps=[1, 2, 4, 10]).tick_values(low, high))[0]
        levels = step * (np.arange(np.floor(low / step - 0.5), np.ceil(high / step + 0.5)) + 0.5)
    return levels.round(14) + 0


def contour_figure(result: Result) -> Figure:
    """Settlement on the last day, and excess pore pressure on the day of its peak."""
    settlement, pressure = FIELDS["settlement"], FIELDS["excess_pressure"]
    peak = max(result.frames, key=lambda frame: np.abs(_in_place(result, pressure, frame)).max())
    figure, rows = section_axes(result.mesh, rows=2)
    triangles = Triangles.of(result.mesh)
    for axes, field, frame in zip(rows, (settlement, pressure), (result.frames[-1], peak), strict=True):
        draw_contours(axes, triangles, field, frame, ColourScale.of(result, field, [frame]))
        axes.set_title(f"{field.label} {when(frame.day, result.case.time.start)}", fontsize=10, loc="left")
    hold_scale(figure, vertical_scale(result.mesh))
    return figure


def draw_contours(
    axes: Axes,
    triangles: Triangles,
    field: Field,
    frame: Frame,
    scale: ColourScale,
    exaggeration: float = 0.0,
    mirrored: bool = False,
) -> None:
    """Filled contours with their key, on the section moved by `exaggeration` times its displacement.

    If `mirrored` in x = 0, they are the other half of a picture that has its key.
    """
    mesh = triangles.mesh
    x = triangles.points[:, 0] + exaggeration * triangles.values(FIELDS["horizontal"], frame)
    y = triangles.points[:, 1] - exaggeration * triangles.values(FIELDS["settlement"], frame)
    inside = 1e-6 * np.ptp(scale.levels)
    values = np.clip(triangles.values(field, frame), scale.levels[0] + inside, scale.levels[-1] - inside)
    corners = triangles.corners[frame.active[triangles.cell]]
    # Matplotlib's contouring is not safe on triangles that an exaggeration has turned inside out.
    area = (x[corners] * (np.roll(y[corners], -1, axis=1) - np.roll(y[corners], 1, axis=1))).sum(axis=1)
    side = -1 if mirrored else 1
    bands = axes.tricontourf(
        Triangulation(side * x, y, corners[area > 0, ::side]),
        values,
        levels=scale.levels,
        colors=scale.colours,
    )
    bands.set_edgecolor("face")
    bands.set_linewidth(0.3)
    draw_outlines(axes, mesh, frame.active, (mesh.nodes + exaggeration * frame.displacement) * (side, 1))
    if mirrored:
        return
    key = axes.figure.colorbar(bands, cax=axes.inset_axes((1.02, 0, 0.02, 1)), format="{x:g}")
    key.ax.tick_params(labelsize=8)
    key.locator = MaxNLocator(_MOST_KEY_LABELS, steps=[1, 2, 5, 10])


def slider_data(result: Result) -> dict[str, Any]:
    """What templates/slider.js draws. Arrays are little-endian, in base64."""
    mesh, start = result.mesh, result.case.time.start
    triangles = Triangles.of(mesh, _MAX_VERTICES)
    frames = [frame_on(result, day) for day in shown_days(result, _MAX_SLIDER_DAYS)]
    return {
        "days": [when(frame.day, start, "").capitalize() for frame in frames],
        "regions": [np.unique(mesh.region_of_cell[frame.active]).tolist() for frame in frames],
        "origin": mesh.nodes.min(axis=0).tolist(),
        "size": np.ptp(mesh.nodes, axis=0).tolist(),
        "verticalScale": vertical_scale(mesh),
        "points": packed(triangles.points - mesh.nodes.min(axis=0), "<f4"),
        "triangles": packed(np.column_stack([triangles.corners, mesh.region_of_cell[triangles.cell]]), "<u2"),
        "edges": packed(_edges(mesh, triangles), "<u2"),
        "fields": [_field_data(triangles, FIELDS[name], frames) for name in SLIDER_FIELDS],
    }


def _edges(mesh: Mesh, triangles: Triangles) -> Ints:
    """Two vertices, the region that they bound, and the one that hides them once it is there too."""
    sides, cell = outline(mesh, mesh.region_of_cell)
    ends = np.take_along_axis(triangles.vertex_of[cell], _positions(mesh.cells[cell], sides[:, ::2]), axis=1)
    region, group, middle = mesh.region_of_cell[cell], drawn_as_one(mesh)[cell], sides[:, 1]
    beyond = np.bincount(middle, region)[middle].astype(int) - region
    is_hidden = (np.bincount(middle)[middle] == 2) & (np.bincount(middle, group)[middle] == 2 * group)
    return np.unique(np.column_stack([ends, region, np.where(is_hidden, beyond, len(mesh.regions))]), axis=0)


def shown_days(result: Result, most: int) -> list[float]:
    """At most `most` stored days, among them the first, the last and as many report days as fit."""
    stored = sorted({frame.day for frame in result.frames})
    kept = spread(sorted({stored[0], stored[-1]} | set(result.case.time.report) & set(stored)), most // 2)
    return sorted({*kept, *spread([day for day in stored if day not in kept], most - len(kept))})


def _field_data(triangles: Triangles, field: Field, frames: list[Frame]) -> dict[str, Any]:
    values = np.array([triangles.values(field, frame) for frame in frames])
    low, step = float(values.min()), float(np.ptp(values)) / _LARGEST_WORD or 1.0
    scale = ColourScale.spanning([values])
    return {
        "name": field.name,
        "label": field.label,
        "unit": field.unit,
        "levels": scale.levels.tolist(),
        "colours": scale.colours,
        "low": low,
        "step": step,
        "values": packed(np.rint((values - low) / step), "<u2"),
    }


def _in_place(result: Result, field: Field, frame: Frame) -> Floats:
    return field.of(frame)[nodes_in_place(result.mesh, frame.active) if field.on_nodes else frame.active]


def _positions(rows: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where in its row each wanted value stands."""
    return (rows[:, None, :] == wanted[:, :, None]).argmax(axis=2)
