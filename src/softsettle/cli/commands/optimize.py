"""`softsettle optimize`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from softsettle.cli.options import CasePath, Jobs, NoReport, Out
from softsettle.cli.runner import Runner, blaming, page_by, progress_bar
from softsettle.cli.status import INTERRUPTED, STOPPED_EARLY, leave
from softsettle.errors import WorkersLost

if TYPE_CHECKING:
    from softsettle.optimize.schemes.study import SchemeStudy
    from softsettle.optimize.study import Study

Refine = Annotated[bool, typer.Option("--refine", help="Also search between the grid's points.")]
Cheapest = Annotated[
    bool, typer.Option("--cheapest", help="Analyse in order of cost, and stop once the optimum is certain.")
]
Budget = Annotated[
    int | None,
    typer.Option(
        "--budget",
        metavar="N",
        help="Search with guidance, and analyse at most N designs. Default: 150, if there are over 200.",
    ),
]
Every = Annotated[bool, typer.Option("--all", help="Analyse every design, however many there are.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", min=0, help="The seed of a guided search.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the analyses on this dask cluster.")
]

_GO_ON = "The designs that ended are saved; the same command goes on from there."


def optimize(
    case: CasePath,
    out: Out = None,
    no_report: NoReport = False,
    refine: Refine = False,
    cheapest: Cheapest = False,
    budget: Budget = None,
    every: Every = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the cheapest scheme, or the cheapest beam and piles, that meets the limits.

    Each design is saved as it ends. Run the same command again to go on after an interruption, or to
    re-rank the designs under new limits or prices.
    """
    from softsettle.case.reader import load_case
    from softsettle.optimize.study import Study, design, require_study

    runner = Runner(case, out, no_report)
    job = load_case(case)
    runner.start = job.time.start
    how: dict[str, Any] = {"refine": refine, "cheapest": cheapest, "budget": budget, "every": every}
    with blaming(case):
        require_study(job, **how)

    analyse = partial(design, job, seed=seed, jobs=jobs, scheduler=scheduler, **how)
    ranked: list[Study] = []  # the study with its shared history, which the report need not solve again

    def search(folder: Path) -> Study | SchemeStudy:
        with blaming(case), progress_bar("Designs") as progress:
            return analyse(folder=folder, progress=progress, ranked=None if no_report else ranked.append)

    try:
        study = runner.write(search)  # it saves each design as it ends
    except KeyboardInterrupt:
        leave(INTERRUPTED, f"Interrupted. {_GO_ON}")
    except WorkersLost as error:
        leave(STOPPED_EARLY, f"{error} {_GO_ON}")
    all_failed = all(trial.failure for trial in study.trials)
    reranked = [] if study.analysed else ["Ranked from the saved study, with no new analysis."]
    if not isinstance(study, Study):
        _finish_schemes(runner, study, reranked)
        return
    runner.finish(
        save=study.save,
        verdict=study.verdict,
        answer=[*study.answer(), *reranked],
        warnings=study.warnings,
        report=lambda path: _write_report(study, ranked[0], path),
        without_report=lambda folder: _update_result(study, folder, wanted=all_failed),
        stopped=typer.Exit(STOPPED_EARLY) if all_failed else None,
    )


def _finish_schemes(runner: Runner, study: SchemeStudy, last_lines: list[str]) -> None:

    def save(folder: Path) -> None:
        study.save(folder)
        if (folder / "results.h5").exists():  # perhaps of an earlier study of beam and piles
            from softsettle.optimize.illustration import discard_outdated

            discard_outdated(study.case, folder)

    ranking = study.ranking
    runner.finish(
        save=save,
        verdict=study.verdict,
        answer=[*study.answer(), *last_lines],
        warnings=study.warnings,
        report=page_by("softsettle.optimize.schemes.report:write_schemes_report", study),
        stopped=typer.Exit(STOPPED_EARLY) if ranking.trials and not ranking.leader else None,
    )


def _write_report(study: Study, with_history: Study, path: Path) -> None:
    """Write the page, and beside it the full result of the design that it shows."""
    from softsettle.optimize.illustration import analyse_leader, discard_outdated, keep, reusable
    from softsettle.report.study import write_study_report

    discard_outdated(study.case, path.parent)
    if not (result := reusable(study, path.parent)):
        keep(result := analyse_leader(with_history), path.parent)
    write_study_report(study, path, result)


def _update_result(study: Study, folder: Path, *, wanted: bool) -> None:
    """Leave no result of another case beside the table; write the leading design's if it is `wanted`."""
    if wanted or (folder / "results.h5").exists():
        from softsettle.optimize.illustration import analyse_leader, discard_outdated, keep, reusable

        discard_outdated(study.case, folder)
        if wanted and not reusable(study, folder):
            keep(analyse_leader(study), folder)
