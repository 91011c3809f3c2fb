import pytest

import softsettle as ss
from softsettle.answers.accuracy import refined
from softsettle.answers.lines import accuracy_lines
from softsettle.mesh import quadratic
from softsettle.mesh.build import build_mesh
from verification.answers import compression


def changes(result):
    return {(change["name"], change["quantity"]): change for change in result.findings["accuracy"]["changes"]}


def test_the_default_mesh_and_steps_pass_and_the_results_stay_as_they_were(layer):
    case = layer(time={"report": [10, 100]})
    checked = ss.run(case, check_accuracy=True)
    assert checked.findings["accuracy"]["verdict"] == "accurate"
    assert checked.findings["accuracy"]["steps"] > 1.5 * checked.findings["solver"]["steps"]
    assert (checked.history["top.settlement_m"] == ss.run(case).history["top.settlement_m"]).all()


def test_coarse_fixed_steps_fail_and_the_finer_run_is_nearer_the_truth(layer):
    result = ss.run(layer(time={"steps": [50, 100, 400], "scheme": "euler"}), check_accuracy=True)
    change = changes(result)["top", "settlement_m"]
    exact = compression([(0, 100)], change["day"])
    assert abs(change["refined"] - exact) < 0.7 * abs(change["value"] - exact)
    assert not change["within_tolerance"]
    assert accuracy_lines(result)[0].startswith("Not accurate enough")


def test_refining_halves_the_elements_and_every_fixed_step(layer):
    case = layer(time={"steps": [0, 100, 400], "report": [200]}, mesh={"cells": [2, 4]})
    assert refined(case).time.steps == (50, 100, 150, 200, 300, 400, 1200, 2000)
    assert len(build_mesh(refined(case)).cells) == 4 * len(build_mesh(case).cells)


def test_the_beam_is_checked_too(layer):
    beam = {"width": 0.5, "depth": 0.6, "E": 2e7}
    building = {"x": [3, 9], "level": 0, "day": 5, "pressure": [[5, 0], [20, 30]], "beam": beam}
    result = ss.run(
        layer(None, ground={"x": [0, 12]}, building=building, mesh={"size": 3}), check_accuracy=True
    )
    stress = changes(result)["beam", "stress_kPa"]
    assert stress["value"] > 100 and stress["change"] != 0
    assert any(line.startswith("  beam: left end") for line in accuracy_lines(result))


def test_a_finer_mesh_past_the_limit_leaves_the_ordinary_results(cli, layer, saved, monkeypatch, tmp_path):
    monkeypatch.setattr(quadratic, "MAX_UNKNOWNS", 300)
    ending = cli(
        "run", saved(layer(mesh={"cells": [2, 8]})), "--check-accuracy", "--no-report", "--out", "out"
    )
    assert ending.status == 0
    assert "Accuracy was not checked" in ending.out and "the limit is 300" in ending.out
    assert ss.load_result(tmp_path / "out").history["top.settlement_m"][-1] == pytest.approx(0.4, rel=1e-3)


def test_a_stop_is_never_called_accurate(layer):
    with pytest.raises(ss.AnalysisStopped) as stop:
        ss.run(layer([[0, 900]]), check_accuracy=True)
    assert accuracy_lines(stop.value.result)[0].startswith("Accuracy is not confirmed")
