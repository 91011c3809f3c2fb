"""Sheets of geotextile or geogrid in or under a fill."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from softsettle.arrays import Floats
from softsettle.case.work import Work
from softsettle.io.schema import Day, Extent, Name, Table
from softsettle.io.units import Degrees, Length, measured_in

MAX_SHEETS = 50
LOOSE_END = 0.05
"""How far an end may stick out of a slope, m, so that its x may be rounded."""

Tension = Annotated[float, measured_in("kN/m"), Field(ge=0)]


class Sheet(Table):
    """Where a level sheet lies, m, and the angle of `friction` between it and the soil, degrees."""

    x: Extent
    level: Length
    friction: Degrees = Field(gt=0, lt=90)

    @property
    def grip(self) -> float:
        """The shear that its two faces can take together, over the effective stress on them."""
        return 2 * math.tan(math.radians(self.friction))

    def test_points(self) -> Floats:
        """The x at which to test that it lies in the ground."""
        loose = min(LOOSE_END, (self.x[1] - self.x[0]) / 4)
        return np.linspace(self.x[0] + loose, self.x[1] - loose, 101)


class Reinforcement(Sheet, Work):
    """A sheet laid on `day`. Its tension is `stiffness` times its strain, up to `strength`; both are kN/m."""

    name: Name
    day: Day = 0.0
    stiffness: Tension
    strength: Tension


FIELD = tuple[Reinforcement, ...], Field(default=(), max_length=MAX_SHEETS)
