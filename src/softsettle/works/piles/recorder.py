"""Recording the forces down each row of piles, on the days of the stored fields."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.results.piles import PileHistory
from softsettle.results.result import Result
from softsettle.simulation.recorder import Recorder
from softsettle.works.building.contribution import FoundationTerms
from softsettle.works.piles.bending_warnings import bending_warnings
from softsettle.works.piles.contribution import FreeRowTerms
from softsettle.works.piles.rows import PileRows, PileState
from softsettle.works.piles.table import PileRow


class PileLog(Recorder):
    """The free-standing rows, and those under the building."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._rows: dict[tuple[str, int], tuple[PileRow, float, float, Floats, dict[float, Floats]]] = {}

    @override
    def read_frame(self, state: State, stored_days: Set[float]) -> None:
        for name, terms in self._model.stage(state).terms.items():
            if isinstance(terms, FoundationTerms | FreeRowTerms) and terms.piles:
                self._read_rows(name, terms.piles, terms.pile_state(state), state)
        for *_, profiles in self._rows.values():
            for day in profiles.keys() - stored_days:
                del profiles[day]

    @override
    def added_to(self, result: Result, last: State) -> Result:
        driven = tuple(
            PileHistory(
                row.name, row.x, head, depth, np.array(list(days)), force, settlement, slip, sunk, *bent
            )
            for row, head, sunk, depth, days in self._rows.values()
            if days
            for force, settlement, slip, *bent in [np.stack(list(days.values()), axis=1)]
        )
        return replace(result, piles=driven).with_warnings(bending_warnings(result))

    def _read_rows(self, name: str, piles: PileRows, kept: PileState, state: State) -> None:
        layout = piles.layout
        moved = state.unknowns[: len(kept.placed)] - kept.placed
        above, forces = piles.axial_force(kept), piles.forces(kept)
        beams, (along, at_heads) = piles.lateral.beams, piles.bending(state.unknowns, kept)
        slip, none = 0 - layout.shaft.compression(state.unknowns, kept.placed), np.zeros(len(layout.rows))
        firsts, lasts = np.array([springs[[0, -1]] for springs in piles.springs_of_rows]).T
        profiles = [
            (forces.head, above - kept.shaft * layout.spacing[layout.row] / 2, forces.base),
            (0 - moved[layout.heads], 0 - layout.rise(moved), 0 - moved[layout.tips]),
            (slip[firsts], slip, slip[lasts]),
            (moved[beams.heads[:, 0]], beams.deflection(moved), moved[beams.tips[:, 0]]),
            (at_heads.moment, along.moment, none),
            (at_heads.shear, along.shear, none),
        ]
        heads, shafts, tips = (np.array(part, dtype=np.float32) for part in zip(*profiles, strict=True))
        for index, neutral_depth in enumerate(piles.neutral_depth(kept)):
            row, path, head = layout.rows[index], layout.paths[index], layout.drawn_heads[index]
            springs = slice(firsts[index], lasts[index] + 1)
            depth = np.concatenate([[0.0], layout.depth[springs], [path.length]])
            *_, days = self._rows.setdefault((name, index), (row, head, head - path.head, depth, {}))
            days[state.day] = np.column_stack([heads[:, index], shafts[:, springs], tips[:, index]])
            days[state.day][0, np.abs(depth - neutral_depth).argmin()] = forces.largest[index]
