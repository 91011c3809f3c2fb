"""Numba's cache, guarded so that stale or damaged machine code is never run.

Numba notices an edit only in a kernel's own file, and trusts whatever it reads from disk. So each version of
a kernel is cached under its own `fingerprint`, with a checksum beside it. A process that finds another
compiling a kernel waits for that code.
"""

from __future__ import annotations

import hashlib
import logging
import multiprocessing
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

from softsettle.io.folder import prove_writable
from softsettle.kernel.fingerprint import fingerprint
from softsettle.kernel.interrupts import uninterrupted

_LONGEST_WAIT = 60  # s; a process that was paused must not hold up others, which would write the same code
_COMPILING = "Compiling kernels: some seconds, only when a job first needs them."
_NOT_KEPT = (
    "Compiling kernels, which cannot be kept for the next run. "
    "Set NUMBA_CACHE_DIR to a folder that you can write to."
)


def keep_on_disk(dispatcher: Any) -> None:
    """Have this one dispatcher check and use its cache whenever it needs code for new argument types."""
    load_or_compile = uninterrupted()(dispatcher.compile)

    def compile_with_cache(signature: Any) -> Any:
        if signature in dispatcher.signatures or not Path(dispatcher.py_func.__code__.co_filename).is_file():
            return load_or_compile(signature)
        try:
            with ExitStack() as locks:
                checksum = _open_cache(dispatcher, signature, locks)
                load_or_compile(signature)
                if dispatcher.stats.cache_misses:
                    checksum.write_bytes(_digest(checksum))
        except OSError:
            _say_once(_NOT_KEPT)
        return load_or_compile(signature)

    dispatcher.compile = compile_with_cache


def _open_cache(dispatcher: Any, signature: Any, locks: ExitStack) -> Path:
    """Turn on the cache for these argument types, emptied if it is damaged. Give the path of its checksum."""
    function = dispatcher.py_func
    # Numba names a function's files after its qualified name.
    name = function.__qualname__ = f"{function.__name__}_{fingerprint(function, signature)}"
    with _writable_cache_folder(function):
        probe: Any = numba.njit(cache=True)(function)  # it compiles nothing, and only finds the folder
        checksum = Path(probe.stats.cache_path, f"{name}.sha256")
        if not (_holds(checksum) or _is_made_by_another(checksum, locks)):
            for file in _cached_files(checksum):
                file.unlink(missing_ok=True)
        dispatcher.enable_caching()
    return checksum


def _is_made_by_another(checksum: Path, locks: ExitStack) -> bool:
    """Wait for any process that is compiling this kernel, and add its lock to `locks`."""
    from filelock import FileLock, Timeout

    if multiprocessing.parent_process() is None:  # its workers would only repeat it
        _say_once(_COMPILING)
    with suppress(Timeout, NotImplementedError):  # the latter where a file system has no locks
        locks.enter_context(FileLock(checksum.with_suffix(".lock"), timeout=_LONGEST_WAIT))
    return _holds(checksum)


@contextmanager
def _writable_cache_folder(function: Callable[..., Any]) -> Iterator[None]:
    """In a read-only install, send Numba to the user's cache folder for the length of the block.

    Numba would look for one by itself, but its test of a folder hangs on Windows where it may not write.
    """
    settings: Any = numba.config
    chosen = settings.CACHE_DIR
    try:
        prove_writable(Path(chosen or Path(function.__code__.co_filename).with_name("__pycache__")))
    except OSError:
        prove_writable(folder := user_cache_path("softsettle", appauthor=False))
        settings.CACHE_DIR = str(folder)
    try:
        yield
    finally:
        settings.CACHE_DIR = chosen


def _cached_files(checksum: Path) -> list[Path]:
    return sorted(checksum.parent.glob(f"*.{checksum.stem}-*.nb[ic]"))


def _digest(checksum: Path) -> bytes:
    """The checksum that Numba's files have now. Another process may be replacing one of them."""
    digest = hashlib.sha256()
    for file in _cached_files(checksum):
        with suppress(FileNotFoundError):
            digest.update(file.name.encode() + file.read_bytes())
    return digest.digest()


def _holds(checksum: Path) -> bool:
    return checksum.is_file() and checksum.read_bytes() == _digest(checksum)


@cache
def _say_once(message: str) -> None:
    logging.getLogger("softsettle").warning(message)
