"""All that is needed to go on from a converged step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import Points
from softsettle.fem.schedule import History


class Release(NamedTuple):
    """Nodal forces that stand in for what a stage changed, and fade as `progress` runs from 0 to 1."""

    forces: Floats
    progress: History


@dataclass(frozen=True, eq=False)
class State:
    """Its arrays are never written to, so states may share them."""

    day: float
    regions: frozenset[int]
    """The regions of the mesh that are in place."""
    unknowns: Floats
    points: Points
    strain: Floats
    """Per original volume, so that its volume part is the fall of void ratio over 1 + e0."""
    cell_forces: Floats
    """With updated geometry: the forces that each cell has built up on its nodes."""
    squeezed: Floats
    """Per node: the volume that the soil around it has lost, m3/m."""
    birth_volume: Floats
    raised: Floats
    """Per node: how far above the mesh it was placed, to make up for settlement."""
    releases: tuple[Release, ...] = ()
    cast: Floats | None = None
    """The unknowns on the day when the beam was cast."""
    step: float = 0.0
    """The length of the step that led here, days."""
    pressure: float = 0.0
    peak_pressure: float = 0.0
    """The root mean square of the excess pressure, and the largest that it has been."""

    @property
    def compression(self) -> Floats:
        return self.strain[:, 0] + self.strain[:, 1]

    @property
    def sideways_strain(self) -> Floats:
        """The shear and spreading that one-dimensional compression does not have."""
        return np.hypot(2 * self.strain[:, 0], self.strain[:, 3])
