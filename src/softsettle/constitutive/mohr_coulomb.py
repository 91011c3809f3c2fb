"""Elastic, perfectly plastic soil with the Mohr-Coulomb strength and a tension cut-off."""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats, Ints
from softsettle.case.materials import MohrCoulomb
from softsettle.constitutive.law import OWN, PLASTIC_SHEAR, TENSION, TREATMENT, Interval, Law, Points, hooke
from softsettle.kernel import inlined, kernel

# The share of a step's excess stress that is shed only in the next step, without friction and at 30 degrees.
# Cohesionless fill is born with no stress and so no strength; this leaves it a stiffness, and the equations
# one solution. What is kept falls with the step, and the solver cuts a step in which it matters.
# Cohesive soil needs as much only while it is so little confined that it would crack before it sheared.
KEPT_WITHOUT_FRICTION, KEPT_IN_SAND = 0.001, 0.05


class MohrCoulombLaw(Law):
    """In sorted principal stresses the surface is six planes, so a return to any set of them is linear."""

    material: MohrCoulomb
    own_variables = 4  # the overstress

    def __init__(self, material: MohrCoulomb, regularisation: float) -> None:
        self.material = material
        self.stiffness = hooke(material.E, material.nu)
        friction = math.radians(material.phi)
        least_kept = max(KEPT_WITHOUT_FRICTION, KEPT_IN_SAND * 2 * math.sin(friction))
        self.kept = (regularisation * least_kept, regularisation * KEPT_IN_SAND)
        tension = min(material.tension, material.c / math.tan(friction)) if friction else material.tension
        limits = [2 * material.c * math.cos(friction)] * 3 + [tension] * 3
        surface = np.column_stack([_normals(material.phi), np.negative(limits)])
        self.returns = _returns(surface, self.stiffness[:3, :3] @ _normals(material.psi).T)

    @override
    def update(
        self, rows: Ints, accepted: Points, strain: Floats, step: Interval, trial: Points, tangent: Floats
    ) -> None:
        law = (self.stiffness, self.returns, self.kept, self.material.c)
        _update(*law, rows, *accepted, strain, *trial, tangent, np.zeros((5, 4)))

    @override
    def constrained_modulus(self, stress: Floats) -> Floats:
        return np.full(len(stress), self.stiffness[1, 1])

    @override
    def strength(self, points: Points) -> Floats:
        friction = math.radians(self.material.phi)
        mean = np.maximum(points.stress[:, :2].mean(axis=1), 0)
        return self.material.c * math.cos(friction) + mean * math.sin(friction)

    @override
    def overstress(self, variables: Floats) -> Floats:
        return variables[:, OWN : OWN + 4]


def _normals(angle_degrees: float) -> Floats:
    """Three shear planes, then three tension planes."""
    sine = math.sin(math.radians(angle_degrees))
    major, minor = 1 - sine, -1 - sine
    return np.vstack([[major, 0, minor], [major, minor, 0], [0, major, minor], -np.eye(3)[::-1]])


def _returns(surface: Floats, relief: Floats) -> Floats:
    """For each set of active planes, the elastic one first, rows that act on (s1, s2, s3, 1).

    Three rows give the returned stress. Nine more are all at most zero if the set is the right one: the six
    yield functions after the return, and the plastic multipliers with their sign turned.
    """
    returns = []
    for count in range(4):
        for active in map(list, combinations(range(6), count)):
            coupling = surface[active, :3] @ relief[:, active]
            if count and np.linalg.cond(coupling) > 1e10:
                continue
            multipliers = np.linalg.solve(coupling, surface[active])
            returned = np.eye(4)
            returned[:3] -= relief[:, active] @ multipliers
            signs = np.vstack([-multipliers * np.abs(relief).max(), np.zeros((3 - count, 4))])
            returns.append(np.vstack([returned[:3], surface @ returned, signs]))
    return np.array(returns)


