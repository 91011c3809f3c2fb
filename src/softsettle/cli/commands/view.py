"""`softsettle view`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli.runner import Runner
from softsettle.errors import InputError


def view(
    source: Annotated[
        Path,
        typer.Argument(metavar="RESULTS|CASE", help="A results folder, its results.h5, or a case (.toml)."),
    ],
    field: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="settlement (default), horizontal, excess_pressure, vertical_stress, horizontal_stress, "
            "out_of_plane_stress, shear_stress, volume_strain, plastic_strain, undrained_strength "
            "or material.",
        ),
    ] = None,
    day: Annotated[
        str | None, typer.Option("--day", metavar="DAY", help="The day or date to show. Default: the last.")
    ] = None,
    exaggeration: Annotated[
        float | None, typer.Option(help="Factor on movements; 0 draws none. Default: enough to see them.")
    ] = None,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a .png or .jpg instead of opening a window.")
    ] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a .gif or .mp4 instead of opening a window.")
    ] = None,
) -> None:
    """Look at results, or at the mesh of a case, in a window or as a picture or movie."""
    from softsettle.case.reader import load_case
    from softsettle.io.calendar import given_day
    from softsettle.mesh.build import build_mesh
    from softsettle.report import opengl, recording
    from softsettle.report.view import View
    from softsettle.results.store import load_result, results_file

    for path, kinds in ((screenshot, recording.PICTURE_KINDS), (movie, recording.MOVIE_KINDS)):
        if path is not None:
            recording.check_kind(path, kinds)
    if source.suffix.lower() == ".toml" and not source.is_dir():
        case = load_case(source)
        shown = View(case, build_mesh(case))
    else:
        shown = View.of(load_result(source), exaggeration)
    field, chosen = shown.choose(field, given_day("--day", day, shown.case.time.start))

    def write(path: Path, flag: str, save: Callable[[Path], object]) -> None:
        runner = Runner(results_file(source), path.parent, group=path.name, flag=flag)
        runner.write(lambda folder: save(folder / path.name))
        typer.echo(f"Wrote {path}")

    if screenshot is not None:
        write(screenshot, "--screenshot", partial(recording.save_screenshot, shown, field, chosen))
    if movie is not None:
        write(movie, "--movie", partial(recording.save_movie, shown, field))
    if screenshot is None and movie is None:
        if not opengl.has_screen():
            raise InputError(
                "There is no display with OpenGL to open a window on. "
                "Add --screenshot FILE.png or --movie FILE.gif, which need none."
            )
        from softsettle.report.scene import open_window

        open_window(shown, field, chosen)
