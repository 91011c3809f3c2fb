"""The one beam that stands for the building in the analysis of the ground."""

from __future__ import annotations

from softsettle.case.building import Building


def stiffness_per_metre(building: Building) -> tuple[float, float]:
    """EA (kN/m) and EI (kN m2/m) of the equivalent beam, per metre out of the plane."""
    beam = building.beam
    return beam.E * beam.area / beam.spacing, beam.E * beam.second_moment / beam.spacing
