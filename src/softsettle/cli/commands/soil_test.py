"""`softsettle soil-test`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli.options import NoReport, Out, output_folder, warn
from softsettle.cli.table_options import Decimal, Encoding, Height, Sheet, measure, specimen_height


def soil_test(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A case, or a file of materials alone.")],
    out: Out = None,
    no_report: NoReport = False,
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="Needed if there are several clays.")
    ] = None,
    stress: Annotated[
        str | None,
        typer.Option(metavar="KPA", help="Vertical effective stress. Default: midway through the layer."),
    ] = None,
    measured: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Oedometer or triaxial points to plot; repeatable."),
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which of the measured oedometer tests.")
    ] = None,
    height: Height = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
) -> None:
    """Run a material through oedometer, creep and triaxial tests, and plot it over measured points."""
    from softsettle.io.files import write_csv, write_summary
    from softsettle.io.tables.options import TableOptions
    from softsettle.site.parameters import Settings
    from softsettle.site.soil_test import run_soil_test

    settings = Settings(TableOptions(encoding, sheet, decimal), height=specimen_height(height))
    start = measure("--stress", stress, "kPa", 0.1, 1e5)
    test = run_soil_test(case, material, start, measured or (), specimen, settings)
    folder = output_folder(case.with_stem(f"{case.stem}-soil-test"), out)
    write_csv(folder / "paths.csv", test.columns())
    write_summary(folder, test.summary())
    if not no_report:
        from softsettle.site.soil_test_report import write_report

        write_report(folder / "report.html", test)
    typer.echo("\n".join([f"Material {test.name}", *test.answer()]))
    warn(test.measured.warnings)
    typer.echo(f"Results are in {folder}.")
