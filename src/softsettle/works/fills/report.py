"""The part of a run's page on fills."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.plotting.page import Block, Table
from softsettle.results.result import Result
from softsettle.results.summary import length_text
from softsettle.wording.amounts import rounded
from softsettle.works.fills.findings import FILLS, LEVEL_TOLERANCE, LEVELS


def loading(result: Result) -> Iterator[Block]:
    """Volumes are shown only where extra fill makes up for settlement. Levels always are."""
    fills = result.find(FILLS) or ()
    rows = [(fill.name, rounded(fill.drawn), rounded(fill.extra)) for fill in fills]
    unit = "m³" if result.case.analysis.is_axial else "m³/m"
    if any(fill.extra for fill in fills):
        yield Table(
            ("Fill", f"As drawn ({unit})", f"Extra for settlement ({unit})"), rows, "Volumes of fill."
        )
    if levels := result.find(LEVELS):
        yield Table(
            ("Top of", "Day", "At x (m)", "Intended (m)", "Level (m)", "Shortfall"),
            [
                (
                    f"{top.name}, trimmed" if top.is_trimmed else top.name,
                    top.day,
                    f"{top.x:z.1f}",
                    f"{top.intended_m:z.2f}",
                    f"{top.level_m:z.2f}",
                    length_text(top.shortfall_m) if top.shortfall_m > 0 else "none",
                )
                for top in levels
            ],
            "Finished levels, each where the crest lies furthest below its intended level. "
            f"A top counts as too low if the shortfall is over {1000 * LEVEL_TOLERANCE:g} mm.",
        )
