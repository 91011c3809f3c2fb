"""`softsettle export`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli.runner import Runner


def export(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder, or its results.h5.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Folder for the series. Default: paraview, beside results.h5."),
    ] = None,
) -> None:
    """Write the fields of saved results as a time series for ParaView."""
    from softsettle.results.store import load_result, results_file
    from softsettle.results.vtk import write_series

    result = load_result(results)
    file = results_file(results)
    runner = Runner(file, out or file.parent / "paraview", group="series")
    index = runner.write(lambda folder: write_series(result, folder))
    typer.echo(f"Wrote {index}; open it in ParaView. Time is in days.")
