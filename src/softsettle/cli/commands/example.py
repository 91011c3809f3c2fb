"""`softsettle example`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from softsettle.cli.runner import writable_folder
from softsettle.errors import InputError


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to write.")] = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Folder to write in.")] = Path(),
    every: Annotated[bool, typer.Option("--all", help="Write every example.")] = False,
) -> None:
    """List the example cases, or write one to start from."""
    import difflib

    from softsettle.case.examples import examples

    known = examples()
    if every:
        _write({path: data for one in known.values() for path, data in one.files().items()}, out)
    elif name is None:
        width = max(map(len, known))
        for one in known.values():
            typer.echo(f"{one.name:{width}}  {one.command:10}  {one.title}")
        typer.echo("\nWrite one with `softsettle example NAME`, and give it to the command beside its name.")
    elif chosen := known.get(Path(name).stem.lower().replace("-", "_")):
        _write(chosen.files(), out)
        typer.echo(f"Next: softsettle {chosen.command} {out / chosen.source.name}")
    else:
        guess = "".join(f"did you mean {near}? " for near in difflib.get_close_matches(name, known, 1))
        raise InputError(f"there is no example {name!r}; {guess}The examples are {', '.join(known)}")


def _write(files: dict[Path, bytes], out: Path) -> None:
    from softsettle.io.files import replacing

    folder = writable_folder(out)
    edited = []
    for name, data in files.items():
        path = folder / name
        if not path.exists():
            with replacing(path) as draft:
                draft.write_bytes(data)
            typer.echo(f"Wrote {path}")
        elif path.read_bytes() == data:
            typer.echo(f"{path} is already there")
        else:
            edited.append(f"{path} differs from the example, and was kept; rename it, or use another --out")
    if edited:
        raise InputError(*edited)
