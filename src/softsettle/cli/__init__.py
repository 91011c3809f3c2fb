"""The `softsettle` command. Commands import what they need when they run, so that --help is instant."""

import atexit
import gc

from softsettle.cli.status import INTERRUPTED, leave


def main(arguments: list[str] | None = None) -> None:
    """Run `softsettle` on `arguments`, by default the command line's. It ends by raising SystemExit."""
    # Looking for cycles among the imported libraries, on the way in and out, takes a quarter of a short run.
    gc.set_threshold(700_000)
    atexit.register(gc.freeze)
    try:
        from softsettle.cli.app import execute  # here, so that Ctrl-C during the import is caught too

        execute(arguments)
    except KeyboardInterrupt:
        leave(INTERRUPTED, "Interrupted.")
