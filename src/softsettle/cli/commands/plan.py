"""`softsettle plan`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli import table_options as table
from softsettle.cli.options import CasePath, Jobs, NoReport, Out
from softsettle.cli.runner import Runner, page_by
from softsettle.cli.status import STOPPED_EARLY, leave
from softsettle.errors import InputError
from softsettle.io.tables.account import account_lines
from softsettle.io.tables.options import TableOptions

ReadingsPath = Annotated[
    Path | None, typer.Argument(metavar="[READINGS]", help="A table of plate readings to fit the soil to.")
]


def plan(
    case_path: CasePath,
    readings_path: ReadingsPath = None,
    out: Out = None,
    no_report: NoReport = False,
    until: table.Until = None,
    zero: table.Zero = None,
    jobs: Jobs = None,
    day_zero: table.DayZero = None,
    *,
    options: TableOptions,
) -> None:
    """Map the settlement of a whole site from its boreholes, with volumes and ready days.

    With readings, fit the soil to all plates first, and give the maps a 90 % band.
    """
    from softsettle.plan.reader import load_plan

    runner = Runner(case_path, out, no_report, inputs=[readings_path] if readings_path else [])
    site = load_plan(case_path)

    from softsettle.io.calendar import given_day
    from softsettle.io.tables.description import write_descriptions
    from softsettle.plan.analysis import run_plan
    from softsettle.plan.answer import answer_lines, verdict_of
    from softsettle.plan.files import save_plan_result
    from softsettle.plan.fit import require_fit_table
    from softsettle.site.readings import read_readings

    readings, day_zero = None, day_zero or site.readings_day_zero
    if readings_path:
        require_fit_table(site, case_path)
        gauges = [gauge.name for gauge in site.gauges]
        readings = read_readings(readings_path, options, day_zero=day_zero, gauges=gauges)
    elif until or zero:
        raise InputError("--until and --zero are for readings; name their file after the case")
    if any((runner.folder / f"{line.name}.toml").resolve() == case_path.resolve() for line in site.sections):
        raise InputError(
            "a section would overwrite this case; rename it, or use another --out", source=case_path
        )
    analyse = partial(run_plan, until=given_day("--until", until, day_zero), zero=zero, jobs=jobs)
    result = runner.run(analyse, site, readings, bar="Columns", blame=readings_path)

    def save(folder: Path) -> None:
        save_plan_result(result, folder)
        write_descriptions(folder, readings.columns if readings else ())

    runner.finish(
        save=save,
        answer=[*answer_lines(result), *(account_lines(readings.columns) if readings else ())],
        verdict=verdict_of(result),
        warnings=result.warnings,
        report=page_by("softsettle.plan.report:write_plan_report", result),
    )
    if result.findings.failed_columns == result.findings.columns:
        leave(STOPPED_EARLY, "No column converged, so there is no forecast.")
