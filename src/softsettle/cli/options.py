"""The arguments that the commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

CasePath = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder for the results. Default: CASE-results here."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="Analyses at a time. Default: one per core.")
]
