"""The named fields of a result, on any day."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.errors import InputError
from softsettle.mesh.chords import cells_in_place
from softsettle.mesh.mesh import Mesh
from softsettle.results.frame import FieldHistory, Frame

_SAME_DAY = 1e-9


@dataclass(frozen=True)
class Field:
    """A scalar with one value per node, or per cell."""

    name: str
    title: str
    unit: str
    on_nodes: bool
    of: Callable[[Frame], Floats]

    @property
    def label(self) -> str:
        """The title with its unit, for an axis or a colour bar."""
        return f"{self.title} ({self.unit})" if self.unit else self.title


FIELDS = {
    field.name: field
    for field in (
        Field("settlement", "Settlement", "m", True, lambda frame: 0 - frame.displacement[:, 1]),
        Field("horizontal", "Horizontal movement", "m", True, lambda frame: frame.displacement[:, 0]),
        Field("excess_pressure", "Excess pore pressure", "kPa", True, lambda frame: frame.excess_pressure),
        Field("vertical_stress", "Vertical effective stress", "kPa", False, lambda frame: frame.stress[:, 1]),
        Field("horizontal_stress", "Horizontal effective stress", "kPa", False, lambda f: f.stress[:, 0]),
        Field("out_of_plane_stress", "Out-of-plane effective stress", "kPa", False, lambda f: f.stress[:, 2]),
        Field("shear_stress", "Shear stress", "kPa", False, lambda frame: frame.stress[:, 3]),
        Field("volume_strain", "Volume strain", "", False, lambda frame: frame.volume_strain),
        Field("plastic_strain", "Plastic shear strain", "", False, lambda frame: frame.plastic_strain),
        Field("undrained_strength", "Undrained strength", "kPa", False, lambda f: f.undrained_strength),
    )
}


def materials(mesh: Mesh) -> tuple[list[str], Ints]:
    """The names of the mesh's materials, and for each cell the index of its own."""
    names = list(dict.fromkeys(region.material for region in mesh.regions))
    return names, np.array([names.index(region.material) for region in mesh.regions])[mesh.region_of_cell]


def ground_cells(mesh: Mesh) -> Flags:
    """The cells of the original ground, as against fills, less those that are ever dug."""
    return mesh.cells_where(lambda region: region.fill is None and not region.removed)


def most_settled_node(mesh: Mesh, frame: Frame) -> int:
    """The node of the original ground that has gone down furthest.

    Fills are left out, since how far one has sunk depends on when it was placed.
    """
    nodes = np.flatnonzero(np.bincount(mesh.cells[ground_cells(mesh)].ravel()))
    return int(nodes[frame.displacement[nodes, 1].argmin()])


def nodes_in_place(mesh: Mesh, active: Flags) -> Flags:
    """Per node: whether it belongs to one of the `active` cells."""
    used = np.zeros(len(mesh.nodes), dtype=bool)
    used[mesh.cells[active]] = True
    return used


def frame_on(result: FieldHistory, day: float | None = None) -> Frame:
    """The fields on `day`, by default the last; between stored frames they are interpolated linearly.

    On a day with a sudden change, this is the state after it.
    """
    if not result.frames:
        raise InputError("the analysis stopped before it had any fields to show")
    days = [frame.day for frame in result.frames]
    if day is None:
        return result.frames[-1]
    slack = _SAME_DAY * days[-1]
    if not days[0] - slack <= day <= days[-1] + slack:
        ending = ", when the analysis stopped" if result.stopped else ""
        raise InputError(
            f"day {day:g} is outside the results; give a day from {days[0]:g} to {days[-1]:g}{ending}"
        )
    before = bisect_right(days, day + slack) - 1
    if day - days[before] <= slack:
        return result.frames[before]
    return _between(result.mesh, result.frames[before], result.frames[before + 1], day)


def _between(mesh: Mesh, before: Frame, after: Frame, day: float) -> Frame:
    share = (day - before.day) / (after.day - before.day)
    nodes = nodes_in_place(mesh, before.active), nodes_in_place(mesh, after.active)
    cells = before.active, after.active

    def blend(name: str, present: tuple[Flags, Flags]) -> Floats:
        """What is absent counts as zero, since a fill comes and goes free of stress."""
        first = np.where(present[0], getattr(before, name).T, 0.0).T
        last = np.where(present[1], getattr(after, name).T, 0.0).T
        return first + share * (last - first)

    return Frame(
        day=day,
        active=cells_in_place(mesh, day) & (before.active | after.active),
        displacement=_displacement_between(mesh, before.displacement, after.displacement, nodes, share),
        excess_pressure=blend("excess_pressure", nodes),
        stress=blend("stress", cells),
        volume_strain=blend("volume_strain", cells),
        plastic_strain=blend("plastic_strain", cells),
        undrained_strength=blend("undrained_strength", cells),
        composite_stress=None if before.composite_stress is None else blend("composite_stress", cells),
    )


def _displacement_between(
    mesh: Mesh, first: Floats, last: Floats, present: tuple[Flags, Flags], share: float
) -> Floats:
    """A node that is in one frame only rides on the nearest node that is in both."""
    change = last - first
    riders, carriers = np.flatnonzero(present[0] ^ present[1]), np.flatnonzero(present[0] & present[1])
    if len(riders):
        from scipy.spatial import KDTree

        change[riders] = change[carriers[KDTree(mesh.nodes[carriers]).query(mesh.nodes[riders])[1]]]
    return np.where(present[0][:, None], first + share * change, last - (1 - share) * change)


def is_dug(mesh: Mesh) -> bool:
    """Whether any of the mesh is ever dug out."""
    return any(region.excavation is not None for region in mesh.regions)
