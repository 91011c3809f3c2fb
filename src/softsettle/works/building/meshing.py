"""What the building asks of the mesh, and whether it suits the soil there."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.materials import Clay, Material
from softsettle.case.model import Case
from softsettle.case.section import ON_OUTLINE
from softsettle.case.strength import without_strength
from softsettle.io.faults import listed
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.chords import cells_in_place, cells_on, chords, is_covered, pieces_of
from softsettle.mesh.features import Features
from softsettle.mesh.gmsh_fit import cells_within, spans
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.needs import MeshNeeds, Refinement, SizeAt
from softsettle.mesh.outline import Lines
from softsettle.mesh.quadratic import sides_of
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.works.building.checks import longest_pile, piles_in_clay
from softsettle.works.building.table import Building
from softsettle.works.piles.meshing import BESIDE_PILES, LARGEST_WITH_PILES

STEP_DISTANCE = 1.0
"""m beyond each end of the beam, where the ground is read for the step."""
_TOO_SHORT = 1.05  # the section's stress over the real building's
AT_BEAM_END = 0.12
"""As a share of the size at an edge. A beam is a stiff punch, so the pressure under its end has no bound."""
LEAST_PRECONSOLIDATION = 3.0
"""kPa. Weaker clay flows from under a beam's end, and small cells there only stall the iteration."""
MOST_PILE_LINES = 50
"""Under a building. More rows than this each carry too little for a line of their own."""
NARROWEST_UNDER_BEAM = 0.05
"""m. The beam has nodes over those of the ground, and a shorter piece of it would spoil the factors."""
ROW_PER_BEAM_END = 2.5
MOST_COLUMNS_UNDER_PILES = 100
COLUMNS_UNDER_BUILDING = 16

PILES_IN_CLAY = "The piles only stiffen the ground, and in clay they are taken to do nothing."


class BuildingInMesh(MeshNeeds):
    """The beam lies on a line of the mesh. Its real piles are checked with all other rows of piles."""

    def lines(self) -> Lines:
        """The beam's level and its ends, and its rows of piles."""
        building = self.case.building
        return Lines([building.level], [building.x], _piles_under(building)) if building else Lines()

    def refine(self, features: Features, asked: Refinement) -> None:
        """Ask for small elements at the ends of the beam, and for narrow ones under it."""
        if (building := self.case.building) is None:
            return
        ends = list(_beam_ends(features, building))
        asked.load_edges += features.load_edges(building.x, building.day)
        asked.local_columns += ends
        asked.rows += [(building.level, ROW_PER_BEAM_END * size) for _, size in ends]
        asked.widest.append((building.x, building.length / COLUMNS_UNDER_BUILDING))
        if building.piles and building.piles.diameter:
            width = max(BESIDE_PILES * building.piles.diameter, building.length / MOST_COLUMNS_UNDER_PILES)
            asked.widest.append((building.x, width))
            asked.tallest = min(asked.tallest, LARGEST_WITH_PILES * features.depth)

    def faults(self, mesh: Mesh) -> Iterator[str]:
        """Limits of the design that cannot be judged."""
        case = self.case
        if case.building is None or case.design is None:
            return
        limits, soils = case.design.limits, {n: case.materials[n] for n in soils_under(mesh, case.building)}
        if limits.bearing_factor and (elastic := without_strength(soils, case.stability)):
            yield (
                f"design.limits.bearing_factor = {limits.bearing_factor:g}: there is no strength to judge "
                f"by in {listed(elastic, 'and')}; give one in [stability.strength], use a law with a "
                "strength, or remove this limit"
            )
        if limits.safety_factor and case.stability and not case.stability.enabled:
            yield (
                f"design.limits.safety_factor = {limits.safety_factor:g}: stability.enabled is false, so "
                "slip is not checked; turn the check on, or remove this limit"
            )
        if limits.step and np.isnan(step_places(mesh, case.building)).all():
            yield (
                f"design.limits.step = {limits.step:g}: there is no ground {STEP_DISTANCE:g} m outside the "
                "building; widen the ground, or remove this limit"
            )

    def warnings(self, mesh: Mesh) -> Iterator[Caution]:
        """Where the section is a poor picture of the building."""
        if (building := self.case.building) is None:
            return
        if building.rests and is_covered(mesh, sum(building.x) / 2, building.level, building.day):
            yield assumption(
                "soil-over-beam",
                f"Soil lies over the beam at level {building.level:g} m, and its weight bears on the "
                "beam. In the fields and at gauges, that soil still moves with the ground under the "
                "beam.",
            )
        if under := [repr(row.name) for row in self.case.piles if building.x[0] <= row.x <= building.x[1]]:
            yield decision(
                "piles-not-joined",
                f"The piles of {listed(under, 'and')} stand under the building, but are not joined to "
                "its beam.",
                "For piles that carry it, use [building.piles].",
            )
        if building.width:
            yield from _too_short(self.case, mesh, building, building.width)

    def gmsh_faults(self, mesh: Mesh) -> Iterator[str]:
        """The beam must lie on a line of the mesh, and its piles must end in the mesh."""
        if (building := self.case.building) is None:
            return
        if not _carries(mesh, building):
            yield (
                f"building: no line of the mesh runs from x = {building.x[0]:g} to {building.x[1]:g} m at "
                f"level = {building.level:g} m on day {building.day:g}; draw such a curve: {spans(mesh)}"
            )
        room = building.level - mesh.nodes[:, 1].min()
        for key, length in _pile_lengths(self.case).items():
            if 0 < room < length - ON_OUTLINE:
                yield (
                    f"{key}: piles {length:g} m long would end below the mesh; "
                    f"make them at most {room:g} m long, or deepen the ground"
                )

    def gmsh_warnings(self, mesh: Mesh) -> Iterator[Caution]:
        """Piles that only stiffen the ground do nothing in clay."""
        if (building := self.case.building) and not building.has_real_piles:
            for key, length in _pile_lengths(self.case).items():
                along = cells_within(mesh, building.x, building.level - length, building.level)
                reached = mesh.materials_of(along & cells_in_place(mesh, building.day))
                for text in piles_in_clay(length, {name: self.case.materials[name] for name in reached}):
                    yield assumption("piles-do-not-stiffen-clay", PILES_IN_CLAY, f"{key}: {text}")


