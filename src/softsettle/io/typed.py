"""The text with which a case's quantities were typed, so that a report can answer in the same units."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from softsettle.io.faults import Place
from softsettle.io.units import to_number
from softsettle.wording.amounts import unit_text
from softsettle.wording.verdict import Unit

_NUMBER = re.compile(r"^(?:[-+\d./\s]|[eE](?=[-+\d]))*")


@dataclass(frozen=True)
class Typed:
    """By its place, each number that was typed as text: that text, and the value that was read from it.

    It plays no part in whether two cases are equal.
    """

    at: Mapping[Place, tuple[str, float]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, keys: Mapping[str, Any], values: Mapping[str, Any]) -> Typed:
        """From the `keys` of a file and the `values` of the case that was read from them."""
        return cls(dict(_texts(keys, values, ())))

    def text(self, place: Place, value: Any) -> str | None:
        """As the value at this place was typed. None if it was a plain number, or has been changed since."""
        text, read = self.at.get(place, (None, None))
        return text if read == value else None

    def unit(self, place: Place, held_in: str) -> Unit | None:
        """The unit in which the value at `place` was typed, if it was typed with one."""
        return unit_of(self.at.get(place, ("", None))[0], held_in)

    def stored(self) -> list[list[Any]]:
        """For JSON: the place, the text and the value of each number."""
        return sorted(([list(place), *found] for place, found in self.at.items()), key=str)

    @classmethod
    def restored(cls, stored: Iterable[list[Any]]) -> Typed:
        """From what `stored` gave."""
        return cls({tuple(place): (text, value) for place, text, value in stored})


def unit_of(text: str, held_in: str) -> Unit | None:
    """The unit of a typed quantity such as "50 mm". None for a plain number, radians or a date."""
    name = _NUMBER.sub("", text)
    try:
        return Unit(unit_text(name), to_number(f"1 {name}", held_in)) if name not in ("", "rad") else None
    except ValueError:
        return None


def _texts(given: Any, value: Any, place: Place) -> Iterator[tuple[Place, tuple[str, float]]]:
    if isinstance(given, str) and isinstance(value, float):
        yield place, (given.strip(), value)
    elif isinstance(given, Mapping) and isinstance(value, Mapping):
        for key in given.keys() & value.keys():
            yield from _texts(given[key], value[key], (*place, key))
    elif isinstance(given, list) and isinstance(value, list | tuple):
        for index, pair in enumerate(zip(given, value, strict=False)):
            yield from _texts(*pair, (*place, index))
