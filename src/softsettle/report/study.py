"""The report of a beam-and-pile study: its own page, with the sections of a run for one design."""

from __future__ import annotations

import os

from softsettle.optimize.report import introduction, write_study_page
from softsettle.optimize.study import Study
from softsettle.plotting.page import PageSection
from softsettle.plotting.style import own_style
from softsettle.report.run import result_sections
from softsettle.results.result import Result


@own_style()
def write_study_report(study: Study, path: str | os.PathLike[str], result: Result | None = None) -> None:
    """Write the study's page. With the `result` of one design, it also shows the ground and the beam."""
    sections = []
    if result:
        first, *others = result_sections(result)
        sections = [PageSection(first.heading, [introduction(study, result), *first.blocks]), *others]
    write_study_page(study, path, sections)
