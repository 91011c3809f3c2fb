"""The drains in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import history_text, named, span_text
from softsettle.case.materials import Material
from softsettle.case.model import Case
from softsettle.case.permeability import slows_towards_drains
from softsettle.wording.days import when


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for zone in case.drains:
        parts = [
            f"down to {zone.bottom:g} m {when(zone.day, case.time.start, 'from', exact=True)}",
            "up to the top of the ground on that day" if zone.top is None else f"up to {zone.top:g} m",
            f"{zone.pattern} at {zone.spacing:g} m",
            f"diameter {zone.drain_diameter:.3g} m in a cell of {zone.cell_diameter:.3g} m",
            f"smear {zone.smear_diameter:g} m with kh/ks {zone.smear_ratio:g}"
            if zone.smear_ratio
            else "no smear",
            f"discharge {zone.discharge:.4g} m3/day" if zone.discharge else "no well resistance",
        ]
        if zone.vacuum:
            parts.append(
                f"vacuum {'under a membrane ' * zone.membrane}of "
                f"{history_text(zone.vacuum, 'kPa', case.time.start)}"
            )
        yield named(zone, f"{span_text(zone.x)}: {', '.join(parts)}")


def of_material(case: Case, soil: Material) -> Iterator[str]:
    """With updated geometry, some soils drain more slowly as they thin."""
    if case.drains and case.analysis.geometry == "updated" and slows_towards_drains(soil):
        yield "its flow to drains falls further as it thins, as in D-Settlement"
