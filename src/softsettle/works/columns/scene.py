"""Columns in the viewer."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.report.view import View
from softsettle.results.fields import frame_on
from softsettle.works.columns.drawing import MOST_DRAWN
from softsettle.works.columns.reach import heads, places


def ends(view: View, day: float) -> Floats:
    """Their heads and tips move with the nearest ground."""
    mesh, of_zones = view.mesh, [np.zeros((0, 2))]
    for zone in (zone for zone in view.case.columns if view.result is None or zone.day <= day):
        x = places(zone, mesh, MOST_DRAWN)
        tips = np.full(len(x), zone.bottom)
        of_zones.append(np.column_stack([x, np.maximum(heads(zone, mesh, x), tips), x, tips]).reshape(-1, 2))
    points = np.vstack(of_zones)
    if view.result is not None and len(points):
        nearest = [np.hypot(*(mesh.nodes - point).T).argmin() for point in points]
        points = points + view.exaggeration * frame_on(view.result, day).displacement[nearest]
    return points.reshape(-1, 2, 2)
