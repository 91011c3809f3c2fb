"""From laboratory files and cone tests of any kind to materials."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from softsettle.errors import InputError
from softsettle.io.tables.account import ColumnUse, account_summary
from softsettle.io.tables.finding import find_table, require_stated_columns
from softsettle.io.tables.grid import WORKBOOK_SIGNATURES, read_grid
from softsettle.io.tables.options import TableOptions
from softsettle.io.tables.table import DataTable
from softsettle.io.text import decode, read_bytes
from softsettle.site.chart.boreholes import borehole_summaries, in_their_boreholes
from softsettle.site.chart.derivation import Derivation, Routes, derive
from softsettle.site.chart.layers import Layer, read_layers
from softsettle.site.chart.materials_file import material_name
from softsettle.site.chart.properties import PROPERTIES, Value, keys_in_words, unit_of
from softsettle.site.cone import dutch
from softsettle.site.cone import table as cone_table
from softsettle.site.cone.ags import read_ags
from softsettle.site.cone.estimates import spreads
from softsettle.site.cone.materials import cone_materials
from softsettle.site.cone.profile import Profile, cautions_of, profile_of
from softsettle.site.cone.sounding import ConeFile
from softsettle.site.oedometer import ags, columns, tabular
from softsettle.site.oedometer.interpretation import Interpretation, interpret
from softsettle.site.oedometer.specimen import Specimen
from softsettle.wording.cautions import Caution, assumption, decision

_QUANTITIES = (*columns.QUANTITIES, *PROPERTIES.values(), *cone_table.QUANTITIES)
_EXPECTED = (
    "a layer's properties (PI, Cc, e0, ...), an oedometer's readings (stress, strain or void ratio) or a "
    "cone's (depth, qc, fs)"
)

Opened = DataTable | ags.AgsFile | ConeFile


@dataclass(frozen=True)
class Settings:
    """What the files may leave out. Lengths are in m; `height` and `e0` serve specimens without their own."""

    table: TableOptions = field(default_factory=TableOptions)
    routes: Routes = field(default_factory=Routes)
    water_depth: float | None = None
    height: float | None = None
    e0: float | None = None


@dataclass(frozen=True, eq=False)
class Parameters:
    """Every layer and every interpreted specimen has a derivation, under the name of its material."""

    derivations: dict[str, Derivation]
    tests: dict[str, Interpretation]
    reading_warnings: tuple[Caution, ...]
    columns: tuple[ColumnUse, ...] = ()
    """How each column of the files was read."""
    boreholes: tuple[dict[str, Any], ...] = ()
    """The `name`, place (`at`), `surface` and `layers` of each, as in summary.json."""
    profiles: tuple[Profile, ...] = ()
    """The layers of each cone test."""

    @property
    def spreads(self) -> dict[str, float]:
        """For `[uncertainty]`: the factor by which each main estimate from a cone test may be off."""
        names = (layer.material for profile in self.profiles for layer in profile.layers)
        return {f"{name}.{key}": by for name in names for key, by in spreads(self.derivations[name]).items()}

    @property
    def borehole_of(self) -> dict[str, str]:
        """The name of the borehole of each layer and specimen that has one."""
        return {row["material"]: hole["name"] for hole in self.boreholes for row in hole["layers"]}

    @property
    def materials(self) -> dict[str, dict[str, Any]]:
        """The keys of `[materials.NAME]`, for each layer or specimen that gave a material."""
        return {name: found.material for name, found in self.derivations.items() if found.material}

    @property
    def headline(self) -> str:
        """In words, how many tests were interpreted and how many materials written, of those given."""
        interpreted = sum(not test.refusal for test in self.tests.values())
        tests = f"Oedometer tests interpreted: {interpreted} of {len(self.tests)}. " if self.tests else ""
        tests += f"Cone tests interpreted: {len(self.profiles)}. " if self.profiles else ""
        return f"{tests}Materials written: {len(self.materials)} of {len({*self.derivations, *self.tests})}."

    @property
    def refusals(self) -> list[Caution]:
        """Why each test was not interpreted, and why each layer gave no material."""
        tests = [(name, f"cannot be interpreted: {t.refusal}") for name, t in self.tests.items() if t.refusal]
        layers = [(name, f"no material: {d.refusal}") for name, d in self.derivations.items() if d.refusal]
        return gathered([(name, decision("no-material", why)) for name, why in tests + layers], most=100)

    @property
    def warnings(self) -> list[Caution]:
        """The refusals first, then those from reading the files, then those about single values."""
        results: tuple[tuple[str, Interpretation | Derivation], ...] = (
            *self.tests.items(),
            *self.derivations.items(),
        )
        remarks = [(name, warning) for name, result in results for warning in result.warnings]
        return [*self.refusals, *self.reading_warnings, *gathered(remarks, most=12)]

    def oedometer_results(self, name: str) -> dict[str, float | None]:
        """What the test itself gave, with nothing from a correlation. Indices are None without e0."""
        test = self.tests[name]
        found = {key: value.value for key, value in test.findings().items()}
        void_ratio = self.derivations[name].values.get("e0") if name in self.derivations else None
        e0 = void_ratio.value if void_ratio else None
        ratios = {"Cc": "CR", "Cs": "RR", "C_alpha": "C_alpha_strain"}
        casagrande = test.compression.casagrande if test.compression and "sigma_p" in found else None
        return {
            "e0": e0,
            **{
                index: found[key] * (1 + e0) if e0 and key in found else None for index, key in ratios.items()
            },
            **{key: found.get(key) for key in ratios.values()},
            "sigma_p_kPa": found.get("sigma_p"),
            "sigma_p_casagrande_kPa": casagrande.sigma_p if casagrande else None,
            "cv_m2_per_day": found.get("cv"),
            "k_m_per_day": found.get("k"),
        }

    def summary(self) -> dict[str, Any]:
        """What summary.json holds: the materials, each layer's and specimen's values, and warnings."""
        holes = self.borehole_of
        cones = {"profile": [row for one in self.profiles for row in one.rows()], "spread": self.spreads}
        return {
            **(cones if self.profiles else {}),
            "materials": self.materials,
            "boreholes": list(self.boreholes),
            "layers": {
                name: {"borehole": holes.get(name), **_layer_summary(found)}
                for name, found in self.derivations.items()
            },
            "specimens": {name: self._test_summary(name) for name in self.tests},
            "columns": account_summary(self.columns),
            "warnings": self.warnings,
        }

    def _test_summary(self, name: str) -> dict[str, Any]:
        test = self.tests[name]
        steps = [
            {
                "stress_kPa": result.step.stress,
                "strain": result.step.strain,
                "mv_m2_per_kN": result.mv,
                "cv_m2_per_day": result.cv,
                "cv_log_time_m2_per_day": result.cv_log_time,
                "C_alpha_strain": result.creep_ratio,
                "remark": result.remark,
            }
            for result in test.steps
        ]
        return {
            "name": test.specimen.name,
            "refusal": test.refusal or None,
            **self.oedometer_results(name),
            "steps": steps,
        }


def _layer_summary(found: Derivation) -> dict[str, Any]:
    def described(values: dict[str, Value]) -> dict[str, Any]:
        return {name: asdict(value) | {"unit": unit_of(name)} for name, value in values.items()}

    return {
        "refusal": found.refusal or None,
        "values": described(found.values),
        "alternatives": described(found.alternatives),
    }


def gathered(remarks: Sequence[tuple[str, str]], most: int) -> list[Caution]:
    """Each remark once, after the names to which it applies: all of them, if they are at `most` so many.

    A remark with no rank of its own says what was assumed in finding a parameter.
    """
    concerning: dict[Caution, list[str]] = {}
    for name, remark in remarks:
        warning = remark if isinstance(remark, Caution) else assumption("parameter-assumed", remark)
        concerning.setdefault(warning, []).append(name)
    found = []
    for remark, names in concerning.items():
        subject = ", ".join(names) if len(names) <= most else f"{names[0]} and {len(names) - 1} more"
        it = remark.remark_on(subject)
        statement = subject + keys_in_words(it.statement.removeprefix(subject))
        found.append(Caution(it.rank, it.code, statement, it.cure, str(it)))
    return found


def find_parameters(paths: Sequence[str | os.PathLike[str]], settings: Settings | None = None) -> Parameters:
    """Interpret tables of layers, oedometer tables, cone tests and AGS4 files, told apart by their content.

    A row of a table of layers that bears a specimen's name describes that specimen. What a row or a specimen
    measured in a layer of a cone test replaces the cone's estimate.
    """
    settings = settings or Settings()
    files = open_files(paths, settings.table)
    profiles, specimens = layers_and_specimens(files, settings)
    tested = {specimen.name for specimen in specimens}
    placed = [layer for rows in profiles for layer in in_their_boreholes(rows, settings.water_depth)]
    layers = [layer for layer in placed if layer.name not in tested]
    described = {layer.name: layer for layer in placed}
    cone_files = cone_tests(files)
    cones = _cone_profiles(cone_files, settings.water_depth)
    of_cones = [layer.material for cone in cones for layer in cone.layers]
    labels = {label for cone in cones for one in cone.layers for label in (one.material, one.soil)}
    amending = [one for one in layers if one.name in labels and "top_depth" not in one.given]
    layers = [layer for layer in layers if layer not in amending]
    names = _distinct([*of_cones, *(one.name for one in layers), *(one.name for one in specimens)])
    names = names[len(of_cones) :]
    named = [replace(layer, name=name) for layer, name in zip(layers, names, strict=False)]
    tests = dict(zip(names[len(layers) :], map(interpret, specimens), strict=True))
    for name, test in tests.items():
        if not test.refusal:
            named.append(_as_layer(name, test, described.get(test.specimen.name), settings.routes))
    as_typed = {name: test.specimen.name for name, test in tests.items() if test.specimen.name in labels}
    samples = [replace(one, name=as_typed.get(one.name, one.name)) for one in (*amending, *named)]
    estimated = cone_materials(cones, samples, settings.routes)
    derivations = estimated.derivations | {layer.name: derive(layer, settings.routes) for layer in named}
    read = [*(file for file in files if not isinstance(file, ConeFile)), *cone_files]
    notes = [*cautions_of(cones), *estimated.cautions(), *(note for file in read for note in file.warnings)]
    account = tuple(use for file in read for use in file.account)
    holes = (*(cone.as_borehole() for cone in cones), *borehole_summaries(named))
    found = Parameters(derivations, tests, tuple(notes), account, holes, tuple(cones))
    if not found.materials and all(test.refusal for test in tests.values()):
        raise InputError(*found.refusals[:20], *notes, source=", ".join(map(str, paths)))
    return found


def cone_tests(files: Sequence[Opened]) -> list[ConeFile]:
    """The cone tests of each file that has any."""
    found = (read_ags(one) if isinstance(one, ags.AgsFile) and "SCPT" in one.groups else one for one in files)
    return [file for file in found if isinstance(file, ConeFile)]


def _cone_profiles(files: list[ConeFile], water_depth: float | None) -> list[Profile]:
    """Materials are named as their soils: clay, clay_2. With several soundings, each one's name leads."""
    soundings = [sounding for file in files for sounding in file.soundings]
    labels = _distinct(sounding.name for sounding in soundings)
    profiles = []
    for sounding, label in zip(soundings, labels, strict=True):
        is_repeated = label != material_name(sounding.name)
        profile = profile_of(replace(sounding, name=label) if is_repeated else sounding, water_depth)
        lead = f"{label}_" if soundings[1:] else ""
        profiles.append(profile.named(_distinct(lead + layer.soil for layer in profile.layers)))
    return profiles


