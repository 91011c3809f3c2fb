import csv
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import lognorm, norm
from support import CASES

from softsettle.case.reader import read_case
from softsettle.errors import InputError
from softsettle.foundations.bridge import findings
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.coupled import foot_movements
from softsettle.foundations.bridge.pier import Portal
from softsettle.foundations.bridge.piles import pile_of
from softsettle.foundations.bridge.risk import RiskModel, assess
from softsettle.foundations.bridge.samples import Samples, draw
from softsettle.foundations.bridge.study import design_bridge
from softsettle.foundations.bridge.uncoupled import fixed_head_sway, safety_factor, uncoupled_design

FLANGES, DIAMETERS = '{ from = "18 mm", to = "36 mm", step = "2 mm" }', "{ from = 0.3, to = 1.0, step = 0.1 }"
EXAMPLE = read_case(CASES / "bridge.toml", BridgeCase)
FIXED = {"mean": 1.0, "cov": 0.0}


def example(**tables):
    """The example on a small grid with few samples, and with some keys of some tables changed."""
    small = {
        "design": {"flange_thickness": [0.02, 0.025, 0.03], "pile_diameter": [0.3, 0.6, 0.9]},
        "uncertainty": {"samples": 1024},
    }
    changes = {name: small.get(name, {}) | tables.get(name, {}) for name in small | tables}
    return EXAMPLE.replace(**{name: getattr(EXAMPLE, name).replace(**keys) for name, keys in changes.items()})


def write_example(folder, *edits):
    text = (CASES / "bridge.toml").read_text(encoding="utf-8").replace("65536", "1024")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "pier.toml").write_text(text, encoding="utf-8")
    return "pier.toml"


@given(st.integers(0, 10_000), st.floats(0.25, 1.2))
def test_each_foot_is_held_by_the_sum_of_its_piles(seed, diameter):
    plan = [[-1, 0], [2, 0], [2, 3], [5, 0]]
    case = example(piles={"plan": plan}, loads={"points": [[3, 3000], [12, 1500]], "horizontal": 400})
    portal, pile = Portal(case, 0.025), pile_of(case, diameter)
    factors = np.random.default_rng(seed).uniform(0.6, 1.5, (3, 1, 2))
    samples = Samples(np.array([0.9]), *factors)
    feet, settled = foot_movements(case, portal, pile, samples)
    held = []
    for foot, (u, v, turn) in enumerate(feet.reshape(2, 3)):
        modulus = 0.91 * pile.subgrade_modulus * (max(abs(u), 1e-4) / 0.01) ** -0.5
        beta = samples.lateral[0, foot] * (modulus * diameter / (4 * pile.bending)) ** 0.25
        shear, moment = (
            4 * pile.bending * np.array([[4 * beta**3, 2 * beta**2], [2 * beta**2, 2 * beta]]) @ [u, turn]
        )
        x = (2 * foot - 1) * diameter * np.array(plan)[:, 0]
        lift, most = v + turn * x, samples.axial[0, foot] * pile.axial_spring * 0.015 / 0.632
        pull = most * np.sign(lift) * (1 - np.exp(-abs(lift) / 0.015))
        held += [-shear, -pull.sum(), -moment - pull @ x]
    assert settled.all()
    assert held == pytest.approx(portal.reactions(samples.load, feet)[0], abs=0.5)
    assert (held[0] + held[3], held[1] + held[4]) == pytest.approx((-0.9 * 400, 0.9 * 4500), abs=0.5)


def test_factors_have_the_stated_moments_and_correlation():
    samples = draw(example(uncertainty={"samples": 2**14}))
    drawn = [samples.axial, samples.lateral, samples.capacity, (samples.load - 0.7) / 0.3]
    assert [factor.mean() for factor in drawn] == pytest.approx([1.028, 1.08, 1.0, 0.85], rel=2e-3)
    assert [f.std() / f.mean() for f in drawn] == pytest.approx([0.436, 0.258, 0.3, 0.15], rel=1e-2)
    logs = np.log([samples.axial[:, 0], samples.capacity[:, 0], samples.axial[:, 1], samples.lateral[:, 0]])
    assert np.corrcoef(logs)[0, 1:] == pytest.approx([0.486, 0, 0], abs=0.01)


