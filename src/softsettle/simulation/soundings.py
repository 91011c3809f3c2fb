"""The strength and the weight of the soil on some verticals through a foundation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.stability import Strength
from softsettle.case.strength import is_tight, strength_of
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.model import Model
from softsettle.fem.probes import Probes, cell_means
from softsettle.fem.shapes import POINTS_PER_CELL
from softsettle.fem.state import State
from softsettle.mesh.chords import Chords, chords, pieces_of
from softsettle.structure.bearing import StrengthProfile

MOST_SLICES = 100
UNDER_THE_FOUNDATION = 0.5
"""The share of the resistance in Prandtl's undrained failure. Columns are not counted on for the rest."""

Places = tuple[float, ...]


class Soundings:
    """The `ground` at each x `under` a foundation of this `breadth`, from its `level` down, m."""

    def __init__(
        self, ground: GroundInPlace, under: Places, beside: Places, level: float, breadth: float
    ) -> None:
        mesh, case = ground.domain.mesh, ground.domain.case
        lines = [chords(mesh, ground.in_place, 0, x) for x in (*under, *beside)]
        original = mesh.cells_where(lambda region: region.placed is None)
        datum = min(line.high[original[line.cells]].max(initial=line.low[0]) for line in lines)
        self._columns = _joined([pieces_of(line, min(datum, level), np.inf, np.inf) for line in lines])
        self._count = len(lines)
        self._weighed: tuple[object, tuple[Floats, Floats]] | None = None

        fineness, slices = math.sqrt(case.analysis.regularisation), []
        for line in lines[: len(under)]:
            longest = max(breadth / 40, (level - line.low[0]) / MOST_SLICES) * fineness
            slices.append(pieces_of(line, -np.inf, level, longest).reversed())
        vertical, (cells, low, high) = _joined(slices)
        self._parts = [slice(*ends) for ends in pairwise(np.searchsorted(vertical, range(len(under) + 1)))]
        self._thickness, x = high - low, np.array(under)[vertical]
        self._middles, self._tops = Probes(mesh, cells, x, (low + high) / 2), Probes(mesh, cells, x, high)
        self._soil = ground.domain.soil
        self._is_read = np.repeat(np.isin(np.arange(len(mesh.cells)), cells), POINTS_PER_CELL)
        names = [mesh.regions[region].material for region in mesh.region_of_cell[cells]]
        given = [strength_of(name, case.materials[name], case.stability) for name in names]
        self._follows_its_law = np.array([strength is None for strength in given])
        soils = [each or Strength() for each in given]
        self._cohesion, degrees = np.array([[soil.c for soil in soils], [soil.phi for soil in soils]], float)
        self._friction = np.radians(degrees)
        self._undrained = (degrees == 0) | np.array([is_tight(case.materials[name]) for name in names])
        self._cos, self._sin, self._tan = (of(self._friction) for of in (np.cos, np.sin, np.tan))

    def read(self, state: State, unloaded: State, unit_weight: Floats, mixed: Floats | None = None) -> Floats:
        """Rows of the strength, the overburden and the given `unit_weight` of all slices, for `profiles`.

        The overburden is at most that of `unloaded`, since a foundation cannot confine its own ground. Where
        there are composites, `mixed` holds each point's share that is not soil, and that share times its
        strength, kPa.
        """
        stress, strength = state.points.stress, self._soil.strength(state.points, self._is_read)
        strength[~np.isfinite(strength)] = 0.0
        vertical = np.minimum(stress[:, 1], unloaded.points.stress[:, 1])
        mean = np.maximum(self._middles.read(stress[:, 0] + stress[:, 1]) / 2, 0)
        of_law = np.maximum(self._middles.read(strength), 0)
        quick = np.where(self._follows_its_law, of_law, self._cohesion * self._cos + mean * self._sin)
        if mixed is not None:
            gain = self._middles.mean(mixed[1]) - self._middles.mean(mixed[0]) * quick
            quick = quick + np.minimum(gain, UNDER_THE_FOUNDATION * gain)
        lateral = (1 - self._sin) * np.maximum(self._middles.read(vertical), 0)
        strength = np.where(self._undrained, quick, self._cohesion + lateral * self._tan)
        return np.array([strength, np.maximum(self._tops.read(vertical), 0), unit_weight])

    def profiles(self, readings: Sequence[Floats]) -> list[StrengthProfile]:
        """One for each vertical under the foundation, with a row for each day that was `read`."""
        strength, *weights = np.stack(readings, axis=1)
        together = (self._thickness, self._undrained, strength, self._cohesion, self._friction, *weights)
        return [StrengthProfile._make([values[..., part] for values in together]) for part in self._parts]

    def weights(self, model: Model, day: float) -> tuple[Floats, Floats]:
        """The unit weight of the slices, kN/m3, and the weight of the soil above one common level, kPa.

        The second is on each vertical under the foundation, then beside it. Both count as much as is placed
        on `day`, buoyant below the water. Do not write into them.
        """
        placed, level = model.placing.weight(day), model.water.level(model.point_xy[0], day)
        weighed, key = self._weighed, (placed.tobytes(), np.asarray(level).tobytes())
        if weighed is None or weighed[0] != key:
            unit_weight = model.weight(placed[model.soil.region], model.geometry, level)
            vertical, (cells, low, high) = self._columns
            columns = np.bincount(vertical, cell_means(unit_weight, cells) * (high - low), self._count)
            self._weighed = weighed = key, (self._middles.mean(unit_weight), np.asarray(columns, float))
        return weighed[1]


_made: WeakKeyDictionary[GroundInPlace, dict[object, Soundings]] = WeakKeyDictionary()


def soundings_of(
    ground: GroundInPlace, under: Places, beside: Places, level: float, breadth: float
) -> Soundings:
    """Made once for the `ground`, which all designs of a study share."""
    made = _made.setdefault(ground, {})
    if (place := (under, beside, level, breadth)) not in made:
        made[place] = Soundings(ground, *place)
    return made[place]


def _joined(lines: list[Chords]) -> tuple[Ints, Chords]:
    """The line that each piece is of, and all pieces in a row."""
    line_of = np.repeat(np.arange(len(lines)), [len(line.cells) for line in lines])
    return line_of, Chords._make(map(np.concatenate, zip(*lines, strict=True)))
