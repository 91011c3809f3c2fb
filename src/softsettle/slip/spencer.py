"""Spencer's (1967) method on a polyline: forces and moments balance, with parallel forces between slices.

Every field is linear within a band, so a slice that ends at each boundary is integrated exactly. Neighbours
with the same base angle and friction share one denominator, and are joined before the equations are solved.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy import uint64

from softsettle.arrays import Floats
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.kernel import inlined, kernel
from softsettle.slip.kernels import COHESION, EXCESS, FRICTION, STRESS, Strips, locate, pile_force
from softsettle.slip.section import FAR, VOID, SlipSection

START, END, LEVEL, SLOPE, TAN_PHI, THRUST, THRUST_MOMENT, COUPLE, LOAD, UPLIFT, BOND = range(11)
"""The columns of a table of slices, with x and y counted from the left end of the surface.

A slice runs from START to END on the line y = LEVEL + SLOPE x. THRUST is the force of open water on it
towards +x, THRUST_MOMENT is that weighted by x, and COUPLE is its anticlockwise moment about the base. LOAD,
UPLIFT and BOND are the integrals over x of the vertical stress, the pore pressure and the cohesion.
"""
FIRST_MOMENT = 3
"""The same three integrals, weighted by x, lie this many columns further on."""
_RESISTING, _DRIVING, _RESISTING_MOMENT, _DRIVING_MOMENT = range(14, 18)
COLUMNS = 18
LEAST_M_ALPHA = 0.2
"""Below this, the force on a slice's base is not to be trusted (Whitman & Bailey 1967)."""
_LARGEST_FACTOR = 1e3
_TOLERANCE = 1e-6  # m
_PUDDLE = 0.1  # m
_BACKWARD_SHEAR = 0.01  # of the forces that drive the slices
_ITERATIONS = 25


class Ground(NamedTuple):
    """A section as Spencer's method takes it."""

    strips: Strips
    tops: Floats
    """[strip]: the line of the top of the soil."""
    buoyant_level: float
    """Below this level, weights are submerged and the pressure of still water is left out."""

    @classmethod
    def of(cls, section: SlipSection) -> Ground:
        """Forces between slices are total ones, as Spencer's are, unless there is open water.

        The thrust of deep water would then be tilted with them, and the factor would depend on its depth.
        """
        strips = section.strips
        tops = strips.lines[np.arange(len(strips.lines)), np.argmax(section.soil != VOID, axis=1)]
        is_flooded = strips.still_level > section.surface[:, 1].min() + _PUDDLE
        return cls(strips, tops, float(strips.still_level) if is_flooded else -FAR)


@inlined
def _crossing(gap: float, closing: float, after: float, end: float) -> float:
    """The x at which gap + closing x is zero, if that lies between `after` and `end`; otherwise `end`."""
    if (gap + closing * after) * (gap + closing * end) < 0:
        return -gap / closing
    return end


@inlined
def _open_water(level: float, buoyant_level: float, y: float) -> tuple[float, float]:
    """The thrust of the water that stands above `y`, less that of still water, and its moment about y = 0."""
    depth, still = max(level - y, 0.0), max(buoyant_level - y, 0.0)
    whole, part = WATER_UNIT_WEIGHT * depth * depth / 2, WATER_UNIT_WEIGHT * still * still / 2
    return whole - part, whole * (y + depth / 3) - part * (y + still / 3)


