"""Dividing a length into elements that grow away from its two ends."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

ANY_SIZE = 1e9
"""The size of an element where nothing limits it, m."""
HASTE = 2.0


class Spacing(NamedTuple):
    """The size is `first` or `last` at an end and gains `growth` per metre from it, up to `largest`.

    Elements under `small` close in on a point, and those over `large` are far from it. Both grow HASTE
    times as fast.
    """

    first: float = ANY_SIZE
    last: float = ANY_SIZE
    largest: float = ANY_SIZE
    growth: float = 1.0
    small: float = 0.0
    large: float = math.inf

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

    def distance_to(self, size: float) -> float:
        """How far elements take to grow from nothing to `size`, m."""
        steady = max(min(size, self.large) - self.small, 0.0)
        return (steady + (size - steady) / HASTE) / self.growth

    def size_at(self, distance: float) -> float:
        """The inverse of `distance_to`."""
        gain = self.growth * distance
        steady = min(max(gain - self.small / HASTE, 0.0), self.large - self.small)
        return steady + HASTE * (gain - steady)

    def _from_each_end(self, length: float) -> tuple[float, float]:
        lead = self.distance_to(self.last) - self.distance_to(self.first)
        middle = min(max((length + lead) / 2, 0.0), length)
        return self._elements(self.first, middle), self._elements(self.last, length - middle)

    def _stretches(self, size: float) -> Iterator[tuple[float, float, float]]:
        """From `size` to `largest`: the first and last size of each stretch of even growth, and that."""
        for limit, haste in ((self.small, HASTE), (self.large, 1.0), (self.largest, HASTE)):
            if size < (grown := min(limit, self.largest)):
                yield size, grown, haste * self.growth
                size = grown

    def _elements(self, size: float, distance: float) -> float:
        """How many elements fit within `distance` of an end: the integral of one over the size."""
        elements = 0.0
        for first, last, growth in self._stretches(size):
            growing = min(distance, (last - first) / growth)
            elements += math.log1p(growth * growing / first) / growth
            distance -= growing
        return elements + distance / self.largest

    def _reach(self, size: float, elements: float) -> float:
        """The inverse of `_elements`."""
        distance = 0.0
        for first, last, growth in self._stretches(size):
            growing = min(elements, math.log(last / first) / growth)
            distance += first * math.expm1(growth * growing) / growth
            elements -= growing
        return distance + elements * self.largest


def _whole(elements: float) -> int:
    """A little over a whole number is not worth another element."""
    return max(1, math.ceil(min(elements, 1e15) - 0.3))
