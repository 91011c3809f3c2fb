"""What `softsettle check` says of a plan."""

from __future__ import annotations

from softsettle.case.describe import case_outline
from softsettle.plan.amounts import area, movement, share
from softsettle.plan.area import grid_within
from softsettle.plan.as_case import borehole_case
from softsettle.plan.case import Plan
from softsettle.plan.model import SiteModel
from softsettle.plan.timetable import Timetable
from softsettle.wording.amounts import rounded


def plan_outline(plan: Plan) -> dict[str, list[str]]:
    """The plan as it was understood, as lines under headings."""
    model, site = SiteModel(plan), plan.plan
    points, polygon = grid_within(model.earthworks.site.polygon, site.grid), model.earthworks.site.polygon
    beyond = model.ground.is_extrapolated(points[:: 1 + len(points) // 5000]).mean()
    time = f"ends on day {plan.time.end:g}"
    if plan.handover is not None:
        time += f", handover on day {plan.handover:g}"
    if plan.residual_limit:
        time += f", residual settlement at most {movement(plan.residual_limit)}"
    outline = {
        "Site": [
            f"{area(polygon.area)}, in {len(points):,} columns {site.grid:g} m apart, "
            f"each with {len(Timetable.of(plan, model.bodies).days) - 1:,} steps",
            f"water level {site.water_level:g} m, base {site.base}, "
            f"geometry {'updated' if plan.follows_the_soil else 'fixed'}",
            f"{share(beyond)} of it lies beyond the boreholes",
        ],
        "Layers, from the top down": [
            f"{one.material}: {thickness.min():.3g} to {thickness.max():.3g} m thick, "
            f"in {(thickness > 0).sum()} of {len(thickness)} boreholes"
            for one, thickness in zip(model.ground.strata, model.ground.thickness.T, strict=True)
        ],
        "Materials": case_outline(borehole_case(plan))["Materials"],
        "Fills": _fills(model),
        "Loads": [
            f"{load.name or f'load {index + 1}'}: up to {load.peak:g} kPa on {area(within.polygon.area)}"
            for index, (load, within) in enumerate(zip(plan.loads, model.loading.loaded, strict=True))
        ],
        "Drains": [
            f"{zone.name or f'zone {index + 1}'}: {area(within.polygon.area)}, {zone.pattern} at "
            f"{zone.spacing:g} m, "
            f"down to {zone.bottom:g} m, from day {zone.day:g}" + ", with a vacuum" * bool(zone.vacuum)
            for index, (zone, within) in enumerate(zip(plan.drains, model.drained, strict=True))
        ],
        "Gauges": [f"{gauge.name} at [{gauge.at[0]:.10g}, {gauge.at[1]:.10g}]" for gauge in plan.gauges],
        "Sections": [f"{line.name} from {list(line.start)} to {list(line.to)}" for line in plan.sections],
        "Time": [time],
    }
    return {heading: lines for heading, lines in outline.items() if lines}


def _fills(model: SiteModel) -> list[str]:
    volumes, lines = model.earthworks.volumes(model.loading.slices), []
    for index, fill in enumerate(model.plan.fills):
        volume = volumes[[body.index == index for body in model.bodies]].sum()
        sides = f"slopes of 1 in {fill.slope:g}" if fill.slope else "vertical sides"
        line = (
            f"{model.plan.fill_name(index)}: {rounded(volume)} m3 of {fill.material} up to {fill.top:g} m, "
        )
        line += sides if fill.outline else "over the whole site"
        line += f", days {fill.days[0]:g} to {fill.days[1]:g}"
        if fill.removed:
            level = "" if fill.cut is None else f" to {fill.cut:g} m"
            level += " as surveyed" * (fill.trim_to is not None)
            line += f", removed{level} on days {fill.removed[0]:g} to {fill.removed[1]:g}"
        lines.append(line + (f", at its top on day {fill.reach_top:g}" if fill.reach_top is not None else ""))
    return lines
