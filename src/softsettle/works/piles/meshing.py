"""What piles ask of the mesh, and whether they suit the soil that they stand in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from softsettle.case.materials import Elastic, MohrCoulomb
from softsettle.case.model import Case
from softsettle.io.faults import listed
from softsettle.io.schema import values_of
from softsettle.mesh.chords import cells_on, chords, is_covered
from softsettle.mesh.features import Features
from softsettle.mesh.locate import NEAR_M
from softsettle.mesh.mesh import Mesh
from softsettle.mesh.needs import MeshNeeds, Refinement
from softsettle.mesh.outline import Lines
from softsettle.wording.cautions import Caution, assumption, numerics
from softsettle.works.piles.path import pile_path
from softsettle.works.piles.table import PileRow

_TOO_WIDE = 3.5  # a cell, in diameters of a pile


BESIDE_PILES = 1.75
"""In diameters. Soil yields in a narrow band beside a row, which wider cells would miss."""
LARGEST_WITH_PILES = 0.1
"""The height of rows, as a share of the ground's depth."""


class PilesInMesh(MeshNeeds):
    """The faults and warnings cover every row of piles: free-standing, under the building, or in a design."""

    def lines(self) -> Lines:
        """The ground kinks at a row, which an element cannot."""
        return Lines(verticals=[row.x for row in self.case.piles])

    def refine(self, features: Features, asked: Refinement) -> None:
        """Ask for narrow elements beside each row, and for low ones along it."""
        for row in self.case.piles:
            asked.columns.append((row.x, BESIDE_PILES * row.diameter))
            asked.tallest = min(asked.tallest, LARGEST_WITH_PILES * features.depth)

    def faults(self, mesh: Mesh) -> Iterable[str]:
        """Piles that leave the mesh, or that have no resistance to take."""
        faults: dict[object, str] = {}
        for key, row, head in _every_row(self.case):
            for kind, text in row_faults(self.case, mesh, key, row, head):
                faults.setdefault(kind, text)
        return faults.values()

    def warnings(self, mesh: Mesh) -> Iterator[Caution]:
        """Where the section is a poor picture of a row."""
        case, sides = self.case, (mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max())
        for row in (*case.piles, *(case.building.pile_rows() if case.building else ())):
            if min(abs(row.x - side) for side in sides) < row.diameter / 2:
                yield assumption(
                    "piles-at-side",
                    f"The row {row.name!r} stands on a side of the ground, whose mirror image holds a "
                    "second.",
                    "If that side is a line of symmetry through one row, model both halves of the ground.",
                )
        paths = [(row, pile_path(mesh, row)) for row in case.piles]
        if buried := [repr(row.name) for row, path in paths if is_covered(mesh, path.x, path.head, row.day)]:
            yield assumption(
                "fill-over-piles",
                f"Fill is placed over the piles of {listed(buried, 'and')} after their day. It drags "
                "the ground down around them, but neither grips them nor bears on their heads.",
            )
        yield from _on_the_base(case, mesh)
        yield from _too_coarse(case, mesh)


def row_faults(
    case: Case, mesh: Mesh, key: str, row: PileRow, head: float | None
) -> Iterator[tuple[object, str]]:
    """Those of one row, which the case calls `key`, each with what tells it from others of its kind."""
    left, right = mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max()
    line = chords(mesh, cells_on(mesh, row.day), 0, row.x)
    if not left - NEAR_M <= row.x <= right + NEAR_M or not len(line.cells):
        yield key, f"{key}.x = {row.x:g}: the row is outside the ground; give x from {left:g} to {right:g}"
        return
    path = pile_path(mesh, row, head)
    if (path.shaft.high - path.shaft.low).sum() < row.length - 5 * NEAR_M:
        yield (
            key,
            f"{key}: piles {row.length:g} m long at x = {row.x:g} would leave the mesh, whose base is at "
            f"{path.floor:g}; give a length of at most {path.head - path.floor:g} m, or deepen the ground",
        )
        return
    for name in mesh.materials_of(path.shaft.cells):
        soil = case.materials[name]
        frictionless = isinstance(soil, Elastic) or (isinstance(soil, MohrCoulomb) and soil.phi == 0)
        if frictionless and soil.pile_beta is None and soil.pile_shaft is None:
            yield (
                (name, "shaft"),
                f"materials.{name}: piles of {key} pass through it, and it has no friction angle to take a "
                "shaft resistance from; give it pile_beta, or pile_shaft in kPa",
            )
    (name,) = mesh.materials_of(np.array([path.under_the_tip]))
    if isinstance(case.materials[name], Elastic) and case.materials[name].pile_base is None:
        yield (
            (name, "base"),
            f"materials.{name}: piles of {key}, {row.length:g} m long, end in it, and an elastic soil has no "
            "strength to take a base resistance from; give it pile_base in kPa, which may be 0",
        )


def _every_row(case: Case) -> Iterator[tuple[str, PileRow, float | None]]:
    """Each row of the case and of its designs, with its key and the level of its head."""
    yield from ((f"piles[{number}]", row, None) for number, row in enumerate(case.piles, 1))
    building, design = case.building, case.design
    if building is None or building.piles is None or not building.has_real_piles:
        return
    yield from (("building.piles", row, building.level) for row in building.pile_rows())
    if design:
        lengths, count = values_of(design.pile_length), max(design.pile_counts, default=building.piles.count)
        for length in lengths[:: -max(1, len(lengths) // 20)]:  # each design is checked again in its turn
            piles = building.piles.model_copy(update={"length": length, "count": count})
            rows = building.model_copy(update={"piles": piles}).pile_rows()
            yield from (("design.pile_length", row, building.level) for row in rows)


def _on_the_base(case: Case, mesh: Mesh) -> Iterator[Caution]:
    for key, row, head in _every_row(case):
        if (path := pile_path(mesh, row, head)).tip < path.floor + NEAR_M:
            (name,) = mesh.materials_of(np.array([path.under_the_tip]))
            yield assumption(
                "piles-on-base",
                f"Piles {row.length:g} m long end on the base of the mesh, where their tips have only "
                f"the stiffness and the resistance of {name}.",
                f"If they bear on firm ground, add it as a layer; or change {key}.",
            )
            return


def _too_coarse(case: Case, mesh: Mesh) -> Iterator[Caution]:
    """The springs make up for what a wide cell misses of elastic soil, but not of soil that yields."""
    soils = [case.materials[region.material] for region in mesh.regions]
    yields = np.array([not isinstance(soil, Elastic) for soil in soils])[mesh.region_of_cell]
    for _, row, head in _every_row(case):
        cells = pile_path(mesh, row, head).shaft.cells
        width = np.ptp(mesh.nodes[mesh.cells[cells[yields[cells]], :4], 0], axis=1).max(initial=0.0)
        if width > _TOO_WIDE * row.diameter:
            yield numerics(
                "coarse-at-piles",
                f"Cells are up to {width:.2g} m wide where piles of {row.diameter:g} m stand in soil "
                "that can yield, so their settlement may come out a tenth too low.",
                "Refine the mesh there, and see --check-accuracy.",
            )
            return
