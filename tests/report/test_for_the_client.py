"""What a client reads first, and what is kept for the engineer."""

import hashlib
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from client_words import not_for_a_client, words_of
from made_up import made_up_result
from support import CASES, TEST_CASES

import softsettle as ss
from softsettle.answers.lines import answer_lines
from softsettle.answers.verdict import criteria
from softsettle.case.reader import read_case
from softsettle.foundations.tower import TowerCase
from softsettle.plotting.contours import ColourScale
from softsettle.plotting.inputs import input_tables
from softsettle.plotting.page import write_page
from softsettle.report.run import figures
from softsettle.results.store import save_result
from softsettle.wording.cautions import assumption, decision, numerics
from softsettle.wording.verdict import Criterion, without_implied

# 50 kPa on 4 m of clay with a modulus of 1000 kPa settles 0.2 m, all of it after this handover.
JOB = """format = 1
[project]
number = 2417
client = "<script>Roads</script> & Co"
[ground]
x = [0, 1]
surface = 0
water_level = 0
base = "drained"
layers = [{ material = "clay", bottom = -4 }]
[materials.clay]
model = "elastic"
E = "1 MPa"
nu = 0
unit_weight = 16
k = 1e-3
[[loads]]
x = [0, 1]
pressure = [[20, 0], [30, 50]]
[[gauges]]
name = "plate"
at = [0.5, 0]
[answers]
handover = 10
residual_limit = "16 cm"
[time]
end = 18272.5
[mesh]
cells = [1, 6]
"""


def test_the_verdict_opens_the_terminal_and_the_page(cli):
    Path("job.toml").write_text(JOB)
    ending = cli("run", "job.toml", "--out", "out")
    assert ending.out.splitlines()[:2] == [
        "The one limit that was checked is not met.",
        "  NOT MET. Residual settlement: 20 cm at plate, in the 50 years from handover; "
        "required at most 16 cm; 25 % over.",
    ]
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert page.index('id="verdict"') < page.index('id="warnings"') < page.index('id="answer"')
    body, appendix = map(words_of, page.split('class="appendix"', 1))
    assert "2417" in body and "<script>Roads</script> & Co" in body and "<script>Roads" not in page
    assert not re.search(r"\w_\w", body) and not_for_a_client(page) == []
    assert "1 MPa" in appendix and hashlib.sha256(Path("job.toml").read_bytes()).hexdigest() in appendix
    summary = json.loads(Path("out/summary.json").read_text())
    first = summary["warning_details"][0]
    assert (first["rank"], first["code"]) == (1, "residual-over-limit")
    assert first["statement"] == summary["warnings"][0]


def test_a_page_from_stored_results_has_the_units_that_were_typed(tmp_path):
    (tmp_path / "job.toml").write_text(JOB)
    save_result(ss.run(ss.load_case(tmp_path / "job.toml")), tmp_path / "results.h5")
    stored = ss.load_result(tmp_path)
    assert [(it.value_text, it.limit_text) for it in criteria(stored)] == [("20 cm", "at most 16 cm")]
    assert ("E", "1 MPa") in dict(input_tables(stored.case))["materials.clay"]
    made = figures(stored)
    assert made["residual"].axes[0].get_ylabel() == "Residual settlement (cm)"
    assert made["settlement"].axes[0].get_xlabel() == "Time (years)"
    assert "10 years" in [tick.get_text() for tick in made["consolidation"].axes[0].get_xticklabels()]


def test_a_degree_of_consolidation_never_reads_over_100_percent(tmp_path):
    unloaded = JOB.replace("[30, 50]]", "[30, 50], [400, 50], [401, 25]]")
    (tmp_path / "job.toml").write_text(unloaded.replace("handover = 10", "handover = 402"))
    result = ss.run(ss.load_case(tmp_path / "job.toml"))
    assert result.findings["answers"]["consolidation"]["plate"][0]["by_pressure"] > 1.2
    assert "on day 402: 100 % (rebound follows) by pore pressure" in " ".join(answer_lines(result))


@pytest.mark.parametrize(("capacity", "limits"), [(180, [90]), (88, [88]), (60, [90, 60]), (90, [90])])
def test_a_limit_that_a_tighter_one_implies_is_left_out_of_the_verdict(capacity, limits):
    both = [Criterion("Pile moment", 85.0, 90, "kN m"), Criterion("Moment in a row", 85.0, capacity, "kN m")]
    other = Criterion("Moment in another row", 40.0, 180, "kN m")
    assert [it.limit for it in without_implied([*both, other])] == [*limits, 180]


def test_no_limit_is_met_by_a_run_that_stopped(tmp_path):
    (tmp_path / "job.toml").write_text(JOB.replace("16 cm", "30 cm"))
    result = ss.run(ss.load_case(tmp_path / "job.toml"))
    assert [it.is_met for it in criteria(result)] == [True]
    stopped = replace(result, stopped=ss.AnalysisStopped(50.0, (0.0, 0.0), "it fails"))
    assert [(it.is_met, it.margin_text) for it in criteria(stopped)] == [
        (False, "the analysis stopped early")
    ]


def test_each_rank_has_its_place_and_cures_wait_for_the_appendix(tmp_path):
    warnings = [numerics("c", "Third."), assumption("b", "Second.", "Set a_key."), decision("a", "First.")]
    write_page(tmp_path / "page.html", title="Job", answer=["Answer."], warnings=warnings)
    words = words_of((tmp_path / "page.html").read_text(encoding="utf-8"))
    order = ["First.", "Answer.", "Second.", "Notes for the engineer", "Set a_key.", "Third."]
    assert sorted(order, key=words.index) == order


def test_stored_results_keep_ranks_and_older_ones_open(tmp_path):
    warning = assumption("some-code", "It is assumed.", "Give a key.")
    save_result(replace(made_up_result(), warnings=(warning,)), tmp_path / "results.h5")
    assert [vars(it) for it in ss.load_result(tmp_path).warnings] == [vars(warning)]
    assert all(it.code == "unranked" for it in ss.load_result(TEST_CASES / "results_format_1.h5").warnings)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("run", "preload.toml"),
        ("run", "strip.toml"),
        ("pile-group", "pile_group.toml"),
        ("tower", "tower.toml"),
        ("parameters", "borehole.csv"),
    ],
)
def test_a_sound_example_has_no_warning_of_the_first_rank(cli, command, name):
    ending = cli(command, CASES / name, "--out", "out", "--no-report")
    found = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["warning_details"]
    assert ending.status == 0 and "Warning:" not in ending.err and all(it["rank"] > 1 for it in found)


def test_another_kind_of_case_takes_a_project_and_refuses_a_misspelt_key(tmp_path):
    text = (CASES / "tower.toml").read_text(encoding="utf-8") + "\n[project]\nrevision = 2\n"
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    assert read_case(tmp_path / "a.toml", TowerCase).project.revision == "2"
    (tmp_path / "a.toml").write_text(text + 'cliant = "Roads"\n', encoding="utf-8")
    with pytest.raises(ss.InputError, match="client"):
        read_case(tmp_path / "a.toml", TowerCase)


@pytest.mark.parametrize(("heave", "settlement"), [(0.06, 0.9), (0.8, 3.8), (0.02, 0.004)])
def test_ground_at_rest_is_not_shaded_as_heave(heave, settlement):
    scale = ColourScale.spanning([np.array([-heave, settlement])])
    below, above, heaving = np.searchsorted(scale.levels[1:-1], [-1e-3 * heave, 1e-3 * heave, -heave])
    assert below == above > heaving
    assert scale.levels[0] <= -heave and scale.levels[-1] >= settlement
