"""Each `[[sections]]` line as an ordinary case, in which x is the distance along the line."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import maximum_filter1d

from softsettle.arrays import Floats
from softsettle.case import Case, Drains, Fill, Load
from softsettle.case.checks.valid import require_valid
from softsettle.errors import InputError
from softsettle.io.faults import shown
from softsettle.io.schema import Table
from softsettle.io.writer import case_to_toml, given_keys
from softsettle.plan.area import Area
from softsettle.plan.as_case import keys_for
from softsettle.plan.bodies import Body
from softsettle.plan.case import SectionLine
from softsettle.plan.model import MaterialsAt, SiteModel
from softsettle.wording.cautions import Caution, assumption

CLOSE = 0.01  # m, within which the section's lines follow the plan's
NEAR_THE_LINE = 5.0  # m, within which a gauge is moved onto it
_SAMPLES = 2_001

Keys = dict[str, Any]


def section_files(model: SiteModel, materials_at: MaterialsAt | None) -> tuple[dict[str, str], list[Caution]]:
    """The text of each section's case by its name, and a warning for any that cannot be run as it is."""
    files, warnings = {}, []
    for line in model.plan.sections:
        case = section_case(model, line, materials_at)
        head = (
            f"# Cut from a site in plan. x is the distance from {list(line.start)} towards {list(line.to)}.\n"
        )
        head += "# The soil's parameters are those fitted at the middle of that line.\n" * bool(materials_at)
        files[line.name] = head + case_to_toml(case)
        try:
            require_valid(case)
        except InputError as error:
            statement = f"The section {shown(line.name)} needs an edit before it can be analysed."
            warnings.append(assumption("plan-section-invalid", statement, error.faults[0]))
    return files, warnings


def section_case(model: SiteModel, line: SectionLine, materials_at: MaterialsAt | None = None) -> Case:
    """The ground and the works on that line. It takes each as endless at right angles to the line."""
    plan, cut = model.plan, _Cut(model, line)
    ground = cut.ground()
    fills = list(cut.fills())
    materials = materials_at(cut.points([cut.length / 2]))[0] if materials_at else plan.materials
    used = {entry["material"] for entry in (*ground["layers"], *fills)}
    loaded = zip(plan.loads, model.loading.loaded, strict=True)
    answers = plan.answers and {"handover": plan.handover, "residual_limit": plan.residual_limit}
    keys = {
        "title": f"{plan.title}: {line.name}" if plan.title else line.name,
        "project": plan.project,
        "ground": ground,
        "materials": {name: soil for name, soil in materials.items() if name in used},
        "fills": fills,
        "loads": [keys for load, area in loaded for keys in cut.works(Load, load, area)],
        "drains": list(cut.drains()),
        "gauges": list(cut.gauges()),
        "time": plan.time,
        "analysis": given_keys(plan.analysis),
        "answers": answers,
    }
    return Case.model_validate({key: value for key, value in keys.items() if value})


