"""Keeping the fields of a bounded number of days, however many steps there are."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import PLASTIC_SHEAR
from softsettle.fem.elements import PRESSURE
from softsettle.fem.model import Model
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.state import State
from softsettle.results.result import Frame

MAX_FRAMES = 120


class FrameLog:
    """Keeps every step until it is full, then drops those with the nearest neighbours, named days last."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._ranks = _ranks(model)
        self._steps: list[int] = []
        self.frames: list[Frame] = []

    def read(self, state: State) -> None:
        """Add the frame of one step."""
        self._steps.append(self._steps[-1] + 1 if self._steps else 0)
        self.frames.append(frame_of(self._model, state))
        if len(self.frames) > MAX_FRAMES:
            steps = self._steps
            spare = min(
                range(1, MAX_FRAMES),
                key=lambda i: (self._ranks.get(self.frames[i].day, 0), steps[i + 1] - steps[i - 1]),
            )
            del self.frames[spare], steps[spare]


def _ranks(model: Model) -> dict[float, int]:
    """How much each named day is worth keeping. The ground is least safe as a lift ends, or before a rest."""
    days = sorted({*model.schedule.breaks, model.case.time.end})
    rests = np.argsort(-np.diff(days), kind="stable")[: MAX_FRAMES // 8]
    ranks = dict.fromkeys(days, 1) | {work.placing[1]: 2 for work in model.case.works if work.placing}
    return ranks | {days[i]: 3 for i in rests} | dict.fromkeys(model.case.time.report, 4)


def frame_of(model: Model, state: State) -> Frame:
    """The fields of a state, with those at integration points averaged over each cell."""
    ground = model.ground(state)
    volume = model.geometry.volume.reshape(-1, POINTS_PER_CELL)
    shares = volume * (ground.in_place / np.einsum("cg->c", volume))[:, None]

    def per_cell(values: Floats) -> Floats:
        by_cell = values.reshape(*shares.shape, *values.shape[1:])
        return np.asarray(np.einsum("cg,cg...->c...", shares, by_cell), np.float32)

    pressure = state.nodal[:, PRESSURE].astype(np.float32)
    start, middle, end = ground.sides
    pressure[middle] = (pressure[start] + pressure[end]) / 2
    strength = model.soil.strength(state.points)
    has_composite = any(member.is_a_composite for member in model.contributions.values())
    return Frame(
        day=state.day,
        active=ground.in_place,
        displacement=state.nodal[:, :PRESSURE].astype(np.float32),
        excess_pressure=pressure,
        stress=per_cell(state.points.stress),
        volume_strain=per_cell(state.compression),
        plastic_strain=per_cell(state.points.variables[:, PLASTIC_SHEAR]),
        undrained_strength=per_cell(np.where(model.soil.elastic, 0.0, strength)),
        composite_stress=per_cell(state.stress[:, 1]) if has_composite else None,
    )
