"""The report of a beam-and-pile study: its own page, with the sections of a run for one design."""

from __future__ import annotations

import os

from softsettle.optimize.illustration import analyse_leader
from softsettle.optimize.report import grid_sections, introduction, write_study_page
from softsettle.optimize.study import Study
from softsettle.parallel.aside import Assistant
from softsettle.plotting.page import Section, drawn
from softsettle.report.run import result_sections
from softsettle.results.result import Result


def write_study_report(study: Study, path: str | os.PathLike[str], result: Result | None = None) -> None:
    """Write the study's page. With the `result` of one design, it also shows the ground and the beam."""
    write_study_page(study, path, [*grid_sections(study), *(_one_design(study, result) if result else ())])


def illustrated(study: Study, result: Result | None) -> tuple[Result, list[Section]]:
    """`result`, or else that of the leading design, and the sections for `write_study_page`, ready drawn."""
    with Assistant() as assistant:
        of_the_grid = assistant.start(_drawn_grid, study)
        result = result or analyse_leader(study)
        of_one_design = drawn(_one_design(study, result), study.case.time.start)
        return result, [*of_the_grid(), *of_one_design]


def _drawn_grid(study: Study) -> list[Section]:
    return drawn(grid_sections(study), study.case.time.start)


def _one_design(study: Study, result: Result) -> list[Section]:
    first, *others = result_sections(result)
    return [Section(first.heading, [introduction(study, result), *first.blocks]), *others]