def test_like_footings_never_need_jacking():
    found = assess(example(uncertainty={"axial": FIXED, "lateral": FIXED}), 0.02, 0.3)
    assert found.probabilities["L2"].value == 0


def test_failure_by_capacity_alone_has_its_closed_form():
    case = example(
        uncertainty={"axial": FIXED, "lateral": FIXED, "samples": 2**14},
        loads={"live": {"share": 0}},
        ground={
            "tip_resistance": 0,
            "layers": [{"kind": "sand", "thickness": 33, "N": 20, "skin_friction": 15}],
        },
    )
    needed = 300 * 9.80665 / (5 * 15 * np.pi * 0.5 * 33)
    one_fails = lognorm(np.log(1.09) ** 0.5, scale=1.09**-0.5).cdf(needed)
    assert assess(case, 0.025, 0.5).probabilities["L3"].value == pytest.approx(
        1 - (1 - one_fails) ** 2, abs=2e-3
    )


def test_an_overloaded_foundation_fails_in_every_sample_and_is_priced_so():
    case = example(ground={"layers": [{"kind": "clay", "thickness": 40, "N": 0.1}]})
    found, stress = assess(case, 0.02, 0.3), Portal(case, 0.02).rigid_stress
    strength = lognorm(np.log1p(0.156**2) ** 0.5, scale=353e3 / (1 + 0.156**2) ** 0.5)
    yields, _ = quad(lambda z: strength.cdf(stress * (0.7 + 0.255 * (1 + 0.15 * z))) * norm.pdf(z), -7, 7)
    assert found.probabilities["L3"].value == 1
    assert found.expected_cost.value - found.costs["pier"] - found.costs["piles"] == pytest.approx(
        10_000 + 4.06e6 * yields, rel=1e-3
    )


def test_a_seed_repeats_and_seeds_scatter_no_more_than_the_standard_error():
    found = [assess(example(uncertainty={"seed": seed}), 0.024, 0.4) for seed in [0, *range(20)]]
    probabilities = [one.probabilities["L2"] for one in found[1:]]
    assert found[0] == found[1]
    assert (
        0.2
        < np.std([probability.value for probability in probabilities]) / probabilities[0].standard_error
        < 1
    )


def test_splitting_the_layers_changes_no_pile():
    halves = [
        layer.replace(thickness=layer.thickness / 5) for layer in EXAMPLE.ground.layers for _ in range(5)
    ]
    assert vars(pile_of(example(ground={"layers": halves}), 0.8)) == pytest.approx(
        vars(pile_of(EXAMPLE, 0.8))
    )


@pytest.mark.parametrize(("rules", "governs"), [({}, 0), ({"safety_factor": 8}, 1)])
def test_the_uncoupled_design_just_meets_its_rules(rules, governs):
    case = example(design={"flange_thickness": [0.01, 0.03], "apart": rules})
    flange, diameter = uncoupled_design(case)
    parts = case, Portal(case, flange), pile_of(case, diameter)
    used = fixed_head_sway(*parts) / 0.01, case.design.apart.safety_factor / safety_factor(*parts)
    assert parts[1].rigid_stress == pytest.approx(case.pier.allowable_stress, rel=1e-4)
    assert max(used) == used[governs] == pytest.approx(1, rel=1e-4)


def test_the_derived_loss_makes_the_codes_pier_the_optimum_on_rigid_ground():
    rock = {"mean": 1e6, "cov": 0}
    case = example(
        design={"losses": {"foundation_failure": 0, "jacking": 0}, "flange_thickness": [0.012, 0.02, 0.028]},
        uncertainty={"axial": rock, "lateral": rock},
    )
    study = design_bridge(case)
    assert study.optimum.rigid_stress == pytest.approx(case.pier.allowable_stress, rel=0.01)


