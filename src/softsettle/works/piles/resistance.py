"""The most that the soil can give a pile, kPa on its shaft and under its base."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.materials import Clay, Elastic, Material, MohrCoulomb
from softsettle.constitutive.law import Points
from softsettle.fem.domain import Domain
from softsettle.fem.probes import Probes
from softsettle.structure.bearing import surcharge_factor

DEEP_NC = 9.0


class Resistance:
    """At the places of the springs on the `shaft`, and at those around the `tips`."""

    def __init__(self, domain: Domain, shaft: Probes, tips: Probes) -> None:
        self._tips = tips
        self._names = [_materials_at(domain, probes) for probes in (shaft, tips)]
        self._materials = domain.case.materials
        along, under = ([self._materials[name] for name in names] for names in self._names)
        self._fixed = np.array([soil.pile_shaft or 0.0 for soil in along])
        self._beta = np.array([_beta(soil) for soil in along])
        at_rest = np.maximum(shaft.read(domain.soil.at_rest.stress[:, 1]), 0.0)
        self._preconsolidation = np.array(
            [
                soil.preconsolidation(stress) if isinstance(soil, Clay) and soil.pile_beta is None else 0.0
                for soil, stress in zip(along, at_rest, strict=True)
            ]
        )
        self._base_terms = np.array([_base_terms(soil) for soil in under]).T
        self.tip_nu = np.array([soil.nu for soil in under])

    def shaft(self, vertical: Floats) -> Floats:
        """Under this effective stress at each spring, kPa. An assumed beta grows with the root of OCR."""
        return self._fixed + self._beta * np.sqrt(vertical * np.maximum(vertical, self._preconsolidation))

    def tip_stress(self, points: Points) -> Floats:
        """The vertical effective stress at each place around the tips, kPa."""
        return np.maximum(self._tips.read(points.stress[:, 1]), 0.0)

    def base(self, points: Points, strength: Floats, when_driven: Floats) -> Floats:
        """Under the tips, kPa, where the soil's `points` have this undrained `strength`.

        Nq takes at most the `tip_stress` when the piles were driven, or they would confine themselves.
        """
        fixed, Nc, Nq = self._base_terms
        su = np.maximum(self._tips.read(strength), 0.0)
        return np.asarray(fixed + Nq * np.minimum(self.tip_stress(points), when_driven) + Nc * su)

    def assumptions(self) -> Iterator[str]:
        """Each resistance that the case does not give, in words."""
        for name in dict.fromkeys(self._names[0]):
            soil = self._materials[name]
            if isinstance(soil, Elastic) and soil.pile_beta is None and soil.pile_shaft is None:
                yield f"no shaft friction in {name}, which is elastic"
            elif soil.pile_beta is None and soil.pile_shaft is None:
                growth = " times the root of OCR" if isinstance(soil, Clay) else ""
                yield f"pile_beta = {_beta(soil):.2f}{growth} in {name} (Burland 1973)"
        for name in dict.fromkeys(self._names[1]):
            if isinstance(soil := self._materials[name], Elastic) and soil.pile_base is None:
                yield f"pile_base = 0 in {name}, which is elastic and lies near the tips"
            elif soil.pile_base is None:
                fixed, Nc, Nq = _base_terms(soil)
                parts = {"9 su": Nc, f"{Nq:.1f} times the effective stress": Nq, "9 c": fixed}
                yield f"pile_base = {' plus '.join(text for text, used in parts.items() if used)} in {name}"


def _materials_at(domain: Domain, probes: Probes) -> list[str]:
    mesh = domain.mesh
    return [mesh.regions[region].material for region in mesh.region_of_cell[probes.cells]]


def _beta(soil: Material) -> float:
    """As given, or Burland's (1 - sin phi) tan phi."""
    if soil.pile_beta is not None or soil.pile_shaft is not None:
        return soil.pile_beta or 0.0
    if isinstance(soil, Clay):
        phi = math.asin(3 * soil.M / (6 + soil.M))
    else:
        phi = math.radians(soil.phi) if isinstance(soil, MohrCoulomb) else 0.0
    return (1 - math.sin(phi)) * math.tan(phi)


def _base_terms(soil: Material) -> tuple[float, float, float]:
    """The resistance is the first, plus the second times su, plus the third times the effective stress."""
    if soil.pile_base is not None:
        return soil.pile_base, 0.0, 0.0
    if isinstance(soil, MohrCoulomb):
        return DEEP_NC * soil.c, 0.0, float(surcharge_factor(math.radians(soil.phi))) if soil.phi else 0.0
    return 0.0, DEEP_NC if isinstance(soil, Clay) else 0.0, 0.0
