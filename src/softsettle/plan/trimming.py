"""Trimming a fill to a level as surveyed: what has sunk below that level stays."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.plan.column.solver import Columns, solve
from softsettle.plan.earthworks import Earthworks
from softsettle.plan.timetable import Timetable


class Trimming:
    """Of some columns, whose ground has that `surface`. `columns_with` gives them under any fill."""

    def __init__(self, works: Earthworks, surface: Floats, columns_with: Callable[[Floats], Columns]) -> None:
        self._works, self._surface, self.columns_with = works, surface, columns_with
        self.cuts: list[tuple[int, int, float]] = []
        """Each body that is trimmed off, the body of its fill that gains what stays, and the level, m."""
        for place, body in enumerate(works.bodies):
            level = (body.supports or body).fill.trim_to
            kept = [
                i
                for i, one in enumerate(works.bodies[:place])
                if one.index == body.index and not one.is_removed
            ]
            if body.is_removed and level is not None and kept:
                self.cuts.append((place, kept[-1], level))

    def trimmed(self, placed: Floats, timetable: Timetable, which: Ints) -> Floats:
        """The thickness by place and body, m. In the rows `which`, what stays joins the kept bodies."""
        fill, days = placed, timetable.periods[[place for place, _, _ in self.cuts], 1]
        for day in np.unique(days[days < timetable.days[-1]]).tolist():
            row = timetable.row_of(day)
            sunk = solve(self.columns_with(fill), timetable.until(timetable.days[row]), which).top[:, row]
            bases, fill = self._works.bases(fill, self._surface)[which], fill.copy()
            for place, kept, level in compress(self.cuts, days == day):
                stays = np.clip(level + np.nan_to_num(sunk) - bases[:, place], 0.0, fill[which, place])
                fill[which, place] -= stays
                fill[which, kept] += stays
        return fill
