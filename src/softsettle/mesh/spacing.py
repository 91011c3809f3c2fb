"""Dividing a length into elements that grow away from its two ends."""

from __future__ import annotations

import math
from typing import NamedTuple

ANY_SIZE = 1e9
"""The size of an element where nothing limits it, m."""


class Spacing(NamedTuple):
    """The size is `first` or `last` at an end and gains `growth` per metre from it, up to `largest`."""

    first: float = ANY_SIZE
    last: float = ANY_SIZE
    largest: float = ANY_SIZE
    growth: float = 1.0

    def count(self, length: float) -> int:
        """The whole number of elements that fills `length`, m."""
        return _whole(sum(self._from_each_end(length)))

    def divide(self, start: float, end: float) -> list[float]:
        """The start of each element."""
        from_start, from_end = self._from_each_end(end - start)
        total = from_start + from_end
        count = _whole(total)
        marks = (total * i / count for i in range(1, count))
        return [start] + [
            start + self._reach(self.first, mark)
            if mark <= from_start
            else end - self._reach(self.last, total - mark)
            for mark in marks
        ]

    def _from_each_end(self, length: float) -> tuple[float, float]:
        middle = min(max((length + (self.last - self.first) / self.growth) / 2, 0.0), length)
        return self._elements(self.first, middle), self._elements(self.last, length - middle)

    def _elements(self, size: float, distance: float) -> float:
        """How many elements fit within `distance` of an end: the integral of one over the size."""
        growing = min(distance, max(self.largest - size, 0.0) / self.growth)
        return math.log1p(self.growth * growing / size) / self.growth + (distance - growing) / self.largest

    def _reach(self, size: float, elements: float) -> float:
        """The inverse of `_elements`."""
        growing = min(elements, math.log(max(self.largest / size, 1.0)) / self.growth)
        return size * math.expm1(self.growth * growing) / self.growth + (elements - growing) * self.largest


def _whole(elements: float) -> int:
    """A little over a whole number is not worth another element."""
    return max(1, math.ceil(min(elements, 1e15) - 0.3))
