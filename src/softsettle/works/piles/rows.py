"""The forces between rows of piles and the ground: along them here, and across them in `lateral.py`."""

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
from softsettle.fem.state import State
from softsettle.wording.cautions import Caution, assumption
from softsettle.works.piles.beams import Bending, Cap
from softsettle.works.piles.beside import Beside
from softsettle.works.piles.lateral import LateralRows, LateralState
from softsettle.works.piles.layout import PileLayout
from softsettle.works.piles.resistance import Resistance

SLIPPING = 1e-3  # of its stiffness, which a spring at its limit keeps in the tangent only
TOO_SHORT = 0.01  # m


def usable(capacity: float, stalled: bool) -> float:
    """The load past which piles have failed; once `stalled`, that at which they are why no step converges."""
    return (0.97 if stalled else 1.0) * capacity


class PileState(NamedTuple):
    """Forces are kN per metre out of the plane, positive where they hold the pile up."""

    placed: Floats
    """All unknowns on the rows' day."""
    tip_stress: Floats
    """The vertical effective stress around the tips on that day, kPa."""
    shaft: Floats
    base: Floats
    """Below zero, the gap under the tip times its stiffness."""
    shaft_stiffness: Floats
    base_stiffness: Floats
    base_limit: Floats
    """These three hold throughout the next step."""
    lateral: LateralState


class PileForces(NamedTuple):
    """Of one pile in each row, kN, positive in compression."""

    head: Floats
    largest: Floats
    base: Floats
    tension: Floats
    """The largest, as a positive number; zero if there is none."""


class PilePeaks(NamedTuple):
    """The largest sizes in one pile of each row."""

    moment: Floats
    """kN m."""
    stress: Floats
    """Of the axial force and of bending together, kPa."""


