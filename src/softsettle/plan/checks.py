"""Faults that lie between the tables of a plan."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree

from softsettle.case.checks.valid import case_faults
from softsettle.case.materials import MohrCoulomb
from softsettle.io.faults import Fault, Place, key_name, listed, shown
from softsettle.io.keys import nearest
from softsettle.plan.area import grid_within, samples_of
from softsettle.plan.as_case import borehole_case
from softsettle.plan.case import MAX_COLUMNS, MAX_STRATA, Plan
from softsettle.plan.earthworks import Earthworks
from softsettle.plan.ground import THINNEST, GroundModel
from softsettle.plan.outline import IN_DEGREES, look_like_degrees, polygon_of
from softsettle.plan.strata import Unmatched, matched_strata
from softsettle.plan.timetable import Timetable

ONE_PLACE = 0.1  # m
MAX_SQUARES = 4_000_000
"""Of the grid over the rectangle around the site."""
MAX_STEPS, MAX_COLUMN_STEPS = 20_000, 200_000_000
_UPWARD = "levels are elevations, positive upward, not depths"
_NO_FILE_NAME = re.compile(
    r'.*[<>:"/\\|?*].*|\..*|.*[ .]|(con|prn|aux|nul|com\d|lpt\d)(\..*)?', re.IGNORECASE
)
_IN_DEGREES = re.compile(r".*(\b(4326|4258|4269|4612|6668)|CRS:?84)|WGS ?84", re.IGNORECASE)


def plan_faults(plan: Plan) -> Iterator[Fault]:
    """Those of a plan whose tables are each sound. The works are looked at once the ground can be drawn."""
    site = polygon_of(plan.plan.outline)
    unknown = list(_unknown_materials(plan))
    of_ground = [*_of_the_grid(plan, site), *_of_boreholes(plan, site)]
    yield from (*unknown, *of_ground, *_of_names(plan), *_off_the_site(plan, site), *_of_answers(plan))
    if not unknown:
        yield from _of_soils(plan)
    if not (unknown or of_ground):
        yield from _of_works(plan, site)


def _choice(name: str, names: list[str]) -> str:
    guess = f"did you mean {shown(meant)}? " if (meant := nearest(name, names)) else ""
    return f"{guess}It has {listed(map(shown, names), 'and')}"


def _unknown_materials(plan: Plan) -> Iterator[Fault]:
    uses: list[tuple[Place, str]] = [(("fills", i), fill.material) for i, fill in enumerate(plan.fills)]
    for i, hole in enumerate(plan.boreholes):
        uses += [(("boreholes", i, "layers", j), layer.material) for j, layer in enumerate(hole.layers)]
    for place, name in uses:
        if name not in plan.materials:
            choice = _choice(name, list(plan.materials))
            yield Fault((*place, "material"), f"[materials] has no such material; {choice}")


def _of_the_grid(plan: Plan, site: shapely.Geometry) -> Iterator[Fault]:
    grid, (west, south, east, north) = plan.plan.grid, site.bounds
    squares = ((east - west) / grid + 1) * ((north - south) / grid + 1)
    if (excess := max(site.area / grid / grid / MAX_COLUMNS, squares / MAX_SQUARES)) > 1:
        yield Fault(
            ("plan", "grid"),
            f"this gives {site.area / grid / grid:,.0f} columns, in a rectangle of {squares:,.0f} squares, "
            f"and the limits are {MAX_COLUMNS:,} and {MAX_SQUARES:,}; use a grid of at least "
            f"{math.ceil(10.1 * grid * math.sqrt(excess)) / 10:g} m, or map the site in parts",
        )
    elif not len(grid_within(site, grid)):
        yield Fault(
            ("plan", "grid"), f"no column falls on the site, which is {site.area:.4g} m2; use a finer grid"
        )
    if plan.plan.crs and _IN_DEGREES.fullmatch(plan.plan.crs):
        yield Fault(
            ("plan", "crs"), "this system is in degrees; use one in metres, such as UTM or your national grid"
        )


def _of_boreholes(plan: Plan, site: shapely.Geometry) -> Iterator[Fault]:
    holes, places = plan.boreholes, np.array([hole.at for hole in plan.boreholes])
    is_a_speck = np.ptp(places, axis=0).any() and look_like_degrees(places) and site.area > 100
    if is_a_speck and ((places.round(2) != places).any() or not shapely.intersects_xy(site, places).all()):
        yield Fault(("boreholes", 0, "at"), IN_DEGREES)
        return
    for first, second in sorted(KDTree(places).query_pairs(ONE_PLACE)):
        text = (
            f"{holes[first].name} is at the same place; correct the coordinates, or keep only one of the two"
        )
        yield Fault(("boreholes", second, "at"), text)
    for index, hole in enumerate(holes):
        if (away := site.distance(shapely.Point(hole.at))) > max(2000.0, site.length):
            yield Fault(("boreholes", index, "at"), _far_away(away))
    try:
        if (count := len(matched_strata(holes))) > MAX_STRATA:
            text = (
                f"together they have {count} different layers, and the limit is {MAX_STRATA}; join thin ones"
            )
            yield Fault(("boreholes",), text)
    except Unmatched as error:
        yield Fault(("boreholes",), str(error))


def _far_away(distance: float) -> str:
    return (
        f"this lies {distance:,.0f} m outside the site; give [easting, northing] in metres, in the same "
        "system as plan.outline and not in degrees, or widen that outline"
    )


def _of_names(plan: Plan) -> Iterator[Fault]:
    for tables in (("boreholes",), ("fills", "loads", "drains"), ("gauges",), ("sections",)):
        seen: dict[str, Place] = {}
        for table in tables:
            for index, entry in enumerate(getattr(plan, table)):
                own = (table, index)
                if entry.name and (first := seen.setdefault(entry.name.strip().casefold(), own)) != own:
                    yield Fault((*own, "name"), f"{key_name(first)} has this name too; give each its own")
    for index, line in enumerate(plan.sections):
        if _NO_FILE_NAME.fullmatch(line.name) or len(line.name.encode()) > 100:
            text = (
                "the section is written as NAME.toml; give it a short name of letters, digits, spaces, - "
                "and _"
            )
            yield Fault(("sections", index, "name"), text)


def _off_the_site(plan: Plan, site: shapely.Geometry) -> Iterator[Fault]:
    for index, gauge in enumerate(plan.gauges):
        if (away := site.distance(shapely.Point(gauge.at))) > 0.5:
            yield Fault(("gauges", index, "at"), _far_away(away))
    for table in ("fills", "loads", "drains"):
        for index, work in enumerate(getattr(plan, table)):
            # A load beside the site still stresses it.
            reach = 0.0 if table == "drains" else 100.0
            if work.outline and (away := site.distance(polygon_of(work.outline))) > reach:
                yield Fault((table, index, "outline"), _far_away(away))
    for index, line in enumerate(plan.sections):
        if math.dist(line.start, line.to) < 1:
            yield Fault(
                ("sections", index, "to"), "the line is under a metre long; give its two ends, in metres"
            )
        elif away := site.distance(shapely.LineString([line.start, line.to])):
            yield Fault(("sections", index, "from"), _far_away(away))


def _of_answers(plan: Plan) -> Iterator[Fault]:
    if not (answers := plan.answers):
        return
    if answers.handover is not None and answers.handover >= plan.time.end:
        text = f"this is not before time.end = {plan.time.end:g}; end the analysis with the service life"
        yield Fault(("answers", "handover"), text)
    if "height" in answers.find:
        text = (
            "a plan finds only the wait; for a surcharge's height, add a [[sections]] line and run that case"
        )
        yield Fault(("answers", "find"), text)
    gauges, fills = [gauge.name for gauge in plan.gauges], [fill.name for fill in plan.fills if fill.name]
    asked = {"gauges": answers.gauges or (), "differential": sum(answers.differential, ())}
    for key, names in asked.items():
        for name in (name for name in names if name not in gauges):
            yield Fault(("answers", key), f"the plan has no gauge {shown(name)}; {_choice(name, gauges)}")
    if answers.surcharge and answers.surcharge not in fills:
        yield Fault(
            ("answers", "surcharge"), f"the plan has no such fill; {_choice(answers.surcharge, fills)}"
        )


def _of_soils(plan: Plan) -> Iterator[Fault]:
    """What a section would find in each borehole's column, and what columns cannot do."""
    seen: set[Place] = set()
    for index, hole in enumerate(plan.boreholes):
        for fault in case_faults(borehole_case(plan, hole, gauges=())):
            if fault.place[0] in ("materials", "time", "fit") and fault.place not in seen:
                seen.add(fault.place)
                yield fault
        for rank, layer in enumerate(hole.layers):
            place: Place = ("boreholes", index, "layers", rank, "head")
            if layer.head is not None and plan.materials[layer.material].consolidates:
                yield Fault(
                    place, "only soil that drains freely has a head; remove this, or the soil's k or cv"
                )
            elif layer.head not in (None, plan.plan.water_level):
                text = (
                    f"in a plan all water stands at water_level = {plan.plan.water_level:g}; give that level"
                )
                yield Fault(place, f"{text}, and analyse other heads in a section")
    in_ground = {layer.material for hole in plan.boreholes for layer in hole.layers}
    in_fills = {fill.material for fill in plan.fills}
    for index, name in enumerate(plan.fit.vary if plan.fit else ()):
        material, _, key = name.rpartition(".")
        is_strength = key in ("c", "phi") and isinstance(plan.materials.get(material), MohrCoulomb)
        is_unseen = is_strength or key.startswith("pile") or material not in in_ground
        place = ("fit", "vary", index)
        if material in in_fills and key == "unit_weight":
            yield Fault(place, "a plan cannot fit the weight of a fill; measure it, and give it")
        elif material in plan.materials and is_unseen:
            yield Fault(place, "plates on the ground say nothing of this parameter; remove it")


