"""The study of schemes, against hand arithmetic and against plain runs of its designs."""

import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import TEST_CASES

import softsettle as ss
from softsettle.case.schemes import Alternatives
from softsettle.optimize.schemes.analyser import Analyser
from softsettle.optimize.schemes.runner_up import changes_for

LANE = TEST_CASES / "small_schemes.toml"
WAITS = '"surcharge.wait" = { from = 50, to = 650, step = 300 }'


@pytest.fixture(scope="module")
def lane():
    return ss.load_case(LANE)


@pytest.fixture(scope="module")
def whole(lane):
    return ss.design(lane, jobs=1)


@pytest.fixture
def lane_file(tmp_path):
    def write(*changes):
        text = LANE.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / "lane.toml").write_text(text)
        return path

    return write


def varying(case, vary, **others):
    return case.replace(design=case.design.replace(vary=vary, **others))


def test_a_scheme_has_only_the_variables_of_its_own_works(whole):
    found = [(row["scheme"], row["wicks.spacing"], row["surcharge.wait"]) for row in whole.designs]
    drained = [("drained", spacing, wait) for spacing in (1.0, 2.5) for wait in (50, 350, 650)]
    assert found == drained + [("plain", None, wait) for wait in (50, 350, 650)]


def test_cost_is_that_of_the_works_and_of_the_days(whole):
    bank, surcharge = (8 + 10) / 2 * 100, (5 + 7) / 2 * 100
    for row in whole.designs:
        wicks = 10 * 100 / row["wicks.spacing"] ** 2 * 6 if row["scheme"] == "drained" else 0
        assert row["handover_day"] == 70 + row["surcharge.wait"] + 20
        assert row["cost"] == pytest.approx(15 * bank + 14 * surcharge + 2 * wicks + 10 * row["handover_day"])


def test_the_optimum_is_the_cheapest_within_the_limit_and_its_own_run_agrees(whole):
    within = [row for row in whole.designs if row["residual_settlement_m"] <= 0.02]
    assert 0 < len(within) < len(whole.designs)
    assert whole.optimum == min(within, key=lambda row: row["cost"])
    for row in (whole.optimum, whole.designs[5]):
        found = ss.run(whole.case_of(row)).findings["answers"]["residual"]["settlement_m"]
        assert found == row["residual_settlement_m"]


@pytest.mark.parametrize(
    ("limit", "found", "required", "headline"),
    [
        ("24 months", "14.5 months", "24 months", "after 14.5 months"),  # 440 days
        ("730 days", "day 440", "day 730", "on day 440"),
    ],
)
def test_handover_reads_in_the_unit_of_its_limit(lane_file, limit, found, required, headline):
    changes = ("handover = 1000", f'handover = "{limit}"'), (WAITS, '"surcharge.wait" = [350]')
    study = ss.design(ss.load_case(lane_file(*changes)), jobs=1)
    assert f"Handover: {found}; required no later than {required};" in str(study.verdict[-1])
    assert study.answer()[0].endswith(f"with handover {headline}.")


def test_designs_share_their_steps_until_they_differ_and_no_longer(lane):
    case = varying(lane, {"bank.wait": [0, 30, 60], "surcharge.wait": [100, 200]})
    designs, sharing = Alternatives(case).designs()[:6], Analyser(case)
    assert [sharing(design) for design in designs] == [Analyser(case)(design) for design in designs]
    assert sharing.steps.steps_shared > 0


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 500), st.integers(0, 500), st.booleans())
def test_waits_move_all_that_follows_them(lane, first, second, typed_without_a_wait):
    if typed_without_a_wait:
        lane = lane.replace(fills=[lane.fills[0], lane.fills[1].replace(days=[30, 40], removed=[40, 50])])
    alternatives = Alternatives(varying(lane, {"bank.wait": [first], "surcharge.wait": [second]}))
    case = alternatives.case_of(alternatives.designs()[0])
    bank, surcharge = case.fills
    assert (bank.days, surcharge.days) == ((10, 30), (30 + first, 40 + first))
    assert surcharge.removed == (40 + first + second, 50 + first + second)
    assert case.answers.handover - surcharge.removed[1] == lane.answers.handover - lane.fills[1].removed[1]
    assert case.time.end - case.answers.handover == 8000 - 220


