"""Faults and warnings of the isotache law."""

from __future__ import annotations

from softsettle.case.age import YOUNG, age_of, age_text, ocr_at_age
from softsettle.case.checks.checker import Checker, Remarks, Rule
from softsettle.case.materials import Isotache, Material
from softsettle.wording.cautions import assumption
from softsettle.wording.days import YEAR

THIN_ELLIPSE = 0.8  # of M. An ellipse that is inclined further is weaker than the strength that is assumed


def _has_a_full_ellipse(checker: Checker, clay: Material, _: str) -> Remarks:
    if isinstance(clay, Isotache) and abs(clay.inclination or 0.0) > THIN_ELLIPSE * clay.M:
        yield (
            "K0",
            f"this is far from 1 - sin phi = {clay.usual_K0:.2f}, which follows from M = {clay.M:g}. The "
            "yield surface is then a thin ellipse, and a section shears too easily. Check M and K0",
        )


def _has_the_geometry_for_its_strain(checker: Checker, clay: Material, _: str) -> Remarks:
    analysis = checker.case.analysis
    if clay.in_natural_strain and "geometry" in analysis.model_fields_set and analysis.geometry == "fixed":
        yield (
            "b",
            'natural strain follows the soil as it thins; set geometry = "updated" in [analysis], or give '
            "RR, CR and C_alpha_strain in place of a, b and c",
        )


def _has_creep(checker: Checker, clay: Material, _: str) -> Remarks:
    if isinstance(clay, Isotache) and all(
        value is None for value in (clay.alpha, clay.C_alpha, clay.C_alpha_strain, clay.c)
    ):
        key = "c" if clay.in_natural_strain else "C_alpha_strain"
        yield (), f"without a slope of creep this clay does not creep; give {key}, as 0 if that is meant"


def _is_as_old_as_natural_ground(checker: Checker, clay: Material, name: str) -> Remarks:
    if not (isinstance(clay, Isotache) and clay.creeps):
        return
    if checker.has_mesh_file:
        in_ground = all(dict(work).get("material") != name for work in checker.case.works if work.placing)
    else:
        in_ground = any(layer.material == name for layer in checker.ground.layers)
    if in_ground and (age := age_of(clay, ocr := checker.least_ocr(clay, name))) < YOUNG:
        if (at_K0 := age_of(clay.model_copy(update={"Ki": None}), ocr)) >= YOUNG:
            yield (
                "Ki",
                f"this takes the clay's age from {age_text(at_K0)} to only {age_text(age)}, so it creeps "
                "fast with nothing built; leave Ki out if the overconsolidation came from creep",
            )
            return
        yield (
            next(key for key in ("ocr", "pop", "sigma_p") if getattr(clay, key) is not None),
            assumption(
                "clay-young",
                "As given, a clay is so young that it creeps fast under its own weight.",
                f"where its OCR is {ocr:.3g} the clay's age is only {age_text(age)}, so it creeps fast "
                "under its own weight, with nothing built. Ground at rest for 100 years has an OCR of "
                f"{ocr_at_age(clay, 100 * YEAR):.3g} or more; raise the preconsolidation, unless the clay "
                "was loaded lately",
            ),
        )


FAULTS: list[Rule] = [_has_the_geometry_for_its_strain]
WARNINGS: list[Rule] = [_has_creep, _has_a_full_ellipse, _is_as_old_as_natural_ground]