def _of_works(plan: Plan, site: shapely.Geometry) -> Iterator[Fault]:
    ground = GroundModel(plan.boreholes)
    works = Earthworks(plan, ground)
    for index, fill in enumerate(plan.fills):
        own = np.array([body.index == index for body in works.bodies])
        reach = works.reach_of(works.bodies[own.argmax()])
        points = samples_of(polygon_of(fill.outline).buffer(reach) if fill.outline else site)
        thickness = works.thickness(works.tops(points), ground.surface_at(points)).max(axis=0)
        if thickness[own].max() < THINNEST:
            text = (
                "the fill adds nothing, since all there is already as high; `top` is an elevation, so "
                "raise it"
            )
            yield Fault(("fills", index, "top"), text)
        elif fill.removed and not thickness[own & [body.is_removed for body in works.bodies]].any():
            text = "nothing of this fill lies above that level; lower it, or leave out the removal"
            yield Fault(("fills", index, fill.cut_key), text)
        if fill.reach_top is not None and fill.reach_top > plan.time.end:
            text = f"that is after time.end = {plan.time.end:g}; give an earlier day, or end later"
            yield Fault(("fills", index, "reach_top"), text)
    yield from _left_in_the_air(works)
    for index, zone in enumerate(plan.drains):
        points = samples_of(polygon_of(zone.outline))
        surface = ground.surface_at(points)
        if zone.bottom >= (surface + works.thickness(works.tops(points), surface).sum(axis=1)).max() or (
            zone.bottom >= surface.max() and not any(body.soil.consolidates for body in works.bodies)
        ):
            text = f"the drains end above the ground; give the level of their tips; {_UPWARD}"
            yield Fault(("drains", index, "bottom"), text)
    steps, columns = len(Timetable.of(plan, works.bodies).days), site.area / plan.plan.grid**2
    if steps > MAX_STEPS or steps * columns > MAX_COLUMN_STEPS:
        yield Fault(
            ("time",),
            f"{columns:,.0f} columns would each take {steps:,} steps, and the limits are {MAX_STEPS:,} "
            f"steps and {MAX_COLUMN_STEPS:,} in all; use a coarser grid, fewer changes of loading or a "
            "larger tolerance",
        )


def _left_in_the_air(works: Earthworks) -> Iterator[Fault]:
    """A neighbour may lean on a fill that is removed, but nothing may stand on it."""
    parts = [body for body in works.bodies if not body.supports]
    for place, body in enumerate(parts):
        later = [one for one in parts[place:] if body.is_outlasted_by(one) and one.high > body.high]
        if names := {key_name(("fills", one.index)): None for one in later if one.crest.overlaps(body.crest)}:
            yield Fault(
                ("fills", body.index, "removed"),
                f"{listed(names, 'and')} would be left in mid-air; remove what rests on this fill by day "
                f"{body.gone:g} too, or place it after that day",
            )
