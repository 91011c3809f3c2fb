"""A beam that rests on the ground: it presses without pulling, and grips only where it presses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.fem.contribution import TrialState
from softsettle.fem.equations import Tangent
from softsettle.fem.springs import Springs
from softsettle.works.building.beam import Beam

FRICTION = 1.0  # concrete cast on the ground is rough, so the soil gives way before it slides
SLIP = 0.001  # m: mobilises the friction under any pressure, so a light touch is a soft one
SLIDING = 0.01  # the share of that stiffness that the tangent keeps while the beam slides
TIE = 0.03  # of the contact's stiffness
# Once parted it keeps this share of its stiffness, so that a beam with no weight yet follows the ground.
PARTED = 1e-8


class Grip(NamedTuple):
    """The friction under the beam and its limit, kN/m, at each node at the start of a step."""

    friction: Floats
    limit: Floats
    """It holds for the whole step: one that follows the pressure within a step stalls the iteration."""


class Contact:
    """Springs at each of the ground's nodes under a `beam`, of `stiffness` kPa/m.

    `moved` is the change of all unknowns since the beam was cast. Forces are kN per metre out of the plane.
    The beam `is_held` if piles keep it from moving sideways.
    """

    def __init__(self, beam: Beam, stiffness: float, regularisation: float, is_held: bool) -> None:
        self._normal = Springs.between(beam.ground_rise, beam.over_ground)
        self._along = Springs.between(beam.ground_across, beam.across)
        self._stiffness, self._slip = stiffness * beam.widths / regularisation, SLIP * regularisation
        # There is no friction before the beam presses, so unless piles hold it, it is tied at one node.
        is_middle = np.arange(len(beam.widths)) == len(beam.widths) // 2
        self._tether = self._stiffness * np.where(is_middle & (not is_held), TIE, PARTED)
        self.couplings = [self._normal.unknowns, self._along.unknowns]

    def support(self, moved: Floats) -> Floats:
        """The force with which the ground holds the beam up."""
        pressed = self._normal.compression(moved)
        return self._stiffness * np.where(pressed >= 0, 1.0, PARTED) * pressed

    def touches(self, moved: Floats) -> Flags:
        """At each node, whether the beam lies on the ground."""
        return self._normal.compression(moved) >= 0

    def next_grip(self, trial: TrialState, moved: Floats, grip: Grip) -> Grip:
        """The friction and its limit at the end of the step."""
        return Grip(self._friction(trial, grip), FRICTION * self.support(moved).clip(0))

    def add_forces(self, trial: TrialState, moved: Floats, grip: Grip, forces: Floats) -> None:
        """Add the springs' forces, on the beam and on the ground."""
        self._normal.add_forces(self.support(moved), forces)
        tied = self._tether * self._along.compression(moved)
        self._along.add_forces(self._friction(trial, grip) + tied, forces)

    def add_tangent(self, trial: TrialState, moved: Floats, grip: Grip, tangent: Tangent) -> None:
        """Add the springs' stiffness, which is slight where the beam has parted or slides."""
        slides = np.abs(self._friction(trial, grip)) >= grip.limit
        along = grip.limit / self._slip * np.where(slides, SLIDING, 1.0)
        self._normal.add_tangent(self._stiffness * np.where(self.support(moved) >= 0, 1.0, PARTED), tangent)
        self._along.add_tangent(along + self._tether, tangent)

    def _friction(self, trial: TrialState, grip: Grip) -> Floats:
        slid = self._along.compression(trial.unknowns - trial.start.unknowns)
        return np.clip(grip.friction + grip.limit * slid / self._slip, -grip.limit, grip.limit)
