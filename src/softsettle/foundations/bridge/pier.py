"""The portal frame, condensed to the six freedoms of its two feet."""

from __future__ import annotations

from functools import reduce
from itertools import pairwise

import numpy as np

from softsettle.arrays import Floats
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.structure.frame import PlaneFrame, U, V, fibre_stress, freedoms


class Portal:
    """The pier with one flange thickness. `feet` are (u, v, rotation) of the left foot, then the right.

    Being linear, it is solved for seven unit cases: the design load on rigid supports, and each freedom of
    the feet. Any response is then a weighted sum of these.
    """

    def __init__(self, case: BridgeCase, flange: float) -> None:
        pier = case.pier
        self.area = 2 * pier.side * (flange + pier.web)
        second_moment = flange * pier.side**3 / 2 + pier.web * pier.side**3 / 6
        self._modulus = second_moment / (pier.side / 2)
        self.steel_volume = self.area * (2 * pier.height + pier.span)

        # Nodes on a thousandth of the span: two that nearly coincide would spoil the stiffness matrix.
        places = [round(x / pier.span, 3) for x, _ in case.loads.points]
        on_beam = sorted({0.0, 0.5, 1.0, *places})
        points = [(0, 0), *((place * pier.span, pier.height) for place in on_beam), (pier.span, 0)]
        frame = PlaneFrame(
            points, list(pairwise(range(len(points)))), pier.E * self.area, pier.E * second_moment
        )
        middle = 1 + on_beam.index(0.5)
        loads = np.zeros((7, frame.size))
        loads[0, freedoms(middle)[U]] = case.loads.horizontal
        for place, (_, force) in zip(places, case.loads.points, strict=True):
            loads[0, freedoms(1 + on_beam.index(place))[V]] -= force

        held = freedoms([0, len(points) - 1]).ravel()
        unit_cases = frame.solve(held, imposed=np.eye(7, 6, k=-1), loads=loads)
        self._reactions = frame.reactions(unit_cases, loads)[:, held]
        self._sway = unit_cases[:, freedoms(middle)[U]]
        self._tension, self._moments = frame.member_forces(unit_cases)
        self._midspan_moment = self._moments[:, middle, 0]

    @property
    def rigid_reactions(self) -> Floats:
        """The forces that rigid supports put on the feet under the design load."""
        return self._reactions[0]

    @property
    def stiffness(self) -> Floats:
        """The forces on the feet, kN and kN m, for a unit of each of their movements: one row each."""
        return self._reactions[1:]

    @property
    def rigid_stress(self) -> float:
        """The largest stress under the design load on rigid supports."""
        return float(fibre_stress(self._tension[0], self._moments[0], self.area, self._modulus).max())

    def reactions(self, load: Floats, feet: Floats) -> Floats:
        """The forces on the feet, kN and kN m, under `load` times the design load and with them moved."""
        return _combine(self._reactions, load, feet)

    def sway(self, load: Floats, feet: Floats) -> Floats:
        """The sway of the beam's middle, m, under `load` times the design load and with the feet moved."""
        return _combine(self._sway, load, feet)

    def added_stress(self, feet: Floats) -> Floats:
        """The bending stress at midspan from the movement of the feet alone."""
        return np.abs(feet @ self._midspan_moment[1:]) / self._modulus

    def true_stress(self, load: Floats, feet: Floats) -> Floats:
        """The largest stress anywhere in the loaded and displaced frame."""
        by_member = (
            fibre_stress(
                _combine(tension, load, feet), _combine(moments, load, feet), self.area, self._modulus
            )
            for tension, moments in zip(self._tension.T, self._moments.swapaxes(0, 1), strict=True)
        )
        return reduce(np.maximum, by_member)


def _combine(unit_responses: Floats, load: Floats, feet: Floats) -> Floats:
    return np.multiply.outer(load, unit_responses[0]) + feet @ unit_responses[1:]
