"""`softsettle tower`."""

from __future__ import annotations

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, warn


def tower(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the cheapest piled footing for a transmission tower."""
    from softsettle.case.reader import read_case
    from softsettle.foundations.tower import TowerCase, design_tower

    site = read_case(case, TowerCase)
    folder = output_folder(case, out)
    study = design_tower(site)
    study.save(folder)
    if not no_report:
        from softsettle.foundations.tower.report import write_report

        write_report(study, folder / "report.html")
    typer.echo("\n".join([*study.answer(), f"Results are in {folder}."]))
    warn(study.warnings)
