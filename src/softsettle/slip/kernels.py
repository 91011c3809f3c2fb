"""The compiled core: slices of one arc, its safety factor, and the descent to a critical arc.

An arc is (left x, right x, centre x, centre y, radius) on the lower half of its circle. An arc that cannot
slide, because it leaves the ground, cuts something rigid or has nothing to drive it, has an infinite factor.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy import uint64

from softsettle.arrays import Floats, Ints
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.kernel import inlined, kernel

Arc = tuple[float, float, float, float, float]

METHODS = ("modified-fellenius", "ordinary", "bishop")
_ORDINARY, _BISHOP = 1, 2
STRESS, EXCESS, COHESION, FRICTION = range(4)
"""The fields of a band: total vertical stress, pore pressure above hydrostatic, c and tan(phi)."""
SINE, COSINE, LENGTH, WEIGHT, PRESSURE, BASE_COHESION, BASE_FRICTION = range(7)
"""The columns of a table of slices. The angle is positive right of the centre."""
SHORTEST_CHORD = 0.1  # m
_FLATTEST = math.radians(1.0)  # half the angle that an arc subtends
_LARGEST_FACTOR = 1e3
_TOLERANCE = 1e-6  # m; points nearer than this count as one


class Strips(NamedTuple):
    """A section as vertical strips, each a stack of straight-sided bands from the sky down.

    A line is (level at x = 0, slope). A field is (value at the origin, change with x, change with y).
    Air, open water and what is firm or rigid have infinite cohesion, so that no arc passes through them.
    """

    edges: Floats
    lines: Floats
    """[strip, band]: the band's roof, which is the floor of the one before."""
    fields: Floats
    """[strip, band, field]."""
    water: Floats
    """[strip]: the water line."""
    still_level: float
    """Water below this level is at rest."""
    sheets: Floats = np.empty((0, 7))
    """Lengths of reinforcement: x, y and the limiting tension at each end, and the sheet's number."""
    piles: Floats = np.empty((0, 5))
    """Rows of piles: x, the levels of head and tip, then the resistance at even steps between those, kN/m."""


class Outline(NamedTuple):
    """The lines that trial arcs are drawn from."""

    surface: Floats
    """Rows of (distance along the surface, x, y)."""
    ends: Floats
    """The least and greatest distance of the left end, then of the right end."""
    points: Floats
    first_point: Ints
    """Polyline i is points[first_point[i]:first_point[i + 1]]."""
    beams: Floats
    """Rows of (left x, right x, the length that the beam can bridge)."""
    bridged: bool
    """Whether the slips to try are those that a beam bridges, or all the others."""


REACH, BASE = 0, 1
"""The polylines that an arc must reach and may not pass. Those after them are guides."""
LEFT, RIGHT, SAG, FACTOR, GUIDE, ARC = range(6)
"""The columns of a trial. The first three place its arc, which fills the last five."""
_CORNERS = _CANDIDATE = 4
"""A simplex has four corners. The row after them holds the point that may replace the worst."""
_REFLECT, _EXPAND, _CONTRACT, _SHRINK, _STOP = range(5)
"""The moves of Nelder and Mead's method."""


@inlined
def _next_crossing(level: float, slope: float, radius: float, after: float) -> float:
    """Where a line next meets the lower half of a circle about the origin."""
    steepness = 1 + slope * slope
    spread = radius * radius * steepness - level * level
    if spread > 0:
        for sign in (-1.0, 1.0):
            x = (sign * math.sqrt(spread) - level * slope) / steepness
            if x > after and level + slope * x <= 0:
                return x
    return math.inf


@inlined
def _below(x: float, radius: float) -> float:
    """The y at `x` on the lower half of a circle about the origin."""
    return -math.sqrt(max(radius * radius - x * x, 0.0))


@inlined
def _water_moment(level: float, y: float) -> float:
    """The moment about y = 0 of the thrust of the water that stands above `y`, up to `level`."""
    depth = max(level - y, 0.0)
    return WATER_UNIT_WEIGHT * depth * depth / 2 * (y + depth / 3)


