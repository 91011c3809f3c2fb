"""`softsettle fit`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from softsettle.cli import table_options as table
from softsettle.cli.options import Jobs, NoReport, Out, output_folder, progress_bar, warn
from softsettle.errors import InputError

if TYPE_CHECKING:
    from softsettle.calibration.back_analysis import BackAnalysis
    from softsettle.calibration.plates import Plates

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="[CASE] READINGS", help="The case file, and a table of readings.", show_default=False
    ),
]
Until = Annotated[
    str | None, typer.Option(metavar="DAY", help="Hold back later readings, to test the forecast on them.")
]
Since = Annotated[
    str | None,
    typer.Option(metavar="DAY", help="The start of constant load, for Asaoka's and the hyperbolic method."),
]
Zero = Annotated[
    Literal["day-0", "first-reading"] | None, typer.Option(help="What the plates' settlements count from.")
]
Gauge = Annotated[
    str | None, typer.Option(metavar="NAME", help="The case's name for the only gauge in READINGS.")
]

_LAST_DAY = 1e7


def fit(
    files: Files,
    out: Out = None,
    no_report: NoReport = False,
    until: Until = None,
    since: Since = None,
    zero: Zero = None,
    gauge: Gauge = None,
    jobs: Jobs = None,
    day_zero: table.DayZero = None,
    date_order: table.DateOrder = None,
    length_unit: table.LengthUnit = None,
    positive: table.Positive = None,
    encoding: table.Encoding = None,
    sheet: table.Sheet = None,
    decimal: table.Decimal = None,
) -> None:
    """Fit a case to plate and piezometer readings, and forecast with a 90 % band.

    Without a case, give Asaoka's and the hyperbolic estimate from the readings alone.
    """
    if len(files) > 2 or files[-1].suffix.lower() == ".toml":
        raise InputError("give a case and then one table of readings, or the readings alone")
    from softsettle.calibration import back_analysis
    from softsettle.calibration.plates import Plates
    from softsettle.case.reader import load_case
    from softsettle.io.tables.options import TableOptions
    from softsettle.site.readings import read_readings

    last = table.measure("--until", until, "day", 0, _LAST_DAY)
    first = table.measure("--since", since, "day", 0, _LAST_DAY)
    options = TableOptions(encoding, sheet, decimal, date_order)
    read = partial(read_readings, files[-1], options, length_unit=length_unit, positive=positive)
    if len(files) == 1:
        with _blaming(files[0]):
            plates = Plates.of(read(day_zero=day_zero), first, last)
        _finish_plates(plates, files[0].name, output_folder(files[0], out), report=not no_report)
        return

    case = load_case(files[0])
    with _blaming(files[0]):
        back_analysis.require_fit_table(case)
    readings = read(day_zero=day_zero or back_analysis.day_zero_of(case))
    folder = output_folder(files[0], out)
    if (folder / back_analysis.FITTED_FILE).resolve() == files[0].resolve():
        raise InputError("the fit would overwrite this case; use another --out", source=files[0])
    with _blaming(files[1]), progress_bar("Runs") as progress:
        found = back_analysis.fit(
            case, readings, until=last, since=first, zero=zero, gauge=gauge, jobs=jobs, progress=progress
        )
    _finish_fit(found, folder, report=not no_report)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, source=error.source or path) from None


def _finish_fit(found: BackAnalysis, folder: Path, *, report: bool) -> None:
    found.save(folder)
    (folder / "report.html").unlink(missing_ok=True)
    if report:
        from softsettle.calibration.report import write_fit_report

        write_fit_report(found, folder / "report.html")
    typer.echo("\n".join([*found.answer(), f"Results are in {folder}."]))
    warn(found.warnings)
    if found.stopped:
        raise found.stopped


def _finish_plates(plates: Plates, title: str, folder: Path, *, report: bool) -> None:
    from softsettle.io.files import write_summary

    write_summary(folder, plates.summary())
    (folder / "report.html").unlink(missing_ok=True)
    if report:
        from softsettle.calibration.plates_report import write_plates_report

        write_plates_report(plates, folder / "report.html", title)
    typer.echo("\n".join([*plates.answer(), f"Results are in {folder}."]))
    warn(plates.warnings)
