"""One material through oedometer, creep and triaxial paths, beside what the laboratory measured."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.materials import Clay, Material
from softsettle.case.model import Case
from softsettle.case.reader import load_case, read_keys
from softsettle.case.strength import clay_strength_text
from softsettle.constitutive import element_tests
from softsettle.errors import InputError
from softsettle.io.schema import CaseFile, Project
from softsettle.io.tables.account import ColumnUse, account_summary
from softsettle.io.tables.table import DataTable, Quantity
from softsettle.io.validation import validated
from softsettle.mesh.chords import cells_on
from softsettle.site.chart.materials_file import material_name
from softsettle.site.oedometer import tabular
from softsettle.site.oedometer.interpretation import interpret
from softsettle.site.oedometer.specimen import Specimen, Step
from softsettle.site.parameters import Settings, layers_and_specimens, open_files
from softsettle.wording.amounts import rounded
from softsettle.wording.cautions import Caution, assumption
from softsettle.wording.days import duration

USUAL_STRESS = 100.0  # kPa
AXIAL_STRAIN = 0.15
INCREMENTS = 20
CREEP_DAYS = np.logspace(-3, 4, 71)
_DEVIATOR = Quantity("deviator stress, deviator, q, deviatoric stress, 軸差応力", "kPa")
_MEAN_STRESS = Quantity("mean effective stress, p, mean stress", "kPa")
_COLUMNS = {
    "day": "days",
    "axial_strain": "axial_strain",
    "volume_strain": "volume_strain",
    "axial_stress_kPa": "axial_stress",
    "mean_stress_kPa": "mean_stress",
    "deviator_kPa": "deviator",
}

Named = TypeVar("Named")


class Materials(CaseFile):
    """A file of materials alone, such as `softsettle parameters` writes."""

    materials: dict[str, Material]


@dataclass(frozen=True, eq=False)
class Shearing:
    """Measured triaxial points; stresses in kPa, NaN where they are not given."""

    name: str
    axial_strain: Floats
    deviator: Floats
    mean_stress: Floats


@dataclass(eq=False)
class Measured:
    """The laboratory's points, to be drawn over the law's curves."""

    oedometer: Specimen | None = None
    triaxial: list[Shearing] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)

    @property
    def steps(self) -> list[Step]:
        """The oedometer's steps that have a stress above zero, as a log scale needs."""
        return [step for step in self.oedometer.steps if step.stress > 0] if self.oedometer else []

    @property
    def timed_step(self) -> Step | None:
        """The first step at the highest load, if it was read in time."""
        step = max(self.steps, key=lambda step: step.stress, default=None)
        return step if step and step.days is not None else None


