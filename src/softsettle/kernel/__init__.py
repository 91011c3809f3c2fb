"""Numerical kernels, which Numba compiles on first use and keeps on disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from softsettle.kernel.cache import keep_on_disk

__all__ = ["inlined", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering and fused multiply-add only: the kernels rely on NaN and infinity to signal failure.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp"}}


def kernel(function: Function) -> Function:
    """Compile `function` at its first call with each set of argument types, from Python or from a kernel."""
    compiled = numba.njit(nogil=True, **_ARITHMETIC)(function)
    if not is_jitted(compiled):  # under NUMBA_DISABLE_JIT=1; NaN is to pass as silently as in compiled code
        return np.errstate(all="ignore")(function)
    keep_on_disk(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Mark a part of a kernel, which is compiled into it at no cost per call. Python runs it uncompiled."""
    return cast(Function, register_jitable(forceinline=True, **_ARITHMETIC)(function))
