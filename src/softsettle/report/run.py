"""The report of one consolidation analysis."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from softsettle.answers.findings import ACCURACY
from softsettle.answers.lines import accuracy_statement, answer_lines
from softsettle.answers.report import accuracy_sections, answer_sections
from softsettle.answers.verdict import criteria
from softsettle.case.describe import derived_parameters, layer_table
from softsettle.plotting.contours import contour_figure, slider_data
from softsettle.plotting.dates import dated_figure
from softsettle.plotting.geometry import scale_note
from softsettle.plotting.histories import loading_figure, pressure_figure, settlement_figure
from softsettle.plotting.page import Block, PageSection, Picture, Table, Widget, write_page
from softsettle.plotting.profiles import depth_figure, spread, surface_figure
from softsettle.plotting.revolved import body_figure
from softsettle.plotting.section import section_figure
from softsettle.plotting.style import own_style
from softsettle.results.result import Result
from softsettle.results.summary import length_text, pressure_text, summary_lines
from softsettle.stability.report import stability_sections
from softsettle.uncertainty.report import band_sections
from softsettle.works.registry import functions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_GAUGE_ROWS = 60
_LAYER_WORDS = {"OCR": "Overconsolidation ratio", "Ki": "Earth pressure ratio"}
_ANSWERS_PLACE, _SLIP_PLACE = 20, 60
"""Sections come in the order of their places. A work gives one with each of its own."""


@own_style()
def write_run_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the report of one analysis, as one HTML page that needs no other file.

    Parameters
    ----------
    result
        The result of `run` or `load_result`.
    path
        The file to write. An earlier one is replaced once the new one is whole.
    """
    stop, answer = result.stopped, summary_lines(result)
    accuracy = result.find(ACCURACY)
    alarms = [answer.pop(0)] if result.failure else []
    alarms += (
        [f"{stop.for_a_client(result.case.time.start).rstrip('.')}. The results below end there."]
        if stop
        else []
    )
    write_page(
        path,
        title=result.case.title,
        kind="Consolidation analysis",
        alarm=" ".join(alarms),
        verdict=criteria(result),
        answer=[
            *answer,
            *answer_lines(result),
            *([accuracy_statement(result, accuracy)] if accuracy else []),
        ],
        warnings=result.warnings,
        sections=[
            *result_sections(result),
            PageSection("How to avoid the stop", stop.cures() if stop else [], is_appendix=True),
        ],
        inputs=result.case,
    )


@own_style()
def figures(result: Result) -> dict[str, Figure]:
    """Make the figures of a run's report.

    Parameters
    ----------
    result
        The result of `run` or `load_result`.

    Returns
    -------
    dict[str, Figure]
        Matplotlib figures by name. Those for which the result has nothing to show are left out.
    """
    made = {}
    for block in (block for section in result_sections(result) for block in section.blocks):
        picture = block.still if isinstance(block, Widget) else block
        if isinstance(picture, Picture) and picture.name and (figure := picture.made()):
            made[picture.name] = dated_figure(figure, result.case.time.start)
    return made


def result_sections(result: Result) -> list[PageSection]:
    """The body of the page, which a study's report also shows for its optimum."""
    loading = [block for of_work in functions("report", "loading") for block in of_work(result)]
    of_works = [placed for of_work in functions("report", "sections") for placed in of_work(result)]
    answers = (*answer_sections(result), *_field_sections(result), *band_sections(result))
    placed = [
        *((_ANSWERS_PLACE, section) for section in answers),
        *((_SLIP_PLACE, section) for section in stability_sections(result)),
        *of_works,
    ]
    return [
        PageSection("Section and loading", [*_ground_blocks(result), *loading]),
        PageSection("Settlement and pore pressure", [*_history_pictures(result), *_gauge_table(result)]),
        *(section for _, section in sorted(placed, key=lambda pair: pair[0])),
        *accuracy_sections(result),
        PageSection("Derived parameters", list(_derived_table(result)), is_appendix=True),
    ]


