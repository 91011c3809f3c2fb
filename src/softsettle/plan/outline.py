"""An outline in plan: a list of points, a circle, or the polygons of a GeoJSON file."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, ValidationInfo

from softsettle.errors import InputError
from softsettle.io.limits import MAX_CASE_BYTES, MAX_POINTS
from softsettle.io.schema import Point, Size, Table
from softsettle.io.text import read_text

CIRCLE_SIDES = 64
IN_DEGREES = (
    "these look like degrees of longitude and latitude; give eastings and northings in metres, in a "
    "projected system such as UTM or your national grid"
)
_DEGREES_ACROSS = 0.5
_WEB_MERCATOR = re.compile(r"\b(3857|900913|102100)\b")
_EXPORT = "export the outline from your GIS as GeoJSON"

Ring = Annotated[tuple[Point, ...], Field(min_length=3, max_length=MAX_POINTS, fail_fast=True)]


class Circle(Table):
    """A round outline, as of a tank."""

    centre: Point
    radius: Size


class Polygons(Table):
    """What a GeoJSON file holds. Each polygon is its outer ring, and then any holes."""

    polygons: tuple[Annotated[tuple[Ring, ...], Field(min_length=1)], ...] = Field(min_length=1)


Drawn = tuple[tuple[float, float], ...] | Circle | Polygons


def polygon_of(outline: Drawn) -> shapely.Geometry:
    """The area within an outline. A circle becomes a polygon of the same area."""
    if isinstance(outline, Circle):
        turn = 2 * math.pi / CIRCLE_SIDES
        angles, radius = turn * np.arange(CIRCLE_SIDES), outline.radius * math.sqrt(turn / math.sin(turn))
        return shapely.Polygon(outline.centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    if isinstance(outline, Polygons):
        return shapely.union_all([shapely.Polygon(outer, holes) for outer, *holes in outline.polygons])
    return shapely.Polygon(outline)


def look_like_degrees(points: Any) -> bool:
    """Whether the points lie as those of a site do in longitude and latitude, in either order."""
    points = np.asarray(points, dtype=float)
    size = np.sort(np.abs(points).max(axis=0))
    return bool(np.ptp(points, axis=0).max() < _DEGREES_ACROSS and size[0] <= 90 and 1 < size[1] <= 360)


def _from_a_file(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str | Path):
        return value
    path = (info.context["folder"] if info.context else Path()) / str(value).replace("\\", "/")
    try:
        content = json.loads(read_text(path, limit=MAX_CASE_BYTES))
        polygons = [[[point[:2] for point in ring] for ring in rings] for rings in _polygons_in(content)]
        points = np.array([point for rings in polygons for ring in rings for point in ring], dtype=float)
    except InputError as error:
        raise ValueError(error.faults[0]) from None
    except json.JSONDecodeError as error:
        raise ValueError(f"this file is not GeoJSON at line {error.lineno}; {_EXPORT}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError(f"this file is not GeoJSON; {_EXPORT}") from None
    if not polygons or points.ndim != 2 or points.shape[1] != 2:
        raise ValueError("this file holds no polygon; draw the outline as a polygon or a closed line")
    if _WEB_MERCATOR.search(str(content.get("crs"))):
        raise ValueError(
            "this file is in Web Mercator, which stretches lengths; export it in UTM or your national grid"
        )
    if len(points) > MAX_POINTS:
        raise ValueError(f"this file has {len(points):,} points; simplify it to at most {MAX_POINTS:,}")
    return {"polygons": polygons}


def _polygons_in(item: Any) -> Iterator[Any]:
    """Drawings from CAD come as closed lines, so those count as polygons. An open one may be meant as one."""
    kind = item["type"] if item else None
    if kind in ("FeatureCollection", "GeometryCollection"):
        for member in item["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _polygons_in(member)
    elif kind == "Feature":
        yield from _polygons_in(item["geometry"])
    elif kind in ("Polygon", "MultiPolygon"):
        yield from [item["coordinates"]] if kind == "Polygon" else item["coordinates"]
    elif kind in ("LineString", "MultiLineString"):
        lines = [item["coordinates"]] if kind == "LineString" else item["coordinates"]
        for line in (line for line in lines if len(line) > 3):
            if line[0][:2] != line[-1][:2]:
                raise InputError(
                    f"the line that starts at {line[0][:2]} is not closed; close it, or delete it"
                )
            yield [line]


def _encloses_an_area(outline: Drawn) -> Drawn:
    if isinstance(outline, Circle):
        return outline
    for outer, *holes in outline.polygons if isinstance(outline, Polygons) else [(outline,)]:
        if look_like_degrees(outer):
            raise ValueError(IN_DEGREES)
        if shapely.MultiPoint(outer).convex_hull.area < 1e-4:
            raise ValueError("the outline encloses no area; give at least three corners, in metres")
        reason, _, place = shapely.is_valid_reason(shapely.Polygon(outer, holes)).partition("[")
        if place:
            x, y = map(float, place.rstrip("]").split())
            fault = "crosses itself" if "ntersection" in reason else f"is not one area ({reason.lower()})"
            raise ValueError(
                f"the outline {fault} at [{x:.1f}, {y:.1f}]; list its corners in order, once round the edge"
            )
    return outline


def _form_of(value: Any) -> str:
    if isinstance(value, Polygons) or (isinstance(value, dict) and "polygons" in value):
        return "<file>"
    return "<circle>" if isinstance(value, dict | Circle) else "<list>"


Outline = Annotated[
    Annotated[
        Annotated[Ring, Tag("<list>")]
        | Annotated[Circle, Tag("<circle>")]
        | Annotated[Polygons, Tag("<file>")],
        Discriminator(_form_of),
    ],
    BeforeValidator(_from_a_file, json_schema_input_type=Ring | Circle | str),
    AfterValidator(_encloses_an_area),
]
"""Eastings and northings, m. A file is read with the case, which then no longer needs it."""