@inlined
def locate(edges: Floats, lines: Floats, strip: int, band: int, x: float, y: float) -> tuple[int, int]:
    """The strip and the band of a point, found from those of a point to its left."""
    while strip < len(edges) - 2 and edges[uint64(strip + 1)] <= x:
        strip += 1
    i = uint64(strip)
    while True:
        if lines[i, uint64(band), 0] + lines[i, uint64(band), 1] * x < y:
            band -= 1
        elif lines[i, uint64(band + 1), 0] + lines[i, uint64(band + 1), 1] * x >= y:
            band += 1
        else:
            return strip, band


@inlined
def _cut_slices(strips: Strips, arc: Arc, least: int, slices: Floats) -> tuple[int, float]:
    """Fill `slices`, with an edge wherever the arc enters another band.

    Returns their number and the clockwise moment of weight and open water about the centre, kN m/m. That
    moment is a small difference of large ones on deep circles, so it is integrated exactly.
    """
    edges, lines, fields, water = strips[:4]
    left, right, xc, yc, radius = arc
    start, stop = left - xc, right - xc  # from here on x and y count from the centre
    widest = (math.asin(min(stop / radius, 1.0)) - math.asin(max(start / radius, -1.0))) / least
    x, y = start, _below(start, radius)
    strip, band, count, moment = 0, 0, 0, 0.0
    while x < stop - _TOLERANCE:
        ahead = x + _TOLERANCE
        strip, band = locate(edges, lines, strip, band, xc + ahead, yc + _below(ahead, radius))
        i, j, floor = uint64(strip), uint64(band), uint64(band + 1)
        if fields[i, j, COHESION, 0] == math.inf:
            return 0, 0.0

        end = stop if strip == len(edges) - 2 else min(stop, edges[strip + 1] - xc)
        for line in (j, floor):
            slope = lines[i, line, 1]
            end = min(end, _next_crossing(lines[i, line, 0] + slope * xc - yc, slope, radius, ahead))
        end_y = _below(end, radius)

        along, upward = fields[i, j, STRESS, 1], fields[i, j, STRESS, 2]
        moment += (fields[i, j, STRESS, 0] + along * xc + upward * yc) * (end * end - x * x) / 2
        moment += (along * (end * end * end - x * x * x) - upward * (end_y * end_y * end_y - y * y * y)) / 3
        water_slope = water[i, 1]
        water_at_centre = water[i, 0] + water_slope * xc - yc
        if x == start:
            moment += _water_moment(water_at_centre + water_slope * x, y)
        if end >= stop - _TOLERANCE:
            moment -= _water_moment(water_at_centre + water_slope * end, end_y)

        # The radius is turned from slice to slice, since sines and cosines would take most of the time.
        turn = min(math.sqrt((end - x) * (end - x) + (end_y - y) * (end_y - y)) / (2 * radius), 1.0)
        half = math.asin(turn)  # of the angle of one slice
        parts = int(2 * half / widest - 1e-9) + 1
        if parts > 1:
            half /= parts
            turn = math.sin(half)
        keep, length = math.sqrt(1 - turn * turn), 2 * radius * half
        for _ in range(parts):
            x, y = keep * x - turn * y, keep * y + turn * x
            row = uint64(count)
            slices[row, SINE], slices[row, COSINE], slices[row, LENGTH] = x / radius, -y / radius, length
            for field in range(4):
                value = fields[i, j, field, 0] + fields[i, j, field, 1] * (xc + x)
                value += fields[i, j, field, 2] * (yc + y)
                if field == STRESS:
                    value *= -length * y / radius
                elif field == EXCESS:
                    value += WATER_UNIT_WEIGHT * max(water_at_centre + water_slope * x - y, 0.0)
                slices[row, WEIGHT + field] = max(value, 0.0) if field == COHESION else value
            x, y, count = keep * x - turn * y, keep * y + turn * x, count + 1
        x, y = end, end_y
    return count, moment


@inlined
def sheet_crossing(sheets: Floats, row: int, arc: Arc, moment: float) -> tuple[float, float, float]:
    """Where an arc cuts one length of sheet, and the tension there; zero unless the mass pulls away from it.

    A mass that a clockwise `moment` turns pulls away on the right, where the sheet leaves the circle.
    """
    left, right, xc, yc, radius = arc
    x, y, end_x, end_y = sheets[row, 0] - xc, sheets[row, 1] - yc, sheets[row, 3] - xc, sheets[row, 4] - yc
    start, stop = x * x + y * y - radius * radius, end_x * end_x + end_y * end_y - radius * radius
    run, climb, sense = end_x - x, end_y - y, math.copysign(1.0, moment)
    square, linear = run * run + climb * climb, x * run + y * climb
    spread = linear * linear - square * start
    if spread <= 0 or (start < 0 and stop < 0):
        return 0.0, 0.0, 0.0
    share = (sense * math.sqrt(spread) - linear) / square
    x, y = xc + x + share * run, yc + y + share * climb
    if not (0 <= share < 1 and left <= x <= right and y < yc):
        return 0.0, 0.0, 0.0
    return x, y, sheets[row, 2] + share * (sheets[row, 5] - sheets[row, 2])


