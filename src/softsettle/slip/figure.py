"""The drawing of a section with its slip surfaces."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from softsettle.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    RED,
    WIDTH_INCHES,
    legend,
    new_figure,
    soil_colour,
)
from softsettle.slip.search import Circle
from softsettle.slip.section import SlipSection
from softsettle.slip.surface import Surface
from softsettle.wording.amounts import factor_text

_GOVERNING: dict[str, Any] = {"color": RED, "ls": "-", "lw": 2, "zorder": 4}
_OTHER: dict[str, Any] = {"color": INK, "ls": "--", "lw": 1, "zorder": 3}


def section_figure(section: SlipSection, circle: Circle | None, surface: Surface | None = None) -> Figure:
    """The soils, water, loads, circle and surface, to true scale and cut to their surroundings."""
    (left, right), (low, high) = _window(section, circle, surface)
    inches = min(max(0.66 * WIDTH_INCHES * (high - low) / (right - left) + 0.65, 2.6), 6.0)
    figure, axes = new_figure(height=inches)
    figure.set_layout_engine("none")  # automatic layout clips the labels of axes at a fixed aspect
    axes.set_position((0.09, 0.55 / inches, 0.66, 1 - 0.65 / inches))
    _draw_soils(axes, section)
    _draw_water(axes, section, low)
    if len(lengths := section.strips.sheets):
        strokes = list(lengths[:, [[0, 1], [3, 4]]])
        axes.add_collection(
            LineCollection(strokes, color=GREEN, lw=2.2, capstyle="round", zorder=3, label="Reinforcement")
        )
    _draw_loads(axes, section, (left, right), 0.06 * (high - low))
    if len(piles := section.strips.piles):
        axes.vlines(piles[:, 0], piles[:, 2], piles[:, 1], color=INK, lw=1.6, label="Piles")
    surface_governs = _governs(surface, circle)
    if surface:
        label = f"Any shape, factor {factor_text(surface.safety_factor)}"
        axes.plot(*surface.vertices.T, label=label, **(_GOVERNING if surface_governs else _OTHER))
    if circle:
        label = f"Circle, factor {factor_text(circle.safety_factor)}"
        axes.plot(*circle.points().T, label=label, **(_OTHER if surface_governs else _GOVERNING))
    if circle and not surface_governs:
        axes.plot(*np.transpose([circle.left, circle.centre, circle.right]), color=RED, ls=":", lw=0.9)
        axes.plot(*circle.centre, color=RED, marker="+")
    axes.set(xlim=(left, right), ylim=(low, high), aspect="equal", xlabel="x (m)", ylabel="Elevation (m)")
    axes.grid(visible=False)
    legend(axes)
    return figure


def _governs(surface: Surface | None, circle: Circle | None) -> bool:
    return bool(surface and not (circle and circle.safety_factor < surface.safety_factor))


def _window(
    section: SlipSection, circle: Circle | None, surface: Surface | None
) -> tuple[tuple[float, float], tuple[float, float]]:
    left, right = section.strips.edges[[0, -1]]
    low, high = section.base[:, 1].min(), section.surface[:, 1].max()
    if slips := [slip.points() for slip in (circle, surface) if slip]:
        x, y = np.concatenate(slips).T
        margin = max(0.5 * np.ptp(x), 2 * float(np.ptp(section.surface[:, 1])), 5.0)
        left, right, low = (
            max(left, x.min() - margin),
            min(right, x.max() + margin),
            max(low, y.min() - margin),
        )
    if circle and not _governs(surface, circle) and circle.radius < 2 * (circle.right[0] - circle.left[0]):
        high = max(high, circle.centre[1])
    high = max(high, section.strips.still_level)
    return (left, right), (low - 0.05 * (high - low), high + 0.15 * (high - low))


def _draw_soils(axes: Axes, section: SlipSection) -> None:
    edges, lines = section.strips.edges, section.strips.lines
    names = list(dict.fromkeys(section.names))
    soil = np.where(
        section.soil >= 0, np.array([names.index(name) for name in section.names])[section.soil.clip(0)], -1
    )
    above, below = np.roll(soil, 1, axis=1), np.roll(soil, -1, axis=1)
    for index, name in enumerate(names):
        strip, roof = np.nonzero((soil == index) & (above != index))
        floor = np.nonzero((soil == index) & (below != index))[1] + 1
        x = edges[np.column_stack([strip, strip + 1, strip + 1, strip])]
        sides = lines[strip[:, None], np.column_stack([roof, roof, floor, floor])]
        y = sides[..., 0] + sides[..., 1] * x
        real = (y[:, :2] - y[:, 2:]).sum(axis=1) > 1e-6
        if real.any():
            shapes = np.stack([x, y], axis=2)[real]
            axes.add_collection(PolyCollection(list(shapes), color=soil_colour(index), lw=0.8, label=name))
    axes.plot(*section.surface.T, color=INK, ls="-", lw=1)
    axes.plot(*section.base.T, color=GREY, ls="-", lw=2.5, label="Firm base")


def _draw_water(axes: Axes, section: SlipSection, low: float) -> None:
    x, water = np.repeat(section.strips.edges, 2)[1:-1], np.repeat(section.strips.water, 2, axis=0)
    level = water[:, 0] + water[:, 1] * x
    if level.max() > low:
        axes.plot(x, level, color=BLUE, ls="--", lw=1, label="Water level")
        axes.fill_between(x, level, np.interp(x, *section.base.T), color=BLUE, alpha=0.08, lw=0, zorder=0.5)


def _draw_loads(axes: Axes, section: SlipSection, window: tuple[float, float], height: float) -> None:
    edges, loads = section.strips.edges.clip(*window), section.loads
    changes = np.flatnonzero(np.r_[True, np.abs(np.diff(loads)) > 1e-9, True])
    for left, right, pressure in zip(
        edges[changes[:-1]], edges[changes[1:]], loads[changes[:-1]], strict=True
    ):
        if pressure and right > left:
            x = np.linspace(left + 1e-6, right - 1e-6, 50)
            y = np.interp(x, *section.surface.T)
            axes.fill_between(x, y, y + height, facecolor="none", edgecolor=INK, hatch="|||", lw=0.5)
            axes.text(
                x.mean(), y.max() + 1.2 * height, f"{pressure:.3g} kPa", ha="center", va="bottom", size=9
            )
