"""The quantities of the rows of piles."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """They are priced by the metre of pile."""
    for row in job.case.piles:
        yield Item(row.name, "piles", job.whole_job(row.length / row.spacing), "m", row.price)