@inlined
def pile_force(piles: Floats, row: int, level: float) -> float:
    """The horizontal force with which a row resists a slip that passes it at `level`, kN/m."""
    steps = piles.shape[1] - 4
    place = steps * (piles[row, 1] - level) / (piles[row, 1] - piles[row, 2])
    if not 0 < place < steps:
        return 0.0
    step = int(place)
    return piles[row, 3 + step] + (place - step) * (piles[row, 4 + step] - piles[row, 3 + step])


@inlined
def _add_piles(piles: Floats, arc: Arc, slices: Floats, count: int) -> int:
    """Add a weightless slice for each row that an arc cuts, whose cohesion has the moment of its force."""
    left, right, xc, yc, radius = arc
    for row in range(len(piles)):
        if left < piles[row, 0] < right:
            sine = (piles[row, 0] - xc) / radius
            cosine = math.sqrt(1 - sine * sine)
            for column in range(slices.shape[1]):
                slices[count, column] = 0.0
            slices[count, SINE], slices[count, COSINE], slices[count, LENGTH] = sine, cosine, 1.0
            slices[count, BASE_COHESION] = cosine * pile_force(piles, row, yc - radius * cosine)
            count += 1
    return count


@inlined
def _bishop(slices: Floats, count: int, driving: float, guess: float) -> float:
    """Solve sum[(c b + W' tan phi) / (F cos a + sin a tan phi)] = sum W sin a.

    Above the largest F at which a denominator vanishes the left side only falls, so there is one root and
    it has every m-alpha positive. Newton's method runs on the reciprocal, which is nearly straight.
    """
    sense = math.copysign(1.0, driving)
    pole = 0.0
    for i in range(count):
        pole = max(pole, -sense * slices[i, SINE] * slices[i, BASE_FRICTION] / slices[i, COSINE])
    factor = max(guess, 1.1 * pole)
    for _ in range(60):
        total, fall = 0.0, 0.0
        for i in range(count):
            cosine, friction = slices[i, COSINE], slices[i, BASE_FRICTION]
            width = slices[i, LENGTH] * cosine
            effective = max(slices[i, WEIGHT] - slices[i, PRESSURE] * width, 0.0)
            inverse = 1 / (factor * cosine + sense * slices[i, SINE] * friction)
            term = (slices[i, BASE_COHESION] * width + effective * friction) * inverse
            total += term
            fall += term * cosine * inverse
        change = max((total / abs(driving) - 1) * total / fall, 0.9 * (pole - factor))
        factor += change
        if abs(change) < 1e-5 * (factor - pole) + 1e-12:
            break
    return factor


@kernel
def solve(strips: Strips, arc: Arc, method: int, least: int, slices: Floats) -> tuple[float, int, float]:
    """The factor, the number of `slices` of soil, and their clockwise moment, kN m/m.

    The factor is resisting over driving moment, whichever way the mass turns. Sheets lessen the second.
    """
    of_soil, moment = _cut_slices(strips, arc, least, slices)
    count = _add_piles(strips.piles, arc, slices, of_soil) if of_soil else 0
    sheets, (_, _, xc, yc, radius) = strips.sheets, arc
    resisting, weight = 0.0, 0.0
    for i in range(count):
        cosine, length, pressure = slices[i, COSINE], slices[i, LENGTH], slices[i, PRESSURE]
        normal = (slices[i, WEIGHT] - pressure * length * cosine) * cosine
        if method == _ORDINARY:  # W cos a - u l, with submerged weights in place of still water's pressure
            still = WATER_UNIT_WEIGHT * max(strips.still_level - yc + radius * cosine, 0.0)
            normal -= (pressure - still) * length * (1 - cosine * cosine)
        resisting += slices[i, BASE_COHESION] * length + max(normal, 0.0) * slices[i, BASE_FRICTION]
        weight += slices[i, WEIGHT]
    unheld = abs(moment)
    for row in range(len(sheets)):
        x, y, run = sheets[row, 0] - xc, sheets[row, 1] - yc, sheets[row, 3] - sheets[row, 0]
        # A length that starts further from the circle than it is long cannot cross it.
        if abs(math.sqrt(x * x + y * y) - radius) <= run + abs(sheets[row, 4] - sheets[row, 1]):
            _, level, tension = sheet_crossing(sheets, row, arc, moment)
            unheld -= tension * (yc - level)
    driving = math.copysign(max(unheld, 0.0), moment) / radius
    if abs(driving) <= max(resisting / _LARGEST_FACTOR, 1e-6 * weight):
        return math.inf, of_soil, moment
    factor = resisting / abs(driving)
    if method == _BISHOP and resisting > 0:
        factor = _bishop(slices, count, driving, factor)
    return factor, of_soil, moment


