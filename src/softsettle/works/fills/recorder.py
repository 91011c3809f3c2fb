"""Recording how much of each fill is placed and trimmed off, and at what level it ends."""

from __future__ import annotations

import numpy as np
from typing_extensions import override

from softsettle.case.model import Case
from softsettle.case.section import fill_name
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.fem.trimming import is_sunken_row
from softsettle.results.result import Result
from softsettle.results.summary import length_text
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, decision
from softsettle.works.fills.findings import FILLS, LEVELS, FillVolume, FinishedLevel, level_words
from softsettle.works.fills.levels import Levels


class FillLog(Recorder):
    """It keeps the few states on whose days a fill is trimmed or a level is read."""

    def __init__(self, model: Model) -> None:
        self._model, self._levels = model, Levels(model)

    @classmethod
    @override
    def of(cls, model: Model) -> list[Recorder]:
        return [cls(model)] if model.case.fills else []

    @override
    def read(self, state: State) -> None:
        self._levels.read(state)

    @override
    def added_to(self, result: Result, last: State) -> Result:
        model = self._model
        of_regions = [np.bincount(model.soil.region, it) for it in (model.geometry.volume, last.birth_volume)]
        of_fills = np.zeros((len(model.case.fills), 2))
        for region, *both in zip(model.mesh.regions, *of_regions, strict=False):
            for lift in () if is_sunken_row(model.case, region) else region.placings:
                of_fills[lift.fill] += lift.share * np.array(both)
        volumes = []
        for index, (drawn, born) in enumerate(of_fills.tolist()):
            name = fill_name(index, model.case.fills[index])
            extra = born - drawn if index in model.overbuild else 0.0
            trimmed = self._levels.trimmed_volume(index)
            if model.cells.axial:
                volumes.append(
                    FillVolume(name, 2 * np.pi * drawn, 2 * np.pi * extra, trimmed_volume_m3=trimmed)
                )
            else:
                volumes.append(FillVolume(name, None, None, drawn, extra, trimmed_volume_m3_per_m=trimmed))
        result = result.with_finding(FILLS, volumes)
        if not (levels := self._levels.found(last)):
            return result
        return result.with_finding(LEVELS, levels).with_warnings(
            [_too_low(top, model.case) for top in levels if top.is_trimmed and top.is_short]
        )


def _too_low(top: FinishedLevel, case: Case) -> Caution:
    assert top.margin_m is not None
    if top.margin_m < 0:
        cause = f"It had already sunk {length_text(-top.margin_m)} below that level when trimming began."
        cure = "Raise the fill's top by more than that, since the extra fill settles too."
    else:
        cause = "The ground goes on settling after the fill is trimmed."
        cure = "Leave the fill in place for longer before it is trimmed, or make it higher."
    return decision("below-trimmed-level", f"{level_words(top, case)} {cause}", cure)
