"""Integrals over the elements of Biot's equations, as compiled loops.

Unknowns are rows of x displacement, y displacement and excess pressure, one row per node.
With stress and strain positive in compression, strain = -B u, and

    forces:    integral of B' (stress + pressure) - N weight
    squeezed:  integral of Np (volume strain)
    outflow:   integral of grad Np . conductivity grad p + Np (sink p + suction)

They are per metre out of the plane or, with axial symmetry, per radian; `hoop` holds what that adds.
Indices in the loops of every iteration are unsigned, which spares a test for negative ones.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from softsettle.arrays import Floats, Ints
from softsettle.fem import hoop
from softsettle.fem.shapes import DERIVATIVES, POINTS_PER_CELL, VALUES
from softsettle.kernel import kernel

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
    """Per integration point. `level` and `height` are those of the quarter of its cell that it stands for."""

    gradients: Floats
    volume: Floats
    level: Floats
    height: Floats
    radius: Floats | None = None
    """With axial symmetry, where `volume` is the area times this."""

    def area_of(self, volume: Floats) -> Floats:
        """Per point, the area in the section that has this volume, m2."""
        return volume if self.radius is None else volume / self.radius

    def share_below(self, elevation: Floats | float) -> Floats:
        """Per point, the share of its volume that lies under a level."""
        return np.minimum(np.maximum((elevation - self.level) / self.height + 0.5, 0.0), 1.0)


def unknown(nodes: Ints, kind: ArrayLike) -> Ints:
    """The places of the nodes' X, Y or PRESSURE in the vector of all unknowns."""
    return UNKNOWNS_PER_NODE * nodes + np.asarray(kind)


def by_node(vector: np.ndarray, nodes: int) -> np.ndarray:
    """A view of the part of a vector that belongs to the mesh's `nodes`, with one row for each."""
    return vector[: UNKNOWNS_PER_NODE * nodes].reshape(nodes, UNKNOWNS_PER_NODE)


def geometry_of(cells: Cells, positions: Floats) -> Geometry:
    """Of the live cells, with their nodes at `positions`, m."""
    count = POINTS_PER_CELL * len(cells.nodes)
    geometry = Geometry(np.zeros((count, 12, 2)), np.ones(count), np.zeros(count), np.ones(count))
    _measure(*cells[:3], VALUES, DERIVATIVES, positions, *geometry[:4])
    if not cells.axial:
        return geometry
    radius = at_points(cells, positions[:, X])
    return geometry._replace(volume=geometry.volume * radius, radius=radius)


def at_points(cells: Cells, nodal: Floats) -> Floats:
    """Interpolate one value per node to the integration points of all cells."""
    values = np.empty(POINTS_PER_CELL * len(cells.nodes))
    _interpolate(cells.nodes, cells.kind, VALUES, np.ascontiguousarray(nodal, dtype=float), values)
    return values


def pressure_at_points(cells: Cells, unknowns: Floats) -> Floats:
    """The excess pressure, kPa, at the integration points of all cells."""
    return (unknowns[cells.nodes[:, :4], PRESSURE] @ VALUES[0, :, 8:].T).ravel()


def strain_of(cells: Cells, geometry: Geometry, change: Floats) -> tuple[Floats, Floats]:
    """Strain at the points, and the volume squeezed from around each node."""
    strain, squeezed = np.zeros((len(geometry.volume), 4)), np.zeros(len(change))
    _strain(*cells[:3], VALUES, geometry.gradients, geometry.volume, change, strain, squeezed)
    if geometry.radius is not None:
        hoop.add_strain(*cells[:3], VALUES, geometry.radius, geometry.volume, change, strain, squeezed)
    return strain, squeezed


def forces_per_cell(cells: Cells, geometry: Geometry, stress: Floats, pressure: Floats) -> Floats:
    """By cell, node and direction: the forces of the total stress, in the live cells."""
    total = stress.copy()
    for normal in total.T[:3]:
        normal += pressure
    apart = cells._replace(nodes=np.arange(cells.nodes.size, dtype=cells.nodes.dtype).reshape(-1, 8))
    unknowns, weight = np.zeros((cells.nodes.size, UNKNOWNS_PER_NODE)), np.zeros(len(total))
    forces = forces_and_outflow(apart, geometry, unknowns, total, weight, np.zeros(total.shape))
    return forces[:, :PRESSURE].reshape(-1, 8, 2).copy()


def forces_and_outflow(
    cells: Cells, geometry: Geometry, unknowns: Floats, stress: Floats, weight: Floats, flow: Floats
) -> Floats:
    """Per node: the forces of the soil on it, and in the pressure column the water that leaves per day."""
    nodal = np.zeros(unknowns.shape)
    shape = (*cells[:3], VALUES, geometry.gradients, geometry.volume)
    _forces(*shape, unknowns, stress, weight, flow, np.empty((12, 2)), nodal)
    if geometry.radius is not None:
        rings = (VALUES, geometry.radius, geometry.volume)
        hoop.add_forces(*cells[:3], *rings, unknowns, stress, flow[:, VERTICAL], nodal)
    return nodal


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
    height: Floats,
) -> None:
    for cell in live:
        k, mean_level = kind[cell], 0.0
        for g in range(4):
            point = 4 * cell + g
            x_xi = x_eta = y_xi = y_eta = y_here = 0.0
            for a in range(8):
                x, y = positions[nodes[cell, a], 0], positions[nodes[cell, a], 1]
                x_xi, x_eta = x_xi + x * derivatives[k, g, a, 0], x_eta + x * derivatives[k, g, a, 1]
                y_xi, y_eta = y_xi + y * derivatives[k, g, a, 0], y_eta + y * derivatives[k, g, a, 1]
                y_here += y * values[k, g, a]
            jacobian = x_xi * y_eta - x_eta * y_xi
            for a in range(12):
                by_xi, by_eta = derivatives[k, g, a, 0] / jacobian, derivatives[k, g, a, 1] / jacobian
                gradients[point, a, 0] = by_xi * y_eta - by_eta * y_xi
                gradients[point, a, 1] = by_eta * x_xi - by_xi * x_eta
            volume[point], level[point], height[point] = jacobian, y_here, math.sqrt(y_xi**2 + y_eta**2)
            mean_level += y_here / 4
        for point in range(4 * cell, 4 * cell + 4):
            level[point] = mean_level + (level[point] - mean_level) * math.sqrt(3) / 2