def soils_under(mesh: Mesh, building: Building) -> list[str]:
    """The names of the materials below the beam on its day."""
    x, y = mesh.nodes[mesh.cells[:, :4]].mean(axis=1).T
    under = cells_on(mesh, building.day) & (building.x[0] < x) & (x < building.x[1]) & (y < building.level)
    return mesh.materials_of(under)


def step_places(mesh: Mesh, building: Building) -> Floats:
    """The x outside the left and the right end; NaN where that is beyond the mesh."""
    x = np.add(building.x, [-STEP_DISTANCE, STEP_DISTANCE])
    return np.where((x >= mesh.nodes[:, 0].min()) & (x <= mesh.nodes[:, 0].max()), x, np.nan)


def _piles_under(building: Building) -> list[float]:
    """The x of its real piles, whatever their length. The ground kinks at a row, which a cell cannot."""
    if (piles := building.piles) is None or piles.number > MOST_PILE_LINES:
        return []
    left, right = building.x
    rows = building.model_copy(update={"piles": piles.model_copy(update={"length": 1.0})}).pile_rows()
    return [row.x for row in rows if left + NARROWEST_UNDER_BEAM < row.x < right - NARROWEST_UNDER_BEAM]


def _beam_ends(features: Features, building: Building) -> Iterator[SizeAt]:
    """Where the building ends inside the section, on soil that is strong enough to gather pressure."""
    for x in features.inside(building.x):
        cover, soil = features.first_soft(x, building.day)
        if cover > features.outline.snap or not _has_no_strength(features, soil, x, building.level):
            at_edge = features.at_edge(features.width(*building.x), cover)
            yield x, max(AT_BEAM_END * at_edge, NARROWEST_UNDER_BEAM)


def _has_no_strength(features: Features, soil: Material | None, x: float, level: float) -> bool:
    """Whether it is clay that has borne next to nothing at that `level` of the original ground."""
    if not isinstance(soil, Clay):
        return False
    depth = max(
        float(np.interp(x, np.repeat(features.outline.x, 2)[1:-1], features.surface.ravel())) - level, 0
    )
    borne = features.case.ground.surcharge + depth * (soil.unit_weight - WATER_UNIT_WEIGHT)
    return bool(soil.preconsolidation(borne) < LEAST_PRECONSOLIDATION)


def _too_short(case: Case, mesh: Mesh, building: Building, width: float) -> Iterator[Caution]:
    """Compares Boussinesq's vertical stress under the middle of a strip and of the real rectangle."""
    line = chords(mesh, cells_on(mesh, building.day), 0, sum(building.x) / 2)
    line = pieces_of(line, -np.inf, building.level, (building.level - line.low[0]) / 100)
    soils = [case.materials[mesh.regions[region].material] for region in mesh.region_of_cell[line.cells]]
    soft = np.array([isinstance(soil, Clay) or soil.consolidates for soil in soils])
    weights = (line.high - line.low) * (soft if soft.any() else 1.0)
    depth = building.level - (line.low + line.high) / 2
    strip, real = (weights @ _under_the_middle(building.length, size, depth) for size in (1e9, width))
    if strip > _TOO_SHORT * real:
        yield assumption(
            "building-too-short",
            f"The building is {width:g} m long out of the plane, which is too short for a section. By "
            "Boussinesq, the section overstates the stress that it adds to the soft ground under its "
            f"middle by {100 * (strip / real - 1):.0f} % on average, and its own settlement by about as "
            "much.",
            "Cut the section across the shorter side, or check the building in three dimensions.",
        )


def _under_the_middle(length: float, width: float, depth: Floats) -> Floats:
    """The vertical stress under a rectangle, as a share of the pressure on it."""
    a, b = length / 2, width / 2
    ratio = a * b / (depth * np.sqrt(a * a + b * b + depth**2))
    spread = depth**2 / (a * a + depth**2) + depth**2 / (b * b + depth**2)
    return np.asarray(2 / np.pi * (np.arctan(ratio) + ratio * spread))


def _carries(mesh: Mesh, building: Building) -> bool:
    """Whether sides of the cells that are there on its day make up the building's whole length."""
    sides = mesh.nodes[sides_of(mesh.cells[cells_in_place(mesh, building.day), :4])].reshape(-1, 2, 2)
    x, y = np.sort(sides[..., 0]), sides[..., 1]
    start, end = building.x
    on_level = np.abs(y - building.level).max(axis=1) <= ON_OUTLINE
    under = on_level & (x[:, 0] >= start - ON_OUTLINE) & (x[:, 1] <= end + ON_OUTLINE)
    return bool(np.diff(np.unique(x[under], axis=0)).sum() >= end - start - 2 * ON_OUTLINE)


def _pile_lengths(case: Case) -> dict[str, float]:
    """The longest pile of the first guess and of the designs, by its key."""
    tables = {"building.piles": case.building.piles if case.building else None, "design": case.design}
    longest = {name: longest_pile(table) for name, table in tables.items() if table}
    return {f"{name}.{key}": length for name, (key, length) in longest.items() if length > 0}
