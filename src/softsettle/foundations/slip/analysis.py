"""The lowest safety factor of a section, with what an engineer needs to check it."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.foundations.slip.case import GivenCircle, SlipCase, SlipSettings
from softsettle.foundations.slip.drawing import Drawing
from softsettle.io.files import saves_results, write_csv, write_summary
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.slip import kernels
from softsettle.slip.polylines import CLEARANCE
from softsettle.slip.search import METHOD_NAMES, THOROUGH, Circle, CircleSearch, Slicer
from softsettle.slip.section import VOID, SlipSection
from softsettle.slip.sheets import held_by, sheet_lines
from softsettle.slip.spencer import LEAST_M_ALPHA
from softsettle.slip.surface import BISHOP_STANDS_IN, Spencer, Surface
from softsettle.slip.surface_search import CAREFUL, SurfaceEffort, SurfaceSearch
from softsettle.wording.amounts import factor_text
from softsettle.wording.cautions import Caution, assumption, decision, numerics

_SHALLOW = 0.5  # m
_OFF_THE_GROUND = 0.05  # m


@dataclass(frozen=True, eq=False)
class SlipResult:
    """The critical or given circle of a section, and its surface of any shape by Spencer's method.

    There is neither where nothing drives a slip. If the method is Spencer's, the circle is Bishop's.
    """

    section: SlipSection
    settings: SlipSettings
    circle: Circle | None
    circles_analysed: int
    surface: Surface | None = None

    @property
    def safety_factor(self) -> float:
        """The factor by the method of the case; infinite if nothing can slide."""
        slip = self.surface if self._is_spencer else self.circle
        return slip.safety_factor if slip else math.inf

    @property
    def spencer_safety_factor(self) -> float:
        """The factor by Spencer's method on `surface`; infinite if nothing can slide."""
        return self.surface.safety_factor if self.surface else math.inf

    @property
    def lowest_safety_factor(self) -> float:
        """The lower of `safety_factor` and `spencer_safety_factor`."""
        return min(self.safety_factor, self.spencer_safety_factor)

    @property
    def surface_governs(self) -> bool:
        """Whether the method is Spencer's, or his factor is the lower one to three decimals."""
        is_lower = round(self.spencer_safety_factor, 3) < round(self.safety_factor, 3)
        return self.surface is not None and (self._is_spencer or is_lower)

    @property
    def by_method(self) -> dict[str, float]:
        """The factor of this same circle by each method. Another method's own minimum may be lower."""
        if not self.circle:
            return {}
        factors = {method: self._slicer(method).safety_factor(self.circle.arc) for method in kernels.METHODS}
        if self._is_spencer:
            factors["spencer"] = Spencer(self.section).on_circle(self.circle).safety_factor
        return factors

    @property
    def driving_moment(self) -> float:
        """kN m per metre, clockwise positive, before that of any reinforcement is taken off."""
        return self._cut()[1]

    @property
    def slices(self) -> dict[str, Floats]:
        """The columns of slices.csv. Weights are total; the base angle is positive where they drive."""
        if self._is_spencer and self.surface:
            slices = Spencer(self.section).slices(self.surface.vertices, self.settings.slices)
            if len(slices["x_m"]):
                return slices
        table, moment = self._cut()
        sine, cosine, length, weight, pressure, cohesion, friction = table.T
        (xc, yc), radius = (self.circle.centre, self.circle.radius) if self.circle else ((0, 0), 0)
        return {
            "x_m": xc + radius * sine,
            "base_y_m": yc - radius * cosine,
            "width_m": length * cosine,
            "base_angle_deg": np.degrees(np.arcsin(sine)) * np.sign(moment),
            "weight_kN_per_m": weight,
            "pore_pressure_kPa": pressure,
            "c_kPa": cohesion,
            "phi_deg": np.degrees(np.arctan(friction)),
        }

    @property
    def reinforcement(self) -> list[dict[str, Any]]:
        """Each sheet that holds the circle back: where it is cut, its force and that force's moment."""
        return held_by(self.section, self.circle.arc, self.driving_moment) if self.circle else []

    @property
    def warnings(self) -> list[Caution]:
        """What makes the section, or the circle found in it, less than trustworthy."""
        return [
            *_section_warnings(self.section),
            *(self._circle_warnings(self.circle) if self.circle and not self._is_spencer else ()),
            *(self._surface_warnings(self.surface) if self.surface and self.surface_governs else ()),
        ]

    def summary(self) -> dict[str, Any]:
        """What summary.json holds. The driving moment is given without its sign."""
        return {
            "safety_factor": self.safety_factor,
            "method": self.settings.method,
            "circle": self.circle and self.circle.summary(),
            "driving_moment_kNm_per_m": abs(self.driving_moment),
            **({"reinforcement": self.reinforcement} if self.section.sheets else {}),
            **self.surface_summary(),
            "lowest_safety_factor": self.lowest_safety_factor,
            "same_circle_by_method": self.by_method,
            "circles_analysed": self.circles_analysed,
            "warnings": self.warnings,
        }

    def surface_summary(self) -> dict[str, Any]:
        """Spencer's factor and its surface, with the sheets that hold it, as summary.json has them."""
        surface = self.surface and self.surface.summary()
        if self.surface and surface and self.section.sheets:
            surface["reinforcement"] = Spencer(self.section).held_by(self.surface.vertices)
        return {"spencer_safety_factor": self.spencer_safety_factor, "surface": surface}

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write summary.json and slices.csv."""
        write_csv(Path(folder) / "slices.csv", self.slices)
        write_summary(Path(folder), self.summary())

    def answer(self) -> list[str]:
        """The result in words, the headline first."""
        if not (self.circle or self.surface):
            return ["No circle can slide: nothing drives one within the limits of the search."]
        given = "circle" if self.settings.circle else "surface" if self.settings.surface else None
        kind = f"Safety factor of the given {given}" if given else "Lowest safety factor"
        shape = "" if given else " on a surface of any shape"
        by_spencer = f"{factor_text(self.spencer_safety_factor)}, by Spencer's method{shape}"
        if not self.surface_governs:
            return [
                f"{kind}: {factor_text(self.safety_factor)}, by {METHOD_NAMES[self.settings.method]}.",
                *self._circle_lines(),
                *[f"Spencer's method gives {factor_text(self.spencer_safety_factor)}{shape}."]
                * bool(self.surface),
            ]
        lines = [f"{kind}: {by_spencer}."]
        if self.circle and not (given and self._is_spencer):
            method = METHOD_NAMES["bishop" if self._is_spencer else self.settings.method]
            subject = "It" if given else "The best circle"
            lines[0] += f" {subject} has {factor_text(self.circle.safety_factor)} by {method}."
        return lines + ([] if self.settings.circle else self.surface_lines()) + self._circle_lines()

    def surface_lines(self) -> list[str]:
        """Where the surface of any shape lies, and what holds it back."""
        if not self.surface:
            return []
        method, vertices = Spencer(self.section), self.surface.vertices
        return [
            f"{self.surface}; it slides to the {'right' if method.sense(vertices) > 0 else 'left'}.",
            *(sheet_lines(method.held_by(vertices), "surface") if self.section.sheets else ()),
        ]

    def _circle_lines(self) -> list[str]:
        if not self.circle:
            return []
        return [
            f"{self.circle}; it slides to the {'left' if self.driving_moment > 0 else 'right'}.",
            *(sheet_lines(self.reinforcement) if self.section.sheets else ()),
        ]

    @property
    def _is_spencer(self) -> bool:
        return self.settings.method == "spencer"

    def _slicer(self, method: str) -> Slicer:
        return Slicer(self.section, method, self.settings.slices)

    def _cut(self) -> tuple[Floats, float]:
        if not self.circle:
            return np.empty((0, 7)), 0
        return self._slicer(self.settings.method).slices(self.circle.arc)

    def _circle_warnings(self, circle: Circle) -> Iterator[Caution]:
        slices = self.slices
        angle, friction = np.radians(slices["base_angle_deg"]), np.tan(np.radians(slices["phi_deg"]))
        if self.settings.method == "bishop" and circle.safety_factor > 0:
            m_alpha = np.cos(angle) + np.sin(angle) * friction / circle.safety_factor
            if (m_alpha[(angle < 0) & (friction > 0)] < LEAST_M_ALPHA).any():
                yield decision(
                    "steep-exit",
                    "The circle leaves frictional ground so steeply that Bishop's method overrates the "
                    "resistance.",
                    f'There m-alpha is below {LEAST_M_ALPHA}. Compare with method = "modified-fellenius".',
                )
        if not (self.settings.circle or self.surface_governs):
            yield from self._extent_warnings(circle, "circle")

    def _surface_warnings(self, surface: Surface) -> Iterator[Caution]:
        if surface.interslice_angle is None:
            yield numerics("bishop-stands-in", BISHOP_STANDS_IN)
        if self.settings.surface and not Spencer(self.section).has_meaning(surface.vertices):
            yield decision(
                "surface-not-admissible",
                "A search would reject this surface, since one side is too steep, or the shear on it drives "
                "the slip. Do not rely on its factor.",
                f"A side is too steep where m-alpha is below {LEAST_M_ALPHA}.",
            )
        if not (self.settings.circle or self.settings.surface):
            yield from self._extent_warnings(surface, "surface")

    def _extent_warnings(self, slip: Circle | Surface, kind: str) -> Iterator[Caution]:
        left, right = slip.left[0], slip.right[0]
        for x in self.section.strips.edges[[0, -1]]:
            if min(abs(left - x), abs(right - x)) < 1e-3 * (right - left):
                yield decision(
                    "slip-at-the-edge",
                    f"The critical {kind} ends at the edge of the section, x = {x:g} m, so a larger one "
                    "may have a lower factor.",
                    "Extend the ground there.",
                )
        along = np.linspace(left, right, 101)[1:-1]
        depth = np.interp(along, *self.section.surface.T) - np.interp(along, *slip.points().T)
        if min(depth.max(), right - left) < _SHALLOW and not self.settings.min_depth:
            yield decision(
                "shallow-slip",
                f"The critical slip is under {_SHALLOW} m thick, as is usual on a face or at the edge of "
                "a load without cohesion.",
                "Set `min_depth` in [slip] to see the deeper ones.",
            )


def analyse_slip(case: SlipCase) -> SlipResult:
    """Find the critical circle and surface of a case, or analyse the one that it gives.

    Parameters
    ----------
    case
        The section, its soils, and the settings of the search.

    Returns
    -------
    SlipResult
        The circle with its safety factor, and the surface of any shape with Spencer's factor.
    """
    section, settings = Drawing(case).section(), case.slip
    if settings.surface:
        return SlipResult(section, settings, None, 0, _given_surface(section, np.array(settings.surface)))
    if settings.circle:
        circle = _given_circle(Slicer(section, settings.method, settings.slices), settings.circle)
        bishop = Slicer(section, "bishop", settings.slices).safety_factor(circle.arc)
        surface = Spencer(section).on_circle(Circle.on(circle.arc, bishop))
        return SlipResult(section, settings, circle, 1, surface)
    return critical_slip(section, settings)


def critical_slip(
    section: SlipSection, settings: SlipSettings, effort: SurfaceEffort = CAREFUL
) -> SlipResult:
    """The circle and the surface of lowest factor. Raises InputError if the search's limits leave neither."""
    search = search_of(section, settings.replace(method="bishop"))
    circle, surface = SurfaceSearch(search).critical(effort)
    if settings.method not in ("bishop", "spencer") or effort.circles is not THOROUGH:
        search = search_of(section, settings)
        circle = search.critical(THOROUGH)
    if not (circle or surface) and (settings.min_depth or settings.left or settings.right):
        raise InputError("slip: no circle that could slide meets `min_depth`, `left` and `right`; widen them")
    return SlipResult(section, settings, circle, search.analysed, surface)


