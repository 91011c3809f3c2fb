"""The settlement that creeping clay gives with nothing built on it."""

from __future__ import annotations

from dataclasses import replace

from softsettle.case.ground import Ground, Layer
from softsettle.case.model import Analysis, Case, Time
from softsettle.constitutive.registry import law_for
from softsettle.errors import AnalysisStopped
from softsettle.fem.boundary import spans_at
from softsettle.fem.elements import Y
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.mesh.mesh import Mesh
from softsettle.results.fields import most_settled_node
from softsettle.results.result import Result

WORTH_A_WARNING = 0.05  # of the settlement


def with_background_creep(result: Result) -> Result:
    """Add how much the ground would have settled anyway, at the place where it settles most."""
    mesh, last = result.mesh, result.frames[-1]
    node = most_settled_node(mesh, last)
    x = float(mesh.nodes[node, 0])
    creep = _unloaded_settlement(result.case, mesh, x, last.day)
    if creep is None:
        return result
    warnings = result.warnings
    if creep > max(0.005, -WORTH_A_WARNING * last.displacement[node, Y]):
        has_v0 = any(getattr(soil, "v0", None) for soil in result.case.materials.values())
        warnings += (
            f"With nothing built, creep alone would settle the ground at x = {x:.1f} m by {creep:.2f} m "
            f"by day {last.day:.0f}. If the site is at rest today, raise the preconsolidation pressure"
            f"{' or lower v0' * has_v0}.",
        )
    findings = result.findings | {"background_creep": {"settlement_m": creep, "x": x, "day": last.day}}
    return replace(result, warnings=warnings, findings=findings)


def _unloaded_settlement(case: Case, mesh: Mesh, x: float, day: float) -> float | None:
    """m by `day`, of a column of the ground at `x`; None if nothing creeps there."""
    surface, layers = _layers_at(mesh, x)
    soils = [case.materials[layer.material] for layer in layers]
    if day <= 0 or not any(law_for(soil).creeps for soil in soils):
        return None
    ground = case.ground
    column = Case(
        ground=Ground(
            x=(0, 1),
            surface=surface,
            layers=layers,
            water_level=ground.water_levels[0],
            base=ground.base,
            surcharge=ground.surcharge,
        ),
        materials=case.materials,
        analysis=Analysis(geometry="updated" if any(soil.in_natural_strain for soil in soils) else "fixed"),
        time=Time(end=day, tolerance=3),
    )
    model = Model(column, build_mesh(column))
    try:
        *_, last = solve(model)
    except AnalysisStopped:
        return None
    return float(-last.nodal[model.mesh.nodes[:, 1].argmax(), Y])


def _layers_at(mesh: Mesh, x: float) -> tuple[float, tuple[Layer, ...]]:
    spans = sorted(
        (bottom, top, region.material)
        for index, region in enumerate(mesh.regions)
        if region.placed is None
        for bottom, top in spans_at(mesh.nodes, mesh.cells[mesh.region_of_cell == index], x)
    )
    layers = tuple(Layer(material=material, bottom=bottom) for bottom, _, material in reversed(spans))
    return max((top for _, top, _ in spans), default=0.0), layers
