"""Dates or years along a figure's axes of days."""

from __future__ import annotations

import re
from datetime import date

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from softsettle.plotting.style import WIDTH_INCHES
from softsettle.wording.days import IN_YEARS_FROM, YEAR, date_text

_INCHES_PER_DATE = 1.3
_SPANS = {1 / 24: "1 hour", 1: "1 day", YEAR / 12: "1 month", YEAR: "1 year"}
_SPANS |= {years * YEAR: f"{years:,} years" for years in (10, 100, 1000, 10_000)}


def dated_figure(figure: Figure, start: date | None) -> Figure:
    """The same figure, with years along each long axis of days, and with dates if there is a `start`."""
    for axes in figure.axes:
        label, (first, last) = axes.get_xlabel(), axes.get_xlim()
        if not re.search(r"\(days(, logarithmic)?\)$", label):
            continue
        zero = start if label.startswith("Time (") else None
        since, is_long = f" from {zero}" if zero else "", last >= IN_YEARS_FROM
        if axes.get_xscale() == "linear":
            label = label.replace("(days", f"({'years' if is_long else 'days'}{since}")
            if is_long or zero:
                _count(axes, YEAR if is_long else 1.0, zero)
        elif is_long and len(spans := [day for day in _SPANS if first <= day <= last]) > 1:
            label = re.sub(r" \(days.*", f"{since} (logarithmic)", label)
            axes.set_xticks(spans, [_SPANS[day] for day in spans])
            axes.set_xticks([], minor=True)
        else:
            label = label.replace("(days", f"(days{since}")
        axes.set_xlabel(label.replace(", ", ",\n") if zero and axes.get_position().width < 0.5 else label)
    return figure


def _count(axes: Axes, unit: float, start: date | None) -> None:
    """Tick the axis at round numbers of `unit` days, each over its date if there is a `start`."""
    inches = WIDTH_INCHES * axes.get_position().width
    locator = MaxNLocator(max(3, round(inches / _INCHES_PER_DATE)) if start else 6, steps=[1, 2, 5, 10])
    first, last = axes.get_xlim()

    def text(day: float, _: int) -> str:
        return f"{day / unit:zg}" + (f"\n{date_text(day, start) or ''}" if start else "")

    axes.xaxis.set_major_locator(
        FixedLocator([unit * n for n in locator.tick_values(first / unit, last / unit)])
    )
    axes.xaxis.set_major_formatter(FuncFormatter(text))
