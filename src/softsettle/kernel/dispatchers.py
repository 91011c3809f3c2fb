"""Numba's own dispatchers, and its cache."""

from __future__ import annotations

import logging
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from softsettle.io.folder import prove_writable
from softsettle.kernel.identity import fingerprint, is_ours
from softsettle.kernel.store import private_folder


def whole(function: Callable[..., Any]) -> Any:
    """For Python to call. Numba watches only the function's file, so what else counts goes into its name."""
    constants = [item for item in function.__globals__.items() if isinstance(item[1], int | float)]
    sources = fingerprint(function) if is_ours(function) else repr(constants)
    function.__qualname__ += f"_{zlib.crc32(sources.encode()):08x}"
    compiled = numba.njit(**_options(function))(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # neither the package folder nor the user's cache folder can be written
        # A function typed at the prompt has no file, so it can be cached nowhere.
        if Path(function.__code__.co_filename).is_file() and (folder := private_folder()):
            vars(numba.config)["CACHE_DIR"] = str(folder)
            compiled._cache = _Cache(function)
    return compiled


def part(function: Callable[..., Any], inline: bool) -> Any:
    """For machine code to call."""
    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=inline, **wrappers, **_options(function))(function)


def intrinsic_type(function: Callable[..., Any]) -> Any:
    """The type by which a kernel calls the intrinsic that `function` defines."""
    defined = intrinsic(function)
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(defined)


def _options(function: Callable[..., Any]) -> dict[str, Any]:
    # Reordering and fused multiply-add only: the kernels rely on NaN and infinity to signal failure.
    fastmath = {"contract", "reassoc", "arcp"}
    return {"nogil": True, "error_model": "numpy", "fastmath": fastmath, "_nrt": not is_ours(function)}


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
            if not is_ours(self._py_func):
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
        if is_ours(self._py_func) and "@NRT_" in data.library.get_llvm_str():
            return  # it would crash a process that has not started Numba's allocator
        with suppress(OSError):
            super().save_overload(sig, data)


class _Announcer(event.Listener):
    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and is_ours(started.data["dispatcher"].py_func):
            self.announced = True
            logging.getLogger("softsettle").warning("Compiling kernels: some seconds, on first use only.")

    def on_end(self, ended: event.Event) -> None:
        pass


class _InterruptKeeper(event.Listener):
    """Python drops a Ctrl-C that comes within one of LLVM's callbacks. This raises it after the compilation.

    Otherwise the job would go on, and the kernel, whose machine code was lost, be cached as needing Numba.
    """

    depth, dropped = 0, False

    def on_start(self, started: event.Event) -> None:
        if is_ours(started.data["dispatcher"].py_func):
            if not self.depth:
                self.usual_hook, sys.unraisablehook = sys.unraisablehook, self._keep
            self.depth += 1

    def on_end(self, ended: event.Event) -> None:
        if is_ours(ended.data["dispatcher"].py_func):
            self.depth -= 1
            if not self.depth:
                sys.unraisablehook = self.usual_hook
                dropped, self.dropped = self.dropped, False
                if dropped:
                    raise KeyboardInterrupt

    def _keep(self, unraisable: Any) -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            self.dropped = True
        else:
            self.usual_hook(unraisable)


event.register("numba:compile", _Announcer())
event.register("numba:compile", _InterruptKeeper())
