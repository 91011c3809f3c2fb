"""The building in the pictures of the section and of the loading."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from softsettle.case.model import Case
from softsettle.case.work import Pairs
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.style import GREY, INK


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """Its beam, its frame and any stiffened zone. Real piles are drawn with the other piles."""
    if (building := case.building) is None:
        return
    if building.piles and building.piles.stiffening and (length := building.piles.length) > 0:
        corner = (building.x[0], building.level - length)
        look: dict[str, Any] = {"fill": False, "hatch": "|||", "edgecolor": GREY, "lw": 0.6}
        axes.add_patch(Rectangle(corner, building.length, length, label="Pile zone", **look))
    axes.plot(building.x, [building.level] * 2, "-", color=INK, lw=3.5, solid_capstyle="butt", label="Beam")
    if building.frame is not None:
        floors = building.level + np.cumsum(building.frame.height)
        axes.vlines(building.column_positions(), building.level, floors[-1], color=INK, lw=0.9)
        axes.hlines(floors, *building.x, color=INK, lw=0.9)


def pressures(case: Case) -> dict[str, Pairs]:
    """Its curves in the picture of the loading, as [day, kPa] pairs by label."""
    history = case.building.pressure if case.building else ()
    return {"Building": history} if any(pressure for _, pressure in history) else {}
