"""A yield surface and a rule for hardening, joined into a soil law."""

from __future__ import annotations

import copy

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats, Ints
from softsettle.case.materials import Clay
from softsettle.constitutive.clay.batch import LARGEST_VERTICAL, LOG_P0, OWN_VARIABLES, Batch
from softsettle.constitutive.clay.clock_creep import ClockCreep
from softsettle.constitutive.clay.equations import Constants
from softsettle.constitutive.clay.lanes import ROOM
from softsettle.constitutive.clay.parts import Rule, Surface
from softsettle.constitutive.clay.strength import equivalent_pressure, undrained_strength
from softsettle.constitutive.clay.update import stress_update
from softsettle.constitutive.law import Interval, Law, Points

LEAST_HARDENING = 5e-4  # per unit of plastic multiplier; keeps the creep rate finite at critical state
# A correction of the stress below this share is the last. It leaves an error of about its square.
TOLERANCE, TOLERANCE_FOR_A_TANGENT = 1e-4, 1e-6


class ClayLaw(Law):
    """A clay that hardens as it loses volume, and whose stiffness is proportional to its mean stress."""

    material: Clay
    own_variables = OWN_VARIABLES
    follows_void_ratio = True

    def __init__(self, material: Clay, surface: Surface, rule: Rule, regularisation: float) -> None:
        self.material, self.surface, self.rule = material, surface, rule
        self.pauses_creep = isinstance(rule, ClockCreep)
        self._regularisation = regularisation
        self._shape = surface.shape(regularisation)
        self._kappa = material.kappa_star
        self._plastic_slope = material.lambda_star - material.kappa_star
        self._shear_over_bulk = 1.5 * (1 - 2 * material.nu) / (1 + material.nu)

    @override
    def sharpened(self, share: float) -> Law:
        law = copy.copy(self)
        law._shape = self.surface.shape(share * self._regularisation)
        return law

    @override
    def initial_state(self, stress: Floats) -> Floats:
        variables = super().initial_state(stress)
        vertical = self.material.preconsolidation(stress[:, 1])
        variables[:, LARGEST_VERTICAL] = vertical
        variables[:, LOG_P0] = np.log(vertical * (1 + 2 * self.material.K0) / 3)
        return variables

    @override
    def update(
        self, rows: Ints, accepted: Points, strain: Floats, step: Interval, trial: Points, tangent: Floats
    ) -> None:
        tolerance = TOLERANCE_FOR_A_TANGENT if len(tangent) else TOLERANCE
        batch = Batch(rows, *accepted, strain, *trial, tangent, tolerance, rows.copy(), np.zeros(ROOM))
        stress_update(self.surface.radial_return, self.rule.demand)(self.constants(step), batch)

    def constants(self, step: Interval) -> Constants:
        """What the equations of that step need of this clay."""
        least_hardening, creep = self._regularisation * LEAST_HARDENING, self.rule.in_step(step)
        return Constants(
            self._kappa, self._plastic_slope, self._shear_over_bulk, least_hardening, self._shape, creep
        )

    @override
    def constrained_modulus(self, stress: Floats) -> Floats:
        mean = (stress[:, 0] + stress[:, 1] + stress[:, 2]) / 3
        return mean / self._kappa * (1 + 4 / 3 * self._shear_over_bulk)

    @override
    def strength(self, points: Points) -> Floats:
        return undrained_strength(self.material, points)

    @override
    def own_strength(self, points: Points) -> Floats:
        return self.surface.simple_shear_ratio() * equivalent_pressure(self.material, points)
