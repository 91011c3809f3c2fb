"""The safety factor against slip during a consolidation run, with the strength gained by each day."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.faults import listed
from softsettle.case.materials import Clay, MohrCoulomb
from softsettle.case.model import Case
from softsettle.case.stability import Stability, Strength
from softsettle.case.units import WATER_UNIT_WEIGHT
from softsettle.fem.schedule import Schedule, ramp
from softsettle.foundations.slip.meshed import CellSoil, columns_of, meshed_section
from softsettle.foundations.slip.search import QUICK, Circle, Search, Slicer
from softsettle.foundations.slip.section import FIRM, SlipSection
from softsettle.results.fields import ground_cells, materials
from softsettle.results.result import Frame, Result

ELASTIC_STRENGTH = Strength(phi=30.0)
"""Taken for an elastic material: loose sand."""
_SLICES = 30


@dataclass(frozen=True, eq=False)
class SafetyHistory:
    """The critical circle on each day that was checked; None on a day when nothing drives a slip."""

    days: Floats
    circles: tuple[Circle | None, ...]

    @property
    def factors(self) -> Floats:
        return np.array([circle.safety_factor if circle else math.nan for circle in self.circles])


def safety_factors(result: Result) -> SafetyHistory:
    """Check each day on which a lift or load starts or ends, each report day and the last day.

    There are no days if the ground that consolidates is elastic, and so has no strength.
    """
    site = Site(result)
    named = {*site.schedule.breaks, *result.case.time.report}
    frames = [frame for frame in result.frames if frame.day in named or frame is result.frames[-1]]
    frames = frames if site.soft.any() else []
    return SafetyHistory(np.array([frame.day for frame in frames]), tuple(map(site.critical_circle, frames)))


def with_safety_factor(result: Result) -> Result:
    """The result with the history column `safety_factor`, `findings["stability"]` and their warnings.

    It is unchanged if the check is switched off, or is not asked for and all loading is level and full-width.
    """
    asked = result.case.stability
    if not (asked.enabled if asked else _is_loaded_unevenly(result)):
        return result
    safety = safety_factors(result)
    if np.isnan(safety.factors).all():
        return replace(result, warnings=(*result.warnings, _why_none(safety))) if asked else result
    column = np.full(len(result.history["day"]), np.nan)
    column[np.searchsorted(result.history["day"], safety.days)] = safety.factors
    findings = _findings(result, safety)
    return replace(
        result,
        history=result.history | {"safety_factor": column},
        findings=result.findings | {"stability": findings},
        warnings=(*result.warnings, *_warnings(result, findings)),
    )


class Site:
    """The ground and works of a run, as a slip section on any stored day."""

    def __init__(self, result: Result) -> None:
        case, mesh = result.case, result.mesh
        self._result = result
        self.settings = case.stability or Stability()
        self.schedule = Schedule(case)
        self.extent = (float(mesh.nodes[:, 0].min()), float(mesh.nodes[:, 0].max()))
        self._names, self._material = materials(mesh)
        self._in_ground = ground_cells(mesh)
        soils = [case.materials[name] for name in self._names]
        strengths = [_strength(case, name) for name in self._names]

        def per_cell(values: list[Any]) -> Any:
            return np.array(values)[self._material]

        self._dry_weight = per_cell([soil.unit_weight for soil in soils])
        self._submerged_weight = per_cell([soil.weight_below_water - WATER_UNIT_WEIGHT for soil in soils])
        self._cohesion = per_cell([strength.c if strength else math.nan for strength in strengths])
        self._friction = np.tan(
            np.radians(per_cell([strength.phi if strength else 0 for strength in strengths]))
        )
        self._consolidates = per_cell([soil.k is not None for soil in soils])
        self.soft = self._soft_cells(per_cell([_is_assumed(case, name) for name in self._names]))
        """The cells that a circle must reach."""

    def critical_circle(self, frame: Frame) -> Circle | None:
        section, soft_top = self.section(frame)
        if np.ptp(section.surface[:, 1]) < 1e-3 and np.ptp(section.loads) == 0:
            return None
        search = Search(
            Slicer(section, self.settings.method, _SLICES), reach=soft_top - (0.0, self.settings.min_depth)
        )
        circle = search.critical(QUICK, self.extent)
        if circle is None:
            return None
        middle = (circle.left[0] + circle.right[0]) / 2
        side = min(max(middle, self.extent[0]), self.extent[1])
        return circle if side == middle else circle.mirrored(side)

    def section(self, frame: Frame) -> tuple[SlipSection, Floats]:
        """The section on a frame's day, mirrored in each closed side, and the top of its soft ground."""
        case, mesh = self._result.case, self._result.mesh
        nodes = mesh.nodes
        if case.analysis.geometry == "updated":
            nodes = nodes + frame.displacement * (0.0, 1.0)
        placed = self._placed(frame.day)
        columns = columns_of(
            nodes, mesh.cells, mesh.region_of_cell, np.flatnonzero(placed), self._loads(frame.day)
        )
        columns = columns.mirrored(case.ground.left == "closed", case.ground.right == "closed")
        soil = self._soil(frame, nodes, placed)
        section = meshed_section(columns, soil, tuple(self._names), self.schedule.water_level(frame.day))

        def top_of(cells: Flags) -> Floats:
            return section.trace(
                np.argmax((columns.cell >= 0) & cells[columns.cell] | (columns.cell == FIRM), axis=1)
            )

        layers = [mesh.region_of_cell == index for index in np.unique(mesh.region_of_cell[self._in_ground])]
        return replace(section, guides=tuple(map(top_of, layers))), top_of(self.soft)

    def _soft_cells(self, assumed: Flags) -> Flags:
        """Cohesive ground that is loaded undrained or, failing that, any ground whose strength is known."""
        known = self._in_ground & ~assumed
        soft = known & (self._cohesion != 0) & (self._consolidates | (self._friction == 0))
        if soft.any():
            return np.asarray(soft)
        consolidating = self._in_ground & self._consolidates
        return np.asarray(known & consolidating if consolidating.any() else known)

    def _placed(self, day: float) -> Floats:
        """Per cell, the share of its weight that acts."""
        mesh = self._result.mesh
        shares = [
            (ramp(region.placed)(day) if region.placed else 1.0)
            - (ramp(region.removed)(day) if region.removed else 0.0)
            for region in mesh.regions
        ]
        return np.array(shares)[mesh.region_of_cell]

    def _loads(self, day: float) -> list[tuple[tuple[float, float], float]]:
        case, schedule = self._result.case, self.schedule
        loads = [(load.x, pressure(day)) for load, pressure in zip(case.loads, schedule.loads, strict=True)]
        if building := case.building:
            beam = building.beam
            own_weight = schedule.beam_weight(day) * beam.unit_weight * beam.width * beam.depth / beam.spacing
            loads.append((building.x, schedule.building_pressure(day) + own_weight))
        return loads

    def _soil(self, frame: Frame, nodes: Floats, placed: Floats) -> CellSoil:
        """A part-placed fill has that share of weight and cohesion. A squeezed cell keeps its weight."""
        mesh = self._result.mesh
        corners = mesh.cells[:, :4]
        drawn = _areas(mesh.nodes[corners])
        density = placed * drawn / np.maximum(_areas(nodes[corners]), 0.05 * drawn)
        gained = np.isnan(self._cohesion)
        return CellSoil(
            material=self._material,
            dry_weight=density * self._dry_weight,
            wet_weight=density * self._submerged_weight + WATER_UNIT_WEIGHT,
            cohesion=placed
            * np.where(gained, self._undrained_strength(frame, gained & (placed > 0)), self._cohesion),
            friction=self._friction,
            excess_pressure=self._consolidates[:, None]
            * _planes(nodes[corners], frame.excess_pressure[corners]),
            surcharge=self._in_ground * self._result.case.ground.surcharge,
        )

    def _undrained_strength(self, frame: Frame, wanted: Flags) -> Floats:
        """The solver drops a fill as its removal starts, so what is left of it keeps its last strength."""
        strength, missing = frame.undrained_strength, wanted & ~frame.active
        for earlier in reversed(self._result.frames if missing.any() else ()):
            strength = np.where(missing, earlier.undrained_strength, strength)
            missing = missing & ~earlier.active
        return strength


