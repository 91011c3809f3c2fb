"""The sizes, weights and cost of one foundation."""

from __future__ import annotations

import math
from dataclasses import dataclass

from softsettle.foundations.tower.case import TowerCase
from softsettle.foundations.tower.plan import PLANS


@dataclass(frozen=True)
class Foundation:
    """A square footing, a quarter as thick as it is wide, on piles that enter the bearing layer by D."""

    case: TowerCase
    piles: int
    width: float
    diameter: float

    @property
    def length(self) -> float:
        """The length of a pile, m: through the layers, and one diameter further."""
        return self.case.ground.depth + self.diameter

    @property
    def spacing(self) -> float:
        """The distance between neighbouring centres, m. The outer ones are a diameter from the edge."""
        return (self.width - 2 * self.diameter) / PLANS[self.piles].gaps

    @property
    def pile_area(self) -> float:
        """The area of one pile's solid section, m2."""
        return math.pi * self.diameter**2 / 4

    @property
    def pile_volume(self) -> float:
        """The volume of one pile, m3."""
        return self.pile_area * self.length

    @property
    def footing_volume(self) -> float:
        """The volume of the footing, m3."""
        return self.width**3 / 4

    @property
    def block_side(self) -> float:
        """The side of the square that just encloses the piles, m."""
        return self.width - self.diameter

    @property
    def block_weight(self) -> float:
        """The weight of the piles and the soil between them, kN. The last layer continues to the tips."""
        layers = self.case.ground.layers
        overburden = sum(layer.unit_weight * layer.thickness for layer in layers)
        overburden += layers[-1].unit_weight * self.diameter
        soil_area = self.block_side**2 - self.piles * self.pile_area
        return self.piles * self.pile_volume * self.case.concrete.unit_weight + soil_area * overburden

    @property
    def force_from_moment(self) -> float:
        """The axial force that the moment puts in an outermost pile, kN: M x_max / sum(x^2)."""
        outermost = self.width / 2 - self.diameter
        return self.case.loads.moment / (outermost * sum(x**2 for x, _ in PLANS[self.piles].points()))

    @property
    def cost(self) -> float:
        """The cost of the footing, its excavation and all its piles, at the case's prices."""
        prices = self.case.design.prices
        pile_price = prices.pile + prices.pile_per_diameter * self.diameter
        footing = (prices.footing + prices.excavation) * self.footing_volume
        return footing + pile_price * self.piles * self.pile_volume
