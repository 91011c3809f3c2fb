"""The unit cell at an integration point: a column in a ring of soil, each with its own law and state.

The cell has three *parts*: the column, and the soil at two places a quarter of a turn apart round it. All
take the vertical strain of the point. The other strains differ by three *mismatches*, each the column's less
the soil's: the radial strain, half the difference of the two horizontal strains, and the shear strain.

A column that bulges shears the ring in plan, one way at the first place and the other way at the second.
That shear is the root mean square of Lame's solution, so an elastic cell is exact (Balaam & Booker 1981).
The radial mismatch is found from virtual work, which makes the radial stress continuous at the wall.

The other two mismatches distort the column. The soil resists them as it does an elastic inclusion
(Mori & Tanaka 1973), until it reaches its strength and flows round the column.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.kernel import inlined, kernel

Triple = tuple[float, float, float]
"""A number for each mismatch."""
Matrix = tuple[Triple, Triple, Triple]
Four = tuple[Triple, Triple, Triple, Triple]

PARTS = 3
RADIAL, OVAL, SHEAR = range(3)
"""The mismatches."""
DRIVERS = 5
"""What a cell responds to: the four strains of its point, and the excess pressure round a drain."""
_BY_PRESSURE = -2.0, 0.0, 0.0  # the derivative of the residual

DAMPING = 50.0  # kPa per unit change of a mismatch in one step, so that a cell with no stress has an answer
TOLERANCE = 1e-3  # the stress that may be unbalanced before a last, linear correction, as a share
LEAST_STRESS = 5.0  # kPa, in that share
LONGEST_MOVE = 0.05  # of a mismatch in one iteration
PLAIN_ITERATIONS = 3  # after these, the moves are restrained
OVERSHOOT = 0.5  # of the residual's work along a move at its start, if it ends with the other sign
# A cell that still has no answer is allowed more unbalance in each iteration. Its parts obey their laws all
# the same, and the next step takes up what is left.
STRICT_ITERATIONS, LOOSENING = 8, 1.25


class Cells(NamedTuple):
    """What stays the same in the cells of one zone, throughout a stage."""

    area_ratio: float
    parts: Floats
    """By part: its share of the area, its own strain per unit mismatch, and its shear per unit radial one."""
    points: Ints
    corners: Ints
    pressures: Ints
    """By cell: the nodes of its element that have a pressure, and the unknowns of those."""
    shapes: Floats
    """Those of the pressure; zero where column and soil have the same pressure."""


def parts_of(area_ratio: float) -> Floats:
    """`Cells.parts`, for columns that take up that share of the plan."""
    soil, ring = 1 - area_ratio, math.sqrt(area_ratio)
    return np.array([[area_ratio, soil, 0], [soil / 2, -area_ratio, ring], [soil / 2, -area_ratio, -ring]])


class Iterates(NamedTuple):
    """The search for the mismatches of one step. Each array has a row for each cell."""

    drivers: Floats
    """The strain of the step, and the excess pressure at its end, kPa."""
    mismatch: Floats
    """Its change in the step."""
    sensitivity: Floats
    """The derivative of the mismatches by the drivers."""
    restraint: Floats
    """The soil's shear modulus, its strength, and the two stresses with which it resists distortion, kPa."""
    resisting: Floats
    """Those two stresses at the end of the step."""
    move: Floats
    trust: Floats
    """The longest that the last move could be, and the work of the residual along it."""
    unsolved: Flags
    stress: Floats
    """Of the composite, as the soil's effective stress is of plain ground."""
    moduli: Floats
    """Its derivative by the drivers. It has no rows while it is not wanted."""
    strain: Floats
    """By part and cell, unlike the others."""


@kernel
def predict(zone: Cells, cells: Iterates, strain: Floats, unknowns: Floats) -> None:
    """Take new drivers from the solver, and move the mismatches as they would if the cells were linear."""
    drivers, sensitivity, mismatch = cells.drivers, cells.sensitivity, cells.mismatch
    for cell, point in enumerate(zone.points):
        pressure, change = 0.0, (0.0, 0.0, 0.0)
        for corner in range(4):
            pressure += zone.shapes[cell, corner] * unknowns[zone.pressures[cell, corner]]
        for j in range(DRIVERS):
            new = strain[point, j] if j < 4 else pressure
            by_driver = sensitivity[cell, 0, j], sensitivity[cell, 1, j], sensitivity[cell, 2, j]
            change = _plus(change, new - drivers[cell, j], by_driver)
            drivers[cell, j] = new
        for m in range(3):
            mismatch[cell, m] += min(max(change[m], -LONGEST_MOVE), LONGEST_MOVE)
        cells.unsolved[cell] = True
    _strain_parts(zone.parts, cells)


