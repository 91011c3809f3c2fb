import re

import pytest
from support import CASES, ROOT, TEST_CASES

from softsettle.case.checks.warnings import case_warnings
from softsettle.case.reader import load_case

CLAY = "materials.clay"
VACUUM = {"drains.0.vacuum": [[0, 60]]}
ON_A_MESH = {"mesh.file": "a.msh", "ground.x": None, "ground.surface": None, "ground.layers": None}
FOAM = {"model": "elastic", "unit_weight": 5, "E": 5000, "nu": 0.1}


@pytest.mark.parametrize(
    ("changes", "start", "reason"),
    [
        ({f"{CLAY}.ocr": 80}, f"{CLAY}.ocr = 80", "sigma_p"),
        ({f"{CLAY}.k": 2e-9}, f"{CLAY}.k = 2e-09", '"2e-09 m/s"'),
        ({f"{CLAY}.k": None, "drains": None}, CLAY, "settles at once"),
        ({f"{CLAY}.kh": 2}, f"{CLAY}.kh", "not a ratio"),
        ({f"{CLAY}.ocr": None, f"{CLAY}.sigma_p": 50}, f"{CLAY}.sigma_p", "68.19 kPa"),
        ({"materials.sand.E": 15}, "materials.sand.E", '"15 MPa"'),
        ({"materials.sand.unit_weight": 1.8}, "materials.sand.unit_weight", "t/m3"),
        ({"materials.sand.saturated_unit_weight": 10}, "materials.sand.saturated", "buoyant"),
        ({"materials.sand.phi": 0.52}, "materials.sand.phi", "radians"),
        ({"ground.water_level": -20}, "ground.water_level", "below the base"),
        ({"mesh.file": "a.msh"}, "ground", "x, surface and layers here will be ignored"),
        (ON_A_MESH | {f"{CLAY}.unit_weight": 5}, f"{CLAY}.unit_weight", "lighter than water"),
        ({"fills.1.material": "clay"}, "fills[2].material", "pop or sigma_p"),
        ({"fills.1.removed": [2000, 2010]}, "fills[2].removed", "no effect"),
        (
            {"materials.foam": FOAM, "fills.0.material": "foam", "ground.water_level": [[0, -1], [9, 1]]},
            "fills[1].material",
            "lighter than water",
        ),
        ({"loads.0.pressure": [[0, 50000]]}, "loads[1].pressure", "Pa"),
        ({"loads.0.pressure": [[0, 5], [9, -5]]}, "loads[1].pressure", "not a change"),
        ({"loads.0.pressure": [[0, 0], [1000, 0], [1100, 5]]}, "loads[1].pressure", "no effect"),
        ({"loads.0.x": [50, 70]}, "loads[1].x", "from 0 to 60 counts"),
        ({"drains.0.bottom": -1}, "drains[1].bottom", "no effect"),
        ({"drains.0.membrane": True}, "drains[1].membrane", "without vacuum"),
        (VACUUM | {"drains.0.bottom": -10}, "drains[1].bottom", "reach sand"),
        (VACUUM | {"drains.0.day": 20}, "drains[1].vacuum", "before the drains"),
        ({"building.piles.length": 5}, "building.piles.length", "reach clay"),
        ({"design.pile_length": [0, 5]}, "design.pile_length", "reach clay"),
        ({"design.limits.relative_settlement": 0.8}, "design.limits.relative_settlement", "mrad"),
        ({"building.beam.E": 21000}, "building.beam.E", "GPa"),
    ],
)
def test_an_unlikely_value_gets_one_warning(warnings, changes, start, reason):
    (warning,) = warnings(changes)
    assert warning.startswith(start)
    assert reason in warning


def test_a_sound_job_gets_none(warnings):
    assert warnings({}) == warnings(VACUUM) == []


@pytest.mark.parametrize(
    "path",
    [CASES / "strip.toml", CASES / "preload.toml", *sorted(ROOT.glob("benchmarks/cases/bench_*.toml"))],
)
def test_the_reference_cases_get_none(path):
    assert case_warnings(load_case(path)) == []


def test_the_rokko_clays_creep_faster_than_v0():
    """By hand for the first clay: f = 0.0689 (-0.0880 + 0.3182/0.84) = 0.0200, and exp(f/alpha) = 16.3."""
    (found,) = case_warnings(load_case(TEST_CASES / "rokko_start.toml"))
    factors = [float(factor) for factor in re.search(r"creep (.+) times as fast", found)[1].split("/")]
    assert factors == pytest.approx([16.3, 16.1, 13.3], abs=0.1)
