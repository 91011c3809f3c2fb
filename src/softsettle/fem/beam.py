"""The building's equivalent beam, bonded to the nodes at its level."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.building import Building
from softsettle.errors import InputError
from softsettle.fem.elements import ROTATION, UNKNOWNS_PER_NODE, X, Y
from softsettle.fem.shapes import SIDES
from softsettle.mesh.mesh import Mesh
from softsettle.structure.beam import element_stiffness
from softsettle.structure.equivalent import stiffness_per_metre

ON_THE_LINE = 2e-3  # m


def beam_nodes(building: Building, mesh: Mesh, in_place: Flags) -> Ints:
    """The nodes under the beam, left to right: corner, middle, corner and so on."""
    edges = mesh.cells[in_place][:, SIDES].reshape(-1, 3)
    x, y = mesh.nodes[edges].transpose(2, 0, 1)
    left, right = building.x
    on_line = (np.abs(y - building.level) < ON_THE_LINE).all(axis=1) & (x[:, 1] > left) & (x[:, 1] < right)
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


def beam_unknowns(nodes: Ints) -> Ints:
    """Flat indices of the six unknowns of each element."""
    own = UNKNOWNS_PER_NODE * nodes[:, None] + np.array([X, Y, ROTATION])
    return np.hstack([own[:-1], own[1:]])


class Beam:
    """One element between each pair of neighbouring nodes, per metre out of the plane."""

    def __init__(self, building: Building, mesh: Mesh, nodes: Ints) -> None:
        self.nodes = nodes
        self.x = mesh.nodes[nodes, 0]
        self.unknowns = beam_unknowns(nodes)
        axial, self.bending = stiffness_per_metre(building)
        self.stiffness = element_stiffness(np.diff(self.x), axial, self.bending)
        section = building.beam
        self.weight = section.unit_weight * section.width * section.depth / section.spacing  # kPa
        # Shared as the soil's sides share a pressure, so that an even load alone bends nothing.
        widths = np.diff(self.x[::2])
        self.load_shares = np.zeros(len(nodes))
        self.load_shares[1::2] = 2 / 3 * widths
        self.load_shares[::2] = (np.append(widths, 0) + np.append(0, widths)) / 6

    def end_forces(self, moved: Floats) -> Floats:
        """Per element, from the unknowns' change since the beam was cast."""
        return np.einsum("eij,ej->ei", self.stiffness, moved.ravel()[self.unknowns])

    def curvature(self, moved: Floats) -> Floats:
        """Per node, 1/m, positive when sagging."""
        forces = self.end_forces(moved)
        return np.append(-forces[:, 2], forces[-1, 5]) / self.bending
