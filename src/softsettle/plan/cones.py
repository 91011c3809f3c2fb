"""Boreholes that are given by a cone test."""

from __future__ import annotations

import math
from typing import Any

from softsettle.errors import InputError
from softsettle.io.faults import BadKey, listed, shown
from softsettle.plan.case import Borehole, Plan
from softsettle.wording.cautions import Caution, assumption, decision

ELSEWHERE = 10.0  # m between a borehole and the place that its file states
_NO_FLAGS = (
    "a plan takes no flags for its cone tests; correct the file, or give it with those flags to "
    "`softsettle parameters` and copy its layers into the borehole"
)


def with_cones_read(plan: Plan) -> tuple[Plan, list[Caution]]:
    """The plan with layers for each `cpt`, and with the materials of those that it does not give itself.

    It also gives what the cone tests assume. Raises InputError for a file, and BadKey for a borehole.
    """
    files = list(dict.fromkeys(hole.cpt for hole in plan.boreholes if hole.cpt))
    if not files:
        return plan, []
    from softsettle.site.cone.boreholes import cone_boreholes

    try:
        site = cone_boreholes(files, plan.plan.water_level, plan.materials)
    except InputError as error:
        raise InputError(*error.faults, *[_NO_FLAGS] * (" --" in str(error)), source=error.source) from None
    materials, warnings, holes = site.materials, list(site.warnings), list(plan.boreholes)
    for index, hole in enumerate(holes):
        if hole.cpt is None:
            continue
        own = [one for one in site.profiles if one.source == hole.cpt]
        named = own if len(own) == 1 else [one for one in own if one.name.casefold() == hole.name.casefold()]
        if not named:
            names = listed(shown(one.name) for one in own)
            raise BadKey(("boreholes", index, "name"), f"its file has several cone tests; name it as {names}")
        profile = named[0]
        surface = hole.surface if "surface" in hole.model_fields_set else profile.surface
        if surface is None:
            raise BadKey(("boreholes", index, "cpt"), "the file gives no ground level; add surface, in m")
        if profile.at and (apart := math.dist(profile.at, hole.at)) > ELSEWHERE:
            statement = f"{hole.name} is placed {apart:,.0f} m from where its cone test's file has it."
            warnings.append(assumption("plan-cone-elsewhere", statement))
        layers: list[dict[str, Any]] = []
        for layer in profile.layers:
            soil = plan.materials.get(layer.material)
            drains = not soil.consolidates if soil else not {"k", "cv"} & materials[layer.material].keys()
            is_open = drains and (layer.has_outlet or hole.head is not None)
            outlet = {"head": plan.plan.water_level if hole.head is None else hole.head} if is_open else {}
            layers.append({"material": layer.material, "bottom": round(surface - layer.bottom, 3)} | outlet)
        keys = {"name": hole.name, "at": hole.at, "surface": surface, "layers": layers}
        holes[index] = Borehole.model_validate(keys | {"interpreted_from": hole.cpt.name})
    if materials:
        statement = (
            f"The parameters of {listed(materials, 'and')} are correlated from cone tests, and not measured."
        )
        cure = "To use laboratory values, give a material of the same name."
        warnings.append(decision("plan-correlated-soil", statement, cure))
    return plan.replace(boreholes=holes, materials=plan.materials | materials), warnings
