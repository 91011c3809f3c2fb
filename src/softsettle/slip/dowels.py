"""Rows of piles in a slip section: the horizontal force with which each resists a slip at any level.

It is the least of what the soil can put on a pile above the slip, what it can put on it below, and what the
pile's moment capacity allows (after Viggiani 1981).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.slip.section import SlipSection

LENGTHS = 100
"""A pile is divided into this many equal lengths."""
_SHARES = np.linspace(0, 1, 201)


class Dowel(NamedTuple):
    """A row of piles at `x`, between two levels, m."""

    x: float
    head: float
    tip: float
    force: Floats
    """kN per metre of section, for a slip at each end of its `LENGTHS`, from the head down."""

    def mirrored(self, x: float) -> Dowel:
        """Its reflection in the vertical at `x`."""
        return self._replace(x=2 * x - self.x)


def dowelled(section: SlipSection, dowels: Sequence[Dowel]) -> SlipSection:
    """The section with these rows. Critical surfaces often pass just under the tips of the outer ones."""
    if not dowels:
        return section
    rows = np.array([np.r_[dowel.x, dowel.head, dowel.tip, dowel.force] for dowel in dowels])
    outer = np.unique(
        [pick(rows[:, axis]) for pick, axis in ((np.argmin, 0), (np.argmax, 0), (np.argmin, 2))]
    )
    tips = [rows[[row]][:, [0, 2]] for row in outer]
    return replace(section, strips=section.strips._replace(piles=rows), guides=(*section.guides, *tips))


def shear_limits(limit: Floats, length: float, moment_capacity: float | None) -> Floats:
    """The most shear, kN, that one pile passes across a slip at each end of its equal lengths.

    `limit` is the most that the soil can put on each of them, kN/m. The capacity is in kN m.
    """
    step = length / len(limit)
    above = np.r_[0.0, np.cumsum(limit)] * step
    shear = np.minimum(above, above[-1] - above).clip(0)
    if moment_capacity is None:
        return shear
    tried = np.outer(shear, _SHARES**2)
    hinged_above, rigid_above = np.flip(_moments(limit[::-1], step, tried[::-1], moment_capacity), axis=1)
    hinged_below, rigid_below = _moments(limit, step, tried, moment_capacity)
    spare = np.minimum(np.minimum(hinged_above, rigid_above) + hinged_below, hinged_above + rigid_below)
    return np.array([np.interp(0.0, -moments, shears) for moments, shears in zip(spare, tried, strict=True)])


def _moments(limit: Floats, step: float, shear: Floats, capacity: float) -> tuple[Floats, Floats]:
    """The moment that the pile below a slip can take at the slip. `shear` has a row for each level of slip.

    The first is with a hinge where the soil has taken up the shear. The second is with that part turning as
    a rigid body, so that the soil's pressure reverses towards its end.
    """
    force = np.r_[0.0, np.cumsum(limit)] * step
    moment = np.r_[0.0, np.cumsum(limit * (np.arange(len(limit)) + 0.5))] * step**2
    above, depth = force[:, None], step * np.arange(len(force))[:, None]

    def of_soil(taken: Floats) -> Floats:
        """The moment about the slip of the nearest soil under it that takes up this force."""
        return np.asarray(np.interp(above + taken, force, moment) - moment[:, None] - depth * taken)

    below = force[-1] - above
    return capacity - of_soil(shear), of_soil(below) - 2 * of_soil((shear + below) / 2)
