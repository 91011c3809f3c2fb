"""A mesh from a Gmsh file, checked against the case that uses it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.building import Building
from softsettle.case.model import Case
from softsettle.case.section import ON_OUTLINE
from softsettle.errors import InputError
from softsettle.mesh.gmsh_boundaries import find_boundaries
from softsettle.mesh.gmsh_file import Drawing, read_drawing
from softsettle.mesh.gmsh_regions import find_regions
from softsettle.mesh.locate import cells_at, cross
from softsettle.mesh.mesh import Mesh, Region
from softsettle.mesh.quadratic import check_size, quadratic_mesh, quartered, side_keys, sides_of

_TRIANGLE_IN_QUADS = 0.65
"""The unknowns of a triangle as a share of those of a quadrilateral."""


def import_mesh(case: Case, path: Path) -> Mesh:
    """Each doubling of the case's `refine` cuts every element in four."""
    try:
        return _mesh_of(case, read_drawing(path))
    except InputError as error:
        raise InputError(*error.faults, source=path) from error


def _mesh_of(case: Case, drawing: Drawing) -> Mesh:
    cuts = max(math.ceil(math.log2(case.mesh.refine)), 0)
    quads = np.where(drawing.corners[:, 2] == drawing.corners[:, 3], _TRIANGLE_IN_QUADS, 1).sum()
    check_size(quads * 4**cuts, "mesh it with larger elements" + (", or lower `refine`" if cuts else ""))
    regions, region_of_cell = find_regions(case, drawing)
    drawing = replace(drawing, corners=_anticlockwise(drawing.points, drawing.corners))
    _check_joined(drawing.points, drawing.corners)
    outer = find_boundaries(drawing)
    mesh = quadratic_mesh(
        drawing.points,
        drawing.corners,
        region_of_cell,
        regions,
        base=outer.base,
        left=outer.left,
        right=outer.right,
    )
    if faults := [*_unsupported_fills(mesh), *_misplaced(case, mesh)]:
        raise InputError(*faults)
    for _ in range(cuts):
        mesh = quartered(mesh)
    return replace(mesh, warnings=outer.warnings)


def _near(point: Floats) -> str:
    return f"near x = {point[0]:.6g} m, y = {point[1]:.6g} m"


def _anticlockwise(points: Floats, corners: Ints) -> Ints:
    xy = points[corners]
    is_triangle = corners[:, 2] == corners[:, 3]
    backward = np.where(is_triangle[:, None], corners[:, [1, 0, 2, 3]], corners[:, ::-1])
    corners = np.where(cross(xy[:, 2] - xy[:, 0], xy[:, 3] - xy[:, 1])[:, None] < 0, backward, corners)
    xy = points[corners]
    sides = np.roll(xy, -1, axis=1) - xy
    turns = cross(np.roll(sides, 1, axis=1), sides) / np.maximum((sides**2).sum(axis=(1, 2)), 1e-300)[:, None]
    bad = (turns.min(axis=1) < -1e-9) | (turns.max(axis=1) < 1e-9)
    if bad.any():
        raise InputError(f"the element {_near(xy[bad][0].mean(axis=0))} is flat or not convex; mesh it again")
    return corners


def _check_joined(points: Floats, corners: Ints) -> None:
    """The mesh must be one sheet: no doubled nodes, no overlaps and, by Euler's formula, no holes."""
    cure = "make neighbouring surfaces share their curves (Coherence or BooleanFragments)"
    used = points[np.unique(corners)]
    places, uses = np.unique(np.round(used / ON_OUTLINE), axis=0, return_counts=True)
    if uses.max() > 1:
        raise InputError(
            f"two nodes coincide {_near(places[uses.argmax()] * ON_OUTLINE)}, leaving a crack; {cure}"
        )
    sides = sides_of(corners).reshape(-1, 2)
    sides = sides[sides[:, 0] != sides[:, 1]]
    directed, uses = np.unique(sides[:, 0] * len(points) + sides[:, 1], return_counts=True)
    if uses.max() > 1:
        raise InputError(f"elements overlap {_near(points[directed[uses.argmax()] // len(points)])}; {cure}")
    if len(used) - len(np.unique(side_keys(sides, len(points)))) + len(corners) != 1:
        raise InputError(f"the mesh has a hole or is in pieces; put every surface in a group, and {cure}")


def _life(region: Region) -> tuple[float, float]:
    return region.placed[0] if region.placed else -math.inf, region.removed[1] if region.removed else math.inf


def _unsupported_fills(mesh: Mesh) -> Iterator[str]:
    """Whatever lies on a fill must come no sooner and go no later."""
    sides = mesh.nodes[sides_of(mesh.cells[:, :4])]
    run = sides[:, :, 1, 0] - sides[:, :, 0, 0]
    region_of_side = np.repeat(mesh.region_of_cell[:, None], 4, axis=1)
    above, below = np.full((2, len(mesh.nodes)), -1)
    above[mesh.cells[:, 4:][run > ON_OUTLINE]] = region_of_side[run > ON_OUTLINE]
    below[mesh.cells[:, 4:][run < -ON_OUTLINE]] = region_of_side[run < -ON_OUTLINE]
    pairs = np.column_stack([above, below])[(above >= 0) & (below >= 0) & (above != below)]
    for upper, lower in ((mesh.regions[i], mesh.regions[j]) for i, j in np.unique(pairs, axis=0)):
        if _life(upper)[0] < _life(lower)[0] or _life(upper)[1] > _life(lower)[1]:
            yield (
                f"{upper.name!r} lies on {lower.name!r}, which is placed later or removed sooner; "
                "mend the fills' `days`, `removed` or `name`"
            )


def _misplaced(case: Case, mesh: Mesh) -> Iterator[str]:
    (left, bottom), (right, top) = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
    spans = f"the mesh spans x = {left:g} to {right:g} m and y = {bottom:g} to {top:g} m"
    for gauge in case.gauges:
        if not cells_at(mesh, *gauge.at):
            yield f"the gauge {gauge.name!r} at {list(gauge.at)} is outside the mesh; move it: {spans}"
    zones = {f"loads[{number}]": load.x for number, load in enumerate(case.loads, 1)}
    zones |= {f"drains[{number}]": zone.x for number, zone in enumerate(case.drains, 1)}
    for key, (start, end) in zones.items():
        if end <= left or start >= right:
            yield f"{key}.x = {[start, end]} is outside the mesh; move it: {spans}"
    if case.building and not _carries(mesh, case.building):
        building = case.building
        yield (
            f"building: no line of the mesh runs from x = {building.x[0]:g} to {building.x[1]:g} m at "
            f"level = {building.level:g} m on day {building.day:g}; draw such a curve: {spans}"
        )


def _carries(mesh: Mesh, building: Building) -> bool:
    """Whether sides of the cells that are there on its day make up the building's whole length."""
    there = np.array([born <= building.day < gone for born, gone in map(_life, mesh.regions)])
    sides = mesh.nodes[sides_of(mesh.cells[there[mesh.region_of_cell], :4])].reshape(-1, 2, 2)
    x, y = np.sort(sides[..., 0]), sides[..., 1]
    start, end = building.x
    on_level = np.abs(y - building.level).max(axis=1) <= ON_OUTLINE
    under = on_level & (x[:, 0] >= start - ON_OUTLINE) & (x[:, 1] <= end + ON_OUTLINE)
    return bool(np.diff(np.unique(x[under], axis=0)).sum() >= end - start - 2 * ON_OUTLINE)
