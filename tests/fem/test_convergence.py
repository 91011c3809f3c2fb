"""What the iteration leaves in a building's answers."""

import numpy as np
import pytest

from benchmarks.random_buildings import building_job
from benchmarks.random_isotache import with_isotache
from softsettle.case.model import Case
from softsettle.simulation.simulate import simulate

PRESSURE, SPACING, LENGTH, PILES = 16.0, 3.9, 17.0, 5


def _pumped_under_a_piled_basement():
    """Pumping from the sand consolidates the clay, which leaves the beam hanging on its piles."""
    sand = {"model": "mohr-coulomb", "unit_weight": 20, "E": 5e4, "nu": 0.3, "c": 1, "phi": 35}
    clay = {"model": "isotache", "surface": "sekiguchi-ohta", "unit_weight": 16.6, "M": 1.46, "nu": 0.3}
    clay |= {"CR": 0.19, "RR": 0.0211, "C_alpha_strain": 0.0065, "K0": 0.44, "cv": 0.0194, "ocr": 1.77}
    layers = [
        {"material": "crust", "bottom": -1.7},
        {"material": "clay", "bottom": -13},
        {"material": "sand", "bottom": -17, "head": [[0, -0.7], [400, -0.7], [430, -2.8]]},
    ]
    building = {"x": [0, LENGTH], "level": -1.2, "day": 200, "pressure": [[200, 0], [219, PRESSURE]]}
    building["beam"] = {"width": 0.5, "depth": 0.8, "E": 2.5e7, "spacing": SPACING, "unit_weight": 0}
    building["piles"] = {"length": 13.1, "count": PILES, "diameter": 0.5, "E": 3e7}
    return Case.model_validate(
        {
            "ground": {
                "x": [-22, 42],
                "surface": 0,
                "water_level": -0.7,
                "base": "drained",
                "layers": layers,
            },
            "materials": {
                "crust": sand | {"unit_weight": 17.5, "E": 8000, "c": 14.35, "phi": 28},
                "clay": clay,
                "sand": sand | {"pile_base": 4000},
            },
            "excavations": [{"x": [-1, 18], "bottom": -1.2, "slope": 1.5, "days": [60, 70]}],
            "building": building | {"uplift": False},
            "analysis": {"geometry": "fixed"},
            "time": {"end": 1500, "report": [300]},
        }
    )


@pytest.fixture(scope="module")
def hanging():
    return simulate(_pumped_under_a_piled_basement(), fields=False)


def test_a_beam_that_the_ground_leaves_peaks_at_the_moment_of_its_overhang(hanging):
    overhang = LENGTH / PILES / 2
    by_statics = PRESSURE * SPACING * overhang**2 / 2
    assert np.nanmax(hanging.history["beam.moment_kNm"]) == pytest.approx(by_statics, rel=0.005)


def test_its_peaks_are_those_of_a_converged_run(hanging):
    case = hanging.case
    converged = simulate(case.replace(time=case.time.replace(tolerance=0.1)), fields=False)
    for column in ("beam.relative_settlement_rad", "beam.settlement_m", "piles.max_force_kN"):
        assert np.nanmax(hanging.history[column]) == pytest.approx(
            np.nanmax(converged.history[column]), rel=0.01
        )


def test_the_heave_of_a_bare_floor_of_peat_is_converged_and_warned_of():
    case = with_isotache(building_job(63007), 63007)
    case = case.replace(building=None, mesh=case.mesh.replace(refine=0.6), time=case.time.replace(end=120))
    default, closer = (
        simulate(case.replace(time=case.time.replace(tolerance=tolerance)), fields=False)
        for tolerance in (1, 0.2)
    )
    heave, converged = (result.findings["excavations"][0]["heave_m"] for result in (default, closer))
    assert heave == pytest.approx(converged, rel=0.05)
    assert "floor-heaves" in [warning.code for warning in default.warnings]
