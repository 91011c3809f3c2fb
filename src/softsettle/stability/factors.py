"""The safety factor against slip during a consolidation run, with the strength gained by each day."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.slip_check import loses_support
from softsettle.case.stability import Stability
from softsettle.case.strength import assumed_strength_warning, clay_strength_sources
from softsettle.fem.boundary import Top
from softsettle.fem.drainage import AT_REST
from softsettle.fem.schedule import Schedule
from softsettle.mesh.chords import cells_on
from softsettle.mesh.mesh import Mesh
from softsettle.results.fields import is_dug, materials
from softsettle.results.findings import STABILITY, CirclePlace, DaySafety, Safety, SurfacePlace
from softsettle.results.result import Result
from softsettle.slip.search import Circle
from softsettle.slip.surface import Surface
from softsettle.stability.section import SHORT_SEARCH_ERROR, CriticalSlip, RunSection, has_assumed_strength
from softsettle.stability.unbreakable import unbreakable_piles
from softsettle.stability.works import slip_parts
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when

_LEVEL = 0.01  # m
_MOST_SEARCHED_AGAIN = 2  # days


@dataclass(frozen=True, eq=False)
class SafetyHistory:
    """The critical slip on each day that was checked; None on a day when nothing drives one."""

    days: Floats
    slips: tuple[CriticalSlip | None, ...]

    @property
    def factors(self) -> Floats:
        """The lowest safety factor on each of `days`; NaN where nothing can slide."""
        return np.array([slip.governing.safety_factor if slip else math.nan for slip in self.slips])

    @property
    def circles(self) -> tuple[Circle | None, ...]:
        """The critical circle of each day. With Spencer's method it is Bishop's, and has his factor."""
        return tuple(slip.circle if slip else None for slip in self.slips)

    @property
    def surfaces(self) -> tuple[Surface | None, ...]:
        """The critical surface of any shape of each day; None unless the method is Spencer's."""
        return tuple(slip.surface if slip else None for slip in self.slips)


def safety_factors(result: Result) -> SafetyHistory:
    """Check slip on each day on which a lift or load starts or ends, each report day and the last day.

    Parameters
    ----------
    result
        The result of `run` or `load_result`.

    Returns
    -------
    SafetyHistory
        The critical circle of each day. There are no days if the ground that consolidates is elastic, and
        so has no strength.
    """
    section = RunSection(result)
    named = {*section.schedule.breaks, *result.case.time.report, *[0.0] * _slopes(result.mesh, AT_REST)}
    frames = [frame for frame in result.frames if frame.day in named or frame is result.frames[-1]]
    frames = frames if section.soft.any() else []
    days, slips = np.array([frame.day for frame in frames]), list(map(section.critical, frames))
    lowest = sorted((slip.factor, index) for index, slip in enumerate(slips) if slip)[:_MOST_SEARCHED_AGAIN]
    for factor, index in lowest:
        if factor <= SHORT_SEARCH_ERROR * lowest[0][0]:
            slips[index] = section.deciding(frames[index], slips[index])
    return SafetyHistory(days, tuple(slips))


def with_safety_factor(result: Result) -> Result:
    """The result with the history column `safety_factor`, `findings["stability"]` and their warnings.

    It is unchanged if the check is switched off, or is not asked for and nothing can drive a slip.
    """
    asked = result.case.stability
    if not (asked.enabled if asked else _can_slip(result)):
        return result
    safety = safety_factors(result)
    if np.isnan(safety.factors).all():
        is_missed = not len(safety.days) and loses_support(result.case)
        return result.with_warnings([_why_none(safety)]) if asked or is_missed else result
    column = np.full(len(result.history["day"]), np.nan)
    column[np.searchsorted(result.history["day"], safety.days)] = safety.factors
    found = _record(result, safety)
    warnings = [*_warnings(result, found), *unbreakable_piles(result, found), *_days_left_out(result)]
    return (
        result.with_columns({"safety_factor": column}).with_finding(STABILITY, found).with_warnings(warnings)
    )


