"""The page of a ground improvement study."""

from __future__ import annotations

import os

from matplotlib.figure import Figure

from softsettle.foundations.improve import Improvement
from softsettle.foundations.improve.judge import LOWEST
from softsettle.foundations.slip.report import slip_sections
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import BLUE, GREY, RED, legend, new_figure
from softsettle.search.grid import Trial
from softsettle.slip.figure import section_figure
from softsettle.wording.amounts import counted

_NOT_CHECKED = (
    "Not checked: bearing capacity, settlement, the bending or sliding of columns, and earthquakes. "
    "These often need a wider zone than slip does."
)


def write_report(study: Improvement, path: str | os.PathLike[str]) -> None:
    """Write one HTML page: the treated and the untreated section, the search, and the slip checks."""
    drawing, *checks = slip_sections(study.slip, "Treated section" if study.optimum else "Safest section")
    untreated = Picture(
        section_figure(study.untreated.section, study.untreated.circle, study.untreated.surface),
        "The critical circle and surface without treatment.",
    )
    write_page(
        path,
        title=study.case.title,
        kind="Ground improvement",
        answer=[*study.answer(), _NOT_CHECKED],
        sections=[drawing, PageSection("Untreated ground", [untreated]), _search(study), *checks],
        verdict=study.verdict(),
        warnings=study.warnings,
        inputs=study.case,
    )


def stages_figure(study: Improvement) -> Figure:
    """The path of the surrogate search in cost and safety factor, beside the optimum of the grid."""
    figure, axes = new_figure()
    axes.axhline(study.case.improve.target, color=GREY, ls="--", lw=1, label="Target")
    axes.plot(
        *zip(*map(_cost_and_factor, study.stages), strict=True), "o-", color=BLUE, label="Surrogate stages"
    )
    if best := study.by_search["grid"]:
        axes.plot(*_cost_and_factor(best), "*", color=RED, markersize=13, label="Grid optimum")
    axes.set(xlabel="Cost per metre", ylabel="Safety factor")
    legend(axes)
    return figure


def _search(study: Improvement) -> PageSection:
    found = [(f"{name.capitalize()} optimum", trial) for name, trial in study.by_search.items() if trial]
    found += [(f"Surrogate stage {number}", trial) for number, trial in enumerate(study.stages)]
    text = f"All {len(study.trials):,} sections of the grid were checked, and none is safe."
    if study.by_search["grid"]:
        cheaper = sum(not trial.feasible for trial in study.trials)
        text = (
            f"The search rejected {counted(cheaper, 'section')} of no greater cost, for missing the target."
        )
    sizes = [
        "Sheet (kN/m)" if name == "sheet_kN_m" else f"{name[:-2].capitalize()} (m)"
        for name in study.shown.variables
    ]
    rows = [(name, *trial.variables.values(), *_cost_and_factor(trial)) for name, trial in found]
    table = Table(("Section", *sizes, "Cost per metre", "Safety factor"), rows)
    blocks: list[Block] = [text, table] if rows else [text]
    if study.stages:
        blocks.append(Picture(stages_figure(study), "The true factor at each stage."))
    return PageSection("Search", blocks, is_appendix=True)


def _cost_and_factor(trial: Trial) -> tuple[float, float]:
    return trial.cost, trial.responses[LOWEST]
