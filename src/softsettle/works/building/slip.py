"""The building in the slip check."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.fem.domain import Domain
from softsettle.slip.buried import BuriedLoad
from softsettle.slip.dowels import Dowel
from softsettle.slip.section import SlipSection
from softsettle.stability.works import SurfaceLoads, WorkInSlip
from softsettle.works.building.beam import stiff_length, subgrade_modulus
from softsettle.works.building.contribution import Foundation
from softsettle.works.piles.slip import dowels_of, driven, given_by, head_level

_SAMPLES = (np.arange(20) + 0.5) / 20


class BuildingInSlip(WorkInSlip):
    """It presses on the top, and its piles take their part of that down."""

    @override
    def loads(self, day: float) -> SurfaceLoads:
        if (building := self.case.building) is None:
            return []
        history = self.result.history  # the section has the open water that the building displaces
        uplift = np.nan_to_num(history.get("beam.uplift_kPa", 0 * history["day"]))
        lifted = float(np.interp(day, history["day"], uplift))
        return [(building.x, Foundation(building).pressure(day) - lifted)]

    @override
    def buried_loads(self, day: float, on_top: SurfaceLoads) -> Iterator[BuriedLoad]:
        """Each row serves one bay. The section has the whole load on top, so the rows' part comes off."""
        building = self.case.building
        piles = [pile for _, pile in driven(self.result, building.pile_rows(), day)] if building else []
        if not (building and piles):
            return
        x, spacing = np.array([pile.x for pile in piles]), building.beam.spacing
        gaps = np.diff(x) if len(x) > 1 else np.array([spacing])
        bays = np.r_[x[0] - gaps[0] / 2, (x[:-1] + x[1:]) / 2, x[-1] + gaps[-1] / 2].clip(*building.x)
        edges = np.r_[building.x[0], bays, building.x[1]]
        widths = np.diff(edges)
        load = self._on_the_beam(day, on_top, edges[:-1, None] + np.outer(widths, _SAMPLES)).mean(axis=1)
        heads = np.r_[0.0, [pile.force[pile.row_on(day), 0] / spacing for pile in piles], 0.0]

        # A row may carry more than lies on its own bay, which relieves the ground under the others.
        left_over, on_the_ground = np.maximum(load * widths - heads, 0), load @ widths - heads.sum()
        shares = left_over / left_over.sum() if on_the_ground > 0 else widths / building.length
        relief = load - on_the_ground * shares / np.maximum(widths, 1e-9)

        for bay, (left, right) in enumerate(pairwise(edges.tolist())):
            if right - left > 1e-6:
                pile, has_a_row = piles[min(max(bay - 1, 0), len(piles) - 1)], 0 < bay <= len(piles)
                area = (right - left) * spacing if has_a_row else np.inf
                stress = partial(given_by, pile, day, area, relief[bay])
                yield BuriedLoad((left, right), head_level(self.result, pile, day), stress)

    @override
    def beams(self) -> list[tuple[float, float, float]]:
        return [(*building.x, self._bridged_length)] if (building := self.case.building) else []

    @cached_property
    def _bridged_length(self) -> float:
        """Even a rigid beam tips into a slip that reaches under its middle."""
        building = self.case.building
        assert building
        load = max(abs(Foundation(building).pressure(day)) for day, _ in building.pressure) or 1.0
        subgrade = subgrade_modulus(building, Domain(self.case, self.result.mesh), load)
        return min(stiff_length(building, subgrade), building.length / 2)

    @override
    def dowels(self, day: float, section: SlipSection, capacity: float | None) -> Iterator[Dowel]:
        building = self.case.building
        return dowels_of(self.result, building.pile_rows() if building else (), day, section, capacity)

    def _on_the_beam(self, day: float, on_top: SurfaceLoads, x: Floats) -> Floats:
        """The building's net load at each `x`, kPa."""
        if (beam := self.result.beam) and beam.load is not None:
            return np.asarray(np.interp(x, beam.x, beam.load[np.abs(beam.days - day).argmin()]))
        return sum((value * ((left < x) & (x < right)) for (left, right), value in on_top), 0 * x)
