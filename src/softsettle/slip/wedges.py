"""Wedges that slide along the floor of a weak layer, for a search over polylines to start from."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.slip.kernels import BASE
from softsettle.slip.section import SlipSection
from softsettle.slip.strength import strength_at

VERTICES = 6
"""Of every surface that a search starts from."""
_RAMPS = ((1.3, 0.7), (0.7, 1.3))  # the slopes of the left and the right side
_NEAR = 0.01  # m
_MOST_CONTRAST = 3.0


def weak_floors(section: SlipSection, most: int) -> list[tuple[int, Floats]]:
    """The lines that have weaker soil on them than under them, each with its number in the outline.

    The greatest contrast comes first. The firm base is one of them.
    """
    found = []
    for number, line in enumerate((section.base, *section.guides), BASE):
        if line[-1, 0] - line[0, 0] > 10 * _NEAR and (np.diff(line[:, 0]) >= 0).all():
            x = np.linspace(line[0, 0], line[-1, 0], 43)[1:-1]
            y = np.interp(x, *line.T)
            above, below = strength_at(section, np.r_[x, x], np.r_[y + _NEAR, y - _NEAR]).reshape(2, -1)
            is_weak = np.isfinite(above) & (below > 1.02 * above)
            if is_weak.any():
                contrast = np.minimum(below[is_weak] / np.maximum(above[is_weak], 1e-9), _MOST_CONTRAST)
                found.append((-contrast.max(), above[is_weak].min(), number, line))
    return [(number, line) for *_, number, line in sorted(found, key=lambda entry: entry[:3])[:most]]


def wedges(surface: Floats, chords: Floats, floor: Floats) -> Floats:
    """Shapes that go down from each end of a chord to the `floor`, and follow it between.

    `surface` is rows of (distance along it, x, y), and each chord is a pair of such distances.
    """
    chords = np.tile(chords, (len(_RAMPS), 1))
    ramps = np.repeat(_RAMPS, len(chords) // len(_RAMPS), axis=0)
    x, y = (np.interp(chords, surface[:, 0], surface[:, axis]) for axis in (1, 2))
    feet, inward = x, np.array([1.0, -1.0])
    for _ in range(3):
        run = np.maximum((y - np.interp(feet, *floor.T)) / ramps, 0.02 * np.diff(x))
        feet = np.clip(x + inward * run, floor[0, 0], floor[-1, 0])
    inner = feet[:, :1] + np.diff(feet) * np.linspace(0, 1, VERTICES - 2)
    shapes = np.empty((len(chords), VERTICES + 1, 2))
    shapes[:, 1:-2, 0], shapes[:, 1:-2, 1] = inner, np.interp(inner, *floor.T)
    shapes[:, [0, -2], 0], shapes[:, [0, -2], 1], shapes[:, -1] = x, y, chords
    return shapes[feet[:, 1] > feet[:, 0]]


def along_weak_levels(section: SlipSection, shape: Floats) -> Floats:
    """The shape with its floor moved to each of the two weakest levels at which the strength has a minimum.

    Clay that drains at both faces stays weak in its middle, where no boundary would lead a search.
    """
    (x, y), rim = shape[:-1].T, shape[[0, -2], 1].min()
    if (depth := rim - y.min()) < _NEAR:
        return shape[None][:0]
    along, levels = np.meshgrid(np.linspace(x[0], x[-1], 9)[2:-2], rim - depth * np.linspace(0, 2, 81))
    strength = strength_at(section, along.ravel(), levels.ravel()).reshape(levels.shape).mean(axis=1)
    rows = 1 + np.flatnonzero((strength[1:-1] <= strength[:-2]) & (strength[1:-1] < strength[2:]))
    floors = levels[rows[np.argsort(strength[rows])[:2]], :1]
    shapes = np.tile(shape, (len(floors), 1, 1))
    shapes[:, 1:-2, 1] = np.where(y[1:-1] < rim - depth / 2, floors, np.maximum(y[1:-1], floors))
    return shapes


def soil_floors(section: SlipSection) -> list[Floats]:
    """The underside of each soil that ends within the section, as a seam that outcrops does."""
    edges, lines, *_ = section.strips
    middles = (edges[:-1, None] + edges[1:, None]) / 2
    is_real = -np.diff(lines[:, :, 0] + lines[:, :, 1] * middles) > 1e-6
    floors = []
    for soil in range(len(section.names)):
        bands = is_real & (section.soil == soil)
        strips = np.flatnonzero(bands.any(axis=1))
        if 1 < len(strips) < len(lines):
            level, slope = lines[strips, bands.shape[1] - bands[strips, ::-1].argmax(axis=1)].T
            x = np.column_stack([edges[strips], edges[strips + 1]])
            floors.append(np.column_stack([x.ravel(), (level[:, None] + slope[:, None] * x).ravel()]))
    return floors


def along(surface: Floats, floor: Floats) -> Floats:
    """One shape that follows the whole of a `floor`, with its vertices at the deepest corners."""
    ends = floor[[0, -1]]
    depth = np.maximum(np.interp(ends[:, 0], surface[:, 1], surface[:, 2]) - ends[:, 1], 0)
    x = ends[:, 0] + (-1, 1) * depth
    points = np.column_stack([x, np.interp(x, surface[:, 1], surface[:, 2])])
    while len(points) < VERTICES:
        sag = np.interp(floor[:, 0], *points.T) - floor[:, 1]
        longest = np.diff(points[:, 0]).argmax()
        added = floor[sag.argmax()] if sag.max() > _NEAR else points[longest : longest + 2].mean(axis=0)
        points = np.insert(points, np.searchsorted(points[:, 0], added[0]), added, axis=0)
    points[1:-1, 1] += _NEAR
    return np.vstack([points, np.interp(x, surface[:, 1], surface[:, 0])])[None]
