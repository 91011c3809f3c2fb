"""Parameters, safety factors and stops as a client reads them."""

import pytest

import softsettle as ss
from softsettle.case.parameter_words import parameter_amount, parameter_label
from softsettle.case.parameters import VARIABLE_KEYS
from softsettle.errors import IN_THE_CASE
from softsettle.report.run import write_run_report
from softsettle.wording.amounts import factor_text, price_text, unit_text
from softsettle.wording.days import day_text

CASE = """
format = 1
[ground]
x = [0, 1]
surface = 0
water_level = 0
base = "drained"
layers = [{ material = "clay", bottom = -2 }]
[materials]
clay = { model = "elastic", unit_weight = 16, E = 50, nu = 0.3, k = "1e-7 m/s" }
[[loads]]
x = [0, 1]
pressure = [[0, 0], [10, 60]]
[mesh]
cells = [1, 4]
[analysis]
geometry = "fixed"
[time]
end = 10000
"""


@pytest.fixture
def case(tmp_path):
    (path := tmp_path / "case.toml").write_text(CASE)
    return ss.load_case(path)


def test_every_parameter_that_can_vary_has_words_of_its_own():
    assert len({key.meaning for key in VARIABLE_KEYS.values()}) == len(VARIABLE_KEYS)


def test_a_parameter_is_given_in_the_unit_in_which_it_was_typed(case):
    assert parameter_label("clay.k", case) == "Permeability of clay"
    assert parameter_amount("clay.k", 2e-7 * 86400, case) == "2.00e-07 m/s"
    assert parameter_amount("clay.E", 1234.0, case) == "1,230 kPa"


@pytest.mark.parametrize(
    ("factor", "target", "text"),
    [(1.436, 1, "1.44"), (0.996, 1.3, "0.99"), (1.298, 1.3, "1.29"), (1.302, 1.3, "1.30")],
)
def test_a_safety_factor_is_never_rounded_up_to_safety(factor, target, text):
    assert factor_text(factor, target) == text


def test_the_keys_that_cure_a_stop_stand_only_in_the_appendix(case, tmp_path):
    with pytest.raises(ss.AnalysisStopped, match=IN_THE_CASE) as stop:
        ss.run(case)
    write_run_report(stop.value.result, tmp_path / "report.html")
    body, _, appendix = (tmp_path / "report.html").read_text("utf-8").partition("How to avoid the stop")
    assert "over half its depth" in body and "[analysis]" not in body and "[analysis]" in appendix


@pytest.mark.parametrize(
    ("text", "value", "shown"),
    [
        (day_text, 0.9139, "0.91"),
        (day_text, 99.62, "100"),
        (day_text, 182.5, "182.5"),
        (price_text, 0.5, "0.50"),
        (price_text, 0.125, "0.125"),
        (price_text, 2.5e10, "25,000,000,000"),
        (unit_text, "kgf/cm^2", "kgf/cm²"),
        (unit_text, "m3/yr", "m³/yr"),
        (unit_text, "kN*m", "kN m"),
        (factor_text, 543.12, "543"),
    ],
)
def test_days_prices_units_and_factors_read_plainly(text, value, shown):
    assert text(value) == shown
