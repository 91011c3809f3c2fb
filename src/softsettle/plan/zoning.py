"""What kind of place each column stands in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.answers.finished_top import STEEPEST
from softsettle.arrays import Flags, Floats, Ints
from softsettle.plan.area import Area
from softsettle.plan.model import SiteModel

_AT_A_TIME = 10_000


class Zoning(NamedTuple):
    """One item for each place."""

    extrapolated: Flags
    """Beyond the hull of the boreholes."""
    near_edge: Flags
    """On a slope, or nearer to a slope or to the edge of a load than the ground there is deep."""
    finished_top: Flags
    """On fill that stays, but not on its steep slopes; under a load; or on ground that was preloaded."""
    uppermost: Ints
    """The index of the last fill that is placed there, or -1."""

    @classmethod
    def of(cls, model: SiteModel, points: Floats) -> Zoning:
        """With no works at all, the whole surface is the finished top."""
        areas = [*(body.crest for body in model.bodies), *model.loading.loaded]
        edges = [Area(area.polygon.boundary) for area in areas]
        parts = (_zoned(model, edges, part) for part in np.array_split(points, -(-len(points) // _AT_A_TIME)))
        zoning = cls(*map(np.concatenate, zip(*parts, strict=True)))
        if not zoning.finished_top.any():
            zoning.finished_top[:] = True
        return zoning


def _zoned(model: SiteModel, edges: list[Area], points: Floats) -> Zoning:
    works, ground = model.earthworks, model.ground.at(points)
    tops = works.tops(points)
    thickness = works.thickness(tops, ground.surface)
    bases, depth = works.bases(thickness, ground.surface), ground.thickness.sum(axis=1)
    deepest = float(model.ground.thickness.sum(axis=1).max())
    near, preloaded, covered, on_crest = np.zeros((4, len(points)), dtype=bool)
    uppermost = np.full(len(points), -1)
    for place, body in enumerate(model.bodies):
        inside, is_there = body.crest.holds(points), thickness[:, place] > 0
        run = (body.fill.slope or 0.0) * np.maximum(body.fill.top - bases[:, place], 0.0)
        near |= edges[place].distance(points, deepest + works.reach_of(body)) < depth + run * ~inside
        uppermost[is_there] = body.index
        preloaded |= inside
        if not body.is_removed:
            is_gentle = STEEPEST * ((body.supports or body).fill.slope or 0.0) >= 1
            is_level = (tops[:, place] >= body.high) | is_gentle
            on_crest, covered = np.where(is_there, is_level, on_crest), covered | is_there
    finished = np.where(covered, on_crest, preloaded)
    for area, edge in zip(model.loading.loaded, edges[len(model.bodies) :], strict=True):
        near |= edge.distance(points, deepest) < depth
        finished |= area.holds(points)
    return Zoning(model.ground.is_extrapolated(points), near, finished, uppermost)