@inlined
def on_surface(surface: Floats, distance: float) -> tuple[float, float]:
    """The x and y of the point at a `distance` along the ground's surface, m."""
    low, high = 0, len(surface) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if surface[middle, 0] <= distance else (low, middle)
    share = (distance - surface[low, 0]) / (surface[high, 0] - surface[low, 0])
    return (
        surface[low, 1] + share * (surface[high, 1] - surface[low, 1]),
        surface[low, 2] + share * (surface[high, 2] - surface[low, 2]),
    )


@inlined
def _touching_angle(points: Floats, first: int, last: int, chord: tuple[float, ...]) -> float:
    """The half-angle at which an arc that sags ever deeper from its chord first touches a polyline.

    The chord is its middle, its upward normal and half its length. The centre lies `rise` along that normal.
    """
    xm, ym, nx, ny, half = chord
    rise = -math.inf
    for i in range(first, last):
        x, y = points[i, 0] - xm, points[i, 1] - ym
        if abs(x) < half * ny - _TOLERANCE:
            above = x * nx + y * ny
            if above >= 0:
                return 0.0
            rise = max(rise, (x * x + y * y - half * half) / (2 * above))
        run = points[i + 1, 0] - points[i, 0] if i + 1 < last else 0.0
        if run > 0 and x < half and x + run > -half:
            climb = points[i + 1, 1] - points[i, 1]
            length = math.sqrt(run * run + climb * climb)
            clearance, cosine = (climb * x - run * y) / length, (run * ny - climb * nx) / length
            both_ends = clearance * clearance - (1 - cosine * cosine) * half * half
            if clearance > 0 and both_ends > -_TOLERANCE:
                tangent = half * half - clearance * clearance
                tangent /= clearance * cosine + math.sqrt(max(both_ends, 0.0))
                foot = tangent * nx + math.sqrt(half * half + tangent * tangent) * climb / length
                if x - _TOLERANCE <= foot <= x + run + _TOLERANCE:
                    rise = max(rise, tangent + _TOLERANCE * (1 + abs(tangent)))
    return math.atan2(half, rise)


@inlined
def is_bridged(beams: Floats, left: float, right: float) -> bool:
    """Whether a slip between those x lies under some beam, and under no more of any than it can bridge."""
    is_under = False
    for i in range(len(beams)):
        under = min(right, beams[i, 1]) - max(left, beams[i, 0])
        if under >= beams[i, 2]:
            return False
        is_under = is_under or under > 0
    return is_under


@inlined
def _draw_arc(outline: Outline, left: float, right: float, sag: float, guide: int) -> Arc:
    """The arc between two distances along the surface; its radius is NaN if there is none.

    At `sag` = 1 it just touches its guide. Critical arcs often graze a boundary or a corner, in a narrow
    curved valley of the factor, and this measure of depth makes that valley straight.
    """
    surface, ends, points, first, beams, bridged = outline
    x0, y0 = on_surface(surface, min(max(left, ends[0]), ends[1]))
    x1, y1 = on_surface(surface, min(max(right, ends[2]), ends[3]))
    half = math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)) / 2
    xm, ym, nx, ny = (x0 + x1) / 2, (y0 + y1) / 2, (y0 - y1) / (2 * half), (x1 - x0) / (2 * half)
    chord = (xm, ym, nx, ny, half)
    upright = math.atan2(ny, abs(nx))  # any deeper, and the arc would overhang at its upper end
    deepest = min(upright, _touching_angle(points, first[BASE], first[BASE + 1], chord))
    flattest = _FLATTEST
    if first[REACH + 1] > first[REACH]:
        flattest = max(flattest, _touching_angle(points, first[REACH], first[REACH + 1], chord))
    if not (2 * half >= SHORTEST_CHORD and flattest <= deepest and is_bridged(beams, x0, x1) == bridged):
        return x0, x1, xm, ym, math.nan
    touching = deepest if guide == BASE else _touching_angle(points, first[guide], first[guide + 1], chord)
    if sag == 1 and not flattest <= touching <= deepest:
        return x0, x1, xm, ym, math.nan
    angle = min(max(sag * (touching if 0 < touching < deepest else deepest), flattest), deepest)
    rise = half / math.tan(angle)
    return x0, x1, xm + rise * nx, ym + rise * ny, math.sqrt(half * half + rise * rise)


