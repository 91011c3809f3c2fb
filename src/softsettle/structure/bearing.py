"""The net bearing capacity of a rough, stiff foundation on layered ground.

Two kinds of failure are tried from every depth, and the least wins. Undrained soil is squeezed out of a band
of thickness H, at most half the foundation's breadth B:

    q = (pi + 1) (mean su of the band) + B/(4 H) (su at its top + su at its bottom)

That is Prandtl's (pi + 2) su in deep uniform clay, his squeezing of a thin layer, and Davis & Booker's (1973)
B/4 d(su)/dz where strength grows from nothing. Drained soil takes the factors of EN 1997-1, annex D. Either
way the foundation first punches through what lies above, against three quarters of its strength (Brown &
Meyerhof 1969).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats

PUNCHING_SHARE = 0.75
LEAST_FRICTION = 1e-6  # radians
_PIVOTS = np.arange(-50, 51) / 100  # of a raft's length, from its centre


class StrengthProfile(NamedTuple):
    """Thin slices of the ground, from the foundation's base down to a firm one.

    `strength`, `overburden` and `unit_weight` may have a row for each day. Capacities then have a value for
    each day.
    """

    thickness: Floats
    """m."""
    undrained: Flags
    strength: Floats
    """kPa: su, or what a drained slice holds on a vertical plane."""
    cohesion: Floats
    """kPa, of a drained slice."""
    friction: Floats
    """Radians, of a drained slice."""
    overburden: Floats
    """The vertical effective stress beside the foundation at the slice's top, kPa."""
    unit_weight: Floats
    """Buoyant below the water, kN/m3."""

    def below(self, depth: float) -> StrengthProfile:
        """The ground from `depth`, m, down."""
        kept = np.clip(np.cumsum(self.thickness) - depth, 0, self.thickness)
        overburden = self.overburden + (self.thickness - kept) * self.unit_weight
        cut: Any = self._replace(thickness=kept, overburden=overburden)
        return StrengthProfile(*(values[..., kept > 1e-3] for values in cut))


def surcharge_factor(friction: Floats | float) -> Floats:
    """Reissner's Nq, for a friction angle in radians."""
    return np.asarray(np.exp(np.pi * np.tan(friction)) * (1 + np.sin(friction)) / (1 - np.sin(friction)))


def bearing_capacity(ground: StrengthProfile, breadth: float, aspect: float = 0.0) -> Floats:
    """The pressure, kPa, beyond the overburden, under which the ground fails; infinite if there is none.

    `aspect` is the breadth over the length: 0 for a strip, and 1 for a square or a circle.
    """
    depth, held = _sum_above(ground.thickness), _sum_above(ground.strength * ground.thickness)
    under = depth - depth[:, None]
    capacity = 2 * PUNCHING_SHARE * (1 + aspect) * held / breadth
    capacity[..., ground.undrained] += _squeezing(ground, under[ground.undrained], held, breadth, aspect)
    capacity[..., ~ground.undrained] += _drained(ground, under[~ground.undrained], breadth, aspect)
    return np.asarray(capacity.min(axis=-1, initial=np.inf))


def raft_capacity(ground: StrengthProfile, size: tuple[float, float], stiff_length: float = np.inf) -> Floats:
    """The capacity, kPa, of a raft of a `size` in the plane and out of it, m; the second may be infinite.

    If it is longer than its `stiff_length`, m, so much of one end may also go down alone.
    """
    length, width = size
    parts = (sorted([part, width]) for part in {length, min(stiff_length, length)})
    return np.asarray(np.min([bearing_capacity(ground, narrow, narrow / long) for narrow, long in parts], 0))


