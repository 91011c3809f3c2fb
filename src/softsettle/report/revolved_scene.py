"""The body of revolution for PyVista."""

from __future__ import annotations

import numpy as np
import pyvista

from softsettle.arrays import Flags, Floats
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.revolved import HALF_TURN, Skin
from softsettle.results.fields import nodes_in_place


def cut_open(
    section: pyvista.UnstructuredGrid, mesh: Mesh, active: Flags
) -> tuple[pyvista.UnstructuredGrid, pyvista.UnstructuredGrid, pyvista.PolyData]:
    """The half behind z = 0, its cut face and its rims. `section` is the grid of the `active` cells."""
    skin, turns = Skin.of(mesh, active), len(HALF_TURN)
    point_of_node = np.cumsum(nodes_in_place(mesh, active)) - 1
    points, ends = np.unique(point_of_node[skin.ends], return_inverse=True)
    start, end = (turns * column[:, None] + np.arange(turns - 1) for column in ends.reshape(-1, 2).T)
    faces = np.stack([start, end, end + 1, start + 1], axis=-1).reshape(-1, 4)
    swept = pyvista.PolyData.from_regular_faces(_turned(section.points[points]), faces)
    for name, values in section.point_data.items():
        swept.point_data[name] = np.repeat(values[points], turns, axis=0)
    for name, values in section.cell_data.items():
        swept.cell_data[name] = np.repeat(values[(np.cumsum(active) - 1)[skin.cell]], turns - 1, axis=0)
    other_face = section.copy()
    other_face.points[:, 0] *= -1
    lines = np.arange(len(skin.rims) * turns).reshape(-1, turns)
    rims = pyvista.PolyData(
        _turned(section.points[point_of_node[skin.rims]]), lines=np.insert(lines, 0, turns, axis=1)
    )
    cut = section.merge(other_face, merge_points=False)
    return cut.merge(swept, merge_points=False), cut, rims


def _turned(points: Floats) -> np.ndarray:
    radius, level = np.asarray(points)[:, :1], np.asarray(points)[:, 1:2]
    around = np.broadcast_arrays(radius * np.cos(HALF_TURN), level, -radius * np.sin(HALF_TURN))
    return np.stack(around, axis=-1).reshape(-1, 3)
