"""The quantities of the excavations."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.section import excavation_name
from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """Excavations are priced by the volume that is dug, of ground and of fill."""
    for index, dig in enumerate(job.case.excavations):
        volume = job.whole_job(sum(volume for part, volume in job.earth.parts if part.excavation == index))
        yield Item(excavation_name(index, dig), "excavation", volume, "m3", dig.price)
