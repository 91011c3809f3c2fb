"""The settlement after handover of the finished top: the surface that the client is given."""

from __future__ import annotations

from typing import Any

import numpy as np

from softsettle.answers.findings import TopResidual
from softsettle.arrays import Flags, Floats, Ints
from softsettle.fem.boundary import Top
from softsettle.results.fields import frame_on
from softsettle.results.result import Result
from softsettle.results.works import summaries

STEEPEST = 0.2
"""A face that is steeper than 1 in 5 is a side slope."""


def top_residual(result: Result, handover: float) -> TopResidual:
    """The point of the finished top that settles most after handover, on any stored day."""
    nodes = _finished_top(result, handover)
    _, settlement = settlement_since(result, handover, nodes)
    largest = settlement.max(axis=0)
    worst = np.lexsort((settlement[-1], largest))[-1]
    at = result.mesh.nodes[nodes[worst]].tolist()
    return TopResidual(at, float(settlement[-1, worst]), float(largest[worst]), int(nodes[worst]))


def settlement_since(result: Result, day: float, nodes: Ints) -> tuple[Floats, Floats]:
    """The stored days from `day` on, and by day and node the settlement since then, m."""
    frames = [frame_on(result, day), *(frame for frame in result.frames if frame.day > day)]
    rise = np.array([frame.displacement[nodes, 1] for frame in frames], dtype=float)
    return np.array([frame.day for frame in frames]), rise[0] - rise


def _finished_top(result: Result, handover: float) -> Ints:
    """The nodes on top of what stays from handover to the end, within the works and off their side slopes."""
    mesh = result.mesh
    top = Top(mesh.nodes, mesh.cells[frame_on(result, handover).active & result.frames[-1].active])
    rise = np.abs(np.diff(mesh.nodes[top.edges[:, ::2], 1]))[:, 0]
    gentle = rise <= STEEPEST * (top.x[:, 2] - top.x[:, 0])
    lasting, passing = (_within(top, extents) for extents in _extents(result, handover))
    works = next((edges for edges in (lasting, passing) if edges.any()), np.ones_like(gentle))
    return np.unique(top.edges[works & gentle if (works & gentle).any() else works])


def _extents(result: Result, handover: float) -> tuple[list[Any], list[Any]]:
    """The ranges of x of the works that are there after handover, and of those that only treat the ground."""
    mesh, loads = result.mesh, [load for work in summaries(result) for load in work.extents(handover)]
    lasting, passing = [x for x, lasts in loads if lasts], [x for x, lasts in loads if not lasts]
    for index, region in enumerate(mesh.regions):
        if region.placed and (x := mesh.nodes[mesh.cells[mesh.region_of_cell == index], 0]).size:
            is_gone = region.removed is not None and region.removed[0] <= handover
            (passing if is_gone else lasting).append((x.min(), x.max()))
    return lasting, passing


def _within(top: Top, extents: list[Any]) -> Flags:
    """Per edge: whether any of it lies in one of the ranges."""
    left, right = np.reshape(extents, (-1, 2)).T
    return np.asarray(((top.x[:, 2:] > left + 1e-6) & (top.x[:, :1] < right - 1e-6)).any(axis=1))
