"""The residual settlement that a limit is held against: on the finished top, and with a memory."""

import numpy as np
import pytest

import softsettle as ss
from softsettle.answers.lines import answer_lines
from softsettle.answers.memory import with_memory
from softsettle.results.summary import summary_lines

CLAY = {"model": "elastic", "unit_weight": 16, "E": 2000, "nu": 0.0, "k": 1e-3}
SAND = {"model": "elastic", "unit_weight": 20, "E": 2e4, "nu": 0.0}
COARSE = {"cells": [1, 4]}
LATE = ((0, 30), (300, 30), (301, 80))


def filled(fills, **tables):
    ground = {"x": [0, 30], "surface": 0, "water_level": 0, "base": "drained"}
    ground["layers"] = [{"material": "clay", "bottom": -5}]
    materials = {"clay": CLAY, "sand": SAND, "soft": CLAY}
    keys = {"ground": ground, "materials": materials, "time": {"end": 3000}, "mesh": {"refine": 0.5}}
    return ss.Case(**keys | tables, fills=fills)


def soft_fill(**answers):
    """Once the fill has consolidated, 20 kPa compresses its 2 m by 20 mm and the 5 m under it by 50 mm."""
    return filled(
        [{"material": "soft", "top": 2, "days": [0, 1]}],
        loads=[{"x": [0, 30], "pressure": [[1000, 0], [1001, 20]]}],
        gauges=[{"name": "plate", "at": [0, 0]}],
        answers={"handover": 900, "residual_limit": 0.06} | answers,
    )


@pytest.mark.parametrize("has_gauge", [True, False])
def test_without_named_gauges_the_finished_top_is_judged(has_gauge):
    result = ss.run(soft_fill() if has_gauge else soft_fill().replace(gauges=()))
    found = result.findings["answers"]["residual"]
    assert found["settlement_m"] == pytest.approx(0.07, rel=0.005)
    assert found["top"]["at"][1] == 2
    assert found["meets_limit"] is False
    assert "on the finished top" in answer_lines(result)[0]


def test_named_gauges_that_miss_the_worst_place_are_said_to():
    result = ss.run(soft_fill(gauges=["plate"]))
    assert result.findings["answers"]["residual"]["settlement_m"] == pytest.approx(0.05, rel=0.005)
    assert "The finished top settles up to 0.070 m" in answer_lines(result)[1]
    assert any("miss the worst place" in warning for warning in result.warnings)


def test_the_worst_place_on_a_crest_is_found_without_a_gauge_there():
    lift = {"material": "sand", "x": [0, 12], "top": 2, "slope": 2, "days": [0, 1]}
    tables = {"loads": [{"x": [7, 11], "pressure": [[1000, 0], [1001, 20]]}], "answers": {"handover": 900}}
    gauges = [{"name": f"at {x}", "at": [x, 2]} for x in range(13)]
    read = ss.run(filled([lift], gauges=gauges, **tables)).findings["answers"]["residual"]["gauges"]
    found = ss.run(filled([lift], gauges=gauges[:1], **tables)).findings["answers"]["residual"]
    assert found["settlement_m"] == pytest.approx(max(one["largest_m"] for one in read.values()), rel=0.02)
    assert found["settlement_m"] > 2 * read["at 0"]["largest_m"]


def isotache(clay):
    keys = {key: value for key, value in clay.items() if key != "v0"}
    return keys | {"model": "isotache", "surface": "sekiguchi-ohta", "tau": clay["alpha"] / clay["v0"]}


def test_both_clocks_agree_under_a_load_that_is_held_from_the_first_day(layer, creeping_clay):
    case = layer(soil=creeping_clay | {"k": 10.0}, answers={"handover": 100}, mesh=COARSE)
    clays = {name: with_memory(soil) for name, soil in case.materials.items() if soil.creeps}
    own, other = (
        ss.run(one).findings["answers"]["residual"]
        for one in (case, case.model_copy(update={"materials": case.materials | clays}))
    )
    assert "with_memory" not in own
    assert other["settlement_m"] == pytest.approx(own["settlement_m"], rel=0.01)


def test_after_a_late_load_the_larger_residual_is_judged_and_searched_on(layer, creeping_clay):
    def answers(soil, **asked):
        case = layer(LATE, soil=soil | {"k": 0.1}, answers={"handover": 330} | asked, mesh=COARSE)
        result = ss.run(case.replace(time={"end": 2000, "tolerance": 10}))
        return result.findings["answers"], answer_lines(result)

    asked = {"residual_limit": 0.04, "find": "wait"}
    (judged, lines), (other, _) = answers(creeping_clay, **asked), answers(isotache(creeping_clay), **asked)
    found = judged["residual"]
    assert found["own_m"] < 0.04 < found["settlement_m"]
    assert found["settlement_m"] == pytest.approx(other["residual"]["settlement_m"], rel=1e-6)
    assert found["meets_limit"] is False
    assert "Its own law gives" in lines[1]
    assert judged["least_wait"]["found"]["wait_days"] == other["least_wait"]["found"]["wait_days"]


def lifts(second_day, x=None):
    shapes = [{"x": [0, x + 8], "slope": 2}, {"x": [0, x], "slope": 2}] if x else [{}, {}]
    first = {"name": "first", "material": "sand", "top": 3, "days": [0, 10]}
    second = {"name": "second", "material": "sand", "top": 4, "days": [second_day, second_day + 10]}
    fills = [first | shapes[0], second | shapes[1] | {"reach_top": 3000}]
    return ss.run(filled(fills, materials={"clay": CLAY, "sand": SAND | {"E": 1e6}}))


def test_extra_fill_is_spread_over_the_lifts_and_said():
    share = 20 * 5 / 2000  # each metre of fill settles the clay by this much
    extra = 30 * 4 * share / (1 - share)
    result = lifts(50)
    placed = [fill["extra_volume_m3_per_m"] for fill in result.findings["fills"]]
    assert placed == pytest.approx([0.75 * extra, 0.25 * extra], rel=0.03)
    assert any("of extra fill is placed" in line for line in summary_lines(result))


def test_an_old_embankment_is_not_raised_with_a_new_lift():
    assert lifts(1000).findings["fills"][0]["extra_volume_m3_per_m"] == 0


def test_the_crest_reaches_its_top_and_the_berm_keeps_its_level():
    result = lifts(50, x=6)
    x, y = result.mesh.nodes.T
    assert (y + result.frames[-1].displacement[:, 1])[x < 6].max() == pytest.approx(4, abs=0.006)
    assert np.max(y[x >= 14]) == pytest.approx(3, abs=1e-9)


def test_a_fit_does_not_call_a_limit_met_that_the_finished_top_exceeds(saved, tmp_path, cli):
    case = soft_fill().replace(fit={"vary": ["clay.E"]})
    history = ss.run(case).history
    days = (0, 10, 20, 40, 80, 200, 800)
    rows = [f"{day},{np.interp(day, history['day'], history['plate.settlement_m']):.5f}" for day in days]
    (readings := tmp_path / "readings.csv").write_text("\n".join(["day,plate (m)", *rows]))
    said = cli("fit", saved(case), readings, "--jobs", 1, "--no-report").out
    assert "on the finished top" in said.splitlines()[1] and "NOT MET" in said.splitlines()[1]
    assert "over the limit" in said.splitlines()[2]
    assert "is met" not in said
