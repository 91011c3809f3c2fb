"""How a process that is ours alone frees its memory."""

import ctypes
import gc
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MOST_KEPT = 256 << 20


def seldom_look_for_cycles() -> None:
    """Looking among the objects of the libraries, and of their compiler, takes a quarter of a short run."""
    gc.set_threshold(400_000)


def keep_freed_arrays(largest_mib: int) -> None:
    """glibc would give them back to the system, and faulting them in again takes a third of the factorising.

    Keeping larger ones saves more time, but raises the peak of memory.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_TRIM_THRESHOLD, _MOST_KEPT)
        mallopt(_M_MMAP_THRESHOLD, largest_mib << 20)