class _Cut:
    def __init__(self, model: SiteModel, line: SectionLine) -> None:
        self._model, self._line = model, shapely.LineString([line.start, line.to])
        self.length = round(self._line.length, 2)
        self._x = np.linspace(0, self.length, _SAMPLES)
        x = np.unique(np.r_[self._x, model.ground.bends_along(self._line)].round(2).clip(0, self.length))
        ground = model.ground.at(self.points(x))
        levels = np.column_stack([ground.surface, ground.bottoms])
        kept = np.unique(np.concatenate([_simplified(x, level)[:, 0] for level in levels.T]))
        self._bends, self._levels = kept, levels[np.searchsorted(x, kept)].round(3)

    def points(self, x: Any) -> Floats:
        """The eastings and northings at these distances along the line."""
        return np.asarray(shapely.get_coordinates(shapely.line_interpolate_point(self._line, x)))

    def ground(self) -> Keys:
        """The table `[ground]`."""
        site, layers = self._model.plan.plan, []
        for stratum, (top, bottom) in zip(self._model.ground.strata, pairwise(self._levels.T), strict=True):
            if (top - bottom).max() > CLOSE:
                outlet = {"head": site.water_level} if stratum.has_outlet else {}
                layers.append({"material": stratum.material, "bottom": _level(self._bends, bottom)} | outlet)
        surface = _level(self._bends, self._levels[:, 0])
        return {
            "x": (0.0, self.length),
            "surface": surface,
            "water_level": site.water_level,
            "base": site.base,
            "layers": layers,
        }

    def fills(self) -> Iterator[Keys]:
        """Each fill that has any thickness on the line, once for each time that the line crosses it."""
        works, points = self._model.earthworks, self.points(self._x)
        surface = self._model.ground.surface_at(points)
        thickness = works.thickness(works.tops(points), surface)
        for index, fill in enumerate(self._model.plan.fills):
            own = [i for i, body in enumerate(works.bodies) if body.index == index and not body.supports]
            body = works.bodies[own[-1]]
            keys = keys_for(Fill, fill) | {"name": self._model.plan.fill_name(index)}
            yield from self._supports(index, thickness)
            shapes = (
                self._mounds(body, surface) if fill.slope else ({"x": x} for x in self._stretches(body.crest))
            )
            crossings = 0
            for shape in shapes:
                left, right = shape.pop("reach", shape["x"])
                parts = thickness[(self._x >= left) & (self._x <= right)][:, own].max(axis=0, initial=0.0)
                if parts.max() > CLOSE:
                    crossings += 1
                    removal = () if parts[-1] > CLOSE else ("removed", fill.cut_key, "removal_price")
                    kept = {key: value for key, value in keys.items() if key not in ("slope", *removal)}
                    yield _numbered(kept | shape, crossings)

    def _supports(self, index: int, thickness: Floats) -> Iterator[Keys]:
        """The parts of a fill that stay under its neighbours, each as a fill of its own."""
        plan, works, points = self._model.plan, self._model.earthworks, self.points(self._x)
        parts = [(place, body) for place, body in enumerate(works.bodies) if body.index == index]
        for other in dict.fromkeys(body.supports.index for _, body in parts if body.supports):
            own = [(place, body) for place, body in parts if body.supports and body.supports.index == other]
            if not len(there := np.flatnonzero(thickness[:, [place for place, _ in own]].sum(axis=1) > 0)):
                continue
            body, rows = own[0][1], slice(max(there[0] - 2, 0), there[-1] + 3)
            assert body.supports
            top = np.minimum(works.mound(body, points[rows]), works.mound(body.supports, points[rows]))
            # A little higher and wider than drawn, so that the neighbour rests on nothing else.
            top = np.where(np.isinf(top), maximum_filter1d(top, 3), top) + 2 * CLOSE
            line = _simplified(self._x[rows], np.maximum(top, self._levels[:, 0].min())).round(3)
            keys = {"name": f"{plan.fill_name(index)}, left under {plan.fill_name(other)}"}
            keys |= {"material": body.fill.material}
            shape: Keys = {"x": line[[0, -1], 0].tolist(), "top": _level(*line.T), "days": body.fill.days}
            lows = [one.low for place, one in own if one.is_removed and thickness[:, place].max() > CLOSE]
            if lows:
                shape["removed"] = plan.fills[other].removed
                shape |= {plan.fills[other].cut_key: lows[0]} if np.isfinite(lows[0]) else {}
            yield keys | shape

    def works(self, form: type[Table], work: Table, area: Area) -> Iterator[Keys]:
        """A load or a zone of drains, once for each time that the line crosses it."""
        for crossing, x in enumerate(self._stretches(area), 1):
            yield _numbered(keys_for(form, work) | {"x": x}, crossing)

    def drains(self) -> Iterator[Keys]:
        """Their tips are raised to the base, where all of it is above them."""
        for zone, area in zip(self._model.plan.drains, self._model.drained, strict=True):
            for keys in self.works(Drains, zone, area):
                base = np.interp(np.clip(self._bends, *keys["x"]), self._bends, self._levels[:, -1])
                yield keys | {"bottom": max(zone.bottom, round(float(base.min()), 3))}

    def gauges(self) -> Iterator[Keys]:
        """The plates that are on or beside the line."""
        for gauge in self._model.plan.gauges:
            if self._line.distance(place := shapely.Point(gauge.at)) <= NEAR_THE_LINE:
                x = min(round(self._line.project(place), 2), self.length)
                surface = round(float(np.interp(x, self._bends, self._levels[:, 0])), 7)
                yield {"name": gauge.name, "at": (x, surface)}

    def _stretches(self, area: Area) -> list[tuple[float, float]]:
        parts = shapely.get_parts(shapely.line_merge(area.polygon.intersection(self._line)))
        ends = (
            sorted(round(self._line.project(shapely.Point(part.coords[i])), 2) for i in (0, -1))
            for part in parts
        )
        return sorted((left, right) for left, right in ends if right - left > CLOSE)

    def _mounds(self, body: Body, surface: Floats) -> Iterator[Keys]:
        """A crest with one slope where that is its shape on this line, and otherwise a polyline."""
        crests, fill = self._stretches(body.crest), body.fill
        assert fill.slope
        x = np.unique(np.r_[self._x, np.ravel(crests)].round(2))
        top = fill.top - shapely.distance(body.crest.polygon, shapely.points(self.points(x))) / fill.slope
        is_above = np.r_[False, top > np.interp(x, self._x, surface), False]
        for first, after in np.flatnonzero(np.diff(is_above)).reshape(-1, 2):
            rows = slice(max(first - 1, 0), after + 1)
            along, level, reach = x[rows], top[rows], (float(x[rows][0]), float(x[rows][-1]))
            shape = {"x": reach, "top": _level(*_simplified(along, level).round(3).T)}
            for left, right in (crest for crest in crests if reach[0] <= crest[0] and crest[1] <= reach[1]):
                run = np.maximum(np.maximum(left - along, along - right), 0.0)
                slope = fill.slope
                if run.max() > CLOSE:
                    slope = round(float(run.max() / (fill.top - level[run.argmax()])), 3)
                if slope <= 1000 and np.abs(fill.top - run / slope - level).max() < CLOSE:
                    shape = {"x": (left, right), "slope": slope}
            yield shape | {"reach": reach}


def _simplified(x: Floats, level: Floats) -> Floats:
    line = shapely.LineString(np.column_stack([x, level]))
    return np.asarray(shapely.get_coordinates(line.simplify(CLOSE / 2)))


def _level(x: Floats, level: Floats) -> Any:
    return float(level[0]) if np.ptp(level) == 0 else np.column_stack([x, level]).tolist()


def _numbered(keys: Keys, crossing: int) -> Keys:
    return keys | {"name": f"{keys['name']} ({crossing})"} if crossing > 1 and keys.get("name") else keys
