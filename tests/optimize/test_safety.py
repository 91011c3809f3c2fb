"""A study holds every design to a factor against bearing failure and against slip."""

import math
import subprocess
import sys

import numpy as np
import pytest
from support import TEST_CASES

import softsettle as ss
from softsettle.errors import InputError

PRESSURE = 20.0


@pytest.fixture(scope="module")
def on_clay(shed):
    """A weightless strip on deep ground of one undrained strength, which it is given."""

    def case(strength, stability=(), limits=(), **tables):
        return shed.replace(
            ground=shed.ground.replace(layers=[{"material": "clay", "bottom": -20}]),
            materials={"clay": shed.materials["clay"].replace(E=2e4)},
            building=shed.building.replace(piles=None, beam=shed.building.beam.replace(unit_weight=0)),
            design=shed.design.replace(
                beam_depth=1.2, pile_length=0, limits={"settlement": 1, **dict(limits)}, life=950
            ),
            stability={"strength": {"clay": {"c": strength}}, **dict(stability)},
            **{"loads": []} | tables,
        )

    return case


def test_the_slip_factor_is_that_of_prandtl(on_clay):
    """A strip bears 2 + pi times the undrained strength."""
    study = ss.design(on_clay(10), jobs=1)
    assert study.optimum["safety_factor"] == pytest.approx((2 + math.pi) * 10 / PRESSURE, rel=0.02)


def test_with_no_limit_given_bearing_is_held_to_2_and_that_is_said(on_clay):
    study = ss.design(on_clay(6), jobs=1)
    (row,) = study.designs
    assert row["bearing_factor"] == pytest.approx((2 + math.pi) * 6 / PRESSURE, rel=0.1)
    assert (study.optimum, row["governing"]) == (None, "bearing_factor")
    assert study.summary()["limits"] == {"settlement_m": 1, "bearing_factor": 2, "safety_factor": 1.3}
    assert study.summary()["assumed_limits"] == ["bearing_factor", "safety_factor"]
    assert any(line.startswith("Limits assumed: a bearing factor of at least 2") for line in study.answer())

    given = study.rerank(limits={"bearing_factor": 1.2, "safety_factor": 1.2})
    assert given.optimum and not any("assumed" in line for line in given.answer())
    assert given.rerank(limits={"safety_factor": 1.8}).designs[0]["governing"] == "safety_factor"


def test_a_new_target_reranks_with_no_analysis(on_clay, tmp_path):
    assert ss.design(on_clay(10), folder=tmp_path, jobs=1).optimum
    strict = ss.design(on_clay(10, {"target": 3}), folder=tmp_path, jobs=1)
    assert (strict.analysed, strict.optimum, strict.designs[0]["governing"]) == (0, None, "safety_factor")


def test_a_slip_before_the_building_rules_out_every_design(on_clay):
    stockpile = [{"x": [25, 40], "pressure": [[0, 0], [10, 48], [20, 48], [30, 0]]}]
    study = ss.design(on_clay(10, loads=stockpile), jobs=1)
    (row,) = study.designs
    assert row["safety_factor"] == pytest.approx((2 + np.pi) * 10 / 48, rel=0.02)  # Prandtl (1920)
    assert row["safety_factor"] == pytest.approx(
        np.nanmin(ss.run(study.case_of(row)).history["safety_factor"])
    )
    assert study.optimum is None
    assert any("on day 10, before the building" in line for line in study.answer())

    unchecked = ss.design(on_clay(10, {"enabled": False}, loads=stockpile), jobs=1)
    assert unchecked.optimum["safety_factor"] is None
    assert "Slip is not checked, because stability.enabled is false" in unchecked.summary()["note"]


def test_a_limit_on_slip_that_cannot_be_judged_is_refused(on_clay):
    off = on_clay(10, {"enabled": False}, {"safety_factor": 1.5})
    for case, cause in ((off, "enabled is false"), (off.replace(stability=None), "no strength")):
        with pytest.raises(InputError, match=f"safety_factor = 1.5: .*{cause}"):
            ss.design(case, jobs=1)


def test_the_rehearsal_compiles_the_very_kernels_of_a_real_search():
    script = """
import sys
import softsettle as ss
from softsettle.slip import kernels, polylines, rehearsal, spencer

def versions():
    return [len(it.signatures) for it in (kernels.descend, spencer.solve, polylines.descend)]

rehearsal.rehearse()
before = versions()
case = ss.load_case(sys.argv[1]).replace(stability={"strength": {"clay": {"c": 10}}})
assert ss.run(case).findings["stability"]["lowest"]["safety_factor"] < 100
assert before == versions() == [1, 1, 1]
"""
    subprocess.run([sys.executable, "-c", script, TEST_CASES / "small_study.toml"], check=True)
