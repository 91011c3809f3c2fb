"""`softsettle soil-test`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli.options import NoReport, Out
from softsettle.cli.runner import Runner, page_by
from softsettle.cli.table_options import Height, measure, specimen_height
from softsettle.io.tables.account import account_lines
from softsettle.io.tables.options import TableOptions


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
    *,
    options: TableOptions,
) -> None:
    """Run a material through oedometer, creep and triaxial tests, and plot it over measured points."""
    from softsettle.io.files import write_csv, write_summary
    from softsettle.io.tables.description import write_descriptions
    from softsettle.site.parameters import Settings
    from softsettle.site.soil_test import run_soil_test

    settings = Settings(options, height=specimen_height(height))
    start = measure("--stress", stress, "kPa", 0.1, 1e5)
    test = run_soil_test(case, material, start, measured or (), specimen, settings)

    def save(folder: Path) -> None:
        write_csv(folder / "paths.csv", test.columns())
        write_summary(folder, test.summary())
        write_descriptions(folder, test.measured.columns)

    runner = Runner(
        case.with_stem(f"{case.stem}-soil-test"), out, no_report, inputs=[case], variant=test.name
    )
    answer = [
        f"Material {test.name}",
        *test.answer(),
        *test.strength_rule(),
        *account_lines(test.measured.columns),
    ]
    report = page_by("softsettle.site.soil_test_report:write_report", test)
    runner.finish(save=save, answer=answer, warnings=test.measured.warnings, report=report)