@inlined
def _cut_slices(ground: Ground, points: Floats, count: int, widest: float, slices: Floats) -> int:
    """Fill `slices` under the first `count` of the `points`, and return their number.

    There are none if the surface leaves the soil. Like neighbours are joined if `widest` is infinite.
    """
    edges, lines, fields, water = ground.strips[:4]
    tops, x0, y0 = ground.tops, points[0, 0], points[0, 1]
    still = ground.buoyant_level - y0
    strip, band, row, last_strip = 0, 0, -1, len(edges) - 2
    thrust = moment = 0.0
    for side in range(count - 1):
        x, stop = points[side, 0] - x0, points[side + 1, 0] - x0
        slope = (points[side + 1, 1] - points[side, 1]) / (stop - x)
        level, is_new = points[side, 1] - y0 - slope * x, True
        while x < stop - _TOLERANCE:
            ahead = x + _TOLERANCE
            strip, band = locate(edges, lines, strip, band, x0 + ahead, y0 + level + slope * ahead)
            i, j = uint64(strip), uint64(band)
            if fields[i, j, COHESION, 0] == math.inf or row + 1 == len(slices):
                return 0

            end = min(stop, x + widest, stop if strip == last_strip else edges[strip + 1] - x0)
            for line in (j, uint64(band + 1)):
                rise = lines[i, line, 1]
                end = _crossing(lines[i, line, 0] + rise * x0 - y0 - level, rise - slope, ahead, end)
            water_slope = water[i, 1]
            water_level = water[i, 0] + water_slope * x0 - y0
            end = _crossing(water_level - level, water_slope - slope, ahead, end)
            end = _crossing(still - level, -slope, ahead, end)

            friction = fields[i, j, FRICTION, 0]
            if row < 0:
                thrust, moment = _open_water(water_level, still, 0.0)
            if is_new or friction != slices[row, TAN_PHI] or widest < math.inf:
                row, is_new = row + 1, False
                for column in range(THRUST, _RESISTING):
                    slices[row, column] = 0.0
                slices[row, START], slices[row, LEVEL] = x, level
                slices[row, SLOPE], slices[row, TAN_PHI] = slope, friction
            k = uint64(row)
            slices[k, END] = end

            width, middle = end - x, (x + end) / 2
            y = level + slope * middle
            head, stress, stress_gradient = water_level + water_slope * middle - y, 0.0, 0.0
            for field in (STRESS, EXCESS, COHESION):
                along, upward = fields[i, j, field, 1], fields[i, j, field, 2]
                value = fields[i, j, field, 0] + along * (x0 + middle) + upward * (y0 + y)
                gradient = along + upward * slope
                if field == EXCESS and head > 0:
                    value += WATER_UNIT_WEIGHT * head
                    gradient += WATER_UNIT_WEIGHT * (water_slope - slope)
                if field != COHESION and y < still:
                    value -= WATER_UNIT_WEIGHT * (still - y)
                    gradient += WATER_UNIT_WEIGHT * slope
                if field == STRESS:
                    stress, stress_gradient = value, gradient
                elif field == EXCESS and value > stress:  # the effective stress is never below zero
                    value, gradient = stress, stress_gradient
                elif field == COHESION and value < 0:
                    value = gradient = 0.0
                slices[k, LOAD + field] += value * width
                first_moment = (value * middle + gradient * width * width / 12) * width
                slices[k, LOAD + FIRST_MOMENT + field] += first_moment

            top = tops[i, 0] + tops[i, 1] * (x0 + end) - y0
            if side == count - 2 and end >= stop - _TOLERANCE:
                top = level + slope * end
            next_thrust, next_moment = _open_water(water_level + water_slope * end, still, top)
            slices[k, THRUST] += thrust - next_thrust
            slices[k, COUPLE] += (thrust - next_thrust) * y - (moment - next_moment)
            slices[k, THRUST_MOMENT] += (thrust - next_thrust) * middle
            x, thrust, moment = end, next_thrust, next_moment
    return row + 1


@inlined
def _corner(slices: Floats, rows: int, i: int) -> tuple[float, float]:
    """Where the base of slice `i` starts. Neighbours share it exactly, so that nothing slips between them."""
    row = min(i, rows - 1)
    x = slices[row, START if i < rows else END]
    return x, slices[row, LEVEL] + slices[row, SLOPE] * x


@inlined
def _between(x0: float, y0: float, x1: float, y1: float, x: float) -> float:
    """The level at `x` of the line between two points, exact at both."""
    return y1 if x == x1 else y0 + (y1 - y0) * (x - x0) / (x1 - x0)