def _ground_blocks(result: Result) -> Iterator[Block]:
    section = partial(section_figure, result.case, result.mesh, result.stopped)
    yield Picture(section, _section_caption(result), "section")
    header, rows = layer_table(result.case)
    if rows:
        caption = "The ground at the start. Three values are those at a layer's top, middle and bottom."
        words = [_LAYER_WORDS.get(name) or re.sub(r", (\w+)$", r" (\1)", name) for name in header]
        unbroken = [[cell.replace(" / ", "\xa0/\xa0") for cell in row] for row in rows]
        yield Table(words, unbroken, caption)
    caption = "What is done to the ground. Each value is held after the last change."
    yield Picture(partial(loading_figure, result), caption, "loading")


def _history_pictures(result: Result) -> Iterator[Picture]:
    if result.frames:
        caption = "Settlement against time. A gauge in a fill reads from that fill's first day."
        yield Picture(partial(settlement_figure, result), caption, "settlement")
        yield Picture(partial(pressure_figure, result), "Excess pore pressure against time.", "pore_pressure")


def _field_sections(result: Result) -> Iterator[PageSection]:
    if not result.frames:
        return
    caption = "Settlement along the original ground surface."
    surface = Picture(partial(surface_figure, result), caption, "surface_profile")
    caption = "Profiles through the ground, each on the vertical where its value is largest."
    depths = Picture(partial(depth_figure, result), caption, "depth_profiles")
    yield PageSection("Profiles", [surface, depths])
    caption = "The body of revolution, cut open along a diameter. Other pictures show one half of the cut."
    body = [Picture(partial(body_figure, result), caption, "body")] if result.case.analysis.is_axial else []
    yield PageSection("Fields", [*body, _slider(result)])


def _section_caption(result: Result) -> str:
    ground, mesh = result.case.ground, result.mesh
    return (
        f"The section before any movement, in {len(mesh.cells):,} quadratic elements. The top drains; the "
        f"base is fixed and {ground.base}; the sides are on rollers, the left {ground.left} and the right "
        f"{ground.right}. {scale_note(mesh)}"
        + " It is turned about x = 0, so x is the radius."
        * result.case.analysis.is_axial
    )


def _slider(result: Result) -> Widget:
    caption = "Contours on the section before movement. Stresses and strains are averaged between elements."
    if any(region.fill is not None for region in result.mesh.regions):
        caption += " A fill's movement includes what the surface under it had moved before it was placed."
    caption += f" {scale_note(result.mesh)}"
    still = Picture(partial(contour_figure, result), name="contours")
    return Widget("slider.html", {"data": slider_data(result), "caption": caption}, still)


def _derived_table(result: Result) -> Iterator[Table]:
    rows = [(name, line) for name, lines in derived_parameters(result.case).items() for line in lines]
    if rows:
        yield Table(("Material", "Has"), rows, "What follows from the parameters that were given.")


def _gauge_table(result: Result) -> Iterator[Table]:
    """What history.csv holds on the report days and the last day."""
    days, history = result.history["day"].tolist(), result.history
    if not days or not result.case.gauges:
        return
    row_of_day = {day: row for row, day in enumerate(days)}
    shown = sorted({*result.case.time.report, days[-1]} & row_of_day.keys())
    columns = {"settlement_m": length_text, "horizontal_m": length_text, "excess_pressure_kPa": pressure_text}
    rows = [
        (
            gauge.name,
            day,
            *(
                _known(history[f"{gauge.name}.{name}"][row_of_day[day]], text)
                for name, text in columns.items()
            ),
        )
        for gauge in result.case.gauges
        for day in spread(shown, max(2, _MAX_GAUGE_ROWS // len(result.case.gauges)))
    ]
    header = ("Gauge", "Day", "Settlement", "Horizontal movement", "Excess pore pressure")
    yield Table(header, rows, "Forecast at the gauges. Horizontal movement is positive to the right.")


def _known(value: float, text: Callable[[float], str]) -> str | None:
    return None if math.isnan(value) else text(value)
