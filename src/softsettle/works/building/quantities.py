"""The quantities of the building."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.costs.works import Item, Job


def items(job: Job) -> Iterator[Item]:
    """The building has a beam every `beam.spacing` metres, and its prices are in `design.prices`."""
    if (building := job.case.building) is None:
        return
    prices, beam, piles = job.prices, building.beam, building.piles
    side_area = job.whole_job(building.length * beam.depth / beam.spacing)
    pile_metres = job.whole_job(piles.number * piles.length / beam.spacing) if piles else 0.0
    for what, amount, unit, keys in (
        ("concrete", side_area * beam.width, "m3", {"concrete"}),
        ("formwork", 2 * side_area, "m2", {"formwork"}),
        ("excavation", side_area * prices.excavation_width, "m3", {"excavation"}),
        ("piles", pile_metres, "m", {"pile", "driving"}),
    ):
        given = [getattr(prices, key) for key in keys & prices.model_fields_set]
        if amount:
            yield Item(building.name or "building", what, amount, unit, sum(given) if given else None)
