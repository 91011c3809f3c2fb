"""The sheets in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import span_text
from softsettle.case.model import Case


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for sheet in case.reinforcement:
        yield (
            f"{sheet.name}: {span_text(sheet.x)} at level {sheet.level:g} m from day {sheet.day:g}, "
            f"stiffness {sheet.stiffness:g} kN/m, strength {sheet.strength:g} kN/m, friction "
            f"{sheet.friction:g} deg on each face"
        )