def _can_slip(result: Result) -> bool:
    """Whether the top slopes on any day, or a load on it does not span the full width."""
    mesh, loads = result.mesh, [x for work in slip_parts(result) for x, _ in work.loads(0.0)]
    left, right = mesh.nodes[:, 0].min() + 1e-6, mesh.nodes[:, 0].max() - 1e-6
    if any(start > left or end < right for start, end in loads):
        return True
    days = {period[0] for region in mesh.regions for period in (region.placed, region.removed) if period}
    return any(_slopes(mesh, day) for day in (AT_REST, *days))


def _slopes(mesh: Mesh, day: float) -> bool:
    top = Top(mesh.nodes, mesh.cells[cells_on(mesh, day)])
    return bool(np.ptp(mesh.nodes[top.edges, 1]) > _LEVEL)


def _record(result: Result, safety: SafetyHistory) -> Safety:
    case = result.case
    settings = case.stability or Stability()
    soils = {name: case.materials[name] for name in materials(result.mesh)[0]}
    checks = [_day(float(day), slip) for day, slip in zip(safety.days, safety.slips, strict=True) if slip]
    return Safety(
        method=settings.method,
        circle_is_plane=case.analysis.is_axial,
        piles_left_out=bool(result.piles) and settings.method != "spencer",
        target=settings.target,
        lowest=min(checks, key=lambda check: check.safety_factor),
        days=checks,
        assumed_strength=[name for name in soils if has_assumed_strength(case, name)],
        clay_strength=clay_strength_sources(soils, case.stability),
    )


def _day(day: float, slip: CriticalSlip) -> DaySafety:
    circle, surface = slip
    place = CirclePlace(circle.radius, circle.centre, circle.left, circle.right) if circle else None
    if surface is None:
        return DaySafety(day, slip.governing.safety_factor, place)
    points = [(x, y) for x, y in surface.vertices.round(6).tolist()]
    found = SurfacePlace(points, surface.left, surface.right, surface.interslice_angle)
    return DaySafety(day, surface.safety_factor, place, found, circle.safety_factor if circle else None)


def _warnings(result: Result, found: Safety) -> Iterator[Caution]:
    lowest = found.lowest
    if lowest.safety_factor < found.target:
        left, right = lowest.place.left_m[0], lowest.place.right_m[0]
        kind = "plane " * result.case.analysis.is_axial + lowest.kind
        is_filled = any(region.placed for region in result.mesh.regions)
        cure = "Load more slowly or in thinner lifts, " if is_filled else "Work more slowly, "
        cure = "Dig less deep, " if is_dug(result.mesh) else cure
        cure = "Lower the water more slowly, " if result.case.ground.water_falls else cure
        yield decision(
            "low-safety-factor",
            f"The safety factor against slip falls to {lowest.safety_factor:.2f} "
            f"{when(lowest.day, result.case.time.start)}, below {found.target:g}, on a {kind} from "
            f"x = {left:z.1f} to {right:z.1f} m."
            + "".join(f" {text}" for work in slip_parts(result) for text in work.left_out()),
            f"{cure}flatten the slope or add a berm.",
        )
    if result.stopped and (last := found.days[-1].safety_factor) >= found.target:
        yield decision(
            "stopped-without-slip",
            f"The analysis stopped although the last slip {lowest.kind} has a factor of {last:.2f}. The "
            "check can miss squeezing and local failure, so that factor does not show the ground to be safe.",
        )
    if assumed := found.assumed_strength:
        yield assumed_strength_warning(assumed)


def _days_left_out(result: Result) -> Iterator[Caution]:
    last = result.history["day"][-1]
    named = {day for day in (*Schedule(result.case).breaks, *result.case.time.report, last) if day <= last}
    if missed := named.intersection(result.history["day"].tolist()) - {frame.day for frame in result.frames}:
        yield assumption(
            "slip-days-left-out",
            f"The safety factor against slip was not checked on {len(missed)} of the {len(named)} days on "
            f"which something starts, ends or is reported, since a run keeps {len(result.frames)} days of "
            "fields.",
            "Put a day that matters in time.report.",
        )


def _why_none(safety: SafetyHistory) -> Caution:
    if len(safety.days):
        return assumption(
            "nothing-drives-slip",
            "There is no safety factor against slip: nothing drives one in the soft ground.",
        )
    return assumption(
        "slip-not-checked",
        "There is no safety factor against slip, because the ground that consolidates is elastic.",
        "Use a clay law, or give its strength in [stability.strength].",
    )