@dataclass(frozen=True, eq=False)
class SoilTest:
    """A material's paths in simulated oedometer, creep and triaxial tests, with any measured points."""

    name: str
    material: Material
    stress: float
    """Vertical effective stress in the ground, kPa."""
    stress_basis: str
    oedometer: element_tests.Path
    creep: dict[float, element_tests.Path]
    """By the stress held, kPa."""
    triaxial: dict[str, element_tests.Path]
    measured: Measured
    project: Project | None = None

    @property
    def oedometer_strain(self) -> Floats:
        """Starts from the first measured point, whose strain includes bedding."""
        return self.oedometer.axial_strain + (self.measured.steps[0].strain if self.measured.steps else 0.0)

    def answer(self) -> list[str]:
        """The findings in words, the undrained strength first."""
        summary = self.summary()
        strength, oedometer = summary["strength_kPa"], summary["oedometer"]
        misfit = oedometer["rms_strain_misfit"]
        lines = [
            f"Undrained strength: {strength['undrained_compression']:.1f} kPa in compression, "
            f"{strength['undrained_extension']:.1f} kPa in extension."
            if strength
            else "An elastic material has no limit of strength.",
            f"The tests start at a vertical effective stress of {rounded(self.stress)} kPa "
            f"({self.stress_basis}).",
            f"In the oedometer, the strain is {100 * oedometer['largest_strain']:.1f} % "
            f"at {oedometer['largest_stress_kPa']:,.0f} kPa.",
        ]
        if misfit is not None:
            lines.append(f"The typical misfit to the measured points is {100 * misfit:.2f} % of strain.")
        return lines + [
            f"Creep under {rounded(held['stress_kPa'])} kPa: {100 * held['strain_after_first_day']:z.1f} % "
            f"of strain, from the end of the first day to {duration(held['days'])}."
            for held in summary["creep"]
        ]

    def strength_rule(self) -> list[str]:
        """The strength that the checks of a run give to a clay, for the engineer."""
        if not isinstance(self.material, Clay):
            return []
        return [f"Checks of slip, bearing and piles take {clay_strength_text(self.material)}."]

    def columns(self) -> dict[str, list[Any]]:
        """Every increment of every path, for a CSV file."""
        creep = {f"creep_{stress:.4g}_kPa": path for stress, path in self.creep.items()}
        paths = {"oedometer": self.oedometer, **creep, **self.triaxial}
        return {"test": [name for name, path in paths.items() for _ in path.days]} | {
            column: [value for path in paths.values() for value in getattr(path, attribute)]
            for column, attribute in _COLUMNS.items()
        }

    def summary(self) -> dict[str, Any]:
        """What summary.json holds. Strengths are half the largest deviator stress, kPa."""
        strength = {
            name: np.max(np.sign(path.axial_strain[-1]) * path.deviator) / 2
            for name, path in self.triaxial.items()
            if name.startswith("undrained")
        }
        misfit = None
        if steps := self.measured.steps:
            errors = self.oedometer_strain[::INCREMENTS] - [step.strain for step in steps]
            misfit = np.sqrt(np.mean(errors[1:] ** 2))
        return {
            "material": self.name,
            "vertical_stress_kPa": self.stress,
            "oedometer": {
                "largest_stress_kPa": self.oedometer.axial_stress.max(),
                "largest_strain": self.oedometer_strain.max(),
                "rms_strain_misfit": misfit,
            },
            "creep": [
                {
                    "stress_kPa": stress,
                    "strain_after_first_day": creep_since(path, 1.0)[-1],
                    "days": path.days[-1],
                }
                for stress, path in self.creep.items()
            ],
            "strength_kPa": None if self.material.model == "elastic" else strength,
            "columns": account_summary(self.measured.columns),
            "warnings": self.measured.warnings,
        }


def creep_since(path: element_tests.Path, day: float) -> Floats:
    """Strain on each day after the start, counted from its value on `day`."""
    return path.axial_strain[1:] - np.interp(np.log(day), np.log(path.days[1:]), path.axial_strain[1:])


def run_soil_test(
    path: str | os.PathLike[str],
    material: str | None = None,
    stress: float | None = None,
    measured: Sequence[str | os.PathLike[str]] = (),
    specimen: str | None = None,
    settings: Settings | None = None,
) -> SoilTest:
    """Test a material of a case, or of a file of materials alone, starting at rest under `stress` in kPa."""
    keys = read_keys(path)
    case = (
        load_case(path) if keys.keys() - Materials.model_fields else validated(keys, Materials, source=path)
    )
    clays = {name: soil for name, soil in case.materials.items() if isinstance(soil, Clay)}
    name, soil = _chosen(clays if clays and not material else case.materials, material, "--material", path)
    stress, basis = (stress, "as given") if stress else _stress_in_ground(case, name)
    points = _read_measured(measured, specimen, name, settings or Settings())
    sigma_p = soil.preconsolidation(stress) if isinstance(soil, Clay) else stress
    loads = [step.stress for step in points.steps] or [
        stress / 4,
        *(sigma_p * np.array([1, 2, 4, 8, 4, 2, 1])),
    ]
    held = points.timed_step.stress if points.timed_step else 2 * sigma_p
    return SoilTest(
        name,
        soil,
        stress,
        basis,
        element_tests.oedometer(_sampled(soil, sigma_p), loads[0], loads[1:], increments=INCREMENTS),
        {load: element_tests.creep(soil, stress, load, list(CREEP_DAYS)) for load in (stress, held)},
        {
            "undrained_compression": element_tests.triaxial(soil, stress, AXIAL_STRAIN),
            "undrained_extension": element_tests.triaxial(soil, stress, -AXIAL_STRAIN),
            "drained_compression": element_tests.triaxial(soil, stress, AXIAL_STRAIN, drained=True),
        },
        points,
        case.project,
    )


