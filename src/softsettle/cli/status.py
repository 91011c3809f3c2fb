"""The exit statuses, other than 0 for done."""

import sys
from typing import NoReturn

BAD_INPUT, STOPPED_EARLY, INTERRUPTED = 2, 3, 130


def leave(status: int, message: str) -> NoReturn:
    """End the process with `status`, after printing `message` on standard error."""
    print(message, file=sys.stderr)
    sys.exit(status)
