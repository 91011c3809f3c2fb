"""The rigid cap: its six movements, what they do to the pile heads, and its equilibrium."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.foundations.pile_group.axial import Axial
from softsettle.foundations.pile_group.case import Loads
from softsettle.foundations.pile_group.group import Group
from softsettle.foundations.pile_group.lateral import Lateral

SWAY_X, SWAY_Y, SETTLEMENT, TILT_X, TILT_Y, TWIST = range(6)
_IN_PLANE = [SWAY_X, SETTLEMENT, TILT_X]
_SINGULAR = 1e-11


@dataclass(frozen=True)
class Cap:
    """The piles' response to a unit of each movement of the group's centre, and the 6 x 6 stiffness."""

    group: Group
    axial: Axial
    lateral: Lateral
    stiffness: Floats

    @classmethod
    def on(cls, group: Group) -> Cap:
        """The rigid cap that joins the heads of the group's piles."""
        heads = np.array([_carry(offset) for offset in group.position - group.centre])
        settlement = heads[:, SETTLEMENT]
        sway = heads[:, [SWAY_X, SWAY_Y]].reshape(-1, 6)
        tilt = heads[:, [TILT_X, TILT_Y]].reshape(-1, 6)
        axial, lateral = Axial(group, settlement), Lateral(group, sway, tilt)
        stiffness = settlement.T @ axial.force + sway.T @ lateral.shear + tilt.T @ lateral.moment
        return cls(group, axial, lateral, stiffness)

    def carry_to(self, point: tuple[float, float] | Floats) -> Floats:
        """The matrix that turns the movement of the centre into that of a plan point."""
        return _carry(np.array(point) - self.group.centre)

    def stiffness_at(self, point: tuple[float, float]) -> Floats:
        """The 6 x 6 stiffness, in kN, m and rad, for loads and movements at `point` of the plan, m."""
        back = _carry(self.group.centre - np.array(point))
        return back.T @ self.stiffness @ back

    def movement(self, loads: Loads, *, guided: bool) -> Floats:
        """Of the centre. A rotation that nothing resists is zero, provided that no load drives it."""
        given = [loads.horizontal, loads.horizontal_y, loads.vertical, loads.moment, loads.moment_y]
        load = self.carry_to(loads.at).T @ np.array([*given, loads.torque])
        # Rotations are measured by what they move the farthest pile, so that all terms are of like size.
        freedoms = np.diag(np.repeat([1.0, 1 / self.group.reach], 3))
        if guided:
            freedoms = freedoms[:, _IN_PLANE]
        stiffness, load = freedoms.T @ self.stiffness @ freedoms, freedoms.T @ load
        amounts = np.linalg.lstsq(stiffness, load, rcond=_SINGULAR)[0]
        unbalanced = stiffness @ amounts - load
        if np.abs(unbalanced).max() > 1e-5 * np.abs(load).max():
            raise InputError(_mechanism(freedoms @ unbalanced, self.group))
        # Symmetry makes some movements zero; report them so, and not as rounding error.
        return freedoms @ np.where(np.abs(amounts) > 1e-9 * np.abs(amounts).max(), amounts, 0.0)


def _carry(offset: Floats) -> Floats:
    x, y = offset
    matrix = np.eye(6)
    matrix[[SWAY_X, SWAY_Y], TWIST] = -y, x
    matrix[SETTLEMENT, [TILT_X, TILT_Y]] = x, y
    return matrix


def _mechanism(unbalanced: Floats, group: Group) -> str:
    x, y = group.centre
    if np.argmax(np.abs(unbalanced)) == TWIST:
        return (
            "loads: they twist the cap about its one pile, whose torsion is not modelled;"
            f" give no torque, and set loads.at = [{x:g}, {y:g}]"
        )
    return (
        "loads: the cap would tip over, since pinned heads in one line cannot resist a moment about that"
        f' line; set piles.head = "fixed", add a row, or load the cap at [{x:g}, {y:g}] without that moment'
    )
