"""The `softsettle` command. Commands import what they need when they run, so that --help is instant."""

import atexit
import gc
import io
import os
import sys

from softsettle.cli.status import INTERRUPTED, leave
from softsettle.parallel.memory import keep_freed_arrays, seldom_look_for_cycles


def main(arguments: list[str] | None = None) -> None:
    """Run `softsettle` on `arguments`, by default the command line's. It ends by raising SystemExit."""
    try:
        from softsettle.cli.app import execute  # here, so that Ctrl-C during the import is caught too

        execute(arguments)
    except KeyboardInterrupt:
        leave(INTERRUPTED, "Interrupted.")


def program() -> None:
    """Run `main` in a process that does nothing else. Only here are settings of the whole process changed."""
    keep_freed_arrays(12)
    seldom_look_for_cycles()
    atexit.register(gc.freeze)  # nor on the way out
    # The matrices are too small for BLAS threads to pay, and studies need the cores for designs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would search every installed package for plugins, of which a command has no use.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a redirected Windows console cannot encode every title
            stream.reconfigure(errors="backslashreplace")
    main()
