import csv
import json
import pickle
from datetime import date, timedelta

import numpy as np
import pytest
from support import CASES, public_data

import softsettle as ss
from softsettle.calibration.back_analysis import fit
from softsettle.calibration.plates import steady_load
from softsettle.site.readings import Readings, Series
from verification.fit import terzaghi
from verification.jobs import column, elastic

FINAL = 0.571


def fitted(case, days, values, **options):
    return fit(
        case, Readings((Series("top", "settlement", days, values),), None, False, ()), jobs=1, **options
    )


def width(found):
    return found.final("top")["settlement_high_m"] - found.final("top")["settlement_low_m"]


@pytest.fixture(scope="module")
def found(layer, plate):
    return fitted(layer(), *plate)


def test_terzaghis_parameters_are_recovered(found):
    assert [row["fitted"] for row in found.parameters] == pytest.approx([700, 4.5e-4], rel=0.03)
    assert found.final("top")["settlement_low_m"] < FINAL < found.final("top")["settlement_high_m"]
    assert (found.inseparable, found.undetermined) == ([], [])
    assert found.summary()["gauges"]["top"]["asaoka_m"] == pytest.approx(FINAL, rel=0.06)


def test_the_headline_gives_the_settlement_after_the_last_reading(found):
    residual = found.summary()["gauges"]["top"]["residual"]
    true = np.diff(terzaghi(700, 4.5e-4, np.array([500.0, 4000]))[0])[0]
    assert residual["low_m"] < true < residual["high_m"] < 1.5 * true
    assert found.answer()[0].startswith("top: residual settlement") and "90 % band" in found.answer()[0]


def test_with_a_handover_the_residual_settlement_is_that_of_a_run(layer, plate):
    found = fitted(layer(answers={"handover": 700, "residual_limit": 0.001}), *plate)
    of_run = ss.run(found.case).findings["answers"]["residual"]["gauges"]["top"]["largest_m"]
    assert found.summary()["gauges"]["top"]["residual"]["settlement_m"] == pytest.approx(of_run, rel=1e-6)
    assert "from handover on day 700" in found.answer()[0] and "is exceeded" in found.answer()[0]


def test_a_fit_can_be_sent_to_the_process_that_draws_its_report(found):
    assert found.plates[0].observation.estimates
    assert pickle.loads(pickle.dumps(found)).answer() == found.answer()


def test_early_readings_cannot_tell_stiffness_from_permeability(layer, plate, found):
    early = fitted(layer(), *plate, until=100)
    assert early.inseparable == [["soil0.E", "soil0.k"]]
    assert width(early) > 5 * width(found)
    assert early.gauges[0].later["count"] == 20


def test_an_early_estimate_beside_the_fit_is_not_of_the_first_rank(layer, plate):
    ranks = {it.code: it.rank for it in fitted(layer(), *plate, until=260).warnings}
    assert ranks["comparison-extrapolated"] == 2 and "estimate-extrapolated" not in ranks


def test_a_parameter_without_effect_keeps_its_value(layer, plate):
    idle = fitted(layer(fit={"vary": ["soil0.E", "soil0.k", "soil0.kh"]}), *plate)
    assert idle.undetermined == ["soil0.kh"]
    assert idle.parameters[2]["fitted"] == pytest.approx(3e-4, rel=0.02)
    assert idle.calibration.runs <= 40


def test_a_plate_set_late_is_noticed_and_what_it_missed_is_fitted(layer, plate):
    days, values = plate[0][3:], plate[1][3:]
    late = fitted(layer(), days, values - values[0])
    assert late.gauges[0].zero == pytest.approx(values[0], abs=0.02)
    assert late.final("top")["settlement_m"] == pytest.approx(FINAL, rel=0.05)
    assert any("--zero day-0" in warning for warning in late.warnings)


def test_a_wrong_zero_is_not_fitted_in_silence(layer, plate):
    days, values = plate[0][3:], plate[1][3:]
    wrong = fitted(layer(), days, values - values[0], zero="day-0")
    assert any("--zero first-reading" in warning for warning in wrong.warnings)


def test_a_slip_of_the_pen_is_named_and_does_no_harm(layer, plate, found):
    slipped = fitted(layer(), plate[0], np.where(plate[0] == 400, 0.15, plate[1]))
    assert slipped.final("top") == pytest.approx(found.final("top"), abs=0.003)
    assert any("day 400" in warning for warning in slipped.warnings)


def test_a_poor_fit_widens_the_band(layer, plate, found):
    poor = fitted(layer(), plate[0], plate[1] + 0.03 * np.sin(plate[0] / 40))
    assert width(poor) > 3 * width(found)
    assert any("systematically" in warning for warning in poor.warnings)


@pytest.mark.parametrize(("pressure", "said"), [(100, "as downward"), (-100, "as heave")])
def test_the_case_tells_whether_negative_readings_are_heave(files, layer, plate, pressure, said):
    case = layer()
    case = case.replace(loads=[case.loads[0].replace(pressure=[[0, pressure]])])
    found = fit(case, files(case, "day,top.settlement_m", plate[0], -plate[1])[1], jobs=1)
    assert found.final("top")["settlement_m"] == pytest.approx(FINAL * pressure / 100, rel=0.03)
    assert [said in warning for warning in found.warnings if "--positive" in warning] == [True]


