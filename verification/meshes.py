"""Meshes: our own against one made by Gmsh, and the default against a much finer one."""

from __future__ import annotations

from softsettle.case.model import Case
from softsettle.case.reader import read_case
from softsettle.mesh.build import build_mesh
from verification.check import ROOT, Check
from verification.jobs import finished, read
from verification.sources import Source, own


def _settlements(case: Case) -> list[float]:
    return read(finished(case), "centre.settlement_m", case.time.report).tolist()


def _compare(name: str, source: Source, reference: Case, case: Case, tolerance: float) -> list[Check]:
    readings = zip(case.time.report, _settlements(reference), _settlements(case), strict=True)
    return [
        Check(f"{name}, settlement on day {day:g}", source, expected, computed, tolerance, "m")
        for day, expected, computed in readings
    ]


def same_section_by_gmsh() -> list[Check]:
    """An embankment in two lifts on creeping clay, on the default mesh and on meshes/embankment.msh."""
    drawn = read_case(ROOT / "cases" / "gmsh_embankment.toml", Case)
    bottoms = {"sand": -2, "upper_clay": -7, "lower_clay": -14}
    layers = [{"material": material, "bottom": bottom} for material, bottom in bottoms.items()]
    shapes = [{"x": (0, 13), "top": 1.5, "slope": 2}, {"x": (0, 10), "top": 3, "slope": 2}]
    described = drawn.replace(
        mesh={},
        ground=drawn.ground.replace(x=(0, 60), surface=0, layers=layers),
        fills=[fill.replace(**shape) for fill, shape in zip(drawn.fills, shapes, strict=True)],
    )
    return _compare("Embankment", own("the same section meshed by Gmsh"), drawn, described, 0.02)


def default_against_finer_mesh() -> list[Check]:
    """A strip load from its first day, when only a thin skin has drained, to the end."""
    case = read_case(ROOT / "cases" / "strip.toml", Case)
    case = case.replace(time=case.time.replace(report=(1, 10, 100, 3000)))
    finer = case.replace(mesh={"refine": 3})
    assert len(build_mesh(finer).cells) > 6 * len(build_mesh(case).cells), "a mesh would agree with itself"
    return _compare("Strip load, default mesh", own("elements a third of the size"), finer, case, 0.01)


CHECKS = [same_section_by_gmsh, default_against_finer_mesh]
