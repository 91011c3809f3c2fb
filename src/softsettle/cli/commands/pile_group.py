"""`softsettle pile-group`."""

from __future__ import annotations

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, warn
from softsettle.errors import InputError


def pile_group(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find how a group of piles shares its load, and how its cap moves."""
    from softsettle.case.reader import read_case
    from softsettle.foundations.pile_group import PileGroupCase, analyse_pile_group

    group = read_case(case, PileGroupCase)
    folder = output_folder(case, out)
    try:
        result = analyse_pile_group(group)
    except InputError as error:
        raise InputError(*error.faults, source=case) from None
    result.save(folder)
    if not no_report:
        from softsettle.foundations.pile_group.report import write_report

        write_report(result, folder / "report.html")
    typer.echo("\n".join([*result.answer(), f"Results are in {folder}."]))
    warn(result.warnings)
