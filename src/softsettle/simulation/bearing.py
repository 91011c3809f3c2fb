"""A foundation's factor against bearing failure, from the strength that the soil has on each day."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.strength import (
    ELASTIC_STRENGTH,
    MOST_BEARING_FACTOR,
    assumed_strength_warning,
    strength_of,
    without_strength,
)
from softsettle.case.work import Work
from softsettle.fem.history import History
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.io.faults import listed
from softsettle.simulation.soundings import Soundings, soundings_of
from softsettle.structure.bearing import StrengthProfile, raft_capacity
from softsettle.wording.cautions import Caution, assumption

BESIDE = np.array([1, 3]) / 8  # of a foundation's length: where the ground around it holds a failure down
_DAYS_AT_ONCE = 64  # bounds the memory that a long history needs


class Footprint(NamedTuple):
    """Where a foundation stands, m."""

    x: tuple[float, float]
    level: float
    size: tuple[float, float]
    """In the plane and out of it."""
    beside: Floats
    """The x of the ground that holds a failure down: a row for each side."""


class FootprintBearing:
    """Capacity over load, on whichever of the verticals at the ends and in the middle is worst.

    The load is the foundation's, and whatever more lies under it than beside it, counting the loads of all
    works but its `own`. Ground that stands higher all around it, as beside a basement, comes off the load.
    It reads each step, and then finds the factors of many days at once.
    """

    def __init__(
        self, model: Model, footprint: Footprint, materials: Iterable[str], own: Container[Work] = ()
    ) -> None:
        self._model, self._footprint, case = model, footprint, model.case
        soils = {name: case.materials[name] for name in materials}
        self._lacking = without_strength(soils, case.stability)
        self._assumed = [n for n in soils if strength_of(n, soils[n], case.stability) is ELASTIC_STRENGTH]
        self._size = footprint.size
        (left, right), sides = footprint.x, (model.mesh.nodes[:, 0].min(), model.mesh.nodes[:, 0].max())
        under = (left + 1e-3, (left + right) / 2, right - 1e-3)
        self._beside = np.clip(footprint.beside.ravel(), *sides)
        self._places = under, tuple(self._beside.tolist()), footprint.level, min(self._size)
        others = (work for work in case.works if work not in own)
        self._loads = [
            (History(history), self._shares_of(*x)) for work in others for x, history in work.surface_loads
        ]
        self._unloaded: State | None = None
        self._blocks: list[tuple[Soundings, list[Floats]]] = []
        self._weights: list[Floats] = []
        """By day, kPa: of the soil and the loads, on each vertical under the foundation, then beside it."""
        self._pressures: list[float] = []

    def read(self, state: State, pressure: float) -> None:
        """Take in every state in turn, from the foundation's day, with its net `pressure`, kPa."""
        self._pressures.append(pressure)
        if self._lacking:
            return
        self._unloaded = unloaded = self._unloaded or state
        soundings, blocks = soundings_of(self._model.ground(state), *self._places), self._blocks
        if not blocks or blocks[-1][0] is not soundings or len(blocks[-1][1]) == _DAYS_AT_ONCE:
            blocks.append((soundings, []))
        unit_weight, weights = soundings.weights(self._model, state.day)
        blocks[-1][1].append(soundings.read(state, unloaded, unit_weight, self._mixed(state)))
        self._weights.append(sum((history(state.day) * share for history, share in self._loads), weights))

    def factors(self, stiff_length: float = np.inf) -> Floats:
        """Those of a plain footing, for each state that was read; NaN where the soil has no strength."""
        factors = np.full(len(self._pressures), np.nan)
        for days, ground, load in self._verticals():
            capacity = raft_capacity(ground, self._size, stiff_length)
            factors[days] = np.fmin(factors[days], bearing_factor(capacity, load))
        return factors

    def warnings(self) -> Iterator[Caution]:
        """What the factor assumes, or why there is none."""
        if self._lacking:
            yield assumption(
                "bearing-not-checked",
                "Bearing capacity is not checked: there is no strength to judge by in elastic "
                f"{listed(self._lacking, 'and')}.",
                "Give one in [stability.strength], or use a law with one.",
            )
        elif self._assumed:
            yield assumed_strength_warning(self._assumed)

    def _verticals(self) -> Iterator[tuple[slice, StrengthProfile, Floats]]:
        """Some of the days that were read, the strength on one vertical, and the net load on the ground."""
        days = slice(0, 0)
        for soundings, readings in self._blocks:
            days = slice(days.stop, days.stop + len(readings))
            load = self._pressures[days] + _imbalance(np.array(self._weights[days]))
            for ground in soundings.profiles(readings):
                yield days, ground, load

    def _mixed(self, state: State) -> Floats | None:
        """As `Soundings.read` takes it; None where the ground has no composite."""
        if not (composites := self._model.stage(state).composites.values()):
            return None
        mixed = np.zeros((2, len(state.strain)))
        for terms in composites:
            if other := terms.composite_strength(state):
                share, strength = other
                mixed[0, terms.composite_points], mixed[1, terms.composite_points] = share, share * strength
        return mixed

    def _shares_of(self, start: float, end: float) -> Floats:
        """Of a load from x = `start` to `end`, on each vertical. Under the foundation it is spread evenly."""
        under = np.ptp(np.clip([start, end], *self._footprint.x)) / np.ptp(self._footprint.x)
        return np.append([under] * 3, (start <= self._beside) & (self._beside <= end))


def bearing_factor(capacity: Floats, load: Floats) -> Floats:
    """Capacity over load, up to the cap beyond which a factor is not followed."""
    factor = np.divide(capacity, load, out=np.full(capacity.shape, np.inf), where=load > 0)
    return np.asarray(np.minimum(factor, MOST_BEARING_FACTOR))


def _imbalance(weights: Floats) -> Floats:
    """Per day, kPa: by how much more the soil and the loads weigh under it than on its lighter side.

    It is negative only as far as every place beside it is the heavier.
    """
    under, beside = weights[:, :3].mean(axis=1), weights[:, 3:]
    lighter_side = beside.reshape(len(weights), -1, len(BESIDE)).mean(axis=2).min(axis=1)
    return np.asarray(np.maximum(under - lighter_side, 0.0) + np.minimum(under - beside.min(axis=1), 0.0))
