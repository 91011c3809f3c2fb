"""The soil at every integration point: its law, weight, permeability and starting state."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.materials import Material
from softsettle.case.model import Case
from softsettle.constitutive.law import OWN, Law, Points
from softsettle.constitutive.registry import law_for
from softsettle.fem.at_rest import overburden
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.stabilisation import stabilising_modulus
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.mesh import Mesh

LEAST_STRESS = 0.2  # kPa; clay has no stiffness without stress, so none starts below this


class Soil:
    """Each array has one row per integration point of the mesh, in kN, m and days."""

    def __init__(self, case: Case, mesh: Mesh, point_xy: Floats, water_level: float) -> None:
        (x, y), regularisation = point_xy, case.analysis.regularisation
        self.region = np.repeat(mesh.region_of_cell, POINTS_PER_CELL)
        self._materials = [case.materials[region.material] for region in mesh.regions]
        names = np.array([region.material for region in mesh.regions])[self.region]
        self.laws: list[tuple[Law, Ints]] = [
            (law_for(case.materials[name], regularisation), np.flatnonzero(names == name))
            for name in np.unique(names)
        ]
        self.unit_weight = self._each(lambda soil: soil.unit_weight)
        self.uplift = self.unit_weight - self._each(lambda soil: soil.weight_below_water - WATER_UNIT_WEIGHT)
        self.permeability = np.column_stack(
            [self._each(lambda soil: soil.kh or soil.k), self._each(lambda soil: soil.k)]
        )
        self.permeable = self.permeability[:, 1] > 0
        self.void_ratio = self._each(lambda soil: soil.e0)
        self.closing_rate = self._each(lambda soil: soil.Ck and np.log(10) / soil.Ck)
        """The fall of ln k per unit fall of void ratio."""
        self.elastic = self._each(lambda soil: soil.model == "elastic") > 0
        self.follows_void_ratio = np.zeros(len(x), dtype=bool)
        for law, rows in self.laws:
            self.follows_void_ratio[rows] = law.follows_void_ratio

        self.in_ground = np.array([region.placed is None for region in mesh.regions])[self.region]
        vertical = np.where(self.in_ground, overburden(case, mesh, x, y, water_level), 0.0)
        self.at_rest = self._points_under(
            np.maximum(vertical, regularisation * LEAST_STRESS * self.follows_void_ratio)
        )
        self.stabilisation = regularisation * stabilising_modulus(self.strength(self.at_rest))
        self.is_stabilised = bool(self.stabilisation.any())

    def strength(self, points: Points) -> Floats:
        """In shear under quick loading, kPa; infinite where the law has none."""
        values = np.empty(len(self.region))
        for law, rows in self.laws:
            values[rows] = law.strength(Points(points.stress[rows], points.variables[rows]))
        return values

    def constrained_modulus(self, stress: Floats) -> Floats:
        """Elastic, in one-dimensional compression, kPa."""
        values = np.empty(len(self.region))
        for law, rows in self.laws:
            values[rows] = law.constrained_modulus(stress[rows])
        return values

    def shear_modulus(self, stress: Floats) -> Floats:
        """Elastic, kPa."""
        values = np.empty(len(self.region))
        for law, rows in self.laws:
            values[rows] = law.shear_modulus(stress[rows])
        return values

    def _points_under(self, vertical: Floats) -> Points:
        lateral = vertical * self._each(lambda soil: soil.earth_pressure_in_situ)
        stress = np.column_stack([lateral, vertical, lateral, np.zeros(len(vertical))])
        variables = np.zeros((len(stress), OWN + max(law.own_variables for law, _ in self.laws)))
        for law, rows in self.laws:
            variables[rows, : OWN + law.own_variables] = law.initial_state(stress[rows])
        return Points(stress, variables)

    def _each(self, value_of: Callable[[Material], float | None]) -> Floats:
        return np.array([value_of(material) or 0.0 for material in self._materials], dtype=float)[self.region]
