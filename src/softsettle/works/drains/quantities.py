"""The quantities of the drains."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """Drains are priced by the metre of drain."""
    for number, zone in enumerate(job.case.drains, 1):
        metres = job.zone_metres(zone.x, zone.bottom, zone.top, zone.day, zone.spacing, zone.pattern)
        yield Item(zone.name or f"drains {number}", "drains", metres, "m", zone.price)
