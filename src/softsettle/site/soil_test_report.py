"""The report of `softsettle soil-test`: the law's curves over the measured points."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from softsettle.case.materials import Clay
from softsettle.plotting.page import PageSection, Picture, write_page
from softsettle.plotting.style import GREY, INK, legend, new_figure
from softsettle.site.columns_report import columns_section
from softsettle.site.oedometer.figures import stress_axis
from softsettle.site.soil_test import SoilTest, creep_since
from softsettle.wording.amounts import rounded

_MARKERS = "os^Dv"


def _oedometer_figure(test: SoilTest) -> Figure:
    figure, axes = new_figure()
    axes.plot(test.oedometer.axial_stress, 100 * test.oedometer_strain, label="Soil law")
    if steps := test.measured.steps:
        stress, strain = [step.stress for step in steps], [100 * step.strain for step in steps]
        axes.plot(stress, strain, "o", color=INK, markerfacecolor="none", label="Measured")
    stress_axis(axes)
    axes.set_ylabel("Strain (%)")
    axes.invert_yaxis()
    legend(axes)
    return figure


def _creep_figure(test: SoilTest) -> Figure:
    figure, axes = new_figure()
    step = test.measured.timed_step
    zero_day = float(step.days[-1]) if step and step.days is not None else 1.0
    for stress, path in test.creep.items():
        axes.plot(path.days[1:], 100 * creep_since(path, zero_day), label=f"Soil law, {rounded(stress)} kPa")
    if step and step.strains is not None:
        label = f"Measured, {rounded(step.stress)} kPa"
        axes.plot(step.days, 100 * (step.strains - step.strain), ".", color=INK, markersize=3, label=label)
    axes.set(xscale="log", xlabel="Time (days)", ylabel=f"Strain since day {zero_day:.2g} (%)")
    axes.invert_yaxis()
    legend(axes)
    return figure


def _triaxial_figure(test: SoilTest) -> Figure:
    figure, (curves, paths) = new_figure(1, 2, sharey=True)
    for name, path in test.triaxial.items():
        curves.plot(100 * path.axial_strain, path.deviator)
        paths.plot(path.mean_stress, path.deviator, label=name.replace("_", " ").capitalize())
    for index, points in enumerate(test.measured.triaxial):
        marker = _MARKERS[index % len(_MARKERS)]
        for axes, x in ((curves, 100 * points.axial_strain), (paths, points.mean_stress)):
            axes.plot(x, points.deviator, marker, color=INK, markerfacecolor="none", label=points.name)
    if isinstance(test.material, Clay):
        reach = max(np.abs(path.deviator).max() for path in test.triaxial.values()) * np.array([-0.6, 0, 1.1])
        paths.plot(np.abs(reach) / test.material.M, reach, ":", color=GREY, label="Critical state")
    curves.set(xlabel="Axial strain (%)", ylabel="Deviator stress (kPa)")
    paths.set(xlabel="Mean effective stress (kPa)", xlim=(0, None))
    legend(paths)
    return figure


def write_report(test: SoilTest, path: Path) -> None:
    """Write one HTML page: the law's oedometer, creep and triaxial curves over the measured points."""
    bedding = " The curve starts from the first measured point." if test.measured.steps else ""
    if test.material.model == "isotache":
        bedding += " The curve shows the strain at the end of each such day."
    pictures = {
        "Oedometer": Picture(
            _oedometer_figure(test), f"The soil is drained, and each load is held for one day.{bedding}"
        ),
        "Creep": Picture(
            _creep_figure(test),
            "Drained from the start, so the law shows no primary consolidation: compare the late slopes.",
        ),
        "Triaxial": Picture(_triaxial_figure(test), "Sheared in one day from the stresses in the ground."),
    }
    write_page(
        path,
        title=test.name,
        kind="Soil test",
        project=test.project,
        answer=test.answer(),
        sections=[
            *(PageSection(heading, [picture]) for heading, picture in pictures.items()),
            PageSection("Strength in a run", test.strength_rule(), is_appendix=True),
            columns_section(test.measured.columns),
        ],
        warnings=test.measured.warnings,
        inputs={"materials": {test.name: test.material.model_dump(exclude_none=True)}},
    )