def test_a_thicker_flange_wants_smaller_piles():
    best = [
        design_bridge(example(design=design, uncertainty={"samples": 4096})).optimum
        for design in ({"flange_thickness": t, "require_code_check": False} for t in (0.02, 0.025, 0.03))
    ]
    thin, middle, thick = (design.pile_diameter for design in best)
    assert [thin, middle, thick] == pytest.approx([0.77, 0.44, 0.42], abs=0.06)
    assert thin > middle > thick


def test_the_optimum_within_the_code_is_as_cheap_as_a_fine_grids():
    case = example()
    study, model = design_bridge(case), RiskModel(case)
    fine = [model.assess(t, d) for t in np.linspace(0.024, 0.027, 16) for d in np.linspace(0.4, 0.6, 11)]
    assert study.meets_code(study.optimum)
    assert study.optimum.expected_cost.value < 1.003 * min(
        design.expected_cost.value for design in fine if study.meets_code(design)
    )


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"design": {"pile_diameter": [0.8, 0.9]}}, "Widen design.pile_diameter"),
        ({"design": {"pile_diameter": 1.0}, "piles": {"length": 8}}, "3/β"),
        ({"piles": {"length": 25}}, "tip formula"),
        ({"piles": {"E": 205_000}}, "unlike steel"),
        (
            {
                "loads": {"points": [[1, 3000], [19, 3000]], "horizontal": 2500},
                "design": {"require_code_check": False, "failure_probability": 0.5},
            },
            "additive rule",
        ),
        (
            {"ground": {"layers": [{"kind": "sand", "thickness": 0.5, "N": 20}, *EXAMPLE.ground.layers]}},
            "lateral_N",
        ),
    ],
)
def test_doubtful_studies_are_warned_of(tables, warning):
    assert warning in " ".join(findings.warnings_of(design_bridge(example(**tables))))


def test_a_single_design_of_impossible_size_is_refused():
    with pytest.raises(InputError, match="flange_thickness: 25 m"):
        assess(EXAMPLE, 25, 0.6)


