"""A slight stiffness against the two shapes of a quadrilateral that its 2 x 2 points barely feel.

Where soil has lost its stiffness, as thin cells at a bare surface do in tension, those shapes would ripple
along the mesh. The stiffness is what full integration would add for a very soft material. It leaves uniform
strain and bending alone, and elastic soil needs none.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from softsettle.arrays import Floats, Ints
from softsettle.fem.elements import UNKNOWNS_PER_NODE, X, Y

LEAST_MODULUS = 0.5  # kPa

# The amplitudes of xi eta^2 and of xi^2 eta, from the values at the eight nodes.
_AMPLITUDES = np.array([[-1, 1, 1, -1, 0, -2, 0, 2], [-1, -1, 1, 1, 2, 0, -2, 0]]) / 4


class Hourglass:
    """For quadrilaterals with these `nodes` and these moduli of `skin`."""

    def __init__(self, nodes: Ints, positions: Floats, skin: Floats) -> None:
        modulus = LEAST_MODULUS + 2 * skin
        corners = positions[nodes]
        axes = np.stack([corners[:, 5] - corners[:, 7], corners[:, 6] - corners[:, 4]], axis=1)
        area = axes[:, 0, 0] * axes[:, 1, 1] - axes[:, 0, 1] * axes[:, 1, 0]
        root_stiffness = np.sqrt(16 / 45 * modulus * area)[:, None] / (axes**2).sum(axis=2)
        self._shapes = np.einsum("cm,ma,cmd->cmad", root_stiffness, _AMPLITUDES, axes).reshape(-1, 2, 16)
        columns = np.repeat((UNKNOWNS_PER_NODE * nodes[:, :, None] + [X, Y]).reshape(-1, 16), 2, axis=0)
        entries = (self._shapes.ravel(), columns.ravel(), 16 * np.arange(len(columns) + 1))
        self._measure = sparse.csr_array(entries, shape=(len(columns), UNKNOWNS_PER_NODE * len(positions)))
        self._spread = self._measure.T

    def resistance(self, unknowns: Floats) -> Floats:
        return (self._spread @ (self._measure @ unknowns.ravel())).reshape(unknowns.shape)

    def matrices(self) -> Floats:
        return self._shapes.transpose(0, 2, 1) @ self._shapes
