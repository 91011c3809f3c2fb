"""Numbers as they are typed: either decimal mark, grouped thousands, a unit behind."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from softsettle.io.tables.options import DecimalMark

GAPS = frozenset({"", "-", "--", "---", "—", "n/a", "n.a.", "na", "#n/a", "nan", "null", "none"})

_NUMBER_AND_UNIT = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,' ]{0,40}\d)?[.,]?(?:[eE][-+]?\d{1,3})?) ?((?:[^\W\d_]|[%°])[\w/^*.-]{0,15})?"
)


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_SPELLINGS: dict[DecimalMark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_spelling(".", ","), str.maketrans(".", ".", ",' ")),
    "comma": (_spelling(",", "."), str.maketrans(",", ".", ".' ")),
}


def is_gap(cell: object) -> bool:
    """Whether the cell is one of the marks for a missing value, such as "n/a"."""
    return isinstance(cell, str) and cell.lower() in GAPS


def meanings(text: str) -> tuple[dict[DecimalMark, float], str]:
    """The value of `text` under each decimal mark that can read it, and the unit typed behind it."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if not match:
        return {}, ""
    values = {
        mark: float(match[1].translate(to_plain))
        for mark, (spelling, to_plain) in _SPELLINGS.items()
        if spelling.fullmatch(match[1])
    }
    return values, match[2] or ""


def marks_shown(cells: Iterable[object]) -> set[DecimalMark]:
    """The decimal marks of the cells that can be read in one way only, such as 0,5 or 12.25."""
    readings = (meanings(cell)[0] for cell in cells if isinstance(cell, str))
    return {mark for values in readings if len(values) == 1 for mark in values}


def parse_number(text: str, mark: DecimalMark | None) -> tuple[float, str]:
    """The number in `text` and its unit. `mark` is the table's decimal mark, if that is known."""
    values, unit = meanings(text)
    if not values:
        raise ValueError("is not a number; correct it, or leave the cell empty")
    if mark is not None and mark not in values:
        raise ValueError(f"does not use the table's decimal {mark}; correct it, or change --decimal")
    if mark is None and len(set(values.values())) > 1:
        raise ValueError(
            f"may mean {values['point']:g} or {values['comma']:g}; add --decimal point or --decimal comma"
        )
    value = values[mark] if mark else next(iter(values.values()))
    if not math.isfinite(value):
        raise ValueError("is too large; correct it")
    return value, unit
