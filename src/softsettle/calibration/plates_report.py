"""Asaoka's and the hyperbolic method, drawn so that their straight lines can be checked."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softsettle.calibration.plates import Plate, Plates
from softsettle.io.schema import Project
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import GREEN, GREY, INK, PALE, PURPLE, legend, new_figure
from softsettle.results.summary import day_text, length_text
from softsettle.site.columns_report import columns_section
from softsettle.site.observational import METHODS

MAX_GAUGES_DRAWN = 12
_COLOURS = {"asaoka": GREEN, "hyperbolic": PURPLE}
_TITLES = {"asaoka": "Asaoka, end of primary", "hyperbolic": "Hyperbolic"}
_LINES = {"asaoka": "--", "hyperbolic": "-."}


def write_plates_report(
    found: Plates, path: str | os.PathLike[str], title: str, project: Project | None = None
) -> None:
    """Write one HTML page of the estimates that need no case, with their constructions."""
    caption = "The readings of {}, and each method's curve from the shaded window on."
    curves = [
        Picture(partial(_plate_figure, p), caption.format(p.name)) for p in found.plates[:MAX_GAUGES_DRAWN]
    ]
    write_page(
        path,
        kind="Settlement from readings alone",
        title=title,
        project=project,
        answer=found.answer(),
        warnings=found.warnings,
        sections=[
            PageSection("Readings and forecast", curves),
            methods_section(found.plates),
            columns_section(found.columns),
        ],
    )


def methods_section(plates: Sequence[Plate]) -> PageSection:
    """The part of a page that sets out Asaoka's and the hyperbolic estimate of each plate."""
    rows = [
        (
            plate.name,
            " to ".join(map(day_text, plate.observation.window)),
            plate.observation.window_basis,
            *(_length(plate.summary()[f"{method}_m"]) for method in METHODS),
        )
        for plate in plates
    ]
    header = ("Plate", "Days used", "Window", "End of primary, Asaoka", "Final, hyperbolic")
    caption = (
        "Both hold only if the load stays as it is. Asaoka's value is the end of primary consolidation, and "
        "creep adds to it. The hyperbolic value tends to be high while consolidation is under way."
    )
    blocks: list[Block] = [Table(header, rows, caption)] if plates else []
    blocks += [f"{plate.name}:{plate.caution()}" for plate in plates if plate.passed()]
    blocks += [
        Picture(
            partial(_construction_figure, plate),
            f"{plate.name}: a method holds if its points lie on its line.",
        )
        for plate in plates[:MAX_GAUGES_DRAWN]
        if plate.observation.estimates
    ]
    return PageSection("Asaoka's and the hyperbolic method", blocks)


def _length(metres: float | None) -> str | None:
    return None if metres is None else length_text(metres)


def _plate_figure(plate: Plate) -> Figure:
    figure, axes = new_figure(height=3.2)
    series = plate.series
    axes.axvspan(*plate.observation.window, color=PALE, alpha=0.6, lw=0)
    axes.plot(series.days, series.values, "o", ms=3, color=INK, label="Readings")
    draw_estimates(axes, plate, series.days[-1] + np.ptp(series.days))
    axes.set(xlabel="Time (days)", ylabel="Settlement (m)")
    axes.invert_yaxis()
    legend(axes)
    return figure


def draw_estimates(axes: Axes, plate: Plate, end: float) -> None:
    """Draw each method's settlement, m, from the start of the plate's window to day `end`."""
    first = plate.observation.window[0]
    days = first + (end - first) * np.linspace(0, 1, 200) ** 3
    for name, estimate in plate.observation.estimates.items():
        label = METHODS[name].capitalize()
        axes.plot(
            days, estimate.settlement_on(days), ls=_LINES[name], lw=1.2, color=_COLOURS[name], label=label
        )


def _construction_figure(plate: Plate) -> Figure:
    estimates = plate.observation.estimates
    figure, _ = new_figure(1, len(estimates), height=3.0)
    for axes, (name, estimate) in zip(figure.axes, estimates.items(), strict=True):
        final = estimate.final_settlement
        x = np.array([estimate.x.min(), final] if name == "asaoka" else [0, estimate.x.max()])
        axes.plot(x, estimate.intercept + estimate.slope * x, ls=_LINES[name], color=_COLOURS[name])
        axes.plot(estimate.x, estimate.y, "o", ms=3, color=INK)
        axes.set_title(f"{_TITLES[name]}: {length_text(final)}", fontsize=10)
        if name == "asaoka":
            axes.plot(x, x, ls="-", lw=0.8, color=GREY)
            axes.set(xlabel="Settlement (m)", ylabel=f"Settlement {estimate.interval:.3g} days later (m)")
        else:
            axes.set(xlabel="Time into the window, t (days)", ylabel="t / settlement since (days/m)")
    return figure
