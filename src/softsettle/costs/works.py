"""The measures that works share, when each lists its `items` in its quantities.py."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from softsettle.case.design import Prices
from softsettle.case.line import Line, aligned
from softsettle.case.model import Case
from softsettle.costs.earth import Earth
from softsettle.results.result import Result

_AREA_SERVED = {"square": 1.0, "triangular": math.sqrt(3) / 2}
"""By one drain or column, over the square of the spacing."""


@dataclass(frozen=True)
class Item:
    """One line of a bill: the `amount` of `what` in a `work`, and the `price` of each `unit`, if given."""

    work: str
    what: str
    amount: float
    unit: str
    price: float | None

    @property
    def cost(self) -> float:
        """Zero without a price."""
        return self.amount * (self.price or 0.0)


@dataclass(frozen=True)
class Job:
    """A case, to be measured over `length` metres of the section, or all round the axis."""

    case: Case
    earth: Earth
    length: float
    prices: Prices
    result: Result | None
    """The analysis of the case, if there is one yet."""

    def whole_job(self, amount: float) -> float:
        """The total of an amount that is per metre out of the plane, or is all round the axis already."""
        return amount if self.case.analysis.is_axial else amount * self.length

    def plan_area(self, x: tuple[float, float]) -> float:
        """The area of the part of a stretch that lies on the ground, m2."""
        left, right = np.clip(x, *self.earth.extent).tolist()
        return self.whole_job(math.pi * (right**2 - left**2) if self.case.analysis.is_axial else right - left)

    def zone_metres(
        self,
        x: tuple[float, float],
        bottom: float,
        top: float | None,
        day: float,
        spacing: float,
        pattern: str,
    ) -> float:
        """The length of all the drains or columns in a zone, m. With no `top`, they start from the ground."""
        left, right = np.clip(x, *self.earth.extent).tolist()
        if right <= left:
            return 0.0
        heads = self.earth.top_on(day).between(left, right) if top is None else Line.of(top, (left, right))
        heads, tips = aligned(heads, Line.of(bottom, (left, right)))
        return self.whole_job(self.earth.volume_between(heads, tips)) / (_AREA_SERVED[pattern] * spacing**2)
