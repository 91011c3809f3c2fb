"""A beam that rests on the ground: it presses without pulling, and grips only where it presses."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.fem.contribution import TrialState
from softsettle.fem.equations import Tangent
from softsettle.fem.springs import LinearElements, SpringLaw, Springs
from softsettle.works.building.beam import Beam

FRICTION = 1.0  # concrete cast on the ground is rough, so the soil gives way before it slides
SLIP = 0.001  # m: mobilises the friction under any pressure, so a light touch is a soft one
SLIDING = 0.01  # the share of that stiffness that the tangent keeps while the beam slides
TIE = 0.03  # of the contact's stiffness
# Once parted it keeps this share of its stiffness, so that a beam with no weight yet follows the ground.
PARTED = 1e-8


class Contact:
    """Springs at each of the ground's nodes under a `beam`, of `stiffness` kPa/m.

    `cast` are all unknowns on the day when the beam was cast. Forces are kN per metre out of the plane. The
    `grip` is the law of the friction in one step. Its limit holds for the whole step, since one that follows
    the pressure within a step stalls the iteration.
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
        none = np.zeros(len(beam.widths))
        self._pressing = SpringLaw(none, (1 - PARTED) * self._stiffness, none + np.inf, pulls=False)
        lower, upper = np.vstack(self.couplings).T
        self._ties = LinearElements.bars(lower, upper, np.append(PARTED * self._stiffness, self._tether))
        """What is linear: the stiffness that stays once it has parted, and the tether."""

    def support(self, unknowns: Floats, cast: Floats) -> Floats:
        """The force with which the ground holds the beam up."""
        pressed = self._normal.compression(unknowns, cast)
        return self._stiffness * np.where(pressed >= 0, 1.0, PARTED) * pressed

    def touches(self, unknowns: Floats, cast: Floats) -> Flags:
        """At each node, whether the beam lies on the ground."""
        return self._normal.compression(unknowns, cast) >= 0

    def next_grip(self, trial: TrialState, cast: Floats, grip: SpringLaw) -> SpringLaw:
        """The friction and its limit at the end of the step."""
        limit = FRICTION * np.maximum(self.support(trial.unknowns, cast), 0.0)
        return SpringLaw(self._friction(trial, grip), limit / self._slip, limit)

    def add_forces(self, trial: TrialState, cast: Floats, grip: SpringLaw, forces: Floats) -> None:
        """Add the springs' forces, on the beam and on the ground."""
        self._normal.add_forces(self._pressing, trial.unknowns, cast, forces)
        self._along.add_forces(grip, trial.unknowns, trial.start.unknowns, forces)
        self._ties.add_forces(trial.unknowns, cast, forces)

    def add_tangent(self, trial: TrialState, cast: Floats, grip: SpringLaw, tangent: Tangent) -> None:
        """Add the springs' stiffness, which is slight where the beam has parted or slides."""
        slides, touches = (
            np.abs(self._friction(trial, grip)) >= grip.limit,
            self.touches(trial.unknowns, cast),
        )
        self._normal.add_tangent(self._stiffness * np.where(touches, 1.0, PARTED), tangent)
        self._along.add_tangent(grip.stiffness * np.where(slides, SLIDING, 1.0) + self._tether, tangent)

    def _friction(self, trial: TrialState, grip: SpringLaw) -> Floats:
        return self._along.force(grip, trial.unknowns, trial.start.unknowns)
