"""The building's equivalent beam, bonded to the nodes at its level."""

from __future__ import annotations

import numpy as np
from typing_extensions import override

from softsettle.arrays import Flags, Floats, Ints
from softsettle.case.building import Building
from softsettle.errors import InputError
from softsettle.fem.contribution import Contribution, OwnUnknowns, Terms, Trial
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.elements import X, Y, unknown
from softsettle.fem.equations import Tangent
from softsettle.fem.history import History
from softsettle.fem.shapes import SIDES
from softsettle.fem.state import State
from softsettle.mesh.mesh import Mesh
from softsettle.structure.beam import element_stiffness
from softsettle.structure.equivalent import stiffness_per_metre

ON_THE_LINE = 2e-3  # m


def _beam_nodes(building: Building, mesh: Mesh, in_place: Flags) -> Ints:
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


class FoundationBeam(Contribution):
    """From the building's day. It is cast free of stress, and carries the building's pressure."""

    name = "building"
    feels_small_differences = True

    def __init__(self, building: Building) -> None:
        self.building, self.day = building, building.day
        self.pressures = [History(building.pressure)]
        self.other_histories = [History([(building.day, float(building.beam.unit_weight > 0))])]

    def pressure(self, day: float) -> float:
        """kPa, with the beam's own weight."""
        beam = self.building.beam
        weight = beam.unit_weight * beam.width * beam.depth / beam.spacing
        return self.pressures[0](day) + self.other_histories[0](day) * weight

    def terms(self, ground: GroundInPlace, first: int) -> BeamTerms:
        """It owns the rotation of each of its nodes."""
        return BeamTerms(self, ground, first)


class BeamTerms(Terms):
    """One element between each pair of neighbouring nodes, per metre out of the plane."""

    def __init__(self, beam: FoundationBeam, ground: GroundInPlace, first: int) -> None:
        self._beam, mesh = beam, ground.domain.mesh
        nodes = _beam_nodes(beam.building, mesh, ground.in_place)
        self.x = mesh.nodes[nodes, 0]
        self.own = OwnUnknowns(nodes, np.zeros(len(nodes), dtype=bool), np.full(len(nodes), np.inf))
        self.unknowns = np.column_stack([unknown(nodes[:, None], [X, Y]), first + np.arange(len(nodes))])
        """Per node: its movement to the right, its rise and its anticlockwise rotation."""
        self.couplings = [np.hstack([self.unknowns[:-1], self.unknowns[1:]])]
        axial, self._bending = stiffness_per_metre(beam.building)
        self.stiffness = element_stiffness(np.diff(self.x), axial, self._bending)
        # Shared as the soil's sides share a pressure, so that an even load alone bends nothing.
        widths = np.diff(self.x[::2])
        self._load_shares = np.zeros(len(nodes))
        self._load_shares[1::2] = 2 / 3 * widths
        self._load_shares[::2] = (np.append(widths, 0) + np.append(0, widths)) / 6

    def first_state(self, state: State) -> Floats:
        """Its unknowns as it is cast."""
        return state.unknowns[self.unknowns]

    @override
    def add_loads(self, day: float, forces: Floats) -> None:
        forces[self.unknowns[:, 1]] -= self._beam.pressure(day) * self._load_shares

    @override
    def add_forces(self, trial: Trial, forces: Floats) -> None:
        np.subtract.at(forces, self.couplings[0], self._end_forces(self._moved(trial.start, trial.unknowns)))

    @override
    def add_tangent(self, trial: Trial, tangent: Tangent) -> None:
        tangent.add(self.couplings[0], self.stiffness)

    def shape(self, state: State) -> Floats:
        """Rows of settlement, m; movement to the right, m; d(settlement)/dx; sagging curvature, 1/m."""
        moved = self._moved(state, state.unknowns)
        forces = self._end_forces(moved)
        curvature = np.append(-forces[:, 2], forces[-1, 5]) / self._bending
        return np.array([0 - moved[:, 1], moved[:, 0], 0 - moved[:, 2], curvature])

    def _moved(self, state: State, unknowns: Floats) -> Floats:
        return unknowns[self.unknowns] - state.kept[self._beam.name]

    def _end_forces(self, moved: Floats) -> Floats:
        return np.einsum("eij,ej->ei", self.stiffness, np.hstack([moved[:-1], moved[1:]]))
