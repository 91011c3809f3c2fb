"""Integrals over the elements of Biot's equations, as compiled loops.

Unknowns are rows of x displacement, y displacement and excess pressure, one row per node.
With stress and strain positive in compression, strain = -B u, and

    forces:         integral of B' (stress + pressure) - N weight
    volume change:  integral of Np (volume strain)
    outflow:        integral of grad Np . conductivity grad p + Np (sink p + suction)

They are per metre out of the plane or, with axial symmetry, per radian; `hoop` holds what that adds.
The loops take the four points of a cell at once. Their indices are unsigned, to spare a test of the sign.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from softsettle.arrays import Floats, Ints
from softsettle.fem import hoop
from softsettle.fem.shapes import DERIVATIVES, POINTS_PER_CELL, VALUES
from softsettle.kernel import kernel
from softsettle.kernel.vectors.quartets import along, down, fourfold, put_along, put_down, total

X, Y, PRESSURE = range(3)
UNKNOWNS_PER_NODE = 3

# Columns of a point's `flow`: conductivities k/9.81, the drains' sink, and that sink times their vacuum.
HORIZONTAL, VERTICAL, SINK, SUCTION = range(4)


class Cells(NamedTuple):
    """All cells of a mesh, and the indices of those in place. If `axial`, x is the radius."""

    nodes: Ints
    kind: Ints
    live: Ints
    axial: bool = False


class Geometry(NamedTuple):
    """The geometry at each integration point. `level` and `height` are those of its quarter of the cell."""

    gradients: Floats
    """The gradients of the shape functions, by cell, function, axis and the cell's point."""
    volume: Floats
    level: Floats
    height: Floats
    radius: Floats | None = None
    """The distance from the axis, given only with axial symmetry. `volume` is then the area times this."""

    def area_of(self, volume: Floats) -> Floats:
        """Per point, the area in the section that has this volume, m2."""
        return volume if self.radius is None else volume / self.radius

    def share_below(self, elevation: Floats | float) -> Floats:
        """Per point, the share of its volume that lies under a level."""
        share = (elevation - self.level) / self.height + 0.5
        return share.clip(0.0, 1.0, out=share)


def unknown(nodes: Ints, kind: ArrayLike) -> Ints:
    """The places of the nodes' X, Y or PRESSURE in the vector of all unknowns."""
    return UNKNOWNS_PER_NODE * nodes + np.asarray(kind)


def by_node(vector: np.ndarray, nodes: int) -> np.ndarray:
    """A view of the part of a vector that belongs to the mesh's `nodes`, with one row for each."""
    return vector[: UNKNOWNS_PER_NODE * nodes].reshape(nodes, UNKNOWNS_PER_NODE)


def by_component(factors: Floats) -> Floats:
    """Each point's factor once for each component of its strain: NumPy is slow to broadcast along four."""
    return np.repeat(factors, 4).reshape(-1, 4)


def geometry_of(cells: Cells, positions: Floats) -> Geometry:
    """Measure the live cells, with their nodes at `positions`, m."""
    count = POINTS_PER_CELL * len(cells.nodes)
    gradients = np.zeros((len(cells.nodes), 12, 2, POINTS_PER_CELL))
    geometry = Geometry(gradients, np.ones(count), np.zeros(count), np.ones(count))
    _measure(*cells[:3], VALUES, DERIVATIVES, positions, *geometry[:4])
    np.sqrt(geometry.height, out=geometry.height)
    if not cells.axial:
        return geometry
    radius = at_points(cells, positions[:, X])
    return geometry._replace(volume=geometry.volume * radius, radius=radius)


def at_points(cells: Cells, nodal: Floats) -> Floats:
    """Interpolate one value per node to the integration points of all cells."""
    return _interpolated(cells, 0, 8, nodal)


def pressure_at_points(cells: Cells, unknowns: Floats) -> Floats:
    """The excess pressure, kPa, at the integration points of all cells."""
    return _interpolated(cells, 8, 4, unknowns[:, PRESSURE])


def deform(cells: Cells, geometry: Geometry, change: Floats, strain: Floats) -> Floats:
    """Write the `strain` of the live cells' points, and give the volume lost from around each node."""
    volume_change = np.zeros(len(change))
    _strain(*cells[:3], VALUES, geometry.gradients, geometry.volume, change, strain, volume_change)
    if geometry.radius is not None:
        hoop.add_strain(*cells[:3], VALUES, geometry.radius, geometry.volume, change, strain, volume_change)
    return volume_change


