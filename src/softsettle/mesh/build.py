"""The mesh of a case."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.mesh.courses import Courses
from softsettle.mesh.crowding import without_crowding
from softsettle.mesh.foundation_checks import foundation_faults, foundation_warnings
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.outline import Outline
from softsettle.mesh.quadratic import check_size, quadratic_mesh, sides_of
from softsettle.mesh.sizes import choose_sizes
from softsettle.mesh.strips import cut_into_columns, estimate_cells


def build_mesh(case: Case) -> Mesh:
    """Meshes the section of a case, or reads the Gmsh file that it names."""
    if case.mesh.file:
        from softsettle.mesh.gmsh import import_mesh

        mesh = import_mesh(case, case.mesh.file)
    else:
        mesh = _mesh_of_the_section(case)
    if faults := foundation_faults(case, mesh):
        raise InputError(*faults)
    return replace(mesh, warnings=(*mesh.warnings, *foundation_warnings(case, mesh)))


def _mesh_of_the_section(case: Case) -> Mesh:
    courses = Courses(case)
    outline = Outline.of(case, courses.section)
    sizes = choose_sizes(case, outline)
    check_size(estimate_cells(outline, sizes), _cure(case))
    columns = without_crowding(cut_into_columns(outline, sizes), outline, sizes)
    sides = sides_of(columns.corners).reshape(-1, 2)
    left, right = (sides[np.all(columns.points[sides, 0] == x, axis=1)] for x in outline.x[[0, -1]])
    mesh = quadratic_mesh(
        columns.points,
        columns.corners,
        columns.body_of_cell,
        [courses.region_of(body) for body in outline.bodies],
        base=columns.base,
        left=left,
        right=right,
    )
    return replace(mesh, warnings=(*mesh.warnings, *courses.warnings))


def _cure(case: Case) -> str:
    if case.mesh.cells:
        return f"ask for fewer than cells = {list(case.mesh.cells)}"
    if case.mesh.size:
        return f"ask for more than size = {case.mesh.size:g}, or leave it out for a graded mesh"
    if case.mesh.refine > 1:
        return f"ask for less than refine = {case.mesh.refine:g}"
    return "describe the section with fewer points, layers or fills"
