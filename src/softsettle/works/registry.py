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


@cache
def modules(name: str) -> dict[str, ModuleType]:
    """The module with this name of each kind of work that has one, by kind."""
    paths = {kind: f"{works.__name__}.{kind}.{name}" for kind in kinds()}
    return {kind: import_module(path) for kind, path in paths.items() if find_spec(path)}


def functions(name: str, function: str) -> list[Callable[..., Any]]:
    """An optional `function`, from each of the works' modules with this name that has it, in order."""
    return [getattr(module, function) for module in modules(name).values() if hasattr(module, function)]


def parts(name: str, base: type[Part]) -> list[type[Part]]:
    """The subclasses of `base` that the works define in their modules with this name, in order."""
    return [
        found
        for module in modules(name).values()
        for found in vars(module).values()
        if isinstance(found, type) and issubclass(found, base) and found.__module__ == module.__name__
    ]
