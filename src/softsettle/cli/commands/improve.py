"""`softsettle improve`."""

from __future__ import annotations

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, progress_bar, warn
from softsettle.errors import InputError


def improve(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the cheapest ground improvement that is safe against slip."""
    from softsettle.case.reader import read_case
    from softsettle.foundations.improve import ImproveCase, cheapest_improvement

    site = read_case(case, ImproveCase)
    folder = output_folder(case, out)
    try:
        with progress_bar("Sections") as progress:
            study = cheapest_improvement(site, progress=progress)
    except InputError as error:
        raise InputError(*error.faults, source=case) from None
    study.save(folder)
    if not no_report:
        from softsettle.foundations.improve.report import write_report

        write_report(study, folder / "report.html")
    typer.echo("\n".join([*study.answer(), f"Results are in {folder}."]))
    warn(study.warnings)