def soft(modulus, pressure):
    """With fixed geometry, the analysis stops when this layer has lost half its thickness."""
    tables = {"mesh": {"cells": [1, 4]}, "fit": {"vary": ["soil0.E"]}}
    return column([(4, elastic(modulus, k=3e-3))], pressure, [2000], **tables)


def test_a_case_that_stops_as_given_is_still_fitted():
    days = np.arange(50.0, 1001, 50)
    found = fitted(soft(150, [[0, 100]]), days, terzaghi(400, 3e-3, days)[0])
    assert found.calibration.before.stopped.day < days[-1]
    assert found.parameters[0]["fitted"] == pytest.approx(400, rel=0.03)


def test_a_forecast_that_stops_keeps_what_came_before(cli, files, tmp_path):
    days = np.arange(50.0, 501, 50)
    case = soft(400, [[0, 100], [600, 100], [700, 400]])
    paths = files(case, "day,top.settlement_m", days, terzaghi(400, 3e-3, days)[0])
    ending = cli("fit", *paths, "--out", "out", "--jobs", 1, "--no-report")
    assert ending.status == 3
    assert 600 < json.loads((tmp_path / "out/summary.json").read_text())["stopped"]["day"] < 2000
    assert (tmp_path / "out/fitted.toml").exists()


def test_the_example_is_forecast_and_its_fitted_case_runs_as_it_is(cli, tmp_path):
    paths = CASES / "monitored_fill.toml", CASES / "monitored_fill_readings.csv"
    assert cli("fit", *paths, "--out", "out").status == 0
    with (tmp_path / "out/forecast.csv").open() as file:
        rows = {float(row["day"]): row for row in csv.DictReader(file)}
    low, value, high = (float(rows[7300][f"plate.settlement{edge}_m"]) for edge in ("_low", "", "_high"))
    assert rows.keys() >= {365, 730, 1825}
    assert 0.9 < low < 0.987 < high < 1.1
    assert ss.run(ss.load_case(tmp_path / "out/fitted.toml")).history["plate.settlement_m"][-1] == value
    assert json.loads((tmp_path / "out/summary.json").read_text())["runs"] <= 24
    assert "Asaoka" in (tmp_path / "out/report.html").read_text()


def test_levels_with_dates_need_day_zero_and_then_give_the_same_forecast(cli, files, layer, plate, tmp_path):
    dates = [date(2025, 1, 1) + timedelta(day) for day in plate[0]]
    paths = files(layer(), "Date,P7 level (m)", dates, 12.3 - plate[1])
    refused = cli("fit", *paths)
    assert (refused.status, "--day-zero" in refused.err, "plates.csv" in refused.err) == (2, True, True)
    assert (
        cli(
            "fit",
            *paths,
            "--day-zero",
            "2025-01-01",
            "--gauge",
            "top",
            "--out",
            "out",
            "--no-report",
            "--jobs",
            1,
        ).status
        == 0
    )
    final = json.loads((tmp_path / "out/summary.json").read_text())["gauges"]["top"]["forecast"]
    assert final["settlement_m"] == pytest.approx(FINAL, rel=0.03)


@pytest.mark.parametrize(
    ("tables", "heading", "options", "said"),
    [
        ({"fit": None}, "day,top.settlement_m", [], "site.toml: there is no [fit] table"),
        ({}, "day,tip.settlement_m", [], 'did you mean "top"'),
        ({}, "day,top.horizontal_m", [], "no settlements or pore pressures"),
        ({"time": {"end": 400, "report": []}}, "day,top.settlement_m", [], "after time.end = 400"),
        ({}, "day,top.settlement_m", ["--until", "5"], "later --until"),
        ({}, "day,top.settlement_m", ["--until", "soon"], "--until soon"),
    ],
)
def test_readings_that_do_not_suit_the_case_are_refused(
    cli, files, layer, plate, tables, heading, options, said
):
    ending = cli("fit", *files(layer(**tables), heading, *plate), *options)
    assert ending.status == 2
    assert said in ending.err


def test_a_case_without_readings_is_refused(cli):
    assert "readings" in cli("fit", CASES / "monitored_fill.toml").err


def test_the_window_opens_when_the_load_stops_changing():
    case = ss.load_case(CASES / "monitored_fill.toml")
    assert [steady_load(case, day) for day in (100, 140, 400)] == [(30, 120), (150, None), (150, None)]


def test_readings_alone_give_asaokas_estimate(cli, files, layer, plate, tmp_path):
    _, path = files(layer(), "day,settlement (mm)", plate[0], 1000 * terzaghi(700, 4.5e-4, plate[0])[0])
    assert cli("fit", path, "--since", 150, "--out", "out").status == 0
    found = json.loads((tmp_path / "out/summary.json").read_text())["gauges"]["plate"]
    assert found["asaoka_m"] == pytest.approx(FINAL, rel=0.01)
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize("rod", ["E790M", "E990M"])
def test_the_dutch_rods_need_no_case(cli, tmp_path, rod):
    assert cli("fit", public_data(f"field/{rod}.csv"), "--out", "out", "--no-report").status == 0
    found = json.loads((tmp_path / "out/summary.json").read_text())["gauges"][rod]
    assert found["last_reading"]["settlement_m"] < found["asaoka_m"] < found["hyperbolic_m"] < 2.5