def _areas(corners: Floats) -> Floats:
    (ax, ay), (bx, by) = (corners[:, 2] - corners[:, 0]).T, (corners[:, 3] - corners[:, 1]).T
    return np.asarray((ax * by - ay * bx) / 2)


def _planes(corners: Floats, values: Floats) -> Floats:
    """Per cell, the plane that best fits values at its corners: (value at the origin, d/dx, d/dy)."""
    centre = corners.mean(axis=1)
    offsets = corners - centre[:, None]
    across = offsets.transpose(0, 2, 1)
    gradient = np.linalg.solve(across @ offsets + 1e-9 * np.eye(2), across @ values[:, :, None])[:, :, 0]
    return np.column_stack([values.mean(axis=1) - (gradient * centre).sum(axis=1), gradient])


def _strength(case: Case, name: str) -> Strength | None:
    """None for a clay, whose strength the run gives."""
    soil = case.materials[name]
    if case.stability and name in case.stability.strength:
        return case.stability.strength[name]
    if isinstance(soil, MohrCoulomb):
        return Strength(c=soil.c, phi=soil.phi)
    return None if isinstance(soil, Clay) else ELASTIC_STRENGTH


def _is_assumed(case: Case, name: str) -> bool:
    return _strength(case, name) is ELASTIC_STRENGTH


