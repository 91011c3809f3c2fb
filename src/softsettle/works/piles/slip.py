"""Piles in the slip check: where their load enters the ground, and how they resist a slip that cuts them.

A slip that cuts a pile does not bear the force that passes down the pile at that depth. One below the tip
bears it all. Piles get no credit for holding up the ground that drags them down.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.stability import Stability
from softsettle.fem.history import History
from softsettle.results.piles import PileHistory
from softsettle.results.result import Result
from softsettle.slip.buried import BuriedLoad
from softsettle.slip.dowels import LENGTHS, Dowel, shear_limits
from softsettle.slip.section import SlipSection
from softsettle.slip.strength import bands_at, soil_at
from softsettle.stability.works import SurfaceLoads, WorkInSlip
from softsettle.works.piles.findings import owners, piles_text
from softsettle.works.piles.lateral_limit import lateral_limit
from softsettle.works.piles.table import PileRow


class PilesInSlip(WorkInSlip):
    """The free-standing rows."""

    @override
    def buried_loads(self, day: float, on_top: SurfaceLoads) -> Iterator[BuriedLoad]:
        for row, pile in driven(self.result, self.case.piles, day):
            if any(load for _, load in row.load):
                reach = max(row.spacing / np.pi, row.diameter) / 2
                stress = partial(given_by, pile, day, 2 * reach * row.spacing, 0.0)
                yield BuriedLoad((row.x - reach, row.x + reach), head_level(self.result, pile, day), stress)

    @override
    def dowels(self, day: float, section: SlipSection, capacity: float | None) -> Iterator[Dowel]:
        return dowels_of(self.result, self.case.piles, day, section, capacity)

    @override
    def unbreakable(self) -> Iterator[tuple[str, float]]:
        for _, row in owners(self.case) if self._are_counted else ():
            if row.moment_capacity is None:
                yield piles_text(self.case, row), row.day

    @override
    def counted(self) -> Iterator[str]:
        if self.result.piles and self._are_counted:
            yield (
                "A row of piles resists a slip with the least of what the soil can put on it above the slip, "
                "what it can put on it below, and what its moment capacity allows. A pile whose capacity is "
                "not given is taken not to break."
            )

    @override
    def left_out(self) -> Iterator[str]:
        if self.result.piles and not self._are_counted:
            yield (
                "Piles pass their load down to where the ground takes it, but their own strength does not "
                "resist a circle."
            )

    @property
    def _are_counted(self) -> bool:
        return (self.case.stability or Stability()).method == "spencer"


def dowels_of(
    result: Result, rows: Iterable[PileRow], day: float, section: SlipSection, capacity: float | None
) -> Iterator[Dowel]:
    """Those of the `rows` that were driven before `day`. A shear on a head uses up as much resistance."""
    case = result.case
    strengths = (case.stability or Stability()).strength
    rows = [row for row in rows if row.day < day and (row.moment_capacity or capacity) != 0]
    for row, pile in driven(result, rows, day):
        head, length = head_level(result, pile, day), float(pile.depth[-1])
        x, y = np.full(LENGTHS, row.x), head - length * (np.arange(LENGTHS) + 0.5) / LENGTHS
        soil, (su, _, stress) = section.soil[bands_at(section, x, y)], soil_at(section, x, y)
        depth, limit = np.interp(row.x, *section.surface.T) - y, np.zeros(LENGTHS)
        for index in np.unique(soil[soil >= 0]):
            name, here = section.names[index], soil == index
            limit[here] = lateral_limit(
                case.materials[name], su[here], stress[here], depth[here], row.diameter, strengths.get(name)
            )
        shear = shear_limits(limit * row.diameter, length, row.moment_capacity or capacity)
        on_the_head = abs(History(row.shear)(day)) if row.is_sheared else 0.0
        yield Dowel(row.x, head, head - length, np.maximum(shear - on_the_head, 0) / row.spacing)


def driven(result: Result, rows: Iterable[PileRow], day: float) -> list[tuple[PileRow, PileHistory]]:
    """Those of the `rows` that are driven by `day`, each with its history."""
    found = {(pile.name, pile.x): pile for pile in result.piles if pile.days[0] <= day}
    return [(row, found[row.name, row.x]) for row in rows if (row.name, row.x) in found]


def given_by(pile: PileHistory, day: float, area: float, relief: float, depth: Floats) -> Floats:
    """The load that a pile has given to the ground above each `depth`, over an `area`, less `relief`, kPa."""
    force = pile.force[pile.row_on(day)].astype(float)
    sign, head = np.sign(force[0]), abs(force[0])
    passing = np.maximum.accumulate(sign * force[::-1])[::-1].clip(0, head)
    return np.asarray(sign * (head - np.interp(depth, pile.depth, passing, right=0.0)) / area - relief)


def head_level(result: Result, pile: PileHistory, day: float) -> float:
    """The elevation of a pile's head in the section of that day, m."""
    settles = result.case.analysis.geometry == "updated"
    return pile.head - pile.sunk - settles * float(pile.settlement[pile.row_on(day), 0])