def test_a_load_waits_at_its_peak_and_any_number_of_a_list_can_vary(lane):
    load = {"name": "water", "x": [0, 4], "pressure": [[40, 0], [50, 10], [55, 10], [58, 0]]}
    case = varying(lane.replace(loads=[load]), {"water.wait": ["2 weeks"], "water.x[2]": ["300 cm"]})
    alternatives = Alternatives(case)
    built = alternatives.case_of(alternatives.designs()[0])
    assert built.loads[0].pressure == ((40, 0), (50, 10), (64, 10), (67, 0))
    assert built.loads[0].x == (0, 3)
    assert built.fills[1].days == (69, 79)


def test_what_cannot_be_built_is_infeasible_with_its_reason_and_the_rest_go_on(lane):
    vary = {"wicks.spacing": [0, 0.05, 1.0], "surcharge.top": [0.5, 2.0]}
    study = ss.design(varying(lane, vary, schemes={}), jobs=1)
    *unbuildable, sound = study.designs
    assert all("cannot be built" in row["failure"] and not row["feasible"] for row in unbuildable)
    assert "wider than its spacing" in unbuildable[3]["failure"]
    assert "adds nothing" in unbuildable[4]["failure"]
    assert study.optimum == sound
    json.dumps(study.summary(), allow_nan=False)


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ('"wicks.spacing"', '"wiks.spacing"', "did you mean 'wicks'"),
        ('"wicks.spacing"', '"wicks.spacng"', "did you mean 'spacing'"),
        ('"wicks.spacing"', '"piles.length"', "no scheme builds it"),
        ('"wicks.spacing"', '"wicks.pattern"', "is not a number"),
        ('"wicks.spacing"', '"wicks.x"', "wicks.x[2]"),
        ('"wicks.spacing"', '"wicks.price"', "a price is not designed"),
        ('"2500 mm"', '"2 days"', "wrong kind of unit"),
        ('["wicks"]', '["wick"]', "did you mean 'wicks'"),
        ("from = 50", "from = -50", "cannot be negative"),
        ("step = 300", "step = 0.1", "over the limit of 10,000"),
        ("step = 300", "stp = 300", "from, to and step"),
        ("handover = 220", "", "has no handover"),
        ("handover = 1000", "tilt = 0.01", "has no building"),
        ("handover = 1000", "pile_moment = 10", "no piles"),
    ],
)
def test_faults_get_status_2_and_the_cure(cli, lane_file, old, new, cure):
    ended = cli("optimize", lane_file((old, new)), "--no-report")
    assert ended.status == 2
    assert cure in " ".join(ended.err.split())


def test_columns_may_overlap_only_if_no_scheme_builds_both(lane_file):
    zone = 'material = "fill"\nx = [0, 9]\nbottom = -6\ndiameter = 0.6\nspacing = 2\npattern = "square"\n'
    zones = "".join(f'[[columns]]\nname = "{name}"\n{zone}' for name in "ab") + "[[gauges]]"
    ss.load_case(lane_file(("[[gauges]]", zones), ("plain = []", 'one = ["a"]\ntwo = ["b"]')))
    with pytest.raises(ss.InputError, match=r"columns\[2\].*overlap"):
        ss.load_case(lane_file(("[[gauges]]", zones), ("plain = []", 'both = ["a", "b"]')))


def test_a_run_builds_one_scheme_and_says_so(lane):
    result = ss.run(lane.replace(design=lane.design.replace(schemes={"plain": [], "drained": ["wicks"]})))
    assert not result.case.drains
    assert any("only the first, 'plain'" in warning for warning in result.warnings)


def test_the_command_writes_its_files_and_ranks_again_with_no_analysis(cli, lane_file, whole, tmp_path):
    def summary(*changes):
        ended = cli("optimize", lane_file(*changes), "--out", tmp_path / "out", "--jobs", "1", *flags)
        assert ended.status == 0, ended.err
        return json.loads((tmp_path / "out" / "summary.json").read_text())

    flags = []
    first = summary()
    assert (first["optimum"], first["schemes"], first["analysed"]) == (whole.optimum, whole.schemes, 9)
    assert "What would make" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    with (tmp_path / "out" / "designs.csv").open(encoding="utf-8-sig") as file:
        assert {"scheme", "wicks.spacing", "safety_factor", "handover_day"} < set(next(csv.reader(file)))
    assert ss.load_case(tmp_path / "out" / "optimum.toml").design is None
    flags = ["--no-report"]
    again = summary(("price = 2.0\n", ""), ("day = 10.0", "day = 500.0"), ('"20 mm"', '"30 mm"'))
    assert (again["analysed"], again["free"]) == (0, ["wicks"])
    assert again["optimum"]["handover_day"] == 140
    assert any("counted as free: wicks" in warning for warning in again["warnings"])
    assert summary(('drained = ["wicks"]\nplain = []', 'drained = []\nplain = ["wicks"]'))["analysed"] == 0


