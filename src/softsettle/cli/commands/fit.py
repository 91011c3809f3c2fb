"""`softsettle fit`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from softsettle.cli import table_options as table
from softsettle.cli.commands.plan import plan
from softsettle.cli.options import Jobs, NoReport, Out, ProjectFile, project_in
from softsettle.cli.runner import Runner, blaming, page_by
from softsettle.errors import InputError
from softsettle.io.tables.account import account_lines
from softsettle.io.tables.options import TableOptions

if TYPE_CHECKING:
    from datetime import date

    from softsettle.calibration.plates import Plates
    from softsettle.io.schema import Project

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="[CASE] READINGS", help="The case file, and a table of readings.", show_default=False
    ),
]
Since = Annotated[
    str | None,
    typer.Option(
        metavar="DAY",
        help="The day or date from which the load is constant, for Asaoka's and the hyperbolic method.",
    ),
]
Gauge = Annotated[
    str | None, typer.Option(metavar="NAME", help="The case's name for the only gauge in READINGS.")
]

_LAST_DAY = 1e7


def fit(
    files: Files,
    out: Out = None,
    no_report: NoReport = False,
    until: table.Until = None,
    since: Since = None,
    zero: table.Zero = None,
    gauge: Gauge = None,
    jobs: Jobs = None,
    day_zero: table.DayZero = None,
    project: ProjectFile = None,
    *,
    options: TableOptions,
) -> None:
    """Fit a case to plate and piezometer readings, and forecast with a 90 % band.

    Without a case, give Asaoka's and the hyperbolic estimate from the readings alone.
    """
    if len(files) > 2 or files[-1].suffix.lower() == ".toml":
        raise InputError("give a case and then one table of readings, or the readings alone")
    if project and len(files) == 2:
        raise InputError("--project is for readings alone; put the [project] table in the case")
    from softsettle.case.kinds import PLAN, kind_of
    from softsettle.case.reader import read_keys

    if len(files) == 2 and kind_of(read_keys(files[0])) is PLAN:
        if since or gauge:
            raise InputError(
                "--since and --gauge are not for a plan; head each column of readings with its plate"
            )
        return plan(files[0], files[1], out, no_report, until, zero, jobs, day_zero, options=options)
    runner = Runner(files[0], out, no_report, inputs=files[1:])
    from softsettle.calibration import back_analysis
    from softsettle.calibration.plates import Plates
    from softsettle.case.reader import load_case
    from softsettle.site.readings import read_readings

    if len(files) == 1:
        with blaming(files[0]):
            readings = read_readings(files[0], options, day_zero=day_zero)
        first, last = _window(since, until, readings.day_zero or day_zero, "--day-zero")
        with blaming(files[0]):
            plates = Plates.of(readings, first, last)
        _finish_plates(runner, plates, project_in(project))
        return

    case = load_case(files[0])
    runner.start = case.time.start
    day_zero = day_zero or case.readings_day_zero
    first, last = _window(since, until, day_zero, "time.start")
    with blaming(files[0]):
        back_analysis.require_fit_table(case)
    readings = read_readings(files[1], options, day_zero=day_zero, gauges=[one.name for one in case.gauges])
    if (runner.folder / back_analysis.FITTED_FILE).resolve() == files[0].resolve():
        raise InputError("the fit would overwrite this case; use another --out", source=files[0])
    analyse = partial(back_analysis.fit, until=last, since=first, zero=zero, gauge=gauge, jobs=jobs)
    found = runner.run(analyse, case, readings, bar="Runs", blame=files[1])
    runner.finish(
        save=found.save,
        verdict=found.verdict(),
        has_failed=bool(found.failure),
        answer=[*found.answer(), *account_lines(found.columns)],
        warnings=found.warnings,
        report=page_by("softsettle.calibration.report:write_fit_report", found),
        stopped=found.stopped or found.failure,
    )


def _window(
    since: str | None, until: str | None, day_zero: date | None, giver: str
) -> tuple[float | None, float | None]:
    """The days of --since and --until. `giver` is the key or flag by which to state the date of day 0."""
    from softsettle.io.calendar import given_day

    def day(flag: str, text: str | None) -> float | None:
        number = given_day(flag, text, day_zero, giver)
        if number is not None and not 0 <= number <= _LAST_DAY:
            raise InputError(f"{flag} {text}: give a day from 0 to {_LAST_DAY:g}")
        return number

    return day("--since", since), day("--until", until)


def _finish_plates(runner: Runner, plates: Plates, project: Project | None) -> None:
    from softsettle.io.files import write_summary
    from softsettle.io.tables.description import write_descriptions

    def save(folder: Path) -> None:
        write_summary(folder, plates.summary())
        write_descriptions(folder, plates.columns)

    runner.finish(
        save=save,
        answer=[*plates.answer(), *account_lines(plates.columns)],
        warnings=plates.warnings,
        report=page_by(
            "softsettle.calibration.plates_report:write_plates_report",
            plates,
            title=runner.source.name,
            project=project,
        ),
    )
