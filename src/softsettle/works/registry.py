"""Finds the kinds of work, and loads one part of each on demand.

A kind of work is a folder in `works/`, named as its table in a case file. Each of its parts is a module with
a fixed name, such as `checks.py`. The code that uses a part says what it must supply, and names no work.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from types import ModuleType
from typing import Any, TypeVar

from softsettle import works

Part = TypeVar("Part")


@cache
def kinds() -> tuple[str, ...]:
    """The names of the folders, by the `ORDER` that each states in its `__init__.py`.

    A work that acts on the ground must say how the slip check counts it. Raises ImportError if one does not.
    """
    names = [found.name for found in iter_modules(works.__path__) if found.ispkg]
    for name in names:
        folder = f"{works.__name__}.{name}"
        if find_spec(f"{folder}.contribution") and not find_spec(f"{folder}.slip"):
            raise ImportError(
                f"works/{name} has a contribution.py but no slip.py, so the safety factor would leave it "
                "out; add a slip.py that gives its loads, or that says why the slip check needs none"
            )
    return tuple(sorted(names, key=lambda name: import_module(f"{works.__name__}.{name}").ORDER))


def modules(name: str, case: object = None) -> dict[str, ModuleType]:
    """The module with this name of each kind of work that has one; with a `case`, of the kinds in it."""
    wanted = (kind for kind in kinds() if case is None or getattr(case, kind))
    return {kind: module for kind in wanted if (module := _module(kind, name))}


def functions(name: str, function: str) -> list[Callable[..., Any]]:
    """An optional `function`, from each of the works' modules with this name that has it, in order."""
    return [getattr(module, function) for module in modules(name).values() if hasattr(module, function)]


def parts(name: str, base: type[Part], case: object = None) -> list[type[Part]]:
    """The subclasses of `base` that the works define in their `modules` with this name, in order."""
    return [
        found
        for module in modules(name, case).values()
        for found in vars(module).values()
        if isinstance(found, type) and issubclass(found, base) and found.__module__ == module.__name__
    ]


@cache
def _module(kind: str, name: str) -> ModuleType | None:
    path = f"{works.__name__}.{kind}.{name}"
    return import_module(path) if find_spec(path) else None
