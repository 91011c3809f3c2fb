"""A linear elastic plane frame of straight Euler-Bernoulli members."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import splu

from softsettle.arrays import Floats, Ints
from softsettle.structure.beam import element_stiffness

U, V, ROTATION = 0, 1, 2
"""A node's freedoms: to the right, up and anticlockwise."""


def freedoms(nodes: ArrayLike) -> Ints:
    """Where the nodes' freedoms stand in a vector of displacements or loads, along a new last axis."""
    return 3 * np.asarray(nodes)[..., None] + np.arange(3)


class PlaneFrame:
    """Members with rigidities EA (`axial`) and EI (`bending`), each joining two of the nodes at `points`.

    Joints are rigid, except at the first node of a `hinged` member. Loads act at nodes. Displacements and
    loads may have a leading axis of load cases.
    """

    def __init__(
        self,
        points: ArrayLike,
        members: ArrayLike,
        axial: ArrayLike,
        bending: ArrayLike,
        hinged: ArrayLike = False,
    ) -> None:
        self.points = np.asarray(points, dtype=float)
        self.members = np.asarray(members)
        self.size = 3 * len(self.points)
        run = self.points[self.members[:, 1]] - self.points[self.members[:, 0]]
        self.lengths = np.hypot(*run.T)
        local = element_stiffness(self.lengths, axial, bending)
        released = np.broadcast_to(hinged, self.lengths.shape)
        local[released] = _with_hinge(local[released])
        turn = _to_member_axes(run / self.lengths[:, None])
        self._freedoms = freedoms(self.members).reshape(-1, 6)
        self._end_forces = local @ turn
        self.stiffness = self._assemble(turn.transpose(0, 2, 1) @ self._end_forces)

    def solve(self, held: Ints, imposed: ArrayLike = 0.0, loads: ArrayLike = 0.0) -> Floats:
        """All displacements, when the `held` freedoms move by `imposed` and `loads` act on the others."""
        cases = np.broadcast_shapes(np.shape(imposed)[:-1], np.shape(loads)[:-1])
        displacement = np.zeros((*cases, self.size))
        displacement[..., held] = imposed
        free = np.setdiff1d(np.arange(self.size), held)
        unbalanced = -self.reactions(displacement, loads)[..., free]
        displacement[..., free] = splu(self.stiffness[free][:, free].tocsc()).solve(unbalanced.T).T
        return displacement

    def reactions(self, displacement: Floats, loads: ArrayLike = 0.0) -> Floats:
        """The forces that supports put on the frame, per freedom."""
        return (self.stiffness @ displacement.T).T - loads

    def member_forces(self, displacement: Floats) -> tuple[Floats, Floats]:
        """Each member's tension, and its bending moment at both ends, between which that is linear.

        A moment is positive when it stretches the right side, seen from the first node: in a member drawn
        from left to right, when sagging.
        """
        forces = np.einsum("mij,...mj->...mi", self._end_forces, displacement[..., self._freedoms])
        return -forces[..., U], forces[..., ROTATION::3] * [-1, 1]

    def _assemble(self, matrices: Floats) -> sparse.csr_array:
        rows, columns = np.broadcast_arrays(self._freedoms[:, :, None], self._freedoms[:, None, :])
        return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())), (self.size, self.size))


def fibre_stress(tension: Floats, moments: Floats, area: ArrayLike, modulus: ArrayLike) -> Floats:
    """The largest |N|/A + |M|/Z along each member, from its `member_forces` and section `modulus` Z."""
    return np.abs(tension) / area + np.abs(moments).max(axis=-1) / modulus


def _with_hinge(stiffness: Floats) -> Floats:
    """The matrices with the first end's rotation condensed out."""
    column = stiffness[:, :, ROTATION, None]
    return stiffness - column * (column.transpose(0, 2, 1) / column[:, ROTATION, None])


def _to_member_axes(direction: Floats) -> Floats:
    cos, sin = direction.T
    turn = np.zeros((len(direction), 6, 6))
    for end in (0, 3):
        turn[:, end + U, end + U] = turn[:, end + V, end + V] = cos
        turn[:, end + U, end + V], turn[:, end + V, end + U] = sin, -sin
        turn[:, end + ROTATION, end + ROTATION] = 1
    return turn
