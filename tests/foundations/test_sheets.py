"""Reinforcement in `slip` and in `improve`."""

import json

import pytest

from softsettle.foundations.improve import ImproveCase, cheapest_improvement
from softsettle.foundations.slip import SlipCase, analyse_slip
from softsettle.io.writer import case_to_toml
from verification.reinforcement import BORGES

[SHEET] = BORGES["reinforcement"]


def embankment(*sheets, **tables):
    return SlipCase.model_validate(BORGES | {"reinforcement": sheets} | tables)


def test_a_mirrored_section_has_the_same_factor():
    ground = BORGES["ground"] | {"surface": [[-x, y] for x, y in BORGES["ground"]["surface"][::-1]]}
    slip = {"method": "bishop", "circle": {"centre": [-3.4655, 5.6642], "radius": 13.2761}}
    mirrored = embankment(SHEET | {"x": [-17, -1.23]}, ground=ground, slip=slip)
    expected = analyse_slip(embankment(SHEET | {"x": [1.23, 17]})).safety_factor
    assert analyse_slip(mirrored).safety_factor == pytest.approx(expected)


@pytest.mark.parametrize(
    "keys",
    [{"x": [1.23, 15]}, {"x": [17, 40]}, {"x": [-20, 0], "level": -1}, {"stiffness": 0}, {"strength": 0}],
    ids=["inside", "behind", "pushed at the toe", "no stiffness", "no strength"],
)
def test_a_sheet_that_is_not_pulled_gives_nothing(keys):
    result = analyse_slip(embankment(SHEET | keys))
    assert (result.safety_factor, result.reinforcement) == (analyse_slip(embankment()).safety_factor, [])


def test_water_over_a_sheet_lowers_its_pull_out():
    dry, wet = (
        analyse_slip(embankment(SHEET | {"x": [15, 40]}, ground=BORGES["ground"] | {"water_level": level}))
        for level in (0, 3)
    )
    assert dry.reinforcement[0]["limited_by"] == "pull-out"
    ratio = wet.reinforcement[0]["force_kN_m"] / dry.reinforcement[0]["force_kN_m"]
    assert ratio == pytest.approx((80 - 2 * 9.81) / 80)


def test_the_search_finds_the_circle_that_passes_behind_a_strong_sheet():
    case = embankment(
        SHEET | {"x": [1.23, 17], "strength": 2000},
        slip={"method": "bishop", "min_depth": 3, "left": [-30, 0]},
    )
    result = analyse_slip(case)
    behind = {"centre": [3.4655, 5.6642], "radius": (13.5345**2 + 4.6642**2) ** 0.5}
    assert (
        result.safety_factor
        <= analyse_slip(case.replace(slip={"method": "bishop", "circle": behind})).safety_factor
    )
    assert sum(sheet["force_kN_m"] for sheet in result.reinforcement) < 5


@pytest.mark.parametrize(
    ("keys", "cure"),
    [({"x": [0, 40]}, "shorten it"), ({"level": 6}, "elevation"), ({"x": [2, 50]}, "keep it within")],
)
def test_a_sheet_in_the_air_is_refused(cli, tmp_path, keys, cure):
    text = case_to_toml(embankment()).replace("reinforcement = []", "") + "\n[[reinforcement]]\n"
    (tmp_path / "a.toml").write_text(text + "".join(f"{k} = {v}\n" for k, v in (SHEET | keys).items()))
    ending = cli("slip", "a.toml")
    assert ending.status == 2
    assert "reinforcement[1]" in ending.err
    assert cure in ending.err


def test_a_sheet_may_lie_in_a_zone():
    zone = {"material": "0", "polygon": [[-20, 0], [-10, 0], [-12, 2], [-18, 2]]}
    embankment(SHEET | {"x": [-19, -11]}, zones=[zone])
    with pytest.raises(ValueError, match="outside the ground and zones"):
        embankment(SHEET | {"x": [-19, -10]}, zones=[zone])


def study(price):
    grades = [{"strength": strength, "price": price * strength} for strength in (50, 200, 400)]
    improve = {
        "target": 1.1,
        "left": 25,
        "right": 30,
        "depth": [0, 20],
        "treatment": {
            "method": "replacement",
            "material": "0",
            "slope": 1,
            "dredging_price": 1,
            "fill_price": 1,
        },
        "reinforcement": {"x": [1.23, 41.23], "level": 1, "friction": 33.7, "grades": grades},
    }
    slip = {"method": "bishop", "min_depth": 3, "left": [-30, -2]}
    return ImproveCase.model_validate(BORGES | {"reinforcement": [], "slip": slip, "improve": improve})


def test_improve_buys_the_cheapest_grade_that_serves_or_treats_the_ground(cli, tmp_path):
    (tmp_path / "a.toml").write_text(case_to_toml(study(0.01)))
    ending = cli("improve", "a.toml", "--out", "out")
    best = json.loads((tmp_path / "out" / "summary.json").read_text())["optimum"]
    assert (best["sheet_kN_m"], best["depth_m"], best["cost"]) == (200, 0, 200 * 0.01 * 40)
    assert "a sheet of 200 kN/m" in ending.out
    alone = embankment(SHEET | {"x": [1.23, 41.23]}, slip=study(0).slip)
    assert best["safety_factor"] == pytest.approx(analyse_slip(alone).safety_factor, abs=1e-3)
    dear = cheapest_improvement(study(10)).optimum.variables
    assert (dear["sheet_kN_m"], dear["depth_m"]) == (0, 20)