def _as_layer(name: str, test: Interpretation, row: Layer | None, routes: Routes) -> Layer:
    """What a test shows, with what is known of its specimen and of its `row` in a table of layers."""
    found, specimen = test.findings(), test.specimen
    if routes.model == "isotache" and "sigma_p" in found and test.step_length.status == "measured":
        found["tau"] = test.step_length
    depths = {key: value for key, value in (row.given if row else {}).items() if key.endswith("_depth")}
    return Layer(name, found | depths | specimen.given, specimen.borehole or (row.borehole if row else ""))


def open_files(paths: Sequence[str | os.PathLike[str]], options: TableOptions) -> list[Opened]:
    """The table in each file, or its cone tests, or the groups of an AGS4 file."""
    files = [_open(Path(path), options) for path in paths]
    require_stated_columns(options, (file for file in files if isinstance(file, DataTable)))
    return [
        cone_table.read_table(file) if isinstance(file, DataTable) and cone_table.is_cone(file) else file
        for file in files
    ]


def _open(path: Path, options: TableOptions) -> Opened:
    content = read_bytes(path)
    if dutch.is_dutch(content):
        return dutch.read_dutch(content, path)
    if not content.startswith(WORKBOOK_SIGNATURES) and ags.is_ags(
        text := decode(content, options.encoding, path)
    ):
        return ags.AgsFile(text, path)
    return find_table(
        read_grid(path, options), lambda text: any(q.heads(text) for q in _QUANTITIES), _EXPECTED
    )


def layers_and_specimens(
    files: Sequence[Opened], settings: Settings
) -> tuple[list[list[Layer]], list[Specimen]]:
    """Sort what was read into the layers of each table and the oedometer tests.

    `settings` supplies the height and e0 of specimens that state none.
    """
    tables = [file for file in files if isinstance(file, DataTable)]
    profiles = [read_layers(table) for table in tables if not columns.is_oedometer(table)]
    described = {layer.name: layer.given for layers in profiles for layer in layers}
    options = {"height": settings.height, "e0": settings.e0}
    defaults = {
        name: Value(value, "measured", f"--{name}") for name, value in options.items() if value is not None
    }
    specimens = []
    for file in files:
        if isinstance(file, ags.AgsFile):
            specimens += [
                replace(one, given=one.given | described.get(one.name, {})) for one in file.specimens
            ]
        elif isinstance(file, DataTable) and columns.is_oedometer(file):
            specimens += tabular.read_specimens(file, described, defaults)
    return profiles, specimens


def _distinct(names: Iterable[str]) -> list[str]:
    taken: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for name in map(material_name, names):
        candidate = name
        while candidate in taken:
            uses[name] += 1
            candidate = f"{name}_{uses[name] + 1}"
        taken[candidate] = None
    return list(taken)
