"""Drains in the pictures of the section and of the loading."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from softsettle.case.model import Case
from softsettle.case.work import Pairs
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.style import BLUE
from softsettle.works.drains.reach import top_of_drains

_MAX_DRAINS_DRAWN = 40


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """A zone is drawn as some upright lines."""
    for zone in case.drains:
        left, right = np.clip(zone.x, mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max())
        count = int(np.clip((right - left) / zone.spacing, 2, _MAX_DRAINS_DRAWN))
        x = left + (right - left) * (np.arange(count) + 0.5) / count
        axes.vlines(
            x, zone.bottom, top_of_drains(zone, mesh, x), color=BLUE, lw=0.7, label="Drains (schematic)"
        )


def pressures(case: Case) -> dict[str, Pairs]:
    """Its curves in the picture of the loading, as [day, kPa] pairs by label."""
    zones = enumerate(case.drains, 1)
    return {f"Vacuum, drains {number}": zone.vacuum for number, zone in zones if zone.vacuum}
