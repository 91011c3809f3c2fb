"""The piles of a case as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from softsettle.arrays import Floats
from softsettle.foundations.pile_group.case import End, Pile, PileGroupCase, Soil


@dataclass(frozen=True)
class Group:
    """Each array has one entry per pile, or one per pair. Units are kN and m."""

    soil: Soil
    head: End
    tip: End
    position: Floats
    radius: Floats
    EA: Floats
    EI: Floats

    @classmethod
    def of(cls, case: PileGroupCase, piles: Sequence[Pile]) -> Group:
        """`piles` in the case's soil. One without a `wall` is solid; one without `E` takes the case's."""
        radius = np.array([pile.diameter / 2 for pile in piles])
        bore = np.array([pile.diameter / 2 - pile.wall if pile.wall else 0.0 for pile in piles])
        E = np.array([pile.E or case.piles.E for pile in piles])
        return cls(
            soil=case.soil,
            head=case.piles.head,
            tip=case.piles.tip,
            position=np.array([(pile.x, pile.y) for pile in piles]),
            radius=radius,
            EA=E * np.pi * (radius**2 - bore**2),
            EI=E * np.pi * (radius**4 - bore**4) / 4,
        )

    def __len__(self) -> int:
        return len(self.radius)

    @property
    def centre(self) -> Floats:
        """The plan point about which the piles' axial rigidities balance."""
        return np.average(self.position, axis=0, weights=self.EA)

    @property
    def reach(self) -> float:
        """From the centre to the far side of the farthest pile."""
        return float(np.max(np.linalg.norm(self.position - self.centre, axis=1) + self.radius))

    @property
    def stiffness_ratio(self) -> Floats:
        """The paper's alpha_0: the soil's shear modulus over E, for a solid pile."""
        return self.soil.shear_modulus * np.pi * self.radius**4 / (4 * self.EI)

    @cached_property
    def distance(self) -> Floats:
        """Between centres. A pile is infinitely far from itself, so that it is not its own neighbour."""
        distance = np.linalg.norm(self.position[:, None] - self.position, axis=2)
        np.fill_diagonal(distance, np.inf)
        return distance

    @cached_property
    def reflection(self) -> Floats:
        """The 2 x 2 reflection in the line between each pair, indexed [pile, axis, pile, axis]."""
        dx, dy = (self.position[:, None] - self.position).transpose(2, 0, 1)
        angle = 2 * np.arctan2(dy, dx)
        cos, sin = np.cos(angle), np.sin(angle)
        return np.array([[cos, sin], [sin, -cos]]).transpose(2, 0, 3, 1).copy()
