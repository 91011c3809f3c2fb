"""Compilation of numerical kernels, cached on disk."""

from __future__ import annotations

import logging
import os
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

from softsettle.io.folder import prove_writable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use.

    Numba notices a change only in the kernel's own file, so keep a kernel and its callees together. Constants
    may be imported: they go into the name under which the kernel is cached. The package's own kernels
    cannot make arrays, or Numba would compile its allocator at every start: pass them room to work in.
    """
    constants = [item for item in function.__globals__.items() if isinstance(item[1], int | float)]
    options = _options(function)
    function.__qualname__ += f"_{zlib.crc32(repr((constants, options['_nrt'])).encode()):08x}"
    compiled = numba.njit(**options)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # neither the package folder nor the user's cache folder can be written
        if folder := _private_folder():
            vars(numba.config)["CACHE_DIR"] = str(folder)
            compiled._cache = _Cache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A part of a kernel, compiled into it at no cost per call. Python cannot call it."""
    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **wrappers, **_options(function))(function))


def _options(function: Callable[..., Any]) -> dict[str, Any]:
    # Reordering and fused multiply-add only: the kernels rely on NaN and infinity to signal failure.
    fastmath = {"contract", "reassoc", "arcp"}
    return {"nogil": True, "error_model": "numpy", "fastmath": fastmath, "_nrt": not _is_ours(function)}


def _is_ours(function: Callable[..., Any]) -> bool:
    return function.__module__.startswith("softsettle.")


def _prove_cache_writable(locator: Any) -> None:
    """In place of Numba's own proof by tempfile, which hangs on Windows where it may not write."""
    prove_writable(Path(locator.get_cache_path()))


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: list[Any] = [  # noqa: RUF012
        type(locator.__name__, (locator,), {"ensure_cache_path": _prove_cache_writable})
        for locator in caching.CompileResultCacheImpl._locator_classes
    ]


class _Cache(caching.FunctionCache):
    """Numba's cache, except that a file that cannot be read or written costs only a compilation."""

    _impl_class = _Storage

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            if not _is_ours(self._py_func):
                return super().load_overload(sig, target_context)
            # Numba would first import all that it can compile, which takes longer than a small job.
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise nearly anything
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if _is_ours(self._py_func) and "@NRT_" in data.library.get_llvm_str():
            return  # it would crash a process that has not started Numba's allocator
        with suppress(OSError):
            super().save_overload(sig, data)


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
        if not self.announced and _is_ours(started.data["dispatcher"].py_func):
            self.announced = True
            logging.getLogger("softsettle").warning("Compiling kernels: some seconds, on first use only.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
