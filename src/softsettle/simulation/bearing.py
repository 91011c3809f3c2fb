"""A foundation's factor against bearing failure, from the strength that the soil has on each day."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator
from functools import partial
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
from softsettle.simulation.soundings import soundings_of
from softsettle.structure.bearing import StrengthProfile, raft_capacity
from softsettle.wording.cautions import Caution, assumption

BESIDE = np.array([1, 3]) / 8  # of a foundation's length: where the ground around it holds a failure down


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
        self._loads = [(x, History(history)) for work in others for x, history in work.surface_loads]
        self._unloaded: State | None = None

    def under(
        self, state: State, pressure: float, capacity: Callable[[StrengthProfile], float] | None = None
    ) -> float:
        """NaN where the soil has no strength. Give it every state in turn, from the foundation's day.

        By default, the `capacity` of a vertical is that for a plain footing.
        """
        if self._lacking:
            return math.nan
        grounds, load = self._grounds_and_load(state, pressure)
        return bearing_factor(min(map(capacity or partial(raft_capacity, size=self._size), grounds)), load)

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

    def _grounds_and_load(self, state: State, pressure: float) -> tuple[list[StrengthProfile], float]:
        """The strength on each vertical, and the net load on the ground, kPa."""
        self._unloaded = unloaded = self._unloaded or state
        soundings = soundings_of(self._model.ground(state), *self._places)
        unit_weight, weights = soundings.weights(self._model, state.day)
        strength = self._model.soil.strength(state.points)
        strength[~np.isfinite(strength)] = 0.0
        grounds = soundings.profiles(state, unloaded, strength, unit_weight, self._mixed(state))
        return grounds, pressure + self._imbalance(state.day, weights)

    def _mixed(self, state: State) -> Floats | None:
        """As `Soundings.profiles` takes it; None where the ground has no composite."""
        if not (composites := self._model.stage(state).composites.values()):
            return None
        mixed = np.zeros((2, len(state.strain)))
        for terms in composites:
            if other := terms.composite_strength(state):
                share, strength = other
                mixed[0, terms.composite_points], mixed[1, terms.composite_points] = share, share * strength
        return mixed

    def _imbalance(self, day: float, weight: Floats) -> float:
        """kPa: by how much more the soil and the loads weigh under it than on its lighter side.

        It is negative only as far as every place beside it is the heavier.
        """
        under, beside, extent = weight[:3].sum() / 3, weight[3:].copy(), self._footprint.x
        for (start, end), pressure in self._loads:
            under += pressure(day) * np.ptp(np.clip([start, end], *extent)) / np.ptp(extent)
            beside += pressure(day) * ((start <= self._beside) & (self._beside <= end))
        lighter_side = beside.reshape(-1, len(BESIDE)).mean(axis=1).min()
        return float(max(under - lighter_side, 0.0) + min(under - beside.min(), 0.0))


def bearing_factor(capacity: float, load: float) -> float:
    """Capacity over load, up to the cap beyond which a factor is not followed."""
    return min(capacity / load, MOST_BEARING_FACTOR) if load > 0 else MOST_BEARING_FACTOR
