"""How a sentence names a moment of the job, and a length of time."""

from __future__ import annotations

import math
from datetime import date, timedelta
from typing import Literal

YEAR = 365.25  # days
IN_YEARS_FROM = 5 * 365
"""Building work is planned by the day. The life that follows it is spoken of in years."""

Preposition = Literal["on", "by", "from", "to", "until", "since", "before", "after", "of", ""]


def when(day: float, start: date | None, word: Preposition = "on", *, exact: bool = False) -> str:
    """A moment with its preposition: "on day 31 (2025-04-01)", or "after 50 years" if it is late.

    `start` is the date of day 0, if the case has one. With `exact` the day keeps its number however late it
    is, as a message about the input needs.
    """
    shown = date_text(day if exact else float(day_text(day)), start) if start else None
    if exact or day < IN_YEARS_FROM:
        words = f"{word} day {f'{day:g}' if exact else day_text(day)}"
    elif word in ("on", "by"):
        words = f"after {duration(day)}"
    else:
        words = f"{word} year {_years(day)}"
    return words.lstrip() + (f" ({shown})" if shown else "")


def duration(days: float) -> str:
    """A length of time: "1 day", "240 days" or "50 years"."""
    number, unit = (day_text(days), "day") if days < IN_YEARS_FROM else (_years(days), "year")
    return f"{number} {unit}" + "s" * (number != "1")


def day_text(day: float) -> str:
    """A day's number: the whole day, or two figures under ten. One that was given, as 12.5 is, is kept."""
    if day < 1000 and math.isclose(day, round(day, 1)):
        return f"{day:zg}"
    return f"{day:.0f}" if day >= 10 else f"{day:.2g}"


def date_text(day: float, start: date) -> str | None:
    """The date on which `day` falls, as 2025-03-01. None past the year 9999."""
    try:
        return (start + timedelta(days=math.floor(day + 1e-9))).isoformat()
    except (OverflowError, ValueError):
        return None


def _years(days: float) -> str:
    """To a tenth of a year, or to a whole one from 60 years on. Years of 365 days then come out whole too."""
    years = days / YEAR
    return f"{years:,.0f}" if years >= 60 else f"{round(years, 1):g}"
