"""The shape of the fills: how thick each is at any place, and its area at each level."""

from __future__ import annotations

import math
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from softsettle.arrays import Floats
from softsettle.case.materials import Material
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.plan.area import Area, samples_of
from softsettle.plan.bodies import Body, bodies_of
from softsettle.plan.case import Plan
from softsettle.plan.ground import GroundModel

THICKEST_SLICE, WIDEST_TREAD, MOST_SLICES = 0.25, 1.0, 60  # m, m, and from the lowest ground to the top


class Slices(NamedTuple):
    """A body as a stack of flat slices. Slice i lies between levels[i] and levels[i + 1]."""

    levels: Floats
    areas: list[shapely.Geometry]
    tread: float
    """The width of a step of the stack, where that stands for a slope, m."""

    def thickness_over(self, ground: Floats) -> Floats:
        """By place and slice: how much of the slice lies above that ground level, m."""
        return np.asarray(np.maximum(self.levels[1:] - np.maximum(self.levels[:-1], ground[:, None]), 0.0))


class Earthworks:
    """The `bodies` in the order of placing. Each fills up to its top over whatever lies there on its day."""

    def __init__(self, plan: Plan, ground: GroundModel) -> None:
        self.ground, self.water_level = ground, plan.plan.water_level
        self.site = Area.of(plan.plan.outline)
        self._lowest = float(ground.surfaces.min())
        self.bodies = bodies_of(plan, self.site, self._lowest)
        self._under = np.zeros((len(self.bodies),) * 2)
        for upper, body in enumerate(self.bodies):
            self._under[:upper, upper] = [one.is_there(body.fill.days[0]) for one in self.bodies[:upper]]

    def tops(self, points: Floats) -> Floats:
        """By place and body: the level up to which it fills, m; minus infinity beyond its reach."""
        whole = {body.index: body for body in self.bodies}
        mounds = {index: self.mound(body, points) for index, body in whole.items()}
        tops = np.empty((len(points), len(self.bodies)))
        for place, body in enumerate(self.bodies):
            shared = np.minimum(mounds[body.index], mounds[(body.supports or body).index])
            tops[:, place] = np.minimum(shared, body.high)
        return tops

    def mound(self, body: Body, points: Floats) -> Floats:
        """The top of the whole fill that the body is part of, with its slopes run out, m."""
        return body.fill.top - body.crest.distance(points, self.reach_of(body)) / (body.fill.slope or 1.0)

    def reach_of(self, body: Body) -> float:
        """The furthest that its slopes can run out from its crest, m."""
        return body.run_at(self._lowest)

    def thickness(self, tops: Floats, surface: Floats) -> Floats:
        """By place and body, m, over ground with that surface."""
        thickness = np.zeros(tops.shape, order="F")
        near = np.flatnonzero((tops > surface[:, None]).any(axis=0))
        for place in near.tolist():
            under = near[self._under[near, place] > 0]
            below = np.maximum(surface + thickness[:, under].sum(axis=1), self.bodies[place].low)
            thickness[:, place] = np.maximum(tops[:, place] - below, 0.0)
        return thickness

    def bases(self, thickness: Floats, surface: Floats) -> Floats:
        """By place and body: the level on which it is placed, before any settlement, m."""
        return np.asarray(surface[:, None] + thickness @ self._under)

    def pressures(self, thickness: Floats, surface: Floats) -> Floats:
        """By place and body: its effective weight before any settlement, kPa."""
        bases = self.bases(thickness, surface)
        pressures = np.empty(thickness.shape)
        for place, body in enumerate(self.bodies):
            pressures[:, place] = weight_of(body.soil, bases[:, place], thickness[:, place], self.water_level)
        return pressures

    def slices(self) -> list[Slices]:
        """Of each body, as it would lie on level ground at the lowest borehole's surface."""
        marks = {level for body in self.bodies for level in (body.low, body.high)} | {self.water_level}
        marks = {level for level in marks if level > self._lowest} | {self._lowest}
        slopes = np.array([body.fill.slope or 0.0 for body in self.bodies])
        top, height = max((body.high for body in self.bodies), default=self._lowest), math.inf
        if slopes.any():
            height = max(min(THICKEST_SLICE, WIDEST_TREAD / slopes.max()), (top - self._lowest) / MOST_SLICES)
        levels = [self._lowest]
        for low, high in pairwise(sorted(level for level in marks if level <= top)):
            levels += np.linspace(low, high, max(math.ceil((high - low) / height), 1) + 1)[1:].tolist()
        solids = [self._solids_at((low + high) / 2) for low, high in pairwise(levels)]
        stacks = []
        for place, body in enumerate(self.bodies):
            slope = max(
                slopes[place], (slopes * self._under[:, place]).max(), (body.supports or body).fill.slope or 0
            )
            areas = [at_level[place] for at_level in solids]
            stacks.append(Slices(np.array(levels), areas, slope * height if slope else 0.0))
        return stacks

    def volumes(self, slices: list[Slices]) -> Floats:
        """Of each body as drawn, m3. A fill with no outline counts within the site only.

        The slices give it on level ground. A grid of samples adds what uneven ground changes.
        """
        volumes = np.zeros(len(self.bodies))
        for index, body in {body.index: body for body in self.bodies}.items():
            is_endless = body.fill.outline is None
            within = self.site.polygon if is_endless else body.crest.polygon.buffer(self.reach_of(body))
            points = samples_of(within)
            surface, tops = self.ground.surface_at(points), self.tops(points)
            level = np.full(len(points), surface.mean())
            change = (self.thickness(tops, surface) - self.thickness(tops, level)).mean(axis=0) * within.area
            for place in (place for place, one in enumerate(self.bodies) if one.index == index):
                stack = slices[place]
                areas = shapely.area(shapely.intersection(stack.areas, within) if is_endless else stack.areas)
                volumes[place] = stack.thickness_over(level[:1])[0] @ areas + change[place]
        return np.asarray(np.maximum(volumes, 0.0))

    def _solids_at(self, level: float) -> list[shapely.Geometry]:
        solids: list[shapely.Geometry] = []
        for place, body in enumerate(self.bodies):
            solid = shapely.Polygon()
            if body.low < level < body.high:
                shapes = [_at_level(one, level) for one in (body, body.supports) if one]
                solid = shapely.intersection_all(shapes)
                if earlier := list(compress(solids, self._under[:, place])):
                    solid = solid.difference(shapely.union_all(earlier)).simplify(1e-3)
            solids.append(solid)
        return solids


def _at_level(body: Body, level: float) -> shapely.Geometry:
    run = body.run_at(level)
    return body.crest.polygon.buffer(run, quad_segs=4).simplify(0.01) if run else body.crest.polygon


def weight_of(soil: Material, bottom: Floats, thickness: Floats, water_level: float) -> Floats:
    """The effective weight of soil that stands on `bottom`, kPa. It is buoyant below the water level."""
    wet = np.clip(water_level - bottom, 0.0, thickness)
    return np.asarray(
        soil.unit_weight * (thickness - wet) + (soil.weight_below_water - WATER_UNIT_WEIGHT) * wet
    )
