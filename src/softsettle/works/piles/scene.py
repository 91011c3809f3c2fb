"""Piles in the viewer: their bent shapes, with diagrams of moment and shear beside them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.arrays import Floats
from softsettle.plotting.style import PURPLE, RED
from softsettle.report.view import Diagram, View
from softsettle.results.piles import PileHistory
from softsettle.works.piles.drawing import drawn_piles
from softsettle.works.piles.findings import SLIGHT_MOMENT

_POINTS = 81  # down each pile
_WIDEST, _OF_THE_GAP = 0.06, 0.45  # a diagram's width, over that of the section and of the gap between rows


def ends(view: View, day: float) -> Floats:
    """They move by their own movement and by that of the ground before their day."""
    if view.result is None:
        return drawn_piles(view.case, view.mesh)
    return np.reshape([_shape(view, pile, day) for pile in _driven(view, day)], (-1, _POINTS, 2))


def diagrams(view: View, day: float) -> Iterator[Diagram]:
    """Each has one scale for all rows and all days, and is drawn to the right where it is positive."""
    piles, every = _driven(view, day), _driven(view, np.inf)
    if not piles or piles[0].moment is None or _largest(every, "moment") < SLIGHT_MOMENT:
        return
    gap = np.diff(np.unique([pile.x for pile in every])).min(initial=np.inf)
    width, shapes = min(_WIDEST * np.ptp(view.mesh.nodes[:, 0]), _OF_THE_GAP * gap), ends(view, day)
    for name, unit, colour in (("moment", "kN m", RED), ("shear", "kN", PURPLE)):
        values = np.array([_down(pile, getattr(pile, name), day) for pile in piles])
        lines = shapes + np.multiply.outer(values * width / _largest(every, name), [1, 0])
        now = max(np.abs(getattr(pile, name)[pile.row_on(day)]).max() for pile in piles)
        closed = np.concatenate([shapes[:, :1], lines, shapes[:, -1:]], axis=1)
        yield Diagram(f"Pile {name}, up to {now:,.0f} {unit}", closed, colour)


def _driven(view: View, day: float) -> list[PileHistory]:
    return [pile for pile in view.result.piles if pile.days[0] <= day] if view.result else []


def _largest(piles: list[PileHistory], name: str) -> float:
    return max(float(np.abs(getattr(pile, name)).max()) for pile in piles)


def _down(pile: PileHistory, values: Floats, day: float) -> Floats:
    """At even steps from the head to the tip."""
    return np.interp(np.linspace(0, pile.depth[-1], _POINTS), pile.depth, values[pile.row_on(day)])


def _shape(view: View, pile: PileHistory, day: float) -> Floats:
    assert view.result
    head = np.hypot(*(view.mesh.nodes - (pile.x, pile.head)).T).argmin()
    before = next(frame for frame in view.result.frames if frame.day >= pile.days[0]).displacement[head]
    across = np.zeros(_POINTS) if pile.deflection is None else _down(pile, pile.deflection, day)
    moved = before + np.column_stack([across, -_down(pile, pile.settlement, day)])
    drawn = np.linspace((pile.x, pile.head), (pile.x, pile.head - pile.depth[-1]), _POINTS)
    return np.asarray(drawn + view.exaggeration * moved)
