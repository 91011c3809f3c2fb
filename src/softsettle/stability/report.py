"""The part of a run's page on safety against slip."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from softsettle.plotting.page import PageSection, Picture, Table
from softsettle.plotting.style import BLUE, GREY, RED, legend, new_figure
from softsettle.results.findings import STABILITY, Safety
from softsettle.results.result import Result
from softsettle.slip.figure import section_figure
from softsettle.slip.search import METHOD_NAMES, Circle
from softsettle.slip.surface import BISHOP_STANDS_IN, Surface
from softsettle.stability.section import RunSection
from softsettle.stability.works import slip_parts
from softsettle.wording.amounts import factor_text
from softsettle.wording.days import when

PLANE_CIRCLE = "The slip is a plane one: it treats the section through the diameter as a long strip."


def stability_sections(result: Result) -> list[PageSection]:
    """Nothing, unless the result has been through `with_safety_factor`."""
    if (found := result.find(STABILITY)) is None:
        return []
    lowest = found.lowest
    moment = when(lowest.day, result.case.time.start)
    text = (
        f"The lowest safety factor is {factor_text(lowest.safety_factor, found.target)}, {moment}, by "
        f"{METHOD_NAMES[found.method]} with the strength that the clay has gained by each day. Only "
        "slips that reach the soft ground count, so the face of a fill needs a check of its own."
    )
    if lowest.surface and lowest.surface.interslice_angle_deg is None:
        text += f" {BISHOP_STANDS_IN}"
    if result.case.analysis.is_axial:
        text += f" {PLANE_CIRCLE}"
    text += "".join(f" {note}" for work in slip_parts(result) for note in (*work.counted(), *work.left_out()))
    table = _surface_table(found) if lowest.surface else _circle_table(found)
    blocks = [
        Picture(
            partial(safety_figure, found), "The factor is computed on the marked days only.", "safety_factor"
        ),
        Picture(
            partial(critical_circle_figure, result, found),
            f"The critical {lowest.kind} {moment}"
            + ", and the best circle by Bishop's method" * bool(lowest.surface and lowest.circle)
            + ". The section is mirrored in each closed side."
            + f" {PLANE_CIRCLE}" * result.case.analysis.is_axial,
            "critical_circle",
        ),
    ]
    return [PageSection("Stability", [text, *blocks, table])]


def _circle_table(found: Safety) -> Table:
    rows = [
        (
            check.day,
            factor_text(check.safety_factor, found.target),
            *(f"{value:z.1f}" for value in (*check.circle.centre_m, check.circle.radius_m)),
        )
        for check in found.days
        if check.circle
    ]
    header = ("Day", "Safety factor", "Centre x (m)", "Centre y (m)", "Radius (m)")
    return Table(header, rows, highlight=[found.days.index(found.lowest)])


def _surface_table(found: Safety) -> Table:
    rows = [
        (
            check.day,
            factor_text(check.safety_factor, found.target),
            *(f"{x:z.1f}" for x, _ in (check.surface.left_m, check.surface.right_m)),
            f"{min(y for _, y in check.surface.points_m):z.1f}",
            "none" if (bishop := check.circle_safety_factor) is None else factor_text(bishop, found.target),
        )
        for check in found.days
        if check.surface
    ]
    header = ("Day", "Safety factor", "From x (m)", "To x (m)", "Lowest level (m)", "Bishop's best circle")
    return Table(header, rows, highlight=[found.days.index(found.lowest)])


def safety_figure(found: Safety) -> Figure:
    """The safety factor against time."""
    days, factors = np.array([(check.day, check.safety_factor) for check in found.days]).T
    figure, axes = new_figure(height=2.8)
    axes.plot(days, factors, "o:", color=BLUE, markersize=4, label="Safety factor")
    axes.axhline(found.target, color=GREY, ls="--", lw=1, label=f"Target, {found.target:g}")
    axes.axhline(1.0, color=RED, ls="-", lw=1, label="Failure")
    axes.set(xlabel="Time (days)", ylabel="Safety factor")
    if days[-1] > 30 * days[0] > 0:
        axes.set(xscale="log", xlabel="Time (days, logarithmic)")
    if factors.max() > 8 * factors.min() > 0:
        axes.set_yscale("log")
    legend(axes)
    return figure


def critical_circle_figure(result: Result, found: Safety) -> Figure:
    """The section and its critical circle and surface on the day of the lowest factor."""
    lowest, place = found.lowest, found.lowest.circle
    frame = min(result.frames, key=lambda frame: abs(frame.day - lowest.day))
    section, _ = RunSection(result).section(frame)
    factor = lowest.safety_factor if lowest.circle_safety_factor is None else lowest.circle_safety_factor
    circle = Circle(factor, place.centre_m, place.radius_m, place.left_m, place.right_m) if place else None
    surface = None
    if shape := lowest.surface:
        surface = Surface(lowest.safety_factor, np.array(shape.points_m), shape.interslice_angle_deg)
    drawn = section_figure(section, circle, surface)
    if result.case.analysis.is_axial:
        drawn.axes[0].set_xlabel("x (m), along a diameter; the slip is a plane one")
    return drawn
