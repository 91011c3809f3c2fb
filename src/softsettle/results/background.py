"""The settlement that creeping clay gives with nothing built on it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.case.ground import Ground, Layer
from softsettle.case.materials import SekiguchiOhta
from softsettle.case.model import Case, Time
from softsettle.errors import AnalysisStopped
from softsettle.fem.boundary import Verticals, outer_edges
from softsettle.fem.elements import Y
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.mesh.mesh import Mesh
from softsettle.results.result import Result

WORTH_A_WARNING = 0.05  # of the settlement


def with_background_creep(result: Result) -> Result:
    """Add how much the ground would have settled anyway, at the place where it settles most."""
    mesh, last = result.mesh, result.frames[-1]
    is_ground = np.array([region.placed is None for region in mesh.regions])
    nodes = np.unique(mesh.cells[is_ground[mesh.region_of_cell]])
    node = nodes[last.displacement[nodes, Y].argmin()]
    x = float(mesh.nodes[node, 0])
    creep = _unloaded_settlement(result.case, mesh, x, last.day)
    if creep is None:
        return result
    warnings = result.warnings
    if creep > max(0.005, -WORTH_A_WARNING * last.displacement[node, Y]):
        warnings += (
            f"With nothing built, creep alone would settle the ground at x = {x:.1f} m by {creep:.2f} m by day "
            f"{last.day:.0f}. If the site is at rest today, raise the preconsolidation pressure or lower v0.",
        )
    findings = result.findings | {"background_creep": {"settlement_m": creep, "x": x, "day": last.day}}
    return replace(result, warnings=warnings, findings=findings)


def _unloaded_settlement(case: Case, mesh: Mesh, x: float, day: float) -> float | None:
    """m by `day`, of a column of the ground at `x`; None if nothing creeps there."""
    surface, layers = _layers_at(mesh, x)
    soils = [case.materials[layer.material] for layer in layers]
    if day <= 0 or not any(isinstance(soil, SekiguchiOhta) and soil.alpha for soil in soils):
        return None
    ground, level = case.ground, case.ground.water_level
    column = Case(
        ground=Ground(
            x=(0, 1),
            surface=surface,
            layers=layers,
            water_level=level[0][1] if isinstance(level, tuple) else level,
            base=ground.base,
            surcharge=ground.surcharge,
        ),
        materials=case.materials,
        time=Time(end=day, tolerance=3),
    )
    model = Model(column, build_mesh(column))
    try:
        *_, last = solve(model)
    except AnalysisStopped:
        return None
    return float(-last.unknowns[model.mesh.nodes[:, 1].argmax(), Y])


def _layers_at(mesh: Mesh, x: float) -> tuple[float, tuple[Layer, ...]]:
    left, right = mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max()
    vertical = Verticals(np.array([np.clip(x, left + 1e-3, right - 1e-3)]))
    surface, layers = -np.inf, []
    for index, region in enumerate(mesh.regions):
        if region.placed is None:
            for start, _, end in mesh.nodes[outer_edges(mesh.cells[mesh.region_of_cell == index])]:
                for level in vertical.crossing(start, end)[1].tolist():
                    surface = max(surface, level)
                    layers += [Layer(material=region.material, bottom=level)] if start[0] < end[0] else []
    return surface, tuple(sorted(layers, key=lambda layer: layer.bottom, reverse=True))
