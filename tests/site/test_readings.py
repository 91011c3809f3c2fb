from datetime import datetime

import numpy as np
import pytest
from support import public_data

from softsettle.errors import InputError
from softsettle.site.readings import read_readings


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "plates.csv").write_text(text)
        return read_readings(tmp_path / "plates.csv", **options)

    return from_text


def listed(readings):
    return {one.column: (one.days.tolist(), one.values.round(9).tolist()) for one in readings.series}


def test_history_columns_with_gaps_a_late_start_and_a_heaving_toe(read):
    readings = read(
        "day,low.settlement_m,toe.settlement_m,toe.horizontal_m,u 1.excess_pressure_kPa,beam.sag_m\n"
        "20,0.5,-0.04,0.1,n/a,0\n0,,0,0,0,0\n10,0.3,-0.02,,35,0\n"
    )
    assert listed(readings) == {
        "low.settlement_m": ([10, 20], [0.3, 0.5]),
        "toe.settlement_m": ([0, 10, 20], [0, -0.02, -0.04]),
        "toe.horizontal_m": ([0, 20], [0, 0.1]),
        "u 1.excess_pressure_kPa": ([0, 10], [0, 35]),
    }
    assert "beam.sag_m" in readings.warnings[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Days;Settlement P1 (mm)\n0;0\n14;-120\n", {}),
        ("Days,P1 settlement\n0,0\n14,12\n", {"length_unit": "cm"}),
        ("ID,Day,P1 cumulative settlement (m),Ground level (m)\n1,0,0,1\n2,14,0.12,3\n", {}),
        ("Site A\nP1,3/4/2025,0,0,-2,0,0,0,0,5,5\nP1,3/18/2025,5,2,-2.12,1,0.12,1,0,5,5\n", {}),
        ("Time (weeks),P1 (mm)\n0,0\n2,120\n", {}),
        ("Date,P1 level (m NAP),Water level (m)\n2025-03-04,-2.0,1\n2025-03-18,-2.12,1\n", {}),
        ("Plate,Date,Settlement (m)\nP1,4 Mar 2025,0\nP1,18 Mar 2025,0.12\n", {}),
        ("Date,Time,P1.settlement_m\n2025-03-04,09:00,0\n2025-03-18,09:00,0.12\n", {}),
    ],
)
def test_other_layouts_give_the_same_series(read, text, options):
    assert listed(read(text, **options)) == {"P1.settlement_m": ([0, 14], [0, 0.12])}


def test_day_zero_and_the_zero_of_levels_are_reported(read):
    text = "date,P1 level (m)\n2025-03-04,2.0\n2025-03-18,1.9\n"
    assert read(text).day_zero_assumed
    readings = read(text, day_zero=datetime(2025, 3, 1))
    assert not readings.day_zero_assumed
    assert readings.series[0].days.tolist() == [3, 17]
    assert readings.series[0].from_first_reading


@pytest.mark.parametrize(("heading", "gauge"), [("settlement_plate",) * 2, ("P1_",) * 2, ("'-5 m", "-5 m")])
def test_a_history_is_read_whatever_its_gauges_are_called(read, heading, gauge):
    measured = ["settlement_m", "horizontal_m", "excess_pressure_kPa"]
    derived = ["consolidation_by_pressure", "consolidation_by_settlement", "settlement_low_m"]
    headings = ",".join(f"{heading}.{name}" for name in measured + derived)
    readings = read(f"day,{headings},safety_factor\n5,1,2,3,0.5,0.6,0.9,\n")
    assert listed(readings) == {f"{gauge}.{name}": ([5], [i]) for i, name in enumerate(measured, 1)}


def test_in_a_history_down_is_positive_though_the_toe_heaves_more(read):
    readings = read("day,crest.settlement_m,toe.settlement_m\n5,0.1,-0.12")
    assert ([one.values[0] for one in readings.series], readings.warnings) == ([0.1, -0.12], ())


def test_a_guessed_sign_is_reported_and_can_be_overruled(read):
    text = "day,toe.settlement_m\n0,0\n5,-0.1\n"
    assert "--positive down" in read(text).warnings[0]
    assert read(text, positive="down").series[0].values[-1] == -0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,settlement\n0,0\n5,12", "--length-unit"),
        ("day,settlement_m\n0,0\n5,120", "line 3.*check the unit"),
        ("day,settlement_m\n0,0\n,0.1", "line 3.*no day"),
        ("day,A settlement (m),B settlement (m)\n5,0.1,-0.1", "--positive"),
        ("day,A level (m)\n0,1\n5,0.9\n9,2.8", "line 4.*lengthened"),
        ("day,A (m)\n0,-2.0\n5,-2.1", "levels or settlements"),
        ("day,A.settlement_m,a settlement (mm)\n0,0,0", "two columns"),
        ("day,temperature\n0,100", "no readings"),
        ("n,settlement_m\n0,0", "no column gives the time"),
    ],
)
def test_doubtful_readings_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_public_plate_and_rod():
    (plate,) = read_readings(public_data("field/tutorial3_plate.csv")).series
    assert (plate.gauge, len(plate.days), plate.days[-1], plate.values[-1]) == ("", 43, 877, 3.413)
    (rod,) = read_readings(public_data("field/E790M.csv")).series
    assert (rod.gauge, len(rod.days), rod.days[-1], rod.values[-1]) == ("E790M", 47, 391, 1.747)
    assert np.diff(rod.values).max() < 0.2, "lengthening the rod must not show"