def test_a_design_that_ends_below_its_finished_level_is_infeasible(lane):
    """The clay sinks by 20 kPa x 6 m / 1346 kPa = 0.09 m under each metre of fill."""
    trimmed = lane.replace(fills=[lane.fills[0], lane.fills[1].replace(trim_to=1.2)])
    case = varying(trimmed, {"surcharge.top": [1.25, 1.6], "surcharge.wait": [600]}, schemes={}, limits={})
    low, high = ss.design(case, jobs=1).designs
    assert (low["feasible"], low["governing"], high["feasible"]) == (False, "level_margin_m", True)
    assert low["level_margin_m"] == pytest.approx(0.05 - 1.25 * 0.09, abs=0.03)
    assert high["level_margin_m"] == pytest.approx(0.4 - 1.6 * 0.09, abs=0.03)


def test_the_stated_price_makes_the_runner_up_win(whole):
    (text,) = [change for change in changes_for(whole.ranking) if "price of wicks" in change]
    price = float(text.split(" to ")[1].split()[0])
    winners = [whole.rerank(prices={"wicks.price": price * it}).optimum["scheme"] for it in (0.99, 1.01)]
    assert winners == ["drained", "plain"]


def test_a_guided_search_keeps_to_its_budget_and_resumes_to_the_same_table(lane, tmp_path):
    case = varying(lane, {"wicks.spacing": [1, 1.5, 2, 2.5], "surcharge.wait": list(range(50, 1100, 100))})
    study = ss.design(case, budget=10, jobs=1, folder=tmp_path / "a")
    assert study.analysed == len(study.designs) == 10
    assert all(row["handover_day"] <= 1000 for row in study.designs)
    assert study.summary()["search"]["designs_in_all"] == 55

    def interrupt(done, total):
        if done == 8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ss.design(case, budget=10, jobs=1, folder=tmp_path / "b", progress=interrupt)
    resumed = ss.design(case, budget=10, jobs=1, folder=tmp_path / "b")
    assert (resumed.analysed, resumed.designs) == (2, study.designs)
    tighter = case.replace(
        design=case.design.replace(prices={"day": 900}, limits={"residual_settlement": 0.005})
    )
    assert ss.design(tighter, budget=10, jobs=1, folder=tmp_path / "b").analysed == 0
    assert ss.design(tighter, budget=12, jobs=1, folder=tmp_path / "b").analysed == 2


def test_uncertainty_gives_each_design_its_chance(lane):
    case = varying(
        lane,
        {"surcharge.wait": [50, 2000]},
        schemes={"a": [], "b": ["wicks"]},
        limits={"residual_settlement": 0.02},
    )
    study = ss.design(case.replace(uncertainty={"vary": ["clay.k"]}), jobs=1)
    chances = [row["chance_over_limit"] for row in study.designs]
    assert chances[0] > 0.5 > chances[3]
    assert study.summary()["cautious_optimum"]["chance_over_limit"] <= 0.05


def test_a_buildings_piles_can_be_one_scheme_and_a_preload_another(shed, study):
    preload = {"name": "preload", "x": [0, 20], "pressure": [[0, 0], [5, 20], [40, 20], [45, 0]], "price": 1}
    schemes = {"piled": ["building.piles"], "preloaded": ["preload"]}
    table = shed.design.replace(beam_depth=[2], pile_length=[4], schemes=schemes, length=4)
    piled, preloaded = ss.design(shed.replace(loads=[*shed.loads, preload], design=table), jobs=1).designs
    (alone,) = [row for row in study.designs if (row["beam_depth_m"], row["pile_length_m"]) == (2, 4)]
    for name in ("cost", "relative_settlement_rad", "stress_kPa"):
        np.testing.assert_allclose(piled[name], alone[name], rtol=1e-9)
    assert preloaded["building.piles.length"] is None
    assert preloaded["settlement_m"] != piled["settlement_m"]
