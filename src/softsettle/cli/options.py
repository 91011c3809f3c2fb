"""The arguments and options that the commands share."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from softsettle.errors import InputError
from softsettle.io.text import reading_as

if TYPE_CHECKING:
    from softsettle.io.schema import Project

CasePath = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder for the results. Default: CASE-results here."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="Analyses at a time. Default: one per core.")
]
ProjectFile = Annotated[
    Path | None,
    typer.Option("--project", metavar="CASE", help="A case file whose [project] table heads the report."),
]
_Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Of text files that are not Unicode, such as cp1250."),
]


def project_in(path: Path | None) -> Project | None:
    """The `[project]` of a case of any kind, for a command that reads only tables. Raises InputError."""
    from softsettle.case.reader import read_keys
    from softsettle.io.schema import CaseFile
    from softsettle.io.validation import validated

    if path is None:
        return None
    if "project" not in (keys := read_keys(path)):
        raise InputError("it has no [project] table; add one, or leave out --project", source=path)
    return validated({"project": keys["project"]}, CaseFile, source=path).project


def with_options(
    command: Callable[..., None], wrapper: Callable[..., None], added: Mapping[str, Any], instead_of: str = ""
) -> Callable[..., None]:
    """`wrapper` as Typer is to see it: with the name, help and parameters of `command`, and some more."""
    kind = inspect.Parameter.KEYWORD_ONLY
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [one for name, one in own.items() if name != instead_of and name not in added]
    parameters += [
        inspect.Parameter(name, kind, default=None, annotation=hint) for name, hint in added.items()
    ]
    shown: Any = wraps(command)(wrapper)
    del shown.__wrapped__  # or its parameters would be taken for those of `command`
    shown.__signature__ = inspect.Signature(parameters)
    shown.__annotations__ = {one.name: one.annotation for one in parameters}
    return wrapper


def reads_text(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command --encoding, which holds for every text file that it reads."""

    def encoded(encoding: str | None, **given: Any) -> None:
        with reading_as(encoding):
            command(**given)

    return with_options(command, encoded, {"encoding": _Encoding})