def _chosen(
    choices: Mapping[str, Named], wanted: str | None, option: str, source: object
) -> tuple[str, Named]:
    for name, choice in choices.items():
        if wanted in (name, material_name(name)) or (wanted is None and len(choices) == 1):
            return name, choice
    fault = f"{option} {wanted} is not there" if wanted else f"add {option} NAME"
    raise InputError(f"{fault}; choose from: {', '.join(choices) or 'none'}", source=source)


def _sampled(soil: Material, sigma_p: float) -> Material:
    """A sample remembers its preconsolidation pressure, but not the horizontal stress in the ground."""
    return soil.replace(sigma_p=sigma_p, ocr=None, pop=None, Ki=None) if isinstance(soil, Clay) else soil


def _stress_in_ground(case: Case | Materials, name: str) -> tuple[float, str]:
    if isinstance(case, Case) and (stress := _middle_overburden(case, name)) > 0:
        return stress, "midway through the layer"
    soil = case.materials[name]
    if isinstance(soil, Clay) and soil.sigma_p:
        return soil.sigma_p, "its preconsolidation pressure"
    return USUAL_STRESS, "assumed"


def _middle_overburden(case: Case, name: str) -> float:
    """Zero for a material that is not in the ground."""
    from softsettle.case.water import level_at_rest
    from softsettle.fem.at_rest import overburden, starting_excess
    from softsettle.fem.domain import Domain
    from softsettle.fem.drainage import AT_REST
    from softsettle.mesh.build import build_mesh

    mesh = build_mesh(case)
    is_layer = np.array([region.material == name and not region.placed for region in mesh.regions])
    cells = np.flatnonzero(is_layer[mesh.region_of_cell])
    if not len(cells):
        return 0.0
    corners = mesh.nodes[mesh.cells[cells, :4]]
    just_inside = 0.999 * corners + 0.001 * corners.mean(axis=1, keepdims=True)
    x, y = just_inside.reshape(-1, 2).T
    stress = overburden(case, mesh, x, y, level_at_rest(case.ground, x))
    stress -= starting_excess(case, mesh, cells, y.reshape(-1, 4)).ravel()
    if case.ground.heads and (seepage := Domain(case, mesh).seepage(cells_on(mesh, AT_REST))):
        stress -= seepage.within(cells, np.eye(4), 0.0).ravel()
    return float(stress.min() + stress.max()) / 2


def _read_measured(
    paths: Sequence[str | os.PathLike[str]], specimen: str | None, material: str, settings: Settings
) -> Measured:
    measured, others = Measured(), []
    files = open_files(paths, settings.table)
    for file in files:
        if isinstance(file, DataTable) and file.find(_DEVIATOR):
            measured.triaxial.append(_shearing(file))
        else:
            others.append(file)
    if others:
        source = ", ".join(map(str, paths))
        specimens = {one.name: one for one in layers_and_specimens(others, settings)[1]}
        if not specimens:
            raise InputError(
                "there is no oedometer test (stress and strain) or triaxial test (q) in it", source=source
            )
        namesake = material if material in map(material_name, specimens) else None
        name, measured.oedometer = _chosen(specimens, specimen or namesake, "--specimen", source)
        if refusal := interpret(measured.oedometer).refusal:
            raise InputError(f"{name} cannot be used: {refusal}", source=source)
        measured.warnings += [
            assumption("table-read", note).remark_on(name) for note in measured.oedometer.notes
        ]
    measured.warnings += [warning for file in files for warning in file.warnings]
    measured.columns = [use for file in files for use in file.account]
    return measured


def _shearing(table: DataTable) -> Shearing:
    strain = Quantity("axial strain, strain, 軸ひずみ")
    if not table.find(strain):
        raise table.error("a triaxial table needs a column axial strain (%) beside q (kPa)")
    points = Shearing(
        table.grid.source.stem,
        tabular.read_strain(table, strain),
        table.read(_DEVIATOR),
        table.read(_MEAN_STRESS),
    )
    table.note_unused("axial strain, q or p")
    return points
