"""`softsettle slip`."""

from __future__ import annotations

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, warn
from softsettle.errors import InputError


def slip(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the critical slip circle of a slope, embankment or quay."""
    from softsettle.case.reader import read_case
    from softsettle.foundations.slip import SlipCase, analyse_slip

    slope = read_case(case, SlipCase)
    folder = output_folder(case, out)
    try:
        result = analyse_slip(slope)
    except InputError as error:
        raise InputError(*error.faults, source=case) from None
    result.save(folder)
    if not no_report:
        from softsettle.foundations.slip.report import write_report

        write_report(slope, result, folder / "report.html")
    typer.echo("\n".join([*result.answer(), f"Results are in {folder}."]))
    warn(result.warnings)
