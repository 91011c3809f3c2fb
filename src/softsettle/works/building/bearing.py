"""The building's factor against bearing failure, with its piles."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.simulation.bearing import BESIDE, Footprint, FootprintBearing, bearing_factor
from softsettle.structure.bearing import block_capacity, raft_capacity, raft_plus_piles
from softsettle.works.building.contribution import FoundationTerms
from softsettle.works.building.meshing import soils_under
from softsettle.works.building.table import Building


class Bearing(FootprintBearing):
    """The raft and its piles bear together, each alone, or as one block."""

    def __init__(self, model: Model, building: Building) -> None:
        (left, right), reach = building.x, BESIDE * building.length
        size, beside = (building.length, building.width or math.inf), np.array([left - reach, right + reach])
        footprint = Footprint(building.x, building.level, size, beside)
        super().__init__(model, footprint, soils_under(model.mesh, building))

    def factors(self, state: State, terms: FoundationTerms) -> tuple[float, float]:
        """The bearing factor of the whole foundation, and of its piles alone (NaN if it has none)."""
        pressure = terms.foundation.pressure(state.day) - terms.uplift(state)
        of_raft = partial(raft_capacity, size=self._size, stiff_length=terms.stiff_length)
        if terms.piles is None:
            return self.under(state, pressure, of_raft), math.nan

        layout, floor, length = terms.piles.layout, terms.floor, self._size[0]
        middle, load = sum(self._footprint.x) / 2, terms.load(state)
        x, on_the_beam = np.array([row.x - middle for row in layout.rows]), floor.mean(load)
        centre = floor.mean(load * (floor.x - middle)) / on_the_beam if on_the_beam > 0 else 0.0
        shaft, base = terms.piles.capacity(state.points, terms.pile_state(state))

        def with_raft(raft: float, parted: float) -> float:
            return raft_plus_piles(raft, length, x, shaft + base, parted * shaft, centre)

        alone = bearing_factor(with_raft(0.0, 1.0), on_the_beam)
        if self._lacking:
            return math.nan, alone

        # Where the beam has parted, the ground bears none of it, and no load beside it holds a failure down.
        grounds, on_the_ground = self._grounds_and_load(state, pressure)
        contact = terms.contact_share(state)
        shared = contact * on_the_ground + (1 - contact) * on_the_beam
        depth = self._footprint.level - max(layout.drawn_tips)
        block, whole = (float(np.ptp(x)) + layout.rows[0].diameter, depth), math.inf
        thinning = min(layout.paths[0].length / depth, 1.0)
        for ground in grounds:
            raft = contact * of_raft(ground)
            of_block = partial(block_capacity, ground, self._size, block, x, thinning=thinning)
            alone = min(alone, bearing_factor(of_block(0.0), on_the_ground))
            whole = min(
                whole,
                bearing_factor(with_raft(raft, 1 - contact), shared),
                bearing_factor(of_block(raft), on_the_ground),
            )
        return whole, alone
