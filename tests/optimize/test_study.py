import csv
import json
from pathlib import Path

import numpy as np
import pytest
from client_words import not_for_a_client
from support import CASES

from softsettle.case.reader import load_case
from softsettle.errors import InputError
from softsettle.optimize.figures import study_figures
from softsettle.optimize.study import design
from softsettle.optimize.verdict import study_warnings
from softsettle.results.store import load_result
from softsettle.search.grid import Trial
from softsettle.simulation.simulate import simulate

HEAVY_BEAM = ("spacing = 4.0", "spacing = 0.5, unit_weight = 2000.0")


def table(folder="out"):
    with Path(folder, "designs.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(folder="out"):
    return json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))


def test_a_design_equals_the_same_design_run_alone(study):
    for row in (study.designs[1], study.designs[4], study.as_built):
        history = simulate(study.case_of(row)).history
        for name in ("relative_settlement_rad", "stress_kPa", "tilt_rad", "settlement_m"):
            assert row[name] == pytest.approx(np.nanmax(history[f"beam.{name}"]), rel=1e-9)


def test_a_building_from_day_0_has_no_history_to_share(shed_file):
    at_once = design(load_case(shed_file(("day = 50", "day = 0"))), jobs=2)
    history = simulate(at_once.case_of(at_once.designs[2])).history
    assert at_once.designs[2]["stress_kPa"] == pytest.approx(np.nanmax(history["beam.stress_kPa"]), rel=1e-9)


def test_the_table_is_the_same_on_any_number_of_cores(shed, study):
    assert design(shed, jobs=2).designs == study.designs


def test_the_cost_is_that_worked_by_hand(study):
    concrete, formwork, excavation, piles = 20 * 0.5 * 2 * 200, 20 * 2 * 2 * 50, 20 * 2 * 2 * 10, 10 * 4 * 30
    assert study.designs[-1]["cost"] == concrete + formwork + excavation + piles


def test_the_optimum_is_the_cheapest_design_within_the_limits(study):
    within = [
        row for row in study.designs if row["relative_settlement_rad"] <= 1e-3 and row["stress_kPa"] <= 9000
    ]
    assert 0 < len(within) < len(study.designs) == 6
    assert within == [row for row in study.designs if row["feasible"]]
    assert study.optimum == min(within, key=lambda row: row["cost"])


@pytest.mark.parametrize(("key", "column"), [("tilt", "tilt_rad"), ("settlement", "settlement_m")])
def test_further_limits_rule_designs_out(study, key, column):
    most = float(np.median([row[column] for row in study.designs]))
    again = study.rerank(limits={"relative_settlement": None, "stress": None, key: most})
    assert [row["feasible"] for row in again.designs] == [row[column] <= most for row in study.designs]


def test_a_limit_on_frame_stress(shed_file):
    section = '{ shape = "I", depth = 0.4, width = 0.2, flange = 0.015, web = 0.01 }'
    frame = f"frame = {{ bays = 4, height = 5.0, E = 2.05e8, column = {section}, girder = {section} }}"
    framed = design(load_case(shed_file(("[design]", f"{frame}\n[design]"))), jobs=1)
    stresses = [row["frame_stress_kPa"] for row in framed.designs]
    alone = simulate(framed.case_of(framed.designs[0])).history["frame.stress_kPa"]
    assert stresses[0] == pytest.approx(np.nanmax(alone))
    limits = {"relative_settlement": None, "frame_stress": min(stresses)}
    assert framed.rerank(limits=limits).optimum["frame_stress_kPa"] == min(stresses)


def test_refining_gives_a_cheaper_design_that_a_run_confirms(shed, study):
    refined = design(shed, refine=True, jobs=1)
    assert refined.designs[:6] == study.designs
    assert refined.optimum["cost"] < study.optimum["cost"]
    theta = np.nanmax(simulate(refined.case_of(refined.optimum)).history["beam.relative_settlement_rad"])
    assert 0.98e-3 < theta <= 1e-3


def test_the_command_writes_the_table_the_summary_and_the_report(cli, shed_file, study):
    ended = cli("optimize", shed_file(('"Shed"', '"<script>x</script>"')), "--out", "out")
    assert ended.status == 0
    assert "Bearing capacity is not checked" in ended.out
    assert summary()["optimum"] == study.optimum
    assert list(table()[0])[:6] == [
        "beam_depth_m",
        "pile_length_m",
        "cost",
        "relative_settlement_rad",
        "stress_kPa",
        "feasible",
    ]
    assert [row["feasible"] == "true" for row in table()] == [row["feasible"] for row in study.designs]
    assert load_case("out/optimum.toml").building == study.case_of(study.optimum).building
    assert load_result("out").case.building == study.case_of(study.optimum).building
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "Cheapest feasible design" in page
    assert "<script>x" not in page
    assert not_for_a_client(page) == []


def test_no_feasible_design_is_an_answer_and_leaves_no_earlier_optimum(cli, shed_file):
    cli("optimize", shed_file(), "--out", "out", "--no-report")
    ended = cli("optimize", shed_file(("1.0e-3", "1.0e-6")), "--out", "out", "--no-report")
    assert (ended.status, summary()["optimum"]) == (0, None)
    assert "No design is feasible" in ended.out
    assert not Path("out/optimum.toml").exists()


