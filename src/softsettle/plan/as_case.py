"""Parts of a plan as an ordinary case, so that the rules and tools of a section serve it too."""

from __future__ import annotations

from typing import Any

from softsettle.case import Case, Fit
from softsettle.io.schema import Table
from softsettle.io.writer import given_keys
from softsettle.plan.case import Borehole, Plan
from softsettle.plan.ground import THINNEST
from softsettle.plan.strata import spans_of

WIDTH = (0.0, 1.0)


def keys_for(form: type[Table], table: Table) -> dict[str, Any]:
    """Those of the table's given keys that the same table of a section has."""
    return {key: value for key, value in given_keys(table).items() if key in form.model_fields}


def borehole_case(plan: Plan, hole: Borehole | None = None, **tables: Any) -> Case:
    """A column of a borehole's ground, by default the deepest, with all the gauges on it. It has no works."""
    hole = hole or max(plan.boreholes, key=lambda one: one.surface - one.layers[-1].bottom)
    layers = [
        {"material": layer.material, "bottom": layer.bottom}
        for layer, thickness, _ in spans_of(hole)
        if thickness > THINNEST
    ]
    site = plan.plan
    ground = {"x": WIDTH, "surface": hole.surface, "water_level": site.water_level, "base": site.base}
    keys = {
        "ground": ground | {"layers": layers},
        "materials": plan.materials,
        "gauges": [{"name": gauge.name, "at": (0.5, hole.surface)} for gauge in plan.gauges],
        "time": plan.time,
        "analysis": plan.analysis,
        "fit": plan.fit and keys_for(Fit, plan.fit),
    }
    return Case.model_validate(keys | tables)
