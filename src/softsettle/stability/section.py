"""The section of a consolidation run on any stored day, with the strength gained by then."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.model import Case
from softsettle.case.stability import Stability
from softsettle.case.strength import ELASTIC_STRENGTH, strength_of
from softsettle.fem.domain import Domain
from softsettle.fem.drainage import AT_REST, Drainage
from softsettle.fem.history import ramp
from softsettle.fem.placing import Placing
from softsettle.fem.schedule import Schedule
from softsettle.fem.trimming import shares_while_trimming
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.chords import cells_on
from softsettle.results.fields import materials
from softsettle.results.result import Frame, Result
from softsettle.slip.buried import with_buried_loads
from softsettle.slip.dowels import Dowel, dowelled
from softsettle.slip.kernels import is_bridged
from softsettle.slip.meshed import CellSoil, columns_of, meshed_section
from softsettle.slip.search import QUICK, Circle, CircleSearch, Slicer
from softsettle.slip.section import FIRM, SlipSection
from softsettle.slip.sheets import LaidSheet, reinforced
from softsettle.slip.surface import Surface
from softsettle.slip.surface_search import BRISK, CAREFUL, SurfaceEffort, SurfaceSearch
from softsettle.stability.works import SurfaceLoads, slip_parts

SHORT_SEARCH_ERROR = 1.05  # a first search can be this much too high, where clay has several weak levels
_SLICES = 30
_AMPLE = 3.0  # no design needs more, so a higher factor is not searched again for the help of a beam
_DECIDING_BELOW = 2.1  # covers limits up to 2, which a study may be given after its designs are analysed
Slip = TypeVar("Slip", Circle, Surface)


class CriticalSlip(NamedTuple):
    """A day's critical circle and, with Spencer's method, its critical surface. It has at least one."""

    circle: Circle | None
    surface: Surface | None

    @property
    def governing(self) -> Circle | Surface:
        """The one that gives the day its safety factor."""
        slip = self.surface or self.circle
        assert slip
        return slip

    @property
    def factor(self) -> float:
        """The day's safety factor."""
        return self.governing.safety_factor