@inlined
def sheet_force(
    sheets: Floats, length: int, origin: Floats, slices: Floats, rows: int, i: int, sense: float
) -> tuple[float, float]:
    """The x from `origin` at which the base of slice `i` cuts one length of sheet, and the tension there.

    The tension is zero unless the mass, which slides towards `sense` x, pulls away from the sheet.
    """
    (x0, y0), (x1, y1) = _corner(slices, rows, i), _corner(slices, rows, i + 1)
    left, right = sheets[length, 0] - origin[0], sheets[length, 3] - origin[0]
    high, low = sheets[length, 1] - origin[1], sheets[length, 4] - origin[1]
    start, end = max(x0, left), min(x1, right)
    if start >= end:
        return 0.0, 0.0
    before = _between(left, high, right, low, start) - _between(x0, y0, x1, y1, start)
    after = _between(left, high, right, low, end) - _between(x0, y0, x1, y1, end)
    if (before > 0) == (after > 0) or sense * (after - before) < 0:
        return 0.0, 0.0
    x = start + (end - start) * before / (before - after)
    return x, _between(left, sheets[length, 2], right, sheets[length, 5], x)


@inlined
def _load_slices(ground: Ground, origin: Floats, slices: Floats, rows: int) -> tuple[float, float]:
    """Work out what resists and drives each slice, with the sheets and piles that its base cuts.

    Returns the sense of sliding along x, and the anticlockwise couple as seen with sliding to the right.
    """
    sheets, piles = ground.strips.sheets, ground.strips.piles
    push = 0.0
    for i in range(rows):
        push += slices[i, THRUST] - slices[i, LOAD] * slices[i, SLOPE]
    sense, couple, lowest = math.copysign(1.0, push), 0.0, math.inf
    for length in range(len(sheets)):
        lowest = min(lowest, sheets[length, 1] - origin[1], sheets[length, 4] - origin[1])
    for i in range(rows):
        dip, friction = -sense * slices[i, SLOPE], slices[i, TAN_PHI]
        thrust, thrust_moment = sense * slices[i, THRUST], sense * slices[i, THRUST_MOMENT]
        end = slices[i + 1, START] if i + 1 < rows else slices[i, END]
        highest = slices[i, LEVEL] + slices[i, SLOPE] * (end if slices[i, SLOPE] > 0 else slices[i, START])
        for length in range(len(sheets) if highest + _TOLERANCE >= lowest else 0):
            left, right = sheets[length, 0] - origin[0], sheets[length, 3] - origin[0]
            if left < end and right >= slices[i, START]:
                x, tension = sheet_force(sheets, length, origin, slices, rows, i, sense)
                thrust, thrust_moment = thrust - tension, thrust_moment - tension * x
        held = held_moment = 0.0
        for pile in range(len(piles)):
            x = piles[pile, 0] - origin[0]
            if slices[i, START] <= x < end:
                force = pile_force(piles, pile, origin[1] + slices[i, LEVEL] + slices[i, SLOPE] * x)
                held, held_moment = held + force, held_moment + force * x
        for order in range(2):
            load, uplift = slices[i, LOAD + FIRST_MOMENT * order], slices[i, UPLIFT + FIRST_MOMENT * order]
            bond, sign = slices[i, BOND + FIRST_MOMENT * order], sense if order else 1.0
            resisting = (bond - uplift * friction) * (1 + dip * dip) + (load - thrust * dip) * friction + held
            slices[i, _RESISTING + 2 * order] = sign * resisting
            slices[i, _DRIVING + 2 * order] = sign * (load * dip + thrust)
            thrust, held = thrust_moment, held_moment
        couple += sense * slices[i, COUPLE]
    return sense, couple


