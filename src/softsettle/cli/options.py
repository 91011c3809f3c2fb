"""The arguments and terminal output that the commands share."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from softsettle.errors import InputError

CasePath = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder for the results. Default: CASE-results here."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="Analyses at a time. Default: one per core.")
]


def output_folder(source: Path, out: Path | None) -> Path:
    """The folder for results, proved writable before any time is spent on the analysis."""
    folder = out or Path(f"{source.stem}-results")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"--out {folder}: {error.strerror}; name a folder that you can write") from None
    return folder


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """A bar on standard error, moved by calling what this yields with (done, total)."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
