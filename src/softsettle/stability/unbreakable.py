"""How much the safety factor of a run rests on piles that are taken never to break."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator

from softsettle.io.faults import listed
from softsettle.results.fields import frame_on
from softsettle.results.findings import Safety
from softsettle.results.result import Result
from softsettle.stability.section import SHORT_SEARCH_ERROR, RunSection
from softsettle.stability.works import slip_parts
from softsettle.wording.amounts import factor_text
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when

_NEARLY = 0.98  # a factor that keeps this share of its value has not changed by more than a search can tell
_CAPACITIES = sorted({float(f"{10 ** (step / 50):.2g}") for step in range(301)})  # kN m, 5 % apart


def unbreakable_piles(result: Result, found: Safety) -> Iterator[Caution]:
    """The factor without those piles and, where that misses the target, the moment that they must carry."""
    rows = dict(row for work in slip_parts(result) for row in work.unbreakable())

    def factor(day: float, capacity: float) -> float:
        section, frame = RunSection(result, capacity), frame_on(result, day)
        slip = section.critical(frame)
        if slip and found.target <= slip.factor < SHORT_SEARCH_ERROR * found.target:
            slip = section.deciding(frame, slip)
        return slip.factor if slip else math.inf

    first = min(rows.values(), default=math.inf)
    days = [(factor(it.day, 0.0), it.safety_factor, it.day) for it in found.days if it.day > first]
    helped = sorted(
        (bare, held, day) for bare, held, day in days if bare < _NEARLY * held or bare < found.target <= held
    )
    if not helped:
        return
    bare, held, day = helped[0]
    moment = when(day, result.case.time.start)
    text = (
        f"The safety factor against slip of {factor_text(held, found.target)} {moment} counts on "
        f"{listed(rows, 'and')} never to break. Without that help it is {factor_text(bare, found.target)}"
    )
    cure = "Give the strength of one pile as moment_capacity."
    if bare >= found.target:
        yield assumption(
            "slip-counts-piles", f"{text}, which still meets the target of {found.target:g}.", cure
        )
        return
    aim, needed = min(found.target, _NEARLY * min(held for _, held, _ in helped)), 0
    for bare, _, day in helped:
        if bare < aim and factor(day, _CAPACITIES[needed]) < aim:
            needed = bisect_left(
                _CAPACITIES, True, needed, len(_CAPACITIES) - 1, key=lambda it: factor(day, it) >= aim
            )
    yield decision(
        "slip-rests-on-piles",
        f"{text}. For a factor of {aim:.2f}, each pile must carry a bending moment of "
        f"{_CAPACITIES[needed]:,g} kN m.",
        cure,
    )