@inlined
def _balance(
    slices: Floats, rows: int, sense: float, couple: float, least_tilt: float
) -> tuple[float, float, float]:
    """The factor and the tangent of the interslice angle that balance forces and moments, and least m-alpha.

    The net horizontal force from its neighbours on a slice is (resisting - F driving) / m. Newton's method
    makes the sum of those forces and of their moments zero, with steps that keep every m positive. Where the
    moments ask for a tangent below `least_tilt`, it stays there and only the forces balance. M-alpha is
    given as zero if the shear on some base drives the mass, which no soil's strength can do.
    """
    resisting = driving = scale = pole = strength = 0.0
    tilt = 0.0
    for i in range(rows):
        dip = -sense * slices[i, SLOPE]
        # Water pressure on a steep base can make its term negative, though the base has strength.
        resisting += max(slices[i, _RESISTING], 0.0)
        strength += slices[i, BOND] + slices[i, TAN_PHI]
        driving += slices[i, _DRIVING]
        scale += abs(slices[i, _DRIVING])
        pole = max(pole, -dip * slices[i, TAN_PHI])
    if driving <= max(resisting / _LARGEST_FACTOR, 1e-6 * scale):
        return math.inf, 0.0, 0.0
    if strength <= 0:
        return 0.0, 0.0, 1.0
    factor, span = max(resisting / driving, 1.5 * pole, 0.01), slices[rows - 1, END]
    factor_step = tilt_step = 0.0
    for _ in range(_ITERATIONS):
        force = force_by_factor = force_by_tilt = moment_by_factor = moment_by_tilt = 0.0
        moment, least, least_shear = couple, math.inf, 0.0
        for i in range(rows):
            dip, friction, level = -sense * slices[i, SLOPE], slices[i, TAN_PHI], slices[i, LEVEL]
            by_factor, by_tilt = 1 + tilt * dip, factor * dip - friction
            m = factor * by_factor + (dip - tilt) * friction
            least = min(least, m * abs(m) / (1 + dip * dip))
            inverse = 1 / m
            net = (slices[i, _RESISTING] - factor * slices[i, _DRIVING]) * inverse
            first = (slices[i, _RESISTING_MOMENT] - factor * slices[i, _DRIVING_MOMENT]) * inverse
            turning = net * level + first * (tilt - dip)
            least_shear = min(least_shear, slices[i, _DRIVING] + net * by_factor)
            force += net
            moment += turning
            force_by_factor -= (slices[i, _DRIVING] + net * by_factor) * inverse
            force_by_tilt -= net * by_tilt * inverse
            lever = slices[i, _DRIVING] * level + slices[i, _DRIVING_MOMENT] * (tilt - dip)
            moment_by_factor -= (lever + turning * by_factor) * inverse
            moment_by_tilt += first - turning * by_tilt * inverse
        if not (least > 0 and factor > 0):
            factor_step, tilt_step = factor_step / 2, tilt_step / 2
            factor, tilt = factor - factor_step, tilt - tilt_step
            continue
        # With the forces kept in balance, the moment changes at this rate as the tilt grows.
        rate = moment_by_tilt - moment_by_factor * force_by_tilt / force_by_factor
        unbalanced = moment - moment_by_factor * force / force_by_factor
        is_held = tilt <= least_tilt and unbalanced > 0
        if abs(force) < 1e-7 * scale and (is_held or abs(moment) < 1e-7 * scale * span):
            m_alpha = math.sqrt(least / (1 + tilt * tilt)) / factor
            return factor, tilt, m_alpha if least_shear > -_BACKWARD_SHEAR * scale else 0.0
        reach = 0.3 * (1 + abs(tilt))
        if abs(unbalanced) < 1e-8 * scale * span:
            tilt_step = 0.0
        elif rate > 0:
            tilt_step = min(max(-unbalanced / rate, -reach), reach)
        else:
            tilt_step = -math.copysign(reach, unbalanced)
        tilt_step = max(tilt_step, least_tilt - tilt)
        factor_step = -(force + force_by_tilt * tilt_step) / force_by_factor
        factor_step = min(max(factor_step, -factor / 2), factor)
        factor, tilt = factor + factor_step, tilt + tilt_step
    return math.inf, 0.0, 0.0


@kernel
def solve(
    ground: Ground, points: Floats, count: int, least_tilt: float, widest: float, slices: Floats
) -> tuple[float, float, float, float, int]:
    """The factor, tan of the interslice angle, least m-alpha, sense of sliding along x and number of slices.

    The angle is positive where the forces dip as the mass slides. The factor is infinite if the surface
    leaves the soil, if nothing drives it, or if the equations have no solution.

    On a concave polyline each slice sinks past the one ahead, so forces that rise would help to drive it and
    give too low a factor. A `least_tilt` of zero forbids that.
    """
    rows = _cut_slices(ground, points, count, widest, slices)
    if rows == 0:
        return math.inf, 0.0, 0.0, 1.0, 0
    sense, couple = _load_slices(ground, points[0], slices, rows)
    factor, tilt, m_alpha = _balance(slices, rows, sense, couple, least_tilt)
    return factor, tilt, m_alpha, sense, rows
