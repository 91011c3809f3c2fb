"""The report of `softsettle parameters`: each value with its origin, and each construction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from softsettle.case.parameters import VARIABLE_KEYS
from softsettle.io.schema import Project
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.site.chart.derivation import Derivation
from softsettle.site.chart.properties import STATUSES, unit_of
from softsettle.site.columns_report import columns_section
from softsettle.site.cone.report import sounding_blocks
from softsettle.site.oedometer.figures import compression_figure, time_figure
from softsettle.site.oedometer.interpretation import Interpretation
from softsettle.site.parameters import Parameters
from softsettle.wording.amounts import rounded
from softsettle.wording.days import YEAR

MAX_DRAWN = 100
MAX_STEPS_DRAWN = 10
_MOST_COLUMNS = 6

_OVERVIEW = (
    "lambda",
    "kappa",
    "CR",
    "RR",
    "e0",
    "M",
    "K0",
    "ocr",
    "pop",
    "sigma_p",
    "alpha",
    "C_alpha_strain",
    "tau",
    "k",
    "cv",
    "su_ratio",
)
_RESULTS = {
    "e0": "Initial void ratio",
    "Cc": "Compression index",
    "Cs": "Swelling index",
    "C_alpha": "Secondary compression index",
    "CR": "Compression ratio",
    "sigma_p_kPa": "Preconsolidation (kPa)",
    "sigma_p_casagrande_kPa": "By Casagrande (kPa)",
    "cv_m2_per_day": "Coefficient of consolidation (m²/yr)",
}


def write_report(found: Parameters, path: Path, title: str, project: Project | None = None) -> None:
    """Write one HTML page: the cone and oedometer tests, the materials, and the origin of their values."""
    names = list(found.derivations)
    sections = [
        PageSection("Oedometer results", list(_results(found))),
        PageSection("Materials", list(_overview(found))),
    ]
    sections += [section for name in names[:MAX_DRAWN] for section in _details(found, name)]
    if len(names) > MAX_DRAWN:
        sections.append(PageSection("The rest", [f"Only the first {MAX_DRAWN} are shown in full."]))
    sections[2:2] = [PageSection("Boreholes", list(_boreholes(found))), columns_section(found.columns)]
    sections[:0] = [
        PageSection(f"Cone test {profile.name}", list(sounding_blocks(profile, found.derivations)))
        for profile in found.profiles[:MAX_DRAWN]
    ]
    statuses = Counter(
        found.derivations[name].values[key].status
        for name, keys in found.materials.items()
        for key in keys
        if key != "model"
    )
    origins = ", ".join(f"{statuses[status]} {status}" for status in STATUSES if statuses[status])
    answer = [found.headline, f"Origin of their values: {origins}." if origins else ""]
    write_page(
        path,
        title=title,
        kind="Soil parameters",
        answer=answer,
        sections=sections,
        warnings=found.warnings,
        project=project,
    )


def _results(found: Parameters) -> Iterator[Block]:
    results = {name: found.oedometer_results(name) for name, test in found.tests.items() if not test.refusal}
    if results:
        rows = [[name, *(_cell(values, key) for key in _RESULTS)] for name, values in results.items()]
        yield Table(["Specimen", *_RESULTS.values()], rows, "From the tests, with nothing correlated.")


def _rounded(value: float | None) -> float | None:
    return value and float(f"{value:.3g}")


def _overview(found: Parameters) -> Iterator[Block]:
    materials = found.materials
    keys = [key for key in (*_OVERVIEW, "E") if any(key in material for material in materials.values())]
    for first in range(0, len(keys), _MOST_COLUMNS):
        some = keys[first : first + _MOST_COLUMNS]
        yield Table(
            ["Material", *map(_heading, some)],
            [[name, *(_cell(material, key) for key in some)] for name, material in materials.items()],
            "The main values, continued." if first else "The main values of each material.",
        )
    if materials:
        yield (
            "The appendices give the origin of each value. One that is calculated from others is only as "
            "sure as the least sure of them. A number in brackets is a step of Ohta et al. (1988)."
        )


def _cell(values: dict[str, Any], key: str) -> str | None:
    """To three figures, with a coefficient of consolidation in m2 a year."""
    return None if values.get(key) is None else rounded(values[key] * (YEAR if key.startswith("cv") else 1))


def _heading(key: str) -> str:
    words = "undrained strength ratio" if key == "su_ratio" else VARIABLE_KEYS[key].meaning
    return f"{words[0].upper()}{words[1:]} ({'m²/yr' if key == 'cv' else unit_of(key)})".removesuffix(" ()")


def _boreholes(found: Parameters) -> Iterator[Block]:
    rows = [
        [
            hole["name"],
            *(
                f"{number:.2f}" if number is not None else None
                for number in (*(hole["at"] or [None] * 2), hole["surface"])
            ),
            row["material"],
            row["top_depth_m"],
            row["bottom_depth_m"],
        ]
        for hole in found.boreholes[len(found.profiles) :]
        for row in hole["layers"]
    ]
    if rows:
        header = ["Borehole", "Easting (m)", "Northing (m)", "Ground level (m)", "Material"]
        yield Table([*header, "From depth (m)", "To depth (m)"], rows, "Where each material was found.")


def _details(found: Parameters, name: str) -> Iterator[PageSection]:
    if test := found.tests.get(name):
        yield PageSection(f"Specimen {name}", list(_test(test, found.oedometer_results(name)["e0"])))
    if name in found.materials:
        yield PageSection(f"Working for {name}", list(_derivation(found.derivations[name])), is_appendix=True)


def _test(test: Interpretation, e0: float | None) -> Iterator[Block]:
    yield Picture(
        compression_figure(test, e0),
        "Casagrande's angle is bisected at the scale where the virgin line stands at 45 degrees."
        + " The specimen is remoulded, so its bend is not used." * test.specimen.remoulded,
    )
    rows = [
        [
            result.step.stress,
            f"{100 * result.step.strain:z.1f}",
            *(
                _rounded(value and value * scale)
                for value, scale in (
                    (result.mv, 1000),
                    (result.cv, YEAR),
                    (result.cv_log_time, YEAR),
                    (result.creep_ratio, 100),
                )
            ),
            result in test.virgin_steps,
            result.remark,
        ]
        for result in test.steps
    ]
    header = ["Stress (kPa)", "Strain (%)", "Compressibility (m²/MN)", "cv by root time (m²/yr)"]
    header += ["cv by log time (m²/yr)", "Creep (% per tenfold time)", "Virgin", "Remark"]
    caption = "The virgin steps give the specimen's coefficient of consolidation, cv, and its creep."
    yield Table(header, rows, caption)
    if timed := [result for result in test.virgin_steps if result.step.days is not None]:
        yield Picture(
            time_figure(timed[-MAX_STEPS_DRAWN:]),
            "Left: Taylor's early line, and the line 1.15 times as wide that cuts the curve at 90 % "
            "consolidation. "
            "Right: the steepest tangent and the creep line, which meet at the end of primary consolidation.",
        )


def _derivation(derivation: Derivation) -> Iterator[Block]:
    values, written = derivation.values, derivation.material or {}
    yield Table(
        ["Name", "Value", "Unit", "Status", "Source"],
        [[name, v.value, unit_of(name), v.status, v.source] for name, v in values.items()],
        "In the order of working. The marked rows go into the material.",
        highlight=[row for row, name in enumerate(values) if name in written],
    )
    if derivation.alternatives:
        yield Table(
            ["Route", "Value", "Formula"],
            [[name.replace("_", " from "), v.value, v.source] for name, v in derivation.alternatives.items()],
            "Where the chart offers two routes, --lambda-from and --m-from choose.",
        )
