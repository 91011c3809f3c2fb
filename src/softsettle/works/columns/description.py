"""The columns in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import span_text
from softsettle.case.model import Case
from softsettle.wording.days import when


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for zone in case.columns:
        parts = [
            f"{zone.material} down to {zone.bottom:g} m",
            f"from the top of the ground {when(zone.day, case.time.start, exact=True)}",
            f"diameter {zone.diameter:g} m",
            f"{zone.pattern} at {zone.spacing:g} m",
            f"{100 * zone.area_ratio:.1f} % of the area",
        ]
        if case.materials[zone.material].consolidates:
            parts.append("draining only as far as their own permeability lets them")
        elif zone.smear_ratio:
            parts.append(
                f"draining freely, with smear {zone.smear_diameter:g} m and kh/ks {zone.smear_ratio:g}"
            )
        else:
            parts.append("draining freely, with no smear")
        yield f"{zone.name}: {span_text(zone.x)}, {', '.join(parts)}"
