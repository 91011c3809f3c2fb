"""`softsettle plan`, and the other commands when they are given a plan."""

import copy
import csv
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from support import CASES, ROOT, TEST_CASES

import softsettle as ss
from softsettle.io.keys import keys_of
from softsettle.plan import load_plan, load_plan_result, run_plan
from softsettle.plan.case import PlanDrains, PlanFill, PlanLoad
from softsettle.plan.outline import polygon_of
from verification.sites import RECLAMATION, rectangle

FOLDER = Path("site-results")


def write(changes=None):
    """The reclamation on a coarse grid, with keys such as "fills.0.top" changed; None removes one."""
    keys = copy.deepcopy(RECLAMATION)
    for name, value in ({"plan.grid": 50} | (changes or {})).items():
        *path, last = (int(part) if part.isdigit() else part for part in name.split("."))
        table = keys
        for part in path:
            table = table[part]
        table.pop(last) if value is None else table.__setitem__(last, value)
    Path("site.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    return "site.toml"


def rows(name):
    with (FOLDER / name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_files_of_a_plan_agree_with_each_other(cli):
    name = "<script>west</script>"
    ending = cli("plan", write({"plan.crs": "EPSG:28992", "fills.1.name": name, "time.start": "2026-01-01"}))
    assert (ending.status, ending.err) == (0, "")
    assert "NOT MET. Residual settlement" in ending.out.splitlines()[1]
    stored, table = load_plan_result(FOLDER), rows("map.csv")
    assert list(table[0])[:5] == ["x_m", "y_m", "settlement_m", "residual_m", "ready_day"]
    assert [float(row["residual_m"]) for row in table] == pytest.approx(stored.maps["residual_m"], abs=1e-6)
    assert all((float(row["ready_day"]) <= 1000) == (float(row["residual_m"]) <= 0.4) for row in table)
    assert list(rows("history.csv")[0]) == ["day", "date", "P1.settlement_m", "P2.settlement_m"]

    summary = json.loads((FOLDER / "summary.json").read_text(encoding="utf-8"))
    assert [fill["name"] for fill in summary["fills"]] == ["platform", name, "south_east", "north_east"]
    assert summary["fills"][1]["ready_day"] == stored.findings.fills[1].ready_day
    assert summary["fills"][1]["ready_date"].startswith("2027")
    contours = json.loads((FOLDER / "contours.geojson").read_text(encoding="utf-8"))
    assert contours["crs"]["properties"]["name"].endswith("EPSG::28992")
    assert {"quantity": "residual_m", "level": 0.4} in [one["properties"] for one in contours["features"]]
    assert name not in (FOLDER / "report.html").read_text(encoding="utf-8")

    assert cli("check", FOLDER / "north_edge.toml").status == 0
    assert cli("view", FOLDER, "--field", "residual", "--screenshot", "map.png").status == 0
    assert "here there is settlement, residual" in cli("view", FOLDER, "--field", "stress").err
    with pytest.raises(ss.InputError, match="results of a plan"):
        ss.load_result(FOLDER)


def test_results_of_the_first_format_open():
    result = load_plan_result(TEST_CASES / "plan_results_format_1.h5")
    assert result.plan.fills[0].name == result.findings.fills[0].name == "platform"
    assert result.settlement_on(result.plan.time.end) == pytest.approx(result.maps["settlement_m"])


def test_threads_and_progress_change_nothing(cli):
    plan, calls = load_plan(write({"plan.grid": 21, "sections": None, "time.tolerance": 2})), []
    alone, shared = run_plan(plan, jobs=1), run_plan(plan, jobs=2, progress=lambda *call: calls.append(call))
    assert np.array_equal(alone.settlement, shared.settlement)
    assert len(calls) > 2 and calls == sorted(calls) and calls[-1][0] == calls[-1][1]


@pytest.mark.parametrize("command", ["plan", "fit"])
def test_either_command_fits_readings(cli, command):
    Path("plates.csv").write_text("day,P1.settlement_m\n100,0.25\n200,0.85\n300,1.45\n400,1.90\n")
    case = write({"plan.grid": 200, "fit": {"vary": ["clay.CR"]}})
    ending = cli(command, case, "plates.csv", *["--no-report"] * (command == "fit"))
    assert ending.status == 0 and "fitted to 1 plate" in ending.out
    assert (FOLDER / "plates.table.toml").is_file()
    assert all(float(row["settlement_low_m"]) < float(row["settlement_high_m"]) for row in rows("map.csv"))


DEGREES = [[4.401, 51.901], [4.408, 51.901], [4.408, 51.905], [4.401, 51.905]]
UPSIDE_DOWN = [{"material": "silt", "bottom": -5}, {"material": "clay", "bottom": -9}]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"fills.1.outline": [[50, 50], [200, 350], [200, 50], [50, 350]]},
            "crosses itself at [125.0, 200.0]",
        ),
        ({"plan.outline": DEGREES}, "look like degrees"),
        ({f"boreholes.{i}.at": [4.4 + i / 1000, 51.9] for i in range(5)}, "look like degrees"),
        ({"plan.crs": "EPSG:4326"}, "in degrees"),
        ({"plan.outline": [[0, 0], [5, 5], [10, 10]]}, "encloses no area"),
        ({"plan.outline": "missing.geojson"}, "missing.geojson"),
        ({"boreholes.1.at": [20, 30]}, "BH1 is at the same place"),
        ({"boreholes.0.layers": UPSIDE_DOWN}, '"silt" lies above "clay" in BH1'),
        ({"boreholes.0.layers.0.bottom": 9}, "not depths"),
        ({"boreholes.0.layers.0.material": "cley"}, 'did you mean "clay"'),
        ({"boreholes.0.layers.0.head": 0}, "only soil that drains freely"),
        ({"boreholes.0.surface": None}, "surface"),
        ({"gauges.0.at": [900, 200]}, "400 m outside the site"),
        ({"plan.grid": 0.01}, "use a grid of at least 1 m"),
        ({"plan.grid": 5000}, "no column falls on the site"),
        ({"fills.0.x": [0, 9]}, "unknown key"),
        ({"fills.1.top": 1}, "adds nothing"),
        ({"fills.0.removed": [700, 710]}, "fills[2], fills[3] and fills[4] would be left in mid-air"),
        ({"fills.2.name": "West"}, "has this name too"),
        ({"drains.0.bottom": 12}, "not depths"),
        ({"sections.0.name": "../edge"}, "NAME.toml"),
        ({"materials.clay.ocr": None}, "give one of ocr, pop and sigma_p"),
        ({"answers.handover": 20_000}, "not before time.end"),
        ({"fit": {"vary": ["clay.CX"]}}, "CX"),
    ],
)
def test_bad_input_gets_its_cure(cli, changes, words):
    ending = cli("plan", write(changes))
    assert ending.status == 2 and ending.err.startswith("site.toml: ") and words in ending.err
    assert not FOLDER.exists()