@kernel
def _strain_parts(parts: Floats, cells: Iterates) -> None:
    drivers, mismatch, strain = cells.drivers, cells.mismatch, cells.strain
    for cell in range(len(drivers)):
        for part in range(PARTS if cells.unsolved[cell] else 0):
            own, radial = parts[part, 1], mismatch[cell, RADIAL]
            in_plan = own * mismatch[cell, OVAL] + parts[part, 2] * radial
            strain[part, cell, 0] = drivers[cell, 0] + own * radial + in_plan
            strain[part, cell, 1] = drivers[cell, 1]
            strain[part, cell, 2] = drivers[cell, 2] + own * radial - in_plan
            strain[part, cell, 3] = drivers[cell, 3] + own * mismatch[cell, SHEAR]


@kernel
def improve(zone: Cells, cells: Iterates, stress: Floats, tangent: Floats, iteration: int) -> int:
    """Take one step of Newton's method in each unsolved cell, and give the number that are still unsolved.

    `stress` and `tangent` are by part and cell. The residual is that of virtual work, kPa. A draining column
    has no excess pressure, though the solver adds that to the whole area.
    """
    ratio, parts, mismatch, moves = zone.area_ratio, zone.parts, cells.mismatch, cells.move
    allowed = TOLERANCE * LOOSENING ** max(iteration - STRICT_ITERATIONS, 0)
    count, none = 0, (0.0, 0.0, 0.0)
    for cell in range(len(mismatch)):
        if not cells.unsolved[cell]:
            continue
        pressure = cells.drivers[cell, 4]
        residual, diagonal = _restraint(cells.restraint, mismatch, cell, cells.resisting)
        residual = _plus(residual, pressure, _BY_PRESSURE)
        jacobian = (diagonal[0], 0.0, 0.0), (0.0, diagonal[1], 0.0), (0.0, 0.0, diagonal[2])  # by column
        by_strain = none, none, none, none  # of the residual
        of_stress = none, none, none, none  # by the mismatches
        for part in range(PARTS):
            share, own, ring = parts[part, 0], parts[part, 1], parts[part, 2]
            weight = share / (ratio * (1 - ratio))
            xx, zz, xy = stress[part, cell, 0], stress[part, cell, 2], stress[part, cell, 3]
            residual = _plus(residual, weight, _works(own, ring, xx, zz, xy))
            rows, columns = _in_mismatches(own, ring, tangent, part, cell)
            of_stress, by_strain = _plus_four(of_stress, share, rows), _plus_four(by_strain, weight, columns)
            mean, plan = _plus(columns[0], 1.0, columns[2]), _plus(columns[0], -1.0, columns[2])
            jacobian = (
                _plus(_plus(jacobian[0], weight * own, mean), weight * ring, plan),
                _plus(jacobian[1], weight * own, plan),
                _plus(jacobian[2], weight * own, columns[3]),
            )
        size = abs(stress[1, cell, 0] + stress[1, cell, 2]) / 2 + LEAST_STRESS
        error = (abs(residual[0]) + abs(residual[1]) + abs(residual[2])) / (2 * size)
        cells.unsolved[cell] = allowed < error < np.inf
        if not error < np.inf:
            cells.stress[cell, 1] = np.nan
            continue

        reach, stiffening = 0.0 if TOLERANCE < error <= allowed else LONGEST_MOVE, 0.0
        if error > allowed and iteration >= PLAIN_ITERATIONS:
            last = moves[cell, 0], moves[cell, 1], moves[cell, 2]
            reach = _trusted(last, residual, cells.trust[cell, 0], cells.trust[cell, 1])
            stiffening = _largest(residual) / max(reach, 1e-300)
        compliance = _compliance(jacobian, stiffening)
        move = _times(compliance, residual)
        move = _plus(none, reach / max(reach, _largest(move), 1e-300), move)
        for m in range(3):
            moves[cell, m] = move[m]
            mismatch[cell, m] += move[m]
        cells.trust[cell, 0], cells.trust[cell, 1] = reach, _dot(move, residual)
        if error > allowed:
            count += 1
            continue

        # The stress is corrected for the last move, and the moduli follow the mismatches.
        for i in range(4):
            total = _dot(of_stress[i], move) - (ratio * pressure if i < 3 else 0.0)
            for part in range(PARTS):
                total += parts[part, 0] * stress[part, cell, i]
            cells.stress[cell, i] = total
        for j in range(DRIVERS):
            response = _times(compliance, by_strain[j] if j < 4 else _BY_PRESSURE)
            for m in range(3):
                cells.sensitivity[cell, m, j] = response[m]
            for i in range(4 if len(cells.moduli) else 0):
                total = _dot(of_stress[i], response) - (ratio if i < 3 and j == 4 else 0.0)
                for part in range(PARTS if j < 4 else 0):
                    total += parts[part, 0] * tangent[part, cell, i, j]
                cells.moduli[cell, i, j] = total
    if count:
        _strain_parts(parts, cells)
    return count


