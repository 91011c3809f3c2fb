"""The page of a slip analysis, and the drawing of a section with its circle."""

from __future__ import annotations

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from softsettle.foundations.slip import Circle, SlipCase, SlipResult
from softsettle.foundations.slip.section import SlipSection
from softsettle.plotting.page import Picture, Section, Table, write_page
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

_SLICE_HEADINGS = (
    "x (m)",
    "Base level (m)",
    "Width (m)",
    "Base angle (°)",
    "Weight (kN/m)",
    "Pore pressure (kPa)",
    "c (kPa)",
    "φ (°)",
)
_NOT_CHECKED = (
    "Not checked: slips that are not circular, such as a wedge along a thin weak layer; tension cracks, "
    "earthquakes and settlement."
)


def write_report(case: SlipCase, result: SlipResult, path: str | os.PathLike[str]) -> None:
    """Write one HTML page: the section with its critical circle, and the checks on that circle."""
    write_page(
        path,
        title=case.title,
        kind="Circular slip",
        answer=[*result.answer(), _NOT_CHECKED],
        sections=slip_sections(result),
        warnings=result.warnings,
        inputs=case,
    )


def slip_sections(result: SlipResult, heading: str = "Section") -> list[Section]:
    """The section with its circle, the factor by each method and the slices."""
    caption = (
        "The section near the circle, to true scale." if result.circle else "The section, to true scale."
    )
    drawing = Section(heading, [Picture(section_figure(result.section, result.circle), caption)])
    if not result.circle:
        return [drawing]
    factors = result.by_method
    methods = Table(
        ("Method", "Safety factor"),
        [(method, f"{factor:.3f}") for method, factor in factors.items()],
        "All on this circle. Another method's own critical circle may give less.",
        highlight=[list(factors).index(result.settings.method)],
    )
    slices = Table(
        _SLICE_HEADINGS,
        [[f"{value:z.2f}" for value in row] for row in zip(*result.slices.values(), strict=True)],
        f"Weights are total and include loads and open water. The driving moment is "
        f"{abs(result.driving_moment):,.0f} kN m/m.",
    )
    return [drawing, *_sheets_section(result), Section("Methods", [methods]), Section("Slices", [slices])]


def _sheets_section(result: SlipResult) -> list[Section]:
    rows = [
        (
            sheet["name"],
            f"{sheet['at_m'][0]:z.2f}",
            f"{sheet['force_kN_m']:.1f}",
            sheet["limited_by"],
            f"{sheet['moment_kNm_per_m']:,.0f}",
        )
        for sheet in result.reinforcement
    ]
    header = ("Sheet", "Cut at x (m)", "Force (kN/m)", "Limited by", "Moment (kN m/m)")
    caption = "Each force is horizontal, and its moment is taken off the driving moment."
    return [Section("Reinforcement", [Table(header, rows, caption)])] if rows else []


def section_figure(section: SlipSection, circle: Circle | None) -> Figure:
    """The soils, water, loads and slip circle, to true scale and cut to the circle's surroundings."""
    (left, right), (low, high) = _window(section, circle)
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
    if circle:
        axes.plot(
            *circle.points().T, color=RED, ls="-", lw=2, label=f"Circle, F = {circle.safety_factor:.3f}"
        )
        axes.plot(*np.transpose([circle.left, circle.centre, circle.right]), color=RED, ls=":", lw=0.9)
        axes.plot(*circle.centre, color=RED, marker="+")
    axes.set(xlim=(left, right), ylim=(low, high), aspect="equal", xlabel="x (m)", ylabel="Elevation (m)")
    axes.grid(visible=False)
    legend(axes)
    return figure


def _window(section: SlipSection, circle: Circle | None) -> tuple[tuple[float, float], tuple[float, float]]:
    left, right = section.strips.edges[[0, -1]]
    low, high = section.base[:, 1].min(), section.surface[:, 1].max()
    if circle:
        chord = circle.right[0] - circle.left[0]
        margin = max(0.5 * chord, 2 * float(np.ptp(section.surface[:, 1])), 5.0)
        left, right = max(left, circle.left[0] - margin), min(right, circle.right[0] + margin)
        low = max(low, circle.points()[:, 1].min() - margin)
        high = max(high, circle.centre[1]) if circle.radius < 2 * chord else high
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
