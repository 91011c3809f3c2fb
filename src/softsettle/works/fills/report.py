"""The part of a run's page on fills."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.plotting.page import Block, Table
from softsettle.results.result import Result
from softsettle.wording.days import when
from softsettle.works.fills.findings import FILLS, LEVEL_TOLERANCE, LEVELS


def loading(result: Result) -> Iterator[Block]:
    """Volumes are shown only where extra fill makes up for settlement. Levels always are."""
    rows = [(fill.name, fill.drawn, fill.extra) for fill in result.find(FILLS) or ()]
    unit = "m³" if result.case.analysis.is_axial else "m³/m"
    if any(extra for *_, extra in rows):
        yield Table(
            ("Fill", f"As drawn ({unit})", f"Extra for settlement ({unit})"), rows, "Volumes of fill."
        )
    if levels := result.find(LEVELS):
        yield Table(
            ("Top of", "When", "At x (m)", "Intended (m)", "Level (m)", "Shortfall (mm)"),
            [
                (
                    f"{top.name}, trimmed" if top.is_trimmed else top.name,
                    when(top.day, result.case.time.start, ""),
                    f"{top.x:z.1f}",
                    f"{top.intended_m:z.2f}",
                    f"{top.level_m:z.2f}",
                    f"{1000 * top.shortfall_m:z.0f}",
                )
                for top in levels
            ],
            "Finished levels, each where the crest lies furthest below its intended level. "
            f"A top counts as too low if the shortfall is over {1000 * LEVEL_TOLERANCE:g} mm.",
        )
