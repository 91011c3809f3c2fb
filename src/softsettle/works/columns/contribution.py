"""A zone of columns in the solver: a composite with the soil, a sink for water, and some added weight."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.materials import Material
from softsettle.case.model import Case
from softsettle.case.permeability import typical_permeability
from softsettle.case.strength import strength_of
from softsettle.constitutive.law import Interval
from softsettle.constitutive.registry import law_for
from softsettle.fem.contribution import COLUMN_X, Composite, Contribution, Terms
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.elements import VERTICAL, Y, unknown
from softsettle.fem.history import History, ramp
from softsettle.fem.schedule import Schedule
from softsettle.fem.shapes import POINTS_PER_CELL, VALUES
from softsettle.fem.state import State
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.works.columns.composite import CellStates, ColumnsInStep, UnitCells
from softsettle.works.columns.reach import treated_points
from softsettle.works.columns.table import Columns
from softsettle.works.drains.contribution import DrainSink

REGULARISATION, AT_MODULUS = 0.1, 60_000.0
"""The share of its usual regularisation that a column's law keeps, since the soil round it does most of that
work. What it adds grows with the column's modulus, so above this one, kPa, the share falls."""
LONGEST_BUILDING = 30.0  # days
LEAST_ADDED_STRESS = 0.01  # kPa in the soil, for a ratio of stresses to mean something


class ColumnZone(Contribution):
    """One of `[[columns]]`, from its day on."""

    is_a_composite = True

    def __init__(self, zone: Columns, case: Case) -> None:
        self.zone, self.name, self.day = zone, zone.name, zone.day
        self.material = case.materials[zone.material]
        # Their weight comes on until the next change of loading, since a break of its own costs many steps.
        days = Schedule(case.model_copy(update={"columns": ()})).breaks | {it.day for it in case.columns}
        later = [day for day in (*days, case.time.end) if day > zone.day]
        self._built = ramp((zone.day, min([*later, zone.day + LONGEST_BUILDING])))
        if len({(soil.unit_weight, soil.weight_below_water) for soil in case.materials.values()}) > 1:
            self.other_histories = [self._built]
        self.columns = [f"{zone.name}.{key}" for key in ("stress_ratio", "stress_kPa", "load_share")]

    @classmethod
    @override
    def of(cls, case: Case) -> Iterable[Contribution]:
        return (cls(zone, case) for zone in case.columns)

    @override
    def in_column(self, case: Case, x: float) -> Iterable[Contribution]:
        if self.zone.x[0] <= x <= self.zone.x[1]:
            yield ColumnZone(self.zone.model_copy(update={"x": COLUMN_X}), case)

    @override
    def terms(self, ground: GroundInPlace, first: int) -> Terms:
        return ColumnTerms(self.zone, self.material, self._built, ground)


class ColumnTerms(Terms):
    """The zone's part in one stage."""

    def __init__(self, zone: Columns, material: Material, built: History, ground: GroundInPlace) -> None:
        domain, self._zone, self._built = ground.domain, zone, built
        self._strength = strength_of(zone.material, material, domain.case.stability)
        share = REGULARISATION * min(1.0, AT_MODULUS / getattr(material, "E", AT_MODULUS))
        law = law_for(material, share * domain.case.analysis.regularisation)
        self.cells = UnitCells(
            ground,
            np.flatnonzero(treated_points(zone, domain.mesh)),
            zone.area_ratio,
            law,
            not material.consolidates,
        )
        self.composite_points = points = self.cells.points
        self._volume = domain.geometry.volume[points]
        self._weights = self._added_weights(material, ground)

        # Water passes along a column as it does along the soil that it replaced, up to the soil's own k.
        # Any permeability beyond that makes it a drain with well resistance.
        regions = [domain.case.materials[region.material] for region in domain.mesh.regions]
        of_soil = np.array(list(map(typical_permeability, regions)))[domain.soil.region[points]]
        of_column = typical_permeability(material) if material.consolidates else math.inf
        self._vertical = np.ones(len(ground.point_in_place))
        passing = np.minimum(of_column / np.maximum(of_soil, 1e-300), 1.0) if material.consolidates else 0.0
        self._vertical[points] = 1 - zone.area_ratio * (1 - passing)
        discharge = np.full(len(self._vertical), math.inf)
        discharge[points] = np.maximum((of_column - of_soil) * zone.column_area, 1e-30)
        self._sink = None
        if (of_column > of_soil[of_soil > 0]).any() or not material.consolidates:
            self._sink = DrainSink(zone.as_drains(), ground, discharge if material.consolidates else None)
        if self._sink and not material.consolidates:
            # Hansbo's flow is per volume of soil, and the pressure is here the soil's, not the mean by area.
            self._sink.shape *= 1 - zone.area_ratio

    @override
    def composite(self, start: State, step: Interval) -> Composite:
        return ColumnsInStep(self.cells, start, start.kept[self._zone.name], step)

    @override
    def composite_strength(self, state: State) -> tuple[float, Floats] | None:
        if self._strength is None:
            return None
        stress, friction = (
            state.kept[self._zone.name].stress[0, self.cells.is_here],
            math.radians(self._strength.phi),
        )
        mean = np.maximum(stress[:, :3].max(axis=1) + stress[:, :3].min(axis=1), 0) / 2
        return self._zone.area_ratio, self._strength.c * math.cos(friction) + mean * math.sin(friction)

    @override
    def first_state(self, state: State) -> CellStates:
        return self.cells.installed(state)

    @override
    def add_flow(self, day: float, permeability: Floats, flow: Floats) -> None:
        flow[:, VERTICAL] *= self._vertical
        if self._sink:
            self._sink.add_flow(day, permeability, flow)

    @override
    def add_loads(self, day: float, forces: Floats) -> None:
        forces[: len(self._weights)] -= self._built(day) * self._weights

    @override
    def readings(self, state: State) -> Sequence[float]:
        """The ratio and the share are of the vertical stress added since their day, over the whole zone."""
        if not len(self._volume):
            return [math.nan] * 3
        kept, here, ratio = state.kept[self._zone.name], self.cells.is_here, self._zone.area_ratio
        column, one, other = kept.stress[:, here, 1]
        soil = (one + other) / 2 + self.cells.pressure(state.unknowns)
        in_column, in_soil = (
            (part - kept.first_stress[here]) @ self._volume / self._volume.sum() for part in (column, soil)
        )
        if in_soil < LEAST_ADDED_STRESS or in_column < 0:
            return math.nan, column.max(), math.nan
        share = ratio * in_column / (ratio * in_column + (1 - ratio) * in_soil)
        return in_column / in_soil, column.max(), share

    def _added_weights(self, material: Material, ground: GroundInPlace) -> Floats:
        """Per unknown of the nodes: what the columns weigh beyond the soil that they replace."""
        domain, points = ground.domain, self.composite_points
        below = domain.geometry.share_below(domain.water.level(domain.point_xy[0], self._zone.day))[points]
        soil = domain.soil.unit_weight[points] - below * domain.soil.uplift[points]
        column = material.unit_weight + below * (
            material.weight_below_water - WATER_UNIT_WEIGHT - material.unit_weight
        )
        cell, place = np.divmod(points, POINTS_PER_CELL)
        forces = (
            VALUES[domain.cells.kind[cell], :8, place]
            * (self._zone.area_ratio * (column - soil) * self._volume)[:, None]
        )
        return np.asarray(np.bincount(unknown(domain.cells.nodes[cell], Y).ravel(), forces.ravel()), float)
