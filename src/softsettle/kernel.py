"""Compilation of numerical kernels, cached on disk."""

from __future__ import annotations

import logging
import os
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering and fused multiply-add only: the kernels rely on NaN and infinity to signal failure.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp"},
}


def kernel(function: Function) -> Function:
    """Compile `function` on first use.

    Numba notices a change only in the kernel's own file, so keep a kernel and its callees together. Constants
    may be imported: they go into the name under which the kernel is cached.
    """
    constants = [item for item in function.__globals__.items() if isinstance(item[1], int | float)]
    function.__qualname__ += f"_{zlib.crc32(repr(constants).encode()):08x}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the package folder nor the user's cache folder can be written
        folder = _private_folder()
        if folder:
            vars(numba.config)["CACHE_DIR"] = str(folder)
        return cast(Function, numba.njit(cache=bool(folder), **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A part of a kernel, compiled into it at no cost per call. Python cannot call it."""
    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **wrappers, **_OPTIONS)(function))


@cache
def _private_folder() -> Path | None:
    """A temporary folder that only this user can write, since its files are run as code."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    try:
        folder = Path(tempfile.gettempdir()) / f"softsettle-kernels-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == user and not status.st_mode & 0o022 else None


class _Announcer(event.Listener):
    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith("softsettle."):
            self.announced = True
            logging.getLogger("softsettle").warning("Compiling kernels: some seconds, on first use only.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