@kernel
def hand_over(points: Ints, composite: Floats, parts: Floats, whole: Floats, soil: Floats) -> bool:
    """Write the stress of the `composite` to `whole`, and the soil's mean to `soil`. False if one is NaN."""
    total = 0.0
    for cell, point in enumerate(points):
        total += composite[cell, 1]
        for i in range(4):
            whole[point, i] = composite[cell, i]
            soil[point, i] = (parts[1, cell, i] + parts[2, cell, i]) / 2
    return not math.isnan(total)


@kernel
def remove_drained(zone: Cells, cells: Iterates, volume: Floats, volume_change: Floats) -> None:
    """Take from each node's `volume_change` that of the columns which drain, whose `volume` is by cell."""
    drivers, bulging = cells.drivers, 2 * (1 - zone.area_ratio)
    for cell in range(len(drivers)):
        strain = (
            drivers[cell, 0] + drivers[cell, 1] + drivers[cell, 2] + bulging * cells.mismatch[cell, RADIAL]
        )
        for corner in range(4):
            volume_change[zone.corners[cell, corner]] -= zone.shapes[cell, corner] * strain * volume[cell]


@inlined
def _works(own: float, ring: float, xx: float, zz: float, xy: float) -> Triple:
    """The work of a part's stress in each mismatch."""
    return own * (xx + zz) + ring * (xx - zz), own * (xx - zz), own * xy


@inlined
def _in_mismatches(own: float, ring: float, tangent: Floats, part: int, cell: int) -> tuple[Four, Four]:
    """The `_works` of each row of a part's tangent, and of each column."""

    def row(i: int) -> Triple:
        return _works(
            own, ring, tangent[part, cell, i, 0], tangent[part, cell, i, 2], tangent[part, cell, i, 3]
        )

    def column(j: int) -> Triple:
        return _works(
            own, ring, tangent[part, cell, 0, j], tangent[part, cell, 2, j], tangent[part, cell, 3, j]
        )

    return (row(0), row(1), row(2), row(3)), (column(0), column(1), column(2), column(3))


@inlined
def _restraint(restraint: Floats, mismatch: Floats, cell: int, resisting: Floats) -> tuple[Triple, Triple]:
    """The damping and the soil's resistance to distortion, kPa, and their derivatives.

    The oval mismatch works on two stresses.
    """
    modulus, strength = restraint[cell, 0], restraint[cell, 1]
    own = mismatch[cell, RADIAL], mismatch[cell, OVAL], mismatch[cell, SHEAR]
    oval, shear = restraint[cell, 2] + modulus * own[OVAL], restraint[cell, 3] + modulus * own[SHEAR]
    held = min(max(oval, -strength), strength), min(max(shear, -strength), strength)
    resisting[cell, 0], resisting[cell, 1] = held
    elastic = 0.0, 2.0 * (abs(oval) < strength), 1.0 * (abs(shear) < strength)
    return _plus((0.0, 2 * held[0], held[1]), DAMPING, own), _plus(
        (DAMPING, DAMPING, DAMPING), modulus, elastic
    )


@inlined
def _trusted(move: Triple, residual: Triple, reach: float, work_before: float) -> float:
    """The length of move that is trusted. It falls after a `move` that overshot, and rises after any other.

    Stone with little stress is elastic over so short a range that Newton's method alone would leap across
    it for ever.
    """
    overshot = _dot(move, residual) > -OVERSHOOT * work_before
    return _largest(move) / 3 if overshot else min(1.5 * reach, LONGEST_MOVE)


@inlined
def _compliance(columns: Matrix, added: float) -> Matrix:
    """By row, minus the inverse of the matrix with these `columns` and so much `added` to its diagonal."""
    a = _plus(columns[0], added, (1.0, 0.0, 0.0))
    b = _plus(columns[1], added, (0.0, 1.0, 0.0))
    c = _plus(columns[2], added, (0.0, 0.0, 1.0))
    scale = -1 / _dot(a, _cross(1.0, b, c))
    return _cross(scale, b, c), _cross(scale, c, a), _cross(scale, a, b)


@inlined
def _cross(scale: float, a: Triple, b: Triple) -> Triple:
    x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    return scale * x, scale * y, scale * z


@inlined
def _times(rows: Matrix, a: Triple) -> Triple:
    return _dot(rows[0], a), _dot(rows[1], a), _dot(rows[2], a)


@inlined
def _dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _plus(a: Triple, times: float, b: Triple) -> Triple:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


@inlined
def _plus_four(a: Four, times: float, b: Four) -> Four:
    return (
        _plus(a[0], times, b[0]),
        _plus(a[1], times, b[1]),
        _plus(a[2], times, b[2]),
        _plus(a[3], times, b[3]),
    )


@inlined
def _largest(a: Triple) -> float:
    return max(abs(a[0]), abs(a[1]), abs(a[2]))