def _is_loaded_unevenly(result: Result) -> bool:
    case, mesh = result.case, result.mesh
    left, right = mesh.nodes[:, 0].min() + 1e-6, mesh.nodes[:, 0].max() - 1e-6
    extents = [work.x for work in (*case.loads, case.building) if work]
    for fill in {region.fill for region in mesh.regions} - {None}:
        regions = [index for index, region in enumerate(mesh.regions) if region.fill == fill]
        x, y = mesh.nodes[mesh.cells[np.isin(mesh.region_of_cell, regions)].ravel()].T
        crest = x[y > y.max(initial=-np.inf) - 0.01]
        extents += [(crest.min(), crest.max())] if len(crest) else []
    return any(start > left or end < right for start, end in extents)


def _findings(result: Result, safety: SafetyHistory) -> dict[str, Any]:
    case = result.case
    settings = case.stability or Stability()
    checks: list[dict[str, Any]] = [
        {"day": float(day), "safety_factor": circle.safety_factor, "circle": circle.summary()}
        for day, circle in zip(safety.days, safety.circles, strict=True)
        if circle
    ]
    return {
        "method": settings.method,
        "target": settings.target,
        "lowest": min(checks, key=lambda check: check["safety_factor"]),
        "days": checks,
        "assumed_strength": [name for name in materials(result.mesh)[0] if _is_assumed(case, name)],
    }


def _warnings(result: Result, findings: dict[str, Any]) -> Iterator[str]:
    lowest = findings["lowest"]
    if lowest["safety_factor"] < findings["target"]:
        left, right = lowest["circle"]["left_m"][0], lowest["circle"]["right_m"][0]
        yield (
            f"The safety factor against slip falls to {lowest['safety_factor']:.2f} on day "
            f"{lowest['day']:.6g}, below {findings['target']:g}, on a circle from x = {left:z.1f} to "
            f"{right:z.1f} m. Load more slowly or in thinner lifts, flatten the slope or add a berm."
        )
    if result.stopped and (last := findings["days"][-1]["safety_factor"]) >= findings["target"]:
        yield (
            f"The analysis stopped although the last slip circle has a factor of {last:.2f}. Circles miss "
            "squeezing, sliding and local failure, so that factor does not show the ground to be safe."
        )
    if assumed := findings["assumed_strength"]:
        yield (
            f"Elastic materials have no strength, so the slip check takes c = 0 and phi = "
            f"{ELASTIC_STRENGTH.phi:g} degrees for {listed(assumed, 'and')}. "
            "Give your own in [stability.strength]."
        )


def _why_none(safety: SafetyHistory) -> str:
    if len(safety.days):
        return "There is no safety factor against slip: nothing drives a circle in the soft ground."
    return (
        "There is no safety factor against slip, because the ground that consolidates is elastic. Use a clay "
        "law, or give its strength in [stability.strength]."
    )
