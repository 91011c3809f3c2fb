"""The forces across rows of piles: the soil pushes on them, up to the pressure at which it flows past."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import Points
from softsettle.fem.contribution import OwnUnknowns, TrialState
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.equations import Tangent
from softsettle.fem.springs import SpringLaw
from softsettle.works.piles.beams import Cap, PileBeams
from softsettle.works.piles.beside import Beside
from softsettle.works.piles.lateral_limit import LateralLaw, LimitInStress, assumed_text
from softsettle.works.piles.layout import PileLayout

# Shares of its stiffness that a spring keeps in the tangent only: at its limit, and with no resistance.
FLOWING, LOOSE = 1e-3, 1e-6
LARGE_PRESSURE = 15.0  # kPa over a square as wide as the pile, as a large force on one of its nodes
# The limit rests on the vertical stress of the ground around, which is read so many diameters to each side.
# At the row itself the pile's own push disturbs that stress, by an amount that depends on the mesh.
AROUND = (1.0, 3.0, 5.0)


class LateralState(NamedTuple):
    """Per spring, in kN per metre out of the plane."""

    push: Floats
    """On the pile, towards +x."""
    stiffness: Floats
    limit: LimitInStress
    """These two hold throughout the next step."""


class LateralRows:
    """The bending of the rows in a `layout`."""

    def __init__(
        self, layout: PileLayout, ground: GroundInPlace, sides: Beside, first: int, cap: Cap | None
    ) -> None:
        self._layout, self._sides = layout, sides
        self.beams, self._around = PileBeams(layout, first, cap), Beside(layout, ground.in_place, AROUND)
        self.couplings = [self.beams.elements.unknowns, self.beams.springs.unknowns]

        case, mesh, cells = ground.domain.case, ground.domain.mesh, layout.probes.cells
        given = case.stability.strength if case.stability else {}
        regions, soil_of = np.unique(mesh.region_of_cell[cells], return_inverse=True)
        names = [mesh.regions[region].material for region in regions]
        self._soils = [(name, case.materials[name], given.get(name)) for name in names]
        laws = np.array([LateralLaw.of(soil, strength) for _, soil, strength in self._soils])
        self._law = LateralLaw(*laws[soil_of].T)
        self.can_resist = bool(laws.any())
        """Whether any soil along them has a limit above zero."""

        diameter, spacing = layout.diameter[layout.row], layout.spacing[layout.row]
        self._face = ground.in_place[cells] * diameter * layout.length / spacing
        tops = [
            path.line.high[ground.in_place[path.line.cells]].max(initial=path.tip) for path in layout.paths
        ]
        self._diameters_down = np.maximum(np.take(tops, layout.row) - layout.levels, 0.0) / diameter
        nu = np.array([soil.nu for _, soil, _ in self._soils])[soil_of]
        dimple = ((3 - 4 * nu) * layout.logarithm[layout.row] + 0.5) / (8 * np.pi * (1 - nu))
        # A push across the row kinks the ground in compression, which is stiffer than shear.
        self._softness = spacing * dimple + layout.missed_kink * (1 - 2 * nu) / (2 * (1 - nu))

    def own(self, large_shear: Floats | float = np.inf) -> OwnUnknowns:
        """Their unknowns. A row's `large_shear`, kN/m, is the most that counts as a large force on it.

        Only their forces are checked. They follow the ground, whose movement is checked itself, and as
        displacements they would count in the vertical balance of a foundation.
        """
        layout, beams, row = self._layout, self.beams, self.beams.row_of_own
        force = np.minimum(LARGE_PRESSURE * layout.diameter**2 / layout.spacing, large_shear)[row]
        lever = np.where(beams.is_rotation, layout.diameter[row], 1.0)
        return OwnUnknowns(beams.beside, np.zeros(len(row), dtype=bool), force * lever)

    def state(self, strength: Floats, modulus: Floats, push: Floats | None = None) -> LateralState:
        """From the soil's undrained `strength` at its points, and its shear `modulus` at each spring, kPa."""
        su = np.maximum(self._sides.read(strength), 0.0)
        return LateralState(
            np.zeros(len(modulus)) if push is None else push,
            modulus * self._layout.length / self._softness,
            self._law.in_stress(su, self._diameters_down),
        )

    def limit(self, kept: LateralState, points: Points) -> Floats:
        """Per spring, kN per metre out of the plane."""
        return np.asarray(self._face * kept.limit.at(self._around.vertical(points.stress)))

    def push(self, trial: TrialState, kept: LateralState) -> Floats:
        """The springs' forces."""
        return self.beams.springs.force(self._law_in(trial, kept), trial.unknowns, trial.start.unknowns)

    def add_forces(self, trial: TrialState, placed: Floats, kept: LateralState, forces: Floats) -> None:
        """Those of the beams, which were straight where all unknowns were `placed`, and of the springs."""
        self.beams.elements.add_forces(trial.unknowns, placed, forces)
        self.beams.springs.add_forces(self._law_in(trial, kept), trial.unknowns, trial.start.unknowns, forces)

    def add_tangent(self, trial: TrialState, kept: LateralState, tangent: Tangent) -> None:
        """It leaves out how the limit follows the stress."""
        push, limit = self.push(trial, kept), self.limit(kept, trial.points)
        share = np.where(np.abs(push) < limit, 1.0, np.where(limit > 0, FLOWING, LOOSE))
        self.beams.springs.add_tangent(kept.stiffness * share, tangent)

    def shear_capacity(self, kept: LateralState, points: Points, index: int) -> float:
        """The most that the free head of one pile in a row can take, kN.

        The pile then turns about some depth, with the soil at its limit above and below.
        """
        layout, springs = self._layout, self._layout.row == index
        limit, depth = self.limit(kept, points)[springs], layout.depth[springs]
        force, moment = np.cumsum(limit), np.cumsum(limit * depth)
        about_each = depth * (2 * force - force[-1]) + moment[-1] - 2 * moment
        return float(layout.spacing[index] * max((about_each / depth).min(), 0.0))

    def assumptions(self) -> Iterator[str]:
        """Each limit that the case does not give, in words."""
        yield from dict.fromkeys(assumed_text(*each) for each in self._soils if each[1].pile_lateral is None)

    def _law_in(self, trial: TrialState, kept: LateralState) -> SpringLaw:
        return SpringLaw(kept.push, kept.stiffness, self.limit(kept, trial.points))