def search_of(section: SlipSection, settings: SlipSettings) -> CircleSearch:
    """The circles that `settings` allow on a section."""
    reach = section.surface - (0.0, settings.min_depth) if settings.min_depth else None
    return CircleSearch(
        Slicer(section, settings.method, settings.slices), settings.left, settings.right, reach
    )


def _given_circle(slicer: Slicer, given: GivenCircle) -> Circle:
    arcs = slicer.arcs_of(given.centre, given.radius)
    place = f"slip.circle with centre = {list(given.centre)} and radius = {given.radius:g}"
    if not arcs:
        raise InputError(
            f"{place}: its lower half does not cross the surface twice; move it, or extend the ground"
        )
    factor, arc = min((slicer.safety_factor(arc), arc) for arc in arcs)
    if math.isinf(factor):
        held = " beyond what the reinforcement holds" * bool(slicer.section.sheets)
        raise InputError(
            f"{place}: it cuts the firm base or something rigid, or nothing drives it{held}; "
            "move it or change its radius"
        )
    return Circle.on(arc, factor)


def _given_surface(section: SlipSection, vertices: Floats) -> Surface:
    """With each end moved on to the ground, from which it may lie a little apart."""
    start, step = section.surface[:-1], np.diff(section.surface, axis=0)
    for end in (0, -1):
        shares = np.clip(((vertices[end] - start) * step).sum(axis=1) / (step**2).sum(axis=1), 0, 1)
        feet = start + shares[:, None] * step
        gaps = np.hypot(*(feet - vertices[end]).T)
        if gaps.min() > _OFF_THE_GROUND:
            x, y = feet[gaps.argmin()]
            raise InputError(
                f"slip.surface: its end at {vertices[end].tolist()} is {gaps.min():.2f} m from the top of "
                f"the ground; put it on the top, as at [{x:z.2f}, {y:z.2f}]"
            )
        vertices[end] = feet[gaps.argmin()]
    vertices[1:-1, 1] += CLEARANCE  # so that a surface drawn on a boundary lies in the soil above it
    surface = Spencer(section).surface(vertices) if (np.diff(vertices[:, 0]) > 0).all() else None
    if surface is None:
        raise InputError(
            "slip.surface: it leaves the soil, cuts the firm base or something rigid, nothing drives it, or "
            "Spencer's equations have no solution on it; move its points, or flatten its steepest side"
        )
    return surface