@inlined
def _right_return(returns: Floats, major: float, middle: float, minor: float) -> int:
    tolerance = 1e-11 * (abs(major) + abs(minor) + 1)
    best, least = 0, np.inf
    for k in range(len(returns)):
        violation = 0.0
        for i in range(3, 12):
            value = returns[k, i, 0] * major + returns[k, i, 1] * middle + returns[k, i, 2] * minor
            violation = max(violation, value + returns[k, i, 3])
            if violation > least:
                break
        if violation <= tolerance:
            return k
        if violation < least:
            best, least = k, violation
    return best


@kernel
def _update(
    stiffness: Floats,
    returns: Floats,
    kept: tuple[float, float],
    cohesion: float,
    rows: Ints,
    stress: Floats,
    variables: Floats,
    strain: Floats,
    new_stress: Floats,
    new_variables: Floats,
    tangent: Floats,
    zeros: Floats,
) -> None:
    shear, lame = stiffness[3, 3], stiffness[0, 1]
    axes, principal, change = zeros[:3], zeros[3], zeros[4]
    axes[2, 2] = 1.0
    for row in rows:
        confinement = (stress[row, 0] + stress[row, 1]) / 2
        cracking = min(max(1 - confinement / (0.8 * cohesion), 0.0), 1.0) if cohesion > 0 else 0.0
        shed = 1 - max(kept[0], cracking * kept[1])
        swell = lame * (strain[row, 0] + strain[row, 1] + strain[row, 2])
        for i in range(3):
            new_stress[row, i] = stress[row, i] + swell + 2 * shear * strain[row, i]
        new_stress[row, 3] = stress[row, 3] + shear * strain[row, 3]
        centre = (new_stress[row, 0] + new_stress[row, 1]) / 2
        half, tau = new_stress[row, 0] - centre, new_stress[row, 3]
        radius = math.sqrt(half * half + tau * tau)
        cosine, sine = (half / radius, tau / radius) if radius > 0 else (1.0, 0.0)
        axes[0, 0], axes[0, 1], axes[0, 3] = (1 + cosine) / 2, (1 - cosine) / 2, sine / 2
        axes[1, 0], axes[1, 1], axes[1, 3] = (1 - cosine) / 2, (1 + cosine) / 2, -sine / 2
        a, b, z = centre + radius, centre - radius, new_stress[row, 2]
        rank = (1, 2, 0) if z > a else (0, 2, 1) if z > b else (0, 1, 2)
        principal[rank[0]], principal[rank[1]], principal[rank[2]] = a, b, z

        k = _right_return(returns, principal[0], principal[1], principal[2])
        for i in range(3):
            returned = returns[k, rank[i], 3]
            for j in range(3):
                returned += returns[k, rank[i], j] * principal[j]
            change[i] = shed * (returned - principal[rank[i]])
        distortion = (
            (change[0] - change[1]) ** 2 + (change[1] - change[2]) ** 2 + (change[2] - change[0]) ** 2
        )
        sheared = math.sqrt(distortion / 2) / (3 * shear)
        new_variables[row, PLASTIC_SHEAR] = variables[row, PLASTIC_SHEAR] + sheared
        for j in range(4):
            shed_now = change[0] * axes[0, j] + change[1] * axes[1, j] + change[2] * axes[2, j]
            new_stress[row, j] += shed_now
            new_variables[row, OWN + j] = (1 - 1 / shed) * shed_now
        cracked = change[0] + change[1] + change[2] > 1e-4 * shear and b + change[1] <= 0
        new_variables[row, TREATMENT] = TENSION if cracked else variables[row, TREATMENT]

        if len(tangent):
            # The principal axes turn with the trial stress, and carry the returned stress round with them.
            turning = (-sine, sine, 0.0, cosine)
            lost = (change[0] - change[1]) / (2 * radius) if radius > 1e-9 else -shed * min(k, 1)
            for i in range(4):
                for j in range(4):
                    tangent[row, i, j] = stiffness[i, j] + shear * lost * turning[i] * turning[j]
            for m in range(3 if k else 0):
                total = returns[k, rank[m], 0] + returns[k, rank[m], 1] + returns[k, rank[m], 2]
                for n in range(3):
                    modulus = lame * total + 2 * shear * returns[k, rank[m], rank[n]] - stiffness[m, n]
                    for i in range(4):
                        for j in range(4):
                            tangent[row, i, j] += shed * modulus * axes[m, i] * axes[n, j]
