"""A line with its small steps and ledges taken out."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.mesh.locate import cross


def smoothed(points: Floats, tolerance: float, needed: Flags) -> Floats:
    """The ends, those `needed`, and enough others to pass within `tolerance` of all (Douglas and Peucker)."""
    kept = needed.copy()
    kept[[0, -1]] = True
    marks = np.flatnonzero(kept).tolist()
    spans = list(pairwise(marks))
    while spans:
        first, last = spans.pop()
        chord = points[last] - points[first]
        away = np.abs(cross(points[first:last] - points[first], chord)) / np.hypot(*chord)
        if away.max() > tolerance:
            kept[furthest := first + int(away.argmax())] = True
            spans += [(first, furthest), (furthest, last)]
    return points[kept]
