"""Springs between any unknowns, for members that are tied to the ground away from its nodes."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from softsettle.arrays import Floats, Ints
from softsettle.fem.equations import Tangent


class Springs:
    """A spring's compression is a weighted sum of unknowns, and its force is positive in compression.

    The springs of one element share a row of `unknowns`; `weights` is by element, spring and unknown.
    """

    def __init__(self, unknowns: Ints, weights: Floats) -> None:
        self.unknowns, self._weights, self._size = unknowns, weights, int(unknowns.max()) + 1
        columns = np.broadcast_to(unknowns[:, None], weights.shape).ravel()
        rows = (weights.ravel(), columns, np.arange(0, weights.size + 1, weights.shape[2]))
        self._measure = sparse.csr_array(rows, shape=(weights[..., 0].size, self._size))
        self._spread = self._measure.T

    @classmethod
    def between(cls, lower: Ints, upper: Ints) -> Springs:
        """One for each pair of unknowns, which is compressed as the `lower` gains on the `upper`."""
        return cls(np.column_stack([lower, upper]), np.tile([1.0, -1.0], (len(lower), 1, 1)))

    def compression(self, change: Floats) -> Floats:
        """Per spring, m, for a `change` of all unknowns."""
        return np.asarray(self._measure @ change[: self._size])

    def add_forces(self, force: Floats, forces: Floats) -> None:
        """Add what springs with this `force` exert on the unknowns."""
        forces[: self._size] -= self._spread @ force

    def add_tangent(self, stiffness: Floats, tangent: Tangent) -> None:
        """`unknowns` must be among the contribution's couplings."""
        scaled = self._weights * stiffness.reshape(*self._weights.shape[:2], 1)
        tangent.add(self.unknowns, scaled.transpose(0, 2, 1) @ self._weights)
