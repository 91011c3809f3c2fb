"""Fields as VTK grids: in memory for PyVista, and on disk for ParaView."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.io.files import discard, replacing, write_text
from softsettle.mesh.mesh import Mesh
from softsettle.results.fields import FIELDS, frame_on, materials, nodes_in_place
from softsettle.results.frame import FieldHistory, Frame

if TYPE_CHECKING:
    import pyvista

_TRIANGLE_NODES = [0, 1, 2, 4, 5, 7]


def to_pyvista(result: FieldHistory, day: float | None = None) -> pyvista.UnstructuredGrid:
    """The cells in place on `day` (by default the last), undeformed, with every field as an array."""
    frame = frame_on(result, day)
    grid = mesh_grid(result.mesh, frame.active)
    on_nodes, on_cells = _arrays(result.mesh, frame)
    grid.point_data.update(on_nodes)
    grid.cell_data.update(on_cells)
    grid.field_data["day"] = [frame.day]
    grid.set_active_scalars("settlement")
    return grid


def mesh_grid(mesh: Mesh, active: Flags) -> pyvista.UnstructuredGrid:
    """The `active` cells, with `material` as an index into `user_dict["materials"]`."""
    import pyvista

    points, cells = _points_and_cells(mesh, active)
    sizes = np.where(mesh.is_triangle[active], 6, 8)
    cells[sizes == 6, :6] = cells[sizes == 6][:, _TRIANGLE_NODES]
    listed = np.column_stack([sizes, cells])[np.arange(9) <= sizes[:, None]]
    kinds = np.where(sizes == 6, pyvista.CellType.QUADRATIC_TRIANGLE, pyvista.CellType.QUADRATIC_QUAD)
    grid = pyvista.UnstructuredGrid(listed, kinds.astype(np.uint8), points)
    names, material = materials(mesh)
    grid.cell_data["material"] = material[active]
    grid.user_dict = {"materials": [*names]}
    return grid


def write_series(result: FieldHistory, folder: str | os.PathLike[str]) -> Path:
    """Write one .vtu file per stored day, and the results.pvd that lists them, whose path is returned."""
    folder = Path(folder)
    frames = {frame.day: frame for frame in (*result.frames, frame_on(result))}
    index = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(index, "Collection")
    for number, frame in enumerate(frames.values()):
        name = f"results_{number:04d}.vtu"
        _write_vtu(result.mesh, frame, folder / name)
        ElementTree.SubElement(collection, "DataSet", timestep=repr(float(frame.day)), part="0", file=name)
    ElementTree.indent(index)
    path = folder / "results.pvd"
    write_text(path, ElementTree.tostring(index, encoding="unicode", xml_declaration=True) + "\n")
    # ParaView groups numbered files, so the tail of a longer, earlier series would pass for part of this one.
    for earlier in folder.glob("results_[0-9][0-9][0-9][0-9].vtu"):
        if int(earlier.stem[-4:]) >= len(frames):
            discard(earlier)
    return path


def _write_vtu(mesh: Mesh, frame: Frame, path: Path) -> None:
    import meshio

    points, cells = _points_and_cells(mesh, frame.active)
    on_nodes, on_cells = _arrays(mesh, frame)
    on_cells["material"] = materials(mesh)[1][frame.active]
    triangle = mesh.is_triangle[frame.active]
    shapes = [("quad8", ~triangle, list(range(8))), ("triangle6", triangle, _TRIANGLE_NODES)]
    shapes = [shape for shape in shapes if shape[1].any()]
    grid = meshio.Mesh(
        points,
        [(kind, cells[chosen][:, nodes]) for kind, chosen, nodes in shapes],
        point_data=on_nodes,
        cell_data={name: [values[chosen] for _, chosen, _ in shapes] for name, values in on_cells.items()},
    )
    with replacing(path) as draft:
        grid.write(draft)


def _points_and_cells(mesh: Mesh, active: Flags) -> tuple[Floats, Ints]:
    used = nodes_in_place(mesh, active)
    return _in_space(mesh.nodes[used]), (np.cumsum(used) - 1)[mesh.cells[active]]


def _arrays(mesh: Mesh, frame: Frame) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The values at the nodes and in the cells that are in place."""
    used = nodes_in_place(mesh, frame.active)
    on_nodes = {name: field.of(frame)[used] for name, field in FIELDS.items() if field.on_nodes}
    on_cells = {name: field.of(frame)[frame.active] for name, field in FIELDS.items() if not field.on_nodes}
    return on_nodes | {"displacement": _in_space(frame.displacement[used])}, on_cells


def _in_space(plane: Floats) -> Floats:
    return np.column_stack([plane, np.zeros(len(plane))])
