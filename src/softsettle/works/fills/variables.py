"""The height of a surcharge, which the search for the least surcharge varies."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from softsettle.answers.findings import Attempt, LeastHeight
from softsettle.answers.surcharge import Variable
from softsettle.answers.threshold import Scale
from softsettle.case.checks.valid import require_valid
from softsettle.case.line import aligned
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.results.result import Result
from softsettle.works.fills.findings import LEVELS, level_words
from softsettle.works.fills.table import Fill

HEIGHT_STEP = 0.05  # m
_NARROWEST_CREST = 0.5  # m


def shortfalls(result: Result) -> Iterator[tuple[str, float]]:
    """Each trimmed top that ends too low, in words, and how high it stood above its level before, m."""
    for top in result.find(LEVELS) or ():
        if top.is_short and top.margin_m is not None:
            yield level_words(top, result.case), top.margin_m


class Height(Variable):
    """The thickness that is removed, where greatest. The side slopes stay, so a higher crest is narrower."""

    sought = "height"

    def __init__(self, case: Case) -> None:
        assert case.answers and case.ground.x
        self._case = case
        self._index = [fill.name for fill in case.fills].index(case.answers.surcharge)
        self._fill = fill = case.fills[self._index]
        self.first_day = fill.days[0]
        part = next(
            body for body in case.section.fills if body.fill == self._index and body.removed == fill.removed
        )
        top, bottom = aligned(part.top, part.bottom)
        self.given = round(float((top.y - bottom.y).max()), 9)

        (left, right), sides, slope = fill.x or case.ground.x, case.ground.x, fill.slope or 0.0
        self._inward = (slope * (left > sides[0]), slope * (right < sides[1]))
        closes = (right - left - _NARROWEST_CREST) / sum(self._inward) if any(self._inward) else math.inf
        self.scale = Scale(HEIGHT_STEP, min(case.answers.max_height, self.given + closes))

    def case(self, value: float) -> Case:
        """Gauges that the lower fill no longer holds are left out."""
        case = self._case
        fills: list[Fill] = list(case.fills)
        if value == 0 and self._fill.trim_to is not None:
            raise InputError("a fill needs some height above its trim_to, since it settles")
        if value > 0:
            fills[self._index] = self._fill.replace(**self._shape(value))
        else:
            fills[self._index : self._index + 1] = self._kept_part()
        trial = case.model_copy(update={"fills": tuple(fills), "answers": None, "gauges": ()})
        require_valid(trial)
        gauges = tuple(gauge for gauge in case.gauges if trial.section.bodies_at(*gauge.at))
        return trial.model_copy(update={"answers": case.answers, "gauges": gauges})

    def built(self, value: float, attempt: Attempt) -> LeastHeight:
        """The fill's `top` and `x`, or None if no surcharge is needed."""
        return LeastHeight(**vars(attempt), fill=self._shape(value) if value > 0 else None)

    def _shape(self, value: float) -> dict[str, Any]:
        assert isinstance(self._fill.top, float)
        rise, crest = value - self.given, self._fill.x
        shape: dict[str, Any] = {"top": round(self._fill.top + rise, 9)}
        if crest and any(self._inward):
            left, right = crest[0] + rise * self._inward[0], crest[1] - rise * self._inward[1]
            shape["x"] = (round(left, 9), round(right, 9))
        return shape

    def _kept_part(self) -> list[Fill]:
        """What is left of the fill with no surcharge: that below its cut, if any."""
        if not any(body.fill == self._index and not body.removed for body in self._case.section.fills):
            return []
        return [self._fill.replace(**self._shape(0.0), removed=None, removed_to=None)]
