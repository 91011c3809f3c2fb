"""The modules that hold checks. A module's docstring heads its table on the page."""

import pkgutil
from importlib import import_module
from types import ModuleType

import verification


def topics() -> list[ModuleType]:
    names = [found.name for found in pkgutil.iter_modules(verification.__path__) if found.name != "__main__"]
    modules = [import_module(f"verification.{name}") for name in names]
    return [module for module in modules if hasattr(module, "CHECKS")]
