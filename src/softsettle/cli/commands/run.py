"""`softsettle run`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from softsettle.cli.options import CasePath, NoReport, Out
from softsettle.cli.runner import Runner, page_by
from softsettle.errors import AnalysisStopped

if TYPE_CHECKING:
    from softsettle.case.model import Case
    from softsettle.progress import Progress
    from softsettle.results.result import Result

CheckAccuracy = Annotated[
    bool,
    typer.Option("--check-accuracy", help="Run again with a finer mesh and steps, and report the change."),
]


def run(
    case_path: CasePath, out: Out = None, no_report: NoReport = False, check_accuracy: CheckAccuracy = False
) -> None:
    """Forecast settlement and pore pressure through time."""
    from softsettle.case.reader import load_case

    runner = Runner(case_path, out, no_report)
    case = load_case(case_path)
    runner.start = case.time.start

    from softsettle.answers.lines import accuracy_lines, answer_lines
    from softsettle.answers.verdict import criteria
    from softsettle.results.summary import summary_lines, write_result

    result = runner.run(_as_far_as_it_goes, case, check_accuracy, bar="Days")
    runner.finish(
        save=lambda folder: write_result(result, folder),
        verdict=criteria(result),
        has_failed=bool(result.failure),
        answer=[*summary_lines(result), *answer_lines(result), *accuracy_lines(result)],
        warnings=result.warnings,
        report=page_by("softsettle.report.run:write_run_report", result),
        stopped=result.stopped or result.failure,
    )


def _as_far_as_it_goes(case: Case, check_accuracy: bool, progress: Progress) -> Result:
    from softsettle import analysis

    try:
        return analysis.run(case, check_accuracy=check_accuracy, progress=progress)
    except AnalysisStopped as stop:
        if stop.result is None:
            raise
        return stop.result