def block_capacity(
    ground: StrengthProfile,
    size: tuple[float, float],
    block: tuple[float, float],
    x: Floats,
    raft: Floats | float,
    thinning: float = 1.0,
) -> Floats:
    """The mean pressure that the block of the piles at `x` bears, with the `raft`, kPa, outside it.

    A piled raft bears the lesser of this and `raft_plus_piles` (Poulos 2001). `block` is the breadth and the
    depth of the soil that the piles enclose, m, and `thinning` its real depth over that in the `ground`.
    The pressure is infinite if the block stands on the firm base.
    """
    (length, width), (breadth, depth) = size, block
    breadth = min(breadth, length)
    within = np.clip(depth - _sum_above(ground.thickness), 0, ground.thickness)
    sides = 2 * (1 + breadth / width) * thinning * (ground.strength @ within)
    narrow, long = sorted([breadth, width])
    base = breadth * bearing_capacity(ground.below(depth), narrow, narrow / long)
    gain = sides + base - raft * breadth
    at_each_end = np.stack([np.nan_to_num(gain / 2, posinf=0.0)] * 2, axis=-1)
    tipping = raft_plus_piles(raft, length, np.array([x.min(), x.max()]), at_each_end)
    # With no raft to tip about, the piles' own sum has the moment.
    return np.where((gain <= 0) | np.isinf(gain) | (raft == 0), raft + gain / length, tipping)


def raft_plus_piles(
    raft: Floats | float,
    length: float,
    x: Floats,
    capacity: Floats,
    pull: Floats | None = None,
    centre: Floats | float = 0.0,
) -> Floats:
    """The least mean pressure that tips the raft about any point under it. All but `x` may be by day.

    The load acts `centre` m right of the raft's middle. A pile is pulled by at most `pull`, kN/m, and by
    default not at all. Where the capacity is centred under the load, this is the plain sum.
    """
    least = raft + capacity.sum(axis=-1) / length
    for places, load in ((x, centre), (-x, -centre)):
        pivots = np.append(places, length * _PIVOTS)
        arms, lever = places[:, None] - pivots, np.subtract.outer(load, pivots)
        of_piles = capacity @ np.maximum(arms, 0) + (0.0 if pull is None else pull @ np.maximum(-arms, 0))
        of_raft = np.multiply.outer(raft, (length / 2 - pivots) ** 2 / 2)
        tipping = (of_piles + of_raft) / (np.where(lever > 1e-9, lever, np.nan) * length)
        least = np.fmin(least, np.fmin.reduce(tipping, axis=-1))
    return np.asarray(least)


def _sum_above(values: Floats) -> Floats:
    sums = np.zeros(values.shape)
    np.cumsum(values[..., :-1], axis=-1, out=sums[..., 1:])
    return sums


def _squeezing(ground: StrengthProfile, under: Floats, held: Floats, breadth: float, aspect: float) -> Floats:
    """For each undrained slice, the least over the bands that start with it.

    `under` is how far each slice's top lies under that one's, m, and `held` the strength above it, kN/m.
    For a circle the constants give 6.04 su in deep clay, and B/(3 H) for the squeezing of a thin layer.
    """
    edge, squeeze, thickest = math.pi + 1 + 0.57 * aspect, (3 - aspect) / 12, (2 - aspect) / 4 * breadth
    row, bottom = np.nonzero((under >= 0) & (under < thickest * (1 - 1e-9)))
    top, above = np.flatnonzero(ground.undrained)[row], under[row, bottom]
    part = np.minimum(ground.thickness[bottom], thickest - above)
    at_top, at_bottom = ground.strength.take(top, axis=-1), ground.strength.take(bottom, axis=-1)
    in_band = held.take(bottom, axis=-1) - held.take(top, axis=-1) + at_bottom * part
    capacity = (edge * in_band + squeeze * breadth * (at_top + at_bottom)) / (above + part)
    return np.minimum.reduceat(capacity, np.flatnonzero(top == bottom), axis=-1)


def _drained(ground: StrengthProfile, under: Floats, breadth: float, aspect: float) -> Floats:
    """For each drained slice, as if its strength went on down, with the mean unit weight over one breadth."""
    tops, parts = ~ground.undrained, (under >= 0) * np.clip(breadth - under, 0, ground.thickness)
    unit_weight = np.maximum(ground.unit_weight @ parts.T, 0.0) / parts.sum(axis=1)
    friction = np.maximum(ground.friction[tops], LEAST_FRICTION)
    Nq = surcharge_factor(friction)
    tangent, net = np.tan(friction), (1 + aspect * np.sin(friction)) * Nq - 1
    of_weight = unit_weight * breadth * (Nq - 1) * tangent * (1 - 0.3 * aspect)
    return np.asarray(net * (ground.cohesion[tops] / tangent + ground.overburden[..., tops]) + of_weight)
