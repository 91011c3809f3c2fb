"""The soil at every integration point: its law, weight, permeability and starting state."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.materials import Clay, Material
from softsettle.case.model import Case
from softsettle.case.permeability import permeabilities, slows_towards_drains
from softsettle.constitutive.elementary import exp
from softsettle.constitutive.law import OWN, Law, Points
from softsettle.constitutive.registry import law_for
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.stabilisation import stabilising_modulus
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.kernel import kernel
from softsettle.mesh.mesh import Mesh

LEAST_STRESS = 0.2  # kPa; clay has no stiffness without stress, so none starts below this
LOOSEST_VOID_RATIO = 25.0  # stands in for the e0 of a clay that has none, only to keep its volume above zero
HEAVIEST_GRAINS = 27.5  # kN/m3
WIDEST_CHANGE = 20.0  # of ln k, so that a wild trial cannot overflow


class Soil:
    """Each array has one row per integration point of the mesh, in kN, m and days."""

    def __init__(self, case: Case, mesh: Mesh, vertical: Floats) -> None:
        """`vertical` is the effective stress in the original ground."""
        regularisation = case.analysis.regularisation
        self.region = np.repeat(mesh.region_of_cell, POINTS_PER_CELL)
        self._materials = [case.materials[region.material] for region in mesh.regions]
        names = np.array([region.material for region in mesh.regions])[self.region]
        self.laws: list[tuple[Law, Ints]] = [
            (
                law_for(case.materials[name], regularisation).sharpened(case.corner_share),
                np.flatnonzero(names == name),
            )
            for name in np.unique(names)
        ]
        self.unit_weight = self._each(lambda soil: soil.unit_weight)
        self.uplift = self.unit_weight - self._each(lambda soil: soil.weight_below_water - WATER_UNIT_WEIGHT)
        self.permeable = self._each(lambda soil: soil.consolidates) > 0
        self.void_ratio = self._each(lambda soil: soil.e0 or LOOSEST_VOID_RATIO * isinstance(soil, Clay))
        self.porosity = self._each(_porosity)
        self.closing_rate = self._each(lambda soil: soil.Ck and np.log(10) / soil.Ck)
        """The fall of ln k per unit fall of void ratio."""
        self.elastic = self._each(lambda soil: soil.model == "elastic") > 0
        self.all_elastic = bool(self.elastic.all())
        self.in_natural_strain = self._each(lambda soil: soil.in_natural_strain) > 0
        self.follows_void_ratio = np.zeros(len(vertical), dtype=bool)
        for law, rows in self.laws:
            self.follows_void_ratio[rows] = law.follows_void_ratio

        self.in_ground = np.array([region.placed is None for region in mesh.regions])[self.region]
        vertical = np.where(self.in_ground, vertical, 0.0)
        self.at_rest = self._points_under(
            np.maximum(vertical, regularisation * LEAST_STRESS * self.follows_void_ratio)
        )
        clay_stress = np.where(self.follows_void_ratio & self.in_ground, self.at_rest.stress[:, 1], np.inf)
        self.stabilisation = regularisation * stabilising_modulus(
            np.minimum(self.own_strength(self.at_rest), clay_stress)
        )
        self.is_stabilised = bool(self.stabilisation.any())
        self.permeability: Floats = np.zeros((len(vertical), 2), order="F")  # NumPy is slow along short rows
        self._fall_per_strain = np.zeros_like(self.permeability)
        for name, rows in ((name, names == name) for name in np.unique(names)):
            stress = np.maximum(self.at_rest.stress[rows, 1], 1e-9)
            for axis, direction in enumerate(permeabilities(case.materials[name], stress)):
                self.permeability[rows, axis], self._fall_per_strain[rows, axis] = direction
        self.slows_towards_drains = self._each(slows_towards_drains)
        self.any_slows_towards_drains = bool(self.slows_towards_drains.any())
        self._keeps_cv = bool(self._fall_per_strain.any())
        self.flow_varies = self._keeps_cv or bool(self.closing_rate.any())

    def permeability_after(self, compression: Floats) -> Floats:
        """Horizontal and vertical, m/day, once each point has lost this share of its volume."""
        factors = np.empty(len(compression))
        _closing(compression, self.void_ratio, self.closing_rate, factors)
        if self._keeps_cv:
            strain = compression.clip(-0.5, 0.99)
            strain = np.where(self.in_natural_strain, -np.log1p(-strain), strain)
            factors = factors * np.exp(
                -(self._fall_per_strain.T * strain).clip(-WIDEST_CHANGE, WIDEST_CHANGE)
            )
        return np.asarray((self.permeability.T * factors).T)

    def flow_to_drains(self, compression: Floats) -> Floats:
        """A factor on that flow with updated geometry; one, unless the soil `slows_towards_drains`."""
        return np.asarray(1 - self.slows_towards_drains * np.clip(compression, -0.5, 0.99))

    def strength(self, points: Points, among: Flags | None = None) -> Floats:
        """In shear under quick loading, for the checks of slip, bearing and piles, kPa.

        It is infinite where there is none, and at points that are not `among` those asked for.
        """
        return self._strength(points, lambda law, its_points: law.strength(its_points), among)

    def own_strength(self, points: Points) -> Floats:
        """The strength at which each point's law itself fails, kPa; infinite where it has none."""
        return self._strength(points, lambda law, its_points: law.own_strength(its_points))

    def _strength(
        self, points: Points, of: Callable[[Law, Points], Floats], among: Flags | None = None
    ) -> Floats:
        values = np.full(len(self.region), np.inf)
        for law, every in self.laws:
            if not self.elastic[every[0]]:
                rows = every if among is None else every[among[every]]
                values[rows] = of(law, Points(points.stress.take(rows, 0), points.variables.take(rows, 0)))
        return values

    def constrained_modulus(self, stress: Floats) -> Floats:
        """Elastic, in one-dimensional compression, kPa."""
        values = np.empty(len(self.region))
        for law, rows in self.laws:
            values[rows] = law.constrained_modulus(stress.take(rows, 0))
        return values

    def shear_modulus(self, stress: Floats) -> Floats:
        """Elastic, kPa."""
        values = np.empty(len(self.region))
        for law, rows in self.laws:
            values[rows] = law.shear_modulus(stress.take(rows, 0))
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


@kernel
def _closing(compression: Floats, void_ratio: Floats, rate: Floats, factors: Floats) -> None:
    """Write the `factors` on k. The void ratio counts as staying between zero and twice its first value."""
    for point in range(len(factors)):
        closed = min(max((1 + void_ratio[point]) * compression[point], -void_ratio[point]), void_ratio[point])
        factors[point] = exp(-rate[point] * closed)


def _porosity(soil: Material) -> float:
    """The share of its volume that is voids; without e0, the most that its weight allows."""
    if soil.e0:
        return soil.e0 / (1 + soil.e0)
    return max((HEAVIEST_GRAINS - soil.weight_below_water) / (HEAVIEST_GRAINS - WATER_UNIT_WEIGHT), 0.2)
