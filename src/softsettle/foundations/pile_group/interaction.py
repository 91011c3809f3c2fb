"""How the soil ties the piles together, in one harmonic sin(b z / H) of their movement.

Each pile sends out the field of a cylinder that moves in the elastic layer. For unit strengths of these
fields, G holds the soil's movement at each pile and F the pile movement that the soil's reaction bends or
squeezes out of it. Contact between pile and soil then leaves the transfer matrix T = F (F + G)^-1: the part
of that harmonic of the unrestrained pile's shape which the soil takes away.

As in Kotsubo et al. (1984), a neighbour's movement is taken at the axis of a pile, while its force is
integrated round the pile. Bessel functions are used in their scaled forms, with the exponents merged, since
they overflow separately in high harmonics.
"""

from __future__ import annotations

import numpy as np
from scipy.special import i1e, k0e, k1e

from softsettle.arrays import Floats
from softsettle.foundations.pile_group.group import Group

# A neighbour's field below exp(-60) changes nothing, and subnormal numbers slow the solver a hundredfold.
_NEGLIGIBLE_EXPONENT = 60.0


def vertical_transfer(group: Group, b: float) -> Floats:
    """T for settlement, with one row per pile."""
    h = b / group.soil.thickness
    rate = h * _wave_speed_ratio(group)
    qa = rate * group.radius
    to_axis, to_shaft = _decay(group, rate)
    field = k0e(rate * group.distance) / k0e(qa)
    movement = np.eye(len(group)) + field * to_axis
    force = np.diag(k1e(qa) / k0e(qa)) - field * to_shaft
    compliance = 2 * np.pi * group.soil.shear_modulus * qa / (group.EA * h**2)
    return _transfer(compliance[:, None] * force, movement)


def horizontal_transfer(group: Group, b: float) -> Floats:
    """T for sway, with rows in the order x1, y1, x2, y2, ..."""
    h = b / group.soil.thickness
    dilatation, shear = h / _wave_speed_ratio(group), h
    own_movement = sum(k0e(rate * group.radius) / _k2e(rate * group.radius) for rate in (dilatation, shear))
    size = 2 * len(group)
    movement, force = np.eye(size), np.zeros((size, size))
    for rate, sign in ((dilatation, 1.0), (shear, -1.0)):
        strength = 1 / (own_movement * _k2e(rate * group.radius))
        to_axis, to_shaft = _decay(group, rate)
        field = _blocks(k0e(rate * group.distance) * strength) * np.eye(2)[:, None]
        field += _blocks(sign * _k2e(rate * group.distance) * strength) * group.reflection
        movement += (field * _blocks(to_axis)).reshape(size, size)
        force += np.diag(np.repeat(k1e(rate * group.radius) * strength, 2)) / rate
        force -= (field * _blocks(to_shaft)).reshape(size, size) / rate
    compliance = 2 * np.pi * group.soil.shear_modulus * group.radius / (group.EI * h**2)
    return _transfer(np.repeat(compliance, 2)[:, None] * force, movement)


def _wave_speed_ratio(group: Group) -> float:
    nu = group.soil.nu
    return float(np.sqrt(2 * (1 - nu) / (1 - 2 * nu)))


def _decay(group: Group, rate: float) -> tuple[Floats, Floats]:
    """What the scaled field of pile j is multiplied by: at the axis of pile i, and summed round its shaft."""
    to_axis = rate * (group.distance - group.radius)
    own = rate * group.radius[:, None]
    return _fade(to_axis), i1e(own) * _fade(to_axis - own)


def _fade(exponent: Floats) -> Floats:
    return np.exp(-np.where(exponent < _NEGLIGIBLE_EXPONENT, exponent, np.inf))


def _k2e(x: Floats) -> Floats:
    return k0e(x) + 2 * k1e(x) / x


def _blocks(pairs: Floats) -> Floats:
    return pairs[:, None, :, None]


def _transfer(force: Floats, movement: Floats) -> Floats:
    return np.linalg.solve((force + movement).T, force.T).T