@kernel
def _interpolate(nodes: Ints, kind: Ints, values: Floats, nodal: Floats, at_points: Floats) -> None:
    for cell in range(len(nodes)):
        k = np.uint64(kind[cell])
        for g in range(4):
            total = 0.0
            for a in range(8):
                total += values[k, g, a] * nodal[np.uint64(nodes[cell, a])]
            at_points[4 * cell + g] = total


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
    squeezed: Floats,
) -> None:
    for cell in live:
        here, k = np.uint64(cell), np.uint64(kind[cell])
        for g in range(4):
            point = np.uint64(4 * cell + g)
            u_x = u_y = v_x = v_y = 0.0
            for a in range(8):
                node = np.uint64(nodes[here, a])
                u, v = change[node, X], change[node, Y]
                u_x, u_y = u_x + u * gradients[point, a, 0], u_y + u * gradients[point, a, 1]
                v_x, v_y = v_x + v * gradients[point, a, 0], v_y + v * gradients[point, a, 1]
            strain[point, 0], strain[point, 1], strain[point, 3] = -u_x, -v_y, -u_y - v_x
            swell = (u_x + v_y) * volume[point]
            for a in range(4):
                squeezed[np.uint64(nodes[here, a])] -= values[k, g, 8 + a] * swell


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
    sums: Floats,
    nodal: Floats,
) -> None:
    for cell in live:
        here, k = np.uint64(cell), np.uint64(kind[cell])
        for a in range(12):
            sums[a, 0] = sums[a, 1] = 0.0
        for g in range(4):
            point = np.uint64(4 * cell + g)
            size, load = volume[point], weight[point]
            p = p_x = p_y = 0.0
            if flow[point, VERTICAL] > 0:
                for a in range(4):
                    corner = unknowns[np.uint64(nodes[here, a]), PRESSURE]
                    p += corner * values[k, g, 8 + a]
                    p_x += corner * gradients[point, 8 + a, 0]
                    p_y += corner * gradients[point, 8 + a, 1]
            xx, yy, xy = (stress[point, 0] + p) * size, (stress[point, 1] + p) * size, stress[point, 3] * size
            for a in range(8):
                by_x, by_y = gradients[point, a, 0], gradients[point, a, 1]
                sums[a, X] += by_x * xx + by_y * xy
                sums[a, Y] += by_x * xy + by_y * yy - values[k, g, a] * load
            across, up = flow[point, HORIZONTAL] * p_x * size, flow[point, VERTICAL] * p_y * size
            drained = (flow[point, SINK] * p + flow[point, SUCTION]) * size
            for a in range(8, 12):
                sums[a, 0] += (
                    gradients[point, a, 0] * across + gradients[point, a, 1] * up + values[k, g, a] * drained
                )
        for a in range(8):
            nodal[np.uint64(nodes[here, a]), X] += sums[a, X]
            nodal[np.uint64(nodes[here, a]), Y] += sums[a, Y]
        for a in range(4):
            nodal[np.uint64(nodes[here, a]), PRESSURE] += sums[8 + a, 0]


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
    block: Floats,
    assembled: Floats,
) -> None:
    """Add each cell's [[K, -Q], [Q', days H]] to `assembled`, at its `places` by column and row."""
    for index, cell in enumerate(live):
        k = kind[cell]
        for column in range(20):
            for row in range(20):
                block[column, row] = 0.0
        for g in range(4):
            point = 4 * cell + g
            size = volume[point]
            for column in range(16):
                b, axis = column // 2, column % 2
                normal, shear = gradients[point, b, axis] * size, gradients[point, b, 1 - axis] * size
                xx = tangent[point, 0, axis] * normal + tangent[point, 0, 3] * shear
                yy = tangent[point, 1, axis] * normal + tangent[point, 1, 3] * shear
                xy = tangent[point, 3, axis] * normal + tangent[point, 3, 3] * shear
                lift = axis * buoyancy[point] * values[k, g, b]
                for a in range(8):
                    by_x, by_y = gradients[point, a, 0], gradients[point, a, 1]
                    block[column, 2 * a] += by_x * xx + by_y * xy
                    block[column, 2 * a + 1] += by_x * xy + by_y * yy + lift * values[k, g, a]
                for a in range(4 if flow[point, VERTICAL] > 0 else 0):
                    block[column, 16 + a] += values[k, g, 8 + a] * normal
                    block[16 + a, column] -= values[k, g, 8 + a] * normal
            for b in range(8, 12):
                for a in range(8, 12):
                    passing = flow[point, SINK] * values[k, g, a] * values[k, g, b]
                    passing += flow[point, HORIZONTAL] * gradients[point, a, 0] * gradients[point, b, 0]
                    passing += flow[point, VERTICAL] * gradients[point, a, 1] * gradients[point, b, 1]
                    block[8 + b, 8 + a] += days * size * passing
        for column in range(20):
            for row in range(20):
                assembled[places[index, column, row]] += block[column, row]
