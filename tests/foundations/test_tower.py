import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES

from softsettle.case.reader import read_case
from softsettle.errors import InputError
from softsettle.foundations.tower import TowerCase, check_foundation, design_tower
from softsettle.foundations.tower.foundation import Foundation
from softsettle.foundations.tower.plan import PLANS
from softsettle.foundations.tower.report import regions_figure
from softsettle.foundations.tower.sway import sway_of

EXAMPLE = (CASES / "tower.toml").read_text()
TOWER = read_case(CASES / "tower.toml", TowerCase)
RELIABLE = read_case(CASES / "tower_reliability.toml", TowerCase)
OPTIMA = {6: (9, 1.3), 8: (7, 1.1), 9: (6, 1.0), 12: (7, 0.8), 16: (5, 0.6)}


def changed(case, **tables):
    return case.replace(**{name: getattr(case, name).replace(**keys) for name, keys in tables.items()})


def optima(case):
    return {choice.piles: (choice.width_m, choice.diameter_m) for choice in design_tower(case).optima}


def layer(kind, thickness, N, deviation=1.0):
    return {"kind": kind, "thickness": thickness, "N": N, "N_deviation": deviation, "unit_weight": 17}


LAYERS = st.lists(
    st.builds(layer, st.sampled_from(["clay", "sand"]), st.floats(0.3, 9), st.integers(0, 30)),
    min_size=1,
    max_size=5,
)


def test_optima_of_each_form():
    assert optima(TOWER) == OPTIMA
    assert optima(changed(TOWER, ground={"lateral_N": "mean"})) == OPTIMA | {4: (6, 1.3), 6: (8, 1.2)}
    assert optima(changed(TOWER, design={"piles": 4, "diameter": {"from": 0.4, "to": 3, "step": 0.1}})) == {
        4: (8, 1.9)
    }
    assert optima(RELIABLE) == {
        4: (5, 1.2),
        6: (6, 0.8),
        8: (5, 0.7),
        9: (4, 0.6),
        12: (4, 0.5),
        16: (4, 0.4),
    }


def test_the_printed_design_for_twelve_piles_fails_in_sway():
    assert check_foundation(TOWER, 12, 7.0, 0.7)["sway"].demand == pytest.approx(0.01035, rel=0.002)


@pytest.mark.parametrize("piles", PLANS)
def test_plans_have_their_piles_two_diameters_apart(piles):
    plan = PLANS[piles]
    centres = np.array(plan.points()) * (plan.least_width(1.0) / 2 - 1)
    distance = np.linalg.norm(centres[:, None] - centres, axis=2)
    assert len(centres) == piles
    assert distance[distance > 0].min() == pytest.approx(2)
    assert (centres[:, 0] ** 2).sum() <= (centres[:, 1] ** 2).sum() + 1e-9


@pytest.mark.parametrize(
    ("piles", "sum_of_squares"), [(4, 36), (6, 36), (8, 54), (9, 54), (12, 76), (16, 80)]
)
def test_a_moment_loads_the_outer_piles(piles, sum_of_squares):
    plain, bent = (check_foundation(changed(TOWER, loads={"moment": M}), piles, 7.0, 0.5) for M in (0, 900))
    for name in ("pile_compression", "pile_uplift"):
        assert bent[name].demand - plain[name].demand == pytest.approx(900 * 3 / sum_of_squares)


@given(LAYERS, st.floats(0.3, 2.5))
def test_mean_N_is_that_down_to_one_over_beta(layers, diameter):
    case = changed(TOWER, ground={"layers": layers, "lateral_N": "mean"})
    sway = sway_of(Foundation(case, 4, 12.0, diameter))
    depths = np.cumsum([0, *(each["thickness"] for each in layers), 1000])
    integral = np.cumsum([0, *(each["thickness"] * each["N"] for each in layers), 1000 * 50])
    assert np.interp(1 / sway.beta_per_m, depths, integral) * sway.beta_per_m == pytest.approx(sway.N)


@given(LAYERS)
def test_dividing_layers_changes_no_deterministic_check(layers):
    halves = [each | {"thickness": each["thickness"] / 2} for each in layers for _ in range(2)]
    whole, divided = (
        check_foundation(changed(TOWER, ground={"layers": each, "lateral_N": "mean"}), 9, 7.0, 0.9)
        for each in (layers, halves)
    )
    assert [c.margin for c in divided.values()] == pytest.approx([c.margin for c in whole.values()])


