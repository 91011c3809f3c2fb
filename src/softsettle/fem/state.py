"""All that is needed to go on from a converged step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import NORMAL, Points
from softsettle.fem.elements import by_node
from softsettle.fem.history import History


class Release(NamedTuple):
    """Forces that stand in for what a stage changed, and fade as `progress` runs from 0 to 1."""

    forces: Floats
    progress: History


@dataclass(frozen=True, eq=False)
class State:
    """Its arrays are never written to, so states may share them."""

    day: float
    regions: frozenset[int]
    """The regions of the mesh that are in place."""
    unknowns: Floats
    """Those of the mesh's nodes, then those that contributions own."""
    points: Points
    strain: Floats
    """Per original volume, so that its volume part is the fall of void ratio over 1 + e0."""
    cell_forces: Floats
    """With updated geometry: the forces that each cell has built up on its nodes."""
    volume_change: Floats
    """Per node: the volume that the soil around it has lost, m3/m."""
    birth_volume: Floats
    raised: Floats
    """Per node: how far above the mesh it was placed, to make up for settlement."""
    releases: tuple[Release, ...] = ()
    kept: Mapping[str, Any] = field(default_factory=dict)
    """The state of each contribution that has arrived, by name, in the order of arrival."""
    gone: frozenset[str] = frozenset()
    levels_found: Mapping[str, Floats] = field(default_factory=dict)
    """With updated geometry: the elevation of each node, m, as each contribution found it on arrival."""
    datum: Floats | None = None
    """The unknowns on the day when a contribution arrived that `feels_small_differences`."""
    step: float = 0.0
    """The length of the step that led here, days."""
    pressure: float = 0.0
    peak_pressure: float = 0.0
    """The root mean square of the excess pressure, and the largest that it has been."""
    composite_stress: Floats | None = None
    """The `stress`, where the ground has composites. `points` then holds that of their soil alone."""

    @property
    def stress(self) -> Floats:
        """Per point, the effective stress with which the ground carries its load, kPa."""
        return self.points.stress if self.composite_stress is None else self.composite_stress

    @property
    def nodal(self) -> Floats:
        """Per mesh node: x and y displacement, m, and excess pressure, kPa."""
        return by_node(self.unknowns, len(self.raised))

    @cached_property
    def compression(self) -> Floats:
        """Per point, the volume strain."""
        return np.asarray(self.strain.dot(NORMAL))

    @property
    def sideways_strain(self) -> Floats:
        """The shear and spreading that one-dimensional compression does not have."""
        across, _, around, shear = self.strain.T
        return np.asarray(np.sqrt(4 * (across**2 + around * (across + around)) + shear**2))
