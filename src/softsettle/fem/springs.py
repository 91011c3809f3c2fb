"""Springs between any unknowns, for members that are tied to the ground away from its nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.equations import Tangent
from softsettle.kernel import kernel


class SpringLaw(NamedTuple):
    """Per spring: its force grows from that `before` with its compression, and is held within its `limit`."""

    before: Floats
    stiffness: Floats
    limit: Floats
    pulls: bool = True
    """Whether it has the same limit in tension. If not, it takes no tension."""


class Springs:
    """A spring's compression is a weighted sum of unknowns, and its force is positive in compression.

    The springs of one element share a row of `unknowns`; `weights` is by element, spring and unknown.
    """

    def __init__(self, unknowns: Ints, weights: Floats) -> None:
        self.unknowns, self._weights = unknowns, np.ascontiguousarray(weights, dtype=float)
        self._places, self._size = np.ascontiguousarray(unknowns, dtype=np.uint32), int(unknowns.max()) + 1
        self._count = weights[..., 0].size

    @classmethod
    def between(cls, lower: Ints, upper: Ints) -> Springs:
        """One for each pair of unknowns, which is compressed as the `lower` gains on the `upper`."""
        return cls(np.column_stack([lower, upper]), np.tile([1.0, -1.0], (len(lower), 1, 1)))

    def compression(self, unknowns: Floats, start: Floats) -> Floats:
        """Per spring, m, where all unknowns have moved from `start` to these."""
        change = unknowns.take(self.unknowns) - start.take(self.unknowns)
        return np.einsum("esu,eu->es", self._weights, change).ravel()

    def force(self, law: SpringLaw, unknowns: Floats, start: Floats) -> Floats:
        """Per spring, where all unknowns have moved from `start` to these."""
        return self.add_forces(law, unknowns, start, np.zeros(self._size))

    def add_forces(self, law: SpringLaw, unknowns: Floats, start: Floats, forces: Floats) -> Floats:
        """Add what they exert on the unknowns, and give the `force` of each."""
        assert min(len(unknowns), len(start), len(forces)) >= self._size
        assert len(law.before) == len(law.stiffness) == len(law.limit) == self._count
        force = law.before.copy()
        _push(
            self._places, self._weights, law.stiffness, law.limit, law.pulls, unknowns, start, force, forces
        )
        return force

    def add_tangent(self, stiffness: Floats, tangent: Tangent) -> None:
        """`unknowns` must be among the contribution's couplings."""
        scaled = self._weights * stiffness.reshape(*self._weights.shape[:2], 1)
        tangent.add(self.unknowns, scaled.transpose(0, 2, 1) @ self._weights)


class LinearElements:
    """Each has a row of `unknowns`, and resists their movement with its symmetric matrix of `stiffness`."""

    def __init__(self, unknowns: Ints, stiffness: Floats) -> None:
        self.unknowns, self.stiffness = unknowns, np.ascontiguousarray(stiffness, dtype=float)
        self._places, self._size = np.ascontiguousarray(unknowns, dtype=np.uint32), int(unknowns.max()) + 1

    @classmethod
    def bars(cls, first: Ints, second: Ints, stiffness: Floats) -> LinearElements:
        """One between each pair of unknowns."""
        return cls(np.column_stack([first, second]), np.multiply.outer(stiffness, [[1, -1], [-1, 1]]))

    def end_forces(self, moved: Floats) -> Floats:
        """By element and unknown: what holds it where all unknowns have `moved`."""
        return np.einsum("eij,ej->ei", self.stiffness, moved[self.unknowns])

    def add_forces(self, unknowns: Floats, unstressed: Floats, forces: Floats) -> None:
        """Add what they exert where all unknowns have moved from `unstressed` to these."""
        assert min(len(unknowns), len(unstressed), len(forces)) >= self._size
        _resist(self._places, self.stiffness, unknowns, unstressed, forces)

    def add_tangent(self, tangent: Tangent) -> None:
        """`unknowns` must be among the contribution's couplings."""
        tangent.add(self.unknowns, self.stiffness)


@kernel
def _resist(places: Ints, stiffness: Floats, unknowns: Floats, unstressed: Floats, forces: Floats) -> None:
    elements, width = places.shape
    for element in range(elements):
        for row in range(width):
            total = 0.0
            for slot in range(width):
                place = places[element, slot]
                total += stiffness[element, row, slot] * (unknowns[place] - unstressed[place])
            forces[places[element, row]] -= total


@kernel
def _push(
    places: Ints,
    weights: Floats,
    stiffness: Floats,
    limit: Floats,
    pulls: bool,
    unknowns: Floats,
    start: Floats,
    force: Floats,
    forces: Floats,
) -> None:
    elements, springs, width = weights.shape
    for element in range(elements):
        for within in range(springs):
            spring, compression = element * springs + within, 0.0
            for slot in range(width):
                place = places[element, slot]
                compression += weights[element, within, slot] * (unknowns[place] - start[place])
            push, most = force[spring] + stiffness[spring] * compression, limit[spring]
            least = -most if pulls else 0.0
            force[spring] = push = most if push > most else least if push < least else push
            for slot in range(width):
                forces[places[element, slot]] -= weights[element, within, slot] * push
