"""The verdict that opens an answer: each limit, met or not, with its margin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from softsettle.wording.amounts import counted, ratio_text, rounded
from softsettle.wording.days import day_text

_MOST_FIGURES = 7


class Unit(NamedTuple):
    """A unit to show a value in, and its size in the unit that the value is held in."""

    name: str
    size: float = 1.0


@dataclass(frozen=True)
class Criterion:
    """One limit, and the value that was found for it."""

    name: str
    """In a client's words, such as "Residual settlement"."""
    value: float | None
    """None if none was found. The limit is then not met, and `doubt` says why."""
    limit: float
    unit: str = ""
    """That of the value and the limit: "m", "kPa", "day" and so on. An angle in "rad" is shown as 1/990."""
    at_least: bool = False
    """Whether the limit is a least value, as for a safety factor."""
    where: str = ""
    """The place and the moment of the value, such as "at centre, on day 30"."""
    doubt: str = ""
    """Why the limit is not met whatever the value, such as "the ground fails"."""
    typed: Unit | None = None
    """The unit in which the limit was typed, if that is not `unit`."""

    @property
    def spare(self) -> float | None:
        """How far the value is on the safe side of the limit; below zero if it is on the other."""
        if self.value is None or math.isnan(self.value):
            return None
        return self.value - self.limit if self.at_least else self.limit - self.value

    @property
    def is_met(self) -> bool:
        """Whether the value is known to lie within the limit."""
        return not self.doubt and self.spare is not None and self.spare >= 0

    @property
    def value_text(self) -> str:
        """The value, with no more figures than it needs."""
        return (
            "not found" if self.value is None or self.spare is None else self._text(self.value, self._figures)
        )

    @property
    def _figures(self) -> int:
        """Two or three, or more if the rounded value would otherwise belie the verdict."""
        value = self.value or 0.0
        usual = 2 if self.unit == "rad" or abs(value) < 1 else 3
        enough = (n for n in range(usual, _MOST_FIGURES) if self._text(value, n) != self._text(self.limit, n))
        return next(enough, _MOST_FIGURES if self.spare else usual)

    @property
    def bound_text(self) -> str:
        """The limit with all the figures that it was given, or with those of the value if it was computed."""
        is_as_given = math.isclose(
            size := self.limit / (self.typed.size if self.typed else 1), float(f"{size:.6g}")
        )
        is_ratio = self.unit in ("rad", "day")
        return self._text(self.limit, None if is_as_given or is_ratio else self._figures)

    @property
    def limit_text(self) -> str:
        """The limit after "at least" or "at most"."""
        side = "at least" if self.at_least else "no later than" if self.unit == "day" else "at most"
        return f"{side} {self.bound_text}"

    @property
    def margin_text(self) -> str:
        """How much is to spare or lacking, or else the doubt."""
        if self.doubt or (spare := self.spare) is None:
            return self.doubt
        side = "to spare" if spare >= 0 else "short" if self.at_least else "over"
        if self.unit == "day":
            return f"{counted(round(abs(spare)) or float(day_text(abs(spare))), 'day')} {side}"
        if math.isinf(spare):
            return "far within" if spare > 0 else f"far {side}"
        if self.limit <= 0 or (self.value or 0.0) < 0:
            return f"{self._text(abs(spare), 2)} {side}"
        percent = 100 * abs(spare / self.limit)
        if 99.5 <= percent < 100:
            return f"over 99 % {side}"
        return f"{'under 1' if percent < 1 else rounded(round(percent), 2 if percent >= 9.5 else 1)} % {side}"

    def __str__(self) -> str:
        found = " ".join(filter(None, [self.value_text, self.where]))
        parts = filter(None, [f"{self.name}: {found}", f"required {self.limit_text}", self.margin_text])
        return f"{'Met' if self.is_met else 'NOT MET'}. {'; '.join(parts)}."

    def _text(self, value: float, figures: int | None) -> str:
        """To so many significant figures, or with None to as many as it has."""
        if self.unit == "day" and (self.typed is None or self.typed.size == 1):
            return f"day {day_text(value)}"
        if self.unit == "rad" and self.typed is None:
            return ratio_text(value, figures or 4)
        if math.isinf(value):
            return "unlimited" if value > 0 else "none"
        name, size = self.typed or Unit(self.unit)
        return f"{rounded(value / size, figures) if figures else f'{value / size:,.6g}'} {name}".strip()


def without_implied(criteria: Sequence[Criterion]) -> list[Criterion]:
    """Of several limits on one value that are all met, only the tightest. Each that is not met is kept."""
    tightest: dict[tuple[float | None, str, bool], Criterion] = {}
    for met in sorted((it for it in criteria if it.is_met), key=lambda it: it.spare or 0.0):
        tightest.setdefault((met.value, met.unit, met.at_least), met)
    return [it for it in criteria if not it.is_met or it in tightest.values()]


def headline(criteria: Sequence[Criterion]) -> str:
    """One sentence on whether all the limits are met."""
    count, broken = len(criteria), [it for it in criteria if not it.is_met]
    if count == 1:
        return "The one limit that was checked is " + ("not met." if broken else "met.")
    if not broken:
        return f"{'Both' if count == 2 else f'All {count}'} limits that were checked are met."
    if len(broken) == count:
        opening = "Neither of the two" if count == 2 else f"None of the {count}"
        return f"{opening} limits that were checked is met."
    return f"{len(broken)} of the {count} limits that were checked {'are' if broken[1:] else 'is'} not met."


def broken_first(criteria: Sequence[Criterion]) -> list[Criterion]:
    """The limits that are not met, and then the others."""
    return sorted(criteria, key=lambda it: it.is_met)


def verdict_lines(criteria: Sequence[Criterion]) -> list[str]:
    """The verdict for the terminal. There is none without a limit."""
    return [headline(criteria), *(f"  {it}" for it in broken_first(criteria))] if criteria else []


def verdict_summary(criteria: Sequence[Criterion]) -> list[dict[str, Any]]:
    """The verdict for summary.json."""
    keys = ("name", "value", "limit", "unit", "at_least")
    return [{**{key: getattr(it, key) for key in keys}, "met": it.is_met} for it in criteria]
