from __future__ import annotations

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, progress_bar, warn
from softsettle.errors import InputError


def bridge(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Size a steel portal pier and its piles together, for the least expected total cost."""
    from softsettle.case.reader import read_case
    from softsettle.foundations.bridge import findings
    from softsettle.foundations.bridge.case import BridgeCase
    from softsettle.foundations.bridge.study import design_bridge
    from softsettle.io.files import write_csv, write_summary

    job = read_case(case, BridgeCase)
    folder = output_folder(case, out)
    try:
        with progress_bar("Designs") as progress:
            study = design_bridge(job, progress)
    except InputError as error:
        raise InputError(*error.faults, source=case) from None
    (folder / "report.html").unlink(missing_ok=True)  # an earlier one would belie the new results
    write_csv(folder / "designs.csv", findings.design_columns(study))
    write_summary(folder, findings.summary(study))
    if not no_report:
        from softsettle.foundations.bridge.report import write_report

        write_report(study, folder / "report.html")
    typer.echo("\n".join(findings.answer(study)))
    warn(findings.warnings_of(study))
    typer.echo(f"Results are in {folder}.")
