"""The fills in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import days_text, level_text, span_text
from softsettle.case.model import Case
from softsettle.case.section import fill_name
from softsettle.wording.days import when


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for index, fill in enumerate(case.fills):
        parts = [fill.material]
        if fill.top is not None:
            parts += [span_text(fill.x) if fill.x else "full width", f"up to {level_text(fill.top)}"]
        if fill.slope:
            parts.append(f"slopes of {fill.slope:g} horizontal to 1 vertical")
        parts.append(f"placed {days_text(fill.days, case.time.start)}")
        if fill.reach_top is not None:
            parts.append(
                f"with enough extra to stand at its top {when(fill.reach_top, case.time.start, exact=True)}"
            )
        if fill.removed:
            above = "" if fill.removed_to is None else f"above {level_text(fill.removed_to)} "
            if fill.trim_to is not None:
                above = f"above {level_text(fill.trim_to)}, as surveyed after settlement, "
            parts.append(f"removed {above}{days_text(fill.removed, case.time.start)}")
        yield f"{fill_name(index, fill)}: {', '.join(parts)}"