class PileRows:
    """The terms of the rows in a `layout`. Whoever owns them keeps their `PileState`.

    The unknowns of bending are numbered after the layout's. With a `cap`, the heads move with a beam.
    """

    def __init__(self, layout: PileLayout, ground: GroundInPlace, cap: Cap | None = None) -> None:
        self.layout, self._soil = layout, ground.domain.soil
        self.resistance = Resistance(ground.domain, layout.probes, layout.tip_zones.probes)
        self._sides = Beside(layout, ground.in_place)
        self.lateral = LateralRows(layout, ground, self._sides, layout.lower[0] + len(layout.beside), cap)
        self.couplings = [layout.bars.unknowns, layout.shaft.unknowns, layout.base.unknowns]
        self.couplings += self.lateral.couplings
        self._section_modulus = np.array([row.section_modulus for row in layout.rows])
        is_gripped, girth = ground.in_place[layout.probes.cells], np.pi * layout.diameter
        self._surface = is_gripped * (girth / layout.spacing)[layout.row] * layout.length
        self._tip_area = ground.in_place[layout.tip_zones.cells] * layout.area / layout.spacing
        self._starts = np.searchsorted(layout.row, np.arange(len(layout.rows)))
        self.springs_of_rows = np.split(np.arange(len(layout.row)), self._starts[1:])

    def own(self, large_force: Floats, large_shear: Floats | float = np.inf) -> OwnUnknowns:
        """Their unknowns, given what is a `large_force` and a `large_shear` for each row, kN/m.

        A row's nodes share it, since what they leave unbalanced adds up in the force at its head.
        """
        beside, row = self.layout.beside, self.layout.row_of_own
        axial = OwnUnknowns(beside, np.ones(len(beside), dtype=bool), (large_force / np.bincount(row))[row])
        return OwnUnknowns._make(map(np.concatenate, zip(axial, self.lateral.own(large_shear), strict=True)))

    def first_state(self, state: State) -> PileState:
        """Driving leaves no force behind."""
        nothing, tip_stress = np.zeros(len(self._starts)), self.resistance.tip_stress(state.points)
        ahead = self._for_the_next_step(state.points, tip_stress)
        return PileState(state.unknowns, tip_stress, np.zeros_like(self._surface), nothing, *ahead)

    def add_forces(self, trial: TrialState, kept: PileState, forces: Floats) -> None:
        """Those of the bars and of the springs."""
        layout, moved = self.layout, (trial.unknowns, trial.start.unknowns)
        self.lateral.add_forces(trial, kept.placed, kept.lateral, forces)
        layout.bars.add_forces(trial.unknowns, kept.placed, forces)
        layout.shaft.add_forces(self._shaft_law(trial, kept), *moved, forces)
        base_law = SpringLaw(kept.base, kept.base_stiffness, kept.base_limit, pulls=False)
        layout.base.add_forces(base_law, *moved, forces)

    def add_constant_tangent(self, tangent: Tangent) -> None:
        """That of the piles themselves, along and across."""
        self.layout.bars.add_tangent(tangent)
        self.lateral.beams.elements.add_tangent(tangent)

    def add_tangent(self, trial: TrialState, kept: PileState, tangent: Tangent) -> None:
        """That of the springs. It leaves out how the shaft's limit follows the stress."""
        (shaft, base), limit = self._axial_springs(trial, kept), self.shaft_limit(trial.points)
        self.lateral.add_tangent(trial, kept.lateral, tangent)
        sticks = np.where(np.abs(shaft) < limit, 1.0, np.where(limit > 0, SLIPPING, 1e-9))
        bears = np.where((base >= 0) & (base < kept.base_limit), 1.0, SLIPPING * (kept.base_limit > 0))
        self.layout.shaft.add_tangent(kept.shaft_stiffness * sticks, tangent)
        self.layout.base.add_tangent(kept.base_stiffness * bears, tangent)

    def next_state(self, trial: TrialState, kept: PileState) -> PileState:
        """Once `trial` is accepted."""
        shaft, base = self._axial_springs(trial, kept)
        ahead = self._for_the_next_step(trial.points, kept.tip_stress, self.lateral.push(trial, kept.lateral))
        ahead[1][base < 0] = kept.base_stiffness[base < 0]  # which keeps the gap as it is
        return PileState(kept.placed, kept.tip_stress, shaft, base, *ahead)

    def capacity(self, points: Points, kept: PileState) -> tuple[Floats, Floats]:
        """Per row, the most that its shaft and its base can carry, kN per metre out of the plane."""
        return np.add.reduceat(self.shaft_limit(points), self._starts), kept.base_limit

    def shaft_limit(self, points: Points) -> Floats:
        """Per spring, kN per metre out of the plane."""
        return self._surface * self.resistance.shaft(self._sides.vertical(points.stress))

    def axial_force(self, kept: PileState) -> Floats:
        """In one pile just above each shaft spring, kN, from the equilibrium of what lies below."""
        row, below = self.layout.row, np.cumsum(kept.shaft[::-1])[::-1]
        beyond = np.maximum(kept.base, 0) - np.append(below[self._starts[1:]], 0.0)
        return np.asarray((below + beyond[row]) * self.layout.spacing[row])

    def head_force(self, kept: PileState) -> Floats:
        """In one pile of each row, kN."""
        return (np.add.reduceat(kept.shaft, self._starts) + np.maximum(kept.base, 0)) * self.layout.spacing

    def forces(self, kept: PileState) -> PileForces:
        """What an engineer asks of each row."""
        above, base = self.axial_force(kept), np.maximum(kept.base, 0) * self.layout.spacing
        largest = np.maximum(np.maximum.reduceat(above, self._starts), base)
        tension = np.maximum(0 - np.minimum.reduceat(above, self._starts), 0.0)
        return PileForces(above[self._starts], largest, base, tension)

    def neutral_depth(self, kept: PileState) -> Floats:
        """Of the largest force in each row, m below the head."""
        layout, above, forces = self.layout, self.axial_force(kept), self.forces(kept)
        friction, depths = kept.shaft / layout.length, []
        for springs, path, base in zip(self.springs_of_rows, layout.paths, forces.base, strict=True):
            peak = int(np.append(above[springs], base).argmax())
            depths.append(0.0 if peak == 0 else path.length)
            if 0 < peak < len(springs):  # where the friction turns from down to up
                pair = springs[peak - 1 : peak + 1]
                depths[-1] = float(np.interp(0.0, friction[pair], layout.depth[pair]))
        return np.array(depths)

    def bending(self, unknowns: Floats, kept: PileState) -> tuple[Bending, Bending]:
        """In one pile, at each spring and at each head."""
        return self.lateral.beams.bending(unknowns[: len(kept.placed)] - kept.placed, kept.lateral.push)

    def peaks(self, unknowns: Floats, kept: PileState) -> PilePeaks:
        """The largest moment and stress in each row."""
        layout, row, above = self.layout, self.layout.row, self.axial_force(kept)
        along, at_heads = (np.abs(bending.moment) for bending in self.bending(unknowns, kept))
        force = np.maximum(np.abs(above), np.abs(above - kept.shaft * layout.spacing[row]))
        stress = force / layout.area[row] + along / self._section_modulus[row]
        of_heads = np.abs(above[self._starts]) / layout.area + at_heads / self._section_modulus
        return PilePeaks(
            np.maximum(np.maximum.reduceat(along, self._starts), at_heads),
            np.maximum(np.maximum.reduceat(stress, self._starts), of_heads),
        )

    def warnings(self) -> Iterator[Caution]:
        """What was assumed, and where a row is shorter than was asked."""
        if assumed := [*self.resistance.assumptions(), *self.lateral.assumptions()]:
            yield assumption(
                "pile-resistance-assumed",
                "The piles' resistance is assumed from the strength of the soil.",
                f"The analysis takes {'; '.join(assumed)}. Give your own in [materials].",
            )
        layout = self.layout
        for row, path in zip(layout.rows, layout.paths, strict=True):
            if path.length < row.length - TOO_SHORT:
                yield assumption(
                    "piles-shortened",
                    f"The ground has settled before the piles at x = {row.x:g} m are driven, so they "
                    f"reach the base of the mesh after {path.length:.2f} of their {row.length:g} m, and "
                    "end there.",
                    "Shorten them, or add the ground below as a layer.",
                )
                break

    def _shaft_law(self, trial: TrialState, kept: PileState) -> SpringLaw:
        return SpringLaw(kept.shaft, kept.shaft_stiffness, self.shaft_limit(trial.points))

    def _axial_springs(self, trial: TrialState, kept: PileState) -> tuple[Floats, Floats]:
        """The `shaft` and the `base` of a `PileState`."""
        layout, moved = self.layout, (trial.unknowns, trial.start.unknowns)
        base = np.minimum(kept.base + kept.base_stiffness * layout.base.compression(*moved), kept.base_limit)
        return layout.shaft.force(self._shaft_law(trial, kept), *moved), base

    def _for_the_next_step(
        self, points: Points, tip_stress: Floats, push: Floats | None = None
    ) -> tuple[Floats, Floats, Floats, LateralState]:
        layout, zones = self.layout, self.layout.tip_zones
        shear, strength = self._soil.shear_modulus(points.stress), self._soil.strength(points)
        strength[~np.isfinite(strength)] = 0.0
        along, under = (
            np.maximum(places.read(shear), 0.1 * places.mean(shear)) for places in (self._sides, zones.probes)
        )
        return (
            along * layout.length / layout.softness,
            zones.at_tips(under / (1 - self.resistance.tip_nu)) * layout.base_size,
            self._tip_area * zones.at_tips(self.resistance.base(points, strength, tip_stress)),
            self.lateral.state(strength, along, push),
        )
