"""Soil parameters that vary over a site, as they are known after a fit to its plates.

Each parameter is log-normal about the case's value, and a deviate z counts its standard deviations. Half of
the variance of z is shared by the whole site. The other half is local, and its correlation falls as
exp(-distance/length). Between the plates z is found by kriging.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.spatial.distance import cdist

from softsettle.arrays import Floats
from softsettle.plan.model import Materials, MaterialsAt
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.spread import REACH, mirrored

SHARED = 0.5


def correlation(first: Floats, second: Floats, length: float) -> Floats:
    """The correlation of a parameter between each of the first places and each of the second."""
    return np.asarray(SHARED + (1 - SHARED) * np.exp(-cdist(first, second) / length))


@dataclass(frozen=True, eq=False)
class FittedField:
    """The deviates at any place are its `correlation` with the `plates`, times the `weights`."""

    prior: Prior
    plates: Floats
    length: float
    weights: Floats
    """By plate and parameter."""
    information: Floats
    """By plate, and twice by parameter: the inverse covariance that its readings alone give its deviates."""

    def mean(self, points: Floats) -> Floats:
        """The likeliest deviates, by place and parameter."""
        return np.asarray(correlation(points, self.plates, self.length) @ self.weights)

    def covariance(self, points: Floats) -> Floats:
        """The covariance of the deviates, by place and twice by parameter."""
        near = correlation(points, self.plates, self.length)
        known = np.einsum("xpjq,xj->xpq", np.tensordot(near, self._gain, 1), near)
        return np.asarray(np.eye(self.weights.shape[1]) - (known + known.transpose(0, 2, 1)) / 2)

    def materials_of(self, deviates: Floats) -> list[Materials]:
        """The materials for each row of deviates. A parameter stops where it would make its soil invalid."""
        return [self.prior.case_at(row).materials for row in self.within_bounds(deviates)]

    def within_bounds(self, deviates: Floats) -> Floats:
        """The nearest deviates that each parameter can have."""
        return np.asarray(np.clip(deviates, self.prior.lowest, self.prior.highest))

    def materials_at(self, points: Floats) -> list[Materials]:
        """The likeliest materials at each place."""
        return self.materials_of(self.mean(points))

    def band_ends(self) -> list[MaterialsAt]:
        """The materials at the 5 % and then the 95 % point of each axis of the uncertainty."""
        return [partial(self._at_end, end) for end in range(2 * self.weights.shape[1])]

    def _at_end(self, end: int, points: Floats) -> list[Materials]:
        return self.materials_of(axis_ends(self.mean(points), self.covariance(points))[end])

    @cached_property
    def _gain(self) -> Floats:
        """(I + H K)^-1 H, for the information H and the correlation K, by plate and parameter twice."""
        count, size = self.weights.shape
        whole = np.einsum("ipq,ij->ipjq", self.information, np.eye(count)).reshape(count * size, -1)
        return np.linalg.solve(self.system(), whole).reshape(count, size, count, size)

    def system(self) -> Floats:
        """I + H K, with a row and a column for each parameter of each plate."""
        near = correlation(self.plates, self.plates, self.length)
        product = np.einsum("ipq,ij->ipjq", self.information, near)
        return np.eye(self.weights.size) + product.reshape(self.weights.size, -1)


def axis_ends(mean: Floats, covariance: Floats) -> Floats:
    """By end, place and parameter: the 5 % and 95 % points of each principal axis in turn."""
    variances, directions = np.linalg.eigh(covariance)
    axes = REACH * (directions * np.sqrt(np.maximum(variances, 0.0))[:, None, :]).transpose(2, 0, 1)
    return np.stack([mean - axes, mean + axes], axis=1).reshape(-1, *mean.shape)


def band_of(centre: Floats, ends: Floats, small: float, model_error: float) -> Floats:
    """The low and the high side of a 90 % band, from the values at the ends of each axis.

    The axes are independent. Their effects multiply, except on values as `small` as this, where they add.
    `model_error` is a further standard deviation, as a share of the value.
    """
    middle = np.arcsinh(centre / small)
    changes = np.nan_to_num(mirrored(np.arcsinh(ends / small) - middle)).reshape(-1, 2, *centre.shape)
    error = REACH * model_error * np.tanh(middle)
    down, up = (
        np.sqrt((np.maximum(way * changes, 0).max(axis=1) ** 2).sum(axis=0) + error**2) for way in (-1, 1)
    )
    low, high = small * np.sinh([middle - down, middle + up])
    return np.array([np.where((ends < 0).any(axis=0) | (centre < 0), low, np.maximum(low, 0.0)), high])
