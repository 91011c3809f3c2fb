import json

import numpy as np
import pytest
from support import CASES

import softsettle as ss
from softsettle.answers.lines import answer_lines
from softsettle.case.checks.valid import require_valid

SURCHARGE = {"name": "extra", "material": "sand", "top": 1, "days": [0, 10], "removed": [100, 110]}
SEARCH = {"handover": 200, "residual_limit": 0.01, "find": ["height"], "surcharge": "extra"}


def test_the_solver_lands_on_handover_and_the_case_is_kept(layer):
    case = layer(answers={"handover": 73.3})
    result = ss.run(case)
    row = result.history["day"].tolist().index(73.3)
    settlement = result.history["top.settlement_m"]
    assert result.findings["answers"]["residual"]["settlement_m"] == pytest.approx(
        settlement.max() - settlement[row]
    )
    assert result.case == case


def test_a_sudden_load_on_the_day_of_handover_counts_as_residual(layer):
    result = ss.run(layer([[500, 100]], end=3000, answers={"handover": 500}))
    assert result.findings["answers"]["residual"]["settlement_m"] == pytest.approx(0.4, rel=1e-3)


def test_later_swelling_does_not_hide_a_settlement_over_the_limit(layer):
    pressure = [[0, 100], [1000, 100], [1000, 0]]
    result = ss.run(layer(pressure, answers={"handover": 50, "residual_limit": 0.05}))
    residual = result.findings["answers"]["residual"]
    assert residual["gauges"]["top"]["final_m"] < 0 < 0.1 < residual["settlement_m"]
    assert residual["meets_limit"] is False
    assert any("over the limit of 0.05 m" in warning for warning in result.warnings)
    assert any("top heaves" in line for line in answer_lines(result))
    assert result.findings["answers"]["consolidation"]["top"][-1]["by_pressure"] is None


def test_creep_goes_on_after_the_pore_pressure_has_gone(layer, creeping_clay):
    result = ss.run(layer([[0, 0], [10, 60]], end=30000, soil=creeping_clay, answers={"handover": 1500}))
    at_handover = result.findings["answers"]["consolidation"]["top"][0]
    assert at_handover["by_pressure"] > 0.99 > 0.95 > at_handover["by_settlement"]
    creep = 4 * 0.005 * np.log(30000 / 1500)
    assert result.findings["answers"]["residual"]["settlement_m"] == pytest.approx(creep, rel=0.1)


def test_an_end_before_the_clay_has_consolidated_gets_a_warning(layer):
    result = ss.run(layer(end=40, answers={"handover": 20}))
    assert any("only 56 % consolidated" in warning for warning in result.warnings)


def test_it_is_said_that_a_band_leaves_out_the_residual_settlement(layer):
    plain = layer(answers={"handover": 50})
    banded = layer(answers={"handover": 50}, uncertainty={"spread": {"soil0.k": 2}})
    assert "band does not cover it" in answer_lines(ss.run(banded))[1]
    assert not any("band" in line for line in answer_lines(ss.run(plain)))


def test_a_limit_that_looks_like_millimetres_gets_a_warning(layer):
    result = ss.run(layer(answers={"handover": 20, "residual_limit": 50}))
    assert any('write "50 mm"' in warning for warning in result.warnings)


def test_the_slope_is_over_the_horizontal_distance(layer):
    gauges = [{"name": "a", "at": [0, 0]}, {"name": "b", "at": [0.5, -2]}, {"name": "c", "at": [0, -2]}]
    result = ss.run(layer(gauges=gauges, answers={"differential": [["b", "a"], ["a", "c"]]}))
    apart, above = result.findings["answers"]["differential"]
    assert apart["total"] == pytest.approx({"final_m": -0.2, "largest_m": -0.2, "slope": 0.4}, rel=1e-3)
    assert above["total"]["slope"] is None and above["after_handover"] is None
    assert "(1/2.5) in all." in answer_lines(result)[0]


def test_a_gauge_in_the_surcharge_is_passed_over(layer):
    gauges = [{"name": "on it", "at": [0.5, 1]}, {"name": "under it", "at": [0.5, 0]}]
    result = ss.run(layer(fills=[SURCHARGE], gauges=gauges, answers=SEARCH))
    answers = result.findings["answers"]
    assert list(answers["residual"]["gauges"]) == ["under it"]
    assert not any(trial["stopped"] for trial in answers["least_height"]["trials"])


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"handover": 2000}, "answers.handover = 2000: that is not before time.end"),
        ({"residual_limit": 0.1}, "handover: this key is missing"),
        ({"handover": 9, "find": ["wait"]}, "residual_limit: this key is missing"),
        ({"gauges": ["tap"]}, "did you mean 'top'"),
        ({"differential": [["top", "top"]]}, "paired with itself"),
        ({"handover": 200, "differential": [["top", "high"]]}, "'high' is in a fill that is removed"),
        (SEARCH | {"surcharge": None}, "surcharge: this key is missing"),
        (SEARCH | {"surcharge": "Extra fill"}, "did you mean 'extra'"),
        (SEARCH | {"handover": 105}, "there until day 110"),
        (SEARCH | {"find": []}, "say what to find"),
        ({"handover": 0, "residual_limit": 0.1, "find": ["wait"]}, "waiting cannot help"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(layer, answers, message):
    gauges = [{"name": "top", "at": [0.5, 0]}, {"name": "high", "at": [0.5, 1]}]
    with pytest.raises(ValueError, match=message):
        require_valid(layer(fills=[SURCHARGE], gauges=gauges, answers=answers))


def test_the_answers_reach_the_terminal_the_summary_and_the_page(cli, layer, saved, tmp_path):
    asked = SEARCH | {"find": ["height", "wait"], "differential": [["top", "0"]]}
    ending = cli("run", saved(layer(fills=[SURCHARGE], answers=asked)), "--out", "out", "--check-accuracy")
    assert ending.status == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    for words in (
        "Residual settlement",
        "Differential",
        "Degree of",
        "Least surcharge",
        "Least wait",
        "Accurate",
    ):
        assert words in ending.out and words in page
    summary = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))
    assert summary["answers"] == ss.load_result(tmp_path / "out").findings["answers"]
    assert summary["accuracy"]["verdict"] == "accurate"
    assert "top.consolidation_by_pressure" in (tmp_path / "out/history.csv").read_text(encoding="utf-8")


def test_the_embankment_gives_what_its_tutorial_says():
    result = ss.run(ss.load_case(CASES / "embankment.toml"))
    assert result.history["centre.settlement_m"][-1] == pytest.approx(0.71, abs=0.01)
    assert result.findings["stability"]["lowest"]["safety_factor"] == pytest.approx(1.35, abs=0.03)
    assert result.findings["answers"]["residual"]["settlement_m"] == pytest.approx(0.065, abs=0.005)
