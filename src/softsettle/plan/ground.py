"""The ground between boreholes: the surface and each stratum's thickness run straight between them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay

from softsettle.arrays import Flags, Floats, Ints
from softsettle.plan.case import Borehole
from softsettle.plan.strata import matched_strata

ON_A_LINE = 0.01  # m; boreholes that all lie this near to one line are taken to be on it
THINNEST = 1e-4  # m; a layer that is thinner has pinched out
# Boreholes on a regular grid can be joined into triangles in two ways. A slight shear, in axes that turn with
# the site, always picks the same one. It changes no value, since straight lines stay straight.
_SHEAR = np.array([[1.0, 0.0], [0.013, 1.007]])


class Profiles(NamedTuple):
    """The ground at many places, one row each."""

    surface: Floats
    thickness: Floats
    """By place and stratum, m."""

    @property
    def bottoms(self) -> Floats:
        """The elevation of the bottom of each stratum, m."""
        return np.asarray(self.surface[:, None] - np.cumsum(self.thickness, axis=1))


class GroundModel:
    """It passes through every borehole. Beyond their hull it is as at the nearest point of that hull."""

    def __init__(self, boreholes: Sequence[Borehole]) -> None:
        self.strata = matched_strata(boreholes)
        self.places = np.array([hole.at for hole in boreholes], dtype=float)
        self.surfaces = np.array([hole.surface for hole in boreholes])
        self.thickness = np.array(
            [[one.thickness.get(index, 0.0) for one in self.strata] for index in range(len(boreholes))]
        )
        by_name = self.places[np.argsort([hole.name for hole in boreholes])]
        self._origin = by_name[0]
        far = by_name[np.hypot(*(by_name - self._origin).T).round(1).argmax()] - self._origin
        along = far / np.hypot(*far) if far.any() else np.array([1.0, 0.0])
        self._axes = np.array([along, [-along[1], along[0]]]).T
        self._local = (self.places - self._origin) @ self._axes
        if np.abs(self._local[:, 1]).max() < ON_A_LINE:
            self._triangles = None
            order = np.argsort(self._local[:, 0])
            self._rim = np.column_stack([order[:-1], order[1:]]) if len(order) > 1 else np.array([[0, 0]])
        else:
            self._triangles = Delaunay(self._local @ _SHEAR)
            self._rim = self._triangles.convex_hull
            # Its tables are made on first use, and not safely in threads.
            self._triangles.find_simplex(self._local)

    def at(self, points: Floats) -> Profiles:
        """The ground at eastings and northings, one row each."""
        holes, weights, _ = self._weights(points)
        thickness = np.einsum("pk,pks->ps", weights, self.thickness[holes])
        return Profiles((weights * self.surfaces[holes]).sum(axis=1), thickness * (thickness > THINNEST))

    def surface_at(self, points: Floats) -> Floats:
        """The elevation of the original ground, m."""
        holes, weights, _ = self._weights(points)
        return np.asarray((weights * self.surfaces[holes]).sum(axis=1))

    def is_extrapolated(self, points: Floats) -> Flags:
        """Whether each point lies beyond the hull of the boreholes."""
        return np.asarray(self._weights(points)[2] > ON_A_LINE)

    def bends_along(self, line: shapely.LineString) -> Floats:
        """The distances along a line at which it crosses from one triangle of boreholes to the next, m."""
        if self._triangles is None:
            return np.zeros(0)
        sides = shapely.multilinestrings(
            shapely.linestrings(self.places[self._triangles.simplices[:, [0, 1, 2, 0]]])
        )
        crossings = shapely.get_coordinates(shapely.intersection(line, sides))
        return np.asarray(shapely.line_locate_point(line, shapely.points(crossings)))

    def _weights(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """For each point: three boreholes, the weight of each, and its distance beyond the hull, m."""
        local = (points - self._origin) @ self._axes
        holes, weights = np.zeros((len(local), 3), dtype=np.int64), np.zeros((len(local), 3))
        beyond, outside = np.zeros(len(local)), np.ones(len(local), dtype=bool)
        if self._triangles is not None:
            sheared = local @ _SHEAR
            triangle = self._triangles.find_simplex(sheared)
            outside, transform = triangle < 0, self._triangles.transform[triangle]
            first_two = np.einsum("pij,pj->pi", transform[:, :2], sheared - transform[:, 2])
            holes = self._triangles.simplices[triangle].astype(np.int64)
            weights = np.column_stack([first_two, 1 - first_two.sum(axis=1)])
        if outside.any():
            start, end = self._local[self._rim].transpose(1, 0, 2)
            run, offset = end - start, local[outside, None] - start
            share = np.clip((offset * run).sum(axis=2) / np.maximum((run**2).sum(axis=1), 1e-30), 0, 1)
            distance = np.hypot(*(offset - share[..., None] * run).transpose(2, 0, 1))
            rows, side = np.arange(len(distance)), distance.argmin(axis=1)
            holes[outside] = self._rim[side][:, [0, 1, 1]]
            weights[outside] = np.column_stack([1 - share[rows, side], share[rows, side], 0 * side])
            beyond[outside] = distance[rows, side]
        return holes, weights, beyond
