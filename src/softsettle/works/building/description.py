"""The building in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import history_text, span_text
from softsettle.case.model import Case
from softsettle.io.schema import values_of
from softsettle.wording.days import when
from softsettle.works.piles.description import pile_text

_LIMIT_UNITS = {
    "relative_settlement": "rad",
    "tilt": "rad",
    "settlement": "m",
    "step": "m",
    "bearing_factor": "",
    "safety_factor": "",
    "pile_moment": "kNm",
}
"""The others are stresses."""


def lines(case: Case) -> Iterator[str]:
    """The beam comes first, then its piles, its frame and the designs to be tried."""
    if (building := case.building) is None:
        return
    beam, piles = building.beam, building.piles
    yield (
        f"{span_text(building.x)} at level {building.level:g} m "
        f"{when(building.day, case.time.start, 'from', exact=True)}"
    )
    yield f"pressure {history_text(building.pressure, 'kPa', case.time.start)}"
    yield f"beam {beam.width:g} m wide and {beam.depth:g} m deep every {beam.spacing:g} m, E {beam.E:g} kPa"
    yield "the beam rests on the ground" if building.rests else "the beam is bonded to the ground"
    if building.width:
        yield f"{building.width:g} m wide out of the plane"
    if piles and piles.diameter:
        places = f"at x = {', '.join(f'{x:g}' for x in piles.x)}" if piles.x else "in equal bays"
        pile = pile_text(piles.length, piles.diameter, piles.E, piles.EI)
        yield f"{piles.number} piles under each beam {places}, {pile}, {piles.head} heads"
    if piles and (factor := piles.stiffening):
        yield f"{piles.number} piles {piles.length:g} m long, stiffening the ground {factor:g} times"
    if building.frame:
        yield f"frame of {len(building.column_positions())} columns, {sum(building.frame.height):g} m high"
    if case.design and case.design.is_of_beam_and_piles:
        depths, lengths = values_of(case.design.beam_depth), values_of(case.design.pile_length)
        counts = case.design.pile_counts
        yield (
            f"{len(depths) * len(lengths) * (len(counts) or 1)} designs: "
            f"beam depths {depths[0]:g} to {depths[-1]:g} m, pile lengths {lengths[0]:g} to {lengths[-1]:g} m"
            + (f", {counts[0]} to {counts[-1]} piles" if counts else "")
            + f", service life {case.design.life / 365.25:.3g} years"
        )
        limits = case.design.limits.model_dump(exclude_none=True).items()
        yield "limits: " + (", ".join(f"{key} {_with_unit(key, value)}" for key, value in limits) or "none")
        if assumed := case.design.limits.assumed(case.stability).items():
            factors = ", ".join(f"{key} {value:g}" for key, value in assumed)
            yield f"limits assumed, if the soil has a strength: {factors}"


def _with_unit(limit: str, value: float) -> str:
    return f"{value:g} {_LIMIT_UNITS.get(limit, 'kPa')}".strip()