@settings(max_examples=15)
@given(LAYERS, st.floats(100, 3000), st.floats(1, 2))
def test_more_shear_never_costs_less(layers, shear, factor):
    case = changed(TOWER, ground={"layers": layers, "lateral_N": "mean"}, design={"piles": [6, 12]})
    light, heavy = (design_tower(changed(case, loads={"shear": Q})).choices for Q in (shear, factor * shear))
    for less, more in zip(light, heavy, strict=True):
        assert not more.feasible or (less.feasible and less.cost <= more.cost)


def test_deviations_match_finite_differences():
    layers = [layer("clay", 1.5, 2, 0.7), layer("sand", 1.0, 9, 3), layer("clay", 9, 4, 1.2)]
    # With perfect correlation inside each layer, its mean scatters as much as a single test.
    case = changed(
        RELIABLE,
        ground={"layers": layers, "lateral_N": "mean", "tip_N_deviation": 8},
        reliability={"correlation_length": 1e6},
    )

    def margins(**ground):
        return np.array(
            [c.margin for c in check_foundation(changed(case, ground=ground), 9, 7.0, 0.9).values()]
        )

    step = 1e-6
    stepped = [margins(tip_N=50 + 8 * step)]
    for i, each in enumerate(layers):
        raised = each | {"N": each["N"] + step * each["N_deviation"]}
        stepped.append(margins(layers=[*layers[:i], raised, *layers[i + 1 :]]))
    expected = np.linalg.norm(np.array(stepped) - margins(), axis=0) / step
    assert [c.deviation for c in check_foundation(case, 9, 7.0, 0.9).values()] == pytest.approx(
        expected, rel=1e-4
    )


def test_feasible_means_that_every_index_is_reached():
    designs = [design for design in design_tower(RELIABLE).designs if not design.failure]
    assert {design.feasible for design in designs} == {True, False}
    for design in designs:
        least = min(design.responses[f"{name}_index"] for name in ("pile_compression", "pile_uplift", "sway"))
        assert design.feasible == (least >= 3)


def test_the_block_is_warned_of_or_required():
    case = changed(RELIABLE, loads={"uplift": 6500, "shear": 100}, design={"piles": 16})
    lenient, strict = design_tower(case), design_tower(changed(case, reliability={"check_block": True}))
    assert lenient.optimum.checks["block_uplift"].index < 3 <= strict.optimum.checks["block_uplift"].index
    assert "as a block" in " ".join(lenient.warnings)
    assert "as a block" not in " ".join(strict.warnings)


@pytest.mark.parametrize(
    ("changes", "feasible", "governing"),
    [
        ({}, True, "sway"),
        ({"loads": {"compression": 25_000, "shear": 0}}, True, "pile_compression"),
        ({"loads": {"uplift": 0, "shear": 0, "compression": 0}}, True, "layout"),
        ({"design": {"width": [9, 10], "diameter": [1.1, 1.2]}}, True, "range"),
        ({"loads": {"uplift": 1e5}}, False, "block_uplift"),
        ({"design": {"width": [2.0]}}, False, "layout"),
    ],
)
def test_names_what_governs(changes, feasible, governing):
    (choice,) = design_tower(changed(changed(TOWER, design={"piles": 9}), **changes)).choices
    assert (choice.feasible, choice.governing) == (feasible, governing)


def test_ground_without_friction_fails_in_uplift_unless_weight_holds_it():
    case = changed(TOWER, ground={"layers": [layer("clay", 9, 0)], "lateral_N": "mean"})
    assert check_foundation(case, 4, 5.0, 1.0)["block_uplift"].utilisation == math.inf
    assert check_foundation(case, 4, 12.0, 1.0)["block_uplift"].utilisation == 0


