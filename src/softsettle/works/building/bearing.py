"""The building's factor against bearing failure, with its piles."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.simulation.bearing import BESIDE, Footprint, FootprintBearing, bearing_factor
from softsettle.structure.bearing import block_capacity, raft_capacity, raft_plus_piles
from softsettle.works.building.contribution import FoundationTerms
from softsettle.works.building.meshing import soils_under
from softsettle.works.building.table import Building
from softsettle.works.piles.layout import PileLayout


class _OnPiles(NamedTuple):
    """What the factors need of a piled building: on one day, or with a row for each day."""

    load: Floats
    """The mean net load on the beam, kPa."""
    centre: Floats
    """Of that load, m right of the beam's middle."""
    contact: Floats
    """As `FoundationTerms.contact_share` gives it."""
    shaft: Floats
    base: Floats
    """The capacities of each row, kN/m."""


class Bearing(FootprintBearing):
    """The raft and its piles bear together, each alone, or as one block."""

    def __init__(self, model: Model, building: Building) -> None:
        (left, right), reach = building.x, BESIDE * building.length
        size, beside = (building.length, building.width or math.inf), np.array([left - reach, right + reach])
        footprint = Footprint(building.x, building.level, size, beside)
        super().__init__(model, footprint, soils_under(model.mesh, building))
        self._stiff_length = math.inf
        self._layout: PileLayout | None = None
        self._on_piles: list[tuple[Floats | float, ...]] = []

    def read_building(self, state: State, terms: FoundationTerms, load: Floats) -> None:
        """Take in every state in turn, from the building's day, with the `load` that the `terms` give."""
        self.read(state, terms.foundation.pressure(state.day) - terms.uplift(state))
        self._stiff_length = terms.stiff_length
        if terms.piles:
            floor, self._layout = terms.floor, terms.piles.layout
            mean, middle = floor.mean(load), sum(self._footprint.x) / 2
            centre = floor.mean(load * (floor.x - middle)) / mean if mean > 0 else 0.0
            capacity = terms.piles.capacity(state.points, terms.pile_state(state))
            self._on_piles.append((mean, centre, terms.contact_share(state), *capacity))

    def of_whole_and_piles(self) -> tuple[Floats, Floats]:
        """By day, the bearing factor of the whole foundation, and of its piles alone (NaN if it has none)."""
        whole = np.full(len(self._pressures), np.nan)
        if (layout := self._layout) is None:
            return self.factors(self._stiff_length), whole

        length, piles = self._size[0], _OnPiles._make(map(np.array, zip(*self._on_piles, strict=True)))
        x = np.array([row.x for row in layout.rows]) - sum(self._footprint.x) / 2
        pushed, depth = piles.shaft + piles.base, self._footprint.level - max(layout.drawn_tips)
        alone = bearing_factor(raft_plus_piles(0.0, length, x, pushed, piles.shaft, piles.centre), piles.load)
        block = float(np.ptp(x)) + layout.rows[0].diameter, depth
        thinning = min(layout.paths[0].length / depth, 1.0)
        for days, ground, on_the_ground in self._verticals():
            # Where the beam has parted, the ground bears none of it, and no load beside holds a failure down.
            on_the_beam, centre, contact, shaft, _ = (values[days] for values in piles)
            shared = contact * on_the_ground + (1 - contact) * on_the_beam
            raft = contact * raft_capacity(ground, self._size, self._stiff_length)
            together = raft_plus_piles(raft, length, x, pushed[days], (1 - contact)[:, None] * shaft, centre)
            of_block = block_capacity(ground, self._size, block, x, np.array([0 * contact, raft]), thinning)
            block_alone, block_with_raft = bearing_factor(of_block, on_the_ground)
            alone[days] = np.fmin(alone[days], block_alone)
            whole[days] = np.fmin.reduce([whole[days], bearing_factor(together, shared), block_with_raft])
        return whole, alone
