"""Columns in the slip check: the zone is one material, as in Yamamoto & Shiozawa (1979).

Cohesion and weight add by area, and friction by each part's share of the vertical stress. That share is
the one which the analysis found in each element on each day.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import radians, tan

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.strength import strength_of
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.results.result import Frame
from softsettle.slip.meshed import CellSoil
from softsettle.stability.works import WorkInSlip
from softsettle.works.columns.reach import treated_points
from softsettle.works.columns.table import Columns

_LEAST_STRESS = 0.1  # kPa; under it, stress is shared by area


class ColumnsInSlip(WorkInSlip):
    """Each zone, after its day."""

    @override
    def treated(self, frame: Frame, soil: CellSoil, placed: Floats) -> CellSoil:
        for zone, area in zip(self.case.columns, self._areas, strict=True):
            if zone.day < frame.day:
                soil = self._with_zone(zone, area, frame, soil, placed)
        return soil

    @override
    def counted(self) -> Iterator[str]:
        if self.case.columns:
            yield (
                "Where there are columns, cohesion and weight are the means by area. Friction is the mean by "
                "the share of the vertical stress that the analysis gives to column and soil on that day."
            )

    @cached_property
    def _areas(self) -> list[Floats]:
        """By zone and cell: the share of the cell that is column."""
        return [
            zone.area_ratio * treated_points(zone, self.result.mesh).reshape(-1, POINTS_PER_CELL).mean(axis=1)
            for zone in self.case.columns
        ]

    def _with_zone(
        self, zone: Columns, area: Floats, frame: Frame, soil: CellSoil, placed: Floats
    ) -> CellSoil:
        material = self.case.materials[zone.material]
        soil = replace(
            soil,
            dry_weight=soil.dry_weight
            + area * placed * (material.unit_weight - self._of_soil("unit_weight")),
            wet_weight=soil.wet_weight
            + area * placed * (material.weight_below_water - self._of_soil("weight_below_water")),
        )
        if (strength := strength_of(zone.material, material, self.case.stability)) is None:
            return soil  # columns of clay count as the soil that they replace
        of_column = tan(radians(strength.phi))
        share = self._stress_share(area, frame)
        friction = share * of_column + (1 - share) * soil.friction
        # Excess pressure takes friction only from the area on which it acts.
        under_pressure = (1 - area) * soil.friction + area * of_column * material.consolidates
        weakening = np.divide(under_pressure, friction, out=np.ones(len(area)), where=friction > 0)
        return replace(
            soil,
            cohesion=(1 - area) * soil.cohesion + area * placed * strength.c,
            friction=friction,
            excess_pressure=soil.excess_pressure * weakening[:, None],
        )

    def _stress_share(self, area: Floats, frame: Frame) -> Floats:
        """Per cell: the columns' share of the vertical stress, with any excess pressure counted in it."""
        assert frame.composite_stress is not None
        mesh = self.result.mesh
        pressure = frame.excess_pressure[mesh.cells[:, :4]].mean(axis=1) * self._of_soil("consolidates")
        whole, in_soil = frame.composite_stress + pressure, (1 - area) * (frame.stress[:, 1] + pressure)
        is_loaded = (whole > _LEAST_STRESS) & (area > 0)
        return np.where(is_loaded, np.clip(1 - in_soil / np.maximum(whole, _LEAST_STRESS), 0, 1), area)

    def _of_soil(self, key: str) -> Floats:
        mesh, materials = self.result.mesh, self.case.materials
        values = [getattr(materials[region.material], key) for region in mesh.regions]
        return np.array(values, dtype=float)[mesh.region_of_cell]