def test_the_command_writes_summary_table_and_page(cli, tmp_path):
    ended = cli("bridge", write_example(tmp_path, ("Steel portal", "<script>")), "--out", "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))
    designs = list(csv.DictReader((tmp_path / "out/designs.csv").read_text(encoding="utf-8").splitlines()))
    best, page = summary["optimum"], (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert ended.status == 0
    assert f"{best['pile_diameter_m']:.3f} m" in ended.out
    assert len(designs) == 80
    assert best["expected_cost"] == pytest.approx(sum(best["costs"].values()))
    assert best["expected_cost"] <= min(
        float(one["expected_cost"]) for one in designs if one["meets_code"].lower() == "true"
    )
    assert sum(best["probabilities"][name]["value"] for name in ("L1", "L2", "L3")) == pytest.approx(1)
    assert summary["saving"] == pytest.approx(summary["apart"]["expected_cost"] - best["expected_cost"])
    assert page.count("data:image") >= 3
    assert "&lt;script&gt; pier" in page and "Not checked: buckling" in page
    assert best["code_stress_kPa"] <= summary["allowable_stress_kPa"] and "NOT MET" not in ended.out


def test_a_cheap_loss_does_not_buy_a_foundation_that_is_likely_to_fail():
    cheap = {"losses": {"foundation_failure": 100, "jacking": 10}, "flange_thickness": 0.03}
    safe, free = (
        design_bridge(example(design=cheap | keys, uncertainty={"samples": 4096}))
        for keys in ({}, {"failure_probability": 0.5})
    )
    assert safe.optimum.probabilities["L3"].value <= 0.001 < 0.005 < free.optimum.probabilities["L3"].value
    few = design_bridge(example(design=cheap, uncertainty={"samples": 1024}))
    codes = [[warning.code for warning in findings.warnings_of(study)] for study in (safe, few)]
    assert "too-few-samples" not in codes[0] and "too-few-samples" in codes[1]


def test_an_optimum_over_the_allowable_stress_must_be_asked_for_and_is_warned_of():
    safe, free = (design_bridge(example(design=keys)) for keys in ({}, {"require_code_check": False}))
    assert safe.optimum.code_stress <= EXAMPLE.pier.allowable_stress < free.optimum.code_stress
    assert free.optimum.expected_cost.value < safe.optimum.expected_cost.value
    assert "code-check-missed" in [warning.code for warning in findings.warnings_of(free)]


@pytest.mark.parametrize(
    ("flanges", "diameters", "governing", "nearest"),
    [
        ("[0.01, 0.012]\nfailure_probability = 0.01", "0.5", "code_stress_kPa", "flange 12.0 mm"),
        ("0.02", "[0.2, 0.25]", "failure_probability", "diameter 0.250 m"),
    ],
)
def test_no_feasible_design_is_an_answer(cli, tmp_path, flanges, diameters, governing, nearest):
    ended = cli("bridge", write_example(tmp_path, (FLANGES, flanges), (DIAMETERS, diameters)), "--out", "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))
    assert ended.status == 0
    assert "No design is feasible" in ended.out
    assert nearest in ended.out
    assert (summary["optimum"], summary["governing"]) == (None, governing)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ([("[[0, 0], ", "[[0, 0], [0.5, 0], ")], "piles 1 and 2 overlap"),
        ([("to = 1.0", "to = 0.2")], "the range is empty"),
        ([("to = 1.0", "to = 5.0")], "footings' piles overlap"),
        ([(FLANGES, "[20, 30]")], "plain numbers are metres"),
        ([("length = 33.0", "length = 45.0")], "end at 40 m"),
        ([("[15.0, ", "[25.0, ")], "off the beam"),
        ([("N = 5 ", "N = 0 ")], "lateral_N"),
        ([("step = 0.1", "step = 0.001")], "longer steps"),
        ([("jacking =", "jaking =")], "jaking"),
        ([(", pier_yield = 4060000", ""), ('"200 tf"', "1")], "cannot be derived"),
    ],
)
def test_bad_input_exits_2_with_the_cause(cli, tmp_path, edits, cause):
    ended = cli("bridge", write_example(tmp_path, *edits))
    assert ended.status == 2
    assert "pier.toml" in ended.err
    assert cause in ended.err


def test_the_code_check_sees_the_corners_of_a_pier_in_wind():
    """A separate calculation of this frame on its springs, with every factor at 1, gives 279.9 MPa."""
    sand = [{"kind": "sand", "thickness": 12, "N": 15}, {"kind": "sand", "thickness": 20, "N": 45}]
    plan = [[0, y] for y in (-4.5, -1.5, 1.5, 4.5)]
    tables = {
        "pier": {"height": 14, "span": 9, "side": 1.3, "web": 0.014, "E": 2.1e8},
        "loads": {"points": [[1, 2500], [8, 2500]], "horizontal": 1100},
        "ground": {"layers": sand},
        "piles": {"length": 22, "wall": 0.014, "E": 2.1e8, "plan": plan},
    }
    nominal = assess(example(**tables, uncertainty={"axial": FIXED, "lateral": FIXED}), 0.015625, 0.4)
    assert nominal.code_stress == pytest.approx(279.9e3, rel=1e-3)
    assert nominal.rigid_stress + nominal.added_stress < 210e3
    assert assess(example(**tables), 0.015625, 0.4).code_stress > nominal.code_stress


@given(st.floats(0.05, 6), st.floats(0.5, 40), st.floats(0.3, 1.2))
def test_the_lateral_springs_take_the_mean_n_down_to_one_over_beta(thickness, top, diameter):
    layers = [{"kind": "clay", "thickness": thickness, "N": top}, *EXAMPLE.ground.layers]
    pile = pile_of(example(ground={"layers": layers}), diameter)
    share = min(thickness * pile.beta, 1)
    mean = share * top + (1 - share) * 5
    assert pile.subgrade_modulus == pytest.approx(1736.6 * mean * diameter**-0.75, rel=1e-4)


def test_the_cheapest_within_the_code_keeps_the_limit_on_failure():
    design = {"pile_diameter": [0.3, 0.6], "prices": {"pier": 50, "piles": 100}}
    free, limited = (
        design_bridge(example(design=design | {"failure_probability": most})).cheapest_within_code
        for most in (0.5, 0.001)
    )
    assert (free.pile_diameter, limited.pile_diameter) == (0.3, 0.6)
