"""Dates in their usual spellings. A column is read in one order throughout, or not at all."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from softsettle.io.tables.options import DateOrder

Meanings = dict[DateOrder, datetime]

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_MONTH_NAMES = "jan feb mar|mär|mrt|maa apr may|mai|mei jun jul aug sep oct|okt nov dec|dez"
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES.split(), 1) for name in names.split("|")}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SERIALS = (18_264, 73_051)  # 1950 to 2100
_FIELD = r"(\d{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"{_FIELD}([-/., 年]{{1,2}}){_FIELD}[-/., 月]{{1,2}}{_FIELD}日?"
    r"(?:(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?(?: ?(?:z|utc|[-+]\d\d:?\d\d))?)?"
)


def from_serial(number: float) -> datetime | None:
    """The date that a spreadsheet's day count, or a number such as 20250304, stands for."""
    if _SERIALS[0] <= number < _SERIALS[1]:
        return _SPREADSHEET_EPOCH + timedelta(days=number)
    digits = f"{number:.0f}"
    return meanings(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}").get("ymd") if len(digits) == 8 else None


def meanings(text: str) -> Meanings:
    """The moment that `text` names under each order of day, month and year. Time zones are dropped."""
    match = _DATE.fullmatch(text.lower())
    if not match:
        return {}
    first, separator, second, third, hour, minute, seconds, half = match.groups()
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    if hours > 24 or int(minute or 0) > 59:
        return {}
    clock = timedelta(hours=hours, minutes=int(minute or 0), seconds=float(seconds or 0))
    days = {order: _day(**dict(zip(order, (first, second, third), strict=True))) for order in ORDERS}
    found = {order: day + clock for order, day in days.items() if day}
    if "dmy" in found and (second.isalpha() or (separator == "." and len(third) == 4)):
        return dict.fromkeys(ORDERS, found["dmy"])  # 4-Mar-25 and 04.03.2025 are day first everywhere
    if len(found) == 1 and (len(first) == 4 or first.isalpha()):
        return dict.fromkeys(ORDERS, *found.values())
    return found


def _day(d: str, m: str, y: str) -> datetime | None:
    if not (d.isdecimal() and y.isdecimal() and len(d) <= 2 and len(y) in (2, 4)):
        return None
    year = int(y) if len(y) == 4 else 1969 + (int(y) - 69) % 100
    try:
        day = datetime(year, int(m) if m.isdecimal() else _MONTHS[m[:3]], int(d))
    except (KeyError, ValueError):
        return None
    return day if 1900 <= year <= 2200 else None


def possible_orders(column: Sequence[Meanings]) -> list[DateOrder]:
    """The orders that read every date of a column, less those that scatter a short record over decades."""
    orders = [order for order in ORDERS if all(order in cell for cell in column)]
    years = {order: [cell[order].year for cell in column] for order in orders}
    compact = [order for order in orders if not column or max(years[order]) - min(years[order]) <= 10]
    return compact or orders


def order_named(heading: str) -> DateOrder | None:
    """The order that a heading such as "Date (dd/mm/yyyy)" states."""
    match = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", heading.lower())
    return next((order for order in ORDERS if match and order == "".join(match.groups())), None)