class RunSection:
    """The ground and works of a run, as a slip section on any stored day.

    Piles with no moment capacity of their own are given `capacity`, kN m. By default they never break.
    """

    def __init__(self, result: Result, capacity: float | None = None) -> None:
        case, mesh = result.case, result.mesh
        self._result, self._capacity = result, capacity
        self.settings = case.stability or Stability()
        self.schedule, self._placing = Schedule(case), Placing(mesh.regions)
        self.extent = (float(mesh.nodes[:, 0].min()), float(mesh.nodes[:, 0].max()))
        self._names, self._material = materials(mesh)
        self._in_ground, self._works = cells_on(mesh, AT_REST), slip_parts(result)
        self._domain = Domain(case, mesh) if case.ground.heads else None
        self._sealed: dict[bytes, Flags] = {}
        soils = [case.materials[name] for name in self._names]
        strengths = [strength_of(name, case.materials[name], case.stability) for name in self._names]

        def per_cell(values: list[Any]) -> Any:
            return np.array(values)[self._material]

        self._dry_weight = per_cell([soil.unit_weight for soil in soils])
        self._submerged_weight = per_cell([soil.weight_below_water - WATER_UNIT_WEIGHT for soil in soils])
        self._cohesion = per_cell([strength.c if strength else math.nan for strength in strengths])
        self._friction = np.tan(
            np.radians(per_cell([strength.phi if strength else 0 for strength in strengths]))
        )
        self._consolidates = per_cell([soil.consolidates for soil in soils])
        self.soft = self._soft_cells(per_cell([has_assumed_strength(case, name) for name in self._names]))
        """The cells that a slip must reach."""

    def critical(self, frame: Frame, effort: SurfaceEffort = BRISK) -> CriticalSlip | None:
        """The slip of lowest safety factor on the frame's day; None if nothing drives one.

        A beam passes its load from a short slip under its end to the ground beyond. So if such a slip is the
        worst, the short ones are searched again without that load, and all the others with it.
        """
        loaded = self.section(frame)
        slip = self._search(effort, *loaded)
        if slip is None or slip.factor >= _AMPLE:
            return slip
        if not is_bridged(self._beams, slip.governing.left[0], slip.governing.right[0]):
            return slip
        others = self._search(effort, *loaded, self._beams)
        short = self._search(effort, *self.section(frame, beams_bear=False), self._beams, bridged=True)
        lowest = min(filter(None, (others, short)), key=lambda each: each.factor, default=slip)
        # Where the load holds the slip back, the beam has no reason to shed it.
        return slip if lowest is short and lowest.factor < slip.factor else lowest

    def deciding(self, frame: Frame, first: CriticalSlip | None = None) -> CriticalSlip | None:
        """As `critical`, which gave `first`, but searched again at length if a design could hang on it."""
        slip = first or self.critical(frame)
        ample = max(_DECIDING_BELOW, SHORT_SEARCH_ERROR * self.settings.target)
        if slip is None or slip.factor >= ample or self.settings.method != "spencer":
            return slip
        return min(slip, self.critical(frame, CAREFUL) or slip, key=lambda each: each.factor)

    @cached_property
    def _beams(self) -> Floats:
        """Those of all the works, and their mirror images, as a search takes them."""
        beams = [beam for work in self._works for beam in work.beams()]
        images = [
            (2 * x - end, 2 * x - start, span) for x in self._closed_sides() for start, end, span in beams
        ]
        return np.array(beams + images, float).reshape(-1, 3)

    def _search(
        self,
        effort: SurfaceEffort,
        section: SlipSection,
        soft_top: Floats,
        beams: Floats | None = None,
        bridged: bool = False,
    ) -> CriticalSlip | None:
        if np.ptp(section.surface[:, 1]) < 1e-3 and np.ptp(section.loads) == 0:
            return None
        slices = round(_SLICES / math.sqrt(self._result.case.analysis.regularisation))
        slicer, reach = (
            Slicer(section, self.settings.method, slices),
            soft_top - (0.0, self.settings.min_depth),
        )
        search = CircleSearch(slicer, reach=reach, beams=beams, bridged=bridged)
        if self.settings.method == "spencer":
            circle, surface = SurfaceSearch(search).critical(effort, self.extent)
        else:
            circle, surface = search.critical(QUICK, self.extent), None
        if not (circle or surface):
            return None
        return CriticalSlip(circle and self._within(circle), surface and self._within(surface))

    def _within(self, slip: Slip) -> Slip:
        """A slip, or its mirror image if its middle lies beyond a side."""
        middle = (slip.left[0] + slip.right[0]) / 2
        side = min(max(middle, self.extent[0]), self.extent[1])
        return slip if side == middle else slip.mirrored(side)

    def section(self, frame: Frame, beams_bear: bool = True) -> tuple[SlipSection, Floats]:
        """The section on a frame's day, mirrored in each closed side, and the top of its soft ground.

        Unless `beams_bear`, the works that stand on beams put no load on it.
        """
        case, mesh = self._result.case, self._result.mesh
        nodes = mesh.nodes
        if case.analysis.geometry == "updated":
            nodes = nodes + frame.displacement * (0.0, 1.0)
        placed = self._placed(frame.day)
        bearing = [work for work in self._works if beams_bear or not work.beams()]
        loads = [load for work in bearing for load in work.loads(frame.day)]
        buried = [load for work in bearing for load in work.buried_loads(frame.day, loads)]
        if isinstance(table := case.ground.water_table, tuple):  # so that a strip ends at each of its bends
            loads += [((x, x), 0.0) for x, _ in table]
        loads += [(load.x, 0.0) for load in buried]
        columns = columns_of(nodes, mesh.cells, mesh.region_of_cell, np.flatnonzero(placed), loads)
        columns = columns.mirrored(case.ground.left == "closed", case.ground.right == "closed")
        soil = self._soil(frame, nodes, placed)
        for work in self._works:
            soil = work.treated(frame, soil, placed)
        section = meshed_section(
            columns, soil, tuple(self._names), partial(self.schedule.water.level, day=frame.day)
        )
        middles = (columns.edges[:-1] + columns.edges[1:]) / 2
        section = with_buried_loads(section, columns.mirrors[:, 0] + columns.mirrors[:, 1] * middles, buried)

        def top_of(cells: Flags) -> Floats:
            return section.trace(
                np.argmax((columns.cell >= 0) & cells[columns.cell] | (columns.cell == FIRM), axis=1)
            )

        layers = [mesh.region_of_cell == index for index in np.unique(mesh.region_of_cell[self._in_ground])]
        drawn = replace(section, guides=tuple(map(top_of, layers)))
        return dowelled(reinforced(drawn, self._sheets(frame)), self._dowels(frame.day, drawn)), top_of(
            self.soft
        )

    def loads(self, day: float) -> SurfaceLoads:
        """The loads of all the works on the top."""
        return [load for work in self._works for load in work.loads(day)]

    def _soft_cells(self, assumed: Flags) -> Flags:
        """Cohesive ground that is loaded undrained or, failing that, any ground whose strength is known."""
        known = self._in_ground & ~assumed
        if self._result.case.ground.water_falls:  # a fill that holds its water can then slip by itself
            known |= self._consolidates & ~assumed
        soft = known & (self._cohesion != 0) & (self._consolidates | (self._friction == 0))
        if soft.any():
            return np.asarray(soft)
        consolidating = self._in_ground & self._consolidates
        return np.asarray(known & consolidating if consolidating.any() else known)

    def _placed(self, day: float) -> Floats:
        """Per cell, the share of its weight that acts."""
        mesh = self._result.mesh
        gone = [ramp(region.removed)(day) if region.removed else 0.0 for region in mesh.regions]
        placed = np.asarray(self._placing.weight(day) - gone)[mesh.region_of_cell]
        return shares_while_trimming(self._result.case, mesh, day, placed)

    def _sheets(self, frame: Frame) -> list[LaidSheet]:
        """What is left of those laid by the frame's day, and its mirror image in each closed side."""
        pieces = [piece for work in self._works for piece in work.sheets(frame)]
        return pieces + [piece.mirrored(side) for side in self._closed_sides() for piece in pieces]

    def _dowels(self, day: float, section: SlipSection) -> list[Dowel]:
        """The rows that resist on that day, and their mirror images. A row on a closed side is its own."""
        if self.settings.method != "spencer":
            return []
        rows = [row for work in self._works for row in work.dowels(day, section, self._capacity)]
        return rows + [row.mirrored(x) for x in self._closed_sides() for row in rows if abs(row.x - x) > 1e-6]

    def _closed_sides(self) -> list[float]:
        ground = self._result.case.ground
        return [
            x for x, kind in zip(self.extent, (ground.left, ground.right), strict=True) if kind == "closed"
        ]

    def _pressure(self, frame: Frame) -> Floats:
        """By cell and corner: the pore pressure over the hydrostatic one, kPa."""
        case, mesh = self._result.case, self._result.mesh
        if (stage := frame.active.tobytes()) not in self._sealed:
            self._sealed = {stage: Drainage(case, mesh, frame.active).sealed}
        holds_water = self._consolidates | self._sealed[stage]
        pressure = holds_water[:, None] * frame.excess_pressure[mesh.cells[:, :4]]
        if self._domain and (seepage := self._domain.seepage(frame.active)):
            pressure = pressure + seepage.within(np.arange(len(pressure)), np.eye(4), frame.day)
        return np.asarray(pressure)

    def _surcharge(self, placed: Floats) -> Floats:
        """Per cell, kPa. It goes with the ground that is dug from under it."""
        case, mesh = self._result.case, self._result.mesh
        x, left = mesh.nodes[mesh.cells[:, :4], 0], self._in_ground * 1.0
        middle = x.mean(axis=1)
        for index in np.unique(mesh.region_of_cell[self._in_ground & (placed < 1)]):
            dug = mesh.region_of_cell == index
            under = (x[dug].min() < middle) & (middle < x[dug].max())
            left[under] = np.minimum(left[under], placed[dug][0])
        return np.asarray(left * case.ground.surcharge)

    def _soil(self, frame: Frame, nodes: Floats, placed: Floats) -> CellSoil:
        """A part-placed fill has that share of weight and cohesion. A compressed cell keeps its weight."""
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
            excess_pressure=_planes(nodes[corners], self._pressure(frame)),
            surcharge=self._surcharge(placed),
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


def has_assumed_strength(case: Case, name: str) -> bool:
    """Whether material `name` has no strength from the case, so that the default stands in."""
    return strength_of(name, case.materials[name], case.stability) is ELASTIC_STRENGTH