def test_one_foundation_must_have_room():
    with pytest.raises(InputError, match="at least 6 diameters"):
        check_foundation(TOWER, 9, 5.0, 1.0)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (TOWER, {}, "With 6, 8, 9 or 12 piles, the piles are shorter"),
        (TOWER, {"loads": {"uplift": 7000}}, "fixed heads"),
        (TOWER, {"ground": {"tip_N": 25}}, "a value of 50 or more"),
        (
            TOWER,
            {"ground": {"layers": [layer("sand", 0.5, 15), layer("clay", 14, 2)]}},
            "the sway is understated",
        ),
        (TOWER, {"ground": {"layers": [layer("clay", 14, 20)]}}, "392 kPa"),
        (TOWER, {"concrete": {"unit_weight": 2.4}}, "lighter than water"),
        (TOWER, {"concrete": {"E": 21_000}}, "too low for concrete"),
        (RELIABLE, {}, "smallest diameter tried"),
        (RELIABLE, {"design": {"limits": {"sway": 0.03, "safety_factor": 3}}}, "not applied"),
        (RELIABLE, {"ground": {"layers": [layer("sand", 1, 10)] * 14}}, "overstates the index"),
        (RELIABLE, {"ground": {"layers": [layer("sand", 14, 10, 0)]}}, "no margin of safety"),
    ],
)
def test_warns_outside_the_range_of_the_method(case, changes, words):
    assert words in " ".join(design_tower(changed(case, **changes)).warnings)


def test_command_writes_the_summary_designs_and_report(cli):
    ending = cli("tower", CASES / "tower.toml", "--out", "out")
    assert ending.status == 0
    assert "4 piles: no feasible design: sway governs" in ending.out
    summary = json.loads(Path("out/summary.json").read_text())
    assert {each["piles"]: (each["width_m"], each["diameter_m"]) for each in summary["optima"]} == OPTIMA
    with Path("out/designs.csv").open() as file:
        designs = list(csv.DictReader(file))
    assert len(designs) == 6 * 11 * 12
    assert (
        min(float(row["cost"]) for row in designs if row["feasible"] == "true") == summary["optimum"]["cost"]
    )
    assert Path("out/report.html").read_text().count("<img") == 2


@pytest.mark.parametrize(
    ("old", "new", "check"),
    [
        ("sway = 0.01", "sway = 1e-4", "sway"),
        ("to = 12.0", "to = 2.0", "sway"),
        ("from = 0.4, to = 1.5", "from = 4, to = 4", "layout"),
    ],
)
def test_no_feasible_design_is_an_answer(cli, old, new, check):
    Path("case.toml").write_text(EXAMPLE.replace(old, new).replace("[4, 6, 8, 9, 12, 16]", "[4, 9]"))
    ending = cli("tower", "case.toml")
    assert ending.status == 0
    assert f"No feasible design: the {check} check governs." in ending.out.splitlines()
    summary = json.loads(Path("case-results/summary.json").read_text())
    assert (summary["optima"], summary["optimum"], len(summary["infeasible"])) == ([], None, 2)


def test_the_drawn_region_holds_the_feasible_designs_and_no_others():
    study = design_tower(changed(RELIABLE, design={"piles": 4, "width": {"from": 2.1, "to": 12, "step": 1}}))
    region = regions_figure(study).axes[0].collections[1].get_paths()[0]
    clear = [design for design in study.designs if abs(design.utilisation - 1) > 0.02]
    inside = region.contains_points([(d.variables["width_m"], d.variables["diameter_m"]) for d in clear])
    assert inside.any()
    assert inside.tolist() == [design.feasible for design in clear]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("to = 12.0", "to = 1.0", "empty"),
        ("[4, 6, 8, 9, 12, 16]", "[4, 7]", "no plan for 7 piles"),
        ("[4, 6, 8, 9, 12, 16]", "[]", "design.piles"),
        ("from = 0.4", "from = 0", "design.diameter"),
        ("step = 1.0", "step = 0.002", "use longer steps"),
        ("N = 1.0", "N = 0", 'lateral_N = "mean"'),
        ("safety_factor = 3.0, ", "", "safety_factor"),
        ("uplift = 4903.3", "uplift = -4903.3", "loads.uplift"),
        (
            "[concrete]",
            "[reliability]\nindex = 3\ncorrelation_length = 1\n[concrete]",
            "layers[1].N_deviation",
        ),
    ],
)
def test_bad_input_exits_2_with_the_cause(cli, old, new, words):
    Path("case.toml").write_text(EXAMPLE.replace(old, new))
    ending = cli("tower", "case.toml")
    assert ending.status == 2
    assert "case.toml" in ending.err
    assert words in ending.err
