"""The usual design: the pier as if on rigid supports, then the piles for those supports' reactions."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.optimize import bisect

from softsettle.arrays import Floats
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.pier import Portal
from softsettle.foundations.bridge.piles import Pile, pile_of
from softsettle.structure.frame import ROTATION, U, V


def uncoupled_design(case: BridgeCase) -> tuple[float, float] | None:
    """The least flange and pile diameter, from the case's smallest up, that meet the usual rules."""
    flange = thinnest_flange(case, case.design.flanges[0])
    if flange is None:
        return None
    portal, rules = Portal(case, flange), case.design.apart

    def is_enough(diameter: float) -> bool:
        pile = pile_of(case, diameter)
        return (
            fixed_head_sway(case, portal, pile) <= rules.sway
            and safety_factor(case, portal, pile) >= rules.safety_factor
        )

    diameter = _least(is_enough, case.design.diameters[0], case.widest_pile)
    return None if diameter is None else (flange, diameter)


def thinnest_flange(case: BridgeCase, least: float) -> float | None:
    """From `least` up, the flange that meets the allowable stress on rigid supports."""
    allowed = case.pier.allowable_stress
    return _least(lambda flange: Portal(case, flange).rigid_stress <= allowed, least, case.thickest_flange)


def fixed_head_sway(case: BridgeCase, portal: Portal, pile: Pile) -> float:
    """The sway, m, of a footing that cannot turn, on linear springs, under the rigid-support thrust."""
    thrust = float(np.abs(portal.rigid_reactions[U::3]).max())
    return thrust / (len(case.piles.plan) * 4 * pile.bending * pile.beta**3)


def safety_factor(case: BridgeCase, portal: Portal, pile: Pile) -> float:
    """The factor of the worst pile, when the piles' axial forces alone carry the rigid-support reactions."""
    outward = pile.diameter * np.array([x for x, _ in case.piles.plan])
    left, right = portal.rigid_reactions.reshape(2, 3)
    forces = np.append(_pile_forces(-outward, left), _pile_forces(outward, right))
    return float(
        np.min([*(pile.capacity / forces[forces > 0]), *(pile.shaft_capacity / -forces[forces < 0])])
    )


def _pile_forces(x: Floats, reaction: Floats) -> Floats:
    """Compression in piles at `x` from the column. A single row takes the moment in bending instead."""
    arm, moment = x - x.mean(), reaction[ROTATION] - reaction[V] * x.mean()
    return reaction[V] / len(x) + (moment * arm / (arm @ arm) if np.ptp(x) > 0 else np.zeros_like(x))


def _least(is_enough: Callable[[float], bool], low: float, high: float) -> float | None:
    if is_enough(low):
        return low
    if not is_enough(high):
        return None
    return float(bisect(lambda size: 1 if is_enough(size) else -1, low, high, xtol=1e-7))
