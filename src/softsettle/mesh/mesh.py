"""The mesh that every stage and every design of a job shares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.wording.cautions import Caution


class Lift(NamedTuple):
    """A fill, by its index into `case.fills`, and its volume over that of the elements that it shares."""

    fill: int
    first_day: float
    last_day: float
    share: float


@dataclass(frozen=True)
class Region:
    """Elements of one material that come and go together: a layer or a fill, or part of one."""

    name: str
    material: str
    fill: int | None = None
    """Index into `case.fills`; None for the ground."""
    placed: tuple[float, float] | None = None
    removed: tuple[float, float] | None = None
    layer: int | None = None
    """Index into `ground.layers`; None for a fill, and in a mesh file for soil with no water of its own."""
    excavation: int | None = None
    """Index into `case.excavations`, of the one that removes it."""
    lifts: tuple[Lift, ...] = ()
    """The thin lifts that share its element row, if any do. `fill` is then the first of them."""

    @property
    def placings(self) -> tuple[Lift, ...]:
        """Its `lifts`, or else the one fill that it is; none for the ground."""
        return self.lifts or ((Lift(self.fill or 0, *self.placed, 1.0),) if self.placed else ())


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadratic elements, anticlockwise.

    A row of `cells` holds four corners, then the middles of the sides 0-1, 1-2, 2-3 and 3-0. A triangle is
    written [a, b, c, c, ab, bc, c, ca]. Where a fill takes the place of removed soil, each has its own
    elements on the same nodes.
    """

    nodes: Floats
    cells: Ints
    region_of_cell: Ints
    regions: tuple[Region, ...]
    base: Ints
    """Fixed nodes."""
    left: Ints
    right: Ints
    """Nodes on rollers. Every other outer face is the top, which drains."""
    warnings: tuple[Caution, ...] = ()
    """What the user should know about how an imported mesh was understood."""

    @property
    def is_triangle(self) -> Flags:
        """Per cell: whether its third and fourth corners are one node."""
        return self.cells[:, 2] == self.cells[:, 3]

    def cells_where(self, holds: Callable[[Region], object]) -> Flags:
        """Per cell: whether something `holds` of its region."""
        return np.array([bool(holds(region)) for region in self.regions])[self.region_of_cell]

    def materials_of(self, cells: Flags | Ints) -> list[str]:
        """The names of the materials of these cells, each once, in the order of the regions."""
        regions = np.unique(self.region_of_cell[cells])
        return list(dict.fromkeys(self.regions[index].material for index in regions))
