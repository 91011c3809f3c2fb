"""The quantities of the sheets of reinforcement."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """Sheets are priced by area, with no overlaps."""
    for sheet in job.case.reinforcement:
        yield Item(sheet.name, "sheet", job.plan_area(sheet.x), "m2", sheet.price)
