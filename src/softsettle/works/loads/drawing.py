"""Loads in the pictures of the section and of the loading."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from softsettle.case.model import Case
from softsettle.case.work import Pairs
from softsettle.mesh.chords import cells_in_place
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.geometry import top_nodes
from softsettle.plotting.style import RED


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """A load is drawn as arrows, on the top of the day on which it is greatest."""
    width, height = np.ptp(mesh.nodes, axis=0)
    for load in case.loads:
        x = np.linspace(*load.x, max(3, round(50 * (load.x[1] - load.x[0]) / width)))
        day, _ = max(load.pressure, key=lambda point: abs(point[1]))
        y = np.interp(x, *mesh.nodes[top_nodes(mesh, cells_in_place(mesh, day))].T)
        axes.vlines(x, y + 0.02 * height, y + 0.09 * height, color=RED, lw=0.9)
        axes.plot(x, y + 0.09 * height, "-", color=RED, lw=0.9)
        axes.plot(x, y, ls="none", marker=7, ms=4.5, color=RED, label="Load")


def pressures(case: Case) -> dict[str, Pairs]:
    """Its curves in the picture of the loading, as [day, kPa] pairs by label."""
    return {f"Load {number}": load.pressure for number, load in enumerate(case.loads, 1)}
