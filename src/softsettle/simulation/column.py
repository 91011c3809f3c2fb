"""The one-dimensional settlement of a section: its column under the same works, where it settles most."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.ground import Layer
from softsettle.case.model import Case
from softsettle.case.water import level_at_rest
from softsettle.errors import AnalysisStopped, InputError
from softsettle.fem.contribution import COLUMN_X, Contribution
from softsettle.fem.drainage import AT_REST, Drainage
from softsettle.fem.elements import X, Y
from softsettle.fem.hourglass import Hourglass
from softsettle.fem.model import Model
from softsettle.fem.registry import contributions_of
from softsettle.fem.stepping import solve
from softsettle.fem.trimming import is_sunken_row, trim_level
from softsettle.mesh.chords import cells_on, chords
from softsettle.mesh.mesh import Mesh
from softsettle.results.fields import ground_cells, most_settled_node
from softsettle.results.findings import COLUMN, Column
from softsettle.results.result import Result
from softsettle.wording.cautions import assumption
from softsettle.works.fills.sunken_row import with_sunken_rows
from softsettle.works.registry import modules

FAR_APART = 1.3
_LEAST_DIFFERENCE = 1e-3  # m
_NO_MOVEMENT = 1e-6  # m
_SAME_LEVEL = 1e-3  # m
_ASIDE = 1e-4  # m


def with_column(result: Result) -> Result:
    """The result with `findings["column"]`, and a warning if it settles far more than its column."""
    mesh, last = result.mesh, result.frames[-1]
    node = most_settled_node(mesh, last)
    x, own = float(mesh.nodes[node, X]), 0 - float(last.displacement[node, Y])
    found = Column(x, last.day, own, far_apart=False)
    if np.abs(last.displacement[:, X]).max() < _NO_MOVEMENT:
        return result.with_finding(COLUMN, replace(found, is_the_section=True))
    try:
        column = column_settlement(result.case, mesh, mesh.nodes[node], last.day)
    except (AnalysisStopped, InputError) as error:  # a head may lift a column that the section holds down
        reason = str(getattr(error, "reason", error))
        return result.with_finding(COLUMN, replace(found, settlement_m=None, reason=reason))
    low, high = sorted((own, column))
    far_apart = high - low > _LEAST_DIFFERENCE and high > FAR_APART * low
    has_piles = bool(result.case.piles or (result.case.building and result.case.building.piles))
    warnings = []
    if far_apart and own > column > _LEAST_DIFFERENCE and not (result.failure or result.stopped):
        warnings.append(
            assumption(
                "settles-more-than-column",
                f"The section settles {own / column:.1f} times as much as its one-dimensional column, "
                "because soil or water moves sideways. That part of the settlement is the least certain.",
                "Check the strength and the stiffness of the soft soil, and measure sideways movement on "
                "site.",
            )
        )
    found = Column(x, last.day, column, far_apart, piles_left_out=has_piles)
    return result.with_finding(COLUMN, found).with_warnings(warnings)


def column_settlement(case: Case, mesh: Mesh, at: Floats, day: float) -> float:
    """m by `day` at the point `at`, if all that is on its vertical were endlessly wide.

    Piles and reinforcement are left out, and a building is its weight. At the edge of a work, the side that
    settles more counts. Raises AnalysisStopped.
    """
    along = mesh.nodes[:, X]
    sides = np.clip(at[X] + np.array([-_ASIDE, _ASIDE]), along.min() + _ASIDE, along.max() - _ASIDE)
    unlike = {_works_at(case, mesh, x): x for x in sides.tolist()}
    return max(_settlement(case, mesh, x, at[Y], day) for x in unlike.values())


def _works_at(case: Case, mesh: Mesh, x: float) -> tuple[object, ...]:
    """The regions on the vertical at `x`, and the names of all that acts on it."""
    crossed = chords(mesh, np.ones(len(mesh.cells), dtype=bool), X, x).cells
    return frozenset(mesh.region_of_cell[crossed].tolist()), *(member.name for member in _acting(case, x))


def _acting(case: Case, x: float) -> list[Contribution]:
    return [part for member in contributions_of(case) for part in member.in_column(case, x)]


def column_model(case: Case, mesh: Mesh, x: float, day: float, report: tuple[float, ...] = ()) -> Model:
    """The column at `x` up to `day`, as if all that is on its vertical were endlessly wide."""
    column, sources = _column_mesh(mesh, x)
    column, layers = _with_layers(case, mesh, column, sources, x)
    if not any(is_sunken_row(case, region) for region in column.regions):  # as drawn, it has no thickness
        column = with_sunken_rows(case, column)
    own = _column_case(case, layers, x, day)
    own = own.model_copy(update={"time": own.time.model_copy(update={"report": report})})
    return Model(own, column, None, [Hourglass(), *_acting(case, x)])


def _settlement(case: Case, mesh: Mesh, x: float, y: float, day: float) -> float:
    *_, last = solve(model := column_model(case, mesh, x, day))
    column = model.mesh
    ground = np.unique(column.cells[ground_cells(column)])
    return 0 - float(last.nodal[ground[np.abs(column.nodes[ground, Y] - y).argmin()], Y])


def _column_mesh(mesh: Mesh, x: float) -> tuple[Mesh, list[int]]:
    """One element for each that the vertical crosses; and for each of its regions, a cell of the section."""
    line = chords(mesh, np.ones(len(mesh.cells), dtype=bool), X, x)
    levels = np.sort(np.r_[line.low, line.high])
    levels = levels[np.r_[True, np.diff(levels) > _SAME_LEVEL]]
    low, high = (levels[np.searchsorted(levels, ends, "right") - 1] for ends in (line.low, line.high))
    cells, low, high = (values[high > low] for values in (line.cells, low, high))
    across = np.tile([0, 1, 1, 0, 0.5, 1, 0.5, 0], len(cells))
    middle = (low + high) / 2
    up = np.column_stack([low, low, high, high, low, middle, high, middle]).ravel()
    nodes, numbers = np.unique(np.column_stack([across, up]), axis=0, return_inverse=True)
    regions, first, region_of_cell = np.unique(
        mesh.region_of_cell[cells], return_index=True, return_inverse=True
    )
    base, left, right = (
        np.flatnonzero(on) for on in (nodes[:, Y] == low.min(), nodes[:, X] == 0, nodes[:, X] == 1)
    )
    kept = tuple(mesh.regions[index] for index in regions)
    return Mesh(nodes, numbers.reshape(-1, 8), region_of_cell, kept, base, left, right), cells[first].tolist()


def _with_layers(
    case: Case, mesh: Mesh, column: Mesh, sources: list[int], x: float
) -> tuple[Mesh, tuple[Layer, ...]]:
    """Give each region a layer of its own. Buried sand that has an outlet in the section gets a head."""
    ground, layers = case.ground, []
    levels = column.nodes[column.cells[:, 0], Y]
    holds_water = np.array([case.materials[region.material].consolidates for region in column.regions])
    roof = levels[holds_water[column.region_of_cell]].max(initial=-np.inf)
    for index, (region, cell) in enumerate(zip(column.regions, sources, strict=True)):
        bottom = float(levels[column.region_of_cell == index].min())
        layer = Layer(material=region.material, bottom=bottom)
        layer = layer if region.layer is None else ground.layers[region.layer]
        if layer.head is None and not holds_water[index] and bottom < roof:
            drainage = Drainage(case, mesh, cells_on(mesh, region.placed[0] if region.placed else AT_REST))
            if not drainage.permeable[cell]:
                head = ground.heads.get(drainage.source[cell], _water_level(case, x))
                layer = layer.model_copy(update={"head": head})
        layers.append(layer)
    regions = tuple(replace(region, layer=index) for index, region in enumerate(column.regions))
    return replace(column, regions=regions), tuple(layers)


def _water_level(case: Case, x: float) -> Any:
    given = case.ground.water_level
    return float(level_at_rest(case.ground, x)) if given is None else given


def _column_case(case: Case, layers: tuple[Layer, ...], x: float, day: float) -> Case:
    """Only for the solver, which takes the bodies of soil from the column's mesh and is given the rest."""
    ground: dict[str, Any] = {"x": COLUMN_X, "layers": layers, "left": "closed", "right": "closed"}
    ground |= {"water_level": _water_level(case, x), "water_table": None}
    others = {kind: Case.model_fields[kind].default for kind in modules("contribution")}
    fills = tuple(
        fill.model_copy(update={"trim_to": float(trim_level(fill, np.array(x)))}) if fill.trim_to else fill
        for fill in case.fills
    )
    return case.model_copy(
        update={
            **others,
            "fills": fills,
            "ground": case.ground.model_copy(update=ground),
            "analysis": case.analysis.model_copy(update={"symmetry": "plane"}),
            "time": case.time.model_copy(update={"end": day, "report": (), "steps": None, "scheme": "bdf2"}),
        }
    )
