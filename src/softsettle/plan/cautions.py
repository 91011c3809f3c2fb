"""What is legal in a valid plan but probably not meant, and what its analysis assumes."""

from __future__ import annotations

import re

from softsettle.case import Drains, Load
from softsettle.case.checks.warnings import case_warnings
from softsettle.io.faults import listed, shown
from softsettle.plan.as_case import WIDTH, borehole_case, keys_for
from softsettle.plan.case import Plan
from softsettle.plan.strata import matched_strata
from softsettle.wording.cautions import Caution, assumption, decision

_ANYWHERE = re.compile(
    r"materials|time|answers|loads\[\d+\]\.pressure|drains\[\d+\]\.(discharge|spacing|day)"
)
"""The warnings of a section that do not depend on where the works are."""


def plan_warnings(plan: Plan) -> list[Caution]:
    """Each with its key and value, as for a section."""
    works = {
        "loads": [keys_for(Load, load) | {"x": WIDTH} for load in plan.loads],
        "drains": [keys_for(Drains, zone) | {"x": WIDTH} for zone in plan.drains],
        "answers": plan.answers,
    }
    found: dict[str, Caution] = {}
    for index, hole in enumerate(plan.boreholes):
        case = borehole_case(plan, hole, **({} if index else works))
        for text in filter(_ANYWHERE.match, case_warnings(case)):
            found.setdefault(re.sub(r"[\d.]+", "", text), text)
    late = [plan.fill_name(i) for i, fill in enumerate(plan.fills) if fill.days[0] >= plan.time.end]
    texts = [
        decision("plan-fill-after-end", f"The fill {shown(name)} begins after the end of the analysis.")
        for name in late
    ]
    return [*found.values(), *texts, *_of_lenses(plan), *_of_the_clock(plan)]


def _of_lenses(plan: Plan) -> list[Caution]:
    strata = matched_strata(plan.boreholes)
    lenses = []
    for hole in range(len(plan.boreholes)):
        here = [one for one in strata if one.thickness.get(hole)]
        tight = [rank for rank, one in enumerate(here) if plan.materials[one.material].consolidates]
        end = len(here) if plan.plan.base == "closed" else max(tight, default=0)
        sealed = [one.material for one in here[min(tight, default=end) : end] if not one.has_outlet]
        lenses += [name for name in sealed if not plan.materials[name].consolidates]
    if not lenses:
        return []
    names = listed(map(shown, dict.fromkeys(lenses)), "and")
    statement = f"A buried layer of {names} is taken to have no outlet, except where drains reach it."
    cure = f"If it drains beyond the site, give it head = {plan.plan.water_level:g} in a borehole."
    return [assumption("plan-enclosed-sand", statement, cure)]


def _of_the_clock(plan: Plan) -> list[Caution]:
    used = {layer.material for hole in plan.boreholes for layer in hole.layers}
    clays = [name for name, soil in plan.materials.items() if name in used and getattr(soil, "v0", None)]
    if not clays:
        return []
    statement = (
        f"The creep of {listed(map(shown, clays), 'and')} counts from day 0. That understates the settlement "
        "that is still to come after a late load or a removal."
    )
    return [decision("plan-creep-clock", statement, 'For a design, use model = "isotache".')]
