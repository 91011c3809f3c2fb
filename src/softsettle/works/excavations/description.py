"""The excavations in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import days_text, level_text, span_text
from softsettle.case.model import Case
from softsettle.case.section import excavation_name


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for index, dig in enumerate(case.excavations):
        sides = (
            f"slopes of {dig.slope:g} horizontal to 1 vertical"
            if dig.slope
            else "vertical, unsupported sides"
        )
        parts = [
            f"{span_text(dig.x)}, {sides}" if dig.x else "full width",
            f"down to {level_text(dig.bottom)}",
        ]
        yield f"{excavation_name(index, dig)}: {', '.join(parts)}, dug {days_text(dig.days, case.time.start)}"
