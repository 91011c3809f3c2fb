"""The compiled descent from a trial polyline to a critical one.

A shape is a polyline's vertices as rows of (x, y), and after them one row with the distance of each end along
the surface of the ground. The ends are placed from that row.
"""

from __future__ import annotations

import math

from softsettle.arrays import Floats, Ints
from softsettle.kernel import inlined, kernel
from softsettle.slip.kernels import BASE, REACH, SHORTEST_CHORD, Outline, is_bridged, on_surface
from softsettle.slip.spencer import LEAST_M_ALPHA, Ground, solve

CLEARANCE = 1e-4
"""m. A surface that follows a boundary runs this far above it."""
_LIFT, _ALONG_LEFT, _ALONG_RIGHT, _SAG, _SHIFT_LEFT, _SHIFT_RIGHT, _STRETCH_LEFT, _STRETCH_RIGHT = range(8)
MOVES = 8
_NARROWEST = 1e-3  # of the width of the whole surface


@inlined
def _level(outline: Outline, line: int, x: float) -> float:
    """The level of one of the outline's polylines at `x`; minus infinity beyond its ends."""
    points, low, high = outline.points, outline.first_point[line], outline.first_point[line + 1] - 1
    if high <= low or not points[low, 0] <= x < points[high, 0]:
        return -math.inf
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if points[middle, 0] <= x else (low, middle)
    share = (x - points[low, 0]) / (points[high, 0] - points[low, 0])
    return points[low, 1] + share * (points[high, 1] - points[low, 1])


@inlined
def bowl(shape: Floats, count: int) -> tuple[float, float, float]:
    """The level of a polyline's lower end, and the depth and the area of the part below that level."""
    rim, depth, area = min(shape[0, 1], shape[count - 1, 1]), 0.0, 0.0
    for i in range(count - 1):
        high, low = rim - max(shape[i, 1], shape[i + 1, 1]), rim - min(shape[i, 1], shape[i + 1, 1])
        if low > 0:
            depth = max(depth, low)
            mean = (high + low) / 2 if high >= 0 else low * low / (2 * (low - high))
            area += mean * (shape[i + 1, 0] - shape[i, 0])
    return rim, depth, area


@inlined
def _place(outline: Outline, shape: Floats, count: int, floor: int) -> bool:
    """Make a shape one that may be tried, or return False.

    Its ends go on the surface. It keeps above the base and the line `floor`, goes down to the line that it
    must reach, and is made concave upward.
    """
    last = count - 1
    for end in range(2):
        shape[count, end] = min(max(shape[count, end], outline.ends[2 * end]), outline.ends[2 * end + 1])
        shape[end * last, 0], shape[end * last, 1] = on_surface(outline.surface, shape[count, end])
    width = shape[last, 0] - shape[0, 0]
    if width < SHORTEST_CHORD or is_bridged(outline.beams, shape[0, 0], shape[last, 0]) != outline.bridged:
        return False
    for i in range(last):
        if shape[i + 1, 0] - shape[i, 0] < _NARROWEST * width:
            return False
    nearest, shortfall = 0, math.inf
    for i in range(1, last):
        x = shape[i, 0]
        lowest = max(_level(outline, BASE, x), _level(outline, floor, x))
        shape[i, 1] = max(shape[i, 1], lowest + CLEARANCE)
        gap = shape[i, 1] - _level(outline, REACH, x)
        if gap < shortfall:
            nearest, shortfall = i, gap
    if nearest and shortfall > 0:
        shape[nearest, 1] -= shortfall
    start = 0
    while start < last - 1:
        corner, steepest = start + 1, math.inf
        for i in range(start + 1, count):
            if shape[i, 1] - shape[start, 1] < steepest * (shape[i, 0] - shape[start, 0]):
                corner, steepest = i, (shape[i, 1] - shape[start, 1]) / (shape[i, 0] - shape[start, 0])
        for i in range(start + 1, corner):
            shape[i, 1] = shape[start, 1] + steepest * (shape[i, 0] - shape[start, 0])
        start = corner
    return True


