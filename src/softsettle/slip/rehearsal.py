"""A search of the smallest section, which has the slip kernels compiled before a real search needs them."""

from __future__ import annotations

import numpy as np

from softsettle.slip.kernels import Strips
from softsettle.slip.search import CircleSearch, Effort, Slicer
from softsettle.slip.section import FAR, FIRM, VOID, SlipSection, band_fields
from softsettle.slip.surface_search import SurfaceEffort, SurfaceSearch

_LEAST = SurfaceEffort(Effort(4.0, 1, (0.5,), 1, ((1, 0.1, 1),)), 0, 1, ((1, 6, 0.1, 0),))


def rehearse() -> None:
    """Search a slope of clay, 4 m long, by Bishop's method and by Spencer's."""
    lines = np.array([[(FAR, 0.0), (1.0, 0.5), (0.0, 0.0), (-FAR, 0.0)]])
    weight, cohesion = np.array([[0.0, 18.0, 0.0]]), np.array([[np.inf, 10.0, np.inf]])
    fields = band_fields(lines, weight, cohesion, np.zeros_like(weight))
    strips = Strips(np.array([0.0, 4.0]), lines, fields, np.zeros((1, 2)), 0.0)
    section = SlipSection(strips, np.array([[VOID, 0, FIRM]]), ("clay",), np.zeros(1))
    SurfaceSearch(CircleSearch(Slicer(section, "spencer", 10))).critical(_LEAST)
