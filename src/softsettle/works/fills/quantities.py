"""The quantities of the fills."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.section import fill_name
from softsettle.costs.works import Item, Job
from softsettle.works.fills.findings import FILLS


def items(job: Job) -> Iterator[Item]:
    """Fills are priced by the volume that is placed, and by the volume that is removed."""
    found = job.result.find(FILLS) if job.result else None
    for index, fill in enumerate(job.case.fills):
        name = fill_name(index, fill)
        parts = [(part, volume) for part, volume in job.earth.parts if part.fill == index]
        placed = sum(volume for _, volume in parts) + (found[index].extra if found else 0.0)
        yield Item(name, "fill", job.whole_job(placed), "m3", fill.price)
        if fill.removed:
            removed = sum(volume for part, volume in parts if part.removed and part.excavation is None)
            if found and (trimmed := found[index].trimmed) is not None:
                removed = trimmed
            yield Item(name, "removal", job.whole_job(removed), "m3", fill.removal_price)