@inlined
def _admit(outline: Outline, shape: Floats, count: int, floor: int, least_bowl: float) -> bool:
    """Place a shape, and open its bowl if that is too narrow. Returns False if it cannot be tried.

    The bowl is made shallower or, if it only just goes as deep as it must, wider.
    """
    last = count - 1
    for _ in range(8):
        if not _place(outline, shape, count, floor):
            return False
        rim, depth, area = bowl(shape, count)
        if area >= 0.998 * least_bowl * depth * depth:
            return True
        share, deepest = area / (least_bowl * depth * depth), 1
        for i in range(1, last):
            deepest = i if shape[i, 1] < shape[deepest, 1] else deepest
        x = shape[deepest, 0]
        reach = _level(outline, REACH, x)
        is_held = -math.inf < reach < rim - share * depth
        for i in range(count):
            if not is_held:
                shape[i, 1] += max(rim - shape[i, 1], 0.0) * (1 - share)
            elif i == 0 or i == last:
                shape[count, i // last] += (shape[i, 0] - x) * (1 / share - 1)
            else:
                shape[i, 0] += (shape[i, 0] - x) * (1 / share - 1)
    return False


@inlined
def _move(shape: Floats, count: int, vertex: int, move: int, step: float) -> bool:
    """Change a shape by `step`, m, or return False if that move does not apply to that vertex."""
    last, x = count - 1, shape[vertex, 0]
    left, right = shape[0, 0], shape[last, 0]
    if vertex == 0 or vertex == last:
        if move == _LIFT:
            shape[count, vertex // last] += step
        elif move <= _ALONG_RIGHT:  # the whole bowl grows, which keeps it as wide for its depth as it must be
            share, rim = 2 * step / (right - left), min(shape[0, 1], shape[last, 1])
            centre = x + (left + right - 2 * x) * move / 5
            shape[count, 0] += share * (left - centre)
            shape[count, 1] += share * (right - centre)
            for i in range(1, last):
                shape[i, 0] += share * (shape[i, 0] - centre)
                shape[i, 1] += share * min(shape[i, 1] - rim, 0.0)
        return move <= _ALONG_RIGHT
    if move == _LIFT:
        shape[vertex, 1] += step / 2
    elif move <= _ALONG_RIGHT:
        other = vertex - 1 if move == _ALONG_LEFT else vertex + 1
        run, climb = shape[other, 0] - x, shape[other, 1] - shape[vertex, 1]
        share = step / math.sqrt(run * run + climb * climb)
        shape[vertex, 0] += share * run
        shape[vertex, 1] += share * climb
    elif move == _SAG:
        for i in range(1, last):
            share = min((shape[i, 0] - left) / (x - left), (right - shape[i, 0]) / (right - x))
            shape[i, 1] += step / 2 * share
    else:
        is_left = move in (_SHIFT_LEFT, _STRETCH_LEFT)
        shape[count, 0 if is_left else 1] += step
        for i in range(1 if is_left else vertex, vertex + 1 if is_left else last):
            share = (shape[i, 0] - x) / ((left if is_left else right) - x)
            shape[i, 0] += step * (share if move >= _STRETCH_LEFT else 1.0)
    return True


@kernel
def descend(
    ground: Ground,
    outline: Outline,
    shapes: Floats,
    floors: Ints,
    bowls: Floats,
    size: float,
    sweeps: int,
    slices: Floats,
    factors: Floats,
    trial: Floats,
    before: Floats,
    steps: Floats,
) -> int:
    """Move each of the `shapes` downhill, fill in its factor, and return the number of surfaces analysed.

    A sweep tries each move at each vertex, then repeats its net change for as long as that helps (Hooke &
    Jeeves 1961). Each move has a step of its own, at first `size` times the width, which grows after a gain
    and turns and shrinks after a loss. A surface whose solution has no physical meaning counts as a loss.
    Each shape keeps above its line in `floors`, and its bowl has at least its ratio in `bowls`.
    The room to work in is `slices`, the two shapes `trial` and `before`, and `MOVES` `steps` for each vertex.
    """
    count, analysed = shapes.shape[1] - 1, 0
    for t in range(len(shapes)):
        shape, lowest = shapes[t], math.inf
        width = shape[count, 1] - shape[count, 0]
        for turn in range(len(steps)):
            steps[turn] = size * width
        sweep, turn = 0, len(steps)
        while sweep <= sweeps:
            is_pattern = turn == len(steps)
            for i in range(count + 1):
                for axis in range(2):
                    if turn == 0:
                        before[i, axis] = shape[i, axis]
                    change = shape[i, axis] - before[i, axis] if is_pattern and sweep else 0.0
                    trial[i, axis] = shape[i, axis] + change
            factor = math.inf
            applies = is_pattern or _move(trial, count, turn % count, turn // count, steps[turn])
            if applies and _admit(outline, trial, count, floors[t], bowls[t]):
                factor, _, m_alpha, _, _ = solve(ground, trial, count, 0.0, math.inf, slices)
                factor = factor if m_alpha >= LEAST_M_ALPHA else math.inf
                analysed += 1
            is_gain = factor < lowest * (1 - 1e-6)
            if is_gain:
                lowest = factor
                for i in range(count + 1):
                    shape[i, 0], shape[i, 1] = trial[i, 0], trial[i, 1]
            if not is_pattern:
                steps[turn] *= 2.0 if is_gain else -0.5
                if abs(steps[turn]) < 2e-4 * width:  # begin again, since the shape has changed meanwhile
                    steps[turn] = math.copysign(size * width / 2, steps[turn])
                turn += 1
            elif not (is_gain and sweep):
                if lowest == math.inf and sweep:
                    break
                sweep, turn = sweep + 1, 0
        factors[t] = lowest
    return analysed
