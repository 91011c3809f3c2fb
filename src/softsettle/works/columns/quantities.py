"""The quantities of the columns."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """They are priced by the metre of column."""
    for zone in job.case.columns:
        metres = job.zone_metres(zone.x, zone.bottom, None, zone.day, zone.spacing, zone.pattern)
        yield Item(zone.name, "columns", metres, "m", zone.price)
