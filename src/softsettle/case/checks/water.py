"""Faults and warnings of the water in the ground."""

from __future__ import annotations

import numpy as np

from softsettle.case.checks.survey import CLOSE, Findings, Survey
from softsettle.case.ground import Ground
from softsettle.case.line import Line

_STEEPEST_WATER_TABLE = 0.7
_NARROWEST_SECTION = 3.0  # m; anything less is a column
LIKE_A_LINE = (
    "these pairs are read as [day, level], a level surface that moves with time, but they look like [x, y]"
)


def looks_like_a_line(history: object, surface: Line) -> bool:
    """Whether [day, level] pairs would make a likely water table if their days were x."""
    if not isinstance(history, tuple):
        return False
    x, y = np.array(history).T
    (left, right), width = surface.x[[0, -1]], np.ptp(surface.x)
    if width < _NARROWEST_SECTION or np.ptp(y) == 0:
        return False
    if (np.abs(np.diff(y)) > _STEEPEST_WATER_TABLE * np.diff(x)).any():
        return False
    from_side_to_side = x[0] <= max(left, 0) + 0.1 * width and abs(x[-1] - right) <= 0.1 * width
    at_the_bends = np.abs(x[:, None] - surface.x).min(axis=1).max() < CLOSE
    within = np.clip(x, left, right)
    ground = surface.at(within)
    follows_the_ground = np.ptp(ground - np.interp(within, x, y)) < np.ptp(ground) * 0.6
    return bool(from_side_to_side or at_the_bends or follows_the_ground)


def levels_are_by_day(survey: Survey, ground: Ground, _: str) -> Findings:
    """A warning if a history of the water level may have been meant as a line."""
    if looks_like_a_line(ground.water_level, survey.ground.surface):
        yield "water_level", LIKE_A_LINE