def forces_per_cell(cells: Cells, geometry: Geometry, stress: Floats, pressure: Floats) -> Floats:
    """By cell, node and direction: the forces of the total stress, in the live cells."""
    apart = cells._replace(nodes=np.arange(cells.nodes.size).reshape(-1, 8))  # so that they share no node
    forces, stress = np.zeros((cells.nodes.size, 2)), stress.copy()
    for normal in stress.T[:3]:
        normal += pressure
    no_flow = np.zeros(stress.shape, order="F")  # so no pressure is read, and no water is added up
    add_forces(apart, geometry, forces, stress, no_flow[:, 0], no_flow, 0.0, forces)
    return forces.reshape(-1, 8, 2)


def add_forces(
    cells: Cells,
    geometry: Geometry,
    unknowns: Floats,
    stress: Floats,
    weight: Floats,
    flow: Floats,
    days: float,
    nodal: Floats,
) -> None:
    """Add the soil's forces to the rows of `nodal`, and take from their water what leaves in those `days`."""
    shape = (*cells[:3], VALUES, geometry.gradients, geometry.volume)
    _forces(*shape, unknowns, stress, weight, flow, days, nodal)
    if geometry.radius is not None:
        rings = (VALUES, geometry.radius, geometry.volume)
        hoop.add_forces(*cells[:3], *rings, unknowns, stress, flow[:, VERTICAL], nodal)


def _interpolated(cells: Cells, first: int, count: int, nodal: Floats) -> Floats:
    """Interpolate to the integration points with `count` shape functions, starting from the `first`."""
    values = np.empty(POINTS_PER_CELL * len(cells.nodes))
    _interpolate(cells.nodes, cells.kind, VALUES, first, count, np.array(nodal, dtype=float), values)
    return values


@kernel
def _measure(
    nodes: Ints,
    kind: Ints,
    live: Ints,
    values: Floats,
    derivatives: Floats,
    positions: Floats,
    gradients: Floats,
    volume: Floats,
    level: Floats,
    height_squared: Floats,
) -> None:
    for cell in live:
        here, k, points = np.uint64(cell), kind[cell], (4 * cell,)
        x_xi = x_eta = y_xi = y_eta = y_here = fourfold(0.0)
        for a in range(8):
            node = np.uint64(nodes[here, a])
            x, y = positions[node, X], positions[node, Y]
            by_xi, by_eta = along(derivatives, (k, a, 0, 0)), along(derivatives, (k, a, 1, 0))
            x_xi, x_eta = x_xi + x * by_xi, x_eta + x * by_eta
            y_xi, y_eta = y_xi + y * by_xi, y_eta + y * by_eta
            y_here = y_here + y * along(values, (k, a, 0))
        jacobian = x_xi * y_eta - x_eta * y_xi
        inverse = 1.0 / jacobian
        for a in range(12):
            by_xi, by_eta = along(derivatives, (k, a, 0, 0)), along(derivatives, (k, a, 1, 0))
            put_along(gradients, (cell, a, X, 0), (by_xi * y_eta - by_eta * y_xi) * inverse)
            put_along(gradients, (cell, a, Y, 0), (by_eta * x_xi - by_xi * x_eta) * inverse)
        mean_level = total(y_here) / 4
        put_along(volume, points, jacobian)
        put_along(level, points, mean_level + (y_here - mean_level) * (np.sqrt(3) / 2))
        put_along(height_squared, points, y_xi * y_xi + y_eta * y_eta)


@kernel
def _interpolate(
    nodes: Ints, kind: Ints, values: Floats, first: int, count: int, nodal: Floats, at_points: Floats
) -> None:
    for cell in range(len(nodes)):
        value = fourfold(0.0)
        for a in range(count):
            value += nodal[np.uint64(nodes[cell, a])] * along(values, (kind[cell], first + a, 0))
        put_along(at_points, (4 * cell,), value)


@kernel
def _strain(
    nodes: Ints,
    kind: Ints,
    live: Ints,
    values: Floats,
    gradients: Floats,
    volume: Floats,
    change: Floats,
    strain: Floats,
    volume_change: Floats,
) -> None:
    for cell in live:
        here, point = np.uint64(cell), 4 * cell
        xx = yy = xy = fourfold(0.0)
        for a in range(8):
            node = np.uint64(nodes[here, a])
            u, v = change[node, X], change[node, Y]
            by_x, by_y = along(gradients, (cell, a, X, 0)), along(gradients, (cell, a, Y, 0))
            xx, yy, xy = xx - u * by_x, yy - v * by_y, xy - (u * by_y + v * by_x)
        put_down(strain, (point, 0), xx)
        put_down(strain, (point, 1), yy)
        put_down(strain, (point, 3), xy)
        lost = (xx + yy) * along(volume, (point,))
        for a in range(4):
            volume_change[np.uint64(nodes[here, a])] += total(along(values, (kind[here], 8 + a, 0)) * lost)


