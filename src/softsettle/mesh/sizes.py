"""How large the elements are: uniform if asked, otherwise graded towards where gradients are steep.

Sizes follow from the geometry, the soils, the loading and the days that matter. They do not follow the beam's
depth or the piles' length, so every design of a study has the same mesh.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.line import TOUCHING
from softsettle.case.materials import Clay, Elastic, Material
from softsettle.case.model import Case
from softsettle.case.permeability import typical_permeability
from softsettle.case.tank import tank_of
from softsettle.mesh.outline import Outline, nearest
from softsettle.mesh.skin import Skin
from softsettle.mesh.spacing import ANY_SIZE, Spacing

# Metres gained in size per metre of distance.
COLUMN_GROWTH = 0.4
ROW_GROWTH = 0.55

# As shares of the thickness that consolidates.
AT_DRAINED_FACE = 0.03
AT_CONTACT = 0.11
AT_STRESS_FREE_SURFACE = 0.004
AT_PRECONSOLIDATED_SURFACE = 0.012
AT_DRAIN_TIPS = 0.05
AT_DRAIN_ZONE_EDGE = 0.12
LARGEST_CONSOLIDATING = 0.19

# As shares of the ground's depth.
LARGEST_ELASTIC = 0.3
LARGEST_YIELDING = 0.1
IN_LOW_YIELDING_FILL = 0.05
IN_THIN_YIELDING_COVER = 0.02
LARGEST_WITH_PILES = 0.1
RISE_PER_COLUMN = 0.15
WATER_RISE_PER_COLUMN = 0.02
SMALL_COLUMN = 0.04
LARGE_COLUMN = 0.8
"""Columns this wide are two depths from any edge, where little changes along x."""

AT_EDGE = 0.05
"""As a share of the width of a load or fill, or of the depth that it deforms if that is less."""
EDGE_PER_COVER = 0.2
"""Free-draining cover spreads a load, so sizes at its edge grow by this share of the cover."""
AT_FOOT = 0.03
"""As a share of the size at an edge. Strain has no bound at the foot of a vertical face."""
FOOT_PER_COVER = 0.6
"""Cover blunts the edge of a load: the size there grows by this share of it."""
ROW_PER_FOOT = 2.0
EDGE_PER_DRAIN_CELL = 0.2
"""Of the diameter that one drain serves, which is about the width over which pressure rises out of a zone."""
TIPS_PER_DRAIN_CELL = 0.4
BESIDE_PILES = 1.75
"""In diameters. Soil yields in a narrow band beside a row, which wider cells would miss."""
MOST_COLUMNS_UNDER_PILES = 100
COLUMNS_UNDER_BUILDING = 16
ROWS_IN_COVER = 6
UNDER_ROUND_LOAD = 0.25
"""In radii. Its stress fades with the square of the depth, far faster than that of a strip."""
MOST_ROWS_UNDER_ROUND_LOAD = 16
DRAINING_CONTRAST = 15.0
"""A layer that is this many times as permeable as its neighbour is a drained face to it."""
FEW_COLUMNS = 30
MOST_EXTRA_ROWS = 3.0
"""Rows cost little where there are few columns, so there are up to this many times more of them."""


@dataclass(frozen=True)
class Sizes:
    """The widths and heights wanted of the elements, m, throughout an outline."""

    columns: list[Spacing]
    """For each strip of the outline, left to right."""
    rows: list[Spacing]
    """For each body, bottom to top."""
    at_levels: tuple[float, ...]
    """The height of the rows beside each level of the outline."""


def choose_sizes(case: Case, outline: Outline) -> Sizes:
    """Sizes for the `[mesh]` table of a case."""
    refine = case.mesh.refine
    if case.mesh.cells:
        ground = np.array([body.fill is None for body in outline.bodies])
        height = outline.tops[ground].max() - outline.bottoms.min()
        nx, ny = case.mesh.cells
        return _uniform(outline, float(np.ptp(outline.x)) / nx / refine, height / ny / refine)
    if case.mesh.size:
        return _uniform(outline, case.mesh.size / refine, case.mesh.size / refine)
    grading = _Grading(case, outline)
    columns = grading.columns()
    count = sum(spacing.count(width) for spacing, width in zip(columns, np.diff(outline.x), strict=True))
    refine_rows = refine * min(max(math.sqrt(FEW_COLUMNS / count), 1.0), MOST_EXTRA_ROWS)
    return Sizes(
        [_finer(spacing, refine) for spacing in columns],
        [_finer(spacing, refine_rows) for spacing in grading.rows()],
        tuple(size / refine_rows for size in grading.at_levels()),
    )


def _uniform(outline: Outline, width: float, height: float) -> Sizes:
    return Sizes(
        [Spacing(largest=float(width))] * (len(outline.x) - 1),
        [Spacing(largest=float(height))] * len(outline.bodies),
        (ANY_SIZE,) * len(outline.levels),
    )


def _finer(spacing: Spacing, refine: float) -> Spacing:
    return Spacing(*(float(value) / refine for value in spacing))


class _Grading:
    """The default sizes."""

    def __init__(self, case: Case, outline: Outline) -> None:
        self.case = case
        self.outline = outline
        self.materials = [case.materials[body.material] for body in outline.bodies]
        self.is_ground: Flags = np.array([body.fill is None for body in outline.bodies])
        self.consolidates: Flags = np.array([material.consolidates for material in self.materials])
        self.permeability = np.array([typical_permeability(soil) or math.inf for soil in self.materials])
        self.thickness = outline.tops - outline.bottoms
        self.surface = outline.tops[self.is_ground].max(axis=0)
        self.skyline = outline.tops.max(axis=0)
        self.depth = float(self.thickness[self.is_ground].sum(axis=0).max())
        wet = self.consolidates & self.is_ground
        self.wet_depth = float(self.thickness[wet].sum(axis=0).max()) or self.depth
        self.deforming_depth = math.sqrt(self.depth * self.wet_depth)
        self.skin = Skin(case, outline)
        self.load_edges = list(self._load_edges())
        self.at_bends = self._at_bends()
        self.feet = [*self._feet_of_fills(), *self._feet_of_loads()]
        self.tank = tank_of(case) if self.consolidates.any() else None

    def columns(self) -> list[Spacing]:
        x = self.outline.x
        size = self._no_larger(self.at_bends, [*self.load_edges, *self._drained_sides(), *self._pile_rows()])
        # What is smaller still lies at a foot or a drain zone's edge, and is needed only close to it.
        small = min(float(size.min()), SMALL_COLUMN * self.deforming_depth)
        spacing = Spacing(growth=COLUMN_GROWTH, small=small, large=LARGE_COLUMN * self.depth)
        size = self._no_larger(size, [*self.feet, *self._drain_zone_edges()])
        away = np.array([spacing.distance_to(value) for value in size])
        away = np.minimum(
            np.minimum.accumulate(away - x) + x, np.minimum.accumulate((away + x)[::-1])[::-1] - x
        )
        size = np.array([spacing.size_at(distance) for distance in away])
        size[size > ANY_SIZE / 2] = ANY_SIZE
        return [
            spacing._replace(first=first, last=last, largest=largest)
            for first, last, largest in zip(size, size[1:], self._widest(), strict=False)
        ]

    def rows(self) -> list[Spacing]:
        return [self._rows_of(i) for i in range(len(self.materials))]

    def at_levels(self) -> list[float]:
        """Under the tips of drains the clay drains upward, as to a face."""
        building = [ANY_SIZE] if self.case.building else []
        zones = [*self.case.drains, *(zone for zone in self.case.drains if zone.top is not None)]
        return building + [
            min(AT_DRAIN_TIPS * self.wet_depth, TIPS_PER_DRAIN_CELL * zone.cell_diameter) for zone in zones
        ]

    def _no_larger(self, size: Floats, limits: list[tuple[float, float]]) -> Floats:
        """The `size` at each break, held to the `limits`, which are each an x and a size."""
        size = size.copy()
        for at, limit in limits:
            i = nearest(self.outline.x, np.array(at))
            size[i] = min(size[i], limit)
        return size

    def _load_edges(self) -> Iterator[tuple[float, float]]:
        """Where a load or the building ends inside the section, with the size there."""
        case, (left, right) = self.case, self.outline.x[[0, -1]]
        loaded = [(load.x, load.pressure[0][0]) for load in case.loads]
        loaded += [(case.building.x, case.building.day)] if case.building else []
        for ends, day in loaded:
            width = self._width(*ends)
            for x in ends:
                if left + self.outline.snap < x < right - self.outline.snap:
                    yield x, self._at_edge(width, self._cover(x, day))

    def _feet_of_fills(self) -> Iterator[tuple[float, float]]:
        """Where a fill has a vertical face, unless the next fill covers it before a day that matters."""
        x, fills = self.outline.x, self.thickness[~self.is_ground]
        bodies = [body for body in self.outline.bodies if body.placed]
        there = [[body.is_there(day) for body in bodies] for day in self.skin.days] + [[True] * len(bodies)]
        of_each, height = fills[:, 1:, 0] - fills[:, :-1, 1], fills.sum(axis=0).max()
        steps = np.abs(np.array(there, float) @ of_each).max(axis=0)
        for i in np.flatnonzero(steps > self.outline.snap):
            strips = np.flatnonzero(fills[np.abs(of_each[:, i]).argmax()].max(axis=1) > TOUCHING)
            width = max(self._width(x[strips[0]], x[strips[-1] + 1]), self.depth / 10)
            yield x[i + 1], self._at_foot(width, min(steps[i] / height, 1.0))

    def _feet_of_loads(self) -> Iterator[tuple[float, float]]:
        """The edge of a load is as sharp as a foot where the load bears on clay."""
        loads, (left, right) = self.case.loads, self.outline.x[[0, -1]]
        peaks = [max(abs(pressure) for _, pressure in load.pressure) for load in loads]
        for load in loads:
            for x in load.x:
                step = sum(peak for peak, other in zip(peaks, loads, strict=True) if x in other.x)
                if step and left + self.outline.snap < x < right - self.outline.snap:
                    cover, soil = self._first_soft(x, load.pressure[0][0])
                    if isinstance(soil, Clay):
                        yield (
                            x,
                            self._at_foot(self._width(*load.x), step / sum(peaks)) + FOOT_PER_COVER * cover,
                        )

    def _at_foot(self, width: float, share: float) -> float:
        """A step that is only a `share` of the whole fill or load matters less, and has larger cells."""
        return AT_FOOT * self._at_edge(width, 0.0) / share

    def _pile_rows(self) -> Iterator[tuple[float, float]]:
        return ((row.x, BESIDE_PILES * row.diameter) for row in self.case.piles)

    def _width(self, start: float, end: float) -> float:
        """What reaches a side of the section is half of something symmetric."""
        left, right = self.outline.x[[0, -1]]
        return float(min(end, right) - max(start, left)) * (2 if start <= left or end >= right else 1)

    def _at_edge(self, width: float, cover: float, sharpness: float = 1.0) -> float:
        bare = AT_EDGE * min(self.deforming_depth, width) / math.sqrt(sharpness)
        return bare + EDGE_PER_COVER * min(cover, width / 2)

    def _drain_zone_edges(self) -> Iterator[tuple[float, float]]:
        left, right = self.outline.x[[0, -1]]
        for zone in self.case.drains:
            size = min(AT_DRAIN_ZONE_EDGE * self.wet_depth, EDGE_PER_DRAIN_CELL * zone.cell_diameter)
            yield from ((x, size) for x in zone.x if left < x < right)

    def _drained_sides(self) -> Iterator[tuple[float, float]]:
        ground, x = self.case.ground, self.outline.x
        usual = AT_DRAINED_FACE * min(self.wet_depth, (x[-1] - x[0]) / 2)
        for end, drainage in ((0, ground.left), (-1, ground.right)):
            if drainage == "drained" and self.consolidates.any():
                yield x[end], usual
                for i in np.flatnonzero(self.consolidates & (self.thickness[:, end, end] > 0)).tolist():
                    yield x[end], self.skin.first_cell(i, 0.5, usual, sideways=True)

    def _cover(self, x: float, day: float) -> float:
        return self._first_soft(x, day)[0]

    def _first_soft(self, x: float, day: float) -> tuple[float, Material | None]:
        """The depth to the first soil at `x` on `day` that yields or consolidates, and that soil."""
        strip = int(np.searchsorted(self.outline.x[1:-1], x))
        tops = self.outline.tops[:, strip].mean(axis=1)
        there = np.array([body.is_there(day) for body in self.outline.bodies])
        there &= self.thickness[:, strip].max(axis=1) > self.outline.snap
        soft = there & (self.consolidates | [not isinstance(soil, Elastic) for soil in self.materials])
        if not soft.any():
            return 0.0, None
        first = int(np.where(soft, tops, -np.inf).argmax())
        return float(tops[there].max() - tops[first]), self.materials[first]

    def _at_bends(self) -> Floats:
        """The size at each break: least at a step, a toe or a crest, and larger as the bend is gentler."""
        outline = self.outline
        size = np.full(len(outline.x), ANY_SIZE)
        for body, top, bottom in zip(outline.bodies, outline.tops, outline.bottoms, strict=True):
            lines = [top, bottom] if body.fill is None else [top - bottom]
            sharpness = np.max([self._sharpness(line) for line in lines], axis=0)
            present = np.r_[False, (top - bottom).max(axis=1) > TOUCHING, False]
            span = outline.x[present[1:] | present[:-1]]
            width = (
                self._width(span[0], span[-1]) if (body.placed or body.removed) and len(span) else ANY_SIZE
            )
            for i in np.flatnonzero(sharpness > 1e-4):
                cover = self._cover(outline.x[i], body.placed[0] - 1e-9) if body.placed else 0.0
                size[i] = min(size[i], self._at_edge(max(width, self.depth / 10), cover, sharpness[i]))
        return size

    def _sharpness(self, line: Floats) -> Floats:
        """The change of gradient at each break, and 1 at a step. The sides are mirrors."""
        gradient = np.diff(line)[:, 0] / np.diff(self.outline.x)
        bend = np.abs(np.diff(np.r_[-gradient[0], gradient, -gradient[-1]]))
        step = np.r_[0.0, np.abs(line[1:, 0] - line[:-1, 1]), 0.0] > self.outline.snap
        return np.minimum(bend + step, 1.0)

    def _widest(self) -> Floats:
        """The widest column of each strip: limited under a building or tank, and where lines slope."""
        x = self.outline.x
        rise = np.abs(np.diff(self.outline.y)[..., 0]).max(axis=0)
        widest = np.full(len(rise), ANY_SIZE)
        sloping = rise > self.outline.snap
        widest[sloping] = RISE_PER_COLUMN * self.depth * np.diff(x)[sloping] / rise[sloping]
        if isinstance(table := self.case.ground.water_table, tuple):
            along, levels = np.array(table).T
            climbed = np.diff(np.interp(x, along, np.cumsum(np.abs(np.diff(levels, prepend=levels[0])))))
            widest = np.minimum(widest, WATER_RISE_PER_COLUMN * self.depth * np.diff(x) / (climbed + 1e-12))
        if self.tank:
            under = x[:-1] < self.tank.radius - self.outline.snap
            widest[under] = np.minimum(widest[under], UNDER_ROUND_LOAD * self.tank.radius)
        if self.case.building:
            start, end = self.case.building.x
            middle = (x[:-1] + x[1:]) / 2
            under = (start < middle) & (middle < end)
            widest[under] = np.minimum(widest[under], (end - start) / COLUMNS_UNDER_BUILDING)
            piles = self.case.building.piles
            if piles and piles.diameter:
                width = max(BESIDE_PILES * piles.diameter, (end - start) / MOST_COLUMNS_UNDER_PILES)
                widest[under] = np.minimum(widest[under], width)
        return widest

    def _rows_of(self, i: int) -> Spacing:
        is_elastic = isinstance(self.materials[i], Elastic)
        bottom = top = ANY_SIZE
        largest = (LARGEST_ELASTIC if is_elastic else LARGEST_YIELDING) * self.depth
        if not is_elastic:
            largest = min(largest, self._in_cover(i))
        if self.consolidates[i]:
            # A thin layer matters less to the whole, so it has fewer rows than a thick one.
            thickness = float(self.thickness[i].max())
            scale = math.sqrt(thickness * max(self.wet_depth, thickness))
            largest = LARGEST_CONSOLIDATING * scale
            if self.tank:
                least = self.depth / MOST_ROWS_UNDER_ROUND_LOAD
                largest = min(largest, max(UNDER_ROUND_LOAD * self.tank.radius, least))
            bottom, top = self._at_faces(i, scale)
        if self.case.piles or (self.case.building and self.case.building.has_real_piles):
            largest = min(largest, LARGEST_WITH_PILES * self.depth)
        at_load = min((size for _, size in self.load_edges), default=ANY_SIZE)
        at_foot = min((size for _, size in self.feet), default=ANY_SIZE)
        at_bend = min(float(self.at_bends.min()), ROW_PER_FOOT * at_foot)
        tops, bottoms = self.outline.tops, self.outline.bottoms
        if self.is_ground[i]:
            at_surface = min(at_load, at_bend)
            if isinstance(soil := self.materials[i], Clay) and not self.case.ground.surcharge:
                is_firm = soil.preconsolidation(0.0) > self.skin.most_loading / 2
                share = AT_PRECONSOLIDATED_SURFACE if is_firm else AT_STRESS_FREE_SURFACE
                at_surface = min(at_surface, share * self.wet_depth)
            top = min(top, at_surface + ROW_GROWTH * self._gap(i, self.surface - tops[i]))
            if isinstance(self.materials[i], Clay):
                at_surface = min(at_surface, AT_STRESS_FREE_SURFACE * self.wet_depth)
            for floor in self._floors_over(i):
                top = min(top, at_surface + ROW_GROWTH * self._gap(i, floor - tops[i]))
        else:
            top = min(top, at_load + ROW_GROWTH * self._gap(i, self.skyline - tops[i]))
            bottom = min(bottom, at_bend + ROW_GROWTH * self._gap(i, bottoms[i] - self.surface))
        return Spacing(bottom, top, largest, ROW_GROWTH)

    def _in_cover(self, i: int) -> float:
        """The height of rows in a yielding fill or sand over the soft ground, which bends and cracks."""
        if not self.is_ground[i]:
            height = float(self.thickness[~self.is_ground].sum(axis=0).max())
            return max(IN_LOW_YIELDING_FILL * self.depth, height / ROWS_IN_COVER)
        is_on_top = self._gap(i, self.surface - self.outline.tops[i]) <= self.outline.snap
        if self.feet and is_on_top and not self.consolidates[i]:
            return max(IN_THIN_YIELDING_COVER * self.depth, float(self.thickness[i].max()) / ROWS_IN_COVER)
        return ANY_SIZE

    def _at_faces(self, i: int, scale: float) -> tuple[float, float]:
        """The sizes at the bottom and the top of a consolidating body, whose usual sizes go by `scale`."""
        tops, bottoms, snap = self.outline.tops, self.outline.bottoms, self.outline.snap
        is_free = self.permeability > DRAINING_CONTRAST * self.permeability[i]
        if self.is_ground[i]:
            free = np.flatnonzero(self.is_ground & is_free)
            over = [self.surface, *self._floors_over(i), *(bottoms[j] for j in free if j < i)]
            under = [tops[j] for j in free if j > i]
            base = bottoms[self.is_ground].min(axis=0)
            if self.case.ground.base == "drained":
                under.append(base)
            at_bottom = 1.0 if self._gap(i, bottoms[i] - base) <= snap else AT_CONTACT
            usual = AT_DRAINED_FACE
        else:
            free_tops, free_bottoms = tops[is_free], bottoms[is_free]
            present = free_tops - free_bottoms > snap
            above, below = (
                present & (free_bottoms > tops[i] - snap),
                present & (free_tops < bottoms[i] + snap),
            )
            over = [self.skyline, free_bottoms.min(axis=0, where=above, initial=ANY_SIZE)]
            under = [free_tops.max(axis=0, where=below, initial=-ANY_SIZE)]
            at_bottom = usual = AT_CONTACT

        def size(distances: list[Floats], share_down: float, otherwise: float) -> float:
            distance = min((self._gap(i, distance) for distance in distances), default=ANY_SIZE)
            gain = ROW_GROWTH * distance * scale / self.wet_depth
            if gain >= otherwise * scale:
                return otherwise * scale
            first = self.skin.first_cell(i, share_down, usual * scale)
            return min(otherwise * scale, first + gain)

        return (
            size([bottoms[i] - face for face in under], 1.0, at_bottom),
            size([face - tops[i] for face in over], 0.0, AT_CONTACT),
        )

    def _floors_over(self, i: int) -> Iterator[Floats]:
        """The faces that excavations lay bare above body `i`; far away where there is none."""
        bodies, bottoms = self.outline.bodies, self.outline.bottoms
        for j, body in enumerate(bodies):
            if self.is_ground[j] and body.excavation not in (None, bodies[i].excavation):
                is_over = (self.thickness[j] > 0) & (bottoms[j] > self.outline.tops[i] - self.outline.snap)
                yield np.where(is_over, bottoms[j], ANY_SIZE)

    def _gap(self, i: int, distance: Floats) -> float:
        """The least of a distance, over the strips in which body `i` is present."""
        present = self.thickness[i].max(axis=1) > 0
        return max(float(distance[present].min(initial=ANY_SIZE)), 0.0)
