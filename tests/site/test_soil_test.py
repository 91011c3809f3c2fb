import json
import math
from pathlib import Path

import pytest
from support import CASES, TEST_CASES

from softsettle.site.soil_test import run_soil_test

ROKKO = TEST_CASES / "rokko_start.toml"


def test_derived_parameters_lead_back_to_the_measured_points(cli):
    Path("shear.csv").write_text("axial strain (%),q (kPa)\n0,21\n5,35\n")
    cli("parameters", CASES / "oedometer.csv", "--out", "found", "--no-report")
    measured = ("--measured", CASES / "oedometer.csv", "--measured", "shear.csv")
    assert cli("soil-test", "found/materials.toml", *measured, "--out", "out").status == 0
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["oedometer"]["rms_strain_misfit"] < 0.01
    assert summary["creep"][1]["strain_after_first_day"] == pytest.approx(4 * 0.008, rel=0.05)
    assert Path("out/report.html").read_text().count("<img") == 3
    assert "undrained_extension" in Path("out/paths.csv").read_text()


def test_a_clay_of_a_case_starts_from_its_overburden():
    assert run_soil_test(ROKKO, "clay_2").stress == pytest.approx(5.95 * 9.807, rel=0.01)


def test_strength_matches_the_closed_form(tmp_path):
    keys = "unit_weight = 15, lambda = 0.4, kappa = 0.1, e0 = 2, M = 1.2, nu = 0.3, K0 = 0.6, ocr = 1"
    (tmp_path / "clay.toml").write_text(f'materials.clay = {{ model = "sekiguchi-ohta", {keys} }}')
    strength = run_soil_test(tmp_path / "clay.toml", stress=80).summary()["strength_kPa"]
    for name, sign in (("undrained_compression", 1), ("undrained_extension", -1)):
        expected = 80 * 2.2 / 3 * 0.6 * math.exp(-0.75 + sign * 0.75 * (1.2 / 2.2) / 1.2)
        assert strength[name] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "add --material NAME; choose from: clay_1, clay_2, clay_3"),
        (("--material", "peat"), "peat is not there"),
        (("--material", "clay_1", "--stress", "-3"), "--stress -3"),
        (("--material", "clay_1", "--measured", CASES / "rokko_layers.csv"), "no oedometer test"),
    ],
)
def test_bad_choices(cli, options, message):
    ending = cli("soil-test", ROKKO, *options)
    assert ending.status == 2
    assert message in ending.err
