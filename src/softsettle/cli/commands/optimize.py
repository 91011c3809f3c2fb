"""`softsettle optimize`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from softsettle.cli.options import CasePath, Jobs, NoReport, Out, output_folder, progress_bar, warn
from softsettle.cli.status import INTERRUPTED, STOPPED_EARLY, leave
from softsettle.errors import InputError, WorkersLost

if TYPE_CHECKING:
    from softsettle.optimize.study import Study

Refine = Annotated[bool, typer.Option("--refine", help="Also search between the grid's points.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the analyses on this dask cluster.")
]

_GO_ON = "The designs that ended are saved; the same command goes on from there."


def optimize(
    case: CasePath,
    out: Out = None,
    no_report: NoReport = False,
    refine: Refine = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the cheapest beam depth and pile length that meet the limits.

    Each design is saved as it ends. Run the same command again to go on after an interruption, or to
    re-rank the designs under new limits or prices.
    """
    from softsettle.case.reader import load_case
    from softsettle.optimize.foundation import study_tables
    from softsettle.optimize.study import design

    job = load_case(case)
    try:
        study_tables(job)
    except InputError as error:
        raise InputError(*error.faults, source=case) from None
    folder = output_folder(case, out)
    try:
        with progress_bar("Designs") as progress:
            study = design(
                job, refine=refine, folder=folder, jobs=jobs, scheduler=scheduler, progress=progress
            )
    except KeyboardInterrupt:
        leave(INTERRUPTED, f"Interrupted. {_GO_ON}")
    except WorkersLost as error:
        leave(STOPPED_EARLY, f"{error} {_GO_ON}")
    study.save(folder)
    warn(study.warnings)
    typer.echo("\n".join(study.answer()))
    if not study.analysed:
        typer.echo("Ranked from the saved study, with no new analysis.")
    all_failed = all(trial.failure for trial in study.trials)
    _write_details(study, folder, report=not no_report, results=all_failed)
    typer.echo(f"Results are in {folder}.")
    if all_failed:
        raise typer.Exit(STOPPED_EARLY)


def _write_details(study: Study, folder: Path, *, report: bool, results: bool) -> None:
    """The report, and the full result of one design. Neither stays beside the table of another case."""
    (folder / "report.html").unlink(missing_ok=True)
    if not (report or results or (folder / "results.h5").exists()):
        return
    from softsettle.optimize.illustration import discard_outdated, illustrate
    from softsettle.parallel.workers import meanwhile

    discard_outdated(study, folder)
    if report:
        with meanwhile(lambda: illustrate(study, folder)) as result:
            from softsettle.report.study import write_study_report  # takes half as long as the analysis

            write_study_report(study, folder / "report.html", result())
    elif results:
        illustrate(study, folder)