def test_a_design_whose_analysis_fails_keeps_its_row(cli, shed_file):
    no_limits = ("{ relative_settlement = 1.0e-3, stress = 9000.0 }", "{}")
    ended = cli("optimize", shed_file(HEAVY_BEAM, no_limits), "--out", "out", "--no-report")
    failed = [row for row in table() if row["failure"]]
    assert ended.status == 0
    assert [(row["beam_depth_m"], row["feasible"], row["stress_kPa"]) for row in failed] == [
        ("2.0", "false", "")
    ] * 2
    assert "2 of 6 designs failed" in ended.err


def test_ground_that_fails_before_the_building_exits_3(cli, shed_file):
    ended = cli("optimize", shed_file(("[20, 10]", "[20, 50000]")), "--out", "out")
    assert ended.status == 3
    assert "fails before the building" in ended.err
    assert [row["feasible"] for row in table()] == ["false"] * 6
    assert load_result("out").stopped.day < 50


def test_no_design_is_feasible_beside_an_excavation_whose_floor_lifts(shed_file):
    pit = "[[excavations]]\nx = [30.0, 45.0]\nbottom = -8.0\ndays = [10, 20]\n\n[building]"
    pumped = ("water_level = 0.0", "water_level = -8.0\nbase_head = -3.0")
    study = design(
        load_case(shed_file(("[building]", pit), pumped, ("cells = [16, 6]", "refine = 0.4"))), jobs=1
    )
    assert study.optimum is None
    assert all("against uplift" in trial.failure for trial in study.trials)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("[0.5, 1.0, 2.0]", "[0.0, 1.0]", "beam_depth"),
        ("[0.5, 1.0, 2.0]", "{ from = 1, to = 9, step = 0.001 }", "10,000"),
        ("[0.0, 4.0]", "[0.0, 40.0]", "pile_length"),
        ("piles = {", "# piles = {", "pile_length"),
        ("stress = 9000.0", "stress = 0", "stress"),
        ("stress = 9000.0", "frame_stress = 9000.0", "frame_stress"),
        ("pile = 20", "pile = -20", "pile"),
    ],
)
def test_a_bad_design_table_exits_2(cli, shed_file, old, new, named):
    ended = cli("optimize", shed_file((old, new)))
    assert ended.status == 2
    assert named in ended.err


def test_a_case_without_a_study_exits_2(cli):
    ended = cli("optimize", CASES / "strip.toml")
    assert ended.status == 2
    assert "strip.toml: a study needs" in ended.err


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([], {"design_space", "contours", "trends", "least_cost"}),
        ([("[0.5, 1.0, 2.0]", "1.0")], {"trends", "least_cost"}),
        ([HEAVY_BEAM, ("9000.0", "1.0")], {"design_space", "contours", "trends"}),
    ],
)
def test_figures_suit_the_grid(shed_file, tmp_path, changes, expected):
    figures = study_figures(design(load_case(shed_file(*changes)), jobs=1))
    assert set(figures) == {"limits", *expected}
    figures["trends"].savefig(tmp_path / "trends.svg")


def test_the_trends_plot_the_table(study):
    line = study_figures(study)["trends"].axes[0].lines[0]
    without_piles = [row["relative_settlement_rad"] for row in study.designs if not row["pile_length_m"]]
    assert list(line.get_ydata()) == pytest.approx(without_piles)
    assert line.axes.yaxis.get_major_formatter()(2e-3, 0) == "1/500"


@pytest.mark.parametrize(
    ("depth", "advice"),
    [(1.0, "all beyond cost more, but a cheaper one may lie between that and 4 m"), (2.0, "may lie beyond")],
)
def test_longer_piles_can_be_cheaper_only_under_a_beam_that_could_be_shallower(shed, depth, advice):
    case = shed.replace(design=shed.design.replace(beam_depth=[1, 2, 3], pile_length=[0, 4, 8]))
    best = Trial({"beam_depth_m": depth, "pile_length_m": 8.0}, 1.0, {"stress_kPa": 1.0}, ())
    (warning,) = (text for text in study_warnings(case, [best]) if "design.pile_length" in text)
    assert warning.statement.endswith(f"{advice}.")


def test_a_path_in_place_of_a_case_is_named():
    with pytest.raises(InputError, match=r"'shed\.toml' is a path, not a case; read it with load_case"):
        design("shed.toml")


def test_a_budget_bounds_the_analyses_and_the_study_says_how_sure_it_is(cli, shed_file):
    path = shed_file(("[0.5, 1.0, 2.0]", "{ from = 0.5, to = 2.5, step = 0.1 }"), ("[0.0, 4.0]", "[0, 2, 4]"))
    ended = cli("optimize", path, "--budget", "7", "--jobs", "1", "--out", path.parent / "out")
    assert ended.status == 0, ended.err
    summary = json.loads((path.parent / "out" / "summary.json").read_text())
    assert summary["analysed"] == 7
    assert summary["optimum"]["feasible"]
    assert 0 < summary["search"]["chance_of_cheaper"] <= 1
    assert "Cheapest feasible design found" in ended.out
    assert "The search puts the chance" in ended.out
