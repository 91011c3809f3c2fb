"""The keys of `[fit]`."""

from __future__ import annotations

from softsettle.case.schema import Table


class Fit(Table):
    vary: tuple[str, ...]
