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
from softsettle.kernel import inlined, kernel

PUNCHING_SHARE = 0.75
LEAST_FRICTION = 1e-6  # radians
_PIVOTS = np.arange(-50, 51) / 100  # of a raft's length, from its centre


class StrengthProfile(NamedTuple):
    """Thin slices of the ground, from the foundation's base down to a firm one."""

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
        return StrengthProfile(*(values[kept > 1e-3] for values in cut))


@kernel
def surcharge_factor(friction: float) -> float:
    """Reissner's Nq, for a friction angle in radians."""
    return math.exp(math.pi * math.tan(friction)) * (1 + math.sin(friction)) / (1 - math.sin(friction))


def bearing_capacity(ground: StrengthProfile, breadth: float, aspect: float = 0.0) -> float:
    """The pressure, kPa, beyond the overburden, under which the ground fails; infinite if there is none.

    `aspect` is the breadth over the length: 0 for a strip, and 1 for a square or a circle.
    """
    return _least_capacity(ground, float(breadth), float(aspect))


def raft_capacity(ground: StrengthProfile, size: tuple[float, float], stiff_length: float = np.inf) -> float:
    """The capacity, kPa, of a raft of a `size` in the plane and out of it, m; the second may be infinite.

    If it is longer than its `stiff_length`, m, so much of one end may also go down alone.
    """
    length, width = size
    parts = (sorted([part, width]) for part in {length, min(stiff_length, length)})
    return min(bearing_capacity(ground, narrow, narrow / long) for narrow, long in parts)


def block_capacity(
    ground: StrengthProfile,
    size: tuple[float, float],
    block: tuple[float, float],
    x: Floats,
    raft: float,
    thinning: float = 1.0,
) -> float:
    """The mean pressure that the block of the piles at `x` bears, with the `raft`, kPa, outside it.

    A piled raft bears the lesser of this and `raft_plus_piles` (Poulos 2001). `block` is the breadth and the
    depth of the soil that the piles enclose, m, and `thinning` its real depth over that in the `ground`.
    The pressure is infinite if the block stands on the firm base.
    """
    (length, width), (breadth, depth) = size, block
    breadth = min(breadth, length)
    within = np.clip(depth - np.cumsum(ground.thickness) + ground.thickness, 0, ground.thickness)
    sides = 2 * (1 + breadth / width) * thinning * float(within @ ground.strength)
    narrow, long = sorted([breadth, width])
    base = breadth * bearing_capacity(ground.below(depth), narrow, narrow / long)
    gain = sides + base - raft * breadth
    if gain <= 0:
        return raft + gain / length
    if math.isinf(gain) or raft == 0:  # with no raft to tip about, the piles' own sum has the moment
        return gain / length
    return raft_plus_piles(raft, length, np.array([x.min(), x.max()]), np.full(2, gain / 2))


def raft_plus_piles(
    raft: float, length: float, x: Floats, capacity: Floats, pull: Floats | None = None, centre: float = 0.0
) -> float:
    """The least mean pressure that tips the raft about any point under it.

    The load acts `centre` m right of the raft's middle. A pile is pulled by at most `pull`, kN/m, and by
    default not at all. Where the capacity is centred under the load, this is the plain sum.
    """
    least = raft + float(capacity.sum()) / length
    for places, load in ((x, centre), (-x, -centre)):
        pivots = np.append(places, length * _PIVOTS)
        pivots = pivots[pivots < load - 1e-9]
        arms = places - pivots[:, None]
        of_piles = np.maximum(arms, 0) @ capacity + (0.0 if pull is None else np.maximum(-arms, 0) @ pull)
        of_raft = raft * (length / 2 - pivots) ** 2 / 2
        least = float(((of_piles + of_raft) / ((load - pivots) * length)).min(initial=least))
    return least


@kernel
def _least_capacity(ground: StrengthProfile, breadth: float, aspect: float) -> float:
    least, held = np.inf, 0.0
    for top in range(len(ground.thickness)):
        if ground.undrained[top]:
            capacity = _squeezing(ground, top, breadth, aspect)
        else:
            capacity = _drained(ground, top, breadth, aspect)
        least = min(least, capacity + 2 * PUNCHING_SHARE * (1 + aspect) * held / breadth)
        held += ground.strength[top] * ground.thickness[top]
    return least


@inlined
def _squeezing(ground: StrengthProfile, top: int, breadth: float, aspect: float) -> float:
    """The least over the bands that start with the slice `top`.

    For a circle the constants give 6.04 su in deep clay, and B/(3 H) for the squeezing of a thin layer.
    """
    edge, squeeze, thickest = math.pi + 1 + 0.57 * aspect, (3 - aspect) / 12, (2 - aspect) / 4 * breadth
    su, least, height, held = ground.strength, np.inf, 0.0, 0.0
    for bottom in range(top, len(su)):
        part = min(ground.thickness[bottom], thickest - height)
        height, held = height + part, held + su[bottom] * part
        if height > 1e-9:
            least = min(least, (edge * held + squeeze * breadth * (su[top] + su[bottom])) / height)
        if part < ground.thickness[bottom] or height >= thickest:
            break
    return least


@inlined
def _drained(ground: StrengthProfile, top: int, breadth: float, aspect: float) -> float:
    """As if the strength of the slice `top` went on down. The unit weight is the mean over one breadth."""
    reach = weight = 0.0
    for below in range(top, len(ground.thickness)):
        part = min(ground.thickness[below], breadth - reach)
        reach, weight = reach + part, weight + ground.unit_weight[below] * part
    friction = max(ground.friction[top], LEAST_FRICTION)
    Nq = surcharge_factor(friction)
    tangent, net = math.tan(friction), (1 + aspect * math.sin(friction)) * Nq - 1
    of_weight = max(weight, 0.0) / reach * breadth * (Nq - 1) * tangent * (1 - 0.3 * aspect)
    return net * (ground.cohesion[top] / tangent + ground.overburden[top]) + of_weight
