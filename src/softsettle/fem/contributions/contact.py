"""A beam that rests on the ground: it presses without pulling, and grips only where it presses."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.contribution import Trial
from softsettle.fem.contributions.beam import Beam
from softsettle.fem.contributions.springs import Springs
from softsettle.fem.equations import Tangent

FRICTION = 1.0  # concrete cast on the ground is rough, so the soil gives way before it slides
# Shares of the contact's stiffness: along it, and that still while it slides, in the tangent only.
GRIP, SLIDING = 0.3, 0.01
# Once parted it keeps this share, so that a beam with no weight yet follows the ground.
PARTED = 1e-8


class Contact:
    """Springs at each of the ground's nodes under a `beam`, of `stiffness` kPa/m.

    `moved` is the change of all unknowns since the beam was cast, and `grip` the friction at the start of the
    step. Forces are kN per metre out of the plane.
    """

    def __init__(self, beam: Beam, stiffness: float) -> None:
        self._normal = Springs.between(beam.ground_rise, beam.over_ground)
        self._along = Springs.between(beam.ground_across, beam.across)
        self._stiffness = stiffness * beam.widths
        self.couplings = [self._normal.unknowns, self._along.unknowns]

    def support(self, moved: Floats) -> Floats:
        """The force with which the ground holds the beam up."""
        pressed = self._normal.compression(moved)
        return self._stiffness * np.where(pressed >= 0, 1.0, PARTED) * pressed

    def friction(self, trial: Trial, support: Floats, grip: Floats) -> Floats:
        """At the end of the step, by Coulomb's law."""
        slid, limit = (
            self._along.compression(trial.unknowns - trial.start.unknowns),
            FRICTION * support.clip(0),
        )
        return np.clip(grip + GRIP * self._stiffness * slid, -limit, limit)

    def add_forces(self, trial: Trial, moved: Floats, grip: Floats, forces: Floats) -> None:
        """On the beam and on the ground."""
        support, tether = self.support(moved), PARTED * self._stiffness * self._along.compression(moved)
        self._normal.add_forces(support, forces)
        self._along.add_forces(self.friction(trial, support, grip) + tether, forces)

    def add_tangent(self, trial: Trial, moved: Floats, grip: Floats, tangent: Tangent) -> None:
        """It leaves out how the friction follows the pressure."""
        support = self.support(moved)
        slides = np.abs(self.friction(trial, support, grip)) >= FRICTION * support
        along = np.where(support < 0, 0.0, GRIP * np.where(slides & (support > 0), SLIDING, 1.0))
        self._normal.add_tangent(self._stiffness * np.where(support >= 0, 1.0, PARTED), tangent)
        self._along.add_tangent(self._stiffness * (along + PARTED), tangent)