@kernel
def descend(
    strips: Strips,
    outline: Outline,
    trials: Floats,
    method: int,
    least: int,
    slices: Floats,
    size: float,
    budget: int,
    simplex: Floats,
) -> int:
    """Move each trial downhill by Nelder and Mead's method, and return the number of arcs analysed.

    A trial always holds the best arc so far. It spends at most `budget` arcs, so a budget of 1 only fills in
    the factors. `size` scales the first simplex. `slices` and `simplex`, 5 by 4, are room to work in.
    """
    analysed = 0
    for t in range(len(trials)):
        chord = trials[t, RIGHT] - trials[t, LEFT]
        for axis in range(FACTOR):  # one corner is the trial; the others move an end or lessen the sag
            for corner in range(_CORNERS):
                simplex[corner, axis] = trials[t, axis]
            simplex[axis + 1, axis] += -size if axis == SAG else size * chord
        lowest, guide = math.inf, int(trials[t, GUIDE])
        move, row, worst = _SHRINK, 0, 0  # as after shrinking, every corner has yet to be analysed
        for _ in range(budget):
            arc = _draw_arc(outline, simplex[row, LEFT], simplex[row, RIGHT], simplex[row, SAG], guide)
            factor = solve(strips, arc, method, least, slices)[0] if arc[4] > 0 else math.inf
            analysed += arc[4] > 0
            simplex[row, FACTOR], is_best = factor, factor < lowest
            if is_best:
                lowest = factor
                for axis in range(FACTOR):
                    trials[t, axis] = simplex[row, axis]
                for column in range(len(arc)):
                    trials[t, ARC + column] = arc[column]
            if row < _CORNERS - 1:
                row += 1
                continue
            move, worst = _next_move(simplex, move, worst, is_best, lowest)
            if move == _STOP:
                break
            row = 0 if move == _SHRINK else _CANDIDATE
            stretch = -1.0 if move == _REFLECT else 2.0 if move == _EXPAND else 0.5
            for axis in range(FACTOR):
                centre = -simplex[worst, axis] / 3  # of the other three
                for corner in range(_CORNERS):
                    centre += simplex[corner, axis] / 3
                    if move == _SHRINK:
                        simplex[corner, axis] = (simplex[corner, axis] + trials[t, axis]) / 2
                simplex[_CANDIDATE, axis] = centre + stretch * (simplex[worst, axis] - centre)
        trials[t, FACTOR] = lowest
    return analysed


@inlined
def _next_move(simplex: Floats, move: int, moved: int, is_best: bool, lowest: float) -> tuple[int, int]:
    """Keep the candidate of the last `move` if it beats the corner `moved`. Give the next move and corner.

    `lowest` is the lowest factor so far, and `is_best` says whether the last move found it.
    """
    if move != _SHRINK and simplex[_CANDIDATE, FACTOR] < simplex[moved, FACTOR]:
        for column in range(FACTOR + 1):
            simplex[moved, column] = simplex[_CANDIDATE, column]
    elif move == _CONTRACT:
        return _SHRINK, moved

    worst = moved
    for corner in range(_CORNERS):
        if simplex[corner, FACTOR] > simplex[worst, FACTOR]:
            worst = corner
    if simplex[worst, FACTOR] - lowest < 1e-6 * lowest:
        return _STOP, worst
    if move == _REFLECT and is_best:
        return _EXPAND, moved
    if move == _REFLECT and worst == moved:
        return _CONTRACT, worst
    return _REFLECT, worst
