"""Loads in the pictures of the section and of the loading."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from typing_extensions import override

from softsettle.mesh.chords import cells_in_place
from softsettle.plotting.geometry import top_nodes
from softsettle.plotting.style import RED
from softsettle.plotting.works import Pressures, WorkDrawing


class LoadDrawing(WorkDrawing):
    """A load is drawn as arrows, on the top of the day on which it is greatest."""

    @override
    def draw(self, axes: Axes) -> None:
        width, height = np.ptp(self.mesh.nodes, axis=0)
        for load in self.case.loads:
            x = np.linspace(*load.x, max(3, round(50 * (load.x[1] - load.x[0]) / width)))
            day, _ = max(load.pressure, key=lambda point: abs(point[1]))
            y = np.interp(x, *self.mesh.nodes[top_nodes(self.mesh, cells_in_place(self.mesh, day))].T)
            axes.vlines(x, y + 0.02 * height, y + 0.09 * height, color=RED, lw=0.9)
            axes.plot(x, y + 0.09 * height, "-", color=RED, lw=0.9)
            axes.plot(x, y, ls="none", marker=7, ms=4.5, color=RED, label="Load")

    @override
    def pressures(self) -> Pressures:
        return {f"Load {number}": load.pressure for number, load in enumerate(self.case.loads, 1)}
