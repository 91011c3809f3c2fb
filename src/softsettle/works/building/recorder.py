"""Recording what the building goes through, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.strength import LOW_BEARING_FACTOR
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.results.beam import beam_columns
from softsettle.results.result import BeamHistory, Result
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when
from softsettle.works.building.bearing import Bearing
from softsettle.works.building.contribution import Foundation, FoundationTerms
from softsettle.works.building.table import Building


class BuildingLog(Recorder):
    """The shape of the foundation beam and its bearing factor, from the building's day on."""

    place = 10

    def __init__(self, model: Model, building: Building) -> None:
        self._model, self._building, self.bearing = model, building, Bearing(model, building)
        self._x: Floats = np.linspace(*building.x, 3)
        self._days: list[float] = []
        self._shapes: list[Floats] = []

    @classmethod
    @override
    def of(cls, model: Model) -> list[Recorder]:
        return [cls(model, model.case.building)] if model.case.building else []

    def read(self, state: State) -> None:
        """Add the row of one step, if the beam is there."""
        if isinstance(terms := self._model.stage(state).terms.get(Foundation.name), FoundationTerms):
            self._x = terms.beam.x
            self._days.append(state.day)
            load = terms.load(state)
            self._shapes.append(np.vstack([terms.shape(state), np.interp(self._x, terms.floor.x, load)]))
            self.bearing.read_building(state, terms, load)

    @override
    def added_to(self, result: Result, last: State) -> Result:
        beam, (whole, of_piles) = self._history(), self.bearing.of_whole_and_piles()
        result = result.with_columns(self._columns(beam, whole, of_piles, len(result.history["day"])))
        return replace(result, beam=beam).with_warnings(self._warnings(whole))

    def _history(self) -> BeamHistory | None:
        """None if the building was never reached."""
        if not self._days:
            return None
        return BeamHistory(self._x, np.array(self._days), *np.stack(self._shapes, axis=1))

    def _warnings(self, factors: Floats) -> Iterator[Caution]:
        (left, right), x = self._building.x, self._model.mesh.nodes[:, 0]
        if left <= x.min() or right >= x.max():
            yield assumption(
                "building-at-side",
                "The building reaches a side of the ground, and its beam ends there, free to turn.",
                "If that side is a line of symmetry, model the whole building: its sag and stress will "
                "differ.",
            )
        yield from self.bearing.warnings()
        design = self._model.case.design
        least = (design and design.limits.bearing_factor) or LOW_BEARING_FACTOR
        factor, day = min(zip(factors.tolist(), self._days, strict=True), default=(least, 0.0))
        if factor < least:
            yield decision(
                "building-bearing-low",
                f"The building's bearing factor falls to {factor:.2f} "
                f"{when(day, self._model.case.time.start)}, under {least:g}.",
                "Load it more slowly, preload the ground, or use more or longer piles.",
            )

    def _columns(
        self, beam: BeamHistory | None, whole: Floats, piles: Floats, rows: int
    ) -> dict[str, Floats]:
        """For a history with so many `rows`; NaN before the building's day."""
        blank = BeamHistory(self._x, np.zeros(1), *np.zeros((4, 1, len(self._x))))
        columns = beam_columns(self._building, beam or blank)
        columns["beam.bearing_factor"] = whole
        if self._building.has_real_piles:
            columns["piles.bearing_factor"] = piles
        before = np.full(rows - len(self._days), np.nan)
        return {name: np.concatenate([before, values])[:rows] for name, values in columns.items()}
