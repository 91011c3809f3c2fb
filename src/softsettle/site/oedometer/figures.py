"""The constructions of an oedometer test, drawn so that they can be checked by eye."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from softsettle.arrays import Floats
from softsettle.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, RED, legend, new_figure
from softsettle.site.oedometer.compression import Compression, Line
from softsettle.site.oedometer.interpretation import Interpretation, StepResult

MINUTES_PER_DAY = 1440


def stress_axis(axes: Axes) -> None:
    """Make x the vertical effective stress, kPa, on a log scale with ticks at 1, 2 and 5."""
    axes.set(xscale="log", xlabel="Vertical effective stress (kPa)")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def compression_figure(test: Interpretation, e0: float | None) -> Figure:
    """Void ratio against log stress, or strain where `e0` is unknown."""

    def ordinate(strain: Floats) -> Floats:
        return 100 * strain if e0 is None else e0 - (1 + e0) * strain

    figure, axes = new_figure()
    steps = [step for step in test.specimen.steps if step.stress > 0]
    stress, strain = np.array([step.stress for step in steps]), np.array([step.strain for step in steps])
    axes.plot(
        stress, ordinate(strain), "o-", color=INK, markersize=4, linewidth=1, label="Measured", zorder=3
    )
    stress_axis(axes)
    axes.set_ylabel("Strain (%)" if e0 is None else "Void ratio")
    axes.set_ylim(
        *ordinate(np.array([strain.max(), strain.min()]) + np.ptp(strain) * np.array([0.06, -0.15]))
    )
    if test.compression:
        _draw_constructions(axes, test.compression, np.log10([stress.min(), stress.max()]), ordinate)
    legend(axes)
    return figure


def _draw_constructions(
    axes: Axes, curve: Compression, ends: Floats, ordinate: Callable[[Floats], Floats]
) -> None:
    def draw(line: Line, start: float, end: float, style: str, colour: str, label: str = "") -> None:
        x = np.array([start, min(end, ends[1])])
        axes.plot(10**x, ordinate(line.at(x)), style, color=colour, linewidth=1.1, label=label)

    def mark(stress: float, style: str, colour: str, label: str) -> None:
        where = ordinate(curve.virgin.at(np.log10(stress)))
        axes.plot(stress, where, style, color=colour, label=f"{label}: {stress:,.0f} kPa", zorder=4)

    draw(curve.virgin, ends[0], ends[1], "-", BLUE, "Virgin line")
    if curve.recompression and curve.sigma_p:
        draw(curve.recompression, ends[0], np.log10(curve.sigma_p) + 0.2, "--", RED, "Recompression line")
        mark(curve.sigma_p, "s", RED, "Preconsolidation, adopted")
    if found := curve.casagrande:
        start = found.log_stress
        draw(
            Line(float(found.tangent.at(start)), 0.0),
            start,
            start + 0.45,
            ":",
            GREY,
            "Horizontal and tangent",
        )
        draw(found.tangent, start - 0.15, start + 0.45, ":", GREY)
        draw(found.bisector, start, start + 0.45, "-.", GREEN, "Bisector")
        mark(found.sigma_p, "D", GREEN, "By Casagrande")


def time_figure(results: list[StepResult]) -> Figure:
    """A row for each step: root time on the left, log time and creep on the right."""
    figure, grid = new_figure(len(results), 2, height=0.5 + 1.8 * len(results), squeeze=False, sharey="row")
    for (left, right), result in zip(grid, results, strict=True):
        days, strain = np.asarray(result.step.days), np.asarray(result.step.strains)
        _draw_root_time(left, result, days, strain)
        _draw_log_time(right, result, days, strain)
        margin = 0.08 * np.ptp(strain) + 1e-5
        left.set(ylabel="Strain (%)", ylim=(100 * (strain.max() + margin), 100 * (strain.min() - margin)))
        left.set_title(f"{result.step.stress:g} kPa", loc="left", fontsize=10)
        legend(left, inside=True)
        legend(right, inside=True)
    grid[-1, 0].set_xlabel("Root of time (√min)")
    grid[-1, 1].set_xlabel("Time (min)")
    return figure


def _draw_root_time(axes: Axes, result: StepResult, days: Floats, strain: Floats) -> None:
    axes.plot(np.sqrt(MINUTES_PER_DAY * days), 100 * strain, ".", color=INK, markersize=3)
    if found := result.root_time:
        root, scale = np.sqrt(found.t90) * np.array([0, 1, 1.3]), np.sqrt(MINUTES_PER_DAY)
        axes.plot(scale * root, 100 * found.early.at(root), "-", color=BLUE, linewidth=1)
        axes.plot(scale * root, 100 * found.stretched.at(root), "--", color=RED, linewidth=1)
        label = f"t90 = {MINUTES_PER_DAY * found.t90:.3g} min"
        axes.plot(scale * root[1], 100 * found.stretched.at(root[1]), "s", color=RED, label=label)
        axes.set_xlim(0, 3 * scale * root[1])


def _draw_log_time(axes: Axes, result: StepResult, days: Floats, strain: Floats) -> None:
    axes.plot(MINUTES_PER_DAY * days, 100 * strain, ".", color=INK, markersize=3)
    axes.set_xscale("log")
    axes.minorticks_off()
    ends = days[[0, -1]]
    if result.creep:
        label = f"Creep, {100 * result.creep.slope:.2g} % a cycle"
        axes.plot(
            MINUTES_PER_DAY * ends,
            100 * result.creep.at(np.log10(ends)),
            "--",
            color=ORANGE,
            linewidth=1,
            label=label,
        )
    if found := result.log_time:
        axes.plot(
            MINUTES_PER_DAY * ends, 100 * found.tangent.at(np.log10(ends)), "-", color=BLUE, linewidth=1
        )
        t50 = MINUTES_PER_DAY * found.t50
        axes.plot(t50, 100 * found.strain_50, "D", color=GREEN, label=f"t50 = {t50:.3g} min")
