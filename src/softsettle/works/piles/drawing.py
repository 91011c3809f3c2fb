"""Where the real piles of a case are drawn."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.section import draw_members
from softsettle.works.piles.path import pile_path


def drawn_piles(case: Case, mesh: Mesh) -> Floats:
    """By row, head or tip, and x or y, m: all of them, before any movement."""
    heads = [(row, pile_path(mesh, row).head) for row in case.piles]
    if building := case.building:
        heads += [(row, building.level) for row in building.pile_rows()]
    return np.reshape([[row.x, head, row.x, head - row.length] for row, head in heads], (-1, 2, 2))


def draw(axes: Axes, case: Case, mesh: Mesh) -> None:
    """The free-standing rows, and those under the building."""
    draw_members(axes, drawn_piles(case, mesh), "Piles")