def test_each_command_sends_the_other_s_case_to_it(cli):
    assert "use `softsettle plan`" in cli("run", write()).err
    assert "use `softsettle run`" in cli("plan", CASES / "strip.toml").err


def test_an_outline_from_geojson_keeps_its_holes_and_parts(cli):
    rings = [
        [[*point, 3.0] for point in (*ring, ring[0])]
        for ring in (rectangle(0, 0, 500, 400), rectangle(9, 9, 19, 19))
    ]
    line = [*rectangle(600, 0, 610, 30), [600, 0]]
    shapes = [{"type": "Polygon", "coordinates": rings}, {"type": "LineString", "coordinates": line}, None]
    features = [{"type": "Feature", "geometry": shape} for shape in shapes]
    Path("site.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features}), "utf-8-sig"
    )
    assert polygon_of(load_plan(write({"plan.outline": "site.geojson"})).plan.outline).area == 200_200
    Path("site.geojson").write_text("{}}")
    assert "not GeoJSON at line 1" in cli("check", "site.toml").err


@pytest.mark.parametrize(
    ("end", "crs", "words"),
    [([600, 0.01], "EPSG::28992", "starts at [600, 0] is not closed"), ([600, 0], "EPSG::3857", "Mercator")],
)
def test_an_outline_that_would_be_misread_is_refused(cli, end, crs, words):
    lines = [[*rectangle(0, 0, 500, 400), [0, 0]], [*rectangle(600, 0, 610, 30), end]]
    shape = {"type": "MultiLineString", "coordinates": lines, "crs": {"properties": {"name": crs}}}
    Path("site.geojson").write_text(json.dumps(shape))
    assert words in cli("check", write({"plan.outline": "site.geojson"})).err


def test_a_cone_file_that_needs_a_flag_says_that_a_plan_takes_none(cli):
    rows = "".join(f"{depth};1,250;20\n" for depth in range(1, 30))
    Path("cone.csv").write_text("depth (m);qc (kPa);fs (kPa)\n" + rows)
    cone = {"name": "CPT", "at": [250, 210], "cpt": "cone.csv", "surface": -3}
    assert "takes no flags" in cli("check", write({"boreholes.2": cone})).err


def test_a_cone_test_is_a_borehole_and_a_given_material_replaces_its_own(cli):
    shutil.copy(CASES / "cone_test.csv", "cone.csv")
    cone = {"name": "CPT", "at": [250, 210], "cpt": "cone.csv", "surface": -3}
    result = run_plan(load_plan(write({"boreholes.2": cone, "materials.peat": None, "plan.grid": 200})))
    hole = result.plan.boreholes[2]
    assert hole.surface == -3 and len(hole.layers) > 2 and not result.findings.failed_columns
    assumed = [it.statement.partition(":")[0] for it in result.warnings if it.code == "parameter-assumed"]
    assert assumed and set(assumed) == {"peat"}
    assert result.plan.materials["clay"].CR == 0.27
    assert any("of peat" in warning and "correlated" in warning for warning in result.warnings)


def test_no_key_of_a_section_s_works_reaches_a_plan_unnoticed():
    """A plan inherits them. A new one must be given its effect in the columns, or be refused."""
    known = {
        PlanFill: "material top slope days removed removed_to trim_to reach_top",
        PlanLoad: "pressure",
        PlanDrains: "bottom top spacing pattern diameter band smear_diameter smear_ratio "
        "discharge day vacuum membrane",
    }
    for table, keys in known.items():
        assert keys_of(table).keys() - {"name", "outline", "price", "removal_price"} == set(keys.split())


def test_the_case_and_the_program_in_the_manual_run(cli):
    page = (ROOT / "docs" / "plan.md").read_text(encoding="utf-8")
    case, program = (re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("toml", "python"))
    Path("yard.toml").write_text(case, encoding="utf-8")
    exec(program, names := {})
    assert names["stored"].findings == names["result"].findings and not names["result"].warnings
