"""The elements of the fill that has sunk below `trim_to`, and so stays when the rest is removed.

A trimmed fill is meshed as if it were cut at that level before any settlement. A row of elements with almost
no thickness is then laid on the cut, and the solver gives it its real thickness on the day of trimming. So
one analysis is enough, and the mesh does not depend on the settlement.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.model import Case
from softsettle.case.section import fill_name
from softsettle.case.work import Span
from softsettle.mesh.mesh import Mesh, Region

DRAWN_THICKNESS = 5e-8
"""m. It is under the tolerance of every level, so what stands on the cut as drawn also stands on the row."""


def with_sunken_rows(case: Case, mesh: Mesh) -> Mesh:
    """The mesh with a row for each period in which fill is trimmed."""
    for period in sorted({fill.removed for fill in case.fills if fill.removed and fill.trim_to is not None}):
        mesh = _with_row(case, mesh, period)
    return mesh


def _with_row(case: Case, mesh: Mesh, period: Span) -> Mesh:
    regions = mesh.regions
    trimmed = mesh.cells_where(lambda it: it.removed == period and is_trimmed_off(case, it))
    own = mesh.cells_where(lambda it: it.fill is not None and case.fills[it.fill].removed == period)
    later = mesh.cells_where(lambda it: it.placed and it.placed[0] >= period[0]) & ~own
    gone = mesh.cells_where(lambda it: it.removed and it.removed <= period)
    staying = ~later & ~gone
    cut, over, under = _cut(mesh, trimmed, staying)
    ends = np.setxor1d(cut[:, 0], cut[:, 2])
    tips = np.setdiff1d(ends, np.r_[mesh.left, mesh.right])
    has_room = ~np.isin(cut[:, ::2], tips).all(axis=1)
    cut, over, under = cut[has_room], over[has_room], under[has_room]
    if not len(cut):
        return mesh

    # Later fill stands on the row. It gets its own nodes, so that the removed soil is not raised with it.
    lifted = np.setdiff1d(cut, tips)
    shared = np.setdiff1d(np.intersect1d(mesh.cells[later], mesh.cells[gone]), mesh.cells[staying])
    corners = np.setdiff1d(cut[:, ::2], tips)
    sources = np.r_[lifted, shared, corners]
    rise = np.repeat([1.0, 0.0, 0.5], [len(lifted), len(shared), len(corners)]) * DRAWN_THICKNESS
    new = len(mesh.nodes) + np.arange(len(sources))
    above, halfway = np.arange(len(mesh.nodes)), np.arange(len(mesh.nodes))
    above[np.r_[lifted, shared]], halfway[corners] = np.split(new, [len(lifted) + len(shared)])
    nodes = np.vstack([mesh.nodes, mesh.nodes[sources] + np.outer(rise, [0.0, 1.0])])
    nodes[above[cut[:, 1]]] = nodes[above[cut[:, ::2]]].mean(axis=1)

    rows = [_row_region(case, regions[a], regions[b], period) for a, b in zip(over, under, strict=True)]
    added = list(dict.fromkeys(rows))
    return replace(
        mesh,
        nodes=nodes,
        cells=np.vstack(
            [np.where(later[:, None], above[mesh.cells], mesh.cells), _cells(cut, above, halfway)]
        ),
        region_of_cell=np.r_[mesh.region_of_cell, [len(regions) + added.index(row) for row in rows]],
        regions=(*regions, *added),
        left=np.r_[mesh.left, new[np.isin(sources, mesh.left)]],
        right=np.r_[mesh.right, new[np.isin(sources, mesh.right)]],
    )


def is_trimmed_off(case: Case, region: Region) -> bool:
    """Whether it is the part of a fill that is drawn above its `trim_to`."""
    if region.fill is None or region.excavation is not None:
        return False
    fill = case.fills[region.fill]
    return fill.trim_to is not None and region.removed == fill.removed


def _cut(mesh: Mesh, trimmed: Flags, staying: Flags) -> tuple[Ints, Ints, Ints]:
    """The left, middle and right node of each side under trimmed fill, and the regions over and under it."""
    region_under = np.full(len(mesh.nodes), -1)
    region_under[mesh.cells[staying, 4:]] = mesh.region_of_cell[staying, None]
    cells = mesh.cells[trimmed]
    sides = np.stack([cells[:, :4], cells[:, 4:], np.roll(cells[:, :4], -1, axis=1)], axis=2).reshape(-1, 3)
    x: Floats = mesh.nodes[sides, 0]
    on_cut = (x[:, 2] - x[:, 0] > 1e-6) & (region_under[sides[:, 1]] >= 0)
    return sides[on_cut], np.repeat(mesh.region_of_cell[trimmed], 4)[on_cut], region_under[sides[on_cut, 1]]


def _cells(cut: Ints, above: Ints, halfway: Ints) -> Ints:
    """The row runs out in a triangle at each end that is not a side of the ground."""
    cells = []
    for left, middle, right in cut:
        a, top, b = above[[left, middle, right]]
        if a == left:
            cells.append([left, right, b, b, middle, halfway[right], b, top])
        elif b == right:
            cells.append([a, left, right, right, halfway[left], middle, right, top])
        else:
            cells.append([left, right, b, a, middle, halfway[right], top, halfway[left]])
    return np.array(cells)


def _row_region(case: Case, over: Region, under: Region, period: Span) -> Region:
    """It is of the fill whose place it takes, and goes when the soil under it does."""
    assert over.fill is not None
    name = f"{fill_name(over.fill, case.fills[over.fill])}, left by trimming"
    return Region(name, over.material, over.fill, period, under.removed, excavation=under.excavation)
