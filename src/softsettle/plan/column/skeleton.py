"""The effective stress of each cell after a vertical strain, by the soil laws of a section."""

from __future__ import annotations

import math

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.clay import clock_creep, cone, ellipse, hardening, isotache_creep
from softsettle.constitutive.clay.equations import (
    INSIDE,
    Constants,
    correction_size,
    flow_at,
    increment_of,
    newton_step,
    residuals_at,
    response_to,
    stress_near,
)
from softsettle.constitutive.clay.parts import Creep, Returned, Shape
from softsettle.constitutive.elementary import exp
from softsettle.constitutive.mohr_coulomb import right_return
from softsettle.kernel import inlined, kernel
from softsettle.plan.column.record import CLOCK_CREEP, ISOTACHE_CREEP, LINEAR, Column

_VERTICAL = (0.0, 1.0, 0.0, 0.0)
# A kernel cannot look a function up in a class.
_cone_return, _ellipse_return = cone.Cone.radial_return, ellipse.Ellipse.radial_return
_clock_demand, _isotache_demand = clock_creep.ClockCreep.demand, isotache_creep.IsotacheCreep.demand
_hardening_demand = hardening.Hardening.demand


@kernel
def sweep_clay(column: Column, first: int, count: int, log_day: float, log_length: float) -> None:
    """Take one step of Newton's method towards each clay's stress, and write that stress and its derivatives.

    It treats `count` cells from `first` as clay, so that it can work on several at once. Linear cells among
    them get nonsense, which `update_linear` then overwrites.
    """
    for offset in range(count):
        i = np.uint64(first + offset)
        law = column.law[i]
        shape = Shape(
            (column.N0_first[i], column.N0_second[i], 0.0),
            column.radius[i],
            column.offset[i],
            column.rounding[i],
        )
        creep = Creep(column.alpha[i], column.log_rate[i] + (log_day if law == CLOCK_CREEP else log_length))
        clay = Constants(
            column.kappa[i],
            column.plastic_slope[i],
            column.shear_over_bulk[i],
            column.least_hardening[i],
            shape,
            creep,
        )
        stress = (column.lateral[i], column.stress[i], column.lateral[i], 0.0)
        strain = (0.0, column.increment[i], 0.0, 0.0)
        step = increment_of(clay, stress, column.log_p0[i], column.hardening[i], strain)
        m = column.m[i]
        x = column.x[i] if m > 0 else step.volume / clay.kappa
        flow = flow_at(_either_return, clay, step, x, m)
        if law == ISOTACHE_CREEP:
            at = residuals_at(_isotache_demand, clay, step, flow, x, m)
        elif law == CLOCK_CREEP:
            at = residuals_at(_clock_demand, clay, step, flow, x, m)
        else:
            at = residuals_at(_hardening_demand, clay, step, flow, x, m)
        dx, dm = (0.0, 0.0) if m == 0 and at.R2 <= INSIDE else newton_step(at, at.R1, at.R2)
        new, (change, x_e, m_e) = (
            stress_near(clay, flow, dx, dm),
            response_to(clay, flow, at, max(m, dm), _VERTICAL),
        )
        damping = 1 / abs(dx) if abs(dx) > 1 else 1.0
        column.correction[i] = correction_size(flow, m, dx, dm)
        column.x[i], column.m[i] = x + damping * dx, max(m + damping * dm, 0.0)
        column.new_lateral[i], column.new_stress[i] = new[0], new[1]
        column.lateral_e[i], column.stiffness[i], column.x_e[i], column.m_e[i] = (
            change[0],
            change[1],
            x_e,
            m_e,
        )


@inlined
def _either_return(shape: Shape, trial: float, relief: float) -> Returned:
    """Only the cone has a corner to round."""
    if shape.rounding > 0:
        return _cone_return(shape, trial, relief)
    return _ellipse_return(shape, trial, relief)


@inlined
def update_linear(column: Column, count: int, returns: Floats) -> None:
    """Write the stress and stiffness of elastic and Mohr-Coulomb cells. `returns` is by material."""
    for i in range(count):
        if column.law[i] != LINEAR:
            continue
        modulus, lame, table = column.modulus[i], column.lame[i], int(column.returns[i])
        vertical = column.stress[i] + modulus * column.increment[i]
        lateral = column.lateral[i] + lame * column.increment[i]
        column.new_stress[i], column.new_lateral[i], column.correction[i] = vertical, lateral, 0.0
        column.stiffness[i], column.lateral_e[i] = modulus, lame
        if table < 0 or not column.is_solid[i]:
            continue
        rank = 0 if vertical >= lateral else 2
        major, minor = max(vertical, lateral), min(vertical, lateral)
        planes = right_return(returns[table], major, lateral, minor)
        if planes:
            own, side = returns[table, planes, rank], returns[table, planes, 1]
            column.new_stress[i] = own[0] * major + own[1] * lateral + own[2] * minor + own[3]
            column.new_lateral[i] = side[0] * major + side[1] * lateral + side[2] * minor + side[3]
            stiffness = lame * (own[0] + own[1] + own[2]) + (modulus - lame) * own[rank]
            column.lateral_e[i] = lame * (side[0] + side[1] + side[2]) + (modulus - lame) * side[rank]
            column.stiffness[i] = stiffness if stiffness > 1e-3 * modulus else modulus


@inlined
def compress(column: Column, count: int) -> None:
    """Write the share of its first volume that each cell has lost in the trial, and its derivative."""
    for i in range(count):
        strain, knee, room = column.strain[i] + column.increment[i], column.knee[i], column.room[i]
        is_curved = column.is_natural[i] > 0 or strain > knee
        left = exp((knee - strain) / room) if is_curved else 1.0
        column.new_compression[i] = knee + room * (1 - left) if is_curved else strain
        column.compression_e[i] = left


@inlined
def safe_strain(column: Column, i: int, change: float) -> float:
    """The part of a change of strain to take. A clay stiffens as it is loaded, so its tangent overshoots."""
    if column.law[i] == LINEAR:
        return min(max(change, -0.5), 0.5)
    scale = column.new_stress[i] / column.stiffness[i]
    if change > 0.05 * scale:
        return scale * math.log1p(change / scale)
    return max(change, -2 * column.kappa[i])
