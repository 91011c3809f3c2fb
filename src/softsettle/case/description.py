"""Wording that the works share, when each describes itself for `check` in its description.py."""

from __future__ import annotations

from datetime import date

from softsettle.case.work import Pairs, Work
from softsettle.wording.days import when


def named(work: Work, text: str) -> str:
    """The text after the work's name, if it has one."""
    return f"{work.name}, {text}" if work.name else text


def span_text(x: tuple[float, float]) -> str:
    """A stretch of x in words."""
    return f"x = {x[0]:g} to {x[1]:g} m"


def days_text(days: tuple[float, float], start: date | None) -> str:
    """A period in words. `start` is the date of day 0, if there is one."""
    if days[0] == days[1]:
        return when(days[0], start, exact=True)
    return f"{when(days[0], start, 'from', exact=True)} {when(days[1], start, 'to', exact=True)}"


def level_text(level: float | Pairs) -> str:
    """An elevation or a polyline in words."""
    if not isinstance(level, tuple):
        return f"{level:g} m"
    heights = [y for _, y in level]
    return f"a line of {len(level)} points between {min(heights):g} and {max(heights):g} m"


def history_text(history: Pairs, unit: str, start: date | None) -> str:
    """A history in words, shortened if it is long."""
    points = [f"{value:g} {unit} {when(day, start, exact=True)}" for day, value in history]
    return ", ".join(points if len(points) <= 8 else [*points[:6], "...", points[-1]])
