"""The `softsettle` command. Commands import what they need when they run, so that --help is instant."""

from softsettle.cli.status import INTERRUPTED, leave


def main(arguments: list[str] | None = None) -> None:
    """Run `softsettle` on `arguments`, by default the command line's. It ends by raising SystemExit."""
    try:
        from softsettle.cli.app import execute  # here, so that Ctrl-C during the import is caught too

        execute(arguments)
    except KeyboardInterrupt:
        leave(INTERRUPTED, "Interrupted.")
