"""The commands, and the exit status that each kind of ending gives."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from softsettle.cli import runner
from softsettle.cli.commands import (
    check,
    example,
    export,
    fit,
    foundations,
    optimize,
    parameters,
    plan,
    run,
    soil_test,
    view,
)
from softsettle.cli.options import reads_text
from softsettle.cli.status import BAD_INPUT, INTERRUPTED, STOPPED_EARLY, leave
from softsettle.cli.table_options import reads_readings, reads_tables
from softsettle.errors import AnalysisStopped, InputError
from softsettle.io.folder import FileInUse
from softsettle.version import __version__


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # Typer would end without a word
            leave(INTERRUPTED, "Interrupted.")


_COMMANDS: dict[str, Callable[..., None]] = {
    command.__name__.replace("_", "-"): command if command is example.example else reads_text(command)
    for command in (
        example.example,
        check.check,
        run.run,
        optimize.optimize,
        reads_readings(plan.plan),
        view.view,
        export.export,
        reads_tables(parameters.parameters),
        reads_tables(soil_test.soil_test),
        reads_readings(fit.fit),
        foundations.pile_group,
        foundations.tower,
        foundations.bridge,
        foundations.slip,
        foundations.improve,
    )
}


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"softsettle {__version__}")
        raise typer.Exit


def _softsettle(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Forecast the settlement of soft clay, and find the cheapest foundation that can live with it."""
    context.with_resource(runner.running(context.invoked_subcommand or ""))


def _app_of(names: Iterable[str]) -> typer.Typer:
    made = typer.Typer(
        cls=_Commands,
        callback=_softsettle,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in names:
        made.command(name, short_help=(_COMMANDS[name].__doc__ or "").splitlines()[0])(_COMMANDS[name])
    return made


app = _app_of(_COMMANDS)


def execute(arguments: list[str] | None = None) -> None:
    """Run a command, and turn each expected error into a message and an exit status."""
    # Typer reads the signature of every command that it has, so it is given only the one that is named.
    named = _COMMANDS.keys() & (sys.argv[1:] if arguments is None else arguments)[:1]
    try:
        (_app_of(named) if named else app)(arguments, prog_name="softsettle")
    except (InputError, FileInUse) as error:
        leave(BAD_INPUT, str(error))
    except AnalysisStopped as error:
        leave(STOPPED_EARLY, str(error))
    except MemoryError:
        leave(STOPPED_EARLY, "There is not enough memory. Use a coarser [mesh], or fewer --jobs.")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        leave(
            BAD_INPUT,
            f"{place}{error.strerror or error}. Check the path, its permissions and the free space.",
        )
