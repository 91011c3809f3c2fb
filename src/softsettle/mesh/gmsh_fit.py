"""Whether a case fits on a mesh from a Gmsh file, and the questions that works ask of such a mesh."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from softsettle.arrays import Flags
from softsettle.case.checks.ground import UPWARD
from softsettle.case.model import Case
from softsettle.case.section import ON_OUTLINE
from softsettle.mesh.locate import cells_at
from softsettle.mesh.mesh import Mesh, Region
from softsettle.mesh.needs import Stretch
from softsettle.mesh.quadratic import sides_of


def misfits(case: Case, mesh: Mesh) -> Iterator[str]:
    """Soil that has no support, and gauges that are outside the mesh."""
    yield from _unsupported_fills(mesh)
    for gauge in case.gauges:
        if not cells_at(mesh, *gauge.at):
            yield f"the gauge {gauge.name!r} at {list(gauge.at)} is outside the mesh; move it: {spans(mesh)}"


def outside(mesh: Mesh, table: str, stretches: Iterable[tuple[float, float]]) -> Iterator[str]:
    """A fault for each entry of a `table` whose stretch of x misses the mesh."""
    for number, (start, end) in enumerate(stretches, 1):
        if end <= mesh.nodes[:, 0].min() or start >= mesh.nodes[:, 0].max():
            yield f"{table}[{number}].x = {[start, end]} is outside the mesh; move it: {spans(mesh)}"


def above_ground(mesh: Mesh, table: str, zones: Iterable[tuple[Stretch, float]]) -> Iterator[str]:
    """A fault for each zone of a `table`, given by its x and its bottom, whose tips end above the mesh."""
    for number, (x, bottom) in enumerate(zones, 1):
        if cells_within(mesh, x, -math.inf).any() and not cells_within(mesh, x, bottom).any():
            yield (
                f"{table}[{number}].bottom = {bottom:g}: the {table} end above the ground; "
                f"give the level of their tips; {UPWARD}"
            )


def spans(mesh: Mesh) -> str:
    """The extent of the mesh in words, to end a fault with."""
    (left, bottom), (right, top) = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
    return f"the mesh spans x = {left:g} to {right:g} m and y = {bottom:g} to {top:g} m"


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


def cells_within(mesh: Mesh, x: tuple[float, float], bottom: float, top: float = math.inf) -> Flags:
    """The cells whose bounding box cuts into a rectangle."""
    corners = mesh.nodes[mesh.cells[:, :4]]
    overlap = np.minimum(corners.max(axis=1), (x[1], top)) - np.maximum(corners.min(axis=1), (x[0], bottom))
    return np.asarray((overlap > ON_OUTLINE).all(axis=1))