@kernel
def _forces(
    nodes: Ints,
    kind: Ints,
    live: Ints,
    values: Floats,
    gradients: Floats,
    volume: Floats,
    unknowns: Floats,
    stress: Floats,
    weight: Floats,
    flow: Floats,
    days: float,
    nodal: Floats,
) -> None:
    for cell in live:
        here, point = np.uint64(cell), 4 * cell
        k, size, load = kind[here], along(volume, (point,)), along(weight, (point,))
        p, p_x, p_y = fourfold(0.0), fourfold(0.0), fourfold(0.0)
        if total(down(flow, (point, VERTICAL))) > 0:
            for a in range(4):
                corner = unknowns[np.uint64(nodes[here, a]), PRESSURE]
                p += corner * along(values, (k, 8 + a, 0))
                p_x += corner * along(gradients, (cell, 8 + a, X, 0))
                p_y += corner * along(gradients, (cell, 8 + a, Y, 0))
            across = down(flow, (point, HORIZONTAL)) * p_x
            up = down(flow, (point, VERTICAL)) * p_y
            drained = down(flow, (point, SINK)) * p + down(flow, (point, SUCTION))
            for a in range(4):
                by_x, by_y = along(gradients, (cell, 8 + a, X, 0)), along(gradients, (cell, 8 + a, Y, 0))
                outflow = by_x * across + by_y * up + along(values, (k, 8 + a, 0)) * drained
                nodal[np.uint64(nodes[here, a]), PRESSURE] -= days * total(outflow * size)
        xx, yy = (down(stress, (point, 0)) + p) * size, (down(stress, (point, 1)) + p) * size
        xy = down(stress, (point, 3)) * size
        for a in range(8):
            node = np.uint64(nodes[here, a])
            by_x, by_y = along(gradients, (cell, a, X, 0)), along(gradients, (cell, a, Y, 0))
            nodal[node, X] += total(by_x * xx + by_y * xy)
            nodal[node, Y] += total(by_x * xy + by_y * yy - along(values, (k, a, 0)) * load)


@kernel
def add_matrices(
    kind: Ints,
    live: Ints,
    values: Floats,
    gradients: Floats,
    volume: Floats,
    tangent: Floats,
    buoyancy: Floats,
    flow: Floats,
    days: float,
    places: Ints,
    assembled: Floats,
) -> None:
    """Add each cell's [[K, -Q], [Q', days H]] to `assembled`, at its `places` by column and row."""
    for index, cell in enumerate(live):
        k, point, place = kind[cell], 4 * cell, places[index]
        size, pressures = along(volume, (point,)), 4 if total(down(flow, (point, VERTICAL))) > 0 else 0
        for column in range(16):
            b, axis = column // 2, column % 2
            normal = along(gradients, (cell, b, axis, 0)) * size
            shear = along(gradients, (cell, b, 1 - axis, 0)) * size
            xx = down(tangent, (point, 0, axis)) * normal + down(tangent, (point, 0, 3)) * shear
            yy = down(tangent, (point, 1, axis)) * normal + down(tangent, (point, 1, 3)) * shear
            xy = down(tangent, (point, 3, axis)) * normal + down(tangent, (point, 3, 3)) * shear
            lift = float(axis) * along(buoyancy, (point,)) * along(values, (k, b, 0))
            for a in range(8):
                by_x, by_y = along(gradients, (cell, a, X, 0)), along(gradients, (cell, a, Y, 0))
                assembled[np.uint32(place[column, 2 * a])] += total(by_x * xx + by_y * xy)
                upward = by_x * xy + by_y * yy + lift * along(values, (k, a, 0))
                assembled[np.uint32(place[column, 2 * a + 1])] += total(upward)
            for a in range(pressures):
                coupling = total(along(values, (k, 8 + a, 0)) * normal)
                assembled[np.uint32(place[column, 16 + a])] += coupling
                assembled[np.uint32(place[16 + a, column])] -= coupling
        for b in range(8, 8 + pressures):
            drained = down(flow, (point, SINK)) * along(values, (k, b, 0))
            across = down(flow, (point, HORIZONTAL)) * along(gradients, (cell, b, X, 0))
            up = down(flow, (point, VERTICAL)) * along(gradients, (cell, b, Y, 0))
            for a in range(8, 12):
                by_x, by_y = along(gradients, (cell, a, X, 0)), along(gradients, (cell, a, Y, 0))
                passing = by_x * across + by_y * up + along(values, (k, a, 0)) * drained
                assembled[np.uint32(place[8 + b, 8 + a])] += days * total(passing * size)