def _section_warnings(section: SlipSection) -> Iterator[Caution]:
    """Signs of a misdrawn section or of misread keys."""
    edges, lines, fields, water, *_ = section.strips
    middle = (edges[:-1, None] + edges[1:, None]) / 2
    levels = lines[:, :, 0] + lines[:, :, 1] * middle
    real, floor = -np.diff(levels) > 1e-3, levels[:, 1:]
    soil = real & (section.soil >= 0)
    gaps = real & (section.soil == VOID) & np.logical_or.accumulate(soil, axis=1)
    if gaps.any():
        yield decision(
            "gap-under-zone",
            f"There is a gap under a zone near x = {middle[gaps.any(axis=1)][0, 0]:.1f} m, which no slip "
            "can cross.",
            "Unless it is real, close it.",
        )
    submerged = floor < water[:, :1] + water[:, 1:] * middle - 1e-3
    floating = submerged & (-fields[:, :, kernels.STRESS, 2] < WATER_UNIT_WEIGHT)
    for name in sorted({section.names[index] for index in section.soil[soil & floating]}):
        yield decision(
            "lighter-than-water",
            f"{name} lies below water and is lighter than it.",
            "Give total unit weights, not submerged ones.",
        )
    cohesion = fields[:, :, kernels.COHESION]
    negative = cohesion[..., 0] + cohesion[..., 1] * middle + cohesion[..., 2] * levels[:, :-1] < -1e-6
    for name in sorted({section.names[index] for index in section.soil[soil & negative]}):
        yield assumption(
            "cohesion-falls-to-zero",
            f"The cohesion of {name} falls to zero at some level, and is taken as zero from there up.",
            "Check its `c_level`.",
        )
