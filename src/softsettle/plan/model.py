"""A site that is ready for analysis: it gives the column at any place."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.materials import Clay, Material
from softsettle.fem.history import ramp
from softsettle.plan.area import Area
from softsettle.plan.case import Plan, PlanDrains
from softsettle.plan.column.cells import Cells, Pieces, cut
from softsettle.plan.column.record import CELL, GIVEN, MAX_CELLS
from softsettle.plan.column.soils import Soils
from softsettle.plan.column.solver import LANES, Columns
from softsettle.plan.column.water import Zones
from softsettle.plan.earthworks import Earthworks, weight_of
from softsettle.plan.ground import THINNEST, GroundModel, Profiles
from softsettle.plan.stress import Loading, Stresses
from softsettle.works.drains.contribution import drain_factor

Materials = Mapping[str, Material]
MaterialsAt = Callable[[Floats], Sequence[Materials]]
"""Gives the materials at each of some places, where they vary over the site."""


class Places(NamedTuple):
    """The ground and the works at some eastings and northings, one row each."""

    points: Floats
    ground: Profiles
    fill: Floats
    """By place and body: its thickness as drawn, m."""
    stresses: Stresses


class SiteModel:
    """The geometry of a valid plan. Several threads may use it at once."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.water_level = plan, plan.plan.water_level
        self.ground = GroundModel(plan.boreholes)
        self.earthworks = Earthworks(plan, self.ground)
        self.bodies = self.earthworks.bodies
        self.loading = Loading(plan, self.earthworks)
        self.drained = [Area.of(zone.outline) for zone in plan.drains]
        self._soils = Soils(plan.materials, plan.analysis.regularisation, plan.follows_the_soil)
        self._zones = Zones(*np.array([*map(_zone, plan.drains)], dtype=float).reshape(-1, 6).T.copy())
        # From the top down: the bodies of fill, and then the strata.
        self._names = [body.fill.material for body in self.bodies[::-1]]
        self._names += [stratum.material for stratum in self.ground.strata]

    def places(self, points: Floats) -> Places:
        """What lies at these eastings and northings, and the stress there."""
        ground, works = self.ground.at(points), self.earthworks
        fill = works.thickness(works.tops(points), ground.surface)
        stresses = self.loading.at(points, ground.surface, works.pressures(fill, ground.surface))
        return Places(points, ground, fill, stresses)

    def columns(
        self,
        places: Places,
        fill: Floats | None = None,
        materials: Sequence[Materials] | None = None,
        refine: float = 1.0,
    ) -> Columns:
        """The columns there. Each may have its own `materials`, and `fill` that is thicker than drawn."""
        fill = places.fill if fill is None else fill
        bases, tops = self.earthworks.bases(fill, places.ground.surface), self._drain_tops(places, fill)
        pieces, layer_of_piece = self._pieces(places.ground, fill, bases, tops)
        cells = cut(pieces, refine, MAX_CELLS - 2 * LANES)
        layer = layer_of_piece[cells.column, cells.piece]
        starts = np.searchsorted(cells.column, np.arange(len(fill) + 1))
        records = self._records(cells, layer, starts, materials)
        stresses = self._stresses(places, fill, bases, cells, records["body"])
        return Columns(
            records.view(float).reshape(-1, len(GIVEN)),
            starts,
            stresses,
            tops,
            self._zones,
            self._soils.returns,
            float(self.water_level),
            self.plan.plan.base == "drained",
            self.plan.follows_the_soil,
        )

    def _drain_tops(self, places: Places, fill: Floats) -> Floats:
        tops = np.empty((len(fill), len(self.drained)))
        for index, (zone, area) in enumerate(zip(self.plan.drains, self.drained, strict=True)):
            day = zone.day + 1e-4
            shares = [ramp(body.fill.days)(day) * body.is_there(day) for body in self.bodies]
            top = places.ground.surface + fill @ shares if zone.top is None else zone.top
            tops[:, index] = np.where(area.holds(places.points), top, np.nan)
        return tops

    def _pieces(
        self, ground: Profiles, fill: Floats, bases: Floats, drain_tops: Floats
    ) -> tuple[Pieces, Ints]:
        """The pieces, and the index of each among the fills and strata."""
        ends = np.hstack([drain_tops, self._zones.bottom + 0 * drain_tops])
        ends, bottoms = ends[:, ~np.isnan(ends).all(axis=0)], ground.bottoms
        ends = np.clip(np.nan_to_num(ends, nan=np.inf), bottoms[:, -1:], ground.surface[:, None])
        levels = np.sort(np.column_stack([ground.surface, bottoms, ends]))[:, ::-1]
        middles = (levels[:, :-1] + levels[:, 1:]) / 2
        strata = np.minimum((bottoms[:, None, :] > middles[:, :, None]).sum(axis=2), bottoms.shape[1] - 1)
        count = len(self.bodies)
        layer = np.hstack([np.broadcast_to(np.arange(count), fill.shape), count + strata])
        soils = [self.plan.materials[name] for name in self._names]
        is_soft = np.array([soil.consolidates or isinstance(soil, Clay) for soil in soils])[layer]
        thickness = np.hstack([fill[:, ::-1], -np.diff(levels)])
        depth = np.hstack([np.where(is_soft[:, :count], 0.0, np.nan), levels[:, :1] - levels[:, :-1]])
        top = np.hstack([(bases + fill)[:, ::-1], levels[:, :-1]])
        return Pieces(top, thickness * (thickness > THINNEST), depth, is_soft), layer

    def _records(
        self, cells: Cells, layer: Ints, starts: Ints, materials: Sequence[Materials] | None
    ) -> np.ndarray:
        groups = self._groups(cells, layer, starts, materials)
        in_ground, half = layer >= len(self.bodies), cells.thickness / 2
        whole, upper = np.zeros(len(layer)), np.zeros(len(layer))
        for _, soil, rows in groups:
            level, its_half = cells.level[rows], half[rows]
            whole[rows] = weight_of(soil, level - its_half, 2 * its_half, self.water_level) * in_ground[rows]
            upper[rows] = weight_of(soil, level, its_half, self.water_level) * in_ground[rows]
        above = np.cumsum(whole) - whole
        stress = above - above[starts[:-1]][cells.column] + upper
        records = np.empty(len(layer), CELL)
        for name, soil, rows in groups:
            records[rows] = self._soils.cells(name, soil, stress[rows])
        records["thickness"], records["level"] = cells.thickness, cells.level
        records["body"] = np.where(in_ground, -1, len(self.bodies) - 1 - layer)
        records["wet_as_drawn"] = np.clip((self.water_level - cells.level) / cells.thickness + 0.5, 0, 1)
        outlets = [False] * len(self.bodies) + [stratum.has_outlet for stratum in self.ground.strata]
        records["has_outlet"] = np.array(outlets)[layer]
        return records

    def _groups(
        self, cells: Cells, layer: Ints, starts: Ints, materials: Sequence[Materials] | None
    ) -> list[tuple[str, Material, Ints]]:
        """The rows of the cells that share one set of parameters, with its name."""
        groups = []
        for name in dict.fromkeys(self._names):
            soil, rows = self.plan.materials[name], np.flatnonzero((np.array(self._names) == name)[layer])
            if materials is None or all(own[name] is soil for own in materials):
                groups.append((name, soil, rows))
            else:
                parts = np.split(rows, np.searchsorted(rows, starts[1:-1]))
                groups += [(name, own[name], part) for own, part in zip(materials, parts, strict=True)]
        return [group for group in groups if len(group[2])]

    def _stresses(self, places: Places, fill: Floats, bases: Floats, cells: Cells, body_of: Floats) -> Floats:
        """By cell and work. Within the fill, each body carries only what stands on it."""
        surface, count = places.ground.surface, len(self.bodies)
        stresses = places.stresses.at(cells.column, surface[cells.column] - cells.level)
        pressures = self.earthworks.pressures(fill, surface)
        if fill is not places.fill:  # the difference spreads as the whole of its fill does
            fills = np.array([body.index for body in self.bodies])
            drawn = self.earthworks.pressures(places.fill, surface)[cells.column]
            same = fills[:, None] == fills
            spread = np.clip((stresses[:, :count] @ same) / np.maximum(drawn @ same, 1e-9), 0, 1)
            stresses[:, :count] += spread * (pressures[cells.column] - drawn)
        rows = np.flatnonzero(body_of >= 0)
        column, own, level = cells.column[rows], body_of[rows], cells.level[rows]
        for index, body in enumerate(self.bodies):
            over = bases[column, index] + fill[column, index] - level
            inside = weight_of(body.soil, level, np.maximum(over, 0.0), self.water_level)
            stresses[rows, index] = np.where(own == index, inside, pressures[column, index] * (own < index))
        return stresses


def _zone(drains: PlanDrains) -> tuple[float, ...]:
    """Its row of `Zones`."""
    diameter = drains.drain_diameter
    n = drains.cell_diameter / diameter
    factor = drain_factor(n, (drains.smear_diameter or diameter) / diameter, drains.smear_ratio or 1.0)
    well = math.pi / drains.discharge * (1 - 1 / n**2) if drains.discharge else 0.0
    return 8 / drains.cell_diameter**2, factor, well, drains.bottom, drains.top is not None, drains.membrane
