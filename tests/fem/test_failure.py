import math

import numpy as np
import pytest
from support import CASES, TEST_CASES

import softsettle as ss
from benchmarks.robustness import analyse
from softsettle.fem.failure import stalled
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from verification.jobs import column, elastic

PEAT = {"model": "sekiguchi-ohta", "unit_weight": 10.9, "Cc": 4.6, "Cs": 0.33, "e0": 9.2, "k": 0.01}
PEAT |= {"M": 1.8, "K0": 0.32, "nu": 0.27}


def stop_of(case):
    with pytest.raises(ss.AnalysisStopped) as stopped:
        ss.run(case)
    return stopped.value


@pytest.mark.parametrize("geometry", ["fixed", "updated"])
def test_an_overload_stops_with_the_day_the_place_and_the_results_so_far(geometry):
    case = ss.load_case(CASES / "preload.toml")
    load = case.loads[0].replace(pressure=[[0, 0], [10, 400]])
    stop = stop_of(case.replace(loads=[load], analysis={"geometry": geometry}))
    assert 0.5 < stop.day < 10
    assert 0 <= stop.at[0] < 30
    assert "fails in shear" in stop.reason
    assert 0 < stop.result.history["day"][-1] <= stop.day
    assert np.isfinite(stop.result.history["centre.settlement_m"]).all()


def test_a_drained_footing_fails_near_its_bearing_capacity():
    sand = {"model": "mohr-coulomb", "unit_weight": 0, "E": 20000, "nu": 0.3, "c": 10, "phi": 20, "psi": 20}
    load = {"x": [0, 2], "pressure": [[0, 0], [1, 300]]}
    stop = stop_of(column([(8, sand)], None, [1], ground={"x": [0, 24], "water_level": -8}, loads=[load]))
    assert "fails in shear" in stop.reason
    tangent = math.tan(math.radians(20))
    prandtl = 10 * (math.exp(math.pi * tangent) * math.tan(math.radians(55)) ** 2 - 1) / tangent
    assert prandtl < 300 * stop.day < 1.1 * prandtl  # the bound that docs/method.md states


def test_a_movement_of_over_half_the_depth_is_no_answer():
    stop = stop_of(column([(10, elastic(100, k=1))], [[0, 80]], [1000]))
    assert "over half its depth" in stop.reason
    assert stop.at[1] == 0


@pytest.mark.parametrize(("pop", "cause"), [(0, "lost nearly all its voids"), (20, "Check the strength")])
def test_a_stall_in_peat_that_is_only_compressed_is_not_blamed_on_shear(pop, cause):
    case = column([(3, PEAT | {"pop": pop})], [[0, 0], [10, 60]], [1000])
    model = Model(case, build_mesh(case))
    *_, last = solve(model)
    assert cause in stalled(model, model.at_rest, last).reason


@pytest.mark.parametrize("pop", [0, 20])
def test_a_stall_names_clay_that_has_no_strength_at_its_surface(pop):
    case = column([(3, PEAT | {"pop": pop})], None, [1])
    model = Model(case, build_mesh(case))
    assert ("give it a `pop`" in stalled(model, model.at_rest, model.at_rest).reason) == (pop == 0)


def test_bare_clay_that_swells_after_a_high_surcharge_is_no_failure():
    case = ss.load_case(TEST_CASES / "swelling_column.toml")
    assert ss.run(case).history["day"][-1] == case.time.end


@pytest.mark.parametrize("seed", [3, 7, 15, 18, 20, 22, 37])
def test_random_jobs_that_stand_finish(seed):
    ending = analyse(seed)
    assert ending.safety_factor > 1.3
    assert (ending.stop, ending.finite) == ("", True)


@pytest.mark.parametrize("seed", [1005, 1095])
def test_a_beam_that_barely_touches_bare_clay_finishes(seed):
    ending = analyse(seed, kind="piles")
    assert ending.safety_factor > 1.3
    assert not ending.stop
