"""The quantities of a site as a client reads them."""

from __future__ import annotations

import math
from datetime import date

from softsettle.io.schema import typed_unit
from softsettle.plan.case import Plan
from softsettle.results.summary import length_text
from softsettle.wording.amounts import rounded
from softsettle.wording.days import IN_YEARS_FROM, YEAR, date_text, when
from softsettle.wording.verdict import Unit

NONE = "\N{EN DASH}"


def movement(metres: float | None, typed: Unit | None = None) -> str:
    """As in a section's report, or in the unit in which its limit was `typed`; a dash if there is none."""
    if metres is None:
        return NONE
    if typed is None:
        return length_text(metres)
    return f"{rounded(round(metres, 4) / typed.size, 2 if abs(metres) < 1 else 3)} {typed.name}"


def residual_unit(plan: Plan) -> Unit | None:
    """That in which the limit on residual settlement was typed, if it was typed with one."""
    return typed_unit(plan, ("answers", "residual_limit"), "m")


def area(square_metres: float) -> str:
    """In hectares from one hectare up."""
    return f"{rounded(square_metres / 1e4)} ha" if square_metres >= 1e4 else f"{rounded(square_metres)} m²"


def share(part: float) -> str:
    """As a whole percentage, which is 0 or 100 only if that is exact."""
    if 0 < part < 0.005:
        return "under 1 %"
    return "over 99 %" if 0.995 <= part < 1 else f"{100 * part:.0f} %"


def place(at: tuple[float, float]) -> str:
    """An easting and a northing, to the metre."""
    return f"E {at[0]:z.0f}, N {at[1]:z.0f}"


def ready_when(day: float, start: date | None) -> str:
    """A ready day with its preposition, rounded up so that it is never given too soon."""
    day = math.ceil(day - 1e-6)
    if day < IN_YEARS_FROM:
        return when(day, start)
    shown = start and date_text(day, start)
    return f"on {shown}" if shown else when(math.ceil(10 * day / YEAR) * YEAR / 10, None)
