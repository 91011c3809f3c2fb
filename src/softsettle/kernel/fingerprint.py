"""A short name for all that decides a kernel's machine code."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import numba
import numpy as np
from llvmlite import binding
from numba.extending import is_jitted

_PLAIN = (int, float, complex, str, bytes, frozenset, Enum, np.generic, np.dtype, numba.types.Type)
_HARMLESS_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_DEBUG_CACHE", "NUMBA_NUM_THREADS"}


def fingerprint(function: Callable[..., Any], signature: Any) -> str:
    """Digest the argument types, the code as loaded, and the constants and parts that it names, anywhere."""
    lines = [_toolchain()]
    _describe((function, signature), (), set(), lines)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def _describe(value: Any, names: tuple[str, ...], seen: set[Any], lines: list[str]) -> None:
    """Add lines on a value and all within it. `names` are those that the code at hand may look up."""
    if type(value) in (str, bytes, int, float):
        return lines.append(repr(value))
    value = value.py_func if is_jitted(value) else value
    lines.append(
        repr(value) if isinstance(value, _PLAIN) else getattr(value, "__name__", type(value).__name__)
    )
    within: list[Any] = []
    if isinstance(value, FunctionType | ModuleType):
        scope = vars(value) if isinstance(value, ModuleType) else value.__globals__
        if isinstance(value, FunctionType):
            names = _names_in(value.__code__)
            within = [value.__code__, value.__defaults__, *(c.cell_contents for c in value.__closure__ or ())]
        if (value, names) in seen or scope.get("__name__", "").partition(".")[0] in ("numpy", "numba"):
            return
        seen.add((value, names))
        within += [(name, scope[name]) for name in names if name in scope]
    elif isinstance(value, CodeType):
        within = [value.co_code, repr((value.co_names, value.co_varnames)), value.co_consts]
    elif isinstance(value, type):  # a named tuple or an enumeration, which the cache finds by its module
        within = [value.__module__, getattr(value, "_fields", None)]
        within += getattr(value, "_field_defaults", {}).items()
        within += getattr(value, "__members__", {}).values()
    elif isinstance(value, tuple | numba.types.BaseTuple):
        within = [getattr(value, "instance_class", type(value)), len(value), *cast(Any, value)]
    elif isinstance(value, np.ndarray):
        within = [value.dtype, value.shape, value.strides, value.tobytes()]
    for member in within:
        _describe(member, names, seen, lines)


def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return sum(inner, code.co_names)


@cache
def _toolchain() -> str:
    """Digest this folder, the libraries' versions, Numba's settings and the processor."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))]
    versions = sys.version, np.__version__, numba.__version__
    chosen = sorted(name for name in os.environ.keys() - _HARMLESS_SETTINGS if name.startswith("NUMBA_"))
    settings = [(name, os.environ[name]) for name in chosen]
    return hashlib.sha256(
        repr((sources, versions, settings, binding.get_host_cpu_name())).encode()
    ).hexdigest()
