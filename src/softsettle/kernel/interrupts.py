"""Holding Ctrl-C back while the compiler runs, whose callbacks would lose it or be broken by it."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A Ctrl-C during the block takes effect at its end. Repeated, it does not wait."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield  # no handler of Python's can run here
        return

    def give_way(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, give_way)
    try:
        yield
    finally:
        if signal.signal(signal.SIGINT, usual) is not give_way:
            signal.raise_signal(signal.SIGINT)
