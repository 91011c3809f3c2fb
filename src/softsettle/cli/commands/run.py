from __future__ import annotations

from typing import Annotated

import typer

from softsettle.cli.options import CasePath, NoReport, Out, output_folder, progress_bar, warn
from softsettle.errors import AnalysisStopped

CheckAccuracy = Annotated[
    bool,
    typer.Option("--check-accuracy", help="Run again with a finer mesh and steps, and report the change."),
]


def run(
    case_path: CasePath, out: Out = None, no_report: NoReport = False, check_accuracy: CheckAccuracy = False
) -> None:
    """Forecast settlement and pore pressure through time."""
    from softsettle.case.reader import load_case

    case = load_case(case_path)
    folder = output_folder(case_path, out)

    from softsettle import analysis
    from softsettle.answers.lines import accuracy_lines, answer_lines
    from softsettle.results.summary import summary_lines, write_result

    with progress_bar("Days") as progress:
        try:
            result = analysis.run(case, check_accuracy=check_accuracy, progress=progress)
        except AnalysisStopped as stop:
            if stop.result is None:
                raise
            result = stop.result
    write_result(result, folder)
    (folder / "report.html").unlink(missing_ok=True)
    if not no_report:
        from softsettle.report.run import write_run_report

        write_run_report(result, folder / "report.html")
    lines = [*summary_lines(result), *answer_lines(result), *accuracy_lines(result)]
    typer.echo("\n".join([*lines, f"Results are in {folder}."]))
    warn(result.warnings)
    if result.stopped:
        raise result.stopped
