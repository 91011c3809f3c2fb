"""Reinforcement in the picture of the section."""

from __future__ import annotations

from matplotlib.axes import Axes

from softsettle.case.model import Case
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.style import GREEN


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """A sheet is drawn as a level line."""
    for sheet in case.reinforcement:
        axes.plot(sheet.x, [sheet.level] * 2, "-", color=GREEN, lw=2.2, label="Reinforcement")
