"""All that decides a kernel's machine code: its arguments' types, its sources, the compiler and processor."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Bits of an array's flags in NumPy's C interface.
C_ORDER, F_ORDER, ALIGNED, WRITEABLE = 0x1, 0x2, 0x100, 0x400
_DTYPES = "?bBhHiIlLqQfd"
_NUMBERS = {bool, int, float, *(np.dtype(code).type for code in _DTYPES)}
_PROCESSOR_LINES = ("vendor_id", "cpu family", "model", "flags")


class Unsupported(Exception):
    """This call needs Numba's own dispatcher."""


def is_ours(function: Callable[..., Any]) -> bool:
    """Whether it is of this package, and so does without Numba's allocator."""
    return function.__module__.startswith("softsettle.")


def signature(value: Any) -> str:
    """Text that is the same for two values only if the same machine code serves both."""
    if type(value) is np.ndarray:
        if value.dtype.char in _DTYPES and value.dtype.isnative and value.flags.aligned:
            return f"{value.dtype.char}[{value.ndim} {value.flags.num & telling_flags(value)}]"
    elif type(value) in _NUMBERS:
        if isinstance(value, float | np.floating) or -(2**63) <= int(value) < 2**63:
            return np.dtype(type(value)).char
    elif type(value) is tuple or (isinstance(value, tuple) and hasattr(value, "_fields")):
        return f"{getattr(value, '_fields', '')}({','.join(map(signature, value))})"
    elif value is None:
        return "None"
    raise Unsupported


def telling_flags(array: np.ndarray) -> int:
    """Those that decide its type. An array that is in both orders counts as in C's."""
    return C_ORDER | ALIGNED | WRITEABLE | (0 if array.flags.c_contiguous else F_ORDER)


def classes_in(value: Any) -> Iterator[type]:
    """Its own class, then those within it, depth first."""
    yield type(value)
    for member in value if isinstance(value, tuple) else ():
        yield from classes_in(member)


def fingerprint(function: Callable[..., Any]) -> str:
    """Of its code as loaded, and of the constants and functions that it names, in whatever file."""
    return hashlib.sha256("\n".join(_described(function, (), set())).encode()).hexdigest()


def _described(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """`names` are those that the code at hand may look up in a module."""
    if hasattr(value, "__wrapped__"):
        yield repr(getattr(value, "_inline", None))
        value = value.__wrapped__
    within: list[Any] = []
    if isinstance(value, FunctionType | ModuleType):
        yield value.__name__
        if isinstance(value, FunctionType):
            names, scope = tuple(_names_in(value.__code__)), value.__globals__
            within = [value.__code__, value.__defaults__, *(c.cell_contents for c in value.__closure__ or ())]
        else:
            scope = vars(value)
        if (value, names) in seen or not scope["__name__"].startswith("softsettle."):
            return
        seen.add((value, names))
        within += [(name, scope[name]) for name in names if name in scope]
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        within = [value.co_consts]
    elif isinstance(value, type):
        yield value.__qualname__
        within = [getattr(value, "_fields", None), *getattr(value, "_field_defaults", {}).items()]
        within += getattr(value, "__members__", {}).items()
    elif isinstance(value, tuple):
        yield f"{getattr(value, '_fields', '')}{len(value)}"
        within = list(value)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.strides, value.tobytes()))
    else:
        yield repr((type(value), value.item() if isinstance(value, np.generic) else value))
    for member in within:
        yield from _described(member, names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


@cache
def toolchain() -> bytes:
    """A digest of this folder, of the libraries' versions and of Numba's settings. Raises OSError."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    for library in map(find_spec, ("numba", "llvmlite")):
        if not library or not library.origin:
            raise Unsupported
        files.append(Path(library.origin).with_name("_version.py"))
    harmless = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
    settings = [
        (n, os.environ[n]) for n in sorted(os.environ) if n.startswith("NUMBA_") and n not in harmless
    ]
    return hashlib.sha256(
        b"".join([repr((np.__version__, settings)).encode(), *map(Path.read_bytes, files)])
    ).digest()


@cache
def processor() -> str:
    """Its model and instruction sets, as Linux gives them. Raises OSError."""
    with Path("/proc/cpuinfo").open(encoding="ascii", errors="replace") as lines:
        found = "".join(line for line in takewhile(str.strip, lines) if line.startswith(_PROCESSOR_LINES))
    if "flags" not in found:
        raise Unsupported
    return found
