"""Bending of the piles: deflection = A s^3 + B s^2 + C s + sum of Y sin(b s), with s = z/H above the base.

Y = -T (alpha A + beta B + gamma C), where alpha, beta and gamma expand the three powers of s in the series.
A, B and C follow from the head's movement and from the fixity of head and tip.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from softsettle.arrays import Floats
from softsettle.foundations.pile_group.group import Group
from softsettle.foundations.pile_group.interaction import horizontal_transfer
from softsettle.foundations.pile_group.series import Band, sum_until_stable


class Lateral:
    """The response to patterns of head `sway` and `tilt`, one per column, with rows x1, y1, x2, y2, ...

    `shear` and `moment` act on the heads, in the sense of the sway and the tilt.
    """

    def __init__(self, group: Group, sway: Floats, tilt: Floats) -> None:
        self._group = group
        self._sway, self._tilt = sway, tilt
        self._length = group.soil.thickness
        self._EI = np.repeat(group.EI, 2)
        self.series = sum_until_stable(partial(horizontal_transfer, group), _end_weights, self._head_actions)
        self._cubic, self.shear, self.moment = self._solve(self.series.sums)

    def _head_actions(self, sums: Floats) -> Floats:
        _, shear, moment = self._solve(sums)
        return np.vstack([shear, moment / self._group.radius.max()])

    def _solve(self, sums: Floats) -> tuple[Floats, Floats, Floats]:
        """A, B and C, and the shear and moment at the heads."""
        size, H = len(self._EI), self._length

        def cubic(*factors: float) -> Floats:
            return np.kron(factors, np.eye(size))

        sway_sum, curvature_sum, slope_sum = (np.hstack(list(each)) for each in sums)
        head_curvature = cubic(6, 2, 0) + curvature_sum
        head_fixed = self._group.head == "fixed"
        conditions = [
            cubic(1, 1, 1) - sway_sum,
            cubic(3, 2, 1) if head_fixed else head_curvature,
            cubic(0, 0, 1) - slope_sum if self._group.tip == "fixed" else cubic(0, 1, 0),
        ]
        zero = np.zeros_like(self._sway)
        values = [self._sway, H * self._tilt if head_fixed else zero, zero]
        solution = np.linalg.solve(np.vstack(conditions), np.vstack(values))
        EI = self._EI[:, None]
        moment = EI / H**2 * (head_curvature @ solution) if head_fixed else zero
        return solution.reshape(3, size, -1), -6 * EI / H**3 * solution[:size], moment

    def along(self, amounts: Floats, height: Floats) -> tuple[Floats, Floats, Floats]:
        """Deflection, moment and shear [pile, axis, height] under these amounts of the patterns."""
        A, B, C = cubic = self._cubic @ amounts
        s, H = height[:, None], self._length
        deflection = A * s**3 + B * s**2 + C * s
        curvature = 6 * A * s + 2 * B
        curvature_slope = np.tile(6 * A, (len(height), 1))
        for b, Y in self.series.harmonics(cubic):
            sin = np.sin(b * s)
            deflection += sin @ Y
            curvature -= b**2 * sin @ Y
            curvature_slope -= b**3 * np.cos(b * s) @ Y
        moment, shear = self._EI / H**2 * curvature, -self._EI / H**3 * curvature_slope
        shape = (len(self._group), 2, len(height))
        return deflection.T.reshape(shape), moment.T.reshape(shape), shear.T.reshape(shape)


def _end_weights(band: Band) -> Floats:
    """The weights of A, B and C in the series for head sway, head curvature and tip slope."""
    return np.array([band.sign, band.sign * band.b**2, band.b])[:, None] * band.powers
