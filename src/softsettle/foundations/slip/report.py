"""The page of a slip analysis."""

from __future__ import annotations

import os

from softsettle.foundations.slip import SlipCase, SlipResult
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.slip.figure import section_figure
from softsettle.slip.search import METHOD_NAMES
from softsettle.slip.surface import Surface
from softsettle.wording.amounts import factor_text, rounded, sentence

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
    "Compare the lowest factor with the one that your code requires; under 1, the ground slips. "
    "Not checked: tension cracks, earthquakes and settlement."
)


def write_report(case: SlipCase, result: SlipResult, path: str | os.PathLike[str]) -> None:
    """Write one HTML page: the section with its critical circle, and the checks on that circle."""
    write_page(
        path,
        title=case.title,
        kind="Slip",
        answer=[*result.answer(), _NOT_CHECKED],
        sections=slip_sections(result),
        warnings=result.warnings,
        inputs=case,
    )


def slip_sections(result: SlipResult, heading: str = "Section") -> list[PageSection]:
    """The section with its circle, the factor by each method and the slices."""
    has_slip = result.circle or result.surface
    caption = "The section near the slip, to true scale." if has_slip else "The section, to true scale."
    surface = None if result.settings.circle else result.surface
    drawing = PageSection(heading, [Picture(section_figure(result.section, result.circle, surface), caption)])
    if not has_slip:
        return [drawing]
    moment = rounded(abs(result.driving_moment))
    of_the_circle = f"These are the slices of the circle. Its driving moment is {moment} kN m/m."
    slices = Table(
        _SLICE_HEADINGS,
        [[f"{value:z.2f}" for value in row] for row in zip(*result.slices.values(), strict=True)],
        "Weights are total and include loads and open water. "
        + ("These are the slices of the surface." if result.settings.method == "spencer" else of_the_circle),
    )
    return [
        drawing,
        PageSection("Surface of any shape", _surface_blocks(surface), is_appendix=True),
        PageSection("Reinforcement", _sheet_blocks(result)),
        PageSection("Other methods", _method_blocks(result), is_appendix=True),
        PageSection("Slices", [slices], is_appendix=True),
    ]


def _surface_blocks(surface: Surface | None) -> list[Block]:
    if surface is None or surface.interslice_angle is None:
        return []
    text = (
        f"Spencer's method gives {factor_text(surface.safety_factor)}. The forces between slices dip at "
        f"{surface.interslice_angle:z.1f}°, in the direction of sliding."
    )
    rows = [(f"{x:z.2f}", f"{y:z.2f}") for x, y in surface.vertices]
    return [text, Table(("x (m)", "Level (m)"), rows, "The corners of the surface.")]


def _method_blocks(result: SlipResult) -> list[Block]:
    if not (factors := result.by_method):
        return []
    rows = [
        (sentence(METHOD_NAMES[name].removeprefix("the "))[:-1], factor_text(factors[name]))
        for name in factors
    ]
    caption = "All on the same circle. Another method's own critical circle may give less."
    chosen = list(factors).index(result.settings.method)
    return [Table(("Method", "Safety factor"), rows, caption, highlight=[chosen])]


def _sheet_blocks(result: SlipResult) -> list[Block]:
    rows = [
        {
            "Sheet": sheet["name"],
            "Cut at x (m)": f"{sheet['at_m'][0]:z.2f}",
            "Force (kN/m)": f"{sheet['force_kN_m']:.1f}",
            "Limited by": sheet["limited_by"],
            "Moment (kN m/m)": rounded(sheet["moment_kNm_per_m"]),
        }
        for sheet in result.reinforcement
    ]
    caption = "Each force is horizontal, and its moment is taken off the circle's driving moment."
    return [Table.of(rows, caption)] if rows else []
