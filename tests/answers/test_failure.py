"""Ground with a factor under 1 fails, and a factor that is an artefact of the check does not fail it."""

import json
import math

import numpy as np
import pytest

import softsettle as ss
from softsettle.answers.lines import answer_lines
from softsettle.results.summary import summarise

STRENGTH = 10.0
CIRCLE = 5.52 * STRENGTH  # kPa: a strip load on uniform clay fails on Fellenius's circle
PRANDTL = CIRCLE * 5.14 / 5.52
CLAY = {"model": "elastic", "unit_weight": 16, "E": 5000, "nu": 0.3, "k": 1e-3}
GIVEN = {"strength": {"clay": {"c": STRENGTH}}}
FIRM = {"clay": {"c": 30}}


def under(material, thickness):
    layers = [{"material": material, "bottom": -thickness}, {"material": "clay", "bottom": -8}]
    return {"x": [0, 24], "surface": 0, "water_level": 0, "base": "drained", "layers": layers}


def ground(materials=(), **tables):
    keys = {
        "ground": under("clay", 4),
        "materials": {"clay": CLAY, **dict(materials)},
        "gauges": [{"name": "centre", "at": [0, 0]}],
        "time": {"end": 100, "tolerance": 10},
        "mesh": {"refine": 0.4},
        "stability": GIVEN,
    }
    return ss.Case(**keys | tables)


def strip(pressure, **tables):
    return ground(loads=[{"x": [0, 3], "pressure": [[0, 0], [5, pressure], [20, pressure]]}], **tables)


def failed(case, **options):
    with pytest.raises(ss.AnalysisStopped) as caught:
        ss.run(case, **options)
    assert summarise(caught.value.result)["status"] == "failed"
    return caught.value.result


def test_a_strip_load_fails_at_prandtls_load():
    assert summarise(ss.run(strip(0.95 * PRANDTL)))["status"] == "finished"
    result = failed(strip(1.05 * PRANDTL, answers={"handover": 50, "residual_limit": 1.0}))
    assert (result.failure.day, result.history["day"][-1], result.stopped) == (5, 100, None)
    assert result.findings["answers"]["residual"]["meets_limit"] is False
    assert "the ground fails" in answer_lines(result)[0]


def test_the_command_says_so_first_and_keeps_the_results(saved, tmp_path, cli):
    ending = cli("run", saved(strip(2 * PRANDTL)), "--out", out := tmp_path / "out", "--no-report")
    assert ending.status == 3
    assert ending.out.startswith("The ground fails on day 5,")
    assert json.loads((out / "summary.json").read_text())["status"] == "failed"
    stored = ss.load_result(out)
    assert stored.findings["failure"]["factor"] == pytest.approx(0.5, rel=0.03)
    assert stored.failure.day == 5


@pytest.mark.parametrize("head", [0.4, 0])
def test_a_floor_fails_if_the_water_below_outweighs_it(head):
    """5 m of clay is left, which weighs 80 kPa. The base is at -8 m."""
    keys = under("clay", 4) | {"water_level": -3, "base_head": head}
    pit = {"name": "pit", "x": [0, 6], "bottom": -3, "slope": 2, "days": [0, 10]}
    case = ground(ground=keys, excavations=[pit], stability={"enabled": False})
    if head == 0:
        assert ss.run(case).failure is None
        return
    result = failed(case)
    assert result.findings["failure"]["factor"] == pytest.approx(80 / (9.81 * 8.4), rel=1e-3)
    assert "uplift of the floor of pit is 0.97" in str(result.failure)


def test_the_slip_check_can_be_turned_off():
    assert ss.run(strip(2 * CIRCLE, stability=GIVEN | {"enabled": False})).failure is None


def test_a_tank_fails_in_bearing_without_the_slip_check():
    capacity = 1.2 * (2 + math.pi) * STRENGTH
    tables = {"stability": GIVEN | {"enabled": False}, "analysis": {"symmetry": "axial"}}
    failure = failed(strip(2 * capacity, **tables)).findings["failure"]
    assert (failure["check"], failure["of"]) == ("bearing", "tank")
    assert failure["lowest"]["factor"] == pytest.approx(0.5, rel=0.05)
    assert 2.4 < failure["day"] <= 5


def wall(height, **tables):
    fill = {"model": "elastic", "unit_weight": 20, "E": 20_000, "nu": 0.3}
    lift = {"name": "wall", "material": "fill", "x": [0, 6], "top": height, "days": [0, 5]}
    return ground({"fill": fill}, fills=[lift | tables.pop("lift", {})], **tables)


def test_an_assumed_strength_fails_only_ground_that_would_fail_with_a_generous_one():
    stiff = {"stiff": CLAY | {"E": 30_000, "k": 1e-5}}
    result = ss.run(
        strip(0.9 * 5.52 * 30, materials=stiff, ground=under("stiff", 2), stability={"strength": FIRM})
    )
    assert result.findings["stability"]["lowest"]["safety_factor"] < 1
    assert any("only assumed" in warning for warning in result.warnings)
    assert failed(wall(2 * CIRCLE / 20)).failure.day == 5


def test_a_skin_that_slips_at_the_edge_of_a_load_is_no_failure():
    case = strip(
        20,
        materials={"skin": CLAY},
        ground=under("skin", 0.6),
        stability={"strength": FIRM | {"skin": {"c": 3}}},
    )
    result = ss.run(case)
    assert result.findings["stability"]["lowest"]["safety_factor"] < 1
    assert any("only the top 1 m slips" in warning for warning in result.warnings)


def test_a_search_never_answers_with_ground_that_fails():
    asked = {"handover": 30, "residual_limit": 1.0, "surcharge": "wall", "find": ["height", "wait"]}
    answers = (result := failed(wall(6, lift={"removed": [20, 25]}, answers=asked))).findings["answers"]
    assert answers["least_height"]["found"]["height_m"] < CIRCLE / 20
    assert answers["least_wait"]["found"] is None
    assert "The ground fails on day 5" in answer_lines(result)[-1]


@pytest.mark.parametrize(("last_reading", "status"), [(10, 3), (40, 0)])
def test_a_fit_fails_if_the_failure_is_still_to_come(saved, tmp_path, cli, last_reading, status):
    load = {"x": [0, 3], "pressure": [[0, 0], [1, 20], [20, 20], [25, 2 * CIRCLE]]}
    days = [last_reading * share for share in (0.2, 0.4, 0.6, 0.8, 1.0)]
    case = ground(loads=[load], fit={"vary": ["clay.E"]}, time={"end": 100, "report": days, "tolerance": 10})
    history = failed(case).history
    rows = [f"{day},{np.interp(day, history['day'], history['centre.settlement_m']):.5f}" for day in days]
    (readings := tmp_path / "readings.csv").write_text("\n".join(["day,centre (m)", "0,0", *rows]))
    ending = cli("fit", saved(case), readings, "--jobs", 1, "--no-report")
    assert ending.status == status
    assert ending.out.startswith("The ground fails on day 25") == (status == 3)
    assert ("may be too low" in ending.err) == (status == 0)
