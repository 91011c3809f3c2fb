"""The `softsettle` command. Commands import what they need when they run, so that --help is instant."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from softsettle.cli.status import INTERRUPTED, leave
from softsettle.parallel.memory import keep_freed_arrays, on_a_roomy_stack


def main(arguments: list[str] | None = None) -> None:
    """Run `softsettle` on `arguments`, by default the command line's. It ends by raising SystemExit."""
    # Looking for cycles among the imported libraries, on the way in and out, takes a quarter of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        from softsettle.cli.app import execute  # here, so that Ctrl-C during the import is caught too

        on_a_roomy_stack(lambda: execute(arguments))
    except KeyboardInterrupt:
        leave(INTERRUPTED, "Interrupted.")


def program() -> None:
    """`main`, for a process that does nothing else, and so need not take its modules apart as it ends."""
    keep_freed_arrays(12)
    statuses: list[int] = []
    atexit.register(_end_at_once, statuses)  # first, so that it comes after the libraries' own tidying
    try:
        main()
    except SystemExit as end:
        if isinstance(end.code, int):
            statuses.append(end.code)
        raise


def _end_at_once(statuses: list[int]) -> None:
    with suppress(OSError, ValueError):  # Python's own ending then reports the stream that failed
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        if statuses:
            os._exit(statuses[0])
