"""The building's equivalent beam, along the nodes at its level."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.errors import InputError
from softsettle.fem.domain import Domain, GroundInPlace
from softsettle.fem.elements import X, Y, unknown
from softsettle.fem.equations import Tangent
from softsettle.fem.springs import LinearElements
from softsettle.fem.trimming import under_trimmed_tops
from softsettle.mesh.outline import nearest
from softsettle.structure.beam import BENDING, element_stiffness
from softsettle.structure.equivalent import stiffness_per_metre
from softsettle.works.building.table import Building
from softsettle.works.piles.beams import Cap

ON_THE_LINE = 2e-3  # m
SHORTEST_ELEMENT = 0.02  # m


def subgrade_modulus(building: Building, domain: Domain, load: float) -> float:
    """The stiffness of the elastic ground under the building, kPa/m, once that carries `load` kPa more."""
    return 1 / (domain.compressibility(load) * min(domain.depth, building.length))


def stiff_length(building: Building, subgrade: float) -> float:
    """How far from its end a force on that end presses the beam down, m (Hetenyi 1946)."""
    return float(np.pi / 2 * (4 * stiffness_per_metre(building)[1] / subgrade) ** 0.25)


def beam_nodes(building: Building, ground: GroundInPlace) -> Ints:
    """The nodes under the beam, left to right: corner, middle, corner and so on."""
    mesh, edges = ground.domain.mesh, ground.sides.T
    x, y = mesh.nodes[edges].transpose(2, 0, 1)
    left, right = building.x
    on_line = (np.abs(y - building.level) < ON_THE_LINE).all(axis=1) & (x[:, 1] > left) & (x[:, 1] < right)
    on_line &= ~np.isin(edges[:, 1], under_trimmed_tops(ground))
    edges = edges[on_line & (edges[:, 0] != edges[:, 2])]
    nodes = np.unique(edges)
    unbroken = len(nodes) == 2 * len(np.unique(edges[:, 1])) + 1
    if not unbroken or abs(np.ptp(mesh.nodes[nodes, 0]) / (right - left) - 1) > 0.01:
        raise InputError(
            f"building.level = {building.level:g}: on day {building.day:g} no line of the mesh runs at that "
            f"level from x = {left:g} to {right:g}; put the building on or in the ground, with nodes at "
            "both of its ends"
        )
    return nodes[np.argsort(mesh.nodes[nodes, 0])]


class Beam:
    """Per metre out of the plane. Its own unknowns are numbered from `first`.

    It has a node over each of the ground's, and if it rests or has real piles, one at each of the `heads` and
    more between. If it is bonded, it shares the displacements of the ground's nodes.
    """

    def __init__(self, building: Building, ground: GroundInPlace, first: int, heads: Floats) -> None:
        mesh = ground.domain.mesh
        self.nodes = nodes = beam_nodes(building, ground)
        """The nodes of the ground that lie under it."""
        self._ground_x = ground_x = mesh.nodes[nodes, 0]
        self._is_fine = building.rests or building.has_real_piles
        self.x = x = _with_heads(ground_x, heads) if self._is_fine else ground_x
        self._over_ground, self._at_heads = nearest(x, ground_x), nearest(x, heads)

        owns_rise = np.ones(len(x), dtype=bool)
        owns_rise[self._over_ground] = building.rests
        self.ground_rise, self.ground_across = unknown(nodes, Y), unknown(nodes, X)
        self.rotation, self.rise = first + np.arange(len(x)), np.zeros(len(x), dtype=int)
        self.rise[self._over_ground] = self.ground_rise
        self.rise[owns_rise] = first + len(x) + np.arange(owns_rise.sum())
        self.heads, self.over_ground = self.rise[self._at_heads], self.rise[self._over_ground]
        beside = nodes[nearest(ground_x, x)]
        self.beside = np.append(beside, beside[owns_rise])
        """For each own unknown: the rotations, the rises and, if it rests, the horizontal movements."""
        self.across = self.ground_across
        if building.rests:
            self.across = first + len(self.beside) + np.arange(len(nodes))
            self.beside = np.append(self.beside, nodes)
        self._heads_are_fixed = building.piles is not None and building.piles.head == "fixed"
        turning = self.rotation[self._at_heads] if self._heads_are_fixed else None
        self.cap = Cap(self.across[nearest(ground_x, heads)], turning)
        """The beam hardly stretches, so a head moves sideways with the nearest of its nodes that can."""

        axial, self.rigidity = stiffness_per_metre(building)
        bent = np.column_stack([self.rise[:-1], self.rotation[:-1], self.rise[1:], self.rotation[1:]])
        bending = element_stiffness(np.diff(x), axial, self.rigidity)[:, BENDING][:, :, BENDING]
        self._bends = LinearElements(bent, bending)
        self.bars = LinearElements.bars(self.across[:-1], self.across[1:], axial / np.diff(ground_x))
        self.couplings = [self._bends.unknowns, self.bars.unknowns]
        # Shared as the soil's sides share a pressure, so that an even load alone bends nothing.
        sides = np.diff(ground_x[::2])
        self.widths = np.zeros(len(nodes))
        """The length of beam, m, that each of the ground's nodes stands for."""
        self.widths[1::2] = 2 / 3 * sides
        self.widths[::2] = (np.append(sides, 0) + np.append(0, sides)) / 6
        side = np.searchsorted(ground_x[2:-1:2], x)
        reach = np.minimum(x - ground_x[2 * side], ground_x[2 * side + 2] - x)
        self._middles = self._over_ground[2 * side + 1]
        self._lost_lever = reach * (sides[side] / 6 - reach / 2) / self.widths[2 * side + 1]
        """Per node, m: the moment that is lost, over the force on the middle of its side."""

    def add_forces(self, unknowns: Floats, cast: Floats, forces: Floats) -> None:
        """Its resistance, when all unknowns have moved from those with which it was `cast`."""
        self._bends.add_forces(unknowns, cast, forces)
        self.bars.add_forces(unknowns, cast, forces)

    def add_tangent(self, tangent: Tangent) -> None:
        """Add its stiffness in bending and along its length, which never changes."""
        self._bends.add_tangent(tangent)
        self.bars.add_tangent(tangent)

    def shape(self, moved: Floats, on_heads: Floats) -> Floats:
        """Rows of settlement, m; movement to the right, m; d(settlement)/dx; sagging curvature, 1/m.

        `on_heads` is the force with which each row of piles holds it up, kN/m.
        """
        forces = self._bends.end_forces(moved)
        moment = np.append(-forces[:, 1], forces[-1, 3])
        lost = self._lumping_error(forces, on_heads) if self._is_fine else 0.0
        moment += lost
        if self._heads_are_fixed:  # the moment jumps at each head, and the larger side counts
            from_the_left = np.append(-forces[0, 1], forces[:, 3]) + lost
            moment = np.where(np.abs(from_the_left) > np.abs(moment), from_the_left, moment)
        across = np.interp(self.x, self._ground_x, moved[self.across])
        return np.array([0 - moved[self.rise], across, 0 - moved[self.rotation], moment / self.rigidity])

    def _lumping_error(self, forces: Floats, on_heads: Floats) -> Floats:
        """The moment that is lost by gathering the net load at the three nodes of each side."""
        downward = np.bincount(self._at_heads, on_heads, len(self.x)).astype(float)
        downward[:-1] -= forces[:, 0]
        downward[1:] -= forces[:, 2]
        return np.asarray(downward[self._middles] * self._lost_lever)


def _with_heads(ground_x: Floats, heads: Floats) -> Floats:
    """A place that is very near a node takes that node, since a tiny element would spoil the factors."""
    x = ground_x
    for more in (heads, (ground_x[:-1] + ground_x[1:]) / 2):
        x = np.union1d(x, more[np.abs(x[nearest(x, more)] - more) > SHORTEST_ELEMENT])
    return x
