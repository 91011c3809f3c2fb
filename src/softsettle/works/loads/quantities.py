"""The quantities of the loads."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """Loads are priced by the area that they cover."""
    for number, load in enumerate(job.case.loads, 1):
        yield Item(load.name or f"load {number}", "loaded area", job.plan_area(load.x), "m2", load.price)
