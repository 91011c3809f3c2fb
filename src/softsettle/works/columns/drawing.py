"""Columns in the picture of the section."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from softsettle.case.model import Case
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.style import GREY, INK
from softsettle.works.columns.reach import heads, places

MOST_DRAWN = 40


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """A zone is drawn as a row of its columns."""
    for zone in case.columns:
        x = places(zone, mesh, MOST_DRAWN)
        tops = np.maximum(heads(zone, mesh, x), zone.bottom)
        across = x[:, None] + zone.diameter / 2 * np.array([-1, 1, 1, -1])
        up = np.where([False, False, True, True], tops[:, None], zone.bottom)
        outlines = Path.make_compound_path_from_polys(np.stack([across, up], axis=2))
        axes.add_artist(
            PathPatch(outlines, facecolor=GREY, edgecolor=INK, lw=0.4, alpha=0.7, label="Columns (schematic)")
        )
