"""Settlement of the piles: w = C z/H + sum of Y sin(b z/H), with Y = -gamma T C and z above the base."""

from __future__ import annotations

from functools import partial

import numpy as np

from softsettle.arrays import Floats
from softsettle.foundations.pile_group.group import Group
from softsettle.foundations.pile_group.interaction import vertical_transfer
from softsettle.foundations.pile_group.series import sum_until_stable


class Axial:
    """The response to patterns of head `settlement`, one per column. `force` is compression at the heads."""

    def __init__(self, group: Group, settlement: Floats) -> None:
        self._stiffness = group.EA / group.soil.thickness
        self._settlement = settlement
        self.series = sum_until_stable(
            partial(vertical_transfer, group), lambda band: 2 / band.b**2, self._shortening
        )
        self._C = self._shortening(self.series.sums)
        self.force = self._stiffness[:, None] * self._C

    def _shortening(self, sums: Floats) -> Floats:
        return np.linalg.solve(np.eye(len(sums)) - sums, self._settlement)

    def force_along(self, amounts: Floats, height: Floats) -> Floats:
        """Compression [pile, height] under these amounts of the patterns. `height` is z/H."""
        C = self._C @ amounts
        slope = np.tile(C, (len(height), 1))
        for b, Y in self.series.harmonics(np.outer([0, 0, 1], C)):
            slope += b * np.cos(np.outer(height, b)) @ Y
        return (self._stiffness * slope).T
